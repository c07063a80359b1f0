// Playwright drives only its own build of Firefox. Puppeteer drives the one that users have.
import { execSync } from "node:child_process";
import puppeteer from "puppeteer-core";
import { expect, measured, test } from "./workbench.js";

const executablePath = () =>
  process.env.FIREFOX ?? execSync("command -v firefox || command -v firefox-esr").toString().trim();

// It is the single file that must work wherever it is carried.
test("Firefox goes from the Waters files to a figure, with Chromium's numbers @single", async ({ bench, site }) => {
  const files = measured("waters");
  await bench.add(files);
  await bench.select("pHPA7");
  await bench.type("Limits from (mL)", 7.3);
  const expected = await bench.results.locator(".averages").textContent();

  const browser = await puppeteer.launch({ browser: "firefox", executablePath: executablePath() });
  try {
    const page = await browser.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.setViewport({ width: 1366, height: 768 });
    const settled = () => page.waitForSelector("main[aria-busy=false]", { timeout: 60_000 });
    const click = async (text) => {
      await page.locator(`::-p-xpath(//button[.="${text}" and not(@disabled)])`).click();
      await settled();
    };
    const averages = () => page.evaluate(() => document.querySelector(".averages")?.textContent);
    await page.goto(site.url);
    await settled();
    await (await page.$("input[type=file]")).uploadFile(...files);
    await click("pHPA7");
    await page.locator("[aria-label='Limits from (mL)']").click({ count: 3 });
    await page.keyboard.type("7.3\n");
    await expect.poll(averages).toBe(expected);
    const inked = (canvas) =>
      canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
    expect(await page.$eval("canvas", inked)).toBe(true);

    await settled();
    await page.reload();
    await expect.poll(averages).toBe(expected);

    await page.evaluate(() => void (window.download = (name, bytes) => (window.saved = [name, bytes.length])));
    await click("Figure");
    for (const kind of ["SVG", "PNG"]) {
      await click(`Save ${kind}`);
      await expect.poll(() => page.evaluate(() => window.saved?.[0])).toBe(`elugram-figure.${kind.toLowerCase()}`);
      expect(await page.evaluate(() => window.saved[1])).toBeGreaterThan(3000);
    }
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
  }
});
