import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createHash } from "node:crypto";
import { pathToFileURL } from "node:url";
import { LINE, MEDIAN, cells, expectAccessible, numbers, open, sample } from "./sheets.js";
import { expect, expectNear, measured, test, textFile } from "./workbench.js";

/** In mm. The margins take 30 mm each way. */
const PAPERS = { A4: [210, 297], Letter: [215.9, 279.4] };
const pixels = (mm) => (mm * 96) / 25.4;

async function preview(bench) {
  await bench.tab("Report");
  await bench.settled();
  const frame = bench.page.frameLocator("iframe[title='The report']");
  await expect(frame.getByRole("heading", { level: 1 })).toBeVisible();
  return frame;
}

async function save(bench, button, file) {
  const [download] = await Promise.all([bench.page.waitForEvent("download"), bench.click(button)]);
  await download.saveAs(file);
  return file;
}

test("the preview is styled, follows its settings and prints @both", async ({ bench, page }) => {
  await bench.tab("Report");
  await expect(page.getByText("Add samples, and the report appears here.")).toBeVisible();
  await bench.add([sample(), sample("other.csv")]);
  await bench.useCoefficients(LINE);
  const frame = await preview(bench);
  await expect(frame.getByRole("heading", { level: 1 })).toHaveCSS("font-size", "19px");
  await expect(frame.getByRole("heading", { name: "Summary" })).toBeVisible();

  await bench.type("Title", "Lot 7");
  await bench.choose("Report on", "The selected run");
  await expect(frame.getByRole("heading", { level: 1 })).toHaveText("Lot 7");
  await expect(frame.getByRole("heading", { name: "Summary" })).toHaveCount(0);
  expectNear((await numbers(frame, "Results", "Mp"))[0], MEDIAN, 0.001);
  const sha256 = createHash("sha256").update(sample().buffer).digest("hex");
  expect(await cells(frame, "Input files", "Sample")).toEqual(["other.csv", sha256]);

  await frame.locator("body").evaluate((body) => (window.print = () => (body.dataset.printed = "yes")));
  await bench.click("Print or save as PDF");
  await expect(frame.locator("body")).toHaveAttribute("data-printed", "yes");
  await expectAccessible(page);
});

test("sample names stay text in the page, the report and its files", async ({ bench, page }, info) => {
  const names = ["<img src=x>", "=1+1", "Probe ü 試料"];
  await bench.add(names.map((name) => sample(`${name}.csv`)));
  await bench.useCoefficients(LINE);
  await bench.tab("Suitability");
  for (const name of names) {
    await bench.select(name);
    await expect(page.getByRole("table", { name: `Checks against ASTM D5296-19: ${name}` })).toBeVisible();
  }
  const frame = await preview(bench);
  for (const name of names) {
    await expect(frame.getByRole("heading", { name, level: 2 })).toBeVisible();
    await expect(frame.locator("svg text").getByText(name)).toBeVisible();
  }
  await expect(frame.locator("img").or(frame.locator("script:not([type])"))).toHaveCount(0);
  await expect(page.locator("img")).toHaveCount(0);

  const rows = (await bench.download("Save CSV")).trim().split("\n").slice(1);
  expect(rows.map((row) => row.split(",")[0]).sort()).toEqual(["'=1+1", names[0], names[2]]);
  expect(
    JSON.parse(await bench.download("Save JSON"))
      .runs.map((run) => run.sample)
      .sort(),
  ).toEqual(names);
  const workbook = readFileSync(await save(bench, "Save xlsx", info.outputPath("report.xlsx")));
  expect(workbook.includes("xl/worksheets/sheet1.xml")).toBe(true);
});

test("the Waters report is reproduced by the command and by the page @both", async ({ bench, page }, info) => {
  await bench.add(measured("waters"));
  await preview(bench);
  const report = await save(bench, "Save HTML", info.outputPath("report.html"));
  const printed = execFileSync("target/debug/elugram", ["verify", report, ...measured("waters")], { stdio: "pipe" });
  expect(printed.toString().match(/All \d+ numbers .* pass/g)).toHaveLength(3);

  const text = readFileSync(report, "utf8");
  const forged = text.replace(/"mw": [\d.]+/, '"mw": 12345.0');
  await open(bench, "Verify a report", [textFile("forged.html", forged)]);
  const verdicts = (name) =>
    page.getByRole("table", { name: "computed again" }).getByRole("cell", { name, exact: true });
  await expect(verdicts("fail")).toHaveCount(1);
  await expect(page.getByText("mw is 12345.0 in the report")).toBeVisible();
  await open(bench, "Verify a report", [report]);
  await expect(verdicts("pass")).toHaveCount(3);
  await open(bench, "Verify a report", [sample()]);
  await expect(page.getByText("This is not an Elugram report file")).toBeVisible();
});

test("a report of version 0.1.0 is verified from its own baseline and limits", async ({ bench, page }) => {
  const frozen = (name) => `tests/frozen/report-1-automatic/${name}`;
  await bench.add([frozen("simulated-curved.csv"), frozen("simulated-upside-down.csv")]);
  await bench.tab("Report");
  await open(bench, "Verify a report", [frozen("report.json")]);
  const findings = page.getByRole("table", { name: "computed again" });
  await expect(findings.getByRole("cell", { name: "pass", exact: true })).toHaveCount(2);
  await expect(findings).toContainText(/Made by Elugram 0\.1\.0, and computed again by Elugram 0\.[2-9]/);
});

for (const [paper, [width, height]] of Object.entries(PAPERS)) {
  test(`the Waters report fits ${paper} paper`, async ({ bench, browser }, info) => {
    await bench.add(measured("waters"));
    await preview(bench);
    await bench.choose("Paper", paper);
    const report = await save(bench, "Save HTML", info.outputPath("report.html"));
    const room = { width: Math.floor(pixels(width - 30)), height: Math.floor(pixels(height - 30)) };
    const page = await browser.newPage({ viewport: room, offline: true });
    await page.goto(pathToFileURL(report).href);
    await expectAccessible(page);
    await page.emulateMedia({ media: "print" });

    const faults = await page.evaluate((room) => {
      const outside = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1;
      const isFaulty = (element) => {
        const box = element.getBoundingClientRect();
        const image = element.matches("svg text") && element.closest("svg").getBoundingClientRect();
        if (image) return outside(box, image) || box.top < image.top - 1 || box.bottom > image.bottom + 1;
        if (element.closest("svg *")) return false;
        // What must stay whole is split all the same if it is taller than a page.
        const isSplit = getComputedStyle(element).breakInside === "avoid" && box.height > room.height;
        return isSplit || outside(box, { left: 0, right: room.width }) || element.scrollWidth > box.width + 1;
      };
      return [...document.querySelectorAll("article *")].filter(isFaulty).map((own) => own.outerHTML.slice(0, 100));
    }, room);
    expect(faults).toEqual([]);

    const pdf = await page.pdf({ preferCSSPageSize: true });
    writeFileSync(info.outputPath("report.pdf"), pdf);
    const [, across, down] = pdf.toString("latin1").match(/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]/);
    expectNear(across, (width * 72) / 25.4, 0.003);
    expectNear(down, (height * 72) / 25.4, 0.003);
    expect(pdf.includes("/Subtype /Image"), "every figure is vector").toBe(false);
    await page.close();
  });
}

test("a run by light scattering is reported as such", async ({ bench }) => {
  await bench.tab("Simulator");
  await bench.click("Analyse as a run");
  await bench.tab("Detectors");
  await bench.choose("Route", "Triple detection");
  const frame = await preview(bench);
  expect(await cells(frame, "Sample and conditions", "Route")).toEqual(["Triple detection"]);
  expectNear((await numbers(frame, "Results", "Mw"))[0], 100_000, 0.02);
  expectNear((await numbers(frame, "Properties", "Mark-Houwink a"))[1], 0.71, 0.03);
  expect((await cells(frame, "Checks", "Source of the masses")).at(-1)).toBe("fail");
  await expect(frame.getByText("These are not ASTM D5296 results")).toBeVisible();
  await expect(frame.getByText("This run is simulated.")).toBeVisible();
});
