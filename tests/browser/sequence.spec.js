// The page and the command, given the same raw files, agree to every digit shown.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, expectNear, gaussians, measured, test, textFile } from "./workbench.js";

const VERDICTS = { fit: "Fit to use", review: "Needs review", "out-of-spec": "Outside its limits" };
const QUANTITIES = { Mn: "mn", Mw: "mw", Mz: "mz", "Mz+1": "mz_plus_1", Mp: "mp", Đ: "dispersity" };

function elugram(...words) {
  const lines = execFileSync("target/debug/elugram", [...words, "--json"], { stdio: "pipe" }).toString();
  return lines.trim().split("\n").map(JSON.parse);
}

/** Writes files into a fresh folder, and gives their paths. */
function onDisk(info, folder, files) {
  mkdirSync(info.outputPath(folder));
  return files.map(({ name, buffer }) => {
    const path = join(info.outputPath(folder), name);
    writeFileSync(path, buffer);
    return path;
  });
}

async function expectShown(bench, line) {
  await bench.select(line.sample);
  const shown = await bench.averages();
  expect(line.corrected, `${line.sample} is corrected`).toBeTruthy();
  for (const kind of ["uncorrected", "corrected"]) {
    for (const [label, key] of Object.entries(QUANTITIES)) {
      const printed = line[kind][key];
      if (kind === "corrected" && key === "dispersity" && line.dispersity_below) {
        await expect(bench.results.locator(".averages")).toContainText(`below ${line.dispersity_below.toFixed(2)}`);
        continue;
      }
      expect(shown[kind][label], `${kind} ${label} of ${line.sample}`).toBe(
        printed === null ? NaN : Number(printed.toPrecision(4)),
      );
    }
  }
  await expect(bench.results).toContainText(line.basis);
  await expect(bench.verdict).toContainText(VERDICTS[line.verdict]);
}

async function expectSameSequence(bench, lines) {
  await expect(bench.runs.getByRole("listitem")).toHaveCount(lines.length);
  for (const line of lines) {
    const role = await bench.field(`Role of ${line.sample}`).evaluate((list) => list.selectedOptions[0].text);
    expect(role.toLowerCase()).toBe(line.role);
  }
  for (const line of lines.filter(({ role }) => role === "sample")) await expectShown(bench, line);
}

/** A simulated run as Waters exports it, on the axis of `model`. */
function watersRun(name, model, signal) {
  const times = readFileSync(model, "latin1")
    .split(/[\r\n]+/)
    .filter((row) => /^\d/.test(row))
    .map((row) => Number(row.split("\t")[0]));
  const rows = times.map((time, i) => `${time}\t${signal(time, i).toFixed(6)}`);
  return textFile(`${name}.arw`, ['"SampleName"', `"${name}"`, ...rows].join("\r\n"));
}

/** A measured Waters export with a simulated flow marker added, at `time`. */
function withMarker(file, time) {
  const marked = (row) => {
    const [x, y] = row.split("\t").map(Number);
    return `${x}\t${(y + 3 * bell(x, time, 0.1)).toFixed(6)}`;
  };
  const rows = readFileSync(file, "latin1").split(/[\r\n]+/);
  return textFile(basename(file), rows.map((row) => (/^\d/.test(row) ? marked(row) : row)).join("\r\n"));
}

const bell = (x, at, sd) => Math.exp(-0.5 * ((x - at) / sd) ** 2);

test("the Waters folder gives the same roles, numbers and verdicts in both", async ({ bench }) => {
  const files = measured("waters");
  await bench.add(files);
  const lines = elugram("sequence", ...files);
  expect(lines.filter(({ role }) => role === "standard").length).toBeGreaterThanOrEqual(9);
  expect(lines.filter(({ corrected }) => corrected).length).toBeGreaterThanOrEqual(2);
  await expectSameSequence(bench, lines);
});

test("so it does with a blank, despiking, a flow marker and a method for all", async ({ bench, page }, info) => {
  const waters = measured("waters").filter((file) => basename(file) !== "sample5.arw");
  // The measured runs do not have the blank's peak, so it must be too low to cut a dip into their shelf.
  const blank = watersRun("blank", waters[0], (time, i) => 0.05 * bell(time, 8.4, 0.3) + (i === 480 ? 40 : 0));
  const marker = watersRun("marker", waters[0], (time) => 3 * bell(time, 14, 0.1));
  const marked = waters.map((file, i) => withMarker(file, 14 + 0.02 * ((i % 3) - 0.5)));
  const files = onDisk(info, "runs", [...marked, blank, marker]);
  await bench.add(files);
  await bench.select("pHPA7");
  await expect(bench.results).toContainText("flow corrected by");
  await expectSameSequence(bench, elugram("sequence", ...files));

  await bench.select("pHPA7");
  const before = await bench.averages();
  await page.getByText("More settings").click();
  await bench.choose("Subtract blank", "blank");
  await bench.tick("Remove spikes");
  await bench.click("Apply to all samples");
  await expect(bench.results).toContainText("less a blank");
  expect(await bench.averages()).not.toEqual(before);

  const method = info.outputPath("method.json");
  writeFileSync(method, await bench.download("Save method"));
  await expectSameSequence(bench, elugram("sequence", ...files, method));

  // The command's own options reach the same numbers without the page's method.
  await bench.tab("Calibration");
  const calibration = info.outputPath("calibration.json");
  writeFileSync(calibration, await bench.download("Save calibration"));
  await bench.tab("Samples");
  await bench.select("pHPA7");
  await bench.choose("Baseline", "Automatic");
  await bench.choose("Limits", "Automatic");
  const sample = files.find((file) => basename(file) === "sample2.arw");
  const options = [
    "--calibration",
    calibration,
    "--blank",
    files.at(-2),
    "--despike",
    ...(await bench.lowMassEndOption()),
  ];
  await expectShown(bench, elugram("analyze", sample, ...options)[0]);
});

/** A Gaussian on a baseline that curves by a third of its height. */
function curved(name) {
  const signal = (v) => 100 * bell(v, 15.6, 0.75) + 30 * ((v - 17) / 11) ** 2;
  const rows = Array.from({ length: 1101 }, (_, i) => 6 + i / 50).map((v) => `${v.toFixed(2)},${signal(v).toFixed(4)}`);
  return textFile(name, ["Volume (mL),RI", ...rows].join("\n"));
}

test("applying to all keeps a curved baseline, and the CSV matches the page", async ({ bench }) => {
  await bench.add([curved("first.csv"), curved("second.csv")]);
  await bench.useCoefficients("10.2, -0.35");
  const before = await bench.averages();
  expectNear(before.uncorrected.Đ, Math.exp((0.75 * 0.35 * Math.LN10) ** 2), 0.01);
  await bench.click("Apply to all samples");
  await expect(bench.field("Baseline").locator("option:checked")).toHaveText("By hand, curved");
  for (const name of ["first", "second"]) {
    await bench.select(name);
    expect(await bench.averages()).toEqual(before);
  }
  const [headings, ...rows] = (await bench.download("Results CSV")).trim().split("\n");
  const column = headings.split(",").indexOf("uncorrected_dispersity");
  expect(rows.map((row) => Number(Number(row.split(",")[column]).toPrecision(4)))).toEqual([
    before.uncorrected.Đ,
    before.uncorrected.Đ,
  ]);

  await bench.choose("Baseline", "By hand");
  expect((await bench.averages()).uncorrected.Đ).not.toBe(before.uncorrected.Đ);
});

test("a blank that is given another role is no longer said to be subtracted", async ({ bench, page }) => {
  const hump = [17, 0.4, 10];
  await bench.add([gaussians("sample.csv", [[15, 0.6, 100], hump])]);
  await bench.useCoefficients("10.2, -0.35");
  const whole = await bench.averages();
  await bench.add([gaussians("blank.csv", [hump])]);
  await bench.select("sample");
  await page.getByText("More settings").click();
  await bench.choose("Subtract blank", "blank");
  await expect(bench.results).toContainText("less a blank");
  expect((await bench.averages()).uncorrected.Mn).toBeGreaterThan(1.05 * whole.uncorrected.Mn);

  await bench.choose("Role of blank", "Sample");
  await expect(bench.results).not.toContainText("less a blank");
  await expect(page.getByRole("alert")).toContainText("no longer subtracted");
  expect(await bench.averages()).toEqual(whole);
});
