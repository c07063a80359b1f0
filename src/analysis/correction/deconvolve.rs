//! Band-broadening correction of a trace alone, without a calibration.

use crate::analysis::acquire::acquire;
use crate::analysis::findings::rules;
use crate::analysis::prepare::prepare_trace;
use crate::analysis::{Analyser, AnalysisError, Finding, Method, Polarity, Span};
use crate::broadening::invert;
use crate::import::Export;
use crate::trace::DetectorRole;

/// One entry for each point of the input.
#[derive(Clone, Debug, PartialEq)]
pub struct Deconvolution {
    pub detector: String,
    /// What was done, in words.
    pub description: String,
    pub volumes: Vec<f64>,
    pub measured: Vec<f64>,
    /// Zero outside the limits.
    pub corrected: Vec<f64>,
    pub findings: Vec<Finding>,
}

/// Each detector that shows the sample, with the one kernel, and its name.
pub fn deconvolve_all(export: &Export, method: &Method) -> Vec<(String, Result<Deconvolution, AnalysisError>)> {
    let detectors = export.run.detectors.iter().filter(|detector| detector.role != DetectorRole::Auxiliary);
    let mut method = method.clone();
    let mut outcomes = Vec::new();
    for detector in detectors {
        method.reading.detector = Some(detector.name.clone());
        outcomes.push((detector.name.clone(), deconvolve(export, &method)));
    }
    outcomes
}

/// A baseline is removed, and limits apply, only where the method asks for other than the file's.
pub fn deconvolve(export: &Export, method: &Method) -> Result<Deconvolution, AnalysisError> {
    let kernel = method.kernel().ok_or(AnalysisError::NoKernel)?;
    let (mut method, baseline) = (method.clone(), method.integration.baseline.span());
    // Without a baseline there is no telling a dip from the space between peaks.
    if baseline == Span::File && method.reading.polarity == Polarity::Auto {
        method.reading.polarity = Polarity::Positive;
    }
    let analyser = Analyser::default();
    let run = acquire(export, &method, &analyser)?;
    let (detector, acquisition, mut trace) = (run.detector, &run.acquisition, run.trace.clone());
    let volumes: Vec<f64> = detector.axis.iter().map(|position| position * acquisition.scale()).collect();
    let is_as_recorded = method.supplied.blank.is_none()
        && !method.reading.despike
        && method.reading.excluded.is_empty()
        && method.reading.polarity == Polarity::Positive;
    let mut measured = if is_as_recorded || trace.signal == detector.signal {
        detector.signal.clone()
    } else {
        volumes.iter().map(|volume| trace.at(*volume)).collect()
    };
    let mut limits = trace.span();
    if baseline != Span::File || method.integration.limits != Span::File {
        let prepared = prepare_trace(export, &method, &run)?;
        if !prepared.has_peak && [baseline, method.integration.limits].contains(&Span::Auto) {
            return Err(AnalysisError::NoPeak);
        }
        if baseline != Span::File {
            trace = prepared.baseline.subtract_from(&trace);
            for (y, volume) in measured.iter_mut().zip(&volumes) {
                *y -= prepared.baseline.at(*volume);
            }
        }
        if method.integration.limits != Span::File {
            limits = prepared.own_limits;
        }
    }

    let solution = invert(&trace, limits, kernel, &method.broadening.correction)?;
    let sharp = &solution.sharp;
    let inside = sharp.start - sharp.step / 2.0..=sharp.end() + sharp.step / 2.0;
    let corrected =
        volumes.iter().map(|volume| if inside.contains(volume) { sharp.at(*volume) } else { 0.0 }).collect();
    let mut findings = acquisition.findings.clone();
    findings.extend(rules::cut_off(&trace, &trace.crop(limits)));
    findings.extend(rules::of_correction(&trace, limits, &solution, kernel, &method.broadening.correction, None));
    Ok(Deconvolution {
        detector: detector.name.clone(),
        description: solution.description,
        volumes,
        measured,
        corrected,
        findings,
    })
}
