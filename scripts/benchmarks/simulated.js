// Simulated runs, and the settings by which they are analysed. The sample is like that of the SciPy
// baseline: a narrow peak with a shoulder, broadened by an EMG that varies along the column.

const [START, END] = [8, 8 + 1023 / 60];
/** In mL. The peak is computed on slices of this width, and then sampled. */
const STEP = 1 / 960;
const NOISE = 0.001;

/** σ and τ, each as intercept and slope over the volume. @typedef {{ sigma: number[], tau: number[] }} Kernel */
/** @type {Kernel} */
export const KERNEL = { sigma: [0.26, -0.006], tau: [0.4, -0.012] };

/** @type {(x: number, sd: number) => number} */
const bell = (x, sd) => Math.exp(-0.5 * (x / sd) ** 2) / sd;

/**
 * The EMG of a species at `volume`, from g′ = (bell − g)/τ, with the slice of its apex.
 * @param {number} volume
 */
function profile(volume) {
  const [sigma, tau] = [KERNEL.sigma, KERNEL.tau].map(([intercept, slope]) => intercept + slope * volume);
  const kept = Math.exp(-STEP / tau);
  let last = 0;
  const values = Array.from(
    { length: (6 * sigma + 16 * tau) / STEP },
    (_, i) => (last = kept * last + (1 - kept) * bell(i * STEP - 6 * sigma, sigma)),
  );
  return { values, apex: values.indexOf(Math.max(...values)) };
}

/** Of unit height. */
const PEAK = (() => {
  const sums = new Float64Array(Math.round((END - START) / STEP) + 2);
  for (let volume = 14; volume < 18; volume += 32 * STEP) {
    const amount = 0.88 * bell(volume - 16.3, 0.26) + 0.12 * bell(volume - 15.45, 0.19);
    const { values, apex } = profile(volume);
    const first = Math.round((volume - START) / STEP) - apex;
    values.forEach((value, i) => (sums[first + i] += amount * value));
  }
  const height = Math.max(...sums);
  return sums.map((sum) => sum / height);
})();

/**
 * Standard normal numbers, by Box and Muller's transform of a congruential generator.
 * @param {number} seed
 */
export function normals(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const uniform = () => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) + 0.5) / 2 ** 32;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * A CSV export. Each seed has its own noise, which is the same share of the height at any sampling.
 * @param {number} points
 * @param {number} seed
 * @param {number} shift in mL, towards lower masses
 */
export function simulatedRun(points, seed = 1, shift = 0) {
  const noise = normals(seed);
  const rows = Array.from({ length: points }, (_, i) => {
    const offset = ((END - START) * i) / (points - 1);
    const [slice, share] = [Math.floor(offset / STEP), (offset / STEP) % 1];
    const signal = (1 - share) * PEAK[slice] + share * PEAK[slice + 1] + NOISE * noise();
    return `${(START + shift + offset).toFixed(7)},${signal.toFixed(7)}\n`;
  });
  return `Volume (mL),RI\n${rows.join("")}`;
}

/**
 * A straight calibration that holds `kernel`, as in a method.
 * @param {Kernel} kernel
 */
export function calibration(kernel = KERNEL) {
  const polynomial = { centre: 0, scale: 1, coefficients: [10.2, -0.35] };
  return { curve: { shape: { polynomial }, range: [10, 23] }, kernel: { linear: kernel } };
}

/**
 * The text of a saved file.
 * @param {"calibration" | "method"} kind
 * @param {object} content
 */
export const saved = (kind, content) => JSON.stringify({ format: `elugram-${kind}`, version: 1, ...content });
