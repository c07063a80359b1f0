//! Two readings of a distribution that tell how its chains grew.

use std::f64::consts::LN_10;

use super::Distribution;
use crate::numeric::{Line, Polynomial, argmax, interpolate, smooth};
use crate::trace::Trace;

/// Below this share of the distribution's top, its logarithm is mostly noise.
const FAINT: f64 = 0.005;
/// The slope of ln N is fitted where the distribution is above this share of its top.
const PEAK_REGION: f64 = 0.5;
/// An inflection point stands out from the derivative around it by this share of the derivative's range.
const LEAST_INFLECTION: f64 = 0.03;
/// The derivative is taken on so many points, after smoothing over so many of them.
const POINTS: usize = 500;
const SMOOTHING: f64 = 2.5;

/// The chain-length distribution, whose logarithm is straight where transfer ends the chains.
#[derive(Clone, Debug, PartialEq)]
pub struct ChainLengths {
    /// M in g/mol, and ln N(M), which is zero at its greatest.
    pub points: Vec<(f64, f64)>,
    /// Through the points between the two masses. Its slope, in mol/g, is −1/Mn for a Flory distribution.
    pub line: Line,
    pub fitted: [f64; 2],
}

/// d(dw/dlog M)/dlog M
#[derive(Clone, Debug, PartialEq)]
pub struct Derivative {
    /// Against log₁₀M.
    pub slopes: Trace,
    /// log₁₀M at its maxima, ascending. In a pulsed-laser experiment they lie at whole multiples of the first.
    pub inflections: Vec<f64>,
}

impl Distribution {
    /// The density on even steps of log₁₀M, where it is more than faint.
    fn evenly(&self) -> Option<Trace> {
        let least = FAINT * self.density.get(argmax(&self.density))?;
        let mut clear = self.log_mass.iter().zip(&self.density).filter(|(_, density)| **density > least);
        let (from, to) = (*clear.next()?.0, *clear.next_back()?.0);
        let step = (to - from) / (POINTS - 1) as f64;
        (step > 0.0).then(|| Trace::sample(from, step, POINTS, |at| interpolate(&self.log_mass, &self.density, at)))
    }

    /// N(M) ∝ (dw/dlog M)/M²
    pub fn chain_lengths(&self) -> Option<ChainLengths> {
        let even = self.evenly()?;
        let ln_number = |(log_mass, density): (f64, f64)| (10f64.powf(log_mass), density.ln() - 2.0 * LN_10 * log_mass);
        let height = even.height();
        let above = |share: f64| {
            even.points().filter(|(_, density)| *density > share * height).map(ln_number).collect::<Vec<_>>()
        };
        let clear = above(FAINT);
        let top = clear.iter().map(|point| point.1).fold(f64::MIN, f64::max);
        let (masses, numbers): (Vec<f64>, Vec<f64>) =
            above(PEAK_REGION).into_iter().map(|(mass, ln)| (mass, ln - top)).unzip();
        let powers = Polynomial::fit(&masses, &numbers, 1)?.powers();
        Some(ChainLengths {
            points: clear.into_iter().map(|(mass, ln)| (mass, ln - top)).collect(),
            line: Line::new(powers[0], powers[1]),
            fitted: [*masses.first()?, *masses.last()?],
        })
    }

    pub fn derivative(&self) -> Option<Derivative> {
        let even = self.evenly()?;
        // Slices that lie further apart than the points would leave their corners in the derivative.
        let spacing = (self.log_mass.last()? - self.log_mass.first()?) / self.log_mass.len() as f64 / even.step;
        let smoothed = even.with_signal(smooth(&even.signal, SMOOTHING.max(spacing)));
        let slope = |at: f64, _| {
            let (before, after) = ((at - even.step).max(even.start), (at + even.step).min(even.end()));
            (smoothed.at(after) - smoothed.at(before)) / (after - before)
        };
        let slopes = smoothed.map(slope);
        let (values, least) = (&slopes.signal, LEAST_INFLECTION * (slopes.height() + slopes.map(|_, y| -y).height()));
        let drop = |top: usize, side: &mut dyn Iterator<Item = &f64>| {
            values[top]
                - side.take_while(|value| **value <= values[top]).fold(values[top], |low, value| low.min(*value))
        };
        let stands_out = |&top: &usize| {
            values[top] > values[top - 1]
                && drop(top, &mut values[..top].iter().rev()).min(drop(top, &mut values[top + 1..].iter())) > least
        };
        let inflections = (1..POINTS - 1).filter(stands_out).map(|top| slopes.volume(top)).collect();
        Some(Derivative { slopes, inflections })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sampled(density: impl Fn(f64) -> f64) -> Distribution {
        let log_mass: Vec<f64> = (0..1500).map(|k| 2.0 + 0.003 * f64::from(k)).collect();
        Distribution { density: log_mass.iter().map(|at| density(*at)).collect(), log_mass, cumulative: Vec::new() }
    }

    #[test]
    fn a_flory_distribution_is_a_line_of_slope_minus_one_over_mn() {
        let flory = sampled(|at| (10f64.powf(at) / 2e4).powi(2) * (-10f64.powf(at) / 2e4).exp());
        assert!((flory.chain_lengths().unwrap().line.slope * 2e4 + 1.0).abs() < 1e-3);
    }

    /// A Gaussian rises fastest one SD before its top.
    #[test]
    fn each_mode_has_one_inflection_point_on_its_light_side() {
        let bell = |at: f64, centre: f64| (-0.5 * ((at - centre) / 0.05).powi(2)).exp();
        let found = sampled(|at| bell(at, 4.0) + 0.5 * bell(at, 4.3)).derivative().unwrap().inflections;
        assert!(found.len() == 2 && (found[0] - 3.95).abs() < 0.003 && (found[1] - 4.25).abs() < 0.003, "{found:?}");
    }
}
