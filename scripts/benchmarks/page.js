// The single file in Chromium, used as a person would.
/* global document, addEventListener, requestAnimationFrame, MutationObserver */
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { chromium } from "@playwright/test";
import config from "../../playwright.config.js";

/** @typedef {import("@playwright/test").Page} Page */

const FRAME = 1000 / 60;
const PATIENCE = 300_000;

/**
 * Does `work` on the page in a browser of its own, so that no benchmark inherits another's memory or code.
 * @template T
 * @param {string} file
 * @param {(page: Page) => Promise<T>} work
 */
export async function withPage(file, work) {
  const browser = await chromium.launch(config.use?.launchOptions);
  try {
    const page = await browser.newPage({ viewport: config.use?.viewport });
    page.setDefaultTimeout(PATIENCE);
    await page.addInitScript(() => {
      const observer = new MutationObserver(() => {
        if (!document.querySelector("input[type=file]")) return;
        observer.disconnect();
        requestAnimationFrame(() => performance.mark("usable"));
      });
      observer.observe(document, { childList: true, subtree: true });
    });
    await page.goto(pathToFileURL(file).href);
    await settled(page);
    return await work(page);
  } finally {
    await browser.close();
  }
}

/** @param {Page} page */
export async function settled(page) {
  const isOver = () =>
    document.querySelector("main")?.ariaBusy === "false" || !document.getElementById("failure")?.hidden;
  await page.waitForFunction(isOver, null, { polling: 50 });
  if (await page.locator("#failure").isVisible()) throw new Error(await page.locator("#failure").innerText());
}

/**
 * @param {Page} page
 * @param {string[]} files
 */
async function add(page, files) {
  await page.locator("input[type=file]").first().setInputFiles(files);
  await page.waitForFunction(() => document.querySelector("nav[aria-label=Runs]"), null, { polling: 50 });
  await settled(page);
}

/**
 * The milliseconds from opening the file to the first frame in which it takes runs.
 * @param {Page} page
 */
export async function timeToUsable(page) {
  return (await page.waitForFunction(() => performance.getEntriesByName("usable")[0]?.startTime)).jsonValue();
}

/**
 * What the page shows in each frame during `action`, and its longest task in ms (zero if none reached 50).
 * @param {Page} page
 * @param {() => Promise<void>} action
 */
async function watch(page, action) {
  const recorder = await page.evaluateHandle(() => {
    const record = { frames: [{ time: performance.now(), status: "", averages: "" }], longestTask: 0, moves: 0 };
    addEventListener("pointermove", () => record.moves++, true);
    // The browser opens chosen files in one task of its own, before the page hears of them.
    let since = 0;
    addEventListener("change", () => (since = performance.now()), { capture: true, once: true });
    new PerformanceObserver((tasks) => {
      const lengths = tasks
        .getEntries()
        .map(({ startTime, duration }) => startTime + duration - Math.max(startTime, since));
      record.longestTask = Math.max(record.longestTask, ...lengths);
    }).observe({ type: "longtask" });
    /** @type {(selector: string) => string} */
    const text = (selector) => document.querySelector(selector)?.textContent ?? "";
    const note = () => {
      record.frames.push({ time: performance.now(), status: text(".status"), averages: text(".averages") });
      requestAnimationFrame(note);
    };
    requestAnimationFrame(note);
    return record;
  });
  await action();
  const { frames, longestTask, moves } = await recorder.jsonValue();
  return { frames, longestTask, moves, duration: frames[frames.length - 1].time - frames[0].time };
}

/**
 * A gauge of the resident memory, in MB, of the process that holds the page and its workers.
 * @param {Page} page
 */
async function memoryGauge(page) {
  const session = await page.context().browser()?.newBrowserCDPSession();
  const processes = (await session?.send("SystemInfo.getProcessInfo"))?.processInfo ?? [];
  const own = processes.filter(({ type }) => type === "renderer").sort((a, b) => b.cpuTime - a.cpuTime)[0];
  return () => (1024 * Number(execFileSync("ps", ["-o", "rss=", "-p", String(own.id)]))) / 1e6;
}

/**
 * Adds `files` at once, and waits for every result.
 * @param {Page} page
 * @param {string[]} files
 */
export async function batch(page, files) {
  const gauge = await memoryGauge(page);
  let memory = 0;
  const sampler = setInterval(() => (memory = Math.max(memory, gauge())), 250);
  const { frames, longestTask, duration } = await watch(page, () => add(page, files)).finally(() =>
    clearInterval(sampler),
  );
  const counted = frames.slice(1).map(({ time, status }, i) => (/\d/.test(status) ? time - frames[i].time : 0));
  return {
    duration,
    longestTask,
    memory: Math.max(memory, gauge()),
    /** The share of the time in which the status showed a count. */
    progress: counted.reduce((sum, time) => sum + time, 0) / duration,
    results: await page.getByRole("navigation", { name: "Runs" }).getByText(/Mn \d/).count(),
  };
}

/**
 * Overlays all of `files`, and drags a limit to and fro on the peak at 60 moves a second.
 * @param {Page} page
 * @param {string[]} files
 */
export async function drag(page, files) {
  await add(page, files);
  for (const tick of await page.getByRole("checkbox", { name: /^Overlay / }).all()) await tick.check();
  await settled(page);
  /** @type {(name: string) => Promise<{ x: number, y: number, width: number }>} */
  const handle = async (name) => {
    const box = await page.getByRole("slider", { name }).boundingBox();
    if (!box) throw new Error(`The page shows no handle “${name}”.`);
    return { ...box, x: box.x + box.width / 2, y: box.y + 12 };
  };
  const [start, end] = [await handle("Limit start"), await handle("Limit end")];
  /** @type {(share: number) => Promise<void>} */
  const moveTo = (share) => page.mouse.move(start.x + share * (end.x - start.x), start.y);
  await moveTo(0);
  await page.mouse.down();
  await moveTo(0.15);
  await sleep(500);
  const { frames, longestTask, duration, moves } = await watch(page, async () => {
    // A hand does not wait for the page.
    const sent = [];
    const begin = performance.now();
    for (let k = 1; k <= 240; k++) {
      sent.push(moveTo(0.45 - (0.3 * Math.abs((k % 120) - 60)) / 60));
      await sleep(Math.max(0, begin + k * FRAME - performance.now()));
    }
    await Promise.all(sent);
  });
  await page.mouse.up();
  const updates = frames.slice(2).filter(({ averages }, i) => averages !== frames[i + 1].averages);
  const [frameRate, moveRate, updateRate] = [frames.length, moves, updates.length].map(
    (count) => (1000 * count) / duration,
  );
  return { longestTask, frameRate, moveRate, updateRate };
}
