//! A signal on evenly spaced elution volumes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::numeric::{Interval, argmax, interpolate, mean, median};

/// Rounded, so that typing the volume shown gives the same result.
pub fn to_microlitre(volume: f64) -> f64 {
    (volume * 1e3).round() / 1e3
}

/// Volumes are in mL. A trace has at least one slice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub start: f64,
    pub step: f64,
    pub signal: Vec<f64>,
}

impl Trace {
    /// From two or more strictly ascending volumes. Uneven ones are resampled; the rounding of
    /// an even axis in a text file is not taken for unevenness.
    pub fn from_points(volumes: &[f64], signal: &[f64]) -> Self {
        let (start, span) = (volumes[0], volumes[volumes.len() - 1] - volumes[0]);
        let step = span / (volumes.len() - 1) as f64;
        if volumes.iter().enumerate().all(|(i, volume)| (volume - start - i as f64 * step).abs() <= 0.35 * step) {
            return Self { start, step, signal: signal.to_vec() };
        }
        let usual = median(volumes.windows(2).map(|pair| pair[1] - pair[0])).clamp(step / 4.0, step);
        let intervals = (span / usual).round() as usize;
        let step = span / intervals as f64;
        Self::sample(start, step, intervals + 1, |volume| interpolate(volumes, signal, volume))
    }

    pub fn sample(start: f64, step: f64, count: usize, f: impl FnMut(f64) -> f64) -> Self {
        Self { start, step, signal: (0..count).map(|i| start + i as f64 * step).map(f).collect() }
    }

    pub fn count(&self) -> usize {
        self.signal.len()
    }

    pub fn volume(&self, slice: usize) -> f64 {
        self.start + slice as f64 * self.step
    }

    pub fn end(&self) -> f64 {
        self.volume(self.count() - 1)
    }

    /// From the first slice to the last.
    pub fn span(&self) -> Interval {
        Interval::new(self.start, self.end())
    }

    pub fn volumes(&self) -> Vec<f64> {
        (0..self.count()).map(|i| self.volume(i)).collect()
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> + Clone {
        self.signal.iter().enumerate().map(|(i, &y)| (self.volume(i), y))
    }

    /// The nearest slice.
    pub fn slice_at(&self, volume: f64) -> usize {
        (((volume - self.start) / self.step).round().max(0.0) as usize).min(self.count() - 1)
    }

    /// The slices between two volumes, including one within half a step of either.
    pub fn slices(&self, between: impl Into<Interval>) -> Range<usize> {
        let Interval { from, to } = between.into();
        self.slice_at(from)..self.slice_at(to.max(from)) + 1
    }

    /// Interpolated, and constant beyond the ends.
    pub fn at(&self, volume: f64) -> f64 {
        let position = ((volume - self.start) / self.step).clamp(0.0, (self.count() - 1) as f64);
        let below = position as usize;
        let above = (below + 1).min(self.count() - 1);
        self.signal[below] + (position - below as f64) * (self.signal[above] - self.signal[below])
    }

    pub fn area(&self) -> f64 {
        self.step * self.signal.iter().sum::<f64>()
    }

    pub fn height(&self) -> f64 {
        self.signal.iter().fold(f64::MIN, |most, &y| if y > most { y } else { most })
    }

    /// The volume of the lowest slice between two volumes.
    pub fn lowest_between(&self, from: f64, to: f64) -> f64 {
        let upside_down = self.crop([from, to]).map(|_, y| -y);
        upside_down.volume(argmax(&upside_down.signal))
    }

    /// The mean volume and its variance, weighted by the signal.
    pub fn moments(&self) -> (f64, f64) {
        let total: f64 = self.signal.iter().sum();
        let centre = self.points().map(|(volume, y)| volume * y).sum::<f64>() / total;
        (centre, self.points().map(|(volume, y)| (volume - centre).powi(2) * y).sum::<f64>() / total)
    }

    #[must_use]
    pub fn with_signal(&self, signal: Vec<f64>) -> Self {
        Self { start: self.start, step: self.step, signal }
    }

    /// A new signal from each slice's volume and value.
    #[must_use]
    pub fn map(&self, mut f: impl FnMut(f64, f64) -> f64) -> Self {
        self.with_signal(self.points().map(|(volume, y)| f(volume, y)).collect())
    }

    /// Multiplies every volume by `factor`.
    pub fn stretch(&mut self, factor: f64) {
        self.start *= factor;
        self.step *= factor;
    }

    #[must_use]
    pub fn stretched(mut self, factor: f64) -> Self {
        self.stretch(factor);
        self
    }

    #[must_use]
    pub fn crop(&self, between: impl Into<Interval>) -> Self {
        let slices = self.slices(between);
        Self { start: self.volume(slices.start), step: self.step, signal: self.signal[slices].to_vec() }
    }

    /// The means of `factor` slices at a time. A last, incomplete group is left out.
    #[must_use]
    pub fn bin(&self, factor: usize) -> Self {
        let factor = factor.clamp(1, self.count());
        Self {
            start: self.start + self.step * (factor - 1) as f64 / 2.0,
            step: self.step * factor as f64,
            signal: self.signal.chunks_exact(factor).map(mean).collect(),
        }
    }

    #[must_use]
    pub fn bin_to_at_most(&self, count: usize) -> Self {
        self.bin(self.count().div_ceil(count))
    }

    /// With `factor` slices to each of its own, by cubic interpolation. A trace that is nowhere
    /// negative stays so.
    #[must_use]
    pub fn refined(&self, factor: usize) -> Self {
        let last = self.count() - 1;
        let floor = if self.signal.iter().all(|y| *y >= 0.0) { 0.0 } else { f64::MIN };
        let value = |k: usize| {
            let (i, t) = (k / factor, (k % factor) as f64 / factor as f64);
            let [a, b, c, d] = [i.saturating_sub(1), i, i + 1, i + 2].map(|i| self.signal[i.min(last)]);
            (b + t * (c - b) - t * (1.0 - t) * ((2.0 - t) * (a - 2.0 * b + c) + (1.0 + t) * (b - 2.0 * c + d)) / 6.0)
                .max(floor)
        };
        Self { start: self.start, step: self.step / factor as f64, signal: (0..=last * factor).map(value).collect() }
    }

    /// This trace on the volumes of `grid`, zero outside its own. Area is kept even where the
    /// new slices are wider than its peaks.
    #[must_use]
    pub fn on_grid_of(&self, grid: &Self) -> Self {
        let parts = (2.0 * grid.step / self.step).ceil().max(1.0);
        let inside = self.start - self.step / 2.0..=self.end() + self.step / 2.0;
        let value = |volume: f64| if inside.contains(&volume) { self.at(volume) } else { 0.0 };
        grid.map(|volume, _| {
            let offsets = (0..parts as usize).map(|k| ((k as f64 + 0.5) / parts - 0.5) * grid.step);
            offsets.map(|offset| value(volume + offset)).sum::<f64>() / parts
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_volumes_are_resampled_along_the_same_line() {
        let volumes = [1.0, 1.1, 1.2, 1.3, 1.9, 2.0];
        let trace = Trace::from_points(&volumes, &volumes.map(|v| 3.0 * v));
        assert_eq!(trace.count(), 11);
        assert!(trace.points().all(|(volume, y)| (y - 3.0 * volume).abs() < 1e-12));
    }

    #[test]
    fn binning_and_regridding_keep_area_and_position() {
        let peak = Trace::sample(0.0, 0.01, 1000, |v| (-0.5 * ((v - 5.0) / 0.1_f64).powi(2)).exp());
        for other in [peak.bin(7), peak.on_grid_of(&peak.bin(9))] {
            assert!((other.area() / peak.area() - 1.0).abs() < 1e-6);
            assert!((other.moments().0 - 5.0).abs() < 1e-6);
        }
    }
}
