//! Band-broadening correction of a trace alone, without a calibration.

use super::axis::acquire_with_survey;
use super::prepare::prepare_acquired;
use super::{AnalysisError, Method, Polarity, Span, Warning, checks};
use crate::broadening::invert;
use crate::import::Export;
use crate::trace::DetectorRole;
use crate::trace::Surveyor;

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
    pub warnings: Vec<Warning>,
}

/// Each detector that shows the sample, with the one kernel, and its name.
pub fn deconvolve_all(export: &Export, method: &Method) -> Vec<(String, Result<Deconvolution, AnalysisError>)> {
    let detectors = export.run.detectors.iter().filter(|detector| detector.role != DetectorRole::Auxiliary);
    let each =
        |name: &String| (name.clone(), deconvolve(export, &Method { detector: Some(name.clone()), ..method.clone() }));
    detectors.map(|detector| each(&detector.name)).collect()
}

/// A baseline is removed, and limits apply, only where the method asks for other than the file's.
pub fn deconvolve(export: &Export, method: &Method) -> Result<Deconvolution, AnalysisError> {
    let kernel = method.kernel().ok_or(AnalysisError::NoKernel)?;
    if export.is_distribution() {
        return Err(AnalysisError::NoVolumes);
    }
    // Without a baseline there is no telling a dip from the space between peaks.
    let is_bare = method.baseline == Span::File && method.polarity == Polarity::Auto;
    let method = &Method { polarity: if is_bare { Polarity::Positive } else { method.polarity }, ..method.clone() };
    let surveyor = &mut Surveyor::default();
    let acquired = acquire_with_survey(export, method, surveyor)?;
    let (detector, mut trace, acquisition) = (acquired.detector, acquired.trace.clone(), acquired.acquisition.clone());
    let volumes: Vec<f64> = detector.axis.iter().map(|position| position * acquisition.scale()).collect();
    let is_as_recorded = method.blank.is_none()
        && !method.despike
        && method.excluded.is_empty()
        && method.polarity == Polarity::Positive;
    let mut measured = if is_as_recorded || trace.signal == detector.signal {
        detector.signal.clone()
    } else {
        volumes.iter().map(|volume| trace.at(*volume)).collect()
    };
    let mut limits = [trace.start, trace.end()];
    if method.baseline != Span::File || method.limits != Span::File {
        let prepared = prepare_acquired(export, method, acquired, surveyor)?;
        if !prepared.has_peak && [method.baseline, method.limits].contains(&Span::Auto) {
            return Err(AnalysisError::NoPeak);
        }
        if method.baseline != Span::File {
            trace = prepared.baseline.subtract_from(&trace);
            measured.iter_mut().zip(&volumes).for_each(|(y, volume)| *y -= prepared.baseline.at(*volume));
        }
        if method.limits != Span::File {
            limits = prepared.limits;
        }
    }

    let solution = invert(&trace, limits, kernel, &method.correction)?;
    let sharp = &solution.sharp;
    let inside = sharp.start - sharp.step / 2.0..=sharp.end() + sharp.step / 2.0;
    let corrected =
        volumes.iter().map(|volume| if inside.contains(volume) { sharp.at(*volume) } else { 0.0 }).collect();
    let mut warnings = acquisition.warnings;
    warnings.extend(checks::cut_off(&trace, &trace.crop(limits)));
    warnings.extend(checks::of_correction(&trace, limits, &solution, kernel, &method.correction));
    Ok(Deconvolution {
        detector: detector.name.clone(),
        description: solution.description,
        volumes,
        measured,
        corrected,
        warnings,
    })
}
