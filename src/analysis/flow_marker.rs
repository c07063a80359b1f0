//! Finding the flow marker.

use super::acquire::acquire;
use super::{Analyser, AnalysisError, Reading};
use crate::import::Export;
use crate::numeric::median;
use crate::trace::{Peak, Survey, locate_apex};

/// How far from its reference a flow marker is sought.
const WINDOW: f64 = 0.05;

/// The reference volume that a run of the marker alone gives: the apex of its tallest peak.
pub fn reference_marker(export: &Export, reading: &Reading) -> Result<f64, AnalysisError> {
    let analyser = Analyser::default();
    let run = acquire(export, &reading.clone().as_recorded().into(), &analyser)?;
    let tallest = run.survey().peaks.iter().max_by(|a, b| a.prominence.total_cmp(&b.prominence));
    tallest.map(|peak| run.survey().precise_apex(peak)).ok_or(AnalysisError::NoPeak)
}

/// The apex of the substantial peak, or failing one the dip, nearest to `reference`.
pub fn find_marker(survey: &Survey, reference: f64) -> Result<f64, AnalysisError> {
    let distance = |apex: f64| (apex / reference - 1.0).abs();
    let signed = survey.peaks.iter().map(|peak| (peak, 1.0)).chain(survey.dips.iter().map(|dip| (dip, -1.0)));
    let near: Vec<_> = signed.filter(|(peak, _)| distance(peak.apex) <= WINDOW).collect();
    let tallest = Peak::tallest(near.iter().map(|(peak, _)| *peak));
    let substantial = near.into_iter().filter(|(peak, _)| peak.prominence > 0.1 * tallest);
    let (peak, sign) = substantial
        .min_by(|a, b| distance(a.0.apex).total_cmp(&distance(b.0.apex)))
        .ok_or(AnalysisError::NoMarker(reference))?;
    let foot = sign * survey.smoothed.at(peak.apex) - peak.prominence;
    let apex = || locate_apex(&survey.level.crop(peak.flanks).map(|_, y| sign * y - foot));
    Ok(if peak.clipped { peak.flanks.middle() } else { apex() })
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
