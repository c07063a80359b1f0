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
  await bench.add([gaussians("doubtful.csv", [POLYMER, [10.5, 0.35, 0.007]]), gaussians("plain.csv", [POLYMER])]);
  await bench.useCoefficients("10, -0.35");
  await bench.select("doubtful");
  await expect(bench.warnings).toContainText(/Mw is [\d,]+ with the peak at 10\.[45] mL and [\d,]+ without it/);
  await expect(bench.runs.getByText("Review", { exact: true })).toHaveCount(1);
  await bench.accept("QC", "It is polymer.");
  await expect(bench.runs.getByText("Review", { exact: true })).toHaveCount(0);
  await expect(bench.results).toContainText("Reviewed and accepted");
  await bench.useCoefficients("10.1, -0.35");
  await expect(bench.runs.getByText("Review", { exact: true })).toHaveCount(1);
  await page.getByText("Table", { exact: true }).click();
  await expect(page.getByRole("region", { name: "All samples" }).getByText("Review", { exact: true })).toHaveCount(1);
});

test("the low-mass end is one line for the sequence, which is dragged, typed and proposed again", async ({
  bench,
  page,
}) => {
  const tail = [18, 1.2, 0.2];
  const solvent = [22.8, 0.15, 2];
  await bench.add([
    gaussians("first.csv", [POLYMER, tail, solvent]),
    gaussians("second.csv", [[16, 0.5, 1], tail, solvent]),
  ]);
  await bench.useCoefficients("10, -0.35");
  const counted = bench.results.locator(".counted");
  await expect(counted).toContainText(/Counted down to [\d,]+ g\/mol\. The uncorrected Mn would be/);
  const [proposed, before] = [await counted.textContent(), await mn(bench)];

  const field = "Low-mass end of the sequence (g/mol)";
  await bench.type(field, "2000");
  await expect(counted).toContainText("Counted down to 2,000 g/mol");
  expect(await mn(bench)).toBeGreaterThan(1.2 * before);

  // Its grip is the label at the foot of the line.
  const line = await page.getByRole("slider", { name: "Low-mass end", includeHidden: true }).boundingBox();
  const [x, y] = [line.x, line.y + line.height - 8];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 40, y, { steps: 4 });
  await page.mouse.up();
  await expect(page.getByLabel(field)).not.toHaveValue(/^2,?000$/);
  const dragged = Number((await page.getByLabel(field).inputValue()).replace(",", ""));
  expect(dragged).toBeGreaterThan(2000);
  await bench.select("second");
  await expect(counted).toContainText(`Counted down to ${dragged.toLocaleString("en")} g/mol`);

  await bench.click("Propose again");
  await bench.select("first");
  await expect(counted).toHaveText(proposed);
});

test("a faint peak counts in part, until it is counted", async ({ bench, page }) => {
  await bench.add([gaussians("run.csv", [POLYMER, [10.5, 0.35, 0.006]])]);
  await bench.useCoefficients("10, -0.35");
  await expect(page.getByRole("table", { name: "Regions" })).toContainText("faint, in part");
  const part = (await bench.averages()).uncorrected.Mw;
  await page.getByRole("button", { name: /^Count the region at 10/ }).click();
  await expect(bench.verdict).toHaveText("Fit to use");
  expect((await bench.averages()).uncorrected.Mw).toBeGreaterThan(1.02 * part);
});
