import { expect, expectNear, gaussians, measured, test, textFile } from "./workbench.js";

const MP = 10 ** 4.75;
/** Row number, seconds and signal, without headings. */
const counted = (apex) =>
  Array.from(
    { length: 1201 },
    (_, i) => `${i + 1}\t${300 + i * 1.01}\t${Math.exp(-0.5 * ((300 + i * 1.01 - apex) / 30) ** 2)}`,
  ).join("\n");

test("an ambiguous table is asked about once, and the answer is remembered", async ({ bench, page }) => {
  await bench.add([textFile("a.txt", counted(900)), textFile("b.txt", counted(960))]);
  const dialog = page.getByRole("dialog", { name: "Columns" });
  await expect(dialog).toContainText("which column is the time or volume");
  await expect(bench.field("Role of column 2")).toHaveValue("Time or volume");
  await bench.choose("Role of column 3", "UV");
  await bench.choose("Unit of the axis", "seconds");
  await bench.click("Read the table");
  await expect(bench.runs.getByRole("listitem")).toHaveCount(2);

  await page.reload();
  await bench.add([textFile("c.txt", counted(900))]);
  await expect(dialog).toBeHidden();
  await bench.useCoefficients("10, -0.35");
  expectNear((await bench.averages()).uncorrected.Mp, MP, 0.002);

  await bench.click("Columns");
  await bench.choose("Role of column 3", "Leave out");
  await bench.click("Read the table");
  await expect(dialog).toContainText("one of signals");
  await bench.click("Cancel");
  expectNear((await bench.averages()).uncorrected.Mp, MP, 0.002);
});

test("one of several tables is chosen", async ({ bench }) => {
  const table = (apex) => gaussians("", [[apex, 0.5, 1]]).buffer.toString();
  await bench.add([textFile("two.csv", `${table(13)}\n\n${table(15)}`)]);
  await bench.choose("Table at", "line 1205");
  await bench.click("Read the table");
  await bench.useCoefficients("10, -0.35");
  expectNear((await bench.averages()).uncorrected.Mp, MP, 0.002);
});

test("pasted columns go through the preview", async ({ bench, page }) => {
  await page.locator("body").evaluate(
    (body, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    },
    gaussians("", [[15, 0.5, 1]], "x,y")
      .buffer.toString()
      .replaceAll(",", "\t"),
  );
  await bench.choose("Unit of the axis", "mL");
  await bench.click("Read the table");
  await bench.useCoefficients("10, -0.35");
  expectNear((await bench.averages()).uncorrected.Mp, MP, 0.002);
  await expect(bench.warnings).toBeHidden();
});

test("an archive is unpacked, and a vendor's binary file in it is named", async ({ bench, page }) => {
  await bench.add(
    ["runs.zip", "sheet.xlsx", "andi.cdf", "polymer-char.xls"].map((name) => `tests/fixtures/simulated-${name}`),
  );
  await expect(bench.runs.getByRole("listitem")).toHaveCount(5);
  await expect(page.getByText(/raw\.lcd: This is a Shimadzu LabSolutions file.*export it as ASCII/)).toBeVisible();
});

test("a distribution is shown as one", async ({ bench }) => {
  const rows = Array.from({ length: 61 }, (_, i) => `${3 + i / 20},${Math.exp(-0.5 * ((i - 30) / 6) ** 2)}`);
  await bench.add([textFile("mwd.csv", ["log M,dw/dlogM", ...rows].join("\n"))]);
  await expect(bench.warnings).toContainText("already a distribution");
  expectNear((await bench.averages()).uncorrected.Đ, Math.exp((0.3 * Math.LN10) ** 2), 0.002);
});

test("every vendor's export opens, and Polymer Char's gives its results", async ({ bench, page }) => {
  const folders = ["polymer-char", "andi", "astra", "chromeleon", "shimadzu", "tosoh"];
  await bench.add([...folders.flatMap(measured), measured("omnisec/triple.txt")]);
  await expect(bench.runs.getByRole("listitem")).toHaveCount(9);
  await expect(page.getByRole("button", { name: "Dismiss" })).toBeHidden();
  await bench.select("P1.022");
  const { uncorrected, vendor } = await bench.averages();
  expectNear(uncorrected.Mw, vendor.Mw, 0.006);
  await expect(bench.results).toContainText("Mark-Houwink");
});
