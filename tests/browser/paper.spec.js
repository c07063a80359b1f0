// From a dropped folder to a figure, with names that can be told apart, on any screen.
import { drop, expect, folder, gaussians, test, textFile } from "./workbench.js";

test("three actions lead from the Agilent folder to an overlay of 8.3 cm", async ({ bench }) => {
  await drop(bench, [folder("agilent-gpc")]);
  await bench.click("Figure");
  const svg = await bench.download("Save SVG");
  expect(svg).toMatch(/width="8\.30*cm"/);
  expect(svg.match(/t\d+=\d+ min/g)).toHaveLength(4);
  expect((await bench.download("Save CSV")).split("\n")[0].split(",").length).toBeGreaterThanOrEqual(10);
  await bench.choose("Size", "Two columns, 17.1 cm");
  await bench.type("dpi", 600);
  expect((await bench.download("Save PNG", null)).readUInt32BE(16)).toBe(Math.round((17.1 / 2.54) * 600));
});

const LONG = ["t1h", "t2h"].map((time) => `2026-03-02_RAFT_styrene_kinetics_${time}`);
const series = () => LONG.map((name, i) => gaussians(`${name}.csv`, [[15 - i, 0.5, 1]]));

test("the list shows where names differ, and a new name reaches the legend and the report", async ({ bench, page }) => {
  await bench.add(series());
  await bench.useCoefficients("10.2, -0.35");
  await expect(bench.runs.locator(".name")).toHaveText(["t1h", "t2h"]);
  await bench.click("Rename");
  await bench.type("Name of the run", "After <1 h>");
  await expect(bench.runs.locator(".name")).toHaveText(["After <1 h>", "t2h"]);
  await bench.click("Figure");
  expect(await bench.download("Save SVG")).toContain("After &lt;1 h&gt;");
  await bench.tab("Report");
  await expect(page.frameLocator("iframe").getByRole("heading", { name: "1. After <1 h>" })).toBeVisible();
});

test("numbers that are being worked out again are marked, and cannot be exported", async ({ bench, page }) => {
  await bench.click("Try an example");
  await bench.hold("Limit end", -30);
  await expect(bench.results).toContainText("Updating…");
  for (const name of ["Results CSV", "Slices CSV", "Data"])
    await expect(page.getByRole("button", { name, exact: true }).first()).toBeDisabled();
  await bench.release();
  await expect(bench.results).not.toContainText("Updating…");
});

test("a phone shows the result on its first screen, and no tab is wider than a phone or a tablet", async ({
  bench,
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await bench.click("Try an example");
  await expect(bench.results.locator(".averages")).toBeInViewport({ ratio: 1 });
  await bench.choose("Shown run", "Narrow (simulated)");
  await expect(bench.results.getByRole("heading").first()).toHaveText("Narrow (simulated)");
  for (const width of [390, 820]) {
    await page.setViewportSize({ width, height: 844 });
    for (const name of await page.getByRole("tab").allInnerTexts()) {
      await bench.tab(name);
      await bench.settled();
      expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(width);
    }
  }
});

test("a large OpenLab injection gets its further channels after its result", async ({ bench }) => {
  const channel = (name, apex, points) => {
    const row = (time) => `${time.toFixed(8)},${Math.exp(-2 * (time - apex) ** 2).toFixed(12)}\n`;
    return textFile(`run.dx_${name}.CSV`, Array.from({ length: points }, (_, i) => row((25 * i) / points)).join(""));
  };
  await bench.add([channel("DAD1A", 14, 60_000), channel("DAD1B", 13, 60_000), channel("RID1A", 15, 2000)]);
  await bench.useCoefficients("10.2, -0.35");
  await expect(bench.results).toContainText("RID1A");
  const { Mp } = (await bench.averages()).uncorrected;
  await bench.reload();
  await bench.choose("Detector", "DAD1B");
  expect((await bench.averages()).uncorrected.Mp / Mp).toBeCloseTo(10 ** 0.7, 1);
});
