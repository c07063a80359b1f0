//! What is known of each slice between the limits, and the averages and distribution of that.

use serde::{Deserialize, Serialize};

use super::{Ratio, Signal};
use crate::calibration::{Calibration, CalibrationError};
use crate::distribution::{Averages, DistributionError};
use crate::numeric::{interpolate, smooth};
use crate::trace::{Trace, half_height_width, locate_apex};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slices {
    /// In the unit of the concentration detector.
    pub concentration: Trace,
    pub mass: Option<Ratio>,
    pub viscosity: Option<Ratio>,
    pub radius: Option<Ratio>,
    /// By the osmometer.
    pub number_average: Option<Ratio>,
    /// g′ and g, against the linear reference.
    pub g_prime: Option<Ratio>,
    pub g: Option<Ratio>,
}

impl Slices {
    pub(crate) fn of(concentration: Trace) -> Self {
        Self { concentration, mass: None, viscosity: None, radius: None, number_average: None, g_prime: None, g: None }
    }

    /// At the high-mass end the concentration is lost in its noise long before the scattered
    /// light is, and M² would magnify that noise. There c is taken as LS/M, within its noise.
    pub(crate) fn steady_front(&mut self, scattering: &Signal, noise: f64) {
        let Some(mass) = &self.mass else { return };
        for (i, c) in self.concentration.signal.iter_mut().enumerate() {
            if !mass.is_measured(i) && scattering.noise < noise * mass.value(i) {
                *c = (scattering.trace.signal[i] / mass.value(i)).clamp(*c - 3.0 * noise, *c + 3.0 * noise);
            }
        }
    }

    /// Σc·f / Σc over the slices of `range`.
    fn mean_over(&self, range: std::ops::Range<usize>, f: impl Fn(usize) -> f64) -> f64 {
        let heights = &self.concentration.signal;
        range.clone().map(|i| heights[i] * f(i)).sum::<f64>() / heights[range].iter().sum::<f64>()
    }

    /// The average by mass of a value of each slice.
    pub(super) fn mean(&self, f: impl Fn(usize) -> f64) -> f64 {
        self.mean_over(0..self.concentration.count(), f)
    }

    /// Of the slices in `range`. Mp is the mass at the apex of the concentration.
    pub(crate) fn averages(&self, range: std::ops::Range<usize>) -> Result<Averages, DistributionError> {
        let (mass, trace) = (self.mass.as_ref().ok_or(DistributionError::NoSignal)?, &self.concentration);
        if let Some(i) = range.clone().find(|&i| !(-12.0..20.0).contains(&mass.log[i])) {
            return Err(DistributionError::ImpossibleMass {
                volume: trace.volume(i),
                log_mass: mass.log[i].clamp(-999.0, 999.0),
            });
        }
        if trace.signal[range.clone()].iter().sum::<f64>() <= 0.0 {
            return Err(DistributionError::NoSignal);
        }
        let moment = |power: i32| self.mean_over(range.clone(), |i| mass.value(i).powi(power));
        let [mn, mw, mz, mz_plus_1] = [0, 1, 2, 3].map(|power| moment(power) / moment(power - 1));
        if !(mn > 0.0 && mw >= 0.999 * mn) {
            return Err(DistributionError::NegativeSlices);
        }
        let above = |value: f64, lower: f64| (value.is_finite() && value >= 0.999 * lower).then_some(value);
        let apex = locate_apex(&trace.crop([trace.volume(range.start), trace.volume(range.end - 1)]));
        let mp = 10f64.powf(trace.with_signal(self.smoothed(&mass.log)).at(apex));
        let mz = above(mz, mw);
        Ok(Averages { mn, mw, mz, mz_plus_1: mz.and_then(|mz| above(mz_plus_1, mz)), mp, dispersity: mw / mn })
    }

    fn smoothed(&self, values: &[f64]) -> Vec<f64> {
        smooth(values, half_height_width(&self.concentration) / self.concentration.step / 20.0)
    }

    /// The falling curve that gives the same distribution. Measured masses need not fall
    /// throughout, so the slices are put in order of mass.
    pub(crate) fn equivalent_curve(&self) -> Result<Calibration, CalibrationError> {
        let log = self.smoothed(&self.mass.as_ref().ok_or(CalibrationError::Malformed)?.log);
        let floor = 1e-9 * self.concentration.height();
        let shares: Vec<f64> = self.smoothed(&self.concentration.signal).into_iter().map(|c| c.max(floor)).collect();
        let middles = |order: &[usize]| {
            let middle = |sum: &mut f64, &i: &usize| {
                *sum += shares[i];
                Some(*sum - shares[i] / 2.0)
            };
            order.iter().scan(0.0, middle).collect::<Vec<f64>>()
        };
        let mut order: Vec<usize> = (0..log.len()).collect();
        let eluted = middles(&order);
        order.sort_by(|&a, &b| log[b].total_cmp(&log[a]));
        let (heavier, sorted): (_, Vec<f64>) = (middles(&order), order.iter().map(|&i| log[i]).collect());
        let falling =
            self.smoothed(&eluted.iter().map(|&share| interpolate(&heavier, &sorted, share)).collect::<Vec<_>>());
        // A uniform sample, such as a protein, still needs a slope for its density to be finite.
        let least_fall = 1e-3 / log.len() as f64;
        let descend = |last: &mut f64, value: &f64| {
            *last = value.min(*last - least_fall);
            Some(10f64.powf(*last))
        };
        Calibration::from_slices(
            self.concentration.volumes(),
            &falling.iter().scan(f64::MAX, descend).collect::<Vec<_>>(),
        )
    }

    /// Every `stride`-th slice, for a plot.
    pub(crate) fn thin(&mut self, stride: usize) {
        let pick = |values: &mut Vec<f64>| *values = values.iter().copied().step_by(stride).collect();
        pick(&mut self.concentration.signal);
        self.concentration.step *= stride as f64;
        let ratios = [
            &mut self.mass,
            &mut self.viscosity,
            &mut self.radius,
            &mut self.number_average,
            &mut self.g_prime,
            &mut self.g,
        ];
        ratios.into_iter().flatten().flat_map(|ratio| [&mut ratio.log, &mut ratio.weight]).for_each(pick);
    }

    /// A quantity that follows from two others' logarithms, and is measured where both are.
    pub(super) fn combined(first: &Ratio, second: &Ratio, f: impl Fn(f64, f64) -> f64) -> Ratio {
        let each = |i: usize| (f(first.log[i], second.log[i]), first.weight[i].min(second.weight[i]));
        let (log, weight) = (0..first.log.len()).map(each).unzip();
        Ratio { log, weight }
    }

    /// log₁₀Rh, with Rh = (3·[η]·M / (10π·N_A))^⅓ for an equivalent hard sphere.
    pub fn hydrodynamic_radius(&self) -> Option<Ratio> {
        let constant = (300.0 / (10.0 * std::f64::consts::PI * super::scattering::AVOGADRO)).log10();
        Some(Self::combined(self.mass.as_ref()?, self.viscosity.as_ref()?, |m, eta| 7.0 + (constant + m + eta) / 3.0))
    }
}
