/* global engines */
import { expect, expectNear, gaussians, measured, test } from "./workbench.js";

const dispersity = (variance) => Math.exp((0.35 * Math.LN10) ** 2 * variance);
const cells = (table, row) => table.getByRole("row", { name: row }).getByRole("cell");

async function withKernel(bench, files, sigma) {
  await bench.add(files);
  await bench.useCoefficients("10, -0.35");
  await bench.tab("Broadening");
  await bench.choose("Kernel source", "Typed in");
  await bench.type("σ (mL)", sigma);
}

test("the standards' kernel is plotted, and estimated in each way", async ({ bench, page }) => {
  await bench.click("Try an example");
  await bench.tab("Broadening");
  await bench.click("152,000", page.getByRole("table", { name: "Fits" }));
  await expect(bench.plot("Fit to the selected standard")).toBeVisible();
  await page.getByText("How the kernel is estimated").click();
  await bench.choose("Estimator", "Direct Poisson fit");
  for (const quantity of ["Total variance", "Skew", "σ and τ"]) {
    const before = await bench.picture("Standards less the kernel");
    await bench.choose("Quantity plotted", quantity);
    await expect.poll(() => bench.picture("Standards less the kernel")).not.toBe(before);
  }
  await page.getByText("Schnöll-Bitai’s methods beside the direct fit").click();
  await expect(cells(page.getByRole("table", { name: "Estimators" }), "152,000").first()).toHaveText(
    /^0\.18\d\s0\.2[23]\d$/,
  );

  const sigma = cells(page.getByRole("table", { name: "Fits" }), "152,000").first();
  for (const [label, option] of [
    ["Shape", "EGH"],
    ["Estimator", "Schnöll-Bitai Method 1"],
  ]) {
    const before = await sigma.textContent();
    await bench.choose(label, option);
    await expect(sigma).not.toHaveText(before);
  }
  await bench.choose("Estimator", "Direct Poisson fit");
  await bench.choose("Along the column", "Smooth curve");
  await bench.tab("Samples");
  await bench.select("Narrow (simulated)");
  await expect(bench.results).toContainText("EGH kernel");
  expectNear((await bench.averages()).corrected.Đ, 1.05, 0.01);
});

test("the measured Waters standards are laid apex on apex, and their shelf is named", async ({ bench, page }) => {
  await bench.add(measured("waters"));
  await bench.tab("Broadening");
  await expect(page.getByText(/This column makes every peak trail a/)).toBeVisible();
  await expect(bench.plot("Standards less their fits")).toBeVisible();
  const whole = await bench.picture("Standards, apex on apex");
  await page.getByLabel("Enlarge the foot").click();
  await expect.poll(() => bench.picture("Standards, apex on apex")).not.toBe(whole);
});

test("a sample that is too narrow for the column gets a bound", async ({ bench }) => {
  await withKernel(bench, [gaussians("run.csv", [[15, 0.305, 1]])], 0.3);
  await bench.tab("Samples");
  await expect(bench.results.locator(".averages")).toContainText(/below 1\.0\d/);
});

test("a preset applies in its range only", async ({ bench }) => {
  await withKernel(bench, [gaussians("run.csv", [[15, 0.5, 1]])], 0.2);
  await bench.choose("Kernel source", "A published column");
  await bench.click("Correction");
  await expect(bench.results).toContainText("PL Mixed C, 60 cm (σ 0.135, τ 0.13");
  await bench.click("Kernel");
  await bench.choose("Column", "PL Mixed B, 2 × 60 cm");
  await bench.click("Correction");
  await expect(bench.warnings).toContainText("this preset holds from 21 to 30 mL");
});

test("one peak gives a kernel: whole, by a known dispersity or by reverse flow", async ({ bench, page }) => {
  await withKernel(bench, [gaussians("run.csv", [[15, 0.5, 1]])], 0.1);
  await bench.click("From one peak");
  const table = page.getByRole("table", { name: "Estimates" });
  await expect(cells(table, "Half-height width").first()).toHaveText("0.500");
  await bench.choose("Was the flow reversed in this run?", "Just before elution");
  await expect(cells(table, "Reverse flow").first()).toHaveText("0.354");
  await bench.choose("Was the flow reversed in this run?", "No");
  await bench.type("Known Đ", dispersity(0.16).toFixed(4));
  await bench.click("Use Known dispersity");
  expectNear(Number(await bench.field("σ (mL)").inputValue()), 0.3, 0.02);
});

test("each inversion is reached, with its own settings and its residual", async ({ bench, page }) => {
  await withKernel(bench, [gaussians("run.csv", [[15, 0.5, 1]])], 0.2);
  await bench.click("Correction");
  await expect(bench.results).toContainText("auto inversion, which chose");
  await expect(page.getByText(/^The residual is [\d.]+ times the noise/)).toBeVisible();
  await expect(bench.plot("Residual")).toBeVisible();
  const titles = await bench.field("Inversion").getByRole("option").allTextContents();
  expect(titles).toHaveLength(12);
  for (const title of titles.slice(1)) {
    await bench.choose("Inversion", title);
    await expect(bench.results).toContainText(`${title.toLowerCase().replace(" ", "-")} inversion`);
    expectNear((await bench.averages()).corrected.Đ, dispersity(0.21), 0.005);
  }

  await bench.choose("Inversion", "REG2");
  await bench.tick("No negative values");
  await bench.choose("Weight", "By noise adaption");
  await expect(bench.results).toContainText(/non-negative, λ .* by noise adaption/);
  await bench.type("Weight: λ", 2);
  await expect(bench.results).toContainText("λ 2.0 by hand");
  await bench.choose("Inversion", "SVF");
  await bench.choose("Filter", "Zero-order");
  await expect(bench.results).toContainText("Zero-order filter");
  await bench.choose("Inversion", "Tung");
  await bench.type("Passes", 2);
  await bench.type("Damping", 0.5);
  await expect(bench.warnings).toContainText("remove 200 % of the kernel's variance");

  await bench.choose("Inversion", "Automatic");
  const linear = (await bench.averages()).corrected.Đ;
  await page.getByText("More settings").click();
  await bench.type("Response coefficient k (per unit of signal)", 0.2);
  expect((await bench.averages()).corrected.Đ).toBeLessThan(linear - 0.005);
  expect(await bench.download("All detectors, corrected, as CSV")).toMatch(/^volume,measured,corrected\n/);
});

test("methods are compared in one table and one plot", async ({ bench, page }) => {
  await withKernel(bench, [gaussians("run.csv", [[15, 0.5, 1]])], 0.3);
  await bench.click("Compare");
  const table = page.getByRole("table", { name: "Comparison" });
  for (const row of ["Hamielec factors", "Rotation", "Automatic", "Local MEM"]) {
    await expect(cells(table, row)).toHaveCount(5);
    expectNear(Number(await cells(table, row).nth(3).textContent()), dispersity(0.16), 0.005);
  }
  await bench.tick("Draw Jansson");
  await expect(page.getByRole("region", { name: "Distributions" })).toContainText("Jansson");
});

test("a reinjected fraction is set against its prediction", async ({ bench, page }) => {
  // A thin cut of variance 1.00 under a kernel of 0.04 has 0.96 × 0.04 + 0.04.
  await withKernel(bench, [gaussians("broad.csv", [[15, 1, 1]]), gaussians("cut.csv", [[15, 0.28, 1]])], 0.2);
  await bench.click("Reinjection");
  await bench.type("Collected from (mL)", 14.99);
  await bench.type("Collected to (mL)", 15.01);
  await bench.choose("Run of the fraction", "cut");
  await expect(cells(page.getByRole("table", { name: "Fraction" }), "Predicted")).toHaveText(["15.000", "0.280"]);
  await expect(page.getByText(/The two peaks differ in 0\.\d % of their area/)).toBeVisible();
});

test("intervals come unasked, show their progress, can be cancelled, and repeat with their seed", async ({
  bench,
  page,
}) => {
  await bench.click("Try an example");
  // The intervals take a fraction of a second, so they are held up until they have been cancelled.
  await page.evaluate(() => {
    const { send } = engines;
    const isHeld = (job) => !window.isCancelled && JSON.stringify(job).includes("Intervals");
    engines.send = (lane, job) => (isHeld(job) ? setTimeout(send, 3000, lane, job) : send(lane, job));
  });
  await bench.runs.getByRole("button", { name: "Broad (simulated)", exact: true }).click();
  await expect(page.getByRole("progressbar")).toBeVisible();
  await expect(bench.results.locator(".averages")).toBeVisible();
  await bench.click("Cancel");
  await expect(page.getByRole("progressbar")).toBeHidden();
  await page.evaluate(() => void (window.isCancelled = true));

  await bench.select("Narrow (simulated)");
  await bench.click("95 % intervals");
  const corrected = cells(page.getByRole("table", { name: "95 % intervals" }), "Mn").last();
  const first = await corrected.textContent();
  const [low, high] = first.replaceAll(",", "").split("–").map(Number);
  expect(low < 20_000 && high > 20_000 && high / low < 1.05, first).toBe(true);
  await expect(bench.results).toContainText("They leave out");
  await expect(page.getByText("95 % band")).toBeVisible();

  await bench.tab("Broadening");
  await bench.click("Correction");
  await page.getByText("More settings").click();
  const table = page.getByRole("table", { name: "95 % intervals" });
  const whole = await table.textContent();
  await bench.type("Seed", 2);
  await expect(table).not.toHaveText(whole);
  await bench.type("Seed", 1);
  await expect(table).toHaveText(whole);
});
