//! Calibrating with one broad standard.

use super::{Calibration, CalibrationError, CalibrationPoint};
use crate::numeric::bisect;
use crate::trace::Trace;

/// The volume after which `fraction` of the baseline-free `slices` elutes.
pub fn volume_with_below(slices: &Trace, fraction: f64) -> f64 {
    let mut rest = fraction * slices.signal.iter().sum::<f64>();
    for (volume, height) in slices.points().rev() {
        if height > 0.0 && height >= rest {
            return volume + slices.step * (0.5 - rest / height);
        }
        rest -= height;
    }
    slices.start
}

impl Calibration {
    /// The line log₁₀M = A − b·V on which `slices` have the given Mn and Mw (Hamielec's method).
    /// Đ = ⟨10^(−bV)⟩·⟨10^(bV)⟩ rises with b and does not depend on A, so b is found first.
    pub fn from_averages(slices: &Trace, mn: f64, mw: f64) -> Result<Self, CalibrationError> {
        if !(mn >= 50.0 && mw >= 1.05 * mn && mw < 1e10) {
            return Err(CalibrationError::BroadAverages { mn, mw });
        }
        let (total, (centre, variance)) = (slices.signal.iter().sum::<f64>(), slices.moments());
        if !(total > 0.0 && variance > 0.0) {
            return Err(CalibrationError::BroadPeak);
        }
        let mean =
            |b: f64| slices.points().map(|(volume, y)| y * 10f64.powf(b * (centre - volume))).sum::<f64>() / total;
        let excess = |b: f64| mean(b) * mean(-b) - mw / mn;
        // Negative slices can turn Đ down again, so the first crossing is the one.
        let log_normal = ((mw / mn).ln() / variance).sqrt() / std::f64::consts::LN_10;
        let above = (1..=80).map(|i| log_normal * f64::from(i) / 20.0).find(|&b| excess(b) > 0.0 && mean(b) > 0.0);
        let b = bisect(excess, 0.0, above.ok_or(CalibrationError::BroadPeak)?, 1e-13);
        let range = [0.999, 0.001].map(|fraction| volume_with_below(slices, fraction));
        Self::from_coefficients(&[(mw / mean(b)).log10() + b * centre, -b], Some(range.into()))
    }
}

/// Each mass of a known distribution, at the volume after which as much of `slices` elutes as
/// lies below that mass. `known` holds masses and those fractions.
pub fn cumulative_points(slices: &Trace, known: &[[f64; 2]]) -> Vec<CalibrationPoint> {
    known.iter().map(|&[mass, below]| CalibrationPoint::new(mass, volume_with_below(slices, below))).collect()
}
