//! Static light scattering: K*·c/R(θ) = 1/(M·P(θ)) + 2·A₂·c.

use std::f64::consts::PI;

use super::{AngularFit, DetectorError, Ratio, Signal};
use crate::numeric::{Polynomial, median};

pub(super) const AVOGADRO: f64 = 6.022_140_76e23;

/// K* = 4π²·n₀²·(dn/dc)² / (N_A·λ⁴), in mol·cm²/g², for vertically polarised light of `wavelength` nm.
pub fn optical_constant(solvent_index: f64, dn_dc: f64, wavelength: f64) -> f64 {
    (2.0 * PI * solvent_index * dn_dc).powi(2) / (AVOGADRO * (1e-7 * wavelength).powi(4))
}

/// q² in 1/nm², with q = 4π·n₀·sin(θ/2)/λ.
pub fn wave_vector_squared(solvent_index: f64, wavelength: f64, angle: f64) -> f64 {
    (4.0 * PI * solvent_index * (angle.to_radians() / 2.0).sin() / wavelength).powi(2)
}

/// From r = R/K* to c·M·P = r/(1 − 2·A₂·r), which needs no concentration.
pub fn without_virial(reduced: Signal, a2: f64) -> Result<Signal, DetectorError> {
    if 2.0 * a2 * reduced.trace.height() >= 0.9 {
        return Err(DetectorError::Virial);
    }
    Ok(Signal { trace: reduced.trace.map(|_, r| r / (1.0 - 2.0 * a2 * r)), ..reduced })
}

impl AngularFit {
    /// The power of c·M·P that it takes to be linear in q².
    fn power(self) -> f64 {
        match self {
            Self::Zimm => -1.0,
            Self::Debye => 1.0,
            Self::Berry => -0.5,
        }
    }

    /// c·M and Rg², from c·M·P at each q². Every form begins as P = 1 − q²Rg²/3.
    fn extrapolate(self, squares: &[f64], values: &[f64], errors: &[f64]) -> Option<(f64, f64)> {
        let power = self.power();
        let ordinates: Vec<f64> = values.iter().map(|value| value.powf(power)).collect();
        let weights: Vec<f64> =
            errors.iter().zip(&ordinates).map(|(error, y)| (ordinates[0] / (error * y)).powi(2)).collect();
        // Debye's plot bends soonest.
        let order = if self == Self::Debye && values.len() >= 4 { 2 } else { 1 };
        let fit = Polynomial::fit_weighted(squares, &ordinates, &weights, order).filter(|fit| fit.value(0.0) > 0.0)?;
        Some((fit.value(0.0).powf(1.0 / power), -3.0 * fit.slope(0.0) / (power * fit.value(0.0))))
    }
}

/// c·M at zero angle, and Rg where the angles differ by enough to show it. `angles` holds each
/// detector's q² and its c·M·P.
pub fn at_zero_angle(angles: &[(f64, Signal)], fit: AngularFit) -> (Signal, Option<Ratio>) {
    let squares: Vec<f64> = angles.iter().map(|(square, _)| *square).collect();
    let errors: Vec<Vec<f64>> = angles.iter().map(|(_, signal)| signal.relative_errors()).collect();
    let first = &angles[0].1.trace;
    let values = |i: usize| angles.iter().map(|(_, signal)| signal.trace.signal[i]).collect::<Vec<f64>>();
    let worst = |i: usize| errors.iter().map(|errors| errors[i]).fold(0.0, f64::max);
    let fitted: Vec<Option<(f64, f64)>> = (0..first.count())
        .map(|i| {
            (worst(i) < 0.05)
                .then(|| fit.extrapolate(&squares, &values(i), &errors.iter().map(|e| e[i]).collect::<Vec<_>>()))?
        })
        .collect();

    let span = squares.iter().fold(0.0, |span, a| squares.iter().fold(span, |span: f64, b| span.max(a - b)));
    let square = |i: usize| fitted[i].map_or(0.0, |(_, square)| square);
    let all = || 0..fitted.len();
    // Judged by the neighbours, so that noise does not pick the slices where it made Rg large.
    let usual = |i: usize| median((i.saturating_sub(8)..(i + 9).min(fitted.len())).map(square)).max(0.0);
    let error = |i: usize| 1.5 * worst(i).max(1e-4) / (span * usual(i));
    let radius = Ratio::of_values(all().map(|i| square(i).max(0.0).sqrt()).collect(), all().map(error).collect());

    // In the tails each angle is corrected by the P of the nearest slices that could be fitted.
    let known: Vec<usize> = all().filter(|&i| fitted[i].is_some()).collect();
    let in_tail = |i: usize| {
        let rank = known.partition_point(|&other| other < i);
        let nearest =
            median(known[rank.saturating_sub(10)..(rank + 10).min(known.len())].iter().map(|&i| square(i))).max(0.0);
        let corrected = values(i).into_iter().zip(&squares).map(|(value, q2)| value * (1.0 + q2 * nearest / 3.0));
        corrected.sum::<f64>() / angles.len() as f64
    };
    let trace = first.with_signal(all().map(|i| fitted[i].map_or_else(|| in_tail(i), |(value, _)| value)).collect());
    (Signal { trace, noise: median(angles.iter().map(|(_, signal)| signal.noise)) }, radius)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fit_is_exact_for_its_own_form() {
        let squares = [30.0, 60.0, 90.0, 120.0, 150.0].map(|angle| wave_vector_squared(1.405, 660.0, angle));
        type Form = fn(f64) -> f64;
        let forms: [(AngularFit, Form); 3] = [
            (AngularFit::Zimm, |x| 1.0 / (1.0 + x / 3.0)),
            (AngularFit::Debye, |x| 1.0 - x / 3.0 + x * x / 12.0),
            (AngularFit::Berry, |x| (1.0 + x / 6.0).powi(-2)),
        ];
        for (fit, form) in forms {
            let (value, square) =
                fit.extrapolate(&squares, &squares.map(|q2| 7.0 * form(q2 * 900.0)), &[0.01; 5]).unwrap();
            assert!((value - 7.0).abs() < 1e-9 && (square - 900.0).abs() < 1e-6, "{fit:?}");
        }
    }
}
