/* global engines */
import { expect, expectNear, gaussians, measured, test } from "./workbench.js";

/** Of a Gaussian with an SD of 0.5 mL, on log M = 10.2 − 0.35 V. */
const mn = (volume) => 10 ** (10.2 - 0.35 * volume) * Math.exp(-0.5 * (0.35 * Math.LN10 * 0.5) ** 2);
const VOLUMES = { "t 2": 16, "t 10": 14, "=1+1": 15 };

async function series(bench) {
  await bench.add(Object.entries(VOLUMES).map(([name, volume]) => gaussians(`${name}.csv`, [[volume, 0.5, 1]])));
  await bench.useCoefficients("10.2, -0.35");
}

test("the table sorts, is copied, and applies one method to a selection @both", async ({ bench, page }) => {
  await series(bench);
  await bench.select("=1+1");
  await bench.type("Limits to (mL)", 16);
  await bench.click("Table");
  const names = page.getByRole("region", { name: "All samples" }).getByRole("rowheader");
  await bench.click("Mn");
  await expect(names).toHaveText(["t 2", "=1+1", "t 10"]);
  await bench.click("Mn");
  await expect(names).toHaveText(["t 10", "=1+1", "t 2"]);

  await bench.tick("Tick t 2");
  await bench.click("Apply settings");
  await page.evaluate(() => void (navigator.clipboard.writeText = async (text) => void (window.copied = text)));
  await bench.click("Copy table");
  const [header, ...rows] = (await page.evaluate(() => window.copied)).split("\n").map((line) => line.split("\t"));
  expect(rows.slice(0, 3).map((row) => row[0])).toEqual(["t 10", "'=1+1", "t 2"]);
  expectNear(Number(rows[0][header.indexOf("Mn")]), mn(14), 0.01);
  expect(Number(rows[2][header.indexOf("Mn")])).toBeGreaterThan(1.3 * mn(16));
});

test("a batch shows its progress, and can be stopped and resumed @both", async ({ bench, page }) => {
  await bench.add(Array.from({ length: 150 }, (_, i) => gaussians(`run ${i}.csv`, [[14 + i / 100, 0.5, 1]])));
  await bench.tab("Broadening");
  await bench.choose("Kernel source", "Typed in");
  await bench.type("σ (mL)", 0.15);
  await bench.tab("Calibration");
  await bench.choose("Calibrate from", "Coefficients");
  // Jobs are slowed until the batch has been stopped, so that it cannot end before the click on a busy machine.
  await page.evaluate(() => {
    const { send } = engines;
    engines.send = (lane, job) => (window.isCancelled ? send(lane, job) : setTimeout(send, 300, lane, job));
  });
  await bench.field("Coefficients").fill("10.2, -0.35");
  await bench.field("Coefficients").blur();
  await bench.click("Cancel");
  await expect(bench.runs).toContainText(/Stopped: \d+ of 150/);
  await expect(page.getByRole("progressbar")).toBeVisible();
  await page.evaluate(() => void (window.isCancelled = true));
  await bench.click("Go on");
  await expect(page.getByRole("progressbar")).toBeHidden();
  await expect(bench.runs.getByText(/^Mn \d/)).toHaveCount(150);
});

test("a figure is exported at its size, with its legend and averages @both", async ({ bench }) => {
  await series(bench);
  await bench.click("Figure");
  await bench.type("Legend of t 2", "<b>2 h</b> ü");
  await bench.tick("Print Mn, Mw and Đ");
  await bench.type("Width (cm)", 10);
  await bench.type("Height (cm)", 7);
  await bench.type("dpi", 254);
  const svg = await bench.download("Save SVG");
  expect(svg).toMatch(/width="10(\.0*)?cm" height="7(\.0*)?cm"/);
  expectNear(Number(svg.match(/&lt;b&gt;2 h&lt;\/b&gt; ü: Mn\s([\d,]+),/)[1].replace(",", "")), mn(16), 0.01);

  const png = await bench.download("Save PNG", null);
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([1000, 700]);
  expect(png.readUInt32BE(png.indexOf("pHYs") + 4), "pixels per metre").toBe(10_000);
});

test("overlays are scaled or stacked, and Mn is plotted against typed values", async ({ bench, page }) => {
  await series(bench);
  await bench.click("Figure");
  const rows = async () => {
    const texts = await page.getByRole("region", { name: "Numbers" }).locator("tbody tr").allInnerTexts();
    return texts.map((row) => row.replaceAll(",", "").replaceAll("−", "-").split("\t").map(Number));
  };
  const height = async () => {
    await bench.click("Data");
    await bench.field("Series").selectOption({ index: (await bench.field("Series").locator("option").count()) - 1 });
    const tallest = Math.max(...(await rows()).map((row) => row[1]));
    await bench.click("Close");
    return tallest;
  };
  await bench.choose("Show", "Chromatograms");
  await expect(bench.field("From (mL)")).toBeVisible();
  expectNear(await height(), 1, 1e-3);
  await bench.choose("Scaling", "Equal area");
  expectNear(await height(), 1 / (0.5 * Math.sqrt(2 * Math.PI)), 0.01);
  await bench.tick("Stacked");
  expect(await height()).toBeGreaterThan(2.4);

  await bench.choose("Show", "Mn and Đ against a value");
  await bench.type("Value of t 2", 2);
  await bench.type("Value of t 10", 10);
  await bench.click("Data");
  await bench.choose("Series", "Mn");
  const points = await rows();
  expect(points.map((point) => point[0])).toEqual([2, 10]);
  expectNear(points[1][1], mn(14), 0.01);
});

test("three clicks and the file picker lead from the empty page to an overlay", async ({ bench, page }) => {
  const [picker] = await Promise.all([page.waitForEvent("filechooser"), bench.click("Choose files")]);
  await picker.setFiles(measured("waters"));
  await bench.click("Figure");
  const svg = await bench.download("Save SVG");
  for (const text of ["pHPA6", "pHPA7", "PMMA62.2K", "dw / dlog M", "PMMA-equivalent"]) expect(svg).toContain(text);
  await bench.tick("Draw PMMA62.2K", false);
  expect((await bench.download("Save SVG")).match(/pHPA\d|PMMA62/g)).toEqual(["pHPA7", "pHPA6"]);
});
