//! One baseline for a whole run.
//!
//! It is a smooth curve through the run's cells, each of which has a weight. No cell is taken or left out at a
//! threshold, so a small change of the trace makes a small change of the baseline.
//!
//! - A cell weighs less the more sharply the trace bends there.
//! - Before the polymer's front, the baseline follows the trace up and down, and through any step.
//! - From the front on, a cell above the baseline may be polymer, and pulls it up only by a small, fixed force.
//! - At the solvent it is held a little above the line that the rest of the run suggests, but never above the trace.
//!   So it rests in a low valley, and passes under a high one.
//!
//! Heights are shares of the polymer's height, and lengths are in the column's peak widths.

use super::cells::{Roughness, WIDTH, around, bends, greatest_near, ramp};
use super::smoother::Freedom;
use super::wander::{WANDER_REACH, wander};
use crate::numeric::{Interval, dot, extremes, smooth};
use crate::trace::{Baseline, Landmarks, Trace};

/// No detector is steadier than this. It is also how far a steady baseline's level and slope stray in one width.
const STEADIEST: f64 = 1e-4;
/// In multiples of the noise: the SD of a calm cell, and the bend up to which a cell is calm.
const CALM_CELL: f64 = 2.0;
/// In the same multiples. A cell that lies no further from the baseline is neither above nor below it.
const NOISE_ABOVE: f64 = 1.5;
/// A cell that bends by this much has that SD, which grows with the square of the bend.
const SHARP_BEND: f64 = 0.003;
/// The foot of a peak bends upwards by this much over a width, and by so many times the noise.
const FOOT: f64 = 3e-4;
const FOOT_IN_NOISE: f64 = 4.0;
/// A step rises by this many times what the trace does in the three widths after it.
const STEP_OVER_PLATEAU: f64 = 4.0;
/// A wander of this size leaves the slope as free as the level. A larger one is followed like a spline.
const SMOOTH_WANDER: f64 = 0.002;
/// The baseline is given no more freedom than this wander needs, or it would follow the polymer too.
const GREATEST_WANDER: f64 = 0.01;
/// A cell that lies h above the baseline has the variance h·(STIFFNESS + STIFFNESS_OF_WANDER·wander).
const STIFFNESS: f64 = 0.07;
const STIFFNESS_OF_WANDER: f64 = 240.0;
/// The baseline rests in a valley before the solvent that is up to this high,
const LOW_VALLEY: f64 = 0.02;
/// and is held there with this SD.
const HOLD: f64 = 0.002;
/// What lies further than this below the expected baseline is a dip, on which it does not rest.
const SHALLOWEST_DIP: f64 = 0.01;
/// The weights settle within so many fits.
const ROUNDS: usize = 20;
/// The variance of a cell that has no say.
const IGNORED: f64 = 1e6;

/// A run's baseline and what stands above it, on cells and in signal units.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::trace) struct Course {
    pub baseline: Trace,
    /// The lightly smoothed run less the baseline, and less `held`.
    pub net: Trace,
    /// The part of the run that is the column's slow tail.
    pub held: Option<Trace>,
    /// The run above the baseline that its lead alone predicts.
    pub above_lead: Trace,
    /// From 0 to 1, how far each cell may be polymer: it follows the front, and is no step.
    pub may_be_polymer: Vec<f64>,
    pub noise: f64,
    pub wander: f64,
}

/// Gives the column's slow tail of what elutes in a stretch of a baseline-free trace, if the column has one.
pub(crate) type SlowTail<'a> = &'a dyn Fn(&Trace, Interval) -> Option<Trace>;

impl Course {
    /// The polymer points up in these `cells`. `rounding` is the SD that the digitiser adds.
    pub fn of(cells: &Trace, landmarks: Landmarks, rounding: f64, slow_tail: SlowTail) -> Self {
        let chord =
            Baseline::through_points(cells, Interval::new(landmarks.earliest, landmarks.small_molecules + cells.step));
        let level = chord.subtract_from(cells);
        let [lowest, highest] = extremes(level.crop(landmarks.polymer()).signal);
        let whole = level.map(|_, y| y.abs()).height();
        let height = (highest - lowest).max(STEADIEST * STEADIEST * whole).max(f64::MIN_POSITIVE.sqrt());
        let mut run = Weighing::of(level.map(|_, y| y / height), landmarks, (rounding / height / 3.0).max(STEADIEST));

        let solvent = cells.slice_at(landmarks.solvent);
        let mut before_solvent = run.variances.clone();
        before_solvent[solvent + 1..].fill(IGNORED);
        let (by_lead, by_all) = (run.baseline(&before_solvent, None), run.baseline(&run.variances, None));
        let above = |run: &Weighing, baseline: &[f64]| {
            cells.with_signal(run.smoothed.iter().zip(baseline).map(|(y, b)| height * (y - b)).collect())
        };
        let above_lead = above(&run, &by_lead);
        // A slow tail varies from run to run, so only the measured trace is a ceiling to the baseline.
        let measured = run.smoothed.clone();
        let polymer = Interval::new(landmarks.earliest, landmarks.solvent);
        let held = slow_tail(&above(&run, &by_all).map(|_, y| y.max(0.0)), polymer);
        for (i, tail) in held.iter().flat_map(|held| held.signal.iter().enumerate()) {
            run.levels[i] -= tail / height;
            run.smoothed[i] -= tail / height;
        }

        let depth = |i: usize| (by_lead[i].min(by_all[i]) - measured[i] - SHALLOWEST_DIP).max(0.0);
        let depths = greatest_near(&(0..cells.count()).map(depth).collect::<Vec<_>>(), WIDTH);
        let ceiling = |(volume, depth): (f64, &f64)| match polymer.contains(volume) {
            true => run.noise.powi(2) + (depth * depth / SHALLOWEST_DIP).powi(2),
            false => IGNORED,
        };
        let variances = cells.volumes().into_iter().zip(&depths).map(ceiling);
        let ceilings: Vec<(f64, f64)> = measured.iter().map(|y| y + NOISE_ABOVE * run.noise).zip(variances).collect();
        // A trace that comes back to the expected baseline for two widths has no valley to rest in.
        let expected = |i: usize| by_lead[i].max(by_all[i]);
        let misses =
            greatest_near(&(0..cells.count()).map(|i| run.smoothed[i] - expected(i)).collect::<Vec<_>>(), WIDTH);
        let [miss, _] = extremes(
            misses[cells.slices([landmarks.small_molecules.min(landmarks.solvent), landmarks.solvent])].iter().copied(),
        );
        let mut held_at_solvent = run.clone();
        held_at_solvent.levels[solvent] = expected(solvent) + (2.0 * (miss + run.wander)).min(LOW_VALLEY);
        held_at_solvent.after_front[solvent] = 0.0;
        before_solvent[solvent] = HOLD.powi(2);
        let mut baseline = held_at_solvent.baseline(&before_solvent, Some(&ceilings));
        // The edge of a step that the baseline has taken is no polymer, although the two do not rise quite together.
        let may_be_polymer = |i: usize| {
            let taken = ramp(2.0 * rise_across(&baseline, i) / rise_across(&run.smoothed, i));
            run.after_front[i] * (1.0 - run.steps[i] * taken)
        };
        let may_be_polymer = (0..cells.count()).map(may_be_polymer).collect();
        let lift = baseline[solvent] - by_all[solvent];
        for (after, i) in (solvent..cells.count()).enumerate() {
            baseline[i] = by_all[i] + lift * (-(after as f64) / WIDTH as f64).exp();
        }
        Self {
            net: above(&run, &baseline),
            baseline: cells.with_signal(baseline).map(|volume, b| height * b + chord.at(volume)),
            held,
            above_lead,
            may_be_polymer,
            noise: height * run.noise,
            wander: height * run.wander,
        }
    }
}

/// A run in shares of the polymer's height, with all that decides each cell's weight.
#[derive(Clone)]
struct Weighing {
    levels: Vec<f64>,
    smoothed: Vec<f64>,
    /// By the noise and the bends alone.
    variances: Vec<f64>,
    /// Both rise from 0 to 1.
    after_front: Vec<f64>,
    steps: Vec<f64>,
    freedom: Freedom,
    noise: f64,
    wander: f64,
}

impl Weighing {
    fn of(run: Trace, landmarks: Landmarks, least_noise: f64) -> Self {
        let Roughness { smoothed, bends: sharp, noise } = Roughness::of(&run.signal, least_noise);
        let excess: Vec<f64> =
            greatest_near(&sharp, 1).iter().map(|bend| (bend - CALM_CELL * noise).max(0.0)).collect();
        let variances: Vec<f64> =
            excess.iter().map(|bend| (CALM_CELL * noise).powi(2) + (bend * bend / SHARP_BEND).powi(2)).collect();

        let early = run.slice_at(landmarks.small_molecules);
        let level = without_drift(&smoothed, &variances[..early]);
        let mut after_front = after_front(&level, run.slice_at(landmarks.earliest)..early, noise);
        if run.start + run.step > landmarks.earliest {
            // A run that begins late may begin on the peak.
            let on_peak = ramp(greatest_near(&excess, WIDTH)[0] / (2.0 * FOOT) - 1.0);
            after_front.iter_mut().for_each(|after| *after = after.max(on_peak));
        }
        let steps = steps(&level, early, noise);

        let lead = after_front.iter().map(|after| 1.0 - after).sum::<f64>().round() as usize;
        let wander = wander(&run.signal[..lead], noise);
        let (followed, reach, width) = (wander.min(GREATEST_WANDER), (WANDER_REACH * WIDTH) as f64, WIDTH as f64);
        let of_level = STEADIEST.powi(2) / width + 2.0 * followed.powi(2) / reach;
        let jump =
            |i: usize| (sharp[i].abs() - 2.0 * CALM_CELL * noise).max(0.0).powi(2) * steps[i].max(1.0 - after_front[i]);
        let freedom = Freedom {
            level: (0..run.count()).map(|i| of_level + jump(i)).collect(),
            slope: STEADIEST.powi(2) / width.powi(3) + (followed * followed / SMOOTH_WANDER).powi(2) / reach.powi(3),
        };
        Self { levels: run.signal, smoothed, variances, after_front, steps, freedom, noise, wander }
    }

    /// By reweighting. Each of the `ceilings` is a height, and the variance with which it presses down a baseline above it.
    fn baseline(&self, variances: &[f64], ceilings: Option<&[(f64, f64)]>) -> Vec<f64> {
        let stiffness = STIFFNESS + STIFFNESS_OF_WANDER * self.wander.min(GREATEST_WANDER);
        let mut levels = self.levels.clone();
        // At first all that follows the front is taken for polymer.
        let mut used: Vec<f64> =
            variances.iter().zip(&self.after_front).map(|(own, after)| own + stiffness * after.powi(4)).collect();
        let mut baseline = self.freedom.baseline(&levels, &used);
        for _ in 0..ROUNDS {
            for (i, height) in baseline.iter().enumerate() {
                let above = (self.smoothed[i] - height - NOISE_ABOVE * self.noise).max(0.0);
                let own = 1.0 / (variances[i] + stiffness * above * self.after_front[i].powi(4));
                let passed = ceilings.map(|ceilings| ceilings[i]).filter(|(ceiling, _)| height > ceiling);
                let (ceiling, pressure) = passed.map_or((0.0, 0.0), |(ceiling, variance)| (ceiling, 1.0 / variance));
                used[i] = 1.0 / (own + pressure);
                levels[i] = (own * self.levels[i] + pressure * ceiling) * used[i];
            }
            baseline = self.freedom.baseline(&levels, &used);
        }
        baseline
    }
}

/// Less the slope of the first cells, each of which counts by its variance among the `variances`.
fn without_drift(smoothed: &[f64], variances: &[f64]) -> Vec<f64> {
    let weights: Vec<f64> = variances.iter().map(|variance| 1.0 / variance).collect();
    let slopes: Vec<f64> = smoothed.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let slope = dot(&weights, &slopes) / weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    smoothed.iter().enumerate().map(|(i, y)| y - slope * i as f64).collect()
}

/// From 0 to 1 for each cell, whether the foot of a peak has come, where the trace bends upwards and goes on rising.
/// It is sought among the cells of `polymer`, and has come after them.
fn after_front(level: &[f64], polymer: std::ops::Range<usize>, noise: f64) -> Vec<f64> {
    let level = smooth(level, WIDTH as f64 / 3.0);
    let (bends, least) = (bends(&level, WIDTH), FOOT.hypot(FOOT_IN_NOISE * noise));
    let mut after: f64 = 0.0;
    let advance = |i: usize| {
        let rise = level[(i + WIDTH).min(level.len() - 1)] - level[i];
        if i >= polymer.end {
            after = 1.0;
        } else if i > polymer.start {
            after = after.max(ramp((-bends[i]).min(rise / 2.0) / least - 0.5));
        }
        after
    };
    (0..level.len()).map(advance).collect()
}

/// From a width before the cell `i` to a width after it.
fn rise_across(values: &[f64], i: usize) -> f64 {
    values[(i + WIDTH).min(values.len() - 1)] - values[i.saturating_sub(WIDTH)]
}

/// From 0 to 1 for each cell, whether the trace steps up there onto a plateau, from which a peak rises before the cell `end`.
fn steps(level: &[f64], end: usize, noise: f64) -> Vec<f64> {
    let step = |i: usize| {
        let rise = rise_across(level, i);
        let [lowest, highest] = extremes(around(level, i + 5 * WIDTH / 2, 3 * WIDTH / 2).iter().copied());
        let peak = level[i.min(end)..end].iter().fold(highest, |most, y| most.max(*y)) - highest;
        ramp(rise / (STEP_OVER_PLATEAU * (highest - lowest + CALM_CELL * noise)) - 1.0)
            * ramp(STEP_OVER_PLATEAU * peak / rise)
    };
    greatest_near(&(0..level.len()).map(step).collect::<Vec<_>>(), WIDTH / 2)
}

/// A run less a rough baseline through its calm stretches, and its noise. It needs to know nothing of the polymer.
pub(in crate::trace) fn roughly_net(cells: &Trace, rounding: f64) -> (Trace, f64) {
    let [lowest, highest] = extremes(cells.signal.iter().copied());
    let range = (highest - lowest).max(f64::MIN_POSITIVE.sqrt());
    let levels: Vec<f64> = cells.signal.iter().map(|y| y / range).collect();
    let Roughness { smoothed, noise, .. } = Roughness::of(&levels, (rounding / range / 3.0).max(STEADIEST.powf(1.5)));
    let slow_bends = greatest_near(&bends(&smoothed, 2 * WIDTH), WIDTH);
    let variances: Vec<f64> =
        slow_bends.iter().map(|bend| noise * noise + (bend * bend / (FOOT_IN_NOISE * noise)).powi(2)).collect();
    let freedom = Freedom { level: vec![noise * noise; levels.len()], slope: (noise / (WIDTH * WIDTH) as f64).powi(2) };
    let net = smoothed.iter().zip(freedom.baseline(&levels, &variances)).map(|(y, b)| range * (y - b));
    (cells.with_signal(net.collect()), range * noise)
}
