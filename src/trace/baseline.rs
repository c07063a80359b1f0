//! A straight baseline through two points of a trace.

use serde::{Deserialize, Serialize};

use super::{Noise, Trace};
use crate::numeric::mean;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    /// Ascending, in mL.
    pub volumes: [f64; 2],
    pub heights: [f64; 2],
}

impl Baseline {
    /// Through the trace's own values, as vendors' software draws it.
    pub fn through_points(trace: &Trace, volumes: [f64; 2]) -> Self {
        Self { volumes, heights: volumes.map(|volume| trace.at(volume)) }
    }

    /// Through the trace's local level, so that one noisy slice cannot tilt it.
    pub fn through_levels(trace: &Trace, volumes: [f64; 2]) -> Self {
        let third_differences = trace.signal.windows(4).map(|w| (w[3] - 3.0 * w[2] + 3.0 * w[1] - w[0]).abs());
        let jitter = crate::numeric::median(third_differences);
        let noise = Noise::estimate(&trace.signal);
        // Slow wander is part of the baseline; only what changes from slice to slice is averaged.
        let tolerance = (3.0 * noise.sd).min(4.0 * jitter);
        Self { volumes, heights: volumes.map(|volume| level(trace, volume, noise, tolerance)) }
    }

    pub fn at(&self, volume: f64) -> f64 {
        let ([from, to], [first, second]) = (self.volumes, self.heights);
        first + (second - first) * (volume - from) / (to - from)
    }

    pub fn subtract_from(&self, trace: &Trace) -> Trace {
        trace.map(|volume, y| y - self.at(volume))
    }
}

/// The mean around `volume`, over the widest window (up to 2 % of the run each way) whose mean
/// still agrees with those of all narrower ones. So it stops short of a neighbouring peak.
fn level(trace: &Trace, volume: f64, noise: Noise, tolerance: f64) -> f64 {
    let centre = trace.slice_at(volume);
    let mut level = trace.at(volume);
    let (mut low, mut high) = (level - tolerance, level + tolerance);
    let mut reach = 1;
    while reach <= trace.count() / 50 {
        let window = &trace.signal[centre.saturating_sub(reach)..(centre + reach + 1).min(trace.count())];
        let wider = mean(window);
        if !(low..=high).contains(&wider) {
            break;
        }
        let spread = 3.0 * noise.of_mean(window.len());
        (level, low, high) = (wider, low.max(wider - spread), high.min(wider + spread));
        reach += reach.div_ceil(2);
    }
    level
}
