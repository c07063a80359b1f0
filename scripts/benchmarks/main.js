// Prints every benchmark beside its target: main.js COMMAND PAGE PYTHON SCIPY_SCRIPT
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { measureProcess, timeProcess } from "./native.js";
import { dropAndEdit, loadtxt, writeFolder } from "./openlab.js";
import { batch, drag, timeToUsable, withPage } from "./page.js";
import { KERNEL, calibration, saved, simulatedRun } from "./simulated.js";
import { analyseInWasm } from "./wasm.js";

const [elugram, pageFile, python, scipyScript] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "elugram-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const REPEATS = 41;
const ROUNDS = 7;
/** Each as the command's options and as a method's correction. */
const INVERSIONS = {
  REG2: {
    options: ["--inversion=reg2", "--weight=noise"],
    correction: { inversion: "reg2", weight: { rule: "noise" } },
  },
  "`auto`": { options: [], correction: {} },
};

/** @typedef {import("./simulated.js").Kernel} Kernel */
/** @typedef {{ file: string, kernel: Kernel }} Trace */
/** @typedef {typeof INVERSIONS.REG2 | (typeof INVERSIONS)["`auto`"]} Inversion */

/** @type {(values: number[]) => number} */
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
/** @type {(value: number) => string} */
const shown = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value < 10 ? 2 : 3));
/** @type {(time: number) => string} */
const ms = (time) => (time < 1000 ? `${shown(time)} ms` : `${shown(time / 1000)} s`);
/** @type {(time: number) => string} */
const task = (time) => (time ? `longest task ${ms(time)}` : "no task over 50 ms");

/**
 * @param {string} work
 * @param {string} measured
 * @param {string} target
 * @param {boolean} [isMet] if it could be judged
 */
function row(work, measured, target, isMet) {
  console.log(`| ${work} | ${measured} | ${target} | ${isMet === undefined ? "–" : isMet ? "yes" : "**no**"} |`);
}

/** @type {(name: string, text: string) => string} */
function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** @type {(points: number) => Trace} */
const sampled = (points) => ({ file: write(`${points}.csv`, simulatedRun(points)), kernel: KERNEL });

/**
 * Runs in a folder of their own, each with its own noise and position.
 * @param {number} count
 * @param {number} points
 */
function sequence(count, points) {
  const name = `${count} of ${points}`;
  mkdirSync(join(folder, name));
  const run = (/** @type {number} */ k) => write(join(name, `run ${k}.csv`), simulatedRun(points, k, (k % 20) / 25));
  return { path: join(folder, name), files: Array.from({ length: count }, (_, i) => run(i + 1)) };
}

/** @type {(trace: Trace, inversion: Inversion) => string[]} */
const deconvolve = ({ file, kernel: { sigma, tau } }, { options }) =>
  [elugram, "deconvolve", file, `--sigma=${sigma}`, `--tau=${tau}`].concat(options);

/** @type {(trace: Trace, inversion: Inversion) => number} */
const natively = (trace, inversion) => median(timeProcess(deconvolve(trace, inversion), REPEATS));

/**
 * The median time of each. They take turns, so that a machine whose speed drifts favours none.
 * @param {(() => number)[]} measurements
 */
function inTurn(measurements) {
  const rounds = Array.from({ length: ROUNDS }, () => measurements.map((measure) => measure()));
  return measurements.map((_, k) => median(rounds.map((round) => round[k])));
}

/** @type {(page: import("./page.js").Page, trace: Trace, inversion: Inversion) => Promise<number[]>} */
async function asWasm(page, { file, kernel }, { correction }) {
  const method = { calibration: calibration(kernel), correction };
  const { corrected, reading, analysing } = await analyseInWasm(page, readFileSync(file), method, REPEATS);
  if (!corrected) throw new Error(`${file} was not corrected.`);
  return [median(reading), median(analysing)];
}

/** The trace that SciPy is given, and SciPy's time. */
function baseline() {
  const file = join(folder, "baseline.csv");
  const job = JSON.parse(execFileSync(python, [scipyScript, file], { encoding: "utf8" }));
  const [sigma, tau] = [job.sigma, job.tau].map((line) => line.split(",").map(Number));
  return { file, kernel: { sigma, tau }, time: Number(job.banded_ms) };
}

/** @param {import("./page.js").Page} page */
async function besideScipy(page) {
  const trace = baseline();
  const [theirs, ours] = inTurn([() => baseline().time, () => natively(trace, INVERSIONS.REG2)]);
  row("REG2 on 1024 points, banded SciPy", ms(theirs), "–");
  /** @type {(work: string, time: number, least: number) => void} */
  const compare = (work, time, least) => {
    const target = least > 1 ? `${least} × as fast` : "as fast";
    row(work, `${ms(time)}, ${shown(theirs / time)} × as fast`, target, theirs / time >= least);
  };
  const whole = async (/** @type {Inversion} */ inversion) =>
    (await asWasm(page, trace, inversion)).reduce((sum, time) => sum + time);
  compare("The same, command", ours, 5);
  compare("The same, Wasm", await whole(INVERSIONS.REG2), 10);
  compare("`auto` on that trace, Wasm", await whole(INVERSIONS["`auto`"]), 1);
}

/** @param {import("./page.js").Page} page */
async function denserSampling(page) {
  const [sparse, dense] = [1024, 18_000].map(sampled);
  /** @type {(work: string, before: number, after: number, note?: string) => void} */
  const compare = (work, before, after, note = "") => {
    const measured = `${ms(after)} against ${ms(before)}, ${shown(after / before)} ×${note}`;
    row(`18 000 against 1024 points, ${work}`, measured, "2 ×", after <= 2 * before);
  };
  for (const [name, inversion] of Object.entries(INVERSIONS)) {
    const [few, many] = inTurn([() => natively(sparse, inversion), () => natively(dense, inversion)]);
    compare(`${name}, command`, few, many);
    const [before, after] = [await asWasm(page, sparse, inversion), await asWasm(page, dense, inversion)];
    compare(`${name}, Wasm`, before[1], after[1], `; and ${ms(after[0])} to read the file`);
  }
}

/** @param {string} calibrationFile */
function tenfold(calibrationFile) {
  /** @type {(work: string, both: { time: number, memory: number }[]) => void} */
  const compare = (work, [small, large]) => {
    const [time, memory] = [large.time / small.time, large.memory / small.memory];
    const measured = `${ms(large.time)}, ${shown(time)} ×; ${shown(large.memory)} MB, ${shown(memory)} ×`;
    row(work, measured, "12 × each", time <= 12 && memory <= 12);
  };
  const auto = INVERSIONS["`auto`"];
  const traces = [18_000, 180_000].map(sampled);
  compare(
    "180 000 against 18 000 points, command",
    traces.map((trace) => ({ ...measureProcess(deconvolve(trace, auto)), time: natively(trace, auto) })),
  );
  const analyse = (/** @type {number} */ count) =>
    measureProcess([elugram, "analyze", sequence(count, 3000).path, "--calibration", calibrationFile, "--json"]);
  compare("1 000 against 100 runs of 3 000 points, command", [100, 1000].map(analyse));
}

/** @param {string} calibrationFile */
async function inThePage(calibrationFile) {
  const count = 500;
  const many = await withPage(pageFile, (page) => batch(page, [calibrationFile, ...sequence(count, 3000).files]));
  if (many.results !== count) throw new Error(`The page shows ${many.results} results of ${count}.`);
  const progress = `a count shown for ${Math.round(100 * many.progress)} % of the time`;
  row(
    `${count} runs of 3 000 points, page`,
    `${ms(many.duration)}; ${shown(many.memory)} MB; ${progress}; ${task(many.longestTask)}`,
    "500 MB; a count for 90 %; tasks under 200 ms",
    many.memory < 500 && many.progress >= 0.9 && many.longestTask < 200,
  );
  const held = await withPage(pageFile, (page) => drag(page, [calibrationFile, ...sequence(20, 18_000).files]));
  row(
    "Dragging, with 20 runs of 18 000 points overlaid",
    `${held.frameRate.toFixed(0)} frames a second, with ${held.updateRate.toFixed(0)} new results for ${held.moveRate.toFixed(0)} moves of the pointer; ${task(held.longestTask)}`,
    "54 of 60 frames; a result for 9 moves in 10; no task over 50 ms",
    held.frameRate >= 54 && held.updateRate >= 0.9 * held.moveRate && !held.longestTask,
  );
}

/** @type {(page: import("./page.js").Page, calibrationFile: string) => Promise<void>} */
async function furtherResults(page, calibrationFile) {
  const { file } = sampled(3000);
  const analyse = [elugram, "analyze", file, "--calibration", calibrationFile, "--json"];
  const [plain, bounded] = inTurn(
    [analyse, [...analyse, "--intervals"]].map((line) => () => median(timeProcess(line, 5))),
  );
  const cost = bounded / plain - 1;
  row("Intervals, command", `${ms(bounded - plain)}, ${shown(cost)} × one analysis`, "8 ×", cost <= 8);
  const method = { calibration: calibration(), components: {} };
  const time = median((await analyseInWasm(page, readFileSync(file), method, 7)).analysing);
  row("An analysis with automatic components, Wasm", ms(time), "1 s", time < 1000);
}

async function openLab() {
  const files = writeFolder(join(folder, "openlab"));
  const theirs = median([0, 1, 2].map(() => loadtxt(python, files)));
  row("An OpenLab folder of 90 files, `numpy.loadtxt`", ms(theirs), "–");
  /** @type {Awaited<ReturnType<typeof dropAndEdit>>[]} */
  const visits = [];
  for (let k = 0; k < 3; k++) visits.push(await withPage(pageFile, (page) => dropAndEdit(page, files)));
  /** @type {(action: "drop" | "edit", moment: "first" | "corrected" | "all") => number} */
  const time = (action, moment) => median(visits.map((visit) => visit[action][moment]));
  const dropped = `${ms(time("drop", "corrected"))}; every channel is stored after ${ms(time("drop", "all"))}`;
  row("The same, from the drop to the first corrected result", dropped, "as fast", time("drop", "corrected") <= theirs);
  const edited = `${ms(time("edit", "first"))}; the corrected one after ${ms(time("edit", "corrected"))}`;
  row("The same, from an edit of a standard to the result", edited, "a tenth", time("edit", "first") <= theirs / 10);
}

async function sizeAndStart() {
  const size = gzipSync(readFileSync(pageFile)).length / 1e6;
  row("elugram.html, gzipped", `${size.toFixed(2)} MB`, "2 MB", size <= 2);
  const times = [];
  for (let k = 0; k < 3; k++) times.push(await withPage(pageFile, timeToUsable));
  row("From opening it to a usable page", ms(median(times)), "–");
}

const load = loadavg()[0];
if (load > 0.5) console.error(`The load average is ${load.toFixed(1)}: other work may slow the benchmarks.`);
const calibrationFile = write("calibration.json", saved("calibration", calibration()));
console.log("| Work | Measured | Target | Met |\n|---|---|---|---|");
const version = await withPage(pageFile, async (page) => {
  await besideScipy(page);
  await denserSampling(page);
  await furtherResults(page, calibrationFile);
  return page.context().browser()?.version();
});
tenfold(calibrationFile);
await inThePage(calibrationFile);
await openLab();
await sizeAndStart();
console.log(`\n${cpus()[0].model}, ${availableParallelism()} cores; Chromium ${version}.`);
