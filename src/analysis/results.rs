//! The second step: averages and distributions, uncorrected and corrected.

use serde::{Deserialize, Serialize};

use super::detection::{Detected, Detection};
use super::parts::{Part, parts};
use super::quality::Details;
use super::{AnalysisError, ColumnCalibration, KernelChoice, Method, NegativeSlices, Prepared, Warning, checks};
use crate::broadening::{Correction, Kernel, Solution, invert};
use crate::calibration::Calibration;
use crate::detectors::{DetectorError, Remedy, Route, Slices};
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

    /// Of slices whose masses were measured, with the curve that is equivalent to those.
    fn of_measured(slices: &Slices) -> Result<(Self, Calibration), AnalysisError> {
        let averages = slices.averages(0..slices.concentration.count())?;
        let curve = slices.equivalent_curve().map_err(|_| DetectorError::NotFalling("the detectors"))?;
        Ok((Self { averages, distribution: Distribution::of(&slices.concentration, &curve) }, curve))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Corrected {
    pub outcome: Outcome,
    /// After a volume shift, which inverts nothing, it has only `sharp`, and no `refit`.
    pub solution: Solution,
    /// The kernel at the peak and the inversion, in words.
    pub description: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    /// What the masses are, such as "PMMA-equivalent".
    pub basis: String,
    pub route: Route,
    /// Of the uncorrected slices. On any route but the conventional one it follows from their masses.
    pub curve: Calibration,
    /// The baseline-free heights between the limits.
    #[serde(with = "crate::trace::packed")]
    pub slices: Trace,
    pub uncorrected: Outcome,
    pub corrected: Option<Corrected>,
    /// Each peak by itself, if the run is split.
    pub parts: Vec<Part>,
    /// The file's own results for the same detector.
    pub vendor: Option<VendorResults>,
    /// What further detectors show.
    pub detected: Option<Box<Detected>>,
    pub details: Details,
    pub warnings: Vec<Warning>,
}

impl Results {
    fn new(basis: String, curve: Calibration, slices: Trace, uncorrected: Outcome, prepared: &Prepared) -> Self {
        Self {
            basis,
            route: Route::Conventional,
            curve,
            slices,
            uncorrected,
            corrected: None,
            parts: Vec::new(),
            vendor: None,
            detected: None,
            details: Details::default(),
            warnings: prepared.warnings.clone(),
        }
    }

    /// A setting that is wrong in itself must not be passed over with a mere warning.
    fn not_corrected(&mut self, error: AnalysisError) -> Result<(), AnalysisError> {
        match error {
            AnalysisError::Broadening(error) if error.is_of_setting() => return Err(error.into()),
            AnalysisError::Detector(error @ DetectorError::Impossible { .. }) => return Err(error.into()),
            error => self.warnings.push(Warning::NotCorrected(error.to_string())),
        }
        Ok(())
    }
}

/// Without `correct`, the slow inversion is left out.
pub fn evaluate(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
) -> Result<Results, AnalysisError> {
    let is_conventional = method.evaluation.route == Route::Conventional || export.is_distribution();
    if is_conventional && method.curve(export).is_none() {
        return Err(AnalysisError::NoCalibration);
    }
    if !prepared.has_peak {
        return Err(AnalysisError::NoPeak);
    }
    let mut results = match Detection::of(export, prepared, method) {
        Ok(Some(detection)) if !is_conventional => by_detectors(&detection, prepared, method, correct)?,
        Err(error) if !is_conventional => return Err(error),
        // What other detectors would add is no reason to withhold the conventional result.
        detection => {
            let mut results = conventional(export, prepared, method, correct)?;
            let added = |detection: Detection| {
                let corrected = correct.then(|| detection.corrected(Remedy::Deconvolution)?.ok()).flatten();
                let (uncorrected, description) = (detection.uncorrected()?, detection.description());
                Ok(Box::new(Detected { uncorrected, corrected: corrected.map(|done| done.measured), description }))
            };
            match detection.and_then(|detection| detection.map(added).transpose()) {
                Ok(detected) => results.detected = detected,
                Err(error) => results.warnings.push(Warning::OtherDetectors(error.to_string())),
            }
            results
        }
    };

    results.warnings.extend(results.detected.iter().flat_map(|detected| detected.doubts()));
    results
        .warnings
        .extend(results.uncorrected.averages.mz_plus_1.is_none().then_some(Warning::HigherAveragesUndefined));
    if method.kernel == KernelChoice::Calibration && results.corrected.is_none() && !export.is_distribution() {
        let problem = method.calibration.as_ref().and_then(|calibration| calibration.kernel_problem.clone());
        results.warnings.extend(problem.map(Warning::NotCorrected));
    }
    results.vendor = export.vendor.results.iter().find(|own| own.detector == prepared.acquisition.detector).cloned();
    results.details = Details::of(export, prepared, &results, method);
    Ok(results)
}

fn conventional(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
) -> Result<Results, AnalysisError> {
    let curve = method.curve(export).ok_or(AnalysisError::NoCalibration)?;
    let unset = Method::default();
    let method = if export.is_distribution() { &unset } else { method };
    let basis = match &method.calibration {
        Some(calibration) => calibration
            .material
            .as_ref()
            .map_or("relative to the standards".to_owned(), |name| format!("{name}-equivalent")),
        None => export.vendor.basis.clone().unwrap_or("relative to the file's calibration".to_owned()),
    };
    let (curve, basis) = method.conversion.apply(curve)?.unwrap_or_else(|| (curve.clone(), basis));
    let net = prepared.net();
    let slices = between_limits(&net, prepared);
    curve.check_monotonic([slices.start, slices.end()])?;
    let mut results = Results::new(basis, curve.clone(), slices.clone(), Outcome::of(&slices, &curve)?, prepared);

    results.warnings.extend(method.calibration.as_ref().and_then(ColumnCalibration::doubt));
    if !export.is_distribution() {
        results.warnings.extend(checks::of_measurement(&net, &slices, &curve));
    }
    if method.has_automatic_limits(export) {
        results.warnings.extend(checks::of_tail(&slices, &curve, results.uncorrected.averages.mn));
    }
    if let Some(kernel) = method.kernel().filter(|_| correct) {
        match correction(&net, prepared, &curve, kernel, &method.correction) {
            Ok(done) => {
                results.warnings.extend(checks::of_correction(
                    &net,
                    prepared.limits,
                    &done.solution,
                    kernel,
                    &method.correction,
                ));
                results.corrected = Some(done);
            }
            Err(error) => results.not_corrected(error)?,
        }
    }
    let traces = [Some(&slices), results.corrected.as_ref().map(|corrected| &corrected.solution.sharp)];
    results.parts = parts(traces, &prepared.splits, |_, own, _| Averages::of(own, &curve).ok());
    Ok(results)
}

fn by_detectors(
    detection: &Detection,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
) -> Result<Results, AnalysisError> {
    let (route, net) = (method.evaluation.route, prepared.net());
    let uncorrected = detection.uncorrected()?;
    let (outcome, curve) = Outcome::of_measured(&uncorrected.slices)?;
    let basis = if route.scatters() { "absolute (LS)" } else { "universal" }.to_owned();
    let slices = &uncorrected.slices.concentration;
    let mut results = Results { route, ..Results::new(basis, curve, slices.clone(), outcome, prepared) };

    let calibration = detection.curve.filter(|_| !route.scatters());
    results.warnings.extend(calibration.and(method.calibration.as_ref()).and_then(ColumnCalibration::doubt));
    let mut doubts = checks::of_measurement(&net, slices, calibration.unwrap_or(&results.curve));
    doubts.retain(|doubt| calibration.is_some() || !matches!(doubt, Warning::NearExclusion { .. }));
    results.warnings.extend(doubts);
    let is_fitted = |i: &usize| uncorrected.slices.mass.as_ref().is_some_and(|mass| !mass.is_measured(*i));
    let share = 100.0 * (0..slices.count()).filter(is_fitted).map(|i| slices.signal[i]).sum::<f64>() * slices.step
        / slices.area();
    results.warnings.extend((share >= 15.0).then_some(Warning::MassesFitted { share }));
    results.warnings.extend(method.evaluation.copolymer.as_ref().map(|_| Warning::CopolymerMasses));

    let mut corrected = None;
    let remedied = correct.then(|| detection.corrected(method.evaluation.remedy)).flatten();
    match remedied.map(|done| done.and_then(|done| Ok((Outcome::of_measured(&done.measured.slices)?.0, done)))) {
        Some(Ok((outcome, done))) => {
            if let Some((solution, kernel)) = done.solution.as_ref().zip(method.kernel()) {
                results.warnings.extend(checks::of_correction(
                    &net,
                    prepared.limits,
                    solution,
                    kernel,
                    &method.correction,
                ));
            }
            results.warnings.extend(done.warnings);
            let solution = done.solution.unwrap_or_else(|| not_inverted(&done.measured.slices.concentration));
            results.corrected = Some(Corrected { outcome, solution, description: done.description });
            corrected = Some(done.measured);
        }
        Some(Err(error)) => results.not_corrected(error)?,
        None => {}
    }
    let both = [Some(&uncorrected.slices), corrected.as_ref().map(|measured| &measured.slices)];
    let traces = both.map(|slices| Some(&slices?.concentration));
    results.parts = parts(traces, &prepared.splits, |kind, _, range| both[kind]?.averages(range).ok());
    results.detected = Some(Box::new(Detected { uncorrected, corrected, description: detection.description() }));
    Ok(results)
}

fn not_inverted(sharp: &Trace) -> Solution {
    let none = Trace { signal: vec![0.0], ..*sharp };
    let (sharp, description) = (sharp.clone(), String::new());
    Solution {
        sharp,
        refit: none.clone(),
        residual: none,
        weight: 0.0,
        description,
        misfit: 0.0,
        noise: 0.0,
        noise_correlation: 0.0,
    }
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
