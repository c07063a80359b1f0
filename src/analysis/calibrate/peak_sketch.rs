//! Where the standards would be in runs whose masses are not settled yet.

use crate::analysis::acquire::acquire;
use crate::analysis::{Analyser, Reading};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{Peak, Survey, shared_peaks, shared_solvent_front, standard_peaks};

pub struct RunToSketch<'a> {
    pub export: &'a Export,
    pub reading: &'a Reading,
    /// The numbers of standards that it may hold.
    pub counts: Vec<usize>,
}

/// It is empty for a run that gives no trace.
#[derive(Clone, Debug, Default)]
pub struct PeakSketch {
    /// For each count that the run has peaks enough for, those peaks in order of elution.
    found: Vec<Vec<Peak>>,
    /// The width at half height of the tallest peak or dip after the first standard, in mL.
    pub solvent_width: Option<f64>,
}

impl PeakSketch {
    pub fn apexes(&self) -> Vec<Vec<f64>> {
        self.found.iter().map(|peaks| peaks.iter().map(|peak| peak.apex).collect()).collect()
    }

    pub fn standards(&self, count: usize) -> Option<&[Peak]> {
        self.found.iter().find(|peaks| peaks.len() == count).map(Vec::as_slice)
    }
}

pub fn sketch_peaks(runs: &[RunToSketch], analyser: &Analyser) -> Vec<PeakSketch> {
    let survey_of = |run: &RunToSketch| {
        acquire(run.export, &run.reading.clone().into(), analyser).ok().map(|acquired| acquired.survey().clone())
    };
    let surveys: Vec<Option<Survey>> = runs.iter().map(survey_of).collect();
    let least_count = |run: &RunToSketch| run.counts.iter().copied().min().unwrap_or(1);
    let counted: Vec<(&Survey, usize)> =
        surveys.iter().zip(runs).filter_map(|(survey, run)| Some((survey.as_ref()?, least_count(run)))).collect();
    let solvent_front = shared_solvent_front(&counted);
    let of_system = shared_peaks(&counted, solvent_front);

    let sketch = |(survey, run): (&Option<Survey>, &RunToSketch)| {
        let Some(survey) = survey else { return PeakSketch::default() };
        let standards = |count| {
            let mut peaks = standard_peaks(survey, count, solvent_front, &of_system);
            // Replicates share their standards too.
            if peaks.len() < count {
                peaks = standard_peaks(survey, count, solvent_front, &[]);
            }
            peaks.into_iter().map(|peak| above_baseline(survey, peak))
        };
        let found: Vec<Vec<Peak>> = run.counts.iter().map(|&count| standards(count).collect()).collect();
        let first = found.iter().flatten().map(|peak| peak.flanks.to).fold(f64::MAX, f64::min);
        let later = survey.substantial_peaks().into_iter().chain(survey.dips.iter().copied());
        let tallest = later.filter(|peak| peak.apex > first).max_by(|a, b| a.prominence.total_cmp(&b.prominence));
        PeakSketch { found, solvent_width: tallest.map(|peak| peak.width()) }
    };
    surveys.iter().zip(runs).map(sketch).collect()
}

/// The prominence of a peak that runs into a dip counts from the dip's bottom, which puts its flanks too low.
fn above_baseline(survey: &Survey, peak: Peak) -> Peak {
    let top = survey.smoothed.crop(peak.flanks);
    let half_height = survey.smoothed.at(peak.apex) / 2.0;
    let is_above = |signal: &f64| *signal >= half_height;
    match (top.signal.iter().position(is_above), top.signal.iter().rposition(is_above)) {
        (Some(first), Some(last)) if last > first && half_height > 0.0 => {
            Peak { flanks: Interval::new(top.volume(first), top.volume(last)), ..peak }
        }
        _ => peak,
    }
}
