import { drop, expect, expectNear, folder, gaussians, test } from "./workbench.js";

/** Mn of a Gaussian of that variance, on log M = 10.2 − 0.35 V. */
const mn = (volume, variance) => 10 ** (10.2 - 0.35 * volume) * Math.exp(-0.5 * (0.35 * Math.LN10) ** 2 * variance);
/** A fifth of the mass has twice the molar mass of the rest. Each mode has an SD of 0.25 mL, under a kernel of 0.2 mL. */
const [LIGHT, HEAVY, SD] = [16, 16 - Math.log10(2) / 0.35, Math.hypot(0.25, 0.2)];
const COUPLED = gaussians("coupled.csv", [
  [HEAVY, SD, 0.2],
  [LIGHT, SD, 0.8],
]);

async function open(bench, files) {
  await bench.add(files);
  await bench.useCoefficients("10.2, -0.35");
  await bench.tab("Broadening");
  await bench.choose("Kernel source", "Typed in");
  await bench.type("σ (mL)", 0.2);
  await bench.tab("Samples");
  await bench.select("coupled");
  await bench.click("Components");
}

/** The table's components, heaviest first. */
async function components(page) {
  const rows = page.getByRole("region", { name: "Composition" }).getByRole("row", { name: /^\d\. / });
  const cells = (await rows.allInnerTexts()).map((row) => row.replaceAll(",", "").split("\t"));
  return cells.map(([name, share, , mn]) => ({ name, share: Number(share), mn: Number(mn) }));
}

test("components go from the drop to the table, the CSV, the figure and the report", async ({ bench, page }) => {
  await open(bench, [COUPLED]);
  await bench.click("Find components");
  const [heavy, light] = await components(page);
  expectNear(heavy.share, 20, 0.03);
  expectNear(light.mn, mn(LIGHT, 0.0625), 0.01);
  await expect(bench.plot("Residual")).toBeVisible();

  const [header, ...rows] = (await bench.download("Results CSV")).split("\n").map((line) => line.split(","));
  const row = rows.find((cells) => cells.includes("component 1"));
  expectNear(Number(row[header.indexOf("corrected_percent")]), 20, 0.03);
  await bench.click("Table");
  await expect(page.getByRole("region", { name: "All samples" })).toContainText(
    new RegExp(`${heavy.share.toFixed(1)}\\s%\\sat`),
  );
  await bench.click("Figure");
  await bench.choose("Show", "The selected run’s components");
  expect(await bench.download("Save SVG")).toContain(`1: ${heavy.share.toFixed(1)} %`);
  await bench.tab("Report");
  await expect(page.frameLocator("iframe").getByText("Components (masses in g/mol)")).toBeVisible();
  await bench.reload();
  await bench.tab("Samples");
  await bench.click("Components");
  expect(await components(page)).toEqual([heavy, light]);
});

test("a component is dragged, tied, added and removed, and the fit follows", async ({ bench, page }) => {
  await open(bench, [COUPLED]);
  await bench.click("Find components");
  const [before] = await components(page);
  await bench.hold("Top of component 1", -40);
  await bench.release();
  expect((await components(page))[0].mn).toBeGreaterThan(1.05 * before.mn);

  await bench.choose("Tie of component 1", "Component 2");
  const [heavy, light] = await components(page);
  expectNear(heavy.mn / light.mn, 2, 0.001);
  await bench.type("Mn of component 2", 40000);
  expect((await components(page)).map((component) => component.mn)).toEqual([80_000, 40_000]);

  await bench.click("Start again");
  await bench.click("Add a component");
  await expect(bench.warnings).toContainText("3 components are too many for the data");
  await bench.choose("Number of components", "2");
  await bench.click("Remove component 1");
  await expect(bench.warnings).toContainText("The components misplace");
  await bench.click("No components");
  expect(await components(page)).toEqual([]);
});

test("a measured run is a component", async ({ bench, page }) => {
  await open(bench, [COUPLED, gaussians("initiator.csv", [[LIGHT, SD, 1]])]);
  await bench.choose("A measured run as a component", "initiator");
  await bench.click("Add the run");
  const [, measured] = await components(page);
  expect(measured.name).toBe("2. initiator");
  expectNear(measured.share, 80, 0.02);
});

test("the Agilent series is fitted together, and its shares are plotted against time", async ({ bench, page }) => {
  await drop(bench, [folder("agilent-gpc")]);
  await bench.click("Components");
  await bench.click("Fit the series");
  expect(await components(page)).toHaveLength(2);
  await page.getByText("Runs and their times").click();
  await expect(page.getByLabel(/^Value of /)).toHaveCount(5);
  const fields = await page.getByLabel(/^Value of /).all();
  for (const [i, time] of [0, 1, 3, 5, 8].entries()) await fields[i].fill(String(time));
  await fields[4].blur();
  await bench.settled();
  await bench.click("Data", page.getByRole("region", { name: "Shares" }));
  await expect(page.getByRole("region", { name: "Numbers" })).toContainText("Time (h)");
});

test("the kinetic views give the slope of ln N and the inflection points", async ({ bench, page }) => {
  await open(bench, [
    gaussians("coupled.csv", [
      [HEAVY, 0.25, 0.5],
      [LIGHT, 0.25, 0.8],
    ]),
  ]);
  await bench.click("Kinetics");
  await expect(bench.plot("Chain lengths")).toBeVisible();
  const text = await page.getByRole("region", { name: "Kinetics" }).innerText();
  expect(text).toMatch(/slope of ln N is −0\.\d+ mol\/kg/);
  expectNear(Number(text.match(/\(([\d.]+) times the first\)/)[1]), 2, 0.02);
});
