//! Whether two sets of standards lie on one curve.

use super::{Injection, Role, RunId, Sequence};
use crate::analysis::ColumnCalibration;
use crate::calibration::{Advice, Calibration, CalibrationPoint};
use crate::numeric::{mean, median};

/// In ln M. Replicates on a column that has not changed, and two lots' certificates, agree within this.
const AGREEMENT: f64 = 0.07;
/// A difference must also be so many standard errors, where the standards scatter.
const SIGNIFICANCE: f64 = 2.0;

impl<T> Sequence<T> {
    /// Whether standards have `arrived` that do not lie on a `saved` calibration's curve.
    pub(super) fn outdates(&self, saved: &ColumnCalibration, arrived: &[RunId]) -> bool {
        let points = self.sketched_points();
        let miss = |point: &CalibrationPoint| (saved.curve.mass(point.volume) / point.mp).ln().abs();
        self.has_enough_standards()
            && self.with_role(Role::Standard).any(|run| arrived.contains(&run.id))
            && !points.is_empty()
            && median(points.iter().map(miss)) > AGREEMENT
    }

    /// Its standards, where an inspection found them.
    pub(super) fn sketched_points(&self) -> Vec<CalibrationPoint> {
        let points = |run: &Injection<T>| {
            let apexes = run.sketches.iter().find(|apexes| apexes.len() == run.standards.len());
            let pairs = run.masses().into_iter().zip(apexes.cloned().unwrap_or_default());
            pairs.map(|(mass, apex)| CalibrationPoint::new(mass, apex))
        };
        self.with_role(Role::Standard).flat_map(points).collect()
    }
}

/// One curve is fitted to both sets. They disagree if it passes between them, at its heavy or its light half. Sets
/// that cover different masses and join smoothly agree.
pub(super) fn agree(first: &[CalibrationPoint], second: &[CalibrationPoint]) -> bool {
    let both = [first, second].concat();
    let order = Advice::of(&both).map_or(1, |advice| advice.order.min(3));
    let Some(curve) = Calibration::fit(&both, order).ok().filter(|_| !first.is_empty() && !second.is_empty()) else {
        return false;
    };
    let miss = |point: &CalibrationPoint| (curve.mass(point.volume) / point.mp).ln();
    let middle = median(both.iter().map(|point| point.mp));
    let is_apart = |is_heavy: bool| {
        let [a, b] =
            [first, second].map(|set| set.iter().filter(|point| (point.mp > middle) == is_heavy).collect::<Vec<_>>());
        // What both sets miss by, as a standard's own error of mass, cancels in a pair.
        let pairs = a.iter().filter_map(|one| Some(miss(one) - miss(b.iter().find(|other| other.mp == one.mp)?)));
        let paired: Vec<f64> = pairs.collect();
        if paired.len() > 1 {
            return median(paired).abs() > AGREEMENT;
        }
        let [a, b] = [a, b].map(|half| half.into_iter().map(miss).collect::<Vec<f64>>());
        if a.is_empty() || b.is_empty() {
            return false;
        }
        let squares = |set: &[f64]| set.iter().map(|value| (value - mean(set)).powi(2)).sum::<f64>();
        let variance = (squares(&a) + squares(&b)) / (a.len() + b.len()).saturating_sub(2).max(1) as f64;
        let error = (variance / a.len() as f64 + variance / b.len() as f64).sqrt();
        (mean(&a) - mean(&b)).abs() > AGREEMENT.max(SIGNIFICANCE * error)
    };
    !is_apart(true) && !is_apart(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On log₁₀M = 10.5 − 0.4·V, with each volume moved by `shift`.
    fn set(masses: &[f64], shift: impl Fn(f64) -> f64) -> Vec<CalibrationPoint> {
        let volume = |mass: f64| (10.5 - mass.log10()) / 0.4;
        masses.iter().map(|&mass| CalibrationPoint::new(mass, volume(mass) + shift(volume(mass)))).collect()
    }

    #[test]
    fn sets_agree_unless_the_curve_has_moved_or_turned() {
        let (kit, other_kit) = ([9e5, 2.8e5, 6.8e4, 2e4, 4.9e3, 1.3e3], [6e5, 1.5e5, 4e4, 1e4, 2.5e3, 8e2]);
        let first = set(&kit, |_| 0.0);
        for second in [kit, other_kit] {
            assert!(agree(&first, &set(&second, |_| 0.03)), "3 % apart");
            assert!(!agree(&first, &set(&second, |_| 0.15)), "15 % apart");
            assert!(!agree(&first, &set(&second, |volume| 0.1 * (volume - 15.0))), "turned about its middle");
        }
        assert!(agree(&first[..3], &first[3..]), "two halves of one kit");
    }
}
