// From the drop of a laboratory's folder to the right result. Each test counts the user's actions.
import { expectAccessible } from "./sheets.js";
import { expect, expectNear, drop, folder, gaussians, test, textFile } from "./workbench.js";

const tableOf = (page) => page.getByRole("region", { name: "Injections" });

test("the OpenLab folder takes one action", async ({ bench, page }) => {
  await drop(bench, [folder("../inputs/openlab")]);
  const table = tableOf(page);
  await expect(table.getByRole("heading")).toHaveText("1 sample, 6 standards, 1 blank and 1 marker");
  await expect(bench.field("PS-L Blue: masses")).toHaveValue("21,000; 2,790");
  await expect(table.getByRole("row", { name: /PS-U Red/ })).toContainText("Polystyrene Upper");
  await expect(bench.results).toContainText("7100000042");
  await expect(bench.results).toContainText("RID1A");
  const { uncorrected, corrected } = await bench.averages();
  expectNear(uncorrected.Mn, 22_673, 0.02);
  expectNear(uncorrected.Mw, 29_788, 0.02);
  expectNear(corrected.Mn, 23_000, 0.02);
  expectNear(corrected.Mw, 29_900, 0.02);
  await expectAccessible(page);

  // The kits are remembered, so the next day's folder needs no certificate.
  await bench.click("Remove all");
  await bench.reload();
  await drop(bench, [folder("../inputs/openlab/runs")]);
  await expect(page.getByRole("alert")).toContainText("This kit from the library");
  expect(await bench.averages()).toMatchObject({ uncorrected, corrected });
});

test("the Waters folder takes one action", async ({ bench, page }) => {
  await drop(bench, [folder("waters")]);
  await expect(tableOf(page).getByRole("heading")).toHaveText("3 samples and 10 standards");
  await expect(bench.field("PMMA459kDa: masses")).toHaveValue("459,000");
  await expect(bench.results).toContainText("PMMA-equivalent");
  const { uncorrected, corrected } = await bench.averages();
  // The first sample's apex lies between those of the standards of 22,800 and 41,400.
  expect(uncorrected.Mp).toBeGreaterThan(22_800);
  expect(uncorrected.Mp).toBeLessThan(41_400);
  expect(corrected.Đ).toBeLessThan(uncorrected.Đ);
});

test("the Agilent folder takes one action", async ({ bench }) => {
  await drop(bench, [folder("agilent-gpc")]);
  const { uncorrected } = await bench.averages();
  expectNear(uncorrected.Mn, 43_602, 0.003);
  expectNear(uncorrected.Mw, 56_801, 0.003);
});

test("the Tosoh folder takes one action, and five more for its five masses", async ({ bench }) => {
  await drop(bench, [folder("tosoh-sequence")]);
  expect((await bench.averages()).uncorrected.Mw).toBeGreaterThan(0);
  const masses = { F10: "110000", F4: "40400", F2: "19600", F1: "10000", A1000: "1120" };
  for (const [code, mass] of Object.entries(masses)) await bench.type(`2025_02_11_PS_Tosoh_${code}: masses`, mass);
  await expect(bench.results).toContainText("PS-equivalent");
  expect((await bench.averages()).corrected.Mw).toBeGreaterThan(0);
  await bench.select("2025_02_13_005f-I3-crude");
  // Its front lies far beyond the heaviest standard, so Mw is in doubt, and is compared within the reference's
  // baseline and limits.
  await expect(bench.verdict).toContainText("Needs review");
  await bench.choose("Baseline", "By hand");
  await bench.type("Baseline from (mL)", 3.5);
  await bench.type("Baseline to (mL)", 8.5);
  await bench.type("Limits from (mL)", 4.1);
  await bench.type("Limits to (mL)", 8);
  expectNear((await bench.averages()).uncorrected.Mw, 233_700, 0.1);
});

const volumeOf = (mass) => (10.2 - Math.log10(mass)) / 0.35;
const standard = (name, masses) =>
  gaussians(
    `${name}.csv`,
    masses.map((mass) => [volumeOf(mass), 0.15, 1]),
  );
const SAMPLE = gaussians("sample.csv", [[volumeOf(40_000), 0.7, 1]]);
const KIT = { Red: [1e6, 6e4, 4000], Blue: [3e5, 2e4, 1500] };

function certificate(factor) {
  const rows = Object.entries(KIT).flatMap(([vial, masses]) => masses.map((mass) => `${vial}\t${mass * factor}`));
  return ["Vial\tMp (g/mol)", ...rows].join("\n");
}

function paste(target, text) {
  return target.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

test("a pasted certificate gives the vials their masses", async ({ bench, page }) => {
  await bench.add([standard("red", KIT.Red), standard("blue", KIT.Blue), SAMPLE]);
  await paste(page.locator("body"), certificate(1));
  await expect(bench.field("red: masses")).toHaveValue("1,000,000; 60,000; 4,000");
  await bench.settled();
  expectNear((await bench.averages()).uncorrected.Mp, 40_000, 0.01);
});

test("where two kits fit, the page asks and gives no number meanwhile", async ({ bench, page }) => {
  const lots = [textFile("old lot.txt", certificate(1.25)), textFile("new lot.txt", certificate(1))];
  await bench.add([standard("red", KIT.Red), standard("blue", KIT.Blue), SAMPLE, ...lots]);
  const question = page.getByRole("group", { name: "Which kit was injected?" });
  await expect(question.getByRole("button")).toHaveCount(2);
  await expect(bench.results.locator(".averages")).toBeHidden();
  await expectAccessible(page);
  await bench.click("Use “new lot” for blue, red");
  await expect(question).toBeHidden();
  expectNear((await bench.averages()).uncorrected.Mp, 40_000, 0.01);
});

test("the table corrects many rows at once, and makes room for other work", async ({ bench, page }) => {
  const channels = (name, mass) => [standard(`${name}_RI`, [mass]), standard(`${name}_UV`, [mass])];
  const headless = ({ name, buffer }) =>
    textFile(name, buffer.toString().replace("Volume (mL),RI", "Volume (mL),Signal"));
  const runs = [...channels("a", 1e6), ...channels("b", 1e5), ...channels("c", 1e4)].map(headless);
  await bench.add([...runs, SAMPLE]);
  await paste(bench.field("a: masses"), "1M\n100k\n10k\n");
  await expect(tableOf(page).getByRole("heading")).toHaveText("1 sample and 3 standards");
  await bench.select("sample");
  expectNear((await bench.averages()).uncorrected.Mp, 40_000, 0.01);
  await bench.type("b: masses", "heavy");
  await expect(tableOf(page).getByRole("alert")).toContainText("is not a molar mass");

  await bench.tick("a: tick");
  await bench.tick("b: tick");
  await bench.choose("a: detector", "UV");
  await bench.choose("b: role", "Blank");
  const chosen = (label) => bench.field(label).locator("option:checked");
  await expect(chosen("b: detector")).toHaveText("UV");
  await expect(chosen("c: detector")).toHaveText("RI");
  await expect(tableOf(page).getByRole("heading")).toHaveText("1 sample, 1 standard and 2 blanks");
  await bench.click("Undo");
  await expect(tableOf(page).getByRole("heading")).toHaveText("1 sample and 3 standards");

  await bench.tab("Calibration");
  await expect(tableOf(page)).toBeHidden();
  await bench.click("Edit all");
  await bench.click("Hide the table");
  await expect(tableOf(page)).toBeHidden();
});

test("a long table lists fifty injections at a time, and its top tick takes them all", async ({ bench, page }) => {
  await bench.add(Array.from({ length: 55 }, (_, i) => gaussians(`lot A${i}.csv`, [[14 + i / 50, 0.5, 1]])));
  await expect(tableOf(page).locator("tbody tr")).toHaveCount(50);
  await bench.tick("Tick every injection");
  await bench.click("Show more injections");
  await expect(tableOf(page).locator("tbody tr")).toHaveCount(55);
  await expect(bench.field("lot A54: tick")).toBeChecked();
  await expect(page.getByRole("button", { name: "Show more injections" })).toBeHidden();
});
