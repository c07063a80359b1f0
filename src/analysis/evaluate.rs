//! The second step: averages and distributions, uncorrected and corrected.

use super::correction::dispersity_bound;
use super::findings::{doubts, rules};
use super::multidetector::{Detected, Detection};
use super::split_peaks::parts;
use super::{
    Analyser, AnalysisError, Assessment, Corrected, Finding, KernelChoice, LowMass, Method, Outcome, Prepared,
    RegionResult, Results,
};
use crate::broadening::{Kernel, Solution};
use crate::calibration::Calibration;
use crate::detectors::{Remedy, Route};
use crate::distribution::Averages;
use crate::import::Export;
use crate::numeric::Stop;
use crate::trace::{Detector, DetectorRole, Trace};

pub(super) fn evaluate_trace(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
    analyser: &Analyser,
) -> Result<Results, AnalysisError> {
    let is_conventional = method.evaluation.route == Route::Conventional;
    if is_conventional && method.curve(export).is_none() {
        return Err(AnalysisError::NoCalibration);
    }
    prepared.require_peak().map_err(|error| cause_of_no_peak(export, prepared, method).unwrap_or(error))?;
    let mut results = match Detection::of(export, prepared, method, analyser) {
        Ok(Some(detection)) if !is_conventional => by_detectors(&detection, prepared, method, correct)?,
        Err(error) if !is_conventional => return Err(error),
        // What other detectors would add is no reason to withhold the conventional result.
        detection => {
            let mut results = conventional(export, prepared, method, correct, analyser)?;
            let add = |found: Detection| further_properties(&found, correct, &mut results.findings);
            match detection.and_then(|detection| detection.map(add).transpose()) {
                Ok(detected) => results.detected = detected.map(Box::new),
                Err(error) => results.findings.push(Finding::OtherDetectors(error)),
            }
            results
        }
    };

    if let Some(volume) = prepared.cut_off
        && !results.findings.iter().any(|finding| matches!(finding, Finding::CutOff { .. }))
    {
        results.findings.push(Finding::CutOff { volume });
    }
    let is_used = |detector: &&Detector| {
        detector.name == prepared.acquisition.detector || (!is_conventional && detector.role != DetectorRole::Auxiliary)
    };
    let gap = |detector: &Detector| rules::gap(detector, prepared.acquisition.scale(), &results.slices);
    let gap = export.run.detectors.iter().filter(is_used).find_map(gap);
    results.findings.extend(gap);
    results.findings.extend(rules::bridged_peak(&method.reading.excluded, &results.slices));
    results.findings.extend(doubts::of_reading(prepared, &results.curve));
    results.regions = RegionResult::all(prepared, &results.curve, is_conventional);
    results.low_mass = LowMass::of(prepared, &results.curve, is_conventional);
    results.findings.extend(rules::uncounted(&results, method));
    results.findings.extend(rules::of_conversion(export, &results, method));
    results.findings.extend(results.detected.iter().flat_map(|detected| detected.doubts()));
    results.findings.extend(rules::of_averages(&results.uncorrected.averages));
    if method.broadening.kernel == KernelChoice::Calibration
        && results.corrected.is_none()
        && let Some(problem) =
            method.supplied.calibration.as_ref().and_then(|calibration| calibration.kernel_problem.clone())
    {
        results.findings.push(Finding::NotCorrected(AnalysisError::KernelNotFitted(problem)));
    }
    let detector = &prepared.acquisition.detector;
    results.vendor = export.vendor.results.iter().find(|vendor_result| vendor_result.detector == *detector).cloned();
    results.assessment = Assessment::of_run(export, prepared, &results, method);
    Ok(results)
}

/// Why a run that has a peak has none of polymer: the calibration gives that peak no polymer's mass.
fn cause_of_no_peak(export: &Export, prepared: &Prepared, method: &Method) -> Option<AnalysisError> {
    let (volume, curve) = (prepared.tallest_apex?, method.curve(export)?);
    let is_polymers = |volume: f64| (1e3..1e8).contains(&curve.mass(volume)) && curve.slope(volume) < 0.0;
    if prepared.findings.contains(&Finding::AssumedUnit) && !is_polymers(volume) && is_polymers(volume / 60.0) {
        Some(AnalysisError::AxisInSeconds { position: volume / prepared.acquisition.scale() })
    } else if curve.slope(volume) >= 0.0 {
        Some(AnalysisError::RisingCurve { volume })
    } else {
        let log_mass = curve.log_mass(volume).clamp(-999.0, 999.0);
        (!is_polymers(volume)).then_some(AnalysisError::NoPolymerMass { volume, log_mass })
    }
}

/// What further detectors add to a conventional result.
fn further_properties(
    detection: &Detection,
    correct: bool,
    findings: &mut Vec<Finding>,
) -> Result<Detected, AnalysisError> {
    let remedied = if correct { detection.corrected(Remedy::Deconvolution).and_then(Result::ok) } else { None };
    let solution = remedied.as_ref().and_then(|done| done.solution.as_ref());
    if solution.is_some_and(|solution| !solution.stop.is_converged()) && !findings.contains(&Finding::NotConverged) {
        findings.push(Finding::NotConverged);
    }
    Ok(detection.detected(detection.uncorrected()?, remedied.map(|done| done.measured)))
}

fn conventional(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
    analyser: &Analyser,
) -> Result<Results, AnalysisError> {
    let curve = method.curve(export).ok_or(AnalysisError::NoCalibration)?;
    let basis = match &method.supplied.calibration {
        Some(calibration) => calibration
            .material
            .as_ref()
            .map_or("relative to the standards".to_owned(), |name| format!("{name}-equivalent")),
        None => export.vendor.basis.clone().unwrap_or("relative to the file's calibration".to_owned()),
    };
    let (curve, basis) = method.conversion.apply(&curve)?.unwrap_or_else(|| (curve.into_owned(), basis));
    let net = prepared.net();
    let slices = prepared.between_limits(&net);
    curve.check_monotonic(slices.span())?;
    let mut results = Results::new(basis, curve.clone(), slices.clone(), Outcome::of(&slices, &curve)?, prepared);

    results.findings.extend(method.supplied.calibration.iter().flat_map(|calibration| calibration.findings()));
    results.findings.extend(rules::of_measurement(&net, &slices, &curve));
    if !method.integration.has_limits_of_file(&export.vendor) {
        results.findings.extend(doubts::of_detector(export, prepared, method, &curve, analyser));
    }
    if correct && let Some(kernel) = method.kernel() {
        let settings = &method.broadening.correction;
        let solution = prepared.invert(&net, kernel, settings, analyser).map_err(AnalysisError::from);
        match solution.and_then(|solution| corrected(solution, &curve, kernel)) {
            Ok(done) => {
                results.findings.extend(rules::of_correction(
                    &net,
                    prepared.limits,
                    &done.solution,
                    kernel,
                    settings,
                    Some(&curve),
                ));
                results.corrected = Some(done);
            }
            Err(error) => results.not_corrected(error)?,
        }
    }
    let traces = [Some(&slices), results.corrected.as_ref().map(|corrected| &corrected.solution.sharp)];
    results.parts = parts(traces, &prepared.splits, |_, part, _| Averages::of(part, &curve).ok());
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

    let calibration = detection.curve.as_ref().filter(|_| !route.scatters());
    results.findings.extend(
        calibration.and(method.supplied.calibration.as_ref()).map(|column| column.findings()).unwrap_or_default(),
    );
    let mut doubts = rules::of_measurement(&net, slices, calibration.unwrap_or(&results.curve));
    doubts.retain(|doubt| calibration.is_some() || !matches!(doubt, Finding::NearExclusion { .. }));
    results.findings.extend(doubts);
    let is_fitted = |i: &usize| uncorrected.slices.mass.as_ref().is_some_and(|mass| !mass.is_measured(*i));
    let share = 100.0 * (0..slices.count()).filter(is_fitted).map(|i| slices.signal[i]).sum::<f64>() * slices.step
        / slices.area();
    if share >= 15.0 {
        results.findings.push(Finding::MassesFitted { share });
    }
    if method.evaluation.copolymer.is_some() {
        results.findings.push(Finding::CopolymerMasses);
    }

    let mut corrected = None;
    let remedied = if correct { detection.corrected(method.evaluation.remedy) } else { None };
    match remedied.map(|done| done.and_then(|done| Ok((Outcome::of_measured(&done.measured.slices)?.0, done)))) {
        Some(Ok((outcome, done))) => {
            if let Some((solution, kernel)) = done.solution.as_ref().zip(method.kernel()) {
                results.findings.extend(rules::of_correction(
                    &net,
                    prepared.limits,
                    solution,
                    kernel,
                    &method.broadening.correction,
                    None,
                ));
            }
            results.findings.extend(done.findings);
            let solution = done.solution.unwrap_or_else(|| not_inverted(&done.measured.slices.concentration));
            results.corrected =
                Some(Corrected { outcome, solution, description: done.description, dispersity_below: None });
            corrected = Some(done.measured);
        }
        Some(Err(error)) => results.not_corrected(error)?,
        None => {}
    }
    let both = [Some(&uncorrected.slices), corrected.as_ref().map(|measured| &measured.slices)];
    let traces = both.map(|slices| Some(&slices?.concentration));
    results.parts = parts(traces, &prepared.splits, |kind, _, range| both[kind]?.averages(range).ok());
    results.detected = Some(Box::new(detection.detected(uncorrected, corrected)));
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
        stop: Stop::Converged,
    }
}

/// The averages of an inversion's solution. An inversion must see negative slices as they are, because zeroing
/// them would turn noise into signal.
pub(super) fn corrected(
    mut solution: Solution,
    curve: &Calibration,
    kernel: &Kernel,
) -> Result<Corrected, AnalysisError> {
    let mut description = format!("{}, {}", kernel.describe(solution.sharp.moments().0), solution.description);
    // A linear inversion's negative lobes balance its positive ones, unless they outweigh the peak.
    let outcome = Outcome::of(&solution.sharp, curve).or_else(|_| {
        description += ", negative lobes set to zero";
        solution.sharp = solution.sharp.map(|_, x| x.max(0.0));
        Outcome::of(&solution.sharp, curve)
    })?;
    let dispersity_below = dispersity_bound(outcome.averages.dispersity, solution.sharp.moments().0, curve, kernel);
    Ok(Corrected { outcome, solution, description, dispersity_below })
}
