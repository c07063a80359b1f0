//! Peaks and dips that are narrower than anything that has passed through the column.

use super::strays::Stray;
use super::{Evidence, Region, RegionKind};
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
/// A stray peak ends this many of its widths from its apex.
pub(super) const REACH: f64 = 2.0;
/// A peak under this share of the tallest beside it, or of the trace beneath it, is a ripple.
const SUBSTANTIAL: f64 = 0.1;
/// A bubble's height above its chord changes by less than this share when the chord is made half as long again.
const STEADY_HEIGHT: f64 = 0.3;

/// Whether one of a run's peaks is a bubble, by the run's own evidence.
pub(in crate::trace) fn is_bubble(survey: &Survey, peak: &Peak) -> bool {
    bubble(survey, peak, None).is_some()
}

/// The bubbles that elute before the small molecules, tallest first.
pub(super) fn bubbles(survey: &Survey, evidence: &Evidence) -> Vec<Stray> {
    let end = evidence.landmarks.map_or(f64::MAX, |landmarks| landmarks.small_molecules);
    let narrowest = evidence.narrowest_peak.or_else(|| narrowest_peak(survey, end));
    let mut candidates: Vec<&Peak> =
        survey.peaks.iter().chain(&survey.troughs).filter(|peak| peak.apex < end).collect();
    candidates.sort_by(|a, b| b.prominence.total_cmp(&a.prominence));
    let mut bubbles: Vec<Stray> = Vec::new();
    for peak in candidates {
        if !bubbles.iter().any(|bubble| bubble.region.stretch.contains(peak.apex)) {
            bubbles.extend(bubble(survey, peak, narrowest));
        }
    }
    bubbles
}

/// `narrowest` is the width of the column's narrowest peak at half height.
fn bubble(survey: &Survey, peak: &Peak, narrowest: Option<f64>) -> Option<Stray> {
    // N = 5.54·(V/w)², with w the width at half height.
    let width_of = |plates: f64| peak.apex * (5.54 / plates).sqrt();
    let limit = narrowest.map_or(0.0, |width| NARROWEST_SHARE * width);
    let limit = limit.min(width_of(USUAL_PLATES)).max(width_of(GREATEST_PLATES));
    let width = survey.unsmoothed_width(peak);
    let stretch = Interval { from: peak.apex - REACH * peak.width(), to: peak.apex + REACH * peak.width() };
    (width < limit && stands_alone(survey, peak) && is_too_sharp(survey, peak, width, limit)).then(|| Stray {
        region: Region::left_out(RegionKind::Disturbance, stretch, peak.apex),
        height: peak.prominence,
        is_doubtful: width > DOUBTFUL_WIDTH * limit,
    })
}

/// The usual width of the substantial peaks and dips after the volume `end`, which are those of small molecules.
fn narrowest_peak(survey: &Survey, end: f64) -> Option<f64> {
    let late = || survey.peaks.iter().chain(&survey.dips).filter(|peak| peak.apex > end);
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
