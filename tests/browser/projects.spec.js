import { readFileSync } from "node:fs";
import { expect, expectNear, gaussians, measured, test, textFile } from "./workbench.js";

const LINE = "10.2, -0.35";

async function oneRun(bench, name = "mine", volume = 15) {
  await bench.add(gaussians(`${name}.csv`, [[volume, 0.5, 1]]));
  await bench.useCoefficients(LINE);
  return (await bench.averages()).uncorrected;
}

async function editedWaters(bench) {
  await bench.add(measured("waters"));
  await bench.click("Hide the table");
  await bench.select("pHPA7");
  await bench.type("Limits from (mL)", 7.3);
  await bench.tick("Overlay pHPA6");
  await bench.click("Remove PMMA88.5kDa");
  return bench.state();
}

async function projectFile(bench) {
  await bench.click("Project");
  const text = await bench.download("Save project");
  await bench.click("Close");
  return text;
}

test("a reload with the server stopped gives the same state and numbers @both", async ({
  bench,
  site,
  build,
  page,
}) => {
  const before = await editedWaters(bench);
  const project = await projectFile(bench);
  if (build === "hosted") await page.waitForFunction(() => navigator.serviceWorker.controller);
  site.stop();
  await bench.reload();
  expect(await bench.state()).toEqual(before);
  expect(await projectFile(bench)).toEqual(project);
});

test("a saved project opens the same in a fresh profile @both", async ({ bench, visit }) => {
  const before = await editedWaters(bench);
  const other = await visit();
  await expect(other.runs).toBeHidden();
  await other.add(textFile("project.json", await projectFile(bench)));
  expect(await other.state()).toEqual(before);
});

test("runs that are dropped with a project join it, whether they sort before it or after", async ({ bench, visit }) => {
  const mine = await oneRun(bench);
  const other = await visit();
  const volumes = { early: 14, run: 16 };
  const runs = Object.entries(volumes).map(([name, volume]) => gaussians(`${name}.csv`, [[volume, 0.5, 1]]));
  await other.add([textFile("project.json", await projectFile(bench)), ...runs]);
  for (const [name, volume] of Object.entries(volumes)) {
    await other.select(name);
    expectNear((await other.averages()).uncorrected.Mp, 10 ** (10.2 - 0.35 * volume), 0.002);
  }
  await other.select("mine");
  expect((await other.averages()).uncorrected).toEqual(mine);
});

test("a project that gives other numbers than it recorded shows both, until they are accepted", async ({
  bench,
  visit,
}) => {
  const now = await oneRun(bench);
  const project = JSON.parse(await projectFile(bench));
  const { recorded } = project.runs[0];
  expectNear(recorded.uncorrected.mn, now.Mn, 6e-4);
  recorded.program = "Elugram 0.1.9";
  recorded.uncorrected.mn = 12_340;
  recorded.choices.limits = [13, 19.5];

  const other = await visit();
  await other.add(textFile("project.json", JSON.stringify(project)));
  const shown = other.page.getByRole("group", { name: "Recorded results" });
  for (const step of [() => {}, () => other.reload()]) {
    await step();
    await expect(other.page.getByRole("alert")).toContainText("1 run gives other numbers than Elugram 0.1.9 recorded");
    await expect(shown).toContainText("12,340");
    await expect(shown).toContainText("Limits: then 13.000 to 19.500 mL");
    expect((await other.averages()).uncorrected).toEqual(now);
  }
  await other.click("Accept the new numbers");
  await other.reload();
  await expect(shown).toBeHidden();
  await expect(other.page.getByRole("alert")).toBeHidden();
});

test("a damaged or newer project is refused, and the open one stays", async ({ bench, page }) => {
  await oneRun(bench);
  const [before, text] = [await bench.state(), await projectFile(bench)];
  await bench.add([
    textFile("cut.json", text.slice(0, -500)),
    textFile("newer.json", text.replace(/"version": \d+/, '"version": 99')),
  ]);
  await expect(page.getByRole("alert")).toContainText(/cut.json: .*damaged.*newer.json: .*from a newer Elugram/);
  expect(await bench.state()).toEqual(before);
});

test("undo and redo bring back a removed run and a dragged limit", async ({ bench, page }) => {
  await oneRun(bench);
  const first = await bench.state();
  await bench.hold("Limit start", 120);
  await bench.release();
  const dragged = await bench.state();
  expect(dragged).not.toEqual(first);
  await bench.click("Remove mine");
  await expect(bench.runs).toBeHidden();
  await expect(page.getByRole("button", { name: "Undo" }).locator("svg")).toBeVisible();
  await bench.click("Undo");
  expect(await bench.state()).toEqual(dragged);
  await page.keyboard.press("Control+z");
  await expect.poll(() => bench.state()).toEqual(first);
  await bench.click("Redo");
  expect(await bench.state()).toEqual(dragged);
});

test("two tabs keep their own work, and a closed one's comes back @both", async ({ bench, visit, context }) => {
  const mine = await oneRun(bench);
  const second = await visit({ context });
  await expect(second.page.getByRole("region", { name: "Earlier work" })).toContainText("mine");
  const theirs = await oneRun(second, "theirs", 17);
  await bench.reload();
  await second.reload();
  expect((await bench.averages()).uncorrected).toEqual(mine);
  expect((await second.averages()).uncorrected).toEqual(theirs);

  await second.page.close();
  await bench.click("Project");
  await bench.restarting(() => bench.page.getByRole("button", { name: "Open", exact: true }).click());
  expect((await bench.averages()).uncorrected).toEqual(theirs);
});

test("the work outlives its tab, until the user clears it @both", async ({ bench, visit, context, page }) => {
  const first = await visit({ context });
  const mine = await oneRun(first);
  await first.page.close();
  const second = await visit({ context });
  expect((await second.averages()).uncorrected).toEqual(mine);

  second.page.once("dialog", (dialog) => dialog.accept());
  await second.click("Project");
  await second.restarting(() => second.page.getByRole("button", { name: "Clear stored data" }).click());
  await expect(second.runs).toBeHidden();
  await bench.reload();
  await expect(page.getByRole("heading", { name: "Drop SEC/GPC exports here" })).toBeVisible();
  await expect(page.getByRole("region", { name: "Earlier work" })).toBeHidden();
});

const FAILURES = {
  "does not let Elugram store": () => {
    for (const name of ["indexedDB", "localStorage", "sessionStorage"])
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("denied", "SecurityError");
        },
      });
  },
  "storage is full": () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  },
};

for (const [words, prepare] of Object.entries(FAILURES)) {
  test(`the page says “${words}”, and offers the file @both`, async ({ bench, visit }) => {
    const other = await visit({ prepare });
    const mine = await oneRun(other);
    await expect(other.page.getByRole("alert")).toContainText(words);
    await bench.add(textFile("project.json", await other.download("Save project")));
    expect((await bench.averages()).uncorrected).toEqual(mine);
  });
}

test("a worker that dies without a word is replaced @both", async ({ bench, page }) => {
  const before = await oneRun(bench);
  await page.workers()[0].evaluate(() => void setTimeout(() => self.close()));
  await expect.poll(() => page.workers().length).toBe(0);
  await bench.type("Limits from (mL)", 14.5);
  await expect(page.getByRole("alert")).toContainText("was started again. Your work is kept.");
  expect((await bench.averages()).uncorrected.Mw).toBeLessThan(0.9 * before.Mw);
});

test("after a panic the page restarts with the work, and after a second it offers the file @both", async ({
  bench,
  visit,
}) => {
  const other = await visit();
  const mine = await oneRun(other);
  // What the panic hook calls.
  const panic = () => other.page.evaluate(() => void window.reportFailure("panicked at test"));
  await other.restarting(panic);
  await expect(other.page.getByRole("alert")).toContainText("It stopped (panicked at test) and was started again.");
  expect((await other.averages()).uncorrected).toEqual(mine);

  await panic();
  await expect(other.page.locator("#failure")).toContainText("Your work is kept.");
  await bench.add(textFile("project.json", await other.download("Save project")));
  expect((await bench.averages()).uncorrected).toEqual(mine);
  await other.restarting(() => other.page.getByRole("button", { name: "Restart" }).click());
});

test("version 1 of the browser's storage opens @both", async ({ bench, page }) => {
  const stored = JSON.parse(readFileSync("tests/frozen/database-1.json", "utf8"));
  await page.evaluate(async ({ work, sources }) => {
    await new Promise((done) => (indexedDB.deleteDatabase("elugram").onsuccess = done));
    const request = indexedDB.open("elugram", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("work", { keyPath: "id" }).put(work);
      const store = request.result.createObjectStore("sources");
      for (const [key, text] of Object.entries(sources)) store.put(text, key);
    };
    await new Promise((done) => (request.onsuccess = done));
    request.result.close();
    sessionStorage.clear();
  }, stored);
  await bench.reload();
  const { runs, shared } = JSON.parse(stored.work.project);
  expect(JSON.parse(await projectFile(bench))).toMatchObject({ runs, shared, sources: stored.sources });
  // A Gaussian at 15 mL with an SD of 0.5 mL, on log M = 10 − 0.35·V.
  expectNear((await bench.averages()).uncorrected.Mn, 51_850, 0.002);
  expect((await bench.averages()).corrected.Mn).toBeGreaterThan(52_100);
});
