//! The second step: averages and distributions, uncorrected and corrected.

use serde::{Deserialize, Serialize};

use super::parts::{Part, parts};
use super::quality::Details;
use super::{AnalysisError, ColumnCalibration, KernelChoice, Method, NegativeSlices, Prepared, Warning, checks};
use crate::broadening::{Correction, Kernel, Solution, invert};
use crate::calibration::Calibration;
use crate::distribution::{Averages, Distribution};
use crate::import::{Export, VendorResults};
use crate::trace::Trace;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub averages: Averages,
    pub distribution: Distribution,
}

impl Outcome {
    pub(super) fn of(slices: &Trace, curve: &Calibration) -> Result<Self, AnalysisError> {
        Ok(Self { averages: Averages::of(slices, curve)?, distribution: Distribution::of(slices, curve) })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Corrected {
    pub outcome: Outcome,
    pub solution: Solution,
    /// The kernel at the peak and the inversion, in words.
    pub description: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    /// What the masses are, such as "PMMA-equivalent".
    pub basis: String,
    pub curve: Calibration,
    /// The baseline-free heights between the limits.
    pub slices: Trace,
    pub uncorrected: Outcome,
    pub corrected: Option<Corrected>,
    /// Each peak by itself, if the run is split.
    pub parts: Vec<Part>,
    /// The file's own results for the same detector.
    pub vendor: Option<VendorResults>,
    pub details: Details,
    pub warnings: Vec<Warning>,
}

/// Without `correct`, the slow inversion is left out.
pub fn evaluate(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
) -> Result<Results, AnalysisError> {
    let curve = method.curve(export).ok_or(AnalysisError::NoCalibration)?;
    let converted = method.conversion.apply(curve)?;
    let curve = converted.as_ref().map_or(curve, |(curve, _)| curve);
    if !prepared.has_peak {
        return Err(AnalysisError::NoPeak);
    }
    let net = prepared.net();
    let slices = between_limits(&net, prepared);
    curve.check_monotonic([slices.start, slices.end()])?;
    let uncorrected = Outcome::of(&slices, curve)?;

    let mut warnings = prepared.warnings.clone();
    let unset = Method::default();
    let method = if export.is_distribution() { &unset } else { method };
    warnings.extend(method.calibration.as_ref().and_then(ColumnCalibration::doubt));
    if !export.is_distribution() {
        warnings.extend(checks::of_measurement(&net, &slices, curve));
    }
    if method.has_automatic_limits(export) {
        warnings.extend(checks::of_tail(&slices, curve, uncorrected.averages.mn));
    }
    warnings.extend(uncorrected.averages.mz_plus_1.is_none().then_some(Warning::HigherAveragesUndefined));
    let mut corrected = None;
    if let Some(kernel) = method.kernel().filter(|_| correct) {
        match correction(&net, prepared, curve, kernel, &method.correction) {
            Ok(done) => {
                warnings.extend(checks::of_correction(
                    &net,
                    prepared.limits,
                    &done.solution,
                    kernel,
                    &method.correction,
                ));
                corrected = Some(done);
            }
            // A setting that is wrong in itself must not be passed over with a mere warning.
            Err(AnalysisError::Broadening(error)) if error.is_of_setting() => return Err(error.into()),
            Err(error) => warnings.push(Warning::NotCorrected(error.to_string())),
        }
    } else if method.kernel == KernelChoice::Calibration {
        let problem = method.calibration.as_ref().and_then(|calibration| calibration.kernel_problem.clone());
        warnings.extend(problem.map(Warning::NotCorrected));
    }

    let basis = match &method.calibration {
        Some(calibration) => calibration
            .material
            .as_ref()
            .map_or("relative to the standards".to_owned(), |name| format!("{name}-equivalent")),
        None => export.vendor.basis.clone().unwrap_or("relative to the file's calibration".to_owned()),
    };
    let vendor =
        export.vendor.results.iter().find(|results| results.detector == prepared.acquisition.detector).cloned();
    let parts = parts(&slices, corrected.as_ref().map(|corrected| &corrected.solution.sharp), &prepared.splits, curve);
    let basis = converted.as_ref().map_or(basis, |(_, basis)| basis.clone());
    let details = Details::default();
    let results =
        Results { parts, basis, curve: curve.clone(), slices, uncorrected, corrected, vendor, details, warnings };
    Ok(Results { details: Details::of(export, prepared, &results, method), ..results })
}

pub(super) fn between_limits(net: &Trace, prepared: &Prepared) -> Trace {
    let floor = if prepared.negative_slices == NegativeSlices::Zero { 0.0 } else { f64::MIN };
    net.crop(prepared.limits).map(|_, y| y.max(floor))
}

/// The inversion sees negative slices as they are: zeroing them would turn noise into signal.
pub(super) fn correction(
    net: &Trace,
    prepared: &Prepared,
    curve: &Calibration,
    kernel: &Kernel,
    settings: &Correction,
) -> Result<Corrected, AnalysisError> {
    let mut solution = invert(net, prepared.limits, kernel, settings)?;
    let mut description = format!("{}, {}", kernel.describe(solution.sharp.moments().0), solution.description);
    // A linear inversion's negative lobes balance its positive ones, unless they outweigh the peak.
    let outcome = Outcome::of(&solution.sharp, curve).or_else(|_| {
        description += ", negative lobes set to zero";
        solution.sharp = solution.sharp.map(|_, x| x.max(0.0));
        Outcome::of(&solution.sharp, curve)
    })?;
    Ok(Corrected { outcome, solution, description })
}
