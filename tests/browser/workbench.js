// The page object, and a fixture that fails any test in which the page logs an error or asks
// for anything but its own files.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { test as base, expect } from "@playwright/test";
import { host, singleFile } from "./site.js";

const data = resolve("../shared/data");

/** The path of a measured file, or the paths of those in a folder. */
export function measured(path) {
  base.skip(!existsSync(data) && process.env.CI !== "true", "../shared/data is missing");
  const full = join(data, path);
  return extname(path) ? full : readdirSync(full).map((name) => join(full, name));
}

/** The path of a folder of measured files. */
export const folder = (name) => join(measured(name)[0], "..");

/** Drops folders from the disk on the page. */
export async function drop(bench, folders) {
  const browser = await bench.page.context().newCDPSession(bench.page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    const data = { items: [], files: folders, dragOperationsMask: 1 };
    await browser.send("Input.dispatchDragEvent", { type, x: 200, y: 300, data });
  }
  await expect(bench.page.getByRole("region", { name: "Injections" })).toBeVisible();
  await bench.settled();
}

export const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** A simulated export with Gaussian peaks, each [volume, SD, height]. */
export function gaussians(name, peaks, heading = "Volume (mL),RI") {
  const signal = (v) =>
    peaks.reduce((sum, [at, sd, height]) => sum + height * Math.exp(-0.5 * ((v - at) / sd) ** 2), 0);
  const rows = Array.from({ length: 1201 }, (_, i) => 5 + i / 60).map((v) => `${v.toFixed(5)},${signal(v).toFixed(6)}`);
  return textFile(name, [heading, ...rows].join("\n"));
}

export function expectNear(actual, expected, share) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(share);
}

class Workbench {
  constructor(page) {
    this.page = page;
    this.runs = page.getByRole("navigation", { name: "Runs" });
    this.results = page.getByRole("region", { name: "Results" });
    this.verdict = page.getByRole("group", { name: "Verdict" });
    this.warnings = page.getByRole("list", { name: "Warnings" });
  }

  async settled() {
    await expect(this.page.getByRole("main")).toHaveAttribute("aria-busy", "false");
  }

  /** Waits for the new page that `action` loads. */
  async restarting(action) {
    await Promise.all([this.page.waitForEvent("load"), action()]);
    await this.settled();
  }

  reload() {
    return this.restarting(() => this.page.reload());
  }

  /** All text and every field's value, below the header. */
  state() {
    return this.page
      .getByRole("main")
      .evaluate((main) => [
        main.innerText,
        ...[...main.querySelectorAll("input, select")].map((field) => `${field.value} ${field.checked}`),
      ]);
  }

  async add(files) {
    await this.page.locator("input[type=file]").first().setInputFiles(files);
    await this.settled();
  }

  async click(name, within = this.page) {
    await within.getByRole("button", { name, exact: true }).click();
    await this.settled();
  }

  select(name) {
    return this.click(name, this.runs);
  }

  tab(name) {
    return this.page.getByRole("tab", { name }).click();
  }

  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  async type(label, value) {
    await this.field(label).fill(String(value));
    await this.field(label).blur();
    await this.settled();
  }

  async choose(label, option) {
    await this.field(label).selectOption({ label: option });
    await this.settled();
  }

  async tick(label, on = true) {
    await this.field(label).setChecked(on);
    await this.settled();
  }

  async accept(name, reason) {
    await this.click("Accept…");
    await this.type("Accepted by", name);
    await this.type("Reason", reason);
    await this.click("Accept");
  }

  async useCoefficients(coefficients) {
    await this.tab("Calibration");
    await this.choose("Calibrate from", "Coefficients");
    await this.type("Coefficients", coefficients);
    await this.tab("Samples");
  }

  /** The command's option for the end that the page proposes, since `analyze` would propose one for each file. */
  async lowMassEndOption() {
    const proposal = await this.field("Low-mass end of the sequence (g/mol)").getAttribute("placeholder");
    return ["--low-mass-end", proposal.replace(/\D/g, "")];
  }

  /** The results as { uncorrected, corrected, vendor }, each with Mn, Mw, Mz, Mp and Đ. */
  async averages() {
    const rows = await this.results
      .locator(".averages tbody tr")
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
    const column = (i) => Object.fromEntries(rows.map((cells) => [cells[0], Number(cells[i]?.replaceAll(",", ""))]));
    return { uncorrected: column(1), corrected: column(2), vendor: column(3) };
  }

  plot(title) {
    return this.page.getByRole("img", { name: `${title} plot` });
  }

  picture(title) {
    return this.plot(title).evaluate((canvas) => canvas.toDataURL());
  }

  /** How many of a plot's pixels have a colour. */
  pixels(title, colour) {
    return this.plot(title).evaluate((canvas, colour) => {
      if (!canvas.width) return 0;
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let count = 0;
      for (let i = 0; i < data.length; i += 4)
        count += data[i + 3] > 200 && colour.every((part, k) => Math.abs(data[i + k] - part) < 4);
      return count;
    }, colour);
  }

  /** Takes a handle and moves it, without letting go. */
  async hold(handle, pixels) {
    const box = await this.page.getByRole("slider", { name: handle }).boundingBox();
    const [x, y] = [box.x + box.width / 2, box.y + Math.min(box.height / 2, 12)];
    await this.page.mouse.move(x, y);
    await this.page.mouse.down();
    await this.page.mouse.move(x + pixels, y, { steps: 5 });
  }

  async release() {
    await this.page.mouse.up();
    await this.settled();
  }

  async download(button, encoding = "utf8") {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.click(button)]);
    return readFileSync(await file.path(), encoding);
  }
}

/** Opens the page, and notes in `faults` whatever it should not do. */
async function open(page, url, site, faults) {
  const isFault = (message) =>
    ["error", "warning"].includes(message.type()) && !message.text().includes("willReadFrequently");
  page.on("console", (message) => isFault(message) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  const isOwn = (request) => [site.url, "blob:", "data:"].some((own) => request.url().startsWith(own));
  page.context().on("request", (request) => isOwn(request) || faults.push(request.url()));
  await page.context().setOffline(site.url.startsWith("file:"));
  await page.goto(url);
  const bench = new Workbench(page);
  await bench.settled();
  return bench;
}

export const test = base.extend({
  build: ["hosted", { option: true }],
  site: async ({ build }, use) => {
    const site = build === "hosted" ? await host() : singleFile();
    await use(site);
    site.stop();
  },
  bench: async ({ page, site }, use) => {
    const faults = [];
    await use(await open(page, site.url, site, faults));
    expect(await page.locator("body").innerText()).not.toMatch(/\b(NaN|inf|Infinity|undefined)\b(?!\. Narrow)/);
    await expect(page.locator("#failure")).toBeHidden();
    expect(faults).toEqual([]);
  },
  /** Opens another tab in `context`, or else in a fresh profile. `prepare` runs in it before the page does. */
  visit: async ({ browser, site }, use) => {
    const [faults, profiles] = [[], []];
    await use(async ({ context, url = site.url, prepare, expectsErrors } = {}) => {
      if (!context) profiles.push(await browser.newContext());
      const page = await (context ?? profiles.at(-1)).newPage();
      if (prepare) await page.addInitScript(prepare);
      return open(page, url, site, expectsErrors ? [] : faults);
    });
    for (const profile of profiles) await profile.close();
    expect(faults).toEqual([]);
  },
});

export { expect };
