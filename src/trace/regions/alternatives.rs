//! The baseline as it is drawn under the polymer, and the other readings that the data allow.

use std::f64::consts::LN_2;

use serde::{Deserialize, Serialize};

use super::Landmarks;
use super::bands::{Band, Net};
use super::kinds::LOW_VALLEY;
use super::tails::{FAINT_TAIL, Tail, above};
use crate::numeric::Interval;
use crate::trace::{Baseline, Trace};

/// In SDs. The baseline may lie this much higher or lower than it is drawn.
const BASELINE_DOUBT: f64 = 2.0;
/// A baseline that rises by this share of the polymer's height under it is in doubt.
const HIGH_HUMP: f64 = 0.1;
/// A tail that ends above this share of the polymer's height has not returned to the baseline.
const OPEN_TAIL: f64 = 0.01;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Alternative {
    /// The region with this apex counts if it did not, or the reverse.
    Region { apex: f64 },
    /// The baseline lies higher or lower.
    Baseline(Baseline),
    /// The polymer lies between other limits.
    Limits(Interval),
    /// The tail does not return to the baseline, and goes on under the peaks that follow.
    HiddenTail(HiddenTail),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HiddenTail {
    /// The polymer as far as it can be seen.
    pub seen: Interval,
    pub baseline: Baseline,
    /// The tail's height where it is last seen, and the mL in which it then falls to nothing.
    pub shelf: f64,
    pub length: f64,
}

impl HiddenTail {
    /// The polymer's slices, from a trace less this one's baseline.
    pub fn slices(&self, net: &Trace) -> Trace {
        let end = self.seen.to;
        let continued = |volume: f64, y: f64| {
            if volume > end { self.shelf * (1.0 - (volume - end) / self.length).max(0.0) } else { y }
        };
        net.crop([self.seen.from, end + self.length]).map(continued)
    }
}

/// All that counts in a run.
pub(super) struct Polymer<'a> {
    pub net: &'a Net,
    /// The baseline's heights, before it is raised to rest on the tail.
    pub heights: &'a Trace,
    /// It is −1 if the trace was turned over, as `net` and `heights` are and the course of `net` is not.
    pub sign: f64,
    pub height: f64,
    /// Where it begins.
    pub from: f64,
    pub first: Band,
    pub last: Band,
    pub tail: Tail,
}

impl Polymer<'_> {
    pub fn baseline(&self) -> Baseline {
        self.baseline_with(|volume| self.tail.shelf * self.ramp(volume))
    }

    /// Whether the tail goes under other peaks without having returned to the baseline.
    pub fn has_open_tail(&self) -> bool {
        self.tail.shelf > OPEN_TAIL * self.height && self.tail.end < self.net.trace.end()
    }

    pub fn alternatives(&self, landmarks: Landmarks) -> Vec<Alternative> {
        let Tail { end, shelf, limit, .. } = self.tail;
        let mut alternatives = Vec::new();
        if self.has_open_tail() {
            let apex = Interval::new(self.last.apex, self.last.apex);
            let halving = end - above(&self.net.trace, Interval::new(apex.from, end), apex, 2.0 * shelf).to;
            // A straight fall of this length has the area of an exponential one.
            let length = 2.0 / LN_2 * halving.min(self.last.width() / 2.0).max(self.net.trace.step);
            let (seen, baseline) = (Interval::new(self.from, end), self.baseline_with(|_| 0.0));
            alternatives.push(Alternative::HiddenTail(HiddenTail { seen, baseline, shelf, length }));
        }

        let uncertainty = &self.net.course.uncertainty;
        // Where the baseline rests on the tail, its height is no longer in doubt.
        let sd = |volume: f64| (uncertainty.at(volume) - self.ramp(volume) * uncertainty.at(end)).max(0.0);
        let moved = |sds: f64| self.baseline_with(|volume| shelf * self.ramp(volume) + sds * sd(volume));
        alternatives.extend([-BASELINE_DOUBT, BASELINE_DOUBT].map(|sds| Alternative::Baseline(moved(sds))));

        alternatives.extend(self.without_hump().map(Alternative::Baseline));
        if let Some(wandering) = &self.net.course.wandering {
            let lift = |volume: f64| self.sign * (wandering.at(volume) - self.net.course.heights.at(volume));
            alternatives
                .push(Alternative::Baseline(self.baseline_with(|volume| lift(volume).max(shelf * self.ramp(volume)))));
        }

        let net = self.net.trace.map(|volume, y| y - shelf * self.ramp(volume));
        // Ends that were lost in a high wander may reach beyond the limits. One that was cut off does not.
        let has_faded = limit == end && !self.tail.is_rested_on;
        let limits =
            Interval::new(self.first.stretch.from, if has_faded { self.last.stretch.to.max(limit) } else { limit });
        let clear = |band: Band| above(&net, limits, Interval::new(band.apex, band.apex), FAINT_TAIL * band.height);
        alternatives.push(Alternative::Limits(Interval::new(clear(self.first).from, clear(self.last).to)));

        // A low tail among the small molecules may be either oligomers or those.
        let light = landmarks.small_molecules;
        if Interval::new(self.last.apex, limit).contains(light) && net.at(light) < LOW_VALLEY * self.height {
            alternatives.push(Alternative::Limits(Interval::new(self.from, light)));
        }
        alternatives
    }

    /// A baseline that rises high under the polymer may have followed its flanks. This one runs straight beneath it.
    fn without_hump(&self) -> Option<Baseline> {
        let (run, margin) = (self.heights.span(), self.first.width().max(self.last.width()) / 2.0);
        let ends = Interval::new((self.from - margin).max(run.from), (self.tail.end + margin).min(run.to));
        let chord = Baseline::through_points(self.heights, ends);
        let hump = |volume: f64| {
            if ends.contains(volume) { (self.heights.at(volume) - chord.at(volume)).max(0.0) } else { 0.0 }
        };
        let is_high = self.heights.points().any(|(volume, _)| hump(volume) > HIGH_HUMP * self.height);
        is_high.then(|| self.baseline_with(|volume| -hump(volume)))
    }

    /// The share of the tail's shelf by which the baseline is raised. It grows across the polymer, and
    /// falls to the next rest.
    fn ramp(&self, volume: f64) -> f64 {
        if !self.tail.is_rested_on {
            return 0.0;
        }
        let end = self.tail.end;
        let next_rest = self.net.course.rests.iter().map(|rest| rest.from).find(|from| *from > end);
        let foot = if volume < end { self.from } else { next_rest.unwrap_or(2.0 * end - self.from) };
        ((volume - foot) / (end - foot)).max(0.0)
    }

    fn baseline_with(&self, offset: impl Fn(f64) -> f64) -> Baseline {
        let mut corners = self.heights.volumes();
        if corners.iter().all(|corner| (corner - self.tail.end).abs() > self.net.trace.step / 2.0) {
            corners.insert(corners.partition_point(|corner| *corner < self.tail.end), self.tail.end);
        }
        let points = corners.into_iter().map(|volume| (volume, self.heights.at(volume) + offset(volume)));
        Baseline::through(points.collect()).unwrap_or_else(|| Baseline::at_zero(self.heights.span()))
    }
}
