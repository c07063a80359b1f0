// A simulated OpenLab folder of ten injections with nine channels each, and the page's times on it.
/* global document, addEventListener, MutationObserver */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { settled } from "./page.js";
import { normals } from "./simulated.js";

const MINUTES = 25;
const STANDARDS = [900_000, 300_000, 100_000, 35_000, 12_000, 4000, 1500];
const SAMPLES = [60_000, 40_000, 25_000];

/** @type {(apex: number, sd: number, hertz: number, seed: number) => string} */
function channel(apex, sd, hertz, seed) {
  const noise = normals(seed);
  const row = (/** @type {number} */ time) => {
    const signal = 1000 * Math.exp(-0.5 * ((time - apex) / (time < apex ? sd : 1.25 * sd)) ** 2) + noise();
    return `${time.toFixed(10)},${signal.toFixed(12)}\n`;
  };
  return Array.from({ length: 60 * MINUTES * hertz }, (_, i) => row(i / hertz / 60)).join("");
}

/**
 * Each injection has a refractometer at 1.25 Hz and eight UV channels at 40 Hz, of 1.7 MB each.
 * @param {string} folder
 * @returns {string[]} The files.
 */
export function writeFolder(folder) {
  mkdirSync(folder);
  const standards = STANDARDS.map((mass) => ({ name: `PS ${mass}`, mass, sd: 0.16 }));
  const samples = SAMPLES.map((mass, i) => ({ name: `Sample ${"ABC"[i]}`, mass, sd: 0.6 }));
  return [...standards, ...samples].flatMap(({ name, mass, sd }, i) => {
    const apex = (10.2 - Math.log10(mass)) / 0.35;
    const ultraviolet = channel(apex, sd, 40, 100 + i);
    const channels = [
      ["RID1A", channel(apex, sd, 1.25, i + 1)],
      ...[..."ABCDEFGH"].map((letter) => [`DAD1${letter}`, ultraviolet]),
    ];
    return channels.map(([detector, text]) => {
      const file = join(folder, `20260312 1${i}0000_${name}_00${i}.dx_${detector}.CSV`);
      writeFileSync(file, text);
      return file;
    });
  });
}

/**
 * The milliseconds in which `numpy.loadtxt` reads the files.
 * @param {string} python
 * @param {string[]} files
 */
export function loadtxt(python, files) {
  const program = `import sys, time, numpy
start = time.perf_counter()
for file in sys.argv[1:]: numpy.loadtxt(file, delimiter=",")
print(1000 * (time.perf_counter() - start))`;
  return Number(execFileSync(python, ["-c", program, ...files], { encoding: "utf8" }));
}

/**
 * The milliseconds from the change that `action` makes to the shown run's new numbers, and to its corrected ones.
 * @param {import("./page.js").Page} page
 * @param {() => Promise<void>} action
 */
async function timeToResult(page, action) {
  const record = await page.evaluateHandle(() => {
    const times = { start: 0, first: 0, corrected: 0 };
    const text = () => document.querySelector(".results:not(.stale) .averages")?.textContent;
    const before = text();
    addEventListener("change", () => (times.start = performance.now()), { capture: true, once: true });
    new MutationObserver(() => {
      if (!text() || text() === before) return;
      times.first ||= performance.now() - times.start;
      if (!document.querySelector(".correcting")) times.corrected ||= performance.now() - times.start;
    }).observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
    return times;
  });
  await action();
  await page.waitForFunction((times) => times.corrected, record, { polling: 200 });
  const start = await record.evaluate((times) => times.start);
  await settled(page);
  return { ...(await record.jsonValue()), all: (await page.evaluate(() => performance.now())) - start };
}

/**
 * Adds the files, and then changes a standard's mass by 3 %.
 * @param {import("./page.js").Page} page
 * @param {string[]} files
 */
export async function dropAndEdit(page, files) {
  const drop = await timeToResult(page, () => page.locator("input[type=file]").first().setInputFiles(files));
  const masses = page.getByLabel("PS 35000: masses", { exact: true });
  await masses.fill("36000");
  return { drop, edit: await timeToResult(page, () => masses.blur()) };
}
