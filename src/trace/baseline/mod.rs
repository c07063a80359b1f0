//! A baseline that runs straight between points of a trace.

mod cells;
mod curvature;
mod drift;
mod smoother;
mod wander;
mod whole_run;

use serde::{Deserialize, Serialize};

use super::noise::jitter;
use super::{Noise, Trace};
use crate::numeric::{Interval, mean};
pub(super) use cells::{WIDTH, cells, ramp};
pub use curvature::bow_under;
pub(super) use drift::drift;
pub(super) use wander::wander_before;
pub(super) use whole_run::{Course, SlowTail, roughly_net};

/// A parabola is drawn in so many straight pieces.
const PIECES_OF_A_BOW: u8 = 24;

/// Beyond its ends it continues its first and its last piece.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    /// Two or more volumes in mL, ascending, each with its height.
    points: Vec<(f64, f64)>,
}

impl Baseline {
    /// `None` unless there are two or more points, with finite heights at ascending volumes.
    pub fn through(points: Vec<(f64, f64)>) -> Option<Self> {
        let is_finite = points.iter().all(|(volume, height)| volume.is_finite() && height.is_finite());
        (points.len() >= 2 && is_finite && points.is_sorted_by(|a, b| a.0 < b.0)).then_some(Self { points })
    }

    pub fn straight(ends: Interval, first_height: f64, last_height: f64) -> Self {
        Self { points: vec![(ends.from, first_height), (ends.to, last_height)] }
    }

    pub fn at_zero(ends: Interval) -> Self {
        Self::straight(ends, 0.0, 0.0)
    }

    /// Through the trace's own values, as vendors' software draws it.
    pub fn through_points(trace: &Trace, ends: Interval) -> Self {
        Self::straight(ends, trace.at(ends.from), trace.at(ends.to))
    }

    /// Through the trace's local level, so that one noisy slice cannot tilt it.
    pub fn through_levels(trace: &Trace, ends: Interval) -> Self {
        let level_at = levels(trace);
        Self::straight(ends, level_at(ends.from), level_at(ends.to))
    }

    /// Through as few of the `heights` as keep it within `tolerance` of all, found as by Douglas and Peucker.
    pub(super) fn along(heights: &Trace, tolerance: f64) -> Self {
        let last = heights.count() - 1;
        let (mut corners, mut open) = (vec![0, last], vec![(0, last)]);
        while let Some((first, end)) = open.pop() {
            let slope = (heights.signal[end] - heights.signal[first]) / (end - first) as f64;
            let miss = |i: &usize| (heights.signal[*i] - heights.signal[first] - slope * (i - first) as f64).abs();
            if let Some(worst) =
                (first + 1..end).max_by(|a, b| miss(a).total_cmp(&miss(b))).filter(|i| miss(i) > tolerance)
            {
                corners.push(worst);
                open.extend([(first, worst), (worst, end)]);
            }
        }
        corners.sort_unstable();
        let points = corners.into_iter().map(|i| (heights.volume(i), heights.signal[i]));
        Self::through(points.collect())
            .unwrap_or_else(|| Self::at_zero(Interval::new(heights.start, heights.start + 1.0)))
    }

    /// Also through the trace's level at each of `volumes`, which may lie beyond its ends.
    #[must_use]
    pub fn also_through(self, trace: &Trace, volumes: &[f64]) -> Self {
        if volumes.is_empty() {
            return self;
        }
        let level_at = levels(trace);
        let added = volumes.iter().map(|volume| volume.clamp(trace.start, trace.end()));
        let mut points = self.points.clone();
        points.extend(added.map(|volume| (volume, level_at(volume))));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by(|a, b| (a.0 - b.0).abs() < trace.step / 2.0);
        Self::through(points).unwrap_or(self)
    }

    /// Bent into a parabola that lies `bow` higher in the middle.
    #[must_use]
    pub fn bowed(self, bow: f64) -> Self {
        if bow == 0.0 {
            return self;
        }
        let ends = self.ends();
        let mut points = vec![self.points[0]];
        for piece in 1..PIECES_OF_A_BOW {
            let share = f64::from(piece) / f64::from(PIECES_OF_A_BOW);
            let volume = ends.from + share * ends.width();
            points.push((volume, self.at(volume) + 4.0 * bow * share * (1.0 - share)));
        }
        points.extend(self.points.last());
        Self { points }
    }

    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The volumes of its first and its last point.
    pub fn ends(&self) -> Interval {
        Interval::new(self.points[0].0, self.points[self.points.len() - 1].0)
    }

    pub fn is_straight(&self) -> bool {
        self.points.len() == 2
    }

    pub fn at(&self, volume: f64) -> f64 {
        let next = self.points.partition_point(|point| point.0 <= volume).clamp(1, self.points.len() - 1);
        let ((from, first), (to, second)) = (self.points[next - 1], self.points[next]);
        first + (second - first) * (volume - from) / (to - from)
    }

    pub fn subtract_from(&self, trace: &Trace) -> Trace {
        trace.map(|volume, y| y - self.at(volume))
    }
}

/// Gives the trace's local level at any volume.
fn levels(trace: &Trace) -> impl Fn(f64) -> f64 {
    let noise = Noise::estimate(&trace.signal);
    // Slow wander is part of the baseline; only what changes from slice to slice is averaged.
    let tolerance = 4.0 * jitter(&trace.signal, 0.75 * noise.sd);
    move |volume| level(trace, volume, noise, tolerance)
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
