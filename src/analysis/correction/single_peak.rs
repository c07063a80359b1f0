//! The kernel from one run's peak, by every estimator.

use serde::{Deserialize, Serialize};

use crate::analysis::acquire::acquire;
use crate::analysis::prepare::prepare_trace;
use crate::analysis::{Analyser, AnalysisError, CalibrationSettings, Method};
use crate::broadening::{
    Estimate, EstimateError, Estimator, PoissonStandard, Reversal, Shape, StandardPeak, fit_standards, narrow,
    schnoll_bitai,
};
use crate::import::Export;
use crate::text::Named;
use crate::trace::{Noise, locate_apex};

/// What is known about the peak.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PeakFacts {
    /// A Poisson standard's peak mass; `None` reads it from the calibration.
    pub mp: Option<f64>,
    /// The true dispersity, and the τ/σ to assume with it.
    pub dispersity: Option<f64>,
    pub tail_ratio: f64,
    pub reversal: Option<Reversal>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PeakEstimate {
    /// For programs, and for people.
    pub name: String,
    pub title: String,
    pub widths: Estimate,
}

/// `settings` give the repeat unit, the smoothing and the direct fit's shape.
pub fn estimate_from_peak(
    export: &Export,
    method: &Method,
    facts: &PeakFacts,
    settings: &CalibrationSettings,
) -> Result<Vec<PeakEstimate>, AnalysisError> {
    settings.check()?;
    let analyser = Analyser::default();
    let run = acquire(export, method, &analyser)?;
    let prepared = prepare_trace(export, method, &run)?;
    let mut peak = prepared.net().crop(prepared.limits);
    if method.integration.has_automatic_limits(&export.vendor) {
        // The noise on a far foot would outweigh the peak in its higher moments.
        let apex = locate_apex(&peak);
        let noise = Noise::estimate(&prepared.net().signal).sd;
        let is_baseline = |(_, y): &(f64, f64)| *y <= noise;
        let from = peak.crop([peak.start, apex]).points().rfind(is_baseline).map_or(peak.start, |(volume, _)| volume);
        let to = peak.crop([apex, peak.end()]).points().find(is_baseline).map_or(peak.end(), |(volume, _)| volume);
        peak = peak.crop([from, to]);
    }
    if !prepared.has_peak || peak.area() <= 0.0 {
        return Err(AnalysisError::NoPeak);
    }
    let row = |name: &str, title: &str, widths: Estimate| PeakEstimate {
        name: name.to_owned(),
        title: title.to_owned(),
        widths,
    };
    if let Some(reversal) = facts.reversal {
        return Ok(vec![row("reverse-flow", "Reverse flow", narrow::reverse_flow(&peak, reversal))]);
    }
    let mut rows = vec![
        row("gaussian-fit", "Gaussian fit", narrow::least_squares(&peak, Shape::Gaussian)),
        row("half-height", "Half-height width", narrow::half_height(&peak)),
        row("moments", "Moments", narrow::moments(&peak)),
        row("emg-fit", "EMG least squares", narrow::least_squares(&peak, Shape::Emg)),
        row("egh-fit", "EGH least squares", narrow::least_squares(&peak, Shape::Egh)),
    ];

    let (apex, curve) = (locate_apex(&peak), method.curve(export));
    let standard = curve.as_ref().map(|curve| {
        PoissonStandard::new(facts.mp.unwrap_or(curve.mass(apex)), settings.repeat_unit(), curve.slope(apex))
    });
    let survey = run.survey();
    let found = survey.peaks.iter().find(|peak| peak.spans(apex));
    let fit = standard.zip(found).and_then(|(standard, &peak)| {
        fit_standards(survey, &[StandardPeak { peak, standard }], settings.shape, settings.smoothing()).pop()
    });
    let direct = match fit {
        Some(Ok(fit)) => match fit.flaw {
            Some(flaw) => Err(flaw),
            None if fit.stop.is_converged() => Ok(fit.widths),
            None => Err(EstimateError::NotConverged),
        },
        Some(Err(error)) => Err(error),
        None if standard.is_some() => Err(EstimateError::NoPeak),
        None => Err(EstimateError::Uncalibrated),
    };
    let [first, second, third] = standard.map_or([Err(EstimateError::Uncalibrated); 3], |standard| {
        schnoll_bitai::methods(&peak, &standard, settings.smoothing())
    });
    let poisson = [
        (Estimator::DirectFit, direct),
        (Estimator::Method1, first),
        (Estimator::Method2, second),
        (Estimator::Method3, third),
    ];
    rows.extend(poisson.map(|(estimator, widths)| row(estimator.name(), estimator.title(), widths)));

    if let Some(known) = facts.dispersity {
        let results = analyser.evaluate(export, &prepared, method, false)?;
        let steepness = results.curve.steepness(results.slices.moments().0);
        let widths =
            narrow::known_dispersity(results.uncorrected.averages.dispersity, known, facts.tail_ratio, steepness);
        rows.push(row("known-dispersity", "Known dispersity", widths));
    }
    Ok(rows)
}
