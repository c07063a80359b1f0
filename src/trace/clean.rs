//! Taking spikes and unwanted stretches out of a trace.

use super::noise::{quantum, steps};
use super::{Baseline, Noise, Trace};
use crate::numeric::{capped_median, median};

/// Slices on each side of the running median. It removes a spike of up to that many.
const REACH: usize = 3;

/// Replaces each slice that stands far from its neighbours' median, as measured by the noise and
/// by the slope around it. No peak that is sampled well enough to integrate does that.
pub fn despiked(trace: &Trace) -> Trace {
    let y = &trace.signal;
    let least = 8.0 * Noise::estimate(y).sd + 3.0 * capped_median(steps(y), quantum(y));
    let mended = |i: usize| {
        if i < 2 * REACH || i + 2 * REACH >= y.len() || (y[i] - y[i - REACH].midpoint(y[i + REACH])).abs() <= least {
            return y[i];
        }
        let middle = median(y[i - REACH..=i + REACH].iter().copied());
        let (excess, slope) = ((y[i] - middle).abs() - least, || median(steps(&y[i - 2 * REACH..=i + 2 * REACH])));
        if excess > 0.0 && excess > 5.0 * slope() { middle } else { y[i] }
    };
    trace.with_signal((0..y.len()).map(mended).collect())
}

/// With a straight line across `between`.
pub fn bridged(trace: &Trace, between: [f64; 2]) -> Trace {
    let bridge = Baseline::through_levels(trace, between.map(|volume| volume.clamp(trace.start, trace.end())));
    let [from, to] = bridge.volumes;
    trace.map(|volume, y| if from < volume && volume < to { bridge.at(volume) } else { y })
}
