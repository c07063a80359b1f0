//! Band-broadening correction of a trace alone, without a calibration.

use super::axis::acquire;
use super::{AnalysisError, Method, Span, Warning, checks, prepare};
use crate::broadening::invert;
use crate::import::Export;

/// One entry for each point of the input.
#[derive(Clone, Debug, PartialEq)]
pub struct Deconvolution {
    pub volumes: Vec<f64>,
    pub measured: Vec<f64>,
    /// Zero outside the limits.
    pub corrected: Vec<f64>,
    pub warnings: Vec<Warning>,
}

/// A baseline is removed, and limits apply, only where the method asks for other than the file's.
pub fn deconvolve(export: &Export, method: &Method) -> Result<Deconvolution, AnalysisError> {
    let kernel = method.kernel().ok_or(AnalysisError::NoKernel)?;
    let (detector, mut trace, acquisition) = acquire(export, method)?;
    let volumes: Vec<f64> = detector.axis.iter().map(|position| position * acquisition.scale()).collect();
    let mut measured = detector.signal.clone();
    let mut limits = [trace.start, trace.end()];
    if method.baseline != Span::File || method.limits != Span::File {
        let prepared = prepare(export, method)?;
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

    let solution = invert(&trace, limits, kernel, method.inversion, method.weight)?;
    let sharp = &solution.sharp;
    let inside = sharp.start - sharp.step / 2.0..=sharp.end() + sharp.step / 2.0;
    let corrected =
        volumes.iter().map(|volume| if inside.contains(volume) { sharp.at(*volume) } else { 0.0 }).collect();
    let mut warnings = acquisition.warnings;
    warnings.extend(checks::of_correction(&trace.crop(limits), &solution, kernel));
    Ok(Deconvolution { volumes, measured, corrected, warnings })
}
