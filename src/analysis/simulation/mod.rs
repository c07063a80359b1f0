//! A simulated run through the pipeline, beside its truth.

mod published_figures;

use serde::{Deserialize, Serialize};

use crate::analysis::multidetector::RemedyRow;
use crate::analysis::{
    AnalysisError, Broadening, ColumnCalibration, Conditions, Integration, KernelChoice, Method, Supplied, analyze,
};
use crate::calibration::Conversion;
use crate::detectors::{PowerLaw, Route};
use crate::distribution::Distribution;
use crate::import::{Export, import};
use crate::numeric::Interval;
use crate::simulate::{INJECTION, Scenario, Simulated};
use crate::text::Named;
use crate::trace::Trace;
pub use published_figures::{Chart, Paper};

/// A scenario's run as its exported file reads, with the method that knows its instrument.
pub fn simulated_run(scenario: &Scenario) -> Result<(Simulated, Export, Method), AnalysisError> {
    let run = scenario.run()?;
    let export = import(run.csv().as_bytes()).map_err(|_| AnalysisError::NoPeak)?;
    let mut conditions = Conditions::default();
    [conditions.concentration, conditions.injection_volume] = INJECTION.map(Some);
    let mut conversion = Conversion::default();
    conversion.standards.replace(scenario.mark_houwink);
    let method = Method {
        integration: Integration::between(run.baseline, run.limits),
        broadening: Broadening { kernel: KernelChoice::Given(run.kernel.clone()), ..Broadening::default() },
        supplied: Supplied::of(ColumnCalibration {
            material: Some("simulated polymer".to_owned()),
            ..run.curve.clone().into()
        }),
        detectors: run.detectors.clone(),
        evaluation: run.evaluation.clone(),
        conditions,
        conversion,
        ..Method::default()
    };
    Ok((run, export, method))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulation {
    /// The truth, then each route that the detectors allow, uncorrected and corrected.
    pub rows: Vec<RemedyRow>,
    pub traces: Vec<(String, Trace)>,
    pub limits: Interval,
    /// True, then uncorrected and corrected on the scenario's route.
    pub distributions: Vec<Distribution>,
}

pub fn simulate(scenario: &Scenario) -> Result<Simulation, AnalysisError> {
    let (run, export, mut method) = simulated_run(scenario)?;
    let pair = scenario.mark_houwink;
    let law = scenario.viscometer.then(|| PowerLaw { k: pair.intrinsic_viscosity(1.0), exponent: pair.a });
    let mut rows = vec![RemedyRow::of("true", "True", run.averages, law)];
    let mut distributions = vec![run.distribution];
    let scatters = !scenario.angles.is_empty();
    let is_possible =
        |route: &Route| (scatters || !route.scatters()) && (scenario.viscometer || !route.has_viscometer());
    for route in
        Route::all().filter(|route| *route == scenario.route || (is_possible(route) && *route != Route::Triple))
    {
        method.evaluation.route = route;
        let title = route.title().split([',']).next().unwrap_or_default().replace(" calibration", "");
        let results = match analyze(&export, &method) {
            Ok((_, results)) => results,
            Err(error) => {
                rows.push(RemedyRow::failed(route.name(), &title, error));
                continue;
            }
        };
        let detected = results.detected.as_deref();
        let law = detected.and_then(|detected| detected.uncorrected.properties.mark_houwink);
        rows.push(RemedyRow::of(route.name(), &title, results.uncorrected.averages, law));
        let (name, title) = (format!("{}-corrected", route.name()), format!("{title}, corrected"));
        let remarks: Vec<String> = results.findings.iter().map(ToString::to_string).collect();
        rows.push(results.corrected.as_ref().map_or(
            RemedyRow::failed(&name, &title, remarks.join(" ")),
            |corrected| {
                let law = detected.and_then(|detected| detected.corrected.as_ref()?.properties.mark_houwink);
                RemedyRow {
                    note: corrected.description.clone(),
                    ..RemedyRow::of(&name, &title, corrected.outcome.averages, law)
                }
            },
        ));
        if route == scenario.route {
            distributions.push(results.uncorrected.distribution);
            distributions.extend(results.corrected.map(|corrected| corrected.outcome.distribution));
        }
    }
    let traces = run.traces.into_iter().filter(|(name, _)| name != "IP").collect();
    Ok(Simulation { rows, traces, limits: run.limits, distributions })
}
