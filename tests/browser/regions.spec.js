import { expect, expectNear, gaussians, test } from "./workbench.js";

const POLYMER = [15, 0.5, 1];
const MN = 10 ** 4.75 * Math.exp(-((0.35 * Math.LN10 * 0.5) ** 2) / 2);
const mn = async (bench) => (await bench.averages()).uncorrected.Mn;

test("a small molecule is listed, and one click counts or drops it", async ({ bench, page }) => {
  await bench.add([gaussians("run.csv", [POLYMER, [20.9, 0.12, 0.5]])]);
  await bench.useCoefficients("10, -0.35");
  expectNear(await mn(bench), MN, 0.005);
  await expect(page.getByRole("table", { name: "Regions" })).toContainText("small molecule");
  await expect(page.getByRole("button", { name: "Drop the region at 15.0 mL" })).toBeDisabled();
  await bench.click("Count the region at 20.9 mL");
  expect(await mn(bench)).toBeLessThan(0.2 * MN);
  await bench.click("Drop the region at 20.9 mL");
  expectNear(await mn(bench), MN, 0.005);
});

test("a run that needs review says so in the list and the table until it is accepted", async ({ bench, page }) => {
  await bench.add([gaussians("doubtful.csv", [POLYMER, [10.5, 0.2, 0.007]]), gaussians("plain.csv", [POLYMER])]);
  await bench.useCoefficients("10, -0.35");
  await bench.select("doubtful");
  await expect(bench.warnings).toContainText(/Mw is [\d,]+ with the peak at 10\.5 mL and [\d,]+ without it/);
  await expect(bench.runs.getByText("Review", { exact: true })).toHaveCount(1);
  await bench.accept("QC", "It is polymer.");
  await expect(bench.runs.getByText("Review", { exact: true })).toHaveCount(0);
  await expect(bench.results).toContainText("Reviewed and accepted");
  await bench.useCoefficients("10.1, -0.35");
  await expect(bench.runs.getByText("Review", { exact: true })).toHaveCount(1);
  await page.getByText("Table", { exact: true }).click();
  await expect(page.getByRole("region", { name: "All samples" }).getByText("Review", { exact: true })).toHaveCount(1);
});
