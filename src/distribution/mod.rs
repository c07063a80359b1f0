//! Molar mass averages and distributions from baseline-free slices.

mod kinetics;
mod shares;

use serde::{Deserialize, Serialize};

use crate::calibration::Calibration;
use crate::trace::{Trace, locate_apex};
pub use kinetics::{ChainLengths, Derivative};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum DistributionError {
    #[error("There is no signal above the baseline between the limits. Move the baseline or the limits onto the peak.")]
    NoSignal,
    #[error(
        "Negative slices outweigh the peak in the averages. Narrow the limits, move the baseline, or zero negative slices."
    )]
    NegativeSlices,
    #[error(
        "The calibration gives 10^{log_mass:.0} g/mol at {volume:.2} mL, which no molecule has. \
         Check the axis unit, the flow, the limits and the calibration."
    )]
    ImpossibleMass { volume: f64, log_mass: f64 },
}

/// In g/mol, but for the dispersity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Averages {
    pub mn: f64,
    pub mw: f64,
    /// `None` where negative slices at the high-mass end leave it without meaning.
    pub mz: Option<f64>,
    pub mz_plus_1: Option<f64>,
    pub mp: f64,
    pub dispersity: f64,
}

impl Averages {
    /// Mn, Mw, Mz, Mz+1, Mp and Đ, in the order in which tables list them.
    pub fn values(&self) -> [Option<f64>; 6] {
        [Some(self.mn), Some(self.mw), self.mz, self.mz_plus_1, Some(self.mp), Some(self.dispersity)]
    }

    /// Mn = Σc / Σ(c/M), Mw = ΣcM / Σc, and so on. With even slices no slope enters, even for a
    /// curved calibration. Mp is the mass at the apex of the chromatogram.
    pub fn of(slices: &Trace, calibration: &Calibration) -> Result<Self, DistributionError> {
        let mut sums = [0.0; 5];
        for (volume, height) in slices.points() {
            let log_mass = calibration.log_mass(volume);
            if !(-12.0..20.0).contains(&log_mass) {
                return Err(DistributionError::ImpossibleMass { volume, log_mass: log_mass.clamp(-999.0, 999.0) });
            }
            let mass = (log_mass * std::f64::consts::LN_10).exp();
            let mut term = height / mass;
            for sum in &mut sums {
                *sum += term;
                term *= mass;
            }
        }
        if sums[1] <= 0.0 {
            return Err(DistributionError::NoSignal);
        }
        let [mn, mw, mz, mz_plus_1] = std::array::from_fn(|k| sums[k + 1] / sums[k]);
        if !(mn > 0.0 && mn.is_finite() && mw >= mn * (1.0 - 1e-9)) {
            return Err(DistributionError::NegativeSlices);
        }
        let above = |value: f64, lower: f64| (value.is_finite() && value >= lower * (1.0 - 1e-9)).then_some(value);
        let mz = above(mz, mw);
        let mz_plus_1 = mz.and_then(|mz| above(mz_plus_1, mz));
        Ok(Self { mn, mw, mz, mz_plus_1, mp: calibration.mass(locate_apex(slices)), dispersity: mw / mn })
    }
}

/// One entry for each slice, in ascending mass.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    #[serde(with = "crate::trace::packed::values")]
    pub log_mass: Vec<f64>,
    /// dw/dlog₁₀M
    #[serde(with = "crate::trace::packed::values")]
    pub density: Vec<f64>,
    /// The mass fraction below the middle of each slice.
    #[serde(with = "crate::trace::packed::values")]
    pub cumulative: Vec<f64>,
}

impl Distribution {
    /// dw/dlog₁₀M = c / (h·Σc·|dlog₁₀M/dV|). Baumgarten 2002, Eq 4, lacks the absolute value.
    pub fn of(slices: &Trace, calibration: &Calibration) -> Self {
        let area = slices.area();
        let mut distribution = Self::default();
        let mut below = 0.0;
        for (volume, height) in slices.points().rev() {
            let fraction = height * slices.step / area;
            distribution.log_mass.push(calibration.log_mass(volume));
            distribution.density.push(height / (area * calibration.slope(volume).abs()));
            distribution.cumulative.push(below + fraction / 2.0);
            below += fraction;
        }
        distribution
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaussian_peak_on_a_straight_calibration_is_log_normal() {
        let calibration = Calibration::from_coefficients(&[10.0, -0.35], None).unwrap();
        let slices = Trace::sample(10.0, 1.0 / 60.0, 601, |v| (-0.5 * ((v - 15.0) / 0.5_f64).powi(2)).exp());
        let averages = Averages::of(&slices, &calibration).unwrap();
        let (median, variance) = (10f64.powf(4.75), (0.35 * 10f64.ln() * 0.5).powi(2));
        let got = [averages.mn, averages.mp, averages.mw, averages.mz.unwrap(), averages.mz_plus_1.unwrap()];
        for (got, power) in got.into_iter().zip([-0.5, 0.0, 0.5, 1.5, 2.5]) {
            assert!((got / (median * (power * variance).exp()) - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn a_negative_peak_is_refused() {
        let calibration = Calibration::from_coefficients(&[10.0, -0.35], None).unwrap();
        assert_eq!(
            Averages::of(&Trace::sample(10.0, 0.1, 20, |_| -1.0), &calibration),
            Err(DistributionError::NoSignal)
        );
    }
}
