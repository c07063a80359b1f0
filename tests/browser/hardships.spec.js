// Browsers that cannot run the page, and storage that fails.
import { expect, gaussians, test } from "./workbench.js";

for (const [lack, remove, message] of [
  ["WebAssembly", () => delete window.WebAssembly, "WebAssembly, which is switched off"],
  ["vector instructions", () => (WebAssembly.validate = () => false), "too old for Elugram, which needs Chrome"],
  ["recent CSS", () => (CSS.supports = () => false), "too old for Elugram, which needs Chrome"],
]) {
  test(`a browser without ${lack} is told what is needed @both`, async ({ page, site }) => {
    await page.addInitScript(remove);
    await page.goto(site.url);
    await expect(page.getByRole("alert")).toContainText(message);
  });
}

/** Lets a test close the page's connections, make its writes fail, and see whether it asked to persist. */
function frailStorage() {
  const { transaction } = IDBDatabase.prototype;
  window.connections = new Set();
  IDBDatabase.prototype.transaction = function (...settings) {
    window.connections.add(this);
    if (window.isFailing) throw new DOMException("lost", "UnknownError");
    return transaction.apply(this, settings);
  };
  navigator.storage.persist = async () => (window.hasAsked = true);
}

test("a lost connection is opened again, and a failed write is told and retried @both", async ({ visit }) => {
  const bench = await visit({ prepare: frailStorage });
  const { page } = bench;
  await bench.add(gaussians("first.csv", [[15, 0.5, 1]]));
  expect(await page.evaluate(() => window.hasAsked)).toBe(true);
  await page.evaluate(() => window.connections.forEach((connection) => connection.close()));
  await bench.add(gaussians("second.csv", [[14, 0.5, 1]]));
  await expect(page.locator(".storage")).toBeHidden();

  await page.evaluate(() => void (window.isFailing = true));
  await bench.add(gaussians("third.csv", [[13, 0.5, 1]]));
  await expect(page.locator(".storage")).toContainText("loses your work");
  await page.evaluate(() => void (window.isFailing = false));
  await bench.click("Try again");
  await expect(page.locator(".storage")).toBeHidden();
  await bench.reload();
  await expect(bench.runs.locator(".name")).toHaveText(["first", "second", "third"]);
});
