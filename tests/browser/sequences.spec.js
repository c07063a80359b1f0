import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { expectAccessible, sample, unfold } from "./sheets.js";
import { drop, expect, expectNear, folder, gaussians, test } from "./workbench.js";

const fixture = (name) => resolve("tests/fixtures/sequences", name);
const filesOf = (name, part) =>
  readdirSync(fixture(name))
    .filter((file) => file.includes(part))
    .map((file) => join(fixture(name), file));
const headings = (bench) => bench.runs.locator(".sequence summary");
const run = (bench, lot) => bench.runs.getByRole("button", { name: new RegExp(`^(?!Remove).*${lot}$`) });

async function expectMasses(bench, masses) {
  for (const [lot, mw] of Object.entries(masses)) {
    await run(bench, lot).click();
    await bench.settled();
    expectNear((await bench.averages()).uncorrected.Mw, mw, 0.03);
    await expect(bench.verdict).toHaveText("Fit to use");
  }
}

const OF_TWO_INSTRUMENTS = { "lot 41": 47_100, "lot 42": 36_200 };
const OF_TWO_DATES = { "lot 41": 39_600, "lot 42": 44_300 };

test("two sequences go through renaming, saving, reloading, undo and a link @both", async ({ bench, page, visit }) => {
  await drop(bench, [fixture("two-instruments")]);
  await expect(headings(bench)).toHaveText(["DMF", "THF"]);
  await expectMasses(bench, OF_TWO_INSTRUMENTS);
  await headings(bench).first().click();
  await expectAccessible(page);
  await bench.runs.getByLabel("Name of the sequence").first().fill("Old <b>DMF</b>");
  await page.keyboard.press("Enter");
  await expect(bench.results).toContainText("calibration: Old <b>DMF</b>");

  await bench.click("Merge into THF");
  await expect(headings(bench)).toHaveCount(0);
  await bench.click("Undo");
  await bench.reload();
  await expect(headings(bench)).toHaveText(["Old <b>DMF</b>", "THF"]);
  await expectMasses(bench, OF_TWO_INSTRUMENTS);

  await bench.click("Table");
  await expect(page.getByRole("region", { name: "All samples" }).locator("tbody tr")).toContainText(["THF", "DMF"]);
  await bench.click("Run");
  await bench.runs.getByRole("checkbox", { name: /lot 41/ }).check();
  await bench.click("Share link");
  const receiver = await visit({ url: await bench.field("Address").inputValue() });
  await expect(headings(receiver)).toHaveText(["Old <b>DMF</b>", "THF"]);
  await expectMasses(receiver, OF_TWO_INSTRUMENTS);
  await page.keyboard.press("Escape");

  await bench.click("Project");
  const project = await bench.download("Save project");
  const colleague = await visit();
  await colleague.add({ name: "project.json", mimeType: "application/json", buffer: Buffer.from(project) });
  await expectMasses(colleague, OF_TWO_INSTRUMENTS);
});

test("the tabs show the selected run's sequence, and runs are split off and moved", async ({ bench, page }) => {
  await bench.add(filesOf("two-dates", ".csv"));
  await expect(headings(bench)).toHaveText(["2026-03-02", "2026-09-14"]);
  await expectMasses(bench, OF_TWO_DATES);
  await bench.tab("Calibration");
  const panel = page.getByRole("tabpanel");
  await expect(panel).toContainText("2026-09-14 PS 900000");
  await expect(panel).not.toContainText("2026-03-02 PS");
  await bench.tab("Samples");

  await bench.click("Edit all");
  await bench.choose("2026-09-14 lot 42: sequence", "2026-03-02");
  await expect(bench.results).toContainText("The calibration was made 196 days before this run.");
  await bench.tick("2026-09-14 lot 42: tick");
  await bench.click("Move to a new sequence");
  await expect(headings(bench)).toHaveCount(3);
  await expect(page.getByRole("tabpanel")).toContainText("There is no calibration yet.");
  await bench.choose("2026-09-14 lot 42: sequence", "2026-09-14");
  await expect(headings(bench)).toHaveCount(2);
  await expectMasses(bench, OF_TWO_DATES);
});

test("a run of another instrument is marked, with what differs", async ({ bench }) => {
  await bench.add(filesOf("stray", ".csv"));
  await expect(headings(bench)).toHaveCount(0);
  await expect(bench.verdict).toHaveText("Fit to use");
  await bench.select("lot 77");
  await expect(bench.verdict).toContainText("Needs review");
  await expect(bench.results).toContainText(/does not fit its calibration: .*its solvent elutes at/);
});

test("a run that fits two sequences is marked until it is kept in one", async ({ bench }) => {
  const standards = (date, shift) =>
    [1e6, 1e5, 1e4].map((mass, i) => gaussians(`${date} PS ${mass}.csv`, [[12 + 3 * i + shift, 0.15, 1]]));
  await bench.add([...standards("2026-03-02", 0), ...standards("2026-09-14", 0.5)]);
  await bench.add([sample()]);
  await expect(bench.results).toContainText("just as well");
  await bench.click("Keep it here");
  await expect(bench.verdict).toHaveText("Fit to use");
});

test("a kept calibration is offered next week to the runs that fit it", async ({ bench, page }) => {
  await bench.add(filesOf("two-instruments/THF", "PS"));
  await bench.tab("Calibration");
  await unfold(bench, "Calibrations in the library");
  await bench.type("Name of this sequence and its calibration", "THF line");
  await bench.click("Keep this calibration");
  await bench.click("Remove all");
  await bench.reload();

  const offers = page.getByRole("group", { name: "Calibrations that fit" });
  await bench.add(filesOf("two-instruments/DMF", "lot"));
  await expect(page.getByRole("tabpanel")).toContainText("There is no calibration yet.");
  await expect(offers).toBeHidden();
  await bench.click("Remove all");
  await bench.add(filesOf("two-instruments/THF", "lot"));
  await offers.getByRole("button", { name: /Use THF line, \d{4}-/ }).click();
  await expectMasses(bench, { "lot 41": 47_100 });
  await expect(bench.results).toContainText(/calibration: THF line, \d{4}-/);
});

test("the advice on the order follows an edit of the standards", async ({ bench, page }) => {
  await bench.add(filesOf("two-instruments/THF", "PS"));
  await bench.tab("Calibration");
  const advice = page.getByRole("tabpanel").getByText(/The automatic order follows it/);
  const before = await advice.innerText();
  await bench.type("Mp of PS 68000", "100k");
  await expect(advice).not.toHaveText(before);
  await bench.choose("Order of the polynomial", "2");
  await expect(advice).toBeHidden();
});

test("two measured folders in one drop give what each gives alone", async ({ bench, visit }) => {
  await drop(bench, [folder("waters"), folder("tosoh-sequence")]);
  await expect(headings(bench)).toHaveCount(2);
  for (const [name, sample] of [
    ["waters", "pHPA7"],
    ["tosoh-sequence", "Styrofoam"],
  ]) {
    const alone = await visit();
    await drop(alone, [folder(name)]);
    for (const each of [bench, alone]) {
      await run(each, sample).click();
      await each.settled();
    }
    expect(await bench.averages()).toEqual(await alone.averages());
    expect(await bench.verdict.innerText()).toEqual(await alone.verdict.innerText());
  }
});
