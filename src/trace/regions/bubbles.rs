//! Peaks and dips that are narrower than anything that has passed through the column.

use super::Evidence;
use crate::numeric::{Interval, median};
use crate::trace::{Peak, Survey};

/// A polymer's peak is at least this share as wide as the column's narrowest peak.
const NARROWEST_SHARE: f64 = 0.6;
/// A peak of fewer plates than this can be polymer, however wide the solvent's peaks are.
const USUAL_PLATES: f64 = 25_000.0;
/// No column gives polymer a peak of more plates than this.
const GREATEST_PLATES: f64 = 100_000.0;
/// A bubble that is more than this share as wide as a polymer's peak can be is in doubt.
const DOUBTFUL_WIDTH: f64 = 0.85;
/// A bubble ends this many of its widths from its apex.
const REACH: f64 = 2.0;
/// A peak under this share of the tallest beside it, or of the trace beneath it, is a ripple.
const SUBSTANTIAL: f64 = 0.1;
/// A bubble's height above its chord changes by less than this share when the chord is made half as long again.
const STEADY_HEIGHT: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub struct Bubble {
    pub apex: f64,
    pub height: f64,
    pub stretch: Interval,
    pub is_doubtful: bool,
}

/// The bubbles that elute before the small molecules, in order.
pub fn bubbles(survey: &Survey, evidence: &Evidence) -> Vec<Bubble> {
    let (end, narrowest) = (end_of_polymer(evidence), narrowest_peak(survey, evidence));
    let mut bubbles: Vec<Bubble> = Vec::new();
    let mut candidates: Vec<&Peak> = survey.peaks.iter().chain(&survey.troughs).collect();
    candidates.sort_by(|a, b| b.prominence.total_cmp(&a.prominence));
    for peak in candidates.into_iter().filter(|peak| peak.apex < end) {
        // N = 5.54·(V/w)², with w the width at half height.
        let width_of = |plates: f64| peak.apex * (5.54 / plates).sqrt();
        let limit = narrowest.map_or(0.0, |width| NARROWEST_SHARE * width);
        let limit = limit.min(width_of(USUAL_PLATES)).max(width_of(GREATEST_PLATES));
        let width = survey.unsmoothed_width(peak);
        let stretch = Interval { from: peak.apex - REACH * peak.width(), to: peak.apex + REACH * peak.width() };
        let is_new = !bubbles.iter().any(|bubble| bubble.stretch.contains(peak.apex));
        if width < limit && is_new && stands_alone(survey, peak) && is_too_sharp(survey, peak, width, limit) {
            bubbles.push(Bubble {
                apex: peak.apex,
                height: peak.prominence,
                stretch,
                is_doubtful: width > DOUBTFUL_WIDTH * limit,
            });
        }
    }
    bubbles.sort_by(|a, b| a.apex.total_cmp(&b.apex));
    bubbles
}

fn end_of_polymer(evidence: &Evidence) -> f64 {
    evidence.landmarks.map_or(f64::MAX, |landmarks| landmarks.small_molecules)
}

/// The width of the column's narrowest peak at half height. Where no standard gives it, it is the usual width of the
/// substantial peaks and dips of the small molecules.
pub(super) fn narrowest_peak(survey: &Survey, evidence: &Evidence) -> Option<f64> {
    if evidence.narrowest_peak.is_some() {
        return evidence.narrowest_peak;
    }
    let late = || survey.peaks.iter().chain(&survey.dips).filter(|peak| peak.apex > end_of_polymer(evidence));
    let least = SUBSTANTIAL * Peak::tallest(late());
    let widths: Vec<f64> =
        late().filter(|peak| peak.prominence > least).map(|peak| survey.unsmoothed_width(peak)).collect();
    (!widths.is_empty()).then(|| median(widths))
}

/// Peaks of width w₀ that add up to a height H are nowhere more curved than H/w₀². So the tip of a double peak, or the
/// valley before a tall one, can be narrow without being a bubble. The `limit` is w₀.
fn is_too_sharp(survey: &Survey, peak: &Peak, width: f64, limit: f64) -> bool {
    let around = survey.smoothed.crop([peak.apex - limit, peak.apex + limit]);
    let height = around.signal.iter().fold(0.0, |height: f64, y| height.max(y.abs()));
    peak.prominence * limit * limit > (1.0 - STEADY_HEIGHT) * height * width * width
}

/// The tip of a shoulder or of a valley is narrow too, but unlike a bubble it goes on growing
/// against a wider chord.
fn stands_alone(survey: &Survey, peak: &Peak) -> bool {
    let trace = &survey.smoothed;
    let above_chord =
        |reach: f64| trace.at(peak.apex) - trace.at(peak.apex - reach).midpoint(trace.at(peak.apex + reach));
    let (near, far) = (above_chord(REACH * peak.width()), above_chord(1.5 * REACH * peak.width()));
    (far - near).abs() < STEADY_HEIGHT * near.abs()
        && near.abs() > (1.0 - STEADY_HEIGHT) * peak.prominence
        && near.abs() > SUBSTANTIAL * trace.at(peak.apex).abs()
}
