import { readFileSync } from "node:fs";
import { LINE, cells, expectAccessible, open, sample, unfold } from "./sheets.js";
import { expect, gaussians, measured, test, textFile } from "./workbench.js";

const STEEP = "10.5, -0.4";
/** On `STEEP` its faint peak of short chains weighs much in Mn. */
const faint = gaussians("faint.csv", [
  [14, 0.4, 1],
  [18.3, 0.35, 0.007],
  [21, 0.15, 1],
]);

async function addLimit(bench, quantity, least) {
  await bench.choose("Quantity", quantity);
  await bench.type("At least", least);
  await bench.click("Add limit");
}

test("a doubt about Mn marks Mn and Đ, and outlasts a move of the other limit", async ({ bench, page }) => {
  await bench.add([faint]);
  await bench.useCoefficients(STEEP);
  await expect(bench.verdict).toContainText(/Needs review\s*In doubt: Mn, Đ/);
  const marked = bench.results.locator(".averages tr:has(.doubted) th");
  await expect(marked).toHaveText(["Mn", "Đ"]);
  await bench.hold("Limit start", -25);
  await bench.release();
  await expect(marked).toHaveText(["Mn", "Đ"]);
  await bench.click("Table");
  await expect(page.getByRole("region", { name: "All samples" }).getByTitle("In doubt")).toHaveCount(2);
});

test("an acceptance records who, when and why, and the report prints it", async ({ bench, page }) => {
  await bench.add([faint]);
  await bench.useCoefficients(STEEP);
  await bench.click("Accept…");
  await bench.click("Accept");
  await expect(page.getByRole("alert")).toContainText("Type your name and a reason");
  await expectAccessible(page);
  await bench.click("Cancel");
  await bench.accept("QC <b>1</b>", "The tail is an additive.");
  const record = /Accepted by QC <b>1<\/b> on \d{4}-\d\d-\d\d \d\d:\d\d UTC: The tail is an additive\./;
  await bench.reload();
  await expect(bench.results).toContainText(record);
  await expect(bench.runs).toContainText("Accepted");
  await bench.tab("Report");
  await expect(page.frameLocator("iframe").locator(".verdict")).toContainText(record);
  await bench.tab("Samples");
  await bench.click("Withdraw");
  await expect(bench.verdict).toContainText("Needs review");
});

test("a specification is kept in the library, and given to the ticked samples of a later project", async ({
  bench,
  page,
}) => {
  await bench.add([sample()]);
  await bench.useCoefficients(LINE);
  await expect(bench.verdict).toHaveText("Fit to use");
  await unfold(bench, "Limits to meet");
  await addLimit(bench, "Mw", "70,000");
  await bench.type("Specification", "Grade A");
  await bench.click("Keep in the library");
  await expect(bench.verdict).toHaveText("Outside its limits");
  expect((await cells(page, "Specification “Grade A”", "Mw")).slice(1)).toEqual(["≥ 70,000", "fail"]);

  await bench.click("Remove all");
  await bench.reload();
  await bench.add([sample("a.csv"), gaussians("b.csv", [[14, 0.5, 1]]), gaussians("c.csv", [[16, 0.5, 1]])]);
  await bench.useCoefficients(LINE);
  await bench.click("Table");
  await bench.tick("Tick a");
  await bench.tick("Tick b");
  await bench.choose("Apply a specification", "Grade A");
  const rows = page.getByRole("region", { name: "All samples" }).locator("tbody tr");
  await expect(rows).toContainText([/Grade AMw .*: failOut of spec/, /Grade AMw .*: passFit/, /–Fit$/]);
  expect(await bench.download("Results CSV")).toMatch(/,out-of-spec,Grade A,"Mw [\d,]+ \(≥ 70,000\): fail"/);

  await bench.click("Run");
  await unfold(bench, "Limits to meet");
  await expectAccessible(page);
  await bench.click("Use for all");
  await expect(bench.runs.getByText("Out of spec")).toHaveCount(2);
});

test("the example's limits do not judge the files that replace it", async ({ bench }) => {
  await bench.click("Try an example");
  await unfold(bench, "Limits to meet");
  await addLimit(bench, "Mn", "900k");
  await expect(bench.verdict).toHaveText("Outside its limits");
  await bench.add([sample()]);
  await bench.useCoefficients(LINE);
  await expect(bench.verdict).toHaveText("Fit to use");
});

test("a report whose printed verdict was changed does not verify", async ({ bench, page }) => {
  await bench.add([faint]);
  await bench.useCoefficients(STEEP);
  await bench.tab("Report");
  await expect(page.frameLocator("iframe").locator(".verdict")).toBeVisible();
  const report = await bench.download("Save HTML");
  const outcome = page.getByRole("table", { name: "computed again" });
  await open(bench, "Verify a report", [textFile("report.html", report)]);
  await expect(outcome).toContainText(/The verdict holds: needs review\.\s*pass/);
  await open(bench, "Verify a report", [textFile("report.html", report.replaceAll("Needs review", "Fit to use"))]);
  await expect(outcome).toContainText(/differ in the verdict\.\s*fail/);
});

test("the browser's own Print gives the whole report, even just after an edit @both", async ({ bench, page }, info) => {
  await bench.add(measured("waters"));
  const shown = [];
  for (const name of ["pHPA7", "pHPA6"]) {
    await bench.select(name);
    shown.push((await bench.averages()).uncorrected.Mn.toLocaleString("en"));
  }
  await unfold(bench, "Limits to meet");
  await bench.type("At least", "900k");
  // Both happen in one task, so that no worker can answer between them.
  const printed = await page.getByRole("button", { name: "Add limit" }).evaluate((button) => {
    button.click();
    dispatchEvent(new Event("beforeprint"));
    const text = document.body.innerText;
    dispatchEvent(new Event("afterprint"));
    return text;
  });
  expect(printed.match(/Mn is [\d,]+, and should be ≥ 900,000/g)).toEqual(
    shown.map((mn) => `Mn is ${mn}, and should be ≥ 900,000`),
  );
  expect(printed).toContain("Inputs and method");
  expect(printed).not.toContain("Add files");
  await bench.settled();

  await bench.tab("Report");
  await page.pdf({ path: info.outputPath("page.pdf"), preferCSSPageSize: true });
  const pages = readFileSync(info.outputPath("page.pdf"), "latin1").match(/\/Type \/Page\b/g);
  // A summary, two pages or more for each sample, and the calibration.
  expect(pages.length).toBeGreaterThanOrEqual(8);
  await expect(bench.runs).toBeVisible();
  await expect(page.locator("body > article")).toHaveCount(0);
});
