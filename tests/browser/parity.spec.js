import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { calibration, saved, simulatedRun } from "../../scripts/benchmarks/simulated.js";
import { analyseInWasm } from "../../scripts/benchmarks/wasm.js";
import { expect, expectNear, measured, test } from "./workbench.js";

/** Half a unit in the sixth digit of any number. */
const SIX_DIGITS = 5e-7;
const INVERSIONS =
  "auto log-smooth tung van-cittert jansson richardson-lucy svf reg0 reg2 mem local-reg2 local-mem".split(" ");

const elugram = (...words) => execFileSync("target/debug/elugram", words, { stdio: "pipe" });

async function expectSameAverages(page, info, file, method) {
  const methodFile = info.outputPath("method.json");
  writeFileSync(methodFile, saved("method", method));
  const native = JSON.parse(elugram("analyze", file, "--method", methodFile, "--json"));
  const wasm = await analyseInWasm(page, readFileSync(file), method);
  for (const kind of ["uncorrected", "corrected"]) {
    expect(native[kind], `${kind} averages`).not.toBeNull();
    for (const key of ["mn", "mw", "mz", "mz_plus_1", "mp", "dispersity"]) {
      if (native[kind][key] === null) expect(wasm[kind][key]).toBeUndefined();
      else expectNear(wasm[kind][key], native[kind][key], SIX_DIGITS);
    }
  }
}

test("every inversion gives the command's averages to six digits", async ({ bench }, info) => {
  for (const points of [1024, 18_000]) {
    const file = info.outputPath("run.csv");
    writeFileSync(file, simulatedRun(points));
    for (const inversion of INVERSIONS) {
      await test.step(`${inversion} on ${points} points`, () =>
        expectSameAverages(bench.page, info, file, { calibration: calibration(), correction: { inversion } }));
    }
  }
});

test("measured runs give the command's averages to six digits @both", async ({ bench }, info) => {
  const kernel = { given: { linear: { sigma: [0.05, 0], tau: [0.04, 0] } } };
  for (const name of ["linear", "quintic_drift", "flow_marker", "extrapolated", "baseline_past_end"]) {
    for (const span of ["file", "auto"]) {
      const [file, method] = [measured(`wingpc/${name}.txt`), { kernel, baseline: span, limits: span }];
      await test.step(`${name} with ${span} limits`, () => expectSameAverages(bench.page, info, file, method));
    }
  }
});
