//! Taking spikes and unwanted stretches out of a trace.

use super::noise::{quantum, steps};
use super::{Baseline, Noise, Trace};
use crate::numeric::{Interval, capped_median, median};

/// Slices on each side of the running median. It removes a spike of up to that many.
const REACH: usize = 3;

pub fn despiked(trace: &Trace) -> Trace {
    with_slices(trace, &mended_spikes(trace, quantum(&trace.signal)))
}

/// Each slice that stands far from its neighbours' median, as measured by the noise and by the
/// slope around it; and that median. No peak that is sampled well enough to integrate does that.
pub(super) fn mended_spikes(trace: &Trace, resolution: f64) -> Vec<(usize, f64)> {
    let y = &trace.signal[..];
    let least = 8.0 * Noise::estimate(y).sd + 3.0 * capped_median(steps(y), resolution);
    let mut mended = Vec::new();
    for i in 2 * REACH..y.len().saturating_sub(2 * REACH) {
        if (y[i] - 0.5 * (y[i - REACH] + y[i + REACH])).abs() > least {
            let middle = median(y[i - REACH..=i + REACH].iter().copied());
            let excess = (y[i] - middle).abs() - least;
            if excess > 0.0 && excess > 5.0 * median(steps(&y[i - 2 * REACH..=i + 2 * REACH])) {
                mended.push((i, middle));
            }
        }
    }
    mended
}

pub(super) fn with_slices(trace: &Trace, slices: &[(usize, f64)]) -> Trace {
    let mut trace = trace.clone();
    for &(i, y) in slices {
        trace.signal[i] = y;
    }
    trace
}

/// With a straight line across `between`.
pub fn bridged(trace: &Trace, between: Interval) -> Trace {
    let bridge = Baseline::through_levels(trace, between.map(|volume| volume.clamp(trace.start, trace.end())));
    let Interval { from, to } = bridge.ends();
    trace.map(|volume, y| if from < volume && volume < to { bridge.at(volume) } else { y })
}
