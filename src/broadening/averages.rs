//! Correcting the averages without inverting the trace. Both ways take the kernel and the
//! calibration's slope at the peak for the whole of it.

use super::{BroadeningError, Profile};
use crate::calibration::Calibration;
use crate::distribution::Averages;
use crate::trace::Trace;

/// F₁, F₂ and F₃, by which the measured Mn, Mw and Mz are multiplied: F_J = Λ((J−2)B)/Λ((J−1)B).
/// Baumgarten 2002, Eq 10, prints that upside down. A factor is `None` outside its domain: Mn's
/// needs Bτ < 1. `steepness` is B = −dlnM/dV.
pub fn hamielec_factors(profile: &Profile, steepness: f64) -> [Option<f64>; 3] {
    [1.0, 2.0, 3.0].map(|j| Some(profile.laplace((j - 2.0) * steepness)? / profile.laplace((j - 1.0) * steepness)?))
}

/// The averages under the calibration turned about the peak's centroid V̄:
/// ln M*(V) = ln M(V̄ − m) − B·(σu/σT)·(V − V̄), with σu² = σT² − σ² and m the kernel's mean.
pub fn rotated_averages(
    slices: &Trace,
    profile: &Profile,
    calibration: &Calibration,
) -> Result<Averages, BroadeningError> {
    let (centroid, variance) = slices.moments();
    let ratio = rotation(variance, profile.variance()).ok_or(BroadeningError::NarrowerThanKernel)?;
    // Turning the curve is the same as shrinking the peak about its centroid.
    let start = centroid - profile.mean() + ratio * (slices.start - centroid);
    Averages::of(&Trace { start, step: ratio * slices.step, signal: slices.signal.clone() }, calibration)
        .map_err(|_| BroadeningError::NoPeak)
}

/// σu/σT
fn rotation(measured_variance: f64, kernel_variance: f64) -> Option<f64> {
    (measured_variance > kernel_variance).then(|| (1.0 - kernel_variance / measured_variance).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::broadening::Shape;

    const STEEPNESS: f64 = 0.35 * std::f64::consts::LN_10;

    #[test]
    fn factors_for_each_anchor() {
        let emg = Profile::new(Shape::Emg, 0.15, 0.2);
        let cases = [
            (Profile::new(Shape::Gaussian, 0.2, 0.0), [1.013_074, 0.987_094, 0.961_781]),
            (emg.with_mean(0.0), [1.022_127, 0.981_130, 0.948_267]),
            (emg, [1.086_746, 1.043_157, 1.008_217]),
        ];
        for (profile, expected) in cases {
            for (got, expected) in hamielec_factors(&profile, STEEPNESS).into_iter().zip(expected) {
                assert!((got.unwrap() - expected).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn a_long_tail_leaves_the_domain() {
        let defined =
            |tau: f64| hamielec_factors(&Profile::new(Shape::Emg, 0.15, tau), STEEPNESS).map(|factor| factor.is_some());
        assert_eq!((defined(1.3), defined(-0.7)), ([false, true, true], [true, true, false]));
    }

    #[test]
    fn the_wrong_anchor_lowers_every_mass_alike() {
        let right = Profile::new(Shape::Emg, 0.15, 0.3);
        let pairs =
            hamielec_factors(&right.with_mean(0.0), STEEPNESS).into_iter().zip(hamielec_factors(&right, STEEPNESS));
        for (wrong, right) in pairs {
            assert!((100.0 * (wrong.unwrap() / right.unwrap() - 1.0) + 11.19).abs() < 0.01);
        }
    }

    #[test]
    fn rotation_is_exact_for_a_log_normal() {
        assert!((rotation(0.34, 0.09).unwrap() - 0.857_493).abs() < 1e-6);
        let line = Calibration::from_coefficients(&[10.0, -0.35], None).unwrap();
        let bell = |variance: f64| Trace::sample(9.0, 0.01, 1201, |v| (-0.5 * (v - 15.0_f64).powi(2) / variance).exp());
        let got = rotated_averages(&bell(0.34), &Profile::new(Shape::Gaussian, 0.3, 0.0), &line).unwrap();
        let truth = Averages::of(&bell(0.25), &line).unwrap();
        for (got, truth) in [(got.mn, truth.mn), (got.mw, truth.mw), (got.mz.unwrap(), truth.mz.unwrap())] {
            assert!((got / truth - 1.0).abs() < 1e-6);
        }
    }
}
