import { expect, expectNear, gaussians, test, textFile } from "./workbench.js";

/** On log M = 10 − 0.35·V, a Gaussian at 15 mL peaks at this mass. */
const MP = 10 ** 4.75;
const sample = gaussians("sample.csv", [[15, 0.5, 1]]);

async function sampleMp(bench) {
  await bench.tab("Samples");
  await bench.select("sample");
  const { Mp } = (await bench.averages()).uncorrected;
  await bench.tab("Calibration");
  return Mp;
}

test("a cocktail's masses are typed in one field, and an apex can be replaced", async ({ bench, page, visit }) => {
  await bench.add([
    sample,
    gaussians("vial 3.csv", [
      [12, 0.2, 1],
      [14, 0.2, 1],
      [16, 0.2, 1],
      [18, 0.2, 1],
      [22, 0.15, 9],
    ]),
  ]);
  await bench.choose("Role of vial 3", "Standard");
  await bench.tab("Calibration");
  await bench.type("Mp of vial 3", "lots");
  await expect(page.getByText("“lots” is not a molar mass")).toBeVisible();
  await bench.type("Mp of vial 3", "5012 25.12k 125,900 631k");
  await expect(bench.field("Apex of vial 3, peak 4")).toHaveValue("18");
  expectNear(await sampleMp(bench), MP, 0.002);

  await bench.type("Apex of vial 3, peak 4", 18.6);
  expect(await sampleMp(bench)).toBeGreaterThan(1.05 * MP);
  await bench.tick("Use vial 3, peak 4", false);
  const saved = await bench.download("Save calibration");
  const other = await visit();
  await other.add([sample, textFile("column.json", saved)]);
  expectNear(await sampleMp(other), MP, 0.002);
  await expect(other.page.getByRole("cell", { name: "no", exact: true })).toHaveCount(1);
});

test("a pasted table is fitted, and a curve that turns is refused", async ({ bench, page }) => {
  await bench.add([sample]);
  await bench.tab("Calibration");
  await bench.choose("Calibrate from", "A table of volumes and masses");
  await page.getByLabel("a standard on each line").fill("V\tM\n12\t631000\n14\t700000\n16\t25120\n18\t5012");
  await bench.choose("Order of the polynomial", "3");
  await expect(page.getByText("not monotonic")).toBeVisible();
  await bench.choose("Order of the polynomial", "1");
  await bench.tick("Use point 2", false);
  expectNear(await sampleMp(bench), MP, 0.002);
});

test("a marker's run corrects the flow of the others", async ({ bench }) => {
  await bench.add([
    gaussians("sample.csv", [
      [15.3, 0.51, 1],
      [22.44, 0.1, 2],
    ]),
    gaussians("marker.csv", [[22, 0.1, 2]]),
  ]);
  await expect(bench.field("Role of marker")).toHaveValue("Marker");
  await bench.useCoefficients("10, -0.35");
  expectNear((await bench.averages()).uncorrected.Mp, MP, 0.003);
  await bench.page.getByText("More settings").click();
  await bench.choose("Flow-marker correction", "Off");
  expectNear((await bench.averages()).uncorrected.Mp, 10 ** (10 - 0.35 * 15.3), 0.003);
});
