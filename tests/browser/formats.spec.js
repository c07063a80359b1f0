import { expect, expectNear, gaussians, measured, test, textFile } from "./workbench.js";

const bell = (x, apex) => Math.exp(-0.5 * ((x - apex) / 0.5) ** 2);
const rows = (count, row) => Array.from({ length: count }, (_, i) => row(i)).join("\n");
/** On log M = 10 − 0.35 V. */
const mass = (volume) => 10 ** (10 - 0.35 * volume);

async function expectMp(bench, expected) {
  expectNear((await bench.averages()).uncorrected.Mp, expected, 0.002);
}

test("an Agilent workbook gives its software's results, and a Tosoh run uses its own curve", async ({ bench }) => {
  await bench.add([measured("agilent-gpc/series t0.xlsx"), measured("tosoh-sequence/2025_02_11_005d-L2.txt")]);
  await bench.select("series-2");
  const { uncorrected, vendor } = await bench.averages();
  expect([uncorrected.Mn, uncorrected.Mw, vendor.Mn, vendor.Mw]).toEqual([43600, 56800, 43600, 56800]);
  await bench.select("2025_02_11_005d-L2");
  await expect(bench.results).toContainText("relative to the file's calibration");
});

test("EZStart, UNICORN and RepTate files open", async ({ bench, page }) => {
  await bench.add(["ezstart", "unicorn", "reptate"].flatMap(measured));
  await expect(bench.runs.getByRole("listitem")).toHaveCount(3);
  await expect(page.getByRole("button", { name: "Dismiss" })).toBeHidden();
  await bench.select("polystyrene");
  expectNear((await bench.averages()).uncorrected.Mw, 255324, 0.001);
});

test("JCAMP-DX and a clock's times give the same mass, and a locked file is named", async ({ bench, page }) => {
  const pairs = rows(1200, (i) => `${300 + i}, ${bell(5 + i / 60, 15)}`);
  const clock = (i) => `0:${String(5 + Math.floor(i / 60)).padStart(2, "0")}:${String(i % 60).padStart(2, "0")}`;
  await bench.add([
    textFile("a.jdx", `##TITLE=first\n##JCAMP-DX=5.01\n##XUNITS=SECONDS\n##XYPOINTS=(XY..XY)\n${pairs}\n##END=`),
    textFile("second.csv", `Time,RI\n${rows(1200, (i) => `${clock(i)},${bell(5 + i / 60, 15)}`)}`),
  ]);
  await bench.useCoefficients("10, -0.35");
  for (const name of ["first", "second"]) {
    await bench.select(name);
    await expectMp(bench, mass(15));
  }
  await bench.add(["tests/fixtures/simulated-xlsx-password.xlsx"]);
  await expect(page.getByText(/password\.xlsx: This workbook is locked by a password/)).toBeVisible();
});

test("runs side by side become runs of their own, and are kept", async ({ bench }) => {
  const pair = (i, apex) => `${5 + i / 50},${bell(5 + i / 50, apex)}`;
  const data = rows(1000, (i) => `${pair(i, 13)},,${i < 800 ? pair(i, 15) : "0,0"}`);
  await bench.add([textFile("day.csv", `crude,,,film,\nTime (min),RI,,Time (min),RI\n${data}`)]);
  await bench.useCoefficients("10, -0.35");
  await expect(bench.runs.getByRole("listitem")).toHaveCount(2);
  await expectMp(bench, mass(13));
  await bench.reload();
  await bench.select("film");
  await expectMp(bench, mass(15));
});

test("a calibration table's minutes and kDa are obeyed, and an ambiguous mass is asked about", async ({
  bench,
  page,
}) => {
  await bench.add([gaussians("run.csv", [[15, 0.5, 1]])]);
  await bench.tab("Calibration");
  await bench.choose("Calibrate from", "A table of volumes and masses");
  const table = textFile("table.csv", '"RT (min)";"Mp (kDa)"\n20;1000\n30;100\n40;10');
  await bench.field("Open a table: files").setInputFiles(table);
  await expect(page.getByText("so 1 mL/min is assumed")).toBeVisible();
  await bench.type("Flow (mL/min)", 0.5);
  await expect(page.getByText("become volumes at 0.5 mL/min")).toBeVisible();
  await bench.tab("Samples");
  await expectMp(bench, 1e5);

  await bench.tab("Calibration");
  await bench.type("Volume (mL) and Mp (g/mol), a standard on each line", "14.00\t800.000\n16.00\t200.000");
  await expect(page.getByText("may be 800 or 800,000 g/mol").first()).toBeVisible();
  await bench.choose("Decimal mark of the table", "Comma: 1.234,5");
  await bench.tab("Samples");
  await expectMp(bench, 4e5);
});

test("CSV is saved with decimal commas once that is chosen", async ({ bench }) => {
  await bench.add([gaussians("run.csv", [[15, 0.5, 1]])]);
  await bench.useCoefficients("10, -0.35");
  const withPoints = await bench.download("Slices CSV");
  await bench.tick("Decimal commas in CSV");
  await bench.reload();
  await expect(bench.field("Decimal commas in CSV")).toBeChecked();
  expect(await bench.download("Slices CSV")).toBe(withPoints.replaceAll(",", ";").replaceAll(".", ","));
});
