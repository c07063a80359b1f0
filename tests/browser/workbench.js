// The page object, and a fixture that fails any test in which the page logs an error or asks
// for anything but its own files.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { test as base, expect } from "@playwright/test";

const site = resolve(process.env.ELUGRAM_SITE ?? "dist");
const data = resolve("../shared/data");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** The path of a measured file, or the paths of those in a folder. */
export function measured(path) {
  base.skip(!existsSync(data) && process.env.CI !== "true", "../shared/data is missing");
  const full = join(data, path);
  return extname(path) ? full : readdirSync(full).map((name) => join(full, name));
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
    this.warnings = page.getByRole("list", { name: "Warnings" });
  }

  async settled() {
    await expect(this.page.getByRole("main")).toHaveAttribute("aria-busy", "false");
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

  async useCoefficients(coefficients) {
    await this.tab("Calibration");
    await this.choose("Calibrate from", "Coefficients");
    await this.type("Coefficients", coefficients);
    await this.tab("Samples");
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

  async download(button) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.click(button)]);
    return readFileSync(await file.path(), "utf8");
  }
}

/** Serves the site below a sub-path, as a static host might. */
async function host() {
  const files = readdirSync(site);
  const server = createServer((request, response) => {
    const name = request.url.replace("/lab/elugram/", "") || "index.html";
    if (!files.includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(name)] }).end(readFileSync(join(site, name)));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return { server, url: `http://127.0.0.1:${server.address().port}/lab/elugram/` };
}

export const test = base.extend({
  build: ["hosted", { option: true }],
  bench: async ({ page, context, build }, use) => {
    const { server, url } = build === "hosted" ? await host() : { url: pathToFileURL(join(site, "elugram.html")).href };
    const faults = [];
    page.on(
      "console",
      (message) =>
        ["error", "warning"].includes(message.type()) &&
        !message.text().includes("willReadFrequently") &&
        faults.push(message.text()),
    );
    page.on("pageerror", (error) => faults.push(String(error)));
    context.on(
      "request",
      (request) => [url, "blob:", "data:"].some((own) => request.url().startsWith(own)) || faults.push(request.url()),
    );
    await context.setOffline(build === "single");
    await page.goto(url);
    const bench = new Workbench(page);
    await bench.settled();
    await use(bench);
    expect(await page.locator("body").innerText()).not.toMatch(/\b(NaN|inf|Infinity|undefined)\b(?!\. Narrow)/);
    await expect(page.locator("#failure")).toBeHidden();
    expect(faults).toEqual([]);
    server?.close();
    server?.closeAllConnections();
  },
});

export { expect };
