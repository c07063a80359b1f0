import axe from "axe-core";
import { expect, gaussians, test } from "./workbench.js";

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in any view, ${colorScheme}`, async ({ bench, page }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.evaluate(axe.source);
    const found = [];
    const check = async (place) => {
      await bench.settled();
      const { violations, passes } = await page.evaluate(() => window.axe.run({ iframes: false, preload: false }));
      expect(passes.length).toBeGreaterThan(5);
      for (const { id, impact, nodes } of violations)
        if (["serious", "critical"].includes(impact)) found.push(`${place}: ${id} in ${nodes[0].html}`);
    };
    const checkTabs = async () => {
      for (const name of await page.getByRole("tab").allInnerTexts()) {
        await bench.tab(name);
        const views = await page.getByRole("group", { name: "Views" }).getByRole("button").all();
        for (const view of views.length ? views : [undefined]) {
          await view?.click();
          await bench.settled();
          await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
          await check(`${name} ${(await view?.innerText()) ?? ""}`);
        }
        await views[0]?.click();
      }
    };
    await checkTabs();
    await bench.tab("Samples");
    await bench.click("Try an example");
    await checkTabs();
    await bench.tab("Samples");
    for (const name of ["Share link", "Project", "Help", "Data"]) {
      await page.getByRole("button", { name, exact: true }).first().click();
      await check(name);
      await bench.click("Close");
    }
    expect(found).toEqual([]);
  });
}

test("the keyboard reaches the tabs, the plots, their numbers and the help @both", async ({ bench, page }) => {
  await bench.add(gaussians("run.csv", [[15, 0.5, 1]]));
  await bench.useCoefficients("10.2, -0.35");
  const reach = async (control) => {
    for (let k = 0; k < 80 && !(await control.evaluate((own) => own === document.activeElement)); k++)
      await page.keyboard.press("Tab");
    await expect(control).toBeFocused();
    await expect(control).not.toHaveCSS("outline-style", "none");
  };
  await reach(page.getByRole("button", { name: "Help" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog")).toContainText("Uncorrected and corrected");
  await page.keyboard.press("Escape");

  await reach(page.getByRole("button", { name: "Data" }).first());
  await page.keyboard.press("Enter");
  await expect(
    page.getByRole("region", { name: "Numbers" }).getByRole("row", { name: "15 1", exact: true }),
  ).toHaveCount(1);
  await page.keyboard.press("Escape");

  const before = await bench.picture("Chromatogram");
  await reach(bench.plot("Chromatogram"));
  await page.keyboard.press("+");
  await expect.poll(() => bench.picture("Chromatogram")).not.toBe(before);

  await reach(page.getByRole("tab", { name: "Samples" }));
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("tabpanel", { name: "Calibration" })).toBeVisible();
});
