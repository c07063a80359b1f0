//! Finding the flow marker.

use super::acquire::acquire;
use super::{Analyser, AnalysisError, Reading};
use crate::import::Export;
use crate::numeric::median;
use crate::trace::{Peak, Survey, locate_apex};

/// How far from its reference a flow marker is sought.
const WINDOW: f64 = 0.05;
/// The marker has at least this share of the height of the tallest peak or dip in that window.
const SUBSTANTIAL: f64 = 0.1;
/// A peak is in its place if it is within this share of its volume, as a good pump keeps it.
const IN_PLACE: f64 = 0.004;

/// The reference volume that a run of the marker alone gives: the apex of its tallest peak.
pub fn reference_marker(export: &Export, reading: &Reading) -> Result<f64, AnalysisError> {
    let analyser = Analyser::default();
    let run = acquire(export, &reading.clone().as_recorded().into(), &analyser)?;
    let tallest = run.survey().peaks.iter().max_by(|a, b| a.prominence.total_cmp(&b.prominence));
    tallest.map(|peak| run.survey().precise_apex(peak)).ok_or(AnalysisError::NoPeak)
}

#[derive(Clone, Copy, Debug)]
pub struct FoundMarker {
    pub apex: f64,
    /// Whether it is a dip away from its place, which may as well be the solvent's.
    pub is_doubtful: bool,
}

/// A peak or a dip that may be the marker.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    peak: &'a Peak,
    sign: f64,
}

/// The marker near `reference`. The flow moves the solvent's peaks as it moves the marker, so a candidate that puts
/// their `front` in its place is preferred. Otherwise it is the nearest substantial peak, or failing one the dip.
pub fn find_marker(survey: &Survey, reference: f64, front: Option<f64>) -> Option<FoundMarker> {
    let distance = |candidate: &Candidate| (candidate.peak.apex / reference - 1.0).abs();
    let peaks = survey.peaks.iter().map(|peak| Candidate { peak, sign: 1.0 });
    let all: Vec<Candidate> = peaks.chain(survey.dips.iter().map(|peak| Candidate { peak, sign: -1.0 })).collect();
    let mut near: Vec<Candidate> = all.iter().copied().filter(|candidate| distance(candidate) <= WINDOW).collect();
    let least = SUBSTANTIAL * Peak::tallest(near.iter().map(|candidate| candidate.peak));
    near.retain(|candidate| candidate.peak.prominence > least);
    near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));

    // Where the marker is itself the solvent's first peak, the front says nothing more.
    let front = front.filter(|front| near.first().is_some_and(|nearest| reference - front > nearest.peak.width()));
    let found = if let Some(front) = front {
        let miss = |peak: &Peak, factor: f64| (peak.flanks.from * factor / front - 1.0).abs();
        let fits_front = |candidate: &&Candidate| {
            all.iter().any(|other| miss(other.peak, reference / candidate.peak.apex) < IN_PLACE)
        };
        let is_unlike_front =
            |candidate: &&Candidate| candidate.sign > 0.0 && distance(candidate) < miss(candidate.peak, 1.0);
        near.iter().find(fits_front).or_else(|| near.iter().find(is_unlike_front))?
    } else {
        let is_likely = |candidate: &&Candidate| candidate.sign > 0.0 || distance(candidate) < IN_PLACE;
        near.iter().find(is_likely).or(near.first())?
    };

    let Candidate { peak, sign } = *found;
    let foot = sign * survey.smoothed.at(peak.apex) - peak.prominence;
    let apex = || locate_apex(&survey.level.crop(peak.flanks).map(|_, y| sign * y - foot));
    let is_doubtful = front.is_none() && sign < 0.0 && distance(found) >= IN_PLACE;
    Some(FoundMarker { apex: if peak.clipped { peak.flanks.middle() } else { apex() }, is_doubtful })
}

/// The median position of the tallest peak that all runs share after their `last_standard`.
pub fn shared_marker(surveys: &[&Survey], last_standard: f64) -> Option<f64> {
    let late = |survey: &Survey| {
        survey
            .substantial_peaks()
            .into_iter()
            .filter(|peak| peak.flanks.from > 1.01 * last_standard)
            .collect::<Vec<Peak>>()
    };
    let candidates: Vec<Vec<Peak>> = surveys.iter().map(|survey| late(survey)).collect();
    let in_all = |peak: &Peak| -> Option<Vec<Peak>> {
        let is_alike = |other: &&Peak| {
            (other.apex / peak.apex - 1.0).abs() < 0.6 * WINDOW
                && (0.25..4.0).contains(&(other.prominence / peak.prominence))
        };
        candidates
            .iter()
            .map(|peaks| {
                peaks
                    .iter()
                    .filter(is_alike)
                    .min_by(|a, b| (a.apex - peak.apex).abs().total_cmp(&(b.apex - peak.apex).abs()))
                    .copied()
            })
            .collect()
    };
    let shared =
        candidates.first()?.iter().filter_map(in_all).max_by(|a, b| a[0].prominence.total_cmp(&b[0].prominence))?;
    Some(median(surveys.iter().zip(&shared).map(|(survey, peak)| survey.precise_apex(peak))))
}
