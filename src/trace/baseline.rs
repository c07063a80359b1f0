//! A baseline that runs straight between points of a trace.

use serde::{Deserialize, Serialize};

use super::noise::jitter;
use super::{Noise, Trace};
use crate::numeric::mean;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    /// Ascending, in mL.
    pub volumes: [f64; 2],
    pub heights: [f64; 2],
    /// The volumes and heights of further points, ascending between those two.
    pub via: Vec<(f64, f64)>,
}

impl Baseline {
    pub fn straight(volumes: [f64; 2], heights: [f64; 2]) -> Self {
        Self { volumes, heights, via: Vec::new() }
    }

    /// Also through the trace's level at each of `volumes`, which may lie beyond its ends.
    #[must_use]
    pub fn also_through(&self, trace: &Trace, volumes: &[f64]) -> Self {
        let added = volumes
            .iter()
            .map(|volume| volume.clamp(trace.start, trace.end()))
            .map(|volume| (volume, Self::through_levels(trace, [volume; 2]).heights[0]));
        let mut points: Vec<(f64, f64)> = self.volumes.into_iter().zip(self.heights).chain(added).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by(|a, b| (a.0 - b.0).abs() < trace.step / 2.0);
        match points[..] {
            [first, ref via @ .., last] if !volumes.is_empty() => {
                Self { volumes: [first.0, last.0], heights: [first.1, last.1], via: via.to_vec() }
            }
            _ => self.clone(),
        }
    }

    /// Bent into a parabola that lies `bow` higher in the middle.
    #[must_use]
    pub fn bowed(&self, bow: f64) -> Self {
        let [from, to] = self.volumes;
        let point = |share: f64| {
            (from + share * (to - from), self.at(from + share * (to - from)) + 4.0 * bow * share * (1.0 - share))
        };
        Self { via: (1..24).filter(|_| bow != 0.0).map(|k| point(f64::from(k) / 24.0)).collect(), ..self.clone() }
    }

    /// Through the trace's own values, as vendors' software draws it.
    pub fn through_points(trace: &Trace, volumes: [f64; 2]) -> Self {
        Self::straight(volumes, volumes.map(|volume| trace.at(volume)))
    }

    /// Through the trace's local level, so that one noisy slice cannot tilt it.
    pub fn through_levels(trace: &Trace, volumes: [f64; 2]) -> Self {
        let noise = Noise::estimate(&trace.signal);
        // Slow wander is part of the baseline; only what changes from slice to slice is averaged.
        let tolerance = 4.0 * jitter(&trace.signal, 0.75 * noise.sd);
        Self::straight(volumes, volumes.map(|volume| level(trace, volume, noise, tolerance)))
    }

    pub fn at(&self, volume: f64) -> f64 {
        let next = self.via.partition_point(|point| point.0 <= volume);
        let (from, first) =
            next.checked_sub(1).map_or((self.volumes[0], self.heights[0]), |previous| self.via[previous]);
        let (to, second) = self.via.get(next).copied().unwrap_or((self.volumes[1], self.heights[1]));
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
