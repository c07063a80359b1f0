//! Fitting a calibration to narrow standards.

use serde::{Deserialize, Serialize};

use super::advice::prediction_error;
use super::spline::Spline;
use super::{Advice, Calibration, CalibrationError};
use crate::numeric::{Interval, Polynomial, Random, student_95};

pub const GREATEST_ORDER: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CalibrationPoint {
    /// The certified peak mass, in g/mol.
    pub mp: f64,
    /// The apex, in mL.
    pub volume: f64,
    /// False for a point left out of the fit.
    pub used: bool,
    /// In the fit; `None` is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// The certified Mw/Mn.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dispersity: Option<f64>,
    /// Between the feet of its peak's tangents, in mL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
}

impl CalibrationPoint {
    pub fn new(mp: f64, volume: f64) -> Self {
        Self { mp, volume, used: true, weight: None, dispersity: None, width: None }
    }

    pub fn weight(&self) -> f64 {
        self.weight.unwrap_or(1.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// Of that order.
    Polynomial(usize),
    Spline,
}

impl std::fmt::Display for Form {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Polynomial(order) => write!(f, "order {order}"),
            Self::Spline => f.write_str("monotonic spline"),
        }
    }
}

impl Calibration {
    /// Weighted least squares in log₁₀M. The range is that of the points used.
    pub fn fit(points: &[CalibrationPoint], order: usize) -> Result<Self, CalibrationError> {
        if !(1..=GREATEST_ORDER).contains(&order) {
            return Err(CalibrationError::Order(order));
        }
        let column =
            |value: fn(&CalibrationPoint) -> f64| points.iter().filter(|point| point.used).map(value).collect();
        let [volumes, log_masses, weights]: [Vec<f64>; 3] =
            [column(|point| point.volume), column(|point| point.mp.log10()), column(CalibrationPoint::weight)];
        let distinct = distinct_masses(points).len();
        let polynomial = Polynomial::fit_weighted(&volumes, &log_masses, &weights, order)
            .filter(|_| distinct > order)
            .ok_or(CalibrationError::TooFewPoints { order, points: distinct.min(order) })?;
        let range = volumes.iter().fold([f64::MAX, f64::MIN], |[low, high], &v| [low.min(v), high.max(v)]);
        Self::from_polynomial(polynomial, Some(range.into()))
    }

    /// A spline passes through each mass at the weighted mean of its volumes.
    pub fn fit_as(points: &[CalibrationPoint], form: Form) -> Result<Self, CalibrationError> {
        if let Form::Polynomial(order) = form {
            return Self::fit(points, order);
        }
        let knot = |mass: f64| {
            let own = || points.iter().filter(|point| point.used && point.mp == mass);
            let total: f64 = own().map(CalibrationPoint::weight).sum();
            (own().map(|point| point.weight() * point.volume).sum::<f64>() / total, mass.log10())
        };
        let (volumes, log_masses): (Vec<f64>, Vec<f64>) = distinct_masses(points).into_iter().rev().map(knot).unzip();
        if let Some(pair) = volumes.windows(2).find(|pair| pair[1] <= pair[0]) {
            return Err(CalibrationError::NotMonotonic { volume: pair[1] });
        }
        let [first, .., last] = volumes[..] else {
            return Err(CalibrationError::TooFewPoints { order: 1, points: volumes.len() });
        };
        Self::from_spline(Spline { volumes, log_masses }, Interval::new(first, last))
    }

    /// The SD in log₁₀M of a point of unit weight about it, widened as Student's t is. `None` unless
    /// some are spare. A spline has none to spare, and is judged by the points that it has not seen.
    pub(crate) fn scatter(&self, points: &[CalibrationPoint]) -> Option<f64> {
        let Form::Polynomial(order) = self.form()? else {
            return prediction_error(points, Form::Spline).map(|error| error / std::f64::consts::LN_10);
        };
        let (own, used) = (self.unconverted(), || points.iter().filter(|point| point.used));
        let squares = used().map(|point| point.weight() * (own.log_mass(point.volume) - point.mp.log10()).powi(2));
        let freedom = used().count().checked_sub(order + 1).filter(|freedom| *freedom > 0)?;
        Some((squares.sum::<f64>() / freedom as f64).sqrt() * student_95(freedom) / 1.96)
    }

    /// The curve that another set of standards, as scattered as `points`, might have given.
    pub(crate) fn redrawn(&self, points: &[CalibrationPoint], random: &mut Random) -> Option<Self> {
        let (scatter, own) = (self.scatter(points)?, self.unconverted());
        let moved = |point: &CalibrationPoint| CalibrationPoint {
            mp: own.mass(point.volume) * 10f64.powf(scatter * random.normal() / point.weight().sqrt()),
            ..*point
        };
        let mut curve = Self::fit_as(&points.iter().map(moved).collect::<Vec<_>>(), self.form()?).ok()?;
        curve.conversion = self.conversion;
        Some(curve)
    }

    /// The other polynomial that the `points` support best: the advised one, or else that of the next order.
    pub(crate) fn of_rival_order(&self, points: &[CalibrationPoint]) -> Option<Self> {
        let advice = Advice::of(points)?;
        let order = advice.order + usize::from(self.form()? == Form::Polynomial(advice.order));
        let mut curve = Self::fit(points, order).ok().filter(|_| distinct_masses(points).len() > order + 1)?;
        curve.conversion = self.conversion;
        Some(curve)
    }

    /// How far the curve's mass at the point's volume lies above its certified one, in %.
    pub fn residual(&self, point: &CalibrationPoint) -> f64 {
        100.0 * (self.mass(point.volume) / point.mp - 1.0)
    }
}

/// Ascending.
pub(super) fn distinct_masses(points: &[CalibrationPoint]) -> Vec<f64> {
    let mut masses: Vec<f64> = points.iter().filter(|point| point.used).map(|point| point.mp).collect();
    masses.sort_by(f64::total_cmp);
    masses.dedup();
    masses
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_line(volume: f64) -> CalibrationPoint {
        CalibrationPoint::new(10f64.powf(10.0 - 0.35 * volume), volume)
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
