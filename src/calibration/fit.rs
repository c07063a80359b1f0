//! Fitting a calibration to narrow standards.

use serde::{Deserialize, Serialize};

use super::{Calibration, CalibrationError};
use crate::numeric::{Polynomial, Random, student_95};

pub const GREATEST_ORDER: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CalibrationPoint {
    /// The certified peak mass, in g/mol.
    pub mp: f64,
    /// The apex, in mL.
    pub volume: f64,
    /// False for a point left out of the fit.
    pub used: bool,
}

impl Calibration {
    /// Unweighted least squares in log₁₀M. The range is that of the points used.
    pub fn fit(points: &[CalibrationPoint], order: usize) -> Result<Self, CalibrationError> {
        if !(1..=GREATEST_ORDER).contains(&order) {
            return Err(CalibrationError::Order(order));
        }
        let (volumes, log_masses): (Vec<f64>, Vec<f64>) =
            points.iter().filter(|point| point.used).map(|point| (point.volume, point.mp.log10())).unzip();
        let distinct = distinct_masses(points);
        let polynomial = Polynomial::fit(&volumes, &log_masses, order)
            .filter(|_| distinct > order)
            .ok_or(CalibrationError::TooFewPoints { order, points: distinct.min(order) })?;
        let range = volumes.iter().fold([f64::MAX, f64::MIN], |[low, high], &v| [low.min(v), high.max(v)]);
        Self::from_polynomial(polynomial, Some(range))
    }

    /// The SD of the `points` about it in log₁₀M, widened as Student's t is. `None` unless some are
    /// spare.
    pub(crate) fn scatter(&self, points: &[CalibrationPoint]) -> Option<f64> {
        let misses =
            || points.iter().filter(|point| point.used).map(|point| self.log_mass(point.volume) - point.mp.log10());
        let freedom = misses().count().checked_sub(self.coefficients()?.len()).filter(|freedom| *freedom > 0)?;
        Some((misses().map(|miss| miss * miss).sum::<f64>() / freedom as f64).sqrt() * student_95(freedom) / 1.96)
    }

    /// The curve that another set of standards, as scattered as `points`, might have given.
    pub(crate) fn redrawn(&self, points: &[CalibrationPoint], random: &mut Random) -> Option<Self> {
        let scatter = self.scatter(points)?;
        let moved = |point: &CalibrationPoint| CalibrationPoint {
            mp: self.mass(point.volume) * 10f64.powf(scatter * random.normal()),
            ..*point
        };
        Self::fit(&points.iter().map(moved).collect::<Vec<_>>(), self.coefficients()?.len() - 1).ok()
    }

    /// How far the curve's mass at the point's volume lies above its certified one, in %.
    pub fn residual(&self, point: &CalibrationPoint) -> f64 {
        100.0 * (self.mass(point.volume) / point.mp - 1.0)
    }
}

/// A cubic when six or more masses can hold it and it is monotonic; otherwise a line.
pub fn default_order(points: &[CalibrationPoint]) -> usize {
    if distinct_masses(points) >= 6 && Calibration::fit(points, 3).is_ok() { 3 } else { 1 }
}

fn distinct_masses(points: &[CalibrationPoint]) -> usize {
    let mut masses: Vec<f64> = points.iter().filter(|point| point.used).map(|point| point.mp).collect();
    masses.sort_by(f64::total_cmp);
    masses.dedup();
    masses.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_line(volume: f64) -> CalibrationPoint {
        CalibrationPoint { mp: 10f64.powf(10.0 - 0.35 * volume), volume, used: true }
    }

    #[test]
    fn every_order_recovers_a_line_and_ignores_a_point_left_out() {
        let mut points: Vec<_> = (0..10).map(|i| on_line(11.0 + f64::from(i))).collect();
        points[4] = CalibrationPoint { mp: 2.0 * points[4].mp, used: false, ..points[4] };
        for order in 1..=GREATEST_ORDER {
            let curve = Calibration::fit(&points, order).unwrap();
            assert!((curve.log_mass(12.5) - 5.625).abs() < 1e-9);
            assert!((curve.residual(&points[4]) + 50.0).abs() < 1e-6);
        }
    }

    #[test]
    fn replicates_do_not_count_as_more_standards() {
        let points = [on_line(12.0), CalibrationPoint { volume: 12.01, ..on_line(12.0) }, on_line(15.0)];
        assert_eq!(Calibration::fit(&points, 2), Err(CalibrationError::TooFewPoints { order: 2, points: 2 }));
        assert_eq!(Calibration::fit(&points, 8), Err(CalibrationError::Order(8)));
    }
}
