//! The report as JSON: all that is needed to compute it again, and the numbers to expect.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{PROGRAM, Report, ReportedRun};
use crate::analysis::quality::{Input, PlateTest};
use crate::analysis::{ColumnCalibration, Prepared, Results};
use crate::import::Layout;
use crate::suitability::{Check, SCOPE, decades};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub program: String,
    pub made: String,
    pub title: String,
    pub analyst: String,
    pub note: String,
    /// What the checks do not say.
    pub scope: String,
    pub inputs: Value,
    pub plates: Value,
    pub replicates: Value,
    pub runs: Vec<RecordedRun>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedRun {
    pub sample: String,
    pub input: Input,
    pub layout: Option<Layout>,
    /// Null if there is a `problem`.
    pub results: Value,
    pub problem: Option<String>,
    pub warnings: Vec<String>,
    pub checks: Vec<Check>,
    /// The standards' residuals and their resolution.
    pub calibration: Value,
    pub method: Value,
}

impl Record {
    pub fn of(report: &Report) -> Self {
        let inputs = report
            .inputs()
            .into_iter()
            .map(|(part, input)| json!({ "part": part, "name": input.name, "sha256": input.sha256 }));
        Self {
            program: PROGRAM.to_owned(),
            made: report.made.clone(),
            title: report.heading.title().to_owned(),
            analyst: report.heading.analyst.clone(),
            note: report.heading.note.clone(),
            scope: SCOPE.to_owned(),
            inputs: inputs.collect(),
            plates: report.plates.as_ref().map_or(Value::Null, |run| plates_json(&run.test)),
            replicates: json!(report.replicates()),
            runs: report.runs.iter().map(|run| RecordedRun::of(report, run)).collect(),
        }
    }
}

impl RecordedRun {
    fn of(report: &Report, run: &ReportedRun) -> Self {
        let calibration = |ColumnCalibration { curve, points, .. }: &ColumnCalibration| {
            let residuals: Vec<f64> = points.iter().map(|point| curve.residual(point)).collect();
            json!({ "coefficients": curve.coefficients(), "residuals": residuals, "decades": decades(points, curve) })
        };
        let analysis = run.analysis.as_ref();
        Self {
            sample: run.name.clone(),
            input: run.input.clone(),
            layout: run.layout.clone(),
            results: analysis.map_or(Value::Null, |(prepared, results)| Self::results_of(prepared, results)),
            problem: analysis.err().cloned(),
            warnings: run.warnings(),
            checks: report.checks(run),
            calibration: run.calibration.as_ref().map_or(Value::Null, calibration),
            method: run.method_file.clone(),
        }
    }

    pub fn results_of(prepared: &Prepared, results: &Results) -> Value {
        let corrected = results.corrected.as_ref();
        let detectors = results.detected.as_ref().map(|detected| {
            let corrected = detected.corrected.as_ref().map(|measured| measured.properties);
            json!({ "description": detected.description, "uncorrected": detected.uncorrected.properties, "corrected": corrected })
        });
        let mut all = json!({
            "basis": results.basis,
            "route": results.route,
            "detectors": detectors,
            "detector": prepared.acquisition.detector,
            "baseline": prepared.baseline.volumes,
            "limits": prepared.limits,
            "uncorrected": results.uncorrected.averages,
            "corrected": corrected.map(|corrected| corrected.outcome.averages),
            "correction": corrected.map(|corrected| &corrected.description),
            "peaks": results.parts,
        });
        all.as_object_mut().into_iter().for_each(|all| all.extend(details_json(results)));
        all
    }
}

fn details_json(results: &Results) -> Map<String, Value> {
    let details = &results.details;
    let shares = json!({ "uncorrected": details.uncorrected, "corrected": details.corrected });
    let side = if details.judges_corrected { "corrected" } else { "uncorrected" };
    let required = json!({ "of": side, "verdict": details.verdict(), "checks": details.limits });
    Map::from_iter([("shares".to_owned(), shares), ("required".to_owned(), required)])
}

pub fn plates_json(PlateTest { input, detector, count }: &PlateTest) -> Value {
    json!({
        "file": input.name,
        "sha256": input.sha256,
        "detector": detector,
        "plates": count.plates(),
        "plates_per_metre": count.per_metre(),
        "half_height_plates": count.half_height_plates(),
        "asymmetry": count.peak.asymmetry,
        "volume": count.peak.apex,
        "width": count.peak.width(),
        "column_length": count.column_length,
    })
}
