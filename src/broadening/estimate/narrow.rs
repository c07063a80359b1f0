//! The kernel from one baseline-free peak.

use serde::{Deserialize, Serialize};

use super::{Estimate, EstimateError, Widths};
use crate::broadening::{Profile, Shape};
use crate::numeric::{Parameter, bisect, fit_curve};
use crate::text::Named;
use crate::trace::{Trace, half_height_width, locate_apex};

/// A Gaussian's width at half height, in SDs.
const HALF_HEIGHT: f64 = 2.354_820_045_030_949;

pub fn half_height(peak: &Trace) -> Estimate {
    Ok(Widths::gaussian(half_height_width(peak) / HALF_HEIGHT))
}

/// The EMG with the peak's variance, σ² + τ², and its third central moment, 2τ³.
pub fn moments(peak: &Trace) -> Estimate {
    let (mean, variance) = peak.moments();
    let tau = (peak.map(|volume, y| y * (volume - mean).powi(3)).area() / peak.area() / 2.0).cbrt();
    if variance > tau * tau {
        Ok(Widths::emg((variance - tau * tau).sqrt(), tau))
    } else {
        Err(EstimateError::TooSkewed)
    }
}

/// Least squares of area × profile.
pub fn least_squares(peak: &Trace, shape: Shape) -> Estimate {
    let (apex, width) = (locate_apex(peak), half_height_width(peak));
    let data = peak.bin((width / 40.0 / peak.step) as usize).bin_to_at_most(3000);
    let (height, binning_variance) = (data.height(), (data.step.powi(2) - peak.step.powi(2)) / 12.0);
    if width < 3.0 * peak.step || height <= 0.0 {
        return Err(EstimateError::TooFewPoints);
    }
    // In units of the width: area, mean, σ and τ.
    let residuals = |p: &[f64]| {
        let profile =
            Profile::new(shape, p[2] * width, p[3] * width).with_mean(apex + p[1] * width).widened(binning_variance);
        data.points().map(|(volume, y)| y / height - p[0] * width * profile.density(volume)).collect()
    };
    let side = (peak.moments().0 - apex).signum();
    let parameters = [
        Parameter::free(1.1, 1.0).between(0.0, 1e3),
        Parameter::free(0.05 * side, 0.5).between(-3.0, 3.0),
        Parameter::free(0.33, 0.2).between(0.02, 3.0),
        Parameter::free(0.25 * side, 0.2).between(-3.0, 3.0),
    ];
    let minimum = fit_curve(residuals, &parameters)?;
    if !minimum.stop.is_converged() {
        return Err(EstimateError::NotConverged);
    }
    let found = minimum.values;
    Ok(Widths { shape, sigma: found[2] * width, tau: if shape == Shape::Gaussian { 0.0 } else { found[3] * width } })
}

/// Solves Đ_apparent/Đ_true = exp(B²σ²)/(1 − B²τ²), given τ/σ. `steepness` is B = −dlnM/dV.
pub fn known_dispersity(apparent: f64, known: f64, tail_ratio: f64, steepness: f64) -> Estimate {
    if !(known >= 1.0 && known < apparent) {
        return Err(EstimateError::KnownDispersity);
    }
    let target = (apparent / known).ln();
    // In u = B²σ².
    let excess = |u: f64| u - (1.0 - u * tail_ratio.powi(2)).max(1e-300).ln() - target;
    let sigma = bisect(excess, 0.0, 2.0 * target, 1e-14).sqrt() / steepness;
    Ok(if tail_ratio == 0.0 { Widths::gaussian(sigma) } else { Widths::emg(sigma, tail_ratio * sigma) })
}

/// Where the sample was when the flow was reversed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reversal {
    MidColumn,
    ColumnEnd,
}

impl Named for Reversal {
    const KIND: &str = "reversal";
    const ALL: &[(Self, &str, &str)] =
        &[(Self::MidColumn, "mid-column", "At mid-column"), (Self::ColumnEnd, "column-end", "Just before elution")];
}

/// Reversal undoes the separation but not the dispersion, whose variance grows with the path.
/// It says nothing about a tail.
pub fn reverse_flow(peak: &Trace, reversal: Reversal) -> Estimate {
    let path = if reversal == Reversal::MidColumn { 1.0 } else { 2.0_f64 };
    Ok(Widths::gaussian(least_squares(peak, Shape::Gaussian)?.sigma / path.sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peak(shape: Shape, sigma: f64, tau: f64) -> Trace {
        let profile = Profile::new(shape, sigma, tau);
        Trace::sample(11.0, 0.004, 2500, |volume| 7.0 * profile.density(volume - 15.0))
    }

    #[track_caller]
    fn assert_widths(estimate: Estimate, sigma: f64, tau: f64) {
        let widths = estimate.unwrap();
        assert!((widths.sigma - sigma).abs() < 2e-4 && (widths.tau - tau).abs() < 2e-4, "{widths:?}");
    }

    #[test]
    fn each_estimator_recovers_its_own_shape() {
        for (shape, tau) in [(Shape::Gaussian, 0.0), (Shape::Emg, 0.2), (Shape::Emg, -0.1), (Shape::Egh, 0.2)] {
            assert_widths(least_squares(&peak(shape, 0.15, tau), shape), 0.15, tau);
        }
        assert_widths(moments(&peak(Shape::Emg, 0.15, 0.2)), 0.15, 0.2);
        let gaussian = peak(Shape::Gaussian, 0.2, 0.0);
        assert_widths(half_height(&gaussian), 0.2, 0.0);
        assert_widths(reverse_flow(&gaussian, Reversal::MidColumn), 0.2, 0.0);
        assert_widths(reverse_flow(&gaussian, Reversal::ColumnEnd), 0.2 / 2f64.sqrt(), 0.0);
    }

    #[test]
    fn a_fit_that_does_not_converge_gives_no_estimate() {
        // An exponential with a sheer front draws the fit on towards ever smaller σ.
        let height = |after: f64| (-after.abs() / if after > 0.0 { 0.2 } else { 0.005 }).exp();
        let sheer = Trace::sample(8.0, 1.0 / 60.0, 1021, |volume| height(volume - 15.0));
        assert_eq!(least_squares(&sheer, Shape::Egh), Err(EstimateError::NotConverged));
    }

    /// The apparent dispersities follow from Hamielec's factors at b = 0.35.
    #[test]
    fn a_known_dispersity_gives_the_kernel() {
        let steepness = 0.35 * std::f64::consts::LN_10;
        assert_widths(known_dispersity(1.5 * 1.013_074 / 0.987_094, 1.5, 0.0, steepness), 0.2, 0.0);
        assert_widths(known_dispersity(1.1 * 1.022_127 / 0.981_130, 1.1, 4.0 / 3.0, steepness), 0.15, 0.2);
        assert!(known_dispersity(1.017, 1.03, 0.0, steepness).is_err());
    }
}
