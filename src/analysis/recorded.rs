//! Analysing a run with the choices that an earlier analysis recorded, in place of today's automatic ones.

use super::acquire::acquire;
use super::flow_marker::nearest_to_marker;
use super::prepare::prepare_trace;
use super::{
    Analyser, AnalysisError, BaselineKind, Choices, Marker, Method, Polarity, Prepared, Results, Span, Splits,
};
use crate::import::Export;

use crate::trace::{Baseline, MarkerVolumes, Peak, bow_under};

/// The choices stand in only for what `method` leaves automatic. What it or the file states is used as it is.
pub fn analyze_as_recorded(
    export: &Export,
    method: &Method,
    choices: &Choices,
) -> Result<(Prepared, Results), AnalysisError> {
    let analyser = Analyser::default();
    if export.is_distribution() {
        return analyser.analyze(export, method);
    }
    let mut method = pinned(export, method.clone(), choices);
    if choices.baseline.is_empty() {
        pin_first_releases_marker(export, &mut method, &analyser)?;
    }
    let run = acquire(export, &method, &analyser)?;
    let mut prepared = prepare_trace(export, &method, &run)?;
    let integration = &method.integration;
    if integration.has_automatic_baseline(&export.vendor) {
        let whole = Baseline::through(choices.baseline.clone());
        let ends = choices.baseline_ends.or(whole.as_ref().map(Baseline::ends)).filter(|ends| ends.width() > 0.0);
        let ends = ends.ok_or(AnalysisError::DamagedChoices)?;
        prepared.anchors = ends;
        prepared.baseline = match whole {
            Some(baseline) => baseline,
            None if !choices.baseline.is_empty() => return Err(AnalysisError::DamagedChoices),
            None if integration.baseline == BaselineKind::Zero => Baseline::at_zero(ends),
            None if integration.baseline_via.is_empty() => {
                let mut peaks: Vec<Peak> = run.survey().substantial_peaks();
                peaks.retain(|peak| prepared.limits.contains(peak.apex));
                Baseline::through_levels(&run.trace, ends).bowed(bow_under(run.survey(), &peaks, ends))
            }
            None => Baseline::through_levels(&run.trace, ends).also_through(&run.trace, &integration.baseline_via),
        };
    }
    if prepared.limits == choices.limits {
        prepared.own_limits = choices.own_limits.unwrap_or(choices.limits);
    }
    prepared.left_out.clone_from(&choices.left_out);
    prepared.uncounted.clone_from(&choices.uncounted);
    prepared.low_mass_end = choices.low_mass_end.or(prepared.low_mass_end);
    let results = analyser.evaluate(export, &prepared, &method, true)?;
    Ok((prepared, results))
}

fn pinned(export: &Export, mut method: Method, choices: &Choices) -> Method {
    if method.reading.detector.is_none() && export.run.detector_named(&choices.detector).is_some() {
        method.reading.detector = Some(choices.detector.clone());
    }
    if let Some(MarkerVolumes { reference, observed }) = choices.marker
        && matches!(method.reading.marker, Marker::Auto | Marker::Near(_))
    {
        method.reading.marker = Marker::Given { reference, observed };
    }
    if method.reading.polarity == Polarity::Auto {
        method.reading.polarity = if choices.turned_over { Polarity::Negative } else { Polarity::Positive };
    }
    // Given limits that are widened for a counted region end where that region was found to.
    let is_widened = method.integration.regions.iter().any(|choice| choice.counted);
    if is_widened || method.integration.has_automatic_limits(&export.vendor) {
        method.integration.set_limits(Span::Between(choices.limits));
        method.supplied.low_mass_end = None;
    }
    if method.integration.splits == Splits::Valleys {
        method.integration.splits = Splits::At(choices.splits.clone());
    }
    for (detector, ends) in &choices.other_baselines {
        method.evaluation.baselines.entry(detector.clone()).or_insert(*ends);
    }
    method
}

fn pin_first_releases_marker(export: &Export, method: &mut Method, analyser: &Analyser) -> Result<(), AnalysisError> {
    let calibrated = method.supplied.calibration.as_ref().and_then(|calibration| calibration.marker);
    let ((Marker::Auto, Some(reference)) | (Marker::Near(reference), _)) = (method.reading.marker, calibrated) else {
        return Ok(());
    };
    let mut uncorrected = method.clone();
    (uncorrected.reading.marker, uncorrected.reading.polarity) = (Marker::Off, Polarity::Positive);
    uncorrected.reading.excluded.clear();
    if let Some(observed) = nearest_to_marker(acquire(export, &uncorrected, analyser)?.survey(), reference) {
        method.reading.marker = Marker::Given { reference, observed };
    }
    Ok(())
}
