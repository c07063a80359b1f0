//! How far a baseline curves beneath a polymer's peaks.

use crate::numeric::{Interval, Polynomial, rms};
use crate::trace::{Peak, Survey};

/// The height, in signal units, by which the middle of the baseline beneath `peaks` lies above the straight line
/// between its `ends`. It is zero unless the trace on both sides shows a curve.
///
/// Reports of version 0.1.0 record only the ends of their baselines, so verifying one needs this very rule.
pub fn bow_under(survey: &Survey, peaks: &[Peak], ends: Interval) -> f64 {
    let Some(first) = peaks.first() else { return 0.0 };
    let height = Peak::tallest(peaks);
    let later_onsets = survey.obstacles(height).filter(|other| other.apex > ends.to).map(Peak::onset);
    let clear = Interval::new(survey.clear_from(first, height), later_onsets.fold(survey.smoothed.end(), f64::min));
    bow(survey, clear, ends, survey.tolerance(height))
}

fn bow_of(curve: &Polynomial, between: Interval) -> f64 {
    curve.value(between.middle()) - curve.value(between.from).midpoint(curve.value(between.to))
}

/// The bow of the parabola through the baseline on both sides of the peak, where that fits far
/// better than a line and leaves next to nothing. Otherwise that of the run's drift. No other peak or dip disturbs the
/// trace within `clear`.
fn bow(survey: &Survey, clear: Interval, ends: Interval, tolerance: f64) -> f64 {
    let (Interval { from: start, to: end }, Interval { from: left, to: right }) = (clear, ends);
    let (trace, span) = (survey.smoothed.map(|volume, y| y + survey.drift.value(volume)), right - left);
    let overall = Some(bow_of(&survey.drift, ends)).filter(|bow| bow.abs() > 3.0 * tolerance).unwrap_or(0.0);
    let sides = [
        [(left - 0.7 * span).max(start).max(0.1 * trace.end()).min(left), left],
        [right, (right + 0.7 * span).min(end).max(right)],
    ];
    let (volumes, heights): (Vec<f64>, Vec<f64>) =
        sides.iter().flat_map(|side| trace.crop(*side).points().collect::<Vec<_>>()).unzip();
    let fit = |order: usize| {
        let curve = Polynomial::fit(&volumes, &heights, order)?;
        Some((
            rms(&volumes.iter().zip(&heights).map(|(volume, y)| y - curve.value(*volume)).collect::<Vec<_>>()),
            curve,
        ))
    };
    let Some(((straight_miss, _), (miss, curve))) = fit(1).zip(fit(2)) else { return overall };
    let bow = bow_of(&curve, ends);
    let is_seen = (sides[0][1] - sides[0][0]) + (sides[1][1] - sides[1][0]) > 0.4 * span;
    if is_seen && miss < 0.5 * straight_miss && miss < 2.0 * tolerance && bow.abs() > 3.0 * tolerance {
        bow
    } else {
        overall
    }
}
