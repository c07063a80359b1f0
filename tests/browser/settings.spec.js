import { expect, expectNear, gaussians, test } from "./workbench.js";

const STEEPNESS = 0.35 * Math.LN10;
const dispersity = (variance) => Math.exp(STEEPNESS ** 2 * variance);

test("a typed kernel takes its variance out", async ({ bench }) => {
  await bench.add([gaussians("run.csv", [[15, 0.5, 1]])]);
  await bench.useCoefficients("10, -0.35");
  await bench.tab("Broadening");
  await bench.choose("Kernel source", "Typed in");
  await bench.type("σ (mL)", "0,3");
  await bench.tab("Samples");
  const { uncorrected, corrected } = await bench.averages();
  expectNear(uncorrected.Đ, dispersity(0.25), 0.003);
  expectNear(corrected.Đ, dispersity(0.16), 0.003);

  await bench.tab("Broadening");
  await bench.choose("Kernel source", "None: do not correct");
  await bench.tab("Samples");
  await expect(bench.results).toContainText("The correction is turned off");
});

test("baseline and limits are dragged, typed and reset apart", async ({ bench, page }) => {
  await bench.add([gaussians("run.csv", [[15, 0.5, 1]])]);
  await bench.useCoefficients("10, -0.35");
  const automatic = await bench.averages();
  const limit = await bench.field("Limits to (mL)").inputValue();
  await bench.hold("Baseline end", -110);
  await bench.release();
  await expect(bench.field("Baseline")).toHaveValue("By hand, curved");
  await expect(bench.field("Limits to (mL)")).toHaveValue(limit);
  expect((await bench.averages()).uncorrected.Mn).not.toBe(automatic.uncorrected.Mn);

  const kept = (await bench.averages()).uncorrected.Mn;
  await page.getByText("More settings").click();
  await bench.choose("Negative slices", "Set to zero");
  expect((await bench.averages()).uncorrected.Mn).toBeLessThan(kept);
  await bench.choose("Negative slices", "Keep");
  await bench.choose("Baseline", "Automatic");

  await bench.type("Limits to (mL)", "wide");
  await expect(page.getByText("“wide” is not a number")).toBeVisible();
  await bench.type("Limits to (mL)", 15);
  await page.getByRole("slider", { name: "Limit end" }).press("ArrowRight");
  await expect(bench.field("Limits to (mL)")).toHaveValue(/^15\.0\d+$/);
  await bench.choose("Limits", "Automatic");
  expect(await bench.averages()).toEqual(automatic);
});

test("an assumed unit and flow are shown and can be changed", async ({ bench }) => {
  await bench.add([gaussians("run.csv", [[15, 0.5, 1]], "")]);
  await bench.useCoefficients("10, -0.35");
  await expect(bench.warnings).toContainText("minutes are assumed");
  await expect(bench.warnings).toContainText("1 mL/min is assumed");
  await bench.type("Flow (mL/min)", 0.8);
  expectNear((await bench.averages()).uncorrected.Mp, 10 ** (10 - 0.35 * 12), 0.002);
  await bench.choose("The file’s axis is in", "mL");
  expectNear((await bench.averages()).uncorrected.Mp, 10 ** 4.75, 0.002);
  await expect(bench.warnings).toBeHidden();
});
