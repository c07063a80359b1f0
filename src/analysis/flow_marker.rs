//! Finding the flow marker.

use super::acquire::acquire;
use super::{Analyser, AnalysisError, Reading};
use crate::import::Export;
use crate::numeric::median;
use crate::trace::{Peak, Survey, locate_apex};

/// How far from its reference a flow marker is sought.
const WINDOW: f64 = 0.05;
/// It is sought this far if the solvent's peaks have moved with it.
const WIDE_WINDOW: f64 = 0.1;
/// The marker has at least this share of the height of the tallest peak or dip in that window.
const SUBSTANTIAL: f64 = 0.1;
/// A peak is in its place if it is within this share of its volume, as a good pump keeps it.
const IN_PLACE: f64 = 0.004;
/// Any pump keeps it within this share, and the solvent's front varies as much with the size of its first peak.
const NEARLY_IN_PLACE: f64 = 0.01;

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
    /// Whether it is away from its place, and may as well be one of the solvent's peaks or dips.
    pub is_doubtful: bool,
}

/// A peak or a dip that may be the marker.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    peak: &'a Peak,
    sign: f64,
}

impl Candidate<'_> {
    fn all(survey: &Survey) -> Vec<Candidate<'_>> {
        let peaks = survey.peaks.iter().map(|peak| Candidate { peak, sign: 1.0 });
        peaks.chain(survey.dips.iter().map(|peak| Candidate { peak, sign: -1.0 })).collect()
    }

    /// The substantial ones within that share of `reference`, nearest first.
    fn within(all: &[Self], reference: f64, window: f64) -> Vec<Self> {
        let mut near: Vec<Self> = all.iter().copied().filter(|one| one.distance(reference) <= window).collect();
        let least = SUBSTANTIAL * Peak::tallest(near.iter().map(|candidate| candidate.peak));
        near.retain(|candidate| candidate.peak.prominence > least);
        near.sort_by(|a, b| a.distance(reference).total_cmp(&b.distance(reference)));
        near
    }

    fn is_peak(self) -> bool {
        self.sign > 0.0
    }

    /// As a share of `reference`.
    fn distance(self, reference: f64) -> f64 {
        (self.peak.apex / reference - 1.0).abs()
    }

    fn precise_apex(self, survey: &Survey) -> f64 {
        let Self { peak, sign } = self;
        if peak.clipped {
            return peak.flanks.middle();
        }
        let foot = sign * survey.smoothed.at(peak.apex) - peak.prominence;
        locate_apex(&survey.level.crop(peak.flanks).map(|_, y| sign * y - foot))
    }
}

/// The marker near `reference`. `front` is where the solvent's peaks begin in the standards' runs. Without it the
/// marker is the nearest substantial peak, or failing one the dip.
pub fn find_marker(survey: &Survey, reference: f64, front: Option<f64>) -> Option<FoundMarker> {
    let all = Candidate::all(survey);
    let wide = Candidate::within(&all, reference, WIDE_WINDOW);
    // Where the marker is itself the solvent's first peak, the front says nothing more.
    let front = front.filter(|front| wide.first().is_some_and(|nearest| reference - front > nearest.peak.width()));
    if let Some(front) = front {
        let found = beside_front(&all, reference, front)?;
        return Some(FoundMarker { apex: found.precise_apex(survey), is_doubtful: false });
    }

    let near = Candidate::within(&all, reference, WINDOW);
    let is_likely = |candidate: &&Candidate| candidate.is_peak() || candidate.distance(reference) < IN_PLACE;
    let found = *near.iter().find(is_likely).or(near.first())?;
    let has_rival = wide.iter().any(|other| other.is_peak() && other.peak != found.peak);
    let distance = found.distance(reference);
    let is_doubtful = if found.is_peak() { has_rival && distance >= NEARLY_IN_PLACE } else { distance >= IN_PLACE };
    Some(FoundMarker { apex: found.precise_apex(survey), is_doubtful })
}

/// The flow moves the solvent's peaks as it moves the marker, so the marker is the candidate that puts their `front`
/// in its place. A run's solvent may differ from the standards'. Then it must be nearly in place, or stand alone.
fn beside_front<'a>(all: &[Candidate<'a>], reference: f64, front: f64) -> Option<Candidate<'a>> {
    let miss = |peak: &Peak, factor: f64| (peak.flanks.from * factor / front - 1.0).abs();
    let fits_front = |candidate: &Candidate, tolerance: f64| {
        all.iter().any(|other| miss(other.peak, reference / candidate.peak.apex) < tolerance)
    };
    let (near, wide) = (Candidate::within(all, reference, WINDOW), Candidate::within(all, reference, WIDE_WINDOW));
    let further = wide.iter().filter(|candidate| candidate.is_peak());
    if let Some(fitting) = near.iter().chain(further).find(|candidate| fits_front(candidate, IN_PLACE)) {
        return Some(*fitting);
    }

    let stands_alone = |candidate: &Candidate| {
        let is_solvent = |other: &Candidate| {
            other.peak != candidate.peak
                && other.peak.prominence > SUBSTANTIAL * candidate.peak.prominence
                && miss(other.peak, 1.0) < WIDE_WINDOW
        };
        !all.iter().any(is_solvent)
    };
    near.into_iter().find(|candidate| {
        let distance = candidate.distance(reference);
        let is_unlike_front = candidate.is_peak() && distance < miss(candidate.peak, 1.0);
        is_unlike_front
            && (distance < NEARLY_IN_PLACE || fits_front(candidate, NEARLY_IN_PLACE) || stands_alone(candidate))
    })
}

/// The nearest substantial peak or dip. Version 0.1.0 took it for the marker, and did not record where it was.
pub fn nearest_to_marker(survey: &Survey, reference: f64) -> Option<f64> {
    Some(Candidate::within(&Candidate::all(survey), reference, WINDOW).first()?.precise_apex(survey))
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
