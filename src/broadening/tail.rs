//! The slow tail that a column adds to every peak alike.
//!
//! A share s of whatever elutes is held up on its way, by a delay d whose density t(d) has the area s. With u the trace
//! that the core alone would give, the detector records
//!
//! ```text
//! y = (1 − s)·u + t ⊛ u
//! ```
//!
//! Only earlier slices enter the sum, so u follows from y slice by slice. That is stable for s below a half.

use serde::{Deserialize, Serialize};

use crate::numeric::{Interval, convolve, dot, interpolate};
use crate::trace::Trace;

/// The greatest share of a peak that its tail may hold.
pub(super) const GREATEST_SHARE: f64 = 0.5;
/// The tail is worked out on so many slices to its first knot, or on the trace's own if they are wider.
const SLICES_PER_KNOT: f64 = 6.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tail {
    /// In mL, ascending from zero.
    pub delays: Vec<f64>,
    /// The share of a peak that is delayed so long, for each mL. It runs straight between the delays.
    pub densities: Vec<f64>,
    /// The SD by which one run's tail differs from this, as a share of it.
    pub scatter: f64,
}

impl Tail {
    /// The share of a peak that lies in the tail.
    pub fn share(&self) -> f64 {
        let piece =
            |k: usize| (self.delays[k] - self.delays[k - 1]) * self.densities[k].midpoint(self.densities[k - 1]);
        (1..self.delays.len()).map(piece).sum()
    }

    /// The longest delay, in mL.
    pub fn reach(&self) -> f64 {
        self.delays.last().copied().unwrap_or(0.0)
    }

    /// The density on fine slices.
    pub(super) fn sampled(&self) -> Trace {
        let step = self.reach() / 400.0;
        Trace::sample(0.0, step, 401, |delay| interpolate(&self.delays, &self.densities, delay))
    }

    /// What the tail adds to a peak's mean, in mL, and to its variance.
    pub fn moments(&self) -> (f64, f64) {
        let sampled = self.sampled();
        let moment = |power: i32| sampled.map(|delay, density| density * delay.powi(power)).area();
        let mean = moment(1);
        (mean, moment(2) - mean.powi(2))
    }

    #[must_use]
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        let factor = factor.min(0.99 * GREATEST_SHARE / self.share());
        Self { densities: self.densities.iter().map(|density| density * factor).collect(), ..self.clone() }
    }

    /// The share that is delayed by each whole number of `step`s.
    pub(super) fn taps(&self, step: f64) -> Vec<f64> {
        let mut taps = vec![0.0; (self.reach() / step) as usize + 2];
        for (ends, heights) in self.delays.windows(2).zip(self.densities.windows(2)) {
            let parts = (4.0 * (ends[1] - ends[0]) / step).ceil().max(1.0);
            for part in 0..parts as usize {
                let along = (part as f64 + 0.5) / parts;
                let share = (heights[0] + along * (heights[1] - heights[0])) * (ends[1] - ends[0]) / parts;
                let lag = (ends[0] + along * (ends[1] - ends[0])) / step;
                taps[lag as usize] += share * (1.0 - lag.fract());
                taps[lag as usize + 1] += share * lag.fract();
            }
        }
        taps
    }

    /// Delays in mL, zero among them, each with the share of a peak that it holds up.
    pub(crate) fn spread(&self) -> Vec<(f64, f64)> {
        let step = self.reach() / 60.0;
        let mut taps = self.taps(step);
        taps[0] += 1.0 - self.share();
        Trace { start: 0.0, step, signal: taps }.points().collect()
    }

    /// `source` on slices that are quick to work with, continued by zeros for as long as its tail lasts within `run`.
    fn coarse(&self, source: &Trace, run: &Trace) -> Trace {
        let factor = ((self.delays[1].max(self.reach() / 50.0) / SLICES_PER_KNOT / source.step) as usize).max(1);
        let after = (2.0 * self.reach()).min(run.end() - source.end()).max(0.0);
        let mut longer = source.clone();
        longer.signal.resize(source.count() + (after / source.step) as usize + 2 * factor, 0.0);
        longer.bin(factor)
    }

    /// On the slices of `run`, and zero outside its own.
    fn on_slices_of(coarse: &Trace, run: &Trace) -> Trace {
        let fine = coarse.refined(4);
        run.map(|volume, _| if fine.span().contains(volume) { fine.at(volume) } else { 0.0 })
    }

    /// y from u.
    pub(crate) fn added_to(&self, undelayed: &Trace) -> Trace {
        let coarse = self.coarse(undelayed, undelayed);
        let mut delayed = convolve(&coarse.signal, &self.taps(coarse.step));
        delayed.truncate(coarse.count());
        let (delayed, kept) = (Self::on_slices_of(&coarse.with_signal(delayed), undelayed), 1.0 - self.share());
        undelayed.with_signal(undelayed.signal.iter().zip(&delayed.signal).map(|(u, late)| kept * u + late).collect())
    }

    /// t ⊛ u: the part of a baseline-free trace that is the tail of what elutes in `source`.
    pub(crate) fn part_of(&self, net: &Trace, source: Interval) -> Trace {
        let coarse = self.coarse(&net.crop(source), net);
        let mut taps = self.taps(coarse.step);
        let kept = 1.0 - self.share() + taps[0];
        taps.reverse();
        let length = taps.len() - 1;
        // The sums start with zeros, which stand for the slices before the source.
        let (mut undelayed, mut delayed) = (vec![0.0; length], Vec::new());
        for (i, (volume, y)) in coarse.points().enumerate() {
            let earlier = dot(&taps[..length], &undelayed[i..]);
            let own = if volume + coarse.step / 2.0 <= source.to { (y - earlier) / kept } else { 0.0 };
            undelayed.push(own);
            delayed.push(earlier + taps[length] * own);
        }
        Self::on_slices_of(&coarse.with_signal(delayed), net)
    }

    /// u from y, between the `limits`. Where they cut a peak's front, that front has a tail too.
    pub(crate) fn removed_from(&self, net: &Trace, limits: Interval) -> Trace {
        let before = net.crop([limits.from - self.reach(), limits.from]);
        let from = before.points().rfind(|(_, y)| *y <= 0.0).map_or(before.start, |(volume, _)| volume);
        let (delayed, kept) = (self.part_of(net, Interval::new(from, limits.to)), 1.0 - self.share());
        net.with_signal(net.signal.iter().zip(&delayed.signal).map(|(y, late)| (y - late) / kept).collect())
    }

    pub(super) fn is_whole(&self) -> bool {
        (2..=1000).contains(&self.delays.len())
            && self.delays.len() == self.densities.len()
            && self.delays[0] == 0.0
            && self.delays.is_sorted_by(|a, b| a < b)
            && self.reach() < 1e3
            && self.densities.iter().all(|density| *density >= 0.0)
            && (f64::MIN_POSITIVE..GREATEST_SHARE).contains(&self.share())
            && (0.0..=1.0).contains(&self.scatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::broadening::{Profile, Shape};

    /// A quarter of a Gaussian, passed through an exponential of 0.6 mL, is a quarter of that EMG.
    #[test]
    fn an_exponential_tail_makes_an_emg_and_is_removed_again() {
        let delays: Vec<f64> = (0..=120).map(|k| f64::from(k) * 0.05).collect();
        let densities = delays.iter().map(|delay| 0.25 / 0.6 * (-delay / 0.6).exp()).collect();
        let tail = Tail { delays, densities, scatter: 0.0 };
        let (bell, emg) =
            (Profile::new(Shape::Gaussian, 0.15, 0.0), Profile::new(Shape::Emg, 0.15, 0.6).with_mean(0.6));
        let undelayed = Trace::sample(-2.0, 0.002, 5000, |x| bell.density(x));
        let measured = undelayed.map(|x, y| 0.75 * y + 0.25 * emg.density(x));
        let miss = |a: &Trace, b: &Trace| a.map(|x, y| (y - b.at(x)).abs()).height() / b.height();
        assert!(miss(&tail.added_to(&undelayed), &measured) < 1e-3);
        assert!(miss(&tail.removed_from(&measured, measured.span()), &undelayed) < 1e-3);
        let (mean, variance) = tail.moments();
        assert!((mean - 0.15).abs() < 1e-3 && (variance - (0.25 * 0.72 - 0.15 * 0.15)).abs() < 2e-3);
    }
}
