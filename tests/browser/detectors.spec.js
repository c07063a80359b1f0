import { expect, expectNear, measured, test } from "./workbench.js";

const CORRECTED = [213, 94, 0];

/** A row of a table, as numbers. */
async function row(bench, table, name) {
  const header = bench.page.getByRole("rowheader", { name, exact: true });
  const cells = bench.page
    .getByRole("table", { name: table })
    .getByRole("row")
    .filter({ has: header })
    .getByRole("cell");
  await expect(cells.first()).toBeVisible();
  return (await cells.allTextContents()).map((text) => Number(text.replaceAll(",", "")));
}

async function simulate(bench, fields, ticks = []) {
  await bench.tab("Simulator");
  await bench.page.getByText("Delays and the polymer’s constants").click();
  for (const [label, value] of Object.entries(fields)) await bench.type(label, value);
  for (const label of ticks) await bench.tick(label);
  await bench.click("Analyse as a run");
  await bench.tab("Detectors");
  await bench.settled();
}

test("OMNISEC's run asks for its constants by name, and then agrees with the vendor", async ({ bench }) => {
  await bench.add(measured("omnisec/triple.txt"));
  const ends = { "Baseline from": 5.4, "Baseline to": 11.1, "Limits from": 6.3, "Limits to": 8.6 };
  for (const [label, volume] of Object.entries(ends)) await bench.type(`${label} (mL)`, volume);
  await bench.tab("Detectors");
  await bench.choose("Route", "Triple detection");
  await expect(bench.results.getByRole("alert")).toContainText(/wavelength.*dn\/dc.*“RI”.*“DP”/);

  await bench.type("dn/dc (mL/g)", 0.05342);
  await bench.click("Instrument");
  const constants = {
    "Solvent’s refractive index": 1.446,
    "Wavelength (nm)": 670,
    "Constant of RI": 13695773,
    "Constant of RALS": 3.2909e-8,
    "Delay of RALS": 0.0833,
    "Constant of DP": 1,
    "Delay of DP": 0.1833,
    "Constant of IP": 1000,
  };
  for (const [label, value] of Object.entries(constants)) await bench.type(label, value);
  await bench.click("Sample");
  const { uncorrected } = await bench.averages();
  expectNear(uncorrected.Mw, 335597, 0.03);
  expectNear(uncorrected.Mn, 272654, 0.05);
  expectNear((await row(bench, "Properties", "[η] (dL/g)"))[0], 0.2669, 0.03);
  await expect(bench.results).toContainText("absolute (LS)");
  expect(await bench.download("Detector slices CSV")).toContain("uncorrected_intrinsic_viscosity_dl_g");
});

test("the simulator sets the truth beside every route, and loads the papers' studies", async ({ bench }) => {
  await bench.tab("Simulator");
  await bench.settled();
  const [mn, mw] = await row(bench, "Simulated averages", "True");
  expect([mn, mw]).toEqual([80000, 100000]);
  expectNear((await row(bench, "Simulated averages", "Light scattering, corrected"))[0], mn, 0.02);
  expectNear((await row(bench, "Simulated averages", "Viscometry, corrected"))[1], mw, 0.03);
  expect(await bench.pixels("Simulated distribution", CORRECTED)).toBeGreaterThan(50);

  await bench.click("Add a component");
  expect((await row(bench, "Simulated averages", "True"))[1]).toBe(150000);
  expect(await bench.download("Save run")).toMatch(/^Volume \(mL\),RI,LS,DP,IP\n/);
  await bench.type("Đ of component 1", 0.5);
  await expect(bench.page.getByRole("alert")).toContainText("dispersity");

  await bench.click("Jackson’s study");
  expectNear((await row(bench, "Simulated averages", "Light scattering"))[0], 11200, 0.005);
  for (const [button, plot] of [
    ["Jackson’s study", "Viscometry"],
    ["Baumgarten Fig 1", "Baumgarten Fig 1"],
    ["Baumgarten Fig 2", "Factor K"],
    ["Baumgarten Fig 5", "Baumgarten Fig 5"],
  ]) {
    await bench.click(button);
    await expect.poll(() => bench.pixels(plot, [0, 158, 115])).toBeGreaterThan(30);
  }
});

test("a simulated run shows its size and branching, and its corrections side by side", async ({ bench }) => {
  await simulate(bench, { "Mn of component 1": 300000, "Scattering angles (°)": "35, 60, 90, 130", "Noise (%)": 0.02 });
  await bench.choose("Route", "Triple detection");
  await bench.choose("Fit over the angles", "Berry");
  expectNear((await bench.averages()).corrected.Mn, 300000, 0.02);
  expectNear((await row(bench, "Properties", "Rg, z-average (nm)"))[0], 31.0, 0.08);
  await bench.page.locator("summary", { hasText: "Branching" }).click();
  await bench.type("Its K of Rg (nm)", 0.024);
  await bench.type("Its ν", 0.6);
  expectNear((await row(bench, "Properties", "g"))[0], 0.25, 0.1);
  for (const [quantity, colour] of [
    ["Mark-Houwink", CORRECTED],
    ["Conformation", [0, 114, 178]],
    ["Branching", [0, 158, 115]],
  ]) {
    await bench.choose("Quantity", quantity);
    expect(await bench.pixels("Slices", colour)).toBeGreaterThan(30);
  }

  await bench.choose("Route", "Viscometry, universal calibration");
  await bench.choose("Broadening correction", "Shift by hand");
  await bench.type("Viscometer earlier by (mL)", 0.1);
  await expect(bench.warnings).toContainText("Jackson 1999");
  await bench.choose("Route", "Light scattering");
  await bench.click("Compare");
  expectNear((await row(bench, "Corrections", "Kernel-free (Eq 14)"))[0], 300000, 0.02);
  await expect(bench.page.getByText(/slope gives σ = 0\.\d+/)).toBeVisible();
});

test("a narrow standard gives the delays, and two detectors a copolymer's composition", async ({ bench }) => {
  const fields = { "Đ of component 1": 1.001, "LS delay (mL)": 0.15, "Unit A of component 1": 40, "Noise (%)": 0.05 };
  await simulate(bench, fields, ["UV", "Osmometer"]);
  expectNear((await row(bench, "Properties", "Unit A (mass %)"))[0], 40, 0.01);
  expectNear((await row(bench, "Properties", "Mn by osmometer"))[0], 80000, 0.01);
  await bench.type("RI: dn/dc of unit B", "");
  await expect(bench.warnings).toContainText("unit B’s dn/dc");

  await bench.click("Instrument");
  await bench.type("Delay of LS", "");
  await bench.type("Its Mw (g/mol)", 80080);
  await bench.click("Fit to the selected run");
  expectNear(Number(await bench.field("Delay of LS").inputValue()), 0.15, 0.02);
  expectNear(Number(await bench.field("Constant of LS").inputValue()), 1e-8, 0.01);
  await expect(bench.page.getByRole("alert")).toContainText("needs the standard’s intrinsic viscosity");
});
