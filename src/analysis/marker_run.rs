//! Whether the substance of a marker's run was added to the other runs. Laboratories also inject toluene alone, to
//! count the column's plates.

use super::acquire::acquire;
use super::{Analyser, Reading};
use crate::import::Export;
use crate::trace::Peak;

/// No pump that is in order moves a peak by more than this share of its volume.
const GREATEST_SHIFT: f64 = 0.05;

/// Whether half of the `witnesses` have the peak that the marker's run has at `reference`. A peak that is nearer to
/// another of that run's peaks is the solvent's.
pub fn is_marker_added(reference: f64, marker_run: (&Export, &Reading), witnesses: &[(&Export, &Reading)]) -> bool {
    let peaks_of = |(export, reading): (&Export, &Reading), all: bool| -> Vec<Peak> {
        let analyser = Analyser::default();
        let Ok(run) = acquire(export, &reading.clone().as_recorded().into(), &analyser) else { return Vec::new() };
        if all { run.survey().peaks.clone() } else { run.survey().substantial_peaks() }
    };
    let mut others = peaks_of(marker_run, true);
    others.retain(|peak| !peak.spans(reference));
    let is_marker = |peak: &Peak| {
        let distance = (peak.apex - reference).abs();
        distance < GREATEST_SHIFT * reference && others.iter().all(|other| (peak.apex - other.apex).abs() > distance)
    };
    let holders = witnesses.iter().filter(|witness| peaks_of(**witness, false).iter().any(is_marker));
    2 * holders.count() >= witnesses.len()
}
