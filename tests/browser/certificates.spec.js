import {
  LINE,
  MEDIAN,
  VARIANCE,
  addCocktail,
  cells,
  expectAccessible,
  numbers,
  open,
  sample,
  unfold,
} from "./sheets.js";
import { expect, expectNear, gaussians, test, textFile } from "./workbench.js";

const OTHER = [0, 158, 115];

async function averages(bench) {
  await bench.tab("Samples");
  const { uncorrected } = await bench.averages();
  return uncorrected;
}

/** The slope in the equation that the page shows. */
async function slope(page) {
  return -Number((await page.getByText(/^log₁₀M = /).textContent()).match(/−\s([\d.]+)\sV/)[1]);
}

async function typeTable(bench, rows) {
  await bench.tab("Calibration");
  await bench.choose("Calibrate from", "A table of volumes and masses");
  await bench.page.getByLabel("a standard on each line").fill(rows.map((row) => row.join("\t")).join("\n"));
  await bench.settled();
}

test("Mark-Houwink constants convert the masses, in either unit of K", async ({ bench, page }) => {
  await bench.add([sample()]);
  await bench.useCoefficients(LINE);
  const median = ((1.016e-4 / 5e-4) * MEDIAN ** 1.722) ** (1 / 1.6);
  for (const [k, unit] of [
    [5e-4, "dL/g"],
    [0.05, "mL/g"],
  ]) {
    await bench.tab("Calibration");
    await unfold(bench, "Mark-Houwink conversion");
    await bench.choose("Constants of the standards", "PS in 1,2,4-trichlorobenzene, 160 °C");
    await expect(page.getByText("Source: Polymer Char")).toBeVisible();
    await bench.choose("Constants of the sample", "PMMA in THF, 30 °C");
    await expect(page.getByRole("alert")).toContainText("different solvents");
    await bench.type("a of the sample", 0.6);
    await bench.choose("Unit of K of the sample", "dL/g");
    await bench.type("K of the sample", k);
    if (unit === "mL/g") await expect(page.getByRole("alert")).toContainText("Check the unit of K");
    await bench.choose("Unit of K of the sample", unit);
    expectNear((await averages(bench)).Mp, median, 0.001);
    await expect(bench.results).toContainText(`universal calibration (K = ${k} ${unit}`);
  }
  await unfold(bench, "Fractions, percentiles and Mv");
  const mv = median * Math.exp(0.3 * VARIANCE * (1.722 / 1.6) ** 2);
  expectNear((await numbers(page, "Fractions", "Mv"))[0], mv, 0.002);
});

test("the library takes an entry with its source, and keeps it", async ({ bench, page }) => {
  const entries = page.getByRole("list", { name: "Library of constants" });
  const show = async () => {
    await bench.tab("Calibration");
    await unfold(bench, "Library of constants");
  };
  await show();
  const entry = {
    Polymer: "<b>PX",
    Solvent: "DMF",
    "Measured at (°C)": 50,
    "K of the entry": 2e-4,
    "a of the entry": 0.65,
  };
  for (const [label, value] of Object.entries(entry)) await bench.type(label, value);
  await expect(page.getByRole("button", { name: "Keep these constants" })).toBeDisabled();
  await bench.type("Source", "Made up for this test");
  await bench.click("Keep these constants");
  await expectAccessible(page);
  const saved = await bench.download("Save library");

  await page.reload();
  await show();
  const own = entries.getByRole("listitem").filter({ hasText: "<b>PX in DMF, 50 °C: K = 0.0002 dL/g, a = 0.65" });
  await bench.click("Remove", own);
  await expect(own).toHaveCount(0);
  await open(bench, "Open a library", [textFile("library.json", saved)]);
  await expect(own).toContainText("Made up for this test");
});

test("a broad standard gives back its line, from its averages or its distribution", async ({ bench, page }) => {
  // The sample's SD of 0.5 mL, broadened by a kernel of 0.3 mL.
  await bench.add([gaussians("broad.csv", [[15, Math.hypot(0.5, 0.3), 1]])]);
  await bench.tab("Calibration");
  await bench.choose("Calibrate from", "A broad standard");
  await bench.choose("Run of the broad standard", "broad");
  await bench.type("Certified Mn (g/mol)", Math.round(MEDIAN * Math.exp(-VARIANCE / 2)));
  await bench.type("Certified Mw (g/mol)", 20_000);
  await expect(page.getByRole("alert")).toContainText("at least 1.05 times Mn");
  await bench.type("Certified Mw (g/mol)", Math.round(MEDIAN * Math.exp(VARIANCE / 2)));
  expectNear(await slope(page), (-0.35 * 0.5) / Math.hypot(0.5, 0.3), 0.005);

  await bench.tick("Take the kernel out first");
  await expect(page.getByRole("alert")).toContainText("There is no kernel");
  await bench.tab("Broadening");
  await bench.choose("Kernel source", "Typed in");
  await bench.type("σ (mL)", 0.3);
  await bench.tab("Calibration");
  expectNear(await slope(page), -0.35, 0.005);

  await bench.choose("Its certificate gives", "The cumulative distribution");
  const shares = Object.entries({ 10: -1.28155, 50: 0, 90: 1.28155 });
  const rows = shares.map(([below, z]) => `${Math.round(MEDIAN * Math.exp(z * Math.sqrt(VARIANCE)))}\t${below}`);
  await page.getByLabel("the % below it").fill(rows.join("\n"));
  await bench.settled();
  expectNear(await slope(page), -0.35, 0.005);
  await expectAccessible(page);
  await bench.tab("Samples");
  expectNear((await bench.averages()).corrected.Đ, Math.exp(VARIANCE), 0.003);
});

test("leaving one out shows a stray standard, which a weight or a spline then follows", async ({ bench, page }) => {
  await bench.add([sample()]);
  const onLine = (volume) => Math.round(10 ** (10 - 0.35 * volume));
  await typeTable(bench, [...[11, 13, 17, 19].map((volume) => [volume, onLine(volume)]), [15, 70_290]]);
  await expect(page.getByText("Advice: order 1")).toBeVisible();
  await unfold(bench, "Weights, dispersities and leave-one-out");
  // It is a quarter too heavy, and in the middle, so it lifts the line by its share of the weights.
  expect((await cells(page, "Weights", "70,290"))[2]).toBe("−20.0");
  await bench.tick("Leave-one-out");
  await expect.poll(() => bench.pixels("Residuals", OTHER)).toBeGreaterThan(20);
  await bench.type("Weight of 70,290", 0);
  await expect(page.getByRole("alert")).toContainText("A weight of 0 is not possible");
  await bench.type("Weight of 70,290", 4);
  await expectAccessible(page);
  expectNear((await averages(bench)).Mp, MEDIAN * 1.25 ** (4 / 8), 0.001);

  await bench.tab("Calibration");
  await bench.choose("Order of the polynomial", "None: a monotonic spline");
  await expect(page.getByRole("cell", { name: /^[+−]0\.0$/ })).toHaveCount(5);
});

test("a kit is typed once, and its calibrations are laid over each other", async ({ bench, page }) => {
  await addCocktail(bench, 0.2, "red");
  await unfold(bench, "Weights, dispersities and leave-one-out");
  await bench.type("Đ of 56,230", 1.03);
  await unfold(bench, "Sets of standards");
  await page.getByLabel("Name of the set").fill("Kit A");
  await bench.click("Keep these standards as a set");
  await unfold(bench, "Compare with other calibrations");
  await bench.click("Keep this one");
  await bench.type("Đ of 56,230", "");
  await bench.choose("Role of red", "Sample");

  await bench.add([
    gaussians(
      "red week 2.csv",
      [12.2, 15.2, 18.2].map((volume) => [volume, 0.2, 1]),
    ),
  ]);
  await bench.choose("Role of red week 2", "Standard");
  await bench.runs.getByRole("button", { name: "Remove red", exact: true }).click();
  await bench.click("Apply");
  await expect(bench.field("Mp of red week 2, peak 2")).toHaveValue("56,230");
  await expect(bench.field("Apex of red week 2, peak 2")).toHaveValue("15.2");
  await expect(bench.field("Đ of 56,230")).toHaveValue("1.03");
  await expect.poll(() => bench.pixels("Calibration curve", OTHER)).toBeGreaterThan(100);
  await expectAccessible(page);
});
