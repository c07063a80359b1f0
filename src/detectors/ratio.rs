//! The ratio of two noisy signals: measured where both are clear of their noise, and continued by
//! a weighted fit elsewhere.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::numeric::{Interval, Polynomial, smooth};
use crate::trace::{Trace, half_height_width};

/// The greatest relative error of a ratio that counts as measured.
const GREATEST_ERROR: f64 = 0.06;
/// No slice is weighted as if it were more exact than this.
const LEAST_ERROR: f64 = 0.01;
const LEAST_SLICES: usize = 5;
/// Vega and Meira's line is fitted where both traces are above this share of their heights.
const MIDDLE: f64 = 0.2;

/// A baseline-free trace with the SD of its noise.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    pub trace: Trace,
    pub noise: f64,
}

impl Signal {
    pub fn scaled(&self, factor: f64) -> Self {
        Self { trace: self.trace.map(|_, y| y * factor), noise: self.noise * factor.abs() }
    }

    /// `earlier` mL earlier.
    pub fn shifted(&self, earlier: f64) -> Self {
        Self { trace: self.trace.map(|volume, _| self.trace.at(volume + earlier)), ..*self }
    }

    pub fn crop(&self, limits: Interval) -> Self {
        Self { trace: self.trace.crop(limits), ..*self }
    }

    /// Each slice's noise over its level, which is smoothed so that a spike of noise is no signal.
    pub(super) fn relative_errors(&self) -> Vec<f64> {
        let noise = self.noise.max(1e-7 * self.trace.height());
        let levels = smooth(&self.trace.signal, (half_height_width(&self.trace) / self.trace.step / 30.0).min(30.0));
        let error = |(level, y): (f64, &f64)| if level.min(*y) > 0.0 { noise / level } else { f64::INFINITY };
        levels.into_iter().zip(&self.trace.signal).map(error).collect()
    }
}

/// One value for each slice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ratio {
    /// log₁₀, whether measured or fitted.
    pub log: Vec<f64>,
    /// In a fit; zero where the ratio was not measured.
    pub weight: Vec<f64>,
}

/// The stretches in which `flags` equal `wanted`.
fn stretches(flags: &[bool], wanted: bool) -> Vec<Range<usize>> {
    let mut start = 0;
    let all = flags.chunk_by(|a, b| a == b).map(|chunk| {
        start += chunk.len();
        start - chunk.len()..start
    });
    all.filter(|range| flags[range.start] == wanted).collect()
}

impl Ratio {
    /// Of a quantity that falls with volume. `None` if it is nowhere measured.
    pub(crate) fn of(numerator: &Signal, denominator: &Signal) -> Option<Self> {
        let pairs = numerator.trace.signal.iter().zip(&denominator.trace.signal);
        let errors = numerator.relative_errors().into_iter().zip(denominator.relative_errors());
        Self::of_values(pairs.map(|(a, b)| a / b).collect(), errors.map(|(a, b)| a.hypot(b)).collect())
    }

    /// From values with their relative errors.
    pub(super) fn of_values(values: Vec<f64>, errors: Vec<f64>) -> Option<Self> {
        let mut is_measured: Vec<bool> =
            values.iter().zip(&errors).map(|(value, error)| *value > 0.0 && *error <= GREATEST_ERROR).collect();
        let found = stretches(&is_measured, true);
        let least = LEAST_SLICES.max(found.iter().map(Range::len).max()? / 10);
        found.into_iter().filter(|range| range.len() < least).for_each(|range| is_measured[range].fill(false));
        let (log, weight) = (0..values.len())
            .map(|i| match is_measured[i] {
                true => (values[i].log10(), 1.0 / (1.0 + (errors[i] / LEAST_ERROR).powi(2))),
                false => (0.0, 0.0),
            })
            .unzip();
        let mut ratio = Self { log, weight };

        // Each end of a measured stretch is continued by the line through its outer half.
        let measured = stretches(&is_measured, true);
        measured.first()?;
        let slices: Vec<f64> = (0..values.len()).map(|i| i as f64).collect();
        for gap in stretches(&is_measured, false) {
            let before = measured.iter().find(|range| range.end == gap.start);
            let after = measured.iter().find(|range| range.start == gap.end);
            let line = |range: Range<usize>| ratio.falling_line(&slices, range);
            let before = before.and_then(|range| line(range.start + range.len() / 2..range.end));
            let after = after.and_then(|range| line(range.start..range.end - range.len() / 2));
            let (first, last) = (gap.start as f64 - 1.0, gap.end as f64);
            for i in gap {
                ratio.log[i] = match (&before, &after) {
                    (Some(a), Some(b)) => {
                        a.value(first) + (b.value(last) - a.value(first)) * (slices[i] - first) / (last - first)
                    }
                    (a, b) => a.as_ref().or(b.as_ref())?.value(slices[i]),
                };
            }
        }
        Some(ratio)
    }

    /// The weighted line against ascending `x`, or the level if that would rise.
    fn falling_line(&self, x: &[f64], range: Range<usize>) -> Option<Polynomial> {
        let fit = |order| {
            Polynomial::fit_weighted(&x[range.clone()], &self.log[range.clone()], &self.weight[range.clone()], order)
        };
        fit(1).filter(|line| line.slope(0.0) < 0.0).or_else(|| fit(0))
    }

    /// Vega and Meira's line (Baumgarten 2002): fitted against ascending `x` across the middle of
    /// two deconvolved traces, and applied to all of them.
    pub(crate) fn line(numerator: &Trace, denominator: &Trace, x: &[f64]) -> Option<Self> {
        let heights = [numerator.height(), denominator.height()];
        let point = |(a, b): (&f64, &f64)| match [a / heights[0], b / heights[1]] {
            [p, q] if p.min(q) > MIDDLE && *a > 0.0 => ((a / b).log10(), 2.0 / (p.powi(-2) + q.powi(-2))),
            _ => (0.0, 0.0),
        };
        let (log, weight) = numerator.signal.iter().zip(&denominator.signal).map(point).unzip();
        let ratio = Self { log, weight };
        let line = ratio.falling_line(x, 0..x.len())?;
        Some(Self { log: x.iter().map(|x| line.value(*x)).collect(), ..ratio })
    }

    pub fn value(&self, slice: usize) -> f64 {
        10f64.powf(self.log[slice])
    }

    pub fn is_measured(&self, slice: usize) -> bool {
        self.weight[slice] > 0.0
    }

    /// −dln(ratio)/dV, fitted with each measured slice of `trace` weighted by its height, if that is
    /// above the share `floor` of the greatest.
    pub(super) fn steepness(&self, trace: &Trace, floor: f64) -> Option<f64> {
        let least = floor * trace.height();
        let weight = |(i, &y): (usize, &f64)| if self.is_measured(i) && y > least { y } else { 0.0 };
        let weights: Vec<f64> = trace.signal.iter().enumerate().map(weight).collect();
        Some(-Polynomial::fit_weighted(&trace.volumes(), &self.log, &weights, 1)?.slope(0.0) * std::f64::consts::LN_10)
    }
}
