//! A run's further results, and what its checks rest on.

use serde::{Deserialize, Serialize};

use crate::analysis::{Method, Outcome, Prepared, Results};
use crate::calibration::volume_with_below;
use crate::detectors::Route;
use crate::import::Export;
use crate::suitability::{
    Check, Dilution, Evidence, Limit, Quantity, StandardsFacts, Verdict, decades, resolution_across,
};
use crate::trace::{DetectorRole, locate_apex};

/// The mass between two molar masses; `None` leaves that side open.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fraction {
    pub from: Option<f64>,
    pub to: Option<f64>,
    pub percent: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Percentile {
    pub percent: f64,
    pub mass: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shares {
    /// With the sample's Mark-Houwink constants.
    pub mv: Option<f64>,
    /// K·Mvᵃ in dL/g, once the masses are the sample's own.
    pub intrinsic_viscosity: Option<f64>,
    pub fractions: Vec<Fraction>,
    pub percentiles: Vec<Percentile>,
}

impl Shares {
    fn of(Outcome { distribution, .. }: &Outcome, method: &Method, route: Route) -> Self {
        let ascending = |values: &[f64], quantity: fn(f64) -> Quantity| {
            let mut values: Vec<f64> =
                values.iter().copied().filter(|value| quantity(*value).check().is_ok()).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            values.into_iter()
        };
        let cuts = ascending(&method.reporting.cuts, Quantity::Below).map(Some);
        let edges: Vec<Option<f64>> = [None].into_iter().chain(cuts).chain([None]).collect();
        let below = |edge: Option<f64>, open: f64| edge.map_or(open, |mass| distribution.percent_below(mass));
        let fraction = |pair: &[Option<f64>]| Fraction {
            from: pair[0],
            to: pair[1],
            percent: (below(pair[1], 100.0) - below(pair[0], 0.0)).max(0.0),
        };
        let constants = method.conversion.sample;
        let mv = constants.and_then(|constants| distribution.viscosity_average(constants.a));
        Self {
            mv,
            intrinsic_viscosity: constants
                .zip(mv)
                .filter(|_| is_converted(method, route))
                .map(|(constants, mv)| constants.intrinsic_viscosity(mv)),
            fractions: edges.windows(2).filter(|_| edges.len() > 2).map(fraction).collect(),
            percentiles: ascending(&method.reporting.percentiles, Quantity::Percentile)
                .map(|percent| Percentile { percent, mass: distribution.percentile(percent) })
                .collect(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Details {
    pub uncorrected: Shares,
    pub corrected: Option<Shares>,
    /// The user's limits, and whether the corrected results were judged.
    pub limits: Vec<Check>,
    pub judges_corrected: bool,
    pub evidence: Evidence,
    /// Reasons for doubt that lie in the conversion or the calibration.
    pub cautions: Vec<String>,
}

impl Details {
    /// From every slice of `results`, whose own details are not yet set.
    pub(in crate::analysis) fn of(export: &Export, prepared: &Prepared, results: &Results, method: &Method) -> Self {
        let corrected = results.corrected.as_ref().map(|corrected| &corrected.outcome);
        let judged = if method.reporting.judge_corrected { corrected } else { Some(&results.uncorrected) };
        let exponent = method.conversion.sample.map(|constants| constants.a);
        let judge = |limit: &Limit| {
            limit
                .judge(judged.and_then(|outcome| limit.quantity.of(&outcome.averages, &outcome.distribution, exponent)))
        };
        Self {
            uncorrected: Shares::of(&results.uncorrected, method, results.route),
            corrected: corrected.map(|outcome| Shares::of(outcome, method, results.route)),
            limits: method.reporting.limits.iter().map(judge).collect(),
            judges_corrected: method.reporting.judge_corrected,
            evidence: if export.is_distribution() {
                Evidence::default()
            } else {
                evidence(export, prepared, results, method)
            },
            cautions: cautions(export, results, method),
        }
    }

    /// The worst of the limits' verdicts.
    pub fn verdict(&self) -> Option<Verdict> {
        self.limits.iter().map(|check| check.verdict).max()
    }
}

/// Detectors measure the sample's own masses, which are never converted.
fn is_converted(method: &Method, route: Route) -> bool {
    route == Route::Conventional && method.conversion.converts()
}

fn cautions(export: &Export, results: &Results, method: &Method) -> Vec<String> {
    let conversion = &method.conversion;
    let is_universal = is_converted(method, results.route) || results.route == Route::Viscometry;
    let doubts = conversion.sample.iter().chain(conversion.standards.iter().filter(|_| is_universal));
    let mut cautions: Vec<String> = doubts.filter_map(|constants| constants.doubt()).collect();
    let own_basis = export.vendor.basis.as_ref().filter(|_| method.calibration.is_none() && is_universal);
    cautions.extend(own_basis.map(|basis| {
        format!("The file’s own curve is converted, and its masses are “{basis}”. The standards’ constants must be those of that polymer.")
    }));
    let broad = method.calibration.as_ref().and_then(|calibration| calibration.broad.as_ref());
    if results.corrected.is_some() && !results.route.scatters() && broad.is_some_and(|broad| !broad.is_corrected) {
        cautions.push(
            "This broad-standard calibration already makes up for band broadening, so the corrected results do it twice. \
             Calibrate with the kernel, or turn the correction off."
                .to_owned(),
        );
    }
    cautions
}

fn evidence(export: &Export, prepared: &Prepared, results: &Results, method: &Method) -> Evidence {
    let (slices, conditions) = (&results.slices, &method.conditions);
    let positive = slices.map(|_, y| y.max(0.0));
    let outside = |[from, to]: [f64; 2]| {
        let range = from - slices.step..=to + slices.step;
        100.0 * positive.map(|volume, y| if range.contains(&volume) { 0.0 } else { y }).area() / positive.area()
    };
    let role = export.run.detector_named(&prepared.acquisition.detector).map(|detector| detector.role);
    let mut evidence = Evidence {
        route: Some(results.route),
        is_converted: is_converted(method, results.route),
        outside: method.curve(export).and_then(|curve| curve.range()).map(outside),
        marker_shift: prepared.acquisition.marker.map(|[reference, observed]| 100.0 * (observed / reference - 1.0)),
        mn: Some(results.uncorrected.averages.mn),
        is_refractometer: role
            .filter(|role| *role != DetectorRole::Unknown)
            .map(|role| role == DetectorRole::RefractiveIndex),
        temperatures: [conditions.temperature, None],
        sample_injection: [conditions.concentration, conditions.injection_volume],
        ..Evidence::default()
    };
    if let Some(column) = &method.calibration {
        let [first, last] = [0.99, 0.01].map(|fraction| volume_with_below(slices, fraction));
        let touched = decades(&column.points, &column.curve)
            .into_iter()
            .filter(|decade| decade.volumes[0] < last && first < decade.volumes[1]);
        evidence.resolutions = touched.map(|decade| decade.from_peaks).collect();
        evidence.slope_resolution = resolution_across(&column.points, &column.curve, [first, last]);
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
    let concentration = |results: &Results| results.details.evidence.sample_injection[0];
    Dilution {
        shift: 100.0 * (locate_apex(&half.slices) / locate_apex(&full.slices) - 1.0),
        area_ratio: half.slices.area() / full.slices.area(),
        concentration_ratio: concentration(half).zip(concentration(full)).map(|(half, full)| half / full),
    }
}
