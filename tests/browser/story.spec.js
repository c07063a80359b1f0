import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, expectNear, measured, test } from "./workbench.js";

const BLUE = [0, 114, 178];
const VERMILION = [213, 94, 0];
const STANDARDS = {
  "459k": "459,000",
  "217k": "217,000",
  "88.5k": "88,500",
  "41.4k": "41,400",
  "22.8k": "22,800",
  "12.8k": "12,800",
  "5.98k": "5,980",
  "1.93k": "1,930",
  "1.1k": "1,100",
};

test("a Waters sequence goes from raw files to corrected masses @both", async ({ bench, page }, info) => {
  await bench.add(measured("waters"));

  await bench.tab("Calibration");
  let earlier = 6;
  for (const [name, mass] of Object.entries(STANDARDS)) {
    await expect(bench.field(`Mp of PMMA${name}Da`)).toHaveValue(mass);
    const apex = Number(await bench.field(`Apex of PMMA${name}Da`).inputValue());
    expect(apex).toBeGreaterThan(earlier);
    expect(apex).toBeLessThan(9.7);
    earlier = apex;
  }
  await expect(page.getByRole("cell", { name: /^[+−]\d+\.\d$/ })).toHaveCount(9);
  await expect.poll(() => bench.pixels("Residuals", BLUE)).toBeGreaterThan(100);
  const calibration = info.outputPath("calibration.json");
  writeFileSync(calibration, await bench.download("Save calibration"));

  await bench.tab("Broadening");
  expect(await page.getByRole("cell", { name: "used", exact: true }).count()).toBeGreaterThanOrEqual(3);

  await bench.tab("Samples");
  for (const [name, file] of [
    ["pHPA6", "sample3"],
    ["pHPA7", "sample2"],
  ]) {
    await bench.select(name);
    const shown = await bench.averages();
    const command = ["analyze", measured(`waters/${file}.arw`), "--calibration", calibration, "--json"];
    command.push(...(await bench.lowMassEndOption()));
    const printed = JSON.parse(execFileSync("target/debug/elugram", command, { stdio: "pipe" }));
    for (const kind of ["uncorrected", "corrected"]) {
      for (const [label, key] of Object.entries({ Mn: "mn", Mw: "mw", Mz: "mz", Mp: "mp", Đ: "dispersity" })) {
        expectNear(shown[kind][label], printed[kind][key], 6e-4);
      }
    }
    expect(shown.corrected.Đ).toBeLessThan(shown.uncorrected.Đ);
    await expect(bench.results).toContainText("PMMA-equivalent");
    await expect(bench.warnings).toContainText("depends strongly on the kernel and the limits");
    await expect.poll(() => bench.pixels("Chromatogram", VERMILION)).toBeGreaterThan(50);
    await expect.poll(() => bench.pixels("Distribution", VERMILION)).toBeGreaterThan(50);
  }

  const before = await bench.averages();
  await bench.hold("Limit start", 100);
  await expect.poll(async () => (await bench.averages()).uncorrected.Mz).toBeLessThan(0.95 * before.uncorrected.Mz);
  await bench.release();
  const after = await bench.averages();
  expect(after.corrected.Mz).toBeLessThan(0.95 * before.corrected.Mz);

  await bench.tab("Calibration");
  await bench.type("Mp of PMMA22.8kDa", "30k");
  await expect(bench.field("Mp of PMMA22.8kDa")).toHaveValue("30,000");
  await bench.tab("Samples");
  expect((await bench.averages()).uncorrected.Mp).toBeGreaterThan(1.03 * after.uncorrected.Mp);
});

test("the example is labelled simulated, and its correction finds the truth", async ({ bench, page }) => {
  await expect(page.getByText("Your data never leaves this computer.")).toBeVisible();
  await bench.click("Try an example");
  await expect(page.getByText("Simulated example")).toBeVisible();
  await bench.select("Narrow (simulated)");
  const { uncorrected, corrected } = await bench.averages();
  expectNear(corrected.Mn, 20_000, 0.02);
  expectNear(corrected.Đ - 1, 0.05, 0.1);
  expect(uncorrected.Đ).toBeGreaterThan(1.08);

  const [header, ...rows] = (await bench.download("Results CSV")).trim().split("\n");
  expect(rows).toHaveLength(3);
  expectNear(Number(rows[1].split(",")[header.split(",").indexOf("corrected_mn")]), corrected.Mn, 6e-4);
  expect(await bench.download("Slices CSV")).toMatch(/^volume_ml,molar_mass,uncorrected_signal/);
});
