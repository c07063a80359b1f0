//! Corrections and checks that follow from a log-normal sample, without inverting a trace.
//!
//! σT is the SD of the measured peak, σ the kernel's and σu the sharp peak's; B = −dlnM/dV.

use super::{DetectorError, Ratio};
use crate::numeric::Polynomial;
use crate::trace::Trace;

/// δ = B·σu·(σT − σu), by which the scattering trace moves earlier (Jackson 1999, Eq 9).
fn jackson_shift(steepness: f64, sharp_sd: f64, kernel_sd: f64) -> f64 {
    steepness * sharp_sd * (sharp_sd.hypot(kernel_sd) - sharp_sd)
}

/// σT², the share σu²/σT² of it that is the sample's, and the steepness that `ratio` shows.
fn widths(concentration: &Trace, ratio: &Ratio, kernel_variance: f64) -> Result<[f64; 3], DetectorError> {
    let variance = concentration.moments().1;
    let steepness = ratio.steepness(concentration, 0.0).filter(|_| variance > 1.02 * kernel_variance);
    Ok([variance, 1.0 - kernel_variance / variance, steepness.ok_or(DetectorError::NoShift)?])
}

/// Eq 9 for any ratio to the concentration. Broadening has flattened its slope by σu²/σT² (Eq 5).
pub fn shift_for_scattering(concentration: &Trace, ratio: &Ratio, kernel_variance: f64) -> Result<f64, DetectorError> {
    let [variance, share, seen] = widths(concentration, ratio, kernel_variance)?;
    Ok(jackson_shift(seen / share, (share * variance).sqrt(), kernel_variance.sqrt()))
}

/// The viscometer's shift under universal calibration, by Jackson's reasoning: a shift δ steepens
/// ln[η] by δ/σT², and M = J/[η] must come to fall by B·σu/σT. `universal` is −dlnJ/dV.
pub fn shift_for_viscometry(
    concentration: &Trace,
    viscosity: &Ratio,
    kernel_variance: f64,
    universal: f64,
) -> Result<f64, DetectorError> {
    let [variance, share, seen] = widths(concentration, viscosity, kernel_variance)?;
    Ok(variance * (universal - seen - (universal - seen / share) * share.sqrt()))
}

/// Mn = Mw,LS / (1 + √(U_LS·U_DR)), with U = Đ − 1 (Baumgarten 2002, Eq 14).
pub fn kernel_free_mn(scattering_mw: f64, scattering_dispersity: f64, conventional_dispersity: f64) -> f64 {
    scattering_mw / (1.0 + ((scattering_dispersity - 1.0).max(0.0) * (conventional_dispersity - 1.0).max(0.0)).sqrt())
}

/// σ² = σT²·(1 − B_LS/B), from Jackson's Eq 5. Both σT, by the curvature of ln c, and B_LS are read
/// above half height, which suits a skewed sample better than moments do.
pub fn sigma_from_slope(concentration: &Trace, mass: &Ratio, steepness: f64) -> Option<f64> {
    let half = concentration.height() / 2.0;
    let (volumes, logs): (Vec<f64>, Vec<f64>) =
        concentration.points().filter(|(_, c)| *c > half).map(|(v, c)| (v, c.ln())).unzip();
    let variance = -0.5 / Polynomial::fit(&volumes, &logs, 2)?.powers()[2];
    let share = 1.0 - mass.steepness(concentration, 0.5)? / steepness;
    (variance > 0.0 && share > 0.0).then(|| (variance * share.min(1.0)).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equation_9_gives_jacksons_shifts() {
        for (sigma, exact, printed) in [(0.2, 0.01779, 0.017), (0.3, 0.03949, 0.038), (0.4, 0.06892, 0.069)] {
            let shift = jackson_shift(0.9, 2f64.ln().sqrt() / 0.9, sigma);
            assert!((shift - exact).abs() < 1e-5 && (shift - printed).abs() < 0.0016, "{shift}");
        }
    }
}
