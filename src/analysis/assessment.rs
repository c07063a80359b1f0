//! A run's results set against the user's limits, and the evidence for the standard's checks.

use serde::{Deserialize, Serialize};

use crate::analysis::{Affected, Method, Prepared, Results, Shares};
use crate::calibration::volume_with_below;
use crate::detectors::Route;
use crate::import::Export;
use crate::numeric::Interval;
use crate::suitability::{Check, CheckOutcome, Dilution, Evidence, Limit, StandardsFacts, decades, resolution_across};
use crate::trace::{DetectorRole, locate_apex};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Assessment {
    pub uncorrected: Shares,
    pub corrected: Option<Shares>,
    /// The name of the specification, which may be empty.
    pub specification: String,
    /// Its limits, and whether the corrected results were judged.
    pub limits: Vec<Check>,
    pub judges_corrected: bool,
    /// The quantity of each limit that is not met.
    pub failed: Vec<Affected>,
    pub evidence: Evidence,
}

impl Assessment {
    /// With the evidence for the standard's checks, which only a chromatogram gives.
    pub(super) fn of_run(export: &Export, prepared: &Prepared, results: &Results, method: &Method) -> Self {
        Self { evidence: evidence(export, prepared, results, method), ..Self::of_results(results, method) }
    }

    /// It needs every slice of `results`.
    pub(super) fn of_results(results: &Results, method: &Method) -> Self {
        let corrected = results.corrected.as_ref().map(|corrected| &corrected.outcome);
        let judged = if method.reporting.judge_corrected { corrected } else { Some(&results.uncorrected) };
        let exponent = method.conversion.sample.map(|constants| constants.a);
        let judge = |limit: &Limit| {
            let value =
                judged.and_then(|outcome| limit.quantity.of(&outcome.averages, &outcome.distribution, exponent));
            // A limit on a share is not met merely because the light end was not counted.
            let whole = limit.judge(value.map(|value| results.low_mass.whole_value(limit.quantity, value)));
            match limit.judge(value) {
                counted if counted.verdict == whole.verdict => counted,
                counted => {
                    let value = format!("{}, or {} with what is not counted", counted.value, whole.value);
                    Check { value, verdict: CheckOutcome::NotChecked, ..counted }
                }
            }
        };
        let limits: Vec<Check> = method.reporting.limits.iter().map(judge).collect();
        let failed =
            method.reporting.limits.iter().zip(&limits).filter(|(_, check)| check.verdict == CheckOutcome::Fail);
        Self {
            failed: failed.map(|(limit, _)| limit.quantity.into()).collect(),
            uncorrected: Shares::of(&results.uncorrected, method, results.route),
            corrected: corrected.map(|outcome| Shares::of(outcome, method, results.route)),
            limits,
            specification: method.reporting.specification.clone(),
            judges_corrected: method.reporting.judge_corrected,
            evidence: Evidence::default(),
        }
    }

    /// Each limit with its outcome, such as "Mw 25,310 (≥ 20,000): pass".
    pub fn limits_in_words(&self) -> Vec<String> {
        let words =
            |check: &Check| format!("{} {} ({}): {}", check.name, check.value, check.limit, check.verdict.name());
        self.limits.iter().map(words).collect()
    }

    /// The worst of the limits' outcomes.
    pub fn outcome(&self) -> Option<CheckOutcome> {
        self.limits.iter().map(|check| check.verdict).max()
    }
}

fn evidence(export: &Export, prepared: &Prepared, results: &Results, method: &Method) -> Evidence {
    let (slices, conditions) = (&results.slices, &method.conditions);
    let positive = slices.map(|_, y| y.max(0.0));
    let outside = |Interval { from, to }| {
        let range = from - slices.step..=to + slices.step;
        100.0 * positive.map(|volume, y| if range.contains(&volume) { 0.0 } else { y }).area() / positive.area()
    };
    let role = export.run.detector_named(&prepared.acquisition.detector).map(|detector| detector.role);
    let is_files_converted = results.route == Route::Conventional
        && method.supplied.calibration.is_none()
        && export.vendor.is_curve_converted();
    let mut evidence = Evidence {
        route: Some(results.route),
        is_converted: method.converts_on(results.route) || is_files_converted,
        outside: method.curve(export).and_then(|curve| curve.range()).map(outside),
        marker_shift: prepared.acquisition.marker.map(|marker| 100.0 * (marker.observed / marker.reference - 1.0)),
        mn: Some(results.uncorrected.averages.mn),
        is_refractometer: role
            .filter(|role| *role != DetectorRole::Unknown)
            .map(|role| role == DetectorRole::RefractiveIndex),
        temperatures: [conditions.temperature, None],
        sample_injection: [conditions.concentration, conditions.injection_volume],
        ..Evidence::default()
    };
    if let Some(column) = &method.supplied.calibration {
        let [first, last] = [0.99, 0.01].map(|fraction| volume_with_below(slices, fraction));
        let touched = decades(&column.points, &column.curve)
            .into_iter()
            .filter(|decade| decade.volumes[0] < last && first < decade.volumes[1]);
        evidence.resolutions = touched.map(|decade| decade.from_peaks).collect();
        evidence.slope_resolution = resolution_across(&column.points, &column.curve, Interval::new(first, last));
        evidence.material.clone_from(&column.material);
        evidence.standards = StandardsFacts::of(&column.points).filter(|_| column.broad.is_none());
        evidence.temperatures[1] = column.logbook.temperature;
        evidence.standards_injection = [column.logbook.concentration, column.logbook.injection_volume];
        evidence.plates = column.plates.as_ref().map(|test| test.count);
        evidence.valleys.clone_from(&column.valleys);
    }
    evidence
}

/// For ASTM D5296, 11.5.
pub fn dilution(full: &Results, half: &Results) -> Dilution {
    let concentration = |results: &Results| results.assessment.evidence.sample_injection[0];
    Dilution {
        shift: 100.0 * (locate_apex(&half.slices) / locate_apex(&full.slices) - 1.0),
        area_ratio: half.slices.area() / full.slices.area(),
        concentration_ratio: concentration(half).zip(concentration(full)).map(|(half, full)| half / full),
    }
}
