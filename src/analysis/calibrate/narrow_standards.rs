//! From runs of narrow standards to a calibration and its kernel.

use serde::{Deserialize, Serialize};

use super::kernel_fit::estimate_kernel;
use super::{CalibrationReport, CalibrationSettings, calibrate_table, peak_widths};
use crate::analysis::acquire::{Acquired, acquire};
use crate::analysis::flow_marker::shared_marker;
use crate::analysis::{Analyser, AnalysisError, Finding, Input, Method};
use crate::calibration::{Calibration, CalibrationPoint};
use crate::import::Export;
use crate::numeric::rms;
use crate::suitability::Valley;
use crate::trace::{Peak, Profile, SharedPeak, Survey, shared_peaks, shared_solvent_front, standard_peaks};

/// In %. Standards scatter this much about their curve with the best of pumps.
const CERTIFICATES_SCATTER: f64 = 1.0;
/// By this factor two fits of the same standards differ by more than chance.
const WORSE_SCATTER: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Standard {
    /// In g/mol.
    pub mp: f64,
    /// An apex given by the user, in mL, in place of the one found.
    pub volume: Option<f64>,
    pub used: bool,
}

pub struct StandardRun<'a> {
    /// The name under which the calibration lists it.
    pub file: &'a str,
    pub export: &'a Export,
    /// Only its reading and its blanks count.
    pub method: &'a Method,
    pub standards: &'a [Standard],
}

impl Standard {
    /// One that is used, and whose apex is to be found.
    pub fn of_mass(mp: f64) -> Self {
        Self { mp, volume: None, used: true }
    }
}

/// A run's standard, with its apex and, unless a typed apex lies on none, its peak.
struct Located {
    run: usize,
    standard: usize,
    point: CalibrationPoint,
    peak: Option<Peak>,
}

/// What the runs show of their standards, before any curve is fitted.
struct Found {
    solvent_front: Option<f64>,
    shared: Vec<SharedPeak>,
    located: Vec<Located>,
    problems: Vec<(usize, AnalysisError)>,
    valleys: Vec<Valley>,
}

pub fn calibrate(runs: &[StandardRun], settings: &CalibrationSettings) -> CalibrationReport {
    calibrate_with(runs, settings, &Analyser::for_standards())
}

/// As `calibrate`, with an `analyser` that may have read the runs before.
pub fn calibrate_with(runs: &[StandardRun], settings: &CalibrationSettings, analyser: &Analyser) -> CalibrationReport {
    let acquired: Vec<_> = runs.iter().map(|run| read(run, settings, analyser)).collect();
    let surveys: Vec<Option<&Survey>> = acquired.iter().map(|run| run.as_ref().ok().map(Acquired::survey)).collect();
    let Found { solvent_front, shared, located, problems, valleys } = find_standards(runs, &acquired);
    let points: Vec<CalibrationPoint> = located.iter().map(|found| found.point).collect();
    if settings.detect_marker && settings.marker.is_none() && !points.is_empty() {
        let last = points.iter().map(|point| point.volume).fold(0.0, f64::max);
        let marker = shared_marker(&surveys.iter().flatten().copied().collect::<Vec<_>>(), last);
        let settings = CalibrationSettings { marker, detect_marker: false, ..settings.clone() };
        let mut report = calibrate_with(runs, &settings, analyser);
        if marker.is_none() && report.calibration.is_ok() {
            report.calibration = Err(AnalysisError::NoSharedMarker);
        }
        return report;
    }
    let mut report = CalibrationReport { problems, ..calibrate_table(&points, settings) };
    for (row, found) in report.rows.iter_mut().zip(&located) {
        (row.run, row.standard) = (found.run, found.standard);
    }
    if let (Err(cause), Some((_, first))) = (&mut report.calibration, report.problems.first()) {
        let (count, first) = (report.problems.len(), Box::new(first.clone()));
        *cause = AnalysisError::RunsWithoutPoints { cause: Box::new(cause.clone()), count, first };
    }
    if let Err(error) = settings.check() {
        report.calibration = Err(error);
    }
    if let Ok(calibration) = &mut report.calibration {
        (calibration.solvent_front, calibration.valleys) = (solvent_front, valleys);
        calibration.shared_peaks = shared;
        calibration.profile = shared_profile(runs, &surveys, &points);
        calibration.inputs = runs.iter().map(|run| Input::new(run.file, run.export)).collect();
        calibration.flow = acquired.iter().flatten().find_map(|run| run.acquisition.flow);
        calibration.sequence = runs.iter().find_map(|run| run.export.run.sequence.clone());
        let peaks: Vec<Option<Peak>> = located.iter().map(|found| found.peak).collect();
        report.joint = estimate_kernel(calibration, &mut report.rows, &peaks, &surveys, settings);
    }
    report
}

fn find_standards(runs: &[StandardRun], acquired: &[Result<Acquired, AnalysisError>]) -> Found {
    let surveys = acquired.iter().map(|run| run.as_ref().ok().map(Acquired::survey));
    let counted: Vec<_> = surveys.zip(runs).filter_map(|(survey, run)| Some((survey?, run.standards.len()))).collect();
    let solvent_front = shared_solvent_front(&counted);
    let is_in_all = |mp: f64| runs.iter().all(|run| run.standards.iter().any(|standard| standard.mp == mp));
    let repeats_a_standard = runs.iter().flat_map(|run| run.standards).any(|standard| is_in_all(standard.mp));
    let shared = if repeats_a_standard { Vec::new() } else { shared_peaks(&counted, solvent_front) };

    let (mut located, mut problems, mut valleys) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (run, acquired)) in runs.iter().zip(acquired).enumerate() {
        let outcome = acquired.as_ref().map_err(Clone::clone).and_then(|acquired| {
            let strays = [shared.clone(), acquired.blank_peaks(run.method)].concat();
            let locate = |strays: &[SharedPeak]| locate(index, acquired.survey(), run.standards, solvent_front, strays);
            // The blank may have carried this very standard over.
            let mut found = locate(&strays).or_else(|_| locate(&shared))?;
            let peaks = found.iter_mut().filter_map(|standard| Some((&mut standard.point, standard.peak?))).collect();
            valleys.extend(peak_widths::measure(acquired, peaks));
            Ok(found)
        });
        match outcome {
            Ok(found) => located.extend(found),
            Err(error) => problems.push((index, error)),
        }
    }
    Found { solvent_front, shared, located, problems, valleys }
}

/// Whether the standards give a worse curve once their flow is corrected by a marker at that `reference` volume. Then
/// what was taken for the marker in their runs is a peak of the solvent, which moves or is missing as it pleases.
pub fn is_spoiled_by_marker(runs: &[StandardRun], reference: f64, analyser: &Analyser) -> bool {
    let [(lost, scatter), (lost_anyway, usual_scatter)] = [Some(reference), None].map(|marker| {
        let settings = CalibrationSettings { marker, ..CalibrationSettings::default() };
        let acquired: Vec<_> = runs.iter().map(|run| read(run, &settings, analyser)).collect();
        let found = find_standards(runs, &acquired);
        let points: Vec<CalibrationPoint> =
            found.located.iter().map(|found| found.point).filter(|point| point.used).collect();
        let curve = Calibration::fit(&points, (points.len() / 3).clamp(1, 3)).ok();
        let misses = curve.map(|curve| points.iter().map(|point| curve.residual(point)).collect::<Vec<f64>>());
        (found.problems.len(), misses.map_or(f64::INFINITY, |misses| rms(&misses)))
    });
    let is_worse = |one: f64, other: f64| one > WORSE_SCATTER * other.hypot(CERTIFICATES_SCATTER);
    // The marker may have been forgotten in one vial.
    is_worse(scatter, usual_scatter) || (lost > lost_anyway + 1 && !is_worse(usual_scatter, scatter))
}

/// Replicates share their standards too, which are not the solvent.
fn shared_profile(runs: &[StandardRun], surveys: &[Option<&Survey>], points: &[CalibrationPoint]) -> Option<Profile> {
    let last_standard = points.iter().map(|point| point.volume).fold(0.0, f64::max);
    let profile = |(run, survey): (&StandardRun, &Option<&Survey>)| {
        let mut profile = Profile::of(&run.export.run.origin, (*survey)?);
        profile.solvent.retain(|peak| peak.middle() > 1.01 * last_standard);
        Some(profile)
    };
    Profile::shared(&runs.iter().zip(surveys).filter_map(profile).collect::<Vec<_>>())
}

fn read<'a>(
    run: &StandardRun<'a>,
    settings: &CalibrationSettings,
    analyser: &'a Analyser,
) -> Result<Acquired<'a>, AnalysisError> {
    let reading = run.method.reading.clone().with_marker_near(settings.marker);
    let acquired = acquire(run.export, &Method { reading, ..run.method.for_reading() }, analyser)?;
    // A standard that is not corrected like the others would bend the curve.
    for finding in &acquired.acquisition.findings {
        if let Finding::MarkerMissing { reference } = *finding {
            return Err(AnalysisError::NoMarker(reference));
        }
    }
    if run.standards.is_empty() { Err(AnalysisError::NoMass) } else { Ok(acquired) }
}

/// The heaviest standard is the first peak. The result is in that order.
fn locate(
    run: usize,
    survey: &Survey,
    standards: &[Standard],
    front: Option<f64>,
    shared: &[SharedPeak],
) -> Result<Vec<Located>, AnalysisError> {
    let mut order: Vec<usize> = (0..standards.len()).collect();
    order.sort_by(|&a, &b| standards[b].mp.total_cmp(&standards[a].mp));
    let mut peaks = standard_peaks(survey, standards.len(), front, shared);
    if peaks.len() < standards.len() {
        // Typed apexes stand in for the peaks that are missing.
        let is_typed =
            |peak: &Peak| standards.iter().filter_map(|standard| standard.volume).any(|volume| peak.spans(volume));
        let (found, untyped) = (peaks.len(), standards.iter().filter(|standard| standard.volume.is_none()).count());
        peaks.retain(|peak| !is_typed(peak));
        if untyped > 0 && peaks.len() != untyped {
            return Err(AnalysisError::MissingPeaks { found, expected: standards.len() });
        }
    }
    let one_each = peaks.len() == standards.len();
    let mut peaks = peaks.into_iter();
    let place = |standard: usize| {
        let Standard { mp, volume: typed, used } = standards[standard];
        let found = if one_each || typed.is_none() { peaks.next() } else { None };
        let peak = typed.map_or(found, |volume| survey.peaks.iter().find(|peak| peak.spans(volume)).copied());
        let volume = typed.or(peak.map(|peak| survey.precise_apex(&peak)))?;
        Some(Located { run, standard, point: CalibrationPoint { used, ..CalibrationPoint::new(mp, volume) }, peak })
    };
    Ok(order.into_iter().filter_map(place).collect())
}
