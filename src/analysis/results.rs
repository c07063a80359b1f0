//! The second step: averages and distributions, uncorrected and corrected.

use serde::{Deserialize, Serialize};

use super::{AnalysisError, KernelChoice, Method, NegativeSlices, Prepared, Warning, checks};
use crate::broadening::{Kernel, Solution, invert};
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
    fn of(slices: &Trace, curve: &Calibration) -> Result<Self, AnalysisError> {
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
    /// The file's own results for the same detector.
    pub vendor: Option<VendorResults>,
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
    if !prepared.has_peak {
        return Err(AnalysisError::NoPeak);
    }
    let net = prepared.baseline.subtract_from(&prepared.trace);
    let mut slices = net.crop(prepared.limits);
    if prepared.negative_slices == NegativeSlices::Zero {
        slices = slices.map(|_, y| y.max(0.0));
    }
    curve.check_monotonic([slices.start, slices.end()])?;
    let uncorrected = Outcome::of(&slices, curve)?;

    let mut warnings = prepared.warnings.clone();
    warnings.extend(checks::of_measurement(&net, &slices, curve));
    warnings.extend(uncorrected.averages.mz_plus_1.is_none().then_some(Warning::HigherAveragesUndefined));
    let mut corrected = None;
    if let Some(kernel) = method.kernel().filter(|_| correct) {
        match correction(&net, prepared.limits, curve, kernel, method) {
            Ok(done) => {
                warnings.extend(checks::of_correction(&slices, &done.solution, kernel));
                corrected = Some(done);
            }
            // A kernel that the user gave must not be dropped with a mere warning.
            Err(error) if matches!(method.kernel, KernelChoice::Given(_)) => return Err(error),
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
        None => "relative to the file's calibration".to_owned(),
    };
    let vendor =
        export.vendor.results.iter().find(|results| results.detector == prepared.acquisition.detector).cloned();
    Ok(Results { basis, curve: curve.clone(), slices, uncorrected, corrected, vendor, warnings })
}

/// The inversion sees negative slices as they are: zeroing them would turn noise into signal.
fn correction(
    net: &Trace,
    limits: [f64; 2],
    curve: &Calibration,
    kernel: &Kernel,
    method: &Method,
) -> Result<Corrected, AnalysisError> {
    let solution = invert(net, limits, kernel, method.inversion, method.weight)?;
    let outcome = Outcome::of(&solution.sharp, curve)?;
    let (sigma, tau) = kernel.widths(solution.sharp.moments().0);
    let shape = if tau == 0.0 {
        format!("Gaussian kernel (σ {sigma:.3} mL)")
    } else {
        format!("EMG kernel (σ {sigma:.3}, τ {tau:.3} mL)")
    };
    let description = format!("{shape}, {} inversion", solution.inversion);
    Ok(Corrected { outcome, solution, description })
}
