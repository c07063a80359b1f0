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

const INK = [0, 114, 178];
const solute = (sd) => gaussians(`solute ${sd}.csv`, [[20, sd, 1]]);
/** A check's value, limit and verdict. */
const check = async (page, name) => (await cells(page, "Checks against ASTM", name)).slice(2);
const verdict = async (page, name) => (await check(page, name))[2];

test("with nothing to go on, no check passes and each says what it lacks", async ({ bench, page }) => {
  await bench.tab("Suitability");
  await expect(page.getByRole("cell", { name: "not checked" })).toHaveCount(16);
  await expect(page.getByRole("cell", { name: /^needs/ })).toHaveCount(16);
  await expect(page.getByText("not conformity with the standard as a whole")).toBeVisible();
});

test("a test solute gives the plates by its tangents, and they are judged per metre", async ({ bench, page }) => {
  await bench.add([solute(0.125)]);
  await bench.tab("Suitability");
  await bench.choose("Run of the test solute", "solute 0.125");
  expectNear((await numbers(page, "Plate count", "Plates, by tangents"))[0], 25_600, 0.002);
  expectNear((await numbers(page, "Plate count", "Plates, at half height"))[0], 25_600, 0.002);
  expectNear((await numbers(page, "Plate count", "Asymmetry, at 10 % height"))[0], 1, 0.011);
  await expect.poll(() => bench.pixels("Tangents", INK)).toBeGreaterThan(100);
  expect(await check(page, "Plates per metre")).toEqual(["needs the column’s length", "≥ 13,100", "not checked"]);

  await bench.type("Column length (mm)", 0.6);
  await expect(page.getByRole("alert")).toContainText("10 to 10,000 mm");
  await bench.type("Column length (mm)", 1000);
  expect(await check(page, "Plates per metre")).toEqual(["25,600", "≥ 13,100", "pass"]);
  await bench.type("Column length (mm)", 2000);
  expect(await check(page, "Plates per metre")).toEqual(["12,800", "≥ 13,100", "fail"]);
  await bench.type("Its peak near (mL)", 10);
  await expect(page.getByRole("alert")).toContainText("No peak elutes within 5 % of 10 mL");
});

test("resolution, conditions and a run at half concentration are checked", async ({ bench, page }) => {
  await bench.add([sample(), gaussians("half.csv", [[15.03, 0.5, 0.5]])]);
  await addCocktail(bench, 0.2);
  await bench.select("sample");
  await bench.tab("Suitability");
  const [, , byPeaks, bySlope] = await numbers(page, "Resolution by decade", "631,000 and 56,230");
  for (const resolution of [byPeaks, bySlope]) expectNear(resolution, 1 / (4 * 0.2 * 0.35), 0.005);
  for (const name of ["Least resolution, Eq 3", "Resolution, Eq 4", "Baseline separation"])
    expect(await verdict(page, name)).toBe("pass");

  await bench.type("Column (°C) of the standards", 30);
  await bench.type("Column (°C) of the run", 33.5);
  expect(await check(page, "Temperature")).toEqual(["33.5 °C against 30 °C", "within 3 °C", "fail"]);
  await bench.type("Conc. (mg/mL) of the run", 0.8);
  await bench.type("Injected (µL) of the run", 100);
  expect(await check(page, "Injected mass")).toEqual(["0.0800 mg", "0.05 to 0.5 mg", "pass"]);

  await bench.choose("Its run at half concentration", "half");
  const [shift, , outcome] = await check(page, "Apex at half concentration");
  expect([shift, outcome]).toEqual(["+0.20 %, at 0.50 of the area", "pass"]);
  await bench.click("Use for all samples");
  expect(await verdict(page, "Apex at half concentration")).toBe("pass");
  await expectAccessible(page);
});

test("saved calibrations show the column age", async ({ bench, page }) => {
  const saved = [];
  for (const [sd, date] of [
    [0.1, "2026-01-30"],
    [0.2, "2026-03-01"],
  ]) {
    await bench.add([solute(sd)]);
    await addCocktail(bench, sd, `mix ${sd}`);
    await bench.tab("Broadening");
    await unfold(bench, "How the kernel is estimated");
    await bench.choose("Shape", "Gaussian");
    // These peaks have no width of their own, which is nearly true of chains of very many units.
    await bench.type("Repeat unit (g/mol)", 10);
    await bench.tab("Suitability");
    await bench.choose("Run of the test solute", `solute ${sd}`);
    await bench.type("Date", date);
    await bench.tab("Calibration");
    saved.push(textFile(`at ${sd}.json`, await bench.download("Save calibration")));
    await bench.choose(`Role of mix ${sd}`, "Sample");
  }
  await bench.tab("Suitability");
  await open(bench, "Add saved calibrations", saved);
  for (const sd of [0.1, 0.2]) {
    const [, plates, , resolution, sigma] = await numbers(page, "Column history", `at ${sd}`);
    expectNear(plates, (20 / sd) ** 2, 0.002);
    expectNear(resolution, 1 / (4 * sd * 0.35), 0.005);
    expect(sigma).toBeLessThanOrEqual(sd);
    expect(sigma).toBeGreaterThan(0.8 * sd);
  }
  await expect.poll(() => bench.pixels("Column history", INK)).toBeGreaterThan(100);
  await expectAccessible(page);
});

test("fractions, percentiles, limits and slices are the log-normal's", async ({ bench, page }) => {
  await bench.add([sample()]);
  await bench.useCoefficients(LINE);
  await unfold(bench, "Fractions, percentiles and Mv");
  expect(await cells(page, "Fractions", "% from 500 to 1,000")).toEqual(["0.00", "–"]);
  await bench.type("Fractions at (g/mol)", "56234");
  expectNear((await numbers(page, "Fractions", "% below 56,234"))[0], 50, 0.002);
  const ninetieth = MEDIAN * Math.exp(1.28155 * Math.sqrt(VARIANCE));
  expectNear((await numbers(page, "Fractions", "M at 90 %"))[0], ninetieth, 0.003);

  await unfold(bench, "Limits to meet");
  await bench.click("Add limit");
  await expect(page.getByText("A limit needs a least or a greatest value")).toBeVisible();
  for (const [quantity, most] of [
    ["Mp", 60_000],
    ["Đ", 1.1],
  ]) {
    await bench.choose("Quantity", quantity);
    await bench.type("At most", most);
    await bench.click("Add limit");
  }
  expect((await cells(page, "Limits on the uncorrected", "Mp")).slice(1)).toEqual(["≤ 60,000", "pass"]);
  expect((await cells(page, "Limits on the uncorrected", "Đ")).slice(1)).toEqual(["≤ 1.1", "fail"]);

  await unfold(bench, "Number distribution and slices");
  await expect.poll(() => bench.pixels("By number", INK)).toBeGreaterThan(50);
  await bench.click("Later");
  const [mass, , density, , below] = await numbers(page, /^Slices 101 to/, "15.000");
  expectNear(mass, MEDIAN, 0.001);
  expectNear(density, 1 / (0.5 * 0.35 * Math.sqrt(2 * Math.PI)), 0.003);
  expectNear(below, 50, 0.002);
  await expectAccessible(page);
});

test("replicates have a mean and an RSD", async ({ bench, page }) => {
  const factors = [0.98, 1, 1.02];
  await bench.add(factors.map((factor, i) => gaussians(`run ${i}.csv`, [[15 - Math.log10(factor) / 0.35, 0.5, 1]])));
  await bench.useCoefficients(LINE);
  await unfold(bench, "Replicates");
  for (const i of factors.keys()) {
    await bench.select(`run ${i}`);
    await bench.type("Replicate group", "lot 7");
  }
  const [mean, rsd] = await numbers(page, "3 replicates of lot 7", "Mp");
  expectNear(mean, MEDIAN, 0.001);
  expectNear(rsd, 2, 0.01);
});
