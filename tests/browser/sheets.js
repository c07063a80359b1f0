// What the tests of the checks, the calibrations and the report share.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, gaussians } from "./workbench.js";

/** On log M = 10 − 0.35·V, a Gaussian at 15 mL with an SD of 0.5 mL is this log-normal. */
export const LINE = "10, -0.35";
export const MEDIAN = 10 ** 4.75;
export const VARIANCE = (0.5 * 0.35 * Math.LN10) ** 2;
export const sample = (name = "sample.csv") => gaussians(name, [[15, 0.5, 1]]);

/** The texts in a table's row, after the first. `within` is a page or a frame. */
export async function cells(within, table, name) {
  const named = within.getByRole("table", { name: table }).first().getByRole("row");
  const row = named.filter({ has: within.getByText(name, { exact: true }) }).first();
  await expect(row).toBeVisible();
  return (await row.locator("th, td").allTextContents()).slice(1);
}

export async function numbers(within, table, name) {
  return (await cells(within, table, name)).map((text) => Number(text.replaceAll(",", "").replace("−", "-")));
}

/** Opens a folded section. */
export function unfold(bench, summary) {
  return bench.page.locator("summary").getByText(summary, { exact: true }).click();
}

/** Presses a button that asks for files. */
export async function open(bench, button, files) {
  const chooser = bench.page.waitForEvent("filechooser");
  await bench.page.getByRole("button", { name: button, exact: true }).click();
  await (await chooser).setFiles(files);
  await bench.settled();
}

/** Calibrates on `LINE` with a simulated cocktail of three standards, whose peaks have that SD. */
export async function addCocktail(bench, sd, name = "mix") {
  await bench.add([
    gaussians(
      `${name}.csv`,
      [12, 15, 18].map((volume) => [volume, sd, 1]),
    ),
  ]);
  await bench.choose(`Role of ${name}`, "Standard");
  await bench.tab("Calibration");
  await bench.type(`Mp of ${name}`, "631000 56230 5012");
}

/** Fails on what axe-core finds serious, in the light and the dark theme. */
export async function expectAccessible(page) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => window.axe.run({ iframes: false, preload: false }));
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(" ")}`)).toEqual([]);
  }
}
