import { readFileSync } from "node:fs";
import { expect, expectNear, gaussians, measured, test, textFile } from "./workbench.js";

async function copyLink(bench) {
  await bench.click("Share link");
  return bench.field("Address").inputValue();
}

test("a link to a 1 200-point run is short, gives the same numbers and spares the receiver's work @both", async ({
  bench,
  page,
  visit,
}) => {
  expect(readFileSync(measured("waters/sample2.arw"), "utf8").split(/[\r\n]+/).length).toBeGreaterThan(1200);
  await bench.add(measured("waters"));
  await bench.select("pHPA7");
  await bench.type("Limits from (mL)", 7);
  const sent = await bench.results.innerText();
  const url = await copyLink(bench);
  await expect(page.getByRole("dialog")).toContainText("This link contains your data");
  await expect(page.getByRole("dialog")).toContainText("It leaves out the other runs");
  expect(url.length).toBeLessThan(16_000);
  await page.evaluate(() => void (navigator.clipboard.writeText = async (text) => void (window.copied = text)));
  await bench.click("Copy link");
  expect(await page.evaluate(() => window.copied)).toBe(url);

  const receiver = await visit();
  await receiver.add(gaussians("theirs.csv", [[15, 0.5, 1]]));
  await receiver.page.goto(url);
  await expect(receiver.page.locator("#link")).toContainText("Open the link in place of what is shown?");
  await receiver.click("Stay here");
  await expect(receiver.runs).toContainText("theirs");
  await receiver.page.goto(url);
  await receiver.restarting(() => receiver.page.getByRole("button", { name: "Open the link" }).click());
  await expect(receiver.page.getByRole("alert")).toContainText("It carries these runs");
  expect((await receiver.averages()).corrected.Mn).toBeGreaterThan(0);
  expect(await receiver.results.innerText()).toEqual(sent);
  await receiver.page.goto(url.split("#")[0]);
  await expect(receiver.runs).toContainText("theirs");
  await expect(receiver.runs).not.toContainText("pHPA7");
});

test("too much data for a link leaves the method, or the file @both", async ({ bench, page, visit }) => {
  const noise = (i) => (Math.sin(i * i) * 1e-3).toFixed(9);
  const rows = Array.from({ length: 18_000 }, (_, i) => 5 + i / 900).map(
    (v, i) => `${v},${Math.exp(-2 * (v - 15) ** 2) + Number(noise(i))}`,
  );
  const file = textFile("dense.csv", `Volume (mL),RI\n${rows.join("\n")}`);
  await bench.add(file);
  await bench.useCoefficients("10.2, -0.35");
  const sent = await bench.averages();
  await bench.click("Share link");
  await expect(page.getByRole("alert")).toContainText("too much data for a link");
  expect(await bench.download("Save project")).toContain("elugram-project");
  await bench.click("Link to the method alone");
  const receiver = await visit({ url: await bench.field("Address").inputValue() });
  await receiver.add(file);
  expect(await receiver.averages()).toEqual(sent);
});

test("the example and the simulator have short links, and a damaged one is refused @both", async ({ bench, visit }) => {
  await bench.click("Try an example");
  const url = await copyLink(bench);
  expect(url).toMatch(/#example$/);
  const receiver = await visit({ url });
  await bench.click("Close");
  expect(await receiver.state()).toEqual(await bench.state());

  await bench.tab("Simulator");
  const simulator = await visit({ url: await copyLink(bench) });
  await expect(simulator.page.getByRole("tab", { name: "Simulator" })).toHaveAttribute("aria-selected", "true");

  await receiver.page.evaluate(() => (location.hash = "d=cutShort"));
  await expect(receiver.page.getByRole("alert")).toContainText("It is cut short");
  await bench.click("Close");
  await bench.tab("Samples");
  expect(await receiver.state()).toEqual(await bench.state());
});

test("the page cannot contact another address @both", async ({ visit, site }) => {
  const other = await visit({ expectsErrors: true });
  // Another origin, though the test's own server.
  const outside = site.url.startsWith("http") ? site.url.replace("127.0.0.1", "localhost") : site.url;
  const refused = await other.page.evaluate(
    (url) =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(url).catch(() => {});
      }),
    outside,
  );
  expect(refused).toBe("connect-src");
});

test.describe("the hosted site", () => {
  test("installs as an app, and offers the single file", async ({ bench, page, context }) => {
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    const { installabilityErrors } = await (await context.newCDPSession(page)).send("Page.getInstallabilityErrors");
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
    await bench.click("Project");
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("link").click()]);
    expect(readFileSync(await file.path(), "utf8")).toContain('<script id="wasm"');
  });

  test("offers a new version, and takes it only when asked", async ({ bench, page, site }) => {
    await bench.click("Try an example");
    await bench.select("Narrow (simulated)");
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    site.edits["service-worker.js"] = (text) => text.replace('"version":"', '"version":"next');
    site.edits["index.html"] = (text) => text.replace("<title>", "<title>Next ");
    await bench.reload();
    await page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
    await expect(page.locator("#update")).toContainText("A new version");
    await expect(page).toHaveTitle(/^Elugram/);
    await bench.restarting(() => page.getByRole("button", { name: "Update now" }).click());
    await expect(page).toHaveTitle(/^Next/);
    expectNear((await bench.averages()).corrected.Mn, 20_000, 0.02);
  });
});
