import { expect, gaussians, measured, test } from "./workbench.js";

const unfold = (page, summary) => page.getByText(summary, { exact: true }).click();
const refusalOf = (bench, label) => bench.field(label).locator("..").getByRole("alert");

async function expectUnderstood(bench, label, typed, shown) {
  await bench.type(label, typed);
  await expect(bench.field(label)).toHaveValue(shown);
  await expect(refusalOf(bench, label)).toHaveCount(0);
}

async function expectAmbiguous(bench, label, typed, [large, small]) {
  await bench.type(label, typed);
  await expect(bench.field(label)).toHaveValue(typed);
  await expect(refusalOf(bench, label)).toContainText(`Type ${large} or ${small}.`);
}

async function addSample(bench) {
  await bench.add([gaussians("run.csv", [[15, 0.5, 1]])]);
  await bench.useCoefficients("10,2; -0,35");
}

test("a limit is typed as the page prints masses, and a Waters sample below it fails", async ({ bench, page }) => {
  await bench.add(measured("waters"));
  await bench.select("pHPA7");
  expect((await bench.averages()).uncorrected.Mn).toBeLessThan(25_000);
  await unfold(page, "Limits to meet");
  await expectUnderstood(bench, "At least", "25,000", "25,000");
  await bench.click("Add limit");
  await expect(page.getByRole("row").filter({ hasText: "≥ 25,000" })).toContainText("fail");
});

test("every field shows what it understood, or gives both readings", async ({ bench, page }) => {
  await addSample(bench);
  await unfold(page, "Fractions, percentiles and Mv");
  await expectUnderstood(bench, "Fractions at (g/mol)", "474 500", "474,500");
  await expectAmbiguous(bench, "Fractions at (g/mol)", "110.000", [110000, 110]);
  await expect(page.getByRole("rowheader", { name: "% below 474,500" })).toBeVisible();
  await expectUnderstood(bench, "Percentiles (%)", "2,5 % 50 %", "2.5; 50");
  await expectUnderstood(bench, "Limits to (mL)", "17,5", "17.5");
  await expectAmbiguous(bench, "Limits to (mL)", "17,250", [17250, 17.25]);

  await bench.click("Figure");
  await expectUnderstood(bench, "From (g/mol)", "25,000", "25,000");
  await bench.click("Table");
  await expectAmbiguous(bench, "Value of run", "25,000", [25000, 25]);
  await expectUnderstood(bench, "Value of run", "25 000", "25000");

  await bench.tab("Calibration");
  await expect(bench.field("Coefficients")).toHaveValue("10.2; -0.35");
  await bench.choose("Calibrate from", "Runs of narrow standards");
  await bench.choose("Role of run", "Standard");
  await expectUnderstood(bench, "Mp of run", "474 500", "474,500");
  await expect(bench.field("Mp of run, peak 2")).toHaveCount(0);
  await expectAmbiguous(bench, "Mp of run", "110.000", [110000, 110]);
});

test("Add limit waits for a refused field, and acts on its correction in one click", async ({ bench, page }) => {
  await addSample(bench);
  await unfold(page, "Limits to meet");
  const limits = page.getByRole("list", { name: "Limits set" }).locator("span");
  await bench.type("At most", "90k");
  await bench.type("At least", "25.000");
  await bench.click("Add limit");
  await expect(bench.field("At least")).toBeFocused();
  await expect(limits).toHaveCount(0);

  await bench.field("At least").fill("25,000");
  await bench.click("Add limit");
  await expect(limits).toHaveText(["Mn: 25,000 to 90,000"]);

  // Here it is the click itself that commits the field.
  await bench.choose("Quantity", "Đ");
  await bench.type("At least", "1,01");
  await bench.field("At most").fill("1,250");
  await bench.click("Add limit");
  await expect(refusalOf(bench, "At most")).toBeVisible();
  await expect(limits).toHaveCount(1);
  await bench.field("At most").press("Escape");
  await expect(bench.field("At most")).toHaveValue("");
  await bench.click("Add limit");
  await expect(limits).toHaveText(["Mn: 25,000 to 90,000", "Đ: ≥ 1.01"]);
});

test("a refused field holds back the other buttons of its panel, even from a closed fold", async ({ bench, page }) => {
  await bench.tab("Simulator");
  await unfold(page, "Delays and the polymer’s constants");
  await bench.type("LS delay (mL)", "soon");
  await unfold(page, "Delays and the polymer’s constants");
  await bench.click("Analyse as a run");
  await expect(bench.field("LS delay (mL)")).toBeFocused();
  await expect(page.getByRole("tab", { name: "Simulator" })).toHaveAttribute("aria-selected", "true");

  await bench.type("LS delay (mL)", "0,1");
  await bench.click("Analyse as a run");
  await expect(page.getByRole("tab", { name: "Simulator" })).toHaveAttribute("aria-selected", "false");
});
