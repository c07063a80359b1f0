//! The standards' tangent widths, and the valleys between those of a cocktail.

use crate::analysis::acquire::Acquired;
use crate::calibration::CalibrationPoint;
use crate::suitability::{PeakShape, Valley};
use crate::trace::Peak;

/// Sets the width of each of one run's `standards` whose peak has tangents.
pub fn measure(run: &Acquired, mut standards: Vec<(&mut CalibrationPoint, Peak)>) -> Vec<Valley> {
    let (trace, survey) = (&run.trace, run.survey());
    standards.sort_by(|a, b| a.1.apex.total_cmp(&b.1.apex));
    standards.dedup_by(|a, b| a.1 == b.1);
    let Some(baseline) = run.local_baseline(&standards.iter().map(|(_, peak)| *peak).collect::<Vec<_>>()) else {
        return Vec::new();
    };
    for (point, peak) in &mut standards {
        point.width = PeakShape::measure(trace, &baseline, peak).ok().map(|shape| shape.width());
    }
    let net = survey.smoothed.map(|volume, y| y + survey.drift.value(volume) - baseline.at(volume));
    let valley = |pair: &[(&mut CalibrationPoint, Peak)]| {
        let [first, second] = [pair[0].1.apex, pair[1].1.apex];
        let share = net.at(net.lowest_between(first, second)) / net.at(first).min(net.at(second));
        let valley = Valley { masses: [pair[0].0.mp, pair[1].0.mp], percent: 100.0 * share.clamp(0.0, 1.0) };
        (pair[0].0.used && pair[1].0.used && share.is_finite()).then_some(valley)
    };
    standards.windows(2).filter_map(valley).collect()
}
