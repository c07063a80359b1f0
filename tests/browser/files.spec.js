import { mkdirSync, writeFileSync } from "node:fs";
import { expect, expectNear, gaussians, measured, test, textFile } from "./workbench.js";

const PEAK = [[15, 0.5, 1]];

test("a file that cannot be read is named, and the others load", async ({ bench, page }) => {
  await bench.add([textFile("notes.txt", "Pump serviced."), textFile("empty.csv", ""), gaussians("good.csv", PEAK)]);
  await expect(page.getByText("notes.txt: No chromatogram found")).toBeVisible();
  await expect(page.getByText("empty.csv: The file is empty")).toBeVisible();
  await expect(bench.runs.getByRole("listitem")).toHaveCount(1);
  await expect(bench.results).toContainText("There is no calibration yet");
  await bench.click("Dismiss");
  await expect(page.getByText("notes.txt")).toBeHidden();
});

test("a dropped folder is opened with its subfolders @both", async ({ bench, page }, info) => {
  const folder = info.outputPath("sequence");
  mkdirSync(`${folder}/more`, { recursive: true });
  for (const name of ["run10.csv", "more/run2.csv", ".DS_Store"])
    writeFileSync(`${folder}/${name}`, gaussians(name, PEAK).buffer);
  const browser = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await browser.send("Input.dispatchDragEvent", {
      type,
      x: 600,
      y: 300,
      data: { items: [], files: [folder], dragOperationsMask: 1 },
    });
  }
  await expect(bench.runs.locator(".name")).toHaveText(["run2", "run10"]);

  await bench.click("Remove run2");
  await expect(bench.results.getByRole("heading")).toHaveText("run10");
  page.once("dialog", (dialog) => dialog.accept());
  await bench.click("Remove all");
  await expect(page.getByText("Drop SEC/GPC exports here")).toBeVisible();
  await bench.field("Folder to add").setInputFiles(folder);
  await expect(bench.runs.getByRole("listitem")).toHaveCount(2);
});

test("a sample's name stays text", async ({ bench, page }) => {
  await bench.add([gaussians("=<img src=x>.csv", PEAK)]);
  await bench.useCoefficients("10, -0.35");
  await expect(bench.results.getByRole("heading")).toHaveText("=<img src=x>");
  await expect(page.locator("img")).toHaveCount(0);
  expect(await bench.download("Results CSV")).toContain("\n'=<img src=x>,");
});

test("WinGPC's results stand beside ours, for each detector", async ({ bench }) => {
  await bench.add([measured("wingpc/flow_marker.txt"), measured("wingpc/ri_and_negative_uv.txt")]);
  await expect(bench.results.getByRole("columnheader", { name: "WinGPC’s" })).toBeVisible();
  const { uncorrected, vendor } = await bench.averages();
  expect(vendor.Mw).toBe(59_450);
  expectNear(uncorrected.Mw, 59_450, 0.003);

  await bench.runs.locator(".name").last().click();
  await bench.field("Detector").selectOption({ index: 1 });
  await bench.settled();
  expectNear((await bench.averages()).uncorrected.Mw, 30_940, 0.003);
});

test("a saved method brings back its numbers", async ({ bench, visit }) => {
  await bench.add([gaussians("run.csv", PEAK)]);
  await bench.useCoefficients("10, -0.35");
  await bench.type("Limits to (mL)", 15.5);
  const saved = await bench.averages();
  await bench.page.getByText("More settings").click();
  const method = await bench.download("Save method");
  const other = await visit();
  await other.add([gaussians("run.csv", PEAK), textFile("method.json", method)]);
  expect(await other.averages()).toEqual(saved);
});
