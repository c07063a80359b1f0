//! Results as JSON: a report's record, and the lines that the command prints.

use serde_json::{Value, json};

use super::{Report, ReportedRun, components};
use crate::analysis::{Choices, ColumnCalibration, Finding, Judgement, PlateTest, Prepared, Results, Severity};
use crate::saved::{PROGRAM, Record, RecordedFinding, RecordedRun};
use crate::suitability::{SCOPE, decades};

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
        let calibration = |ColumnCalibration { name, curve, points, logbook, .. }: &ColumnCalibration| {
            let residuals: Vec<f64> = points.iter().map(|point| curve.residual(point)).collect();
            json!({ "name": name, "date": logbook.date, "coefficients": curve.coefficients(), "residuals": residuals, "decades": decades(points, curve) })
        };
        let analysis = run.analysis.as_ref();
        Self {
            sample: run.name.clone(),
            sequence: run.sequence.clone(),
            input: run.input.clone(),
            layout: run.layout.clone(),
            results: analysis.map_or(Value::Null, |(prepared, results)| results_json(prepared, results)),
            choices: analysis.ok().map(|(prepared, results)| Choices::of(prepared, results, &run.method)),
            problem: analysis.err().map(ToString::to_string),
            verdict: Some(run.judgement.verdict),
            acceptance: run.judgement.acceptance.clone(),
            findings: run.judgement.findings.iter().map(RecordedFinding::of).collect(),
            warnings: sentences(&run.judgement, |finding| finding.kind().severity != Severity::Stop),
            checks: report.checks(run),
            calibration: run.calibration.as_ref().map_or(Value::Null, calibration),
            method: run.method_file.clone(),
        }
    }
}

/// The fields that a report's runs and the lines of `analyze --json` share.
pub fn results_json(prepared: &Prepared, results: &Results) -> Value {
    let (corrected, assessment) = (results.corrected.as_ref(), &results.assessment);
    let detectors = results.detected.as_ref().map(|detected| {
        let corrected = detected.corrected.as_ref().map(|measured| measured.properties);
        json!({ "description": detected.description, "uncorrected": detected.uncorrected.properties, "corrected": corrected })
    });
    let judged = if assessment.judges_corrected { "corrected" } else { "uncorrected" };
    let mut fields = json!({
        "basis": results.basis,
        "route": results.route,
        "detectors": detectors,
        "detector": prepared.acquisition.detector,
        "baseline": prepared.baseline_ends(),
        "limits": prepared.limits,
        "low_mass_end": results.low_mass.end,
        "uncounted": results.low_mass.percent_uncounted(),
        "uncorrected": results.uncorrected.averages,
        "corrected": corrected.map(|corrected| corrected.outcome.averages),
        "correction": corrected.map(|corrected| &corrected.description),
        "peaks": results.parts,
        "shares": { "uncorrected": assessment.uncorrected, "corrected": assessment.corrected },
        "required": { "of": judged, "verdict": assessment.outcome(), "checks": assessment.limits },
    });
    if !assessment.specification.is_empty() {
        fields["required"]["specification"] = json!(assessment.specification);
    }
    if let Some(composition) = &results.composition {
        fields["components"] = components::as_json(composition);
    }
    fields
}

/// The sentences of the findings that are `wanted`.
pub fn sentences(judgement: &Judgement, wanted: impl Fn(&Finding) -> bool) -> Vec<String> {
    judgement.findings.iter().filter(|finding| wanted(finding)).map(ToString::to_string).collect()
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
