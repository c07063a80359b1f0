//! The quiet stretches of a run, on which a baseline may rest.
//!
//! As in the classification methods of pybaselines, a slice is quiet if the trace is neither
//! steeper, more curved nor far higher there than the run's noise and wander make it elsewhere.

use crate::numeric::Interval;
use crate::numeric::{extremes, mean, median, quantile, smooth};
use crate::trace::Trace;

/// The SD of the smoothing, as a share of the volume from the injection to the run's end. It is about that of a narrow
/// standard's peak, which brings such a peak out of the noise best.
const SCALE: f64 = 1.0 / 150.0;
/// In an export that is cropped to the peak, that SD is at most this share of what is left,
const COARSEST_SCALE: f64 = 1.0 / 50.0;
/// and this share at either end may be all that shows the noise.
const MARGIN: f64 = 0.15;
/// In SDs. Noise alone is steeper or more curved than this in under a thousandth of a run.
const LOUD: f64 = 3.5;
/// A slope or a bend of less than this share of the polymer's height is quiet, however low the noise is.
const IMPERCEPTIBLE: f64 = 1e-4;
/// Nor does a trace tower above its baseline unless it rises by this share of the polymer's height.
const TOWERING: f64 = 0.1;
/// A run is divided into this many cells, each of which gives at most one rest.
pub(super) const CELLS: usize = 100;

/// The mean of the quiet slices in one cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rest {
    pub volume: f64,
    pub level: f64,
    /// The number of the quiet stretch to which it belongs.
    pub stretch: usize,
    pub cell: Interval,
}

/// The rests of a trace without drift, in order. `polymer` is where polymer can elute.
pub(super) fn rests(level: &Trace, polymer: Interval) -> Vec<Rest> {
    let cell = (level.count() / CELLS).max(1);
    let is_quiet = quiet_slices(level, polymer);
    let mut rests = Vec::new();
    let mut start = 0;
    for (stretch, slices) in is_quiet.chunk_by(|a, b| a == b).enumerate() {
        // Less than a cell is the top of a peak or the bottom of a valley.
        let cells = if slices[0] { slices.len() / cell } else { 0 };
        for k in 0..cells {
            let (first, end) = (start + k * slices.len() / cells, start + (k + 1) * slices.len() / cells);
            let cell = Interval { from: level.volume(first), to: level.volume(end - 1) };
            let level = mean(&level.signal[first..end]);
            rests.push(Rest { volume: cell.from.midpoint(cell.to), level, stretch, cell });
        }
        start += slices.len();
    }
    rests
}

fn quiet_slices(level: &Trace, polymer: Interval) -> Vec<bool> {
    let count = level.count();
    let since_injection = count as f64 + level.start.max(0.0) / level.step;
    let width = (SCALE * since_injection).min(COARSEST_SCALE * count as f64).max(1.0);
    let smoothed = smooth(&level.signal, width);
    let lag = width.ceil() as usize;
    if count <= 2 * lag {
        return vec![false; count];
    }
    let centres = || (0..count).map(|i| i.clamp(lag, count - 1 - lag));
    let slopes: Vec<f64> = centres().map(|i| (smoothed[i + lag] - smoothed[i - lag]).abs()).collect();
    let bends: Vec<f64> =
        centres().map(|i| (smoothed[i + lag] - 2.0 * smoothed[i] + smoothed[i - lag]).abs()).collect();

    let [lowest, highest] = extremes(smoothed[level.slices(polymer)].iter().copied());
    let lead = level.slice_at(polymer.from);
    let limit = |sizes: &[f64]| {
        // Of a normal variable, three tenths lie within 0.385 SD and half within 0.675 SD. Peaks raise both
        // estimates, the first in a crowded run and the second after a rough injection.
        let overall = quantile(sizes.iter().copied(), 0.3) / 0.385;
        let sd_in = |sizes: &[f64]| median(sizes.iter().copied()) / 0.675;
        let in_lead = if lead > count / 10 {
            sd_in(&sizes[..lead])
        } else if level.start > MARGIN * level.end() {
            let margin = (MARGIN * count as f64).ceil() as usize;
            sd_in(&sizes[..margin]).min(sd_in(&sizes[count - margin..]))
        } else {
            f64::MAX
        };
        let usual = overall.min(in_lead);
        (LOUD * usual).max(IMPERCEPTIBLE * (highest - lowest))
    };
    let (steep, curved) = (limit(&slopes), limit(&bends));
    let is_flat = slopes.iter().zip(&bends).map(|(slope, bend)| *slope <= steep && *bend <= curved);
    is_flat.zip(towering(&smoothed, highest - lowest)).map(|(is_flat, towers)| is_flat && !towers).collect()
}

/// A broad peak can be no steeper than a fast wander, but it rises far higher. What reaches an end of the run is no
/// peak: the baseline may be settling there. `range` is that of the trace where polymer can elute.
fn towering(level: &[f64], range: f64) -> Vec<bool> {
    let usual = median(level.iter().map(|y| y.abs())) / 0.675;
    let limit = (LOUD * usual).max(TOWERING * range);
    let mut towers = Vec::with_capacity(level.len());
    for stretch in level.chunk_by(|a, b| (a.abs() > limit) == (b.abs() > limit)) {
        let end = towers.len() + stretch.len();
        towers.resize(end, stretch[0].abs() > limit && !towers.is_empty() && end < level.len());
    }
    towers
}
