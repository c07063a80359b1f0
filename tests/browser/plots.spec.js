import { expect, gaussians, test } from "./workbench.js";

test.beforeEach(async ({ bench }) => {
  await bench.add([gaussians("first.csv", [[15, 0.5, 1]]), gaussians("second.csv", [[16, 0.5, 7]])]);
  await bench.useCoefficients("10, -0.35");
});

test("the chromatogram zooms, pans, resets and reads out", async ({ bench, page }) => {
  const box = await bench.plot("Chromatogram").boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const volumeAt = async (across) => {
    await page.mouse.move(across, y, { steps: 2 });
    await expect(page.getByRole("status")).toHaveText(/^V [\d.]+ mL · M [\d,]+ g\/mol · signal /);
    return Number((await page.getByRole("status").textContent()).split(" ")[1]);
  };
  const stroke = async (from, to) => {
    await page.mouse.move(from, y);
    await page.mouse.down();
    await page.mouse.move(to, y, { steps: 3 });
    await page.mouse.up();
  };
  const span = async () => (await volumeAt(x + 50)) - (await volumeAt(x - 50));
  const [whole, middle] = [await span(), await volumeAt(x)];
  await stroke(x - 100, x + 100);
  expect(await span()).toBeLessThan(0.4 * whole);
  const tools = page.getByRole("region", { name: "Chromatogram" });
  await bench.click("Pan", tools);
  await stroke(x, x - 150);
  expect(await volumeAt(x)).toBeGreaterThan(middle + 0.2);
  await bench.click("Whole run", tools);
  expect(await span()).toBeGreaterThan(2 * whole);
  await bench.click("Reset", tools);
  expect(await volumeAt(x)).toBe(middle);
  await page.mouse.wheel(0, -100);
  await expect.poll(span).toBeLessThan(0.95 * whole);
});

test("runs are overlaid in their colours, with the cumulative curve by choice", async ({ bench }) => {
  await bench.field("Colour of second").fill("#aa00aa");
  await bench.tick("Overlay second");
  await expect.poll(() => bench.pixels("Distribution", [170, 0, 170])).toBeGreaterThan(100);
  const plain = await bench.picture("Distribution");
  await bench.tick("Cumulative");
  await expect.poll(() => bench.picture("Distribution")).not.toBe(plain);
});

test("overlays stay while a handle is held, and the shown run follows it", async ({ bench }) => {
  await bench.field("Colour of second").fill("#aa00aa");
  await bench.tick("Overlay second");
  const before = await bench.picture("Distribution");
  await bench.hold("Limit start", 200);
  await expect.poll(() => bench.picture("Distribution")).not.toBe(before);
  expect(await bench.pixels("Distribution", [170, 0, 170])).toBeGreaterThan(100);
  await bench.release();
});

test("choosing another run undoes a zoom", async ({ bench, page }) => {
  const reset = page.getByRole("region", { name: "Chromatogram" }).getByRole("button", { name: "Reset" });
  await bench.click("Whole run");
  await expect(reset).toBeEnabled();
  await bench.select("second");
  await expect(reset).toBeDisabled();
});

test.describe("on a dense, dark screen", () => {
  test.use({ deviceScaleFactor: 2, colorScheme: "dark" });

  test("plots follow it, and the page fits a laptop and a tablet @both", async ({ bench, page }) => {
    await expect.poll(() => bench.plot("Chromatogram").evaluate((canvas) => canvas.width / canvas.clientWidth)).toBe(2);
    expect(await bench.pixels("Chromatogram", [222, 227, 233])).toBeGreaterThan(100);
    const overflow = () =>
      page.locator("html").evaluate((all) => [all.scrollWidth - all.clientWidth, all.scrollHeight - all.clientHeight]);
    expect(await overflow()).toEqual([0, 0]);
    await page.setViewportSize({ width: 768, height: 1024 });
    await expect.poll(async () => (await overflow())[0]).toBe(0);
  });
});
