import { expect, expectNear, gaussians, test, textFile } from "./workbench.js";

const MW = 10 ** 4.75 * Math.exp((0.35 * Math.LN10 * 0.5) ** 2 / 2);
const POLYMER = [15, 0.5, 1];
const mw = async (bench) => (await bench.averages()).uncorrected.Mw;

async function open(bench, files) {
  await bench.add(files);
  await bench.useCoefficients("10, -0.35");
  await bench.page.getByText("More settings").click();
}

test("an impurity is taken out by a blank, or by an excluded region", async ({ bench }) => {
  const impurity = [13.6, 0.055, 0.6];
  await open(bench, [gaussians("run.csv", [POLYMER, impurity])]);
  expect(await mw(bench)).toBeGreaterThan(1.05 * MW);
  await bench.add([gaussians("blank.csv", [impurity])]);
  await bench.select("run");
  await bench.choose("Subtract blank", "blank");
  expectNear(await mw(bench), MW, 0.003);
  await bench.choose("Subtract blank", "None");
  await bench.type("Excluded regions (mL)", "13.4-13.8");
  expectNear(await mw(bench), MW, 0.005);
});

test("a negative peak is turned over, and a spike removed", async ({ bench }) => {
  const text = gaussians("", [[15, 0.5, -1]]).buffer.toString();
  await open(bench, [textFile("run.csv", text.replace(/^14\.00000,.*$/m, "14.00000,-3"))]);
  await expect(bench.warnings).toContainText("turned over");
  await expect(bench.warnings).toContainText("spikes");
  await bench.tick("Remove spikes");
  await bench.choose("Peaks point", "Down");
  expectNear(await mw(bench), MW, 0.003);
  await expect(bench.warnings).toBeHidden();
});

test("a baseline takes more points, which can be dragged", async ({ bench }) => {
  await open(bench, [gaussians("run.csv", [POLYMER])]);
  await bench.type("More baseline points (mL)", "16.3");
  expect((await bench.averages()).uncorrected.Đ).toBeLessThan(1.15);
  await bench.hold("Baseline point", 80);
  await bench.release();
  expectNear((await bench.averages()).uncorrected.Đ, Math.exp((0.35 * Math.LN10 * 0.5) ** 2), 0.005);
});

test("peaks are split, each with its results, and the batch takes the same limits", async ({ bench, page }) => {
  const blend = (name, shift) =>
    gaussians(name, [
      [13 + shift, 0.3, 1],
      [16 + shift, 0.3, 3],
    ]);
  await open(bench, [blend("a.csv", 0), blend("b.csv", 0.2)]);
  await bench.tick("Split into peaks");
  await expect(
    page
      .getByRole("table", { name: /^Peak 1/ })
      .getByRole("cell")
      .nth(1),
  ).toHaveText("25.00");
  await bench.hold("Split line", -30);
  await bench.release();
  const [split, limit] = [
    await bench.field("Split lines at (mL)").inputValue(),
    await bench.field("Limits to (mL)").inputValue(),
  ];
  expect(Number(split)).toBeLessThan(14.4);

  await bench.click("Apply to all samples");
  await bench.select("b");
  await expect(bench.field("Limits to (mL)")).toHaveValue(limit);
  await expect(bench.field("Split lines at (mL)")).toHaveValue(split);
  expect((await bench.download("Results CSV")).trim().split("\n")).toHaveLength(7);
});

test("the flow marker is found in the standards", async ({ bench }) => {
  await bench.click("Try an example");
  await bench.tab("Calibration");
  await bench.tick("Find the flow marker in the standards");
  await expect(bench.field("Flow marker (mL)")).toHaveAttribute("placeholder", /^2(4\.00|3\.99)\d$/);
  await bench.tab("Samples");
  await expect(bench.results).toContainText("flow corrected by");
});

test("a baseline at zero leaves a signal as it is, where the run ends inside the peak", async ({ bench }) => {
  await open(bench, [gaussians("run.csv", [[23.5, 1, 1]])]);
  await bench.choose("Baseline", "At zero");
  await bench.type("Limits from (mL)", 22.5);
  await bench.type("Limits to (mL)", 24.5);
  // The mean of M over a Gaussian cut at one SD: exp(B²/2)·[Φ(1 + B) − Φ(B − 1)]/[Φ(1) − Φ(−1)], B = 0.35·ln 10.
  expectNear(await mw(bench), 10 ** (10 - 0.35 * 23.5) * 1.09748, 0.003);
  await expect(bench.page.getByRole("slider", { name: "Baseline start" })).toBeHidden();
});
