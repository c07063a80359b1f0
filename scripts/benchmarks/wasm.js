// The engine as Wasm, without the page's views or its worker. This is the one place that builds its jobs.
/* global wasm_bindgen */

/** @typedef {Record<"mn" | "mw" | "mz" | "mz_plus_1" | "mp" | "dispersity", number>} Averages */

/**
 * Reads and analyses a file `repeats` times. Gives the averages, and the milliseconds of each step.
 * @param {import("@playwright/test").Page} page in which Elugram has started
 * @param {Buffer} file
 * @param {object} method as in a saved one
 * @returns {Promise<{ uncorrected: Averages, corrected?: Averages, reading: number[], analysing: number[] }>}
 */
export function analyseInWasm(page, file, method, repeats = 1) {
  return page.evaluate(
    ({ encoded, method, repeats }) => {
      const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
      /** @type {number[][]} */
      const [reading, analysing] = [[], []];
      /** @type {(job: object, times: number[]) => any} */
      const timed = (job, times) => {
        const start = performance.now();
        const answer = wasm_bindgen.answer(job);
        times.push(performance.now() - start);
        return answer;
      };
      let results;
      for (let k = 0; k < repeats; k++) {
        timed({ Import: { id: 1, file: "run", bytes, layouts: { shapes: {} } } }, reading);
        results = timed({ Analyze: { id: 1, method, correct: true } }, analysing).Analysed.results;
        wasm_bindgen.answer({ Forget: [1] });
      }
      if (results.Err) throw new Error(JSON.stringify(results.Err));
      const { uncorrected, corrected } = results.Ok;
      return { uncorrected: uncorrected.averages, corrected: corrected?.outcome.averages, reading, analysing };
    },
    { encoded: file.toString("base64"), method, repeats },
  );
}
