//! How well each form of curve predicts a standard that it has not seen.

use serde::{Deserialize, Serialize};

use super::fit::distinct_masses;
use super::{Calibration, CalibrationPoint, Form, GREATEST_ORDER};
use crate::numeric::rms;

/// A longer table is a list of slices, and leaving one out says nothing.
const MOST_POINTS: usize = 80;
/// A higher order must predict this much better to be worth its wiggles.
const MARGIN: f64 = 1.15;
/// In %. No certificate is so good that a smaller gain means anything.
const NEGLIGIBLE: f64 = 0.3;

/// The residual of `point`, in %, against the curve of the other masses.
pub fn left_out_residual(points: &[CalibrationPoint], point: &CalibrationPoint, form: Form) -> Option<f64> {
    if points.len() > MOST_POINTS {
        return None;
    }
    let others: Vec<CalibrationPoint> = points.iter().filter(|other| other.mp != point.mp).copied().collect();
    Some(Calibration::fit_as(&others, form).ok()?.residual(point))
}

/// Their root mean square in ln M. `None` if any of those curves fails.
pub(super) fn prediction_error(points: &[CalibrationPoint], form: Form) -> Option<f64> {
    let miss = |point| left_out_residual(points, point, form).map(|percent| (percent / 100.0).ln_1p());
    let misses: Vec<f64> = points.iter().filter(|point| point.used).map(miss).collect::<Option<_>>()?;
    Some(rms(&misses)).filter(|error| error.is_finite() && !misses.is_empty())
}

/// In ln M. Real standards do not lie further than this from their curve.
const GREATEST_MISS: f64 = 0.22;

/// The mass of the standard that spoils a `curve`, and by how many % the curve of the others misses it.
///
/// A wrong mass pulls the curve towards itself, so that a neighbour may well be missed most. The one to blame is that
/// without which the others fit best.
pub fn stray_standard(curve: &Calibration, points: &[CalibrationPoint]) -> Option<(f64, f64)> {
    let used: Vec<CalibrationPoint> = points.iter().filter(|point| point.used).copied().collect();
    let miss = |curve: &Calibration, point: &CalibrationPoint| (curve.residual(point) / 100.0).ln_1p().abs();
    let worst = used.iter().max_by(|a, b| miss(curve, a).total_cmp(&miss(curve, b)))?;
    if miss(curve, worst) <= GREATEST_MISS {
        return None;
    }
    let without = |place: usize| {
        let others = [&used[..place], &used[place + 1..]].concat();
        // The others must have a point to spare, or any of them would fit.
        let rest = Calibration::fit(&others, distinct_masses(&others).len().checked_sub(2)?.clamp(1, 3)).ok()?;
        let scatter = rms(&others.iter().map(|point| miss(&rest, point)).collect::<Vec<_>>());
        let own = &used[place];
        (others.len() > 2 && miss(&rest, own) > GREATEST_MISS).then(|| (scatter, own.mp, rest.residual(own)))
    };
    let blamed =
        (0..used.len()).filter(|_| used.len() <= MOST_POINTS).filter_map(without).min_by(|a, b| a.0.total_cmp(&b.0));
    let (_, mass, percent) = blamed.unwrap_or((0.0, worst.mp, curve.residual(worst)));
    Some((mass, percent.abs().min(1e6)))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    /// The forms that can be tested, each with the RMS of its leave-one-out residuals in %.
    pub errors: Vec<(Form, f64)>,
    /// The lowest order that predicts nearly as well as the best. A spline has no coefficients to report, and is left to
    /// the user.
    pub order: usize,
}

impl Advice {
    pub fn of(points: &[CalibrationPoint]) -> Option<Self> {
        // A curve that passes through all the other points predicts the one left out only by luck.
        let highest = distinct_masses(points).len().saturating_sub(3).clamp(1, GREATEST_ORDER);
        let forms = (1..=highest).map(Form::Polynomial).chain([Form::Spline]);
        let errors: Vec<(Form, f64)> = forms
            .filter(|form| Calibration::fit_as(points, *form).is_ok())
            .filter_map(|form| Some((form, 100.0 * prediction_error(points, form)?)))
            .collect();
        let of_order =
            |&(form, error): &(Form, f64)| if let Form::Polynomial(order) = form { Some((order, error)) } else { None };
        let orders = || errors.iter().filter_map(of_order);
        let least = orders().map(|(_, error)| error).reduce(f64::min)?;
        let (order, _) = orders().find(|(_, error)| *error <= MARGIN * least + NEGLIGIBLE)?;
        Some(Self { errors, order })
    }

    pub fn describe(&self) -> String {
        let errors: Vec<String> = self.errors.iter().map(|(form, error)| format!("{form}, {error:.1} %")).collect();
        format!(
            "Advice: order {}, the simplest polynomial that predicts a left-out standard about as well as any. RMS misses: {}.",
            self.order,
            errors.join("; ")
        )
    }
}
