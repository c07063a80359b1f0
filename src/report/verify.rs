//! Computing a report again from its inputs.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::model::HALF_CONCENTRATION;
use super::{Cell, Grid, printed, results_json};
use crate::analysis::{
    AnalysisError, Choices, ColumnCalibration, Judgement, Method, Prepared, Results, Severity, Verdict, analyze,
    analyze_as_recorded,
};
use crate::import::Export;
use crate::numeric::Interval;
use crate::saved::{MethodFile, PROGRAM, Record, RecordedFinding, RecordedRun, Stored, StoredError};
use crate::suitability::{Check, CheckOutcome};
use crate::text::Named;

/// Browsers and processors round their logarithms differently; a report prints four digits.
const SAME_VERSION_TOLERANCE: f64 = 1e-6;
/// Another version may read the same baseline and limits a little differently.
const OTHER_VERSION_TOLERANCE: f64 = 5e-3;
/// The ends of the places whose texts must be the same, with the limits' outcomes first. Others are descriptions.
const RELIED_ON: [&str; 8] =
    [".verdict", ".checks.name", ".checks.value", ".checks.limit", ".of", ".specification", ".basis", ".detector"];
/// Version 0.1.0 recorded that it had turned a trace over only by a warning with these words.
const TURNED_OVER: &str = "the trace is turned over";

#[derive(Clone, Debug, PartialEq)]
pub struct Verified {
    pub outcome: CheckOutcome,
    pub remark: String,
}

impl Verified {
    fn new(outcome: CheckOutcome, remark: impl ToString) -> Self {
        Self { outcome, remark: remark.to_string() }
    }
}

/// A report that is being verified.
pub struct Audit {
    pub record: Record,
    /// For each run, how the printed text departs from the JSON.
    printed_faults: Vec<Option<String>>,
}

impl Audit {
    /// From a report's HTML or its JSON.
    pub fn open(bytes: &[u8]) -> Result<Self, StoredError> {
        let record = Record::open(bytes)?;
        Ok(Self { printed_faults: printed::faults(&record, &String::from_utf8_lossy(bytes)), record })
    }

    /// Checks the run at that `place`, in the JSON and in print. `export` is the file with its SHA-256, if there is one.
    pub fn verify(&self, place: usize, export: Option<&Export>) -> Verified {
        let verified = verify(&self.record, &self.record.runs[place], export);
        match &self.printed_faults[place] {
            Some(fault) if verified.outcome != CheckOutcome::Fail => Verified::new(CheckOutcome::Fail, fault),
            _ => verified,
        }
    }

    pub fn grid(&self, file: &str, verified: &[Verified]) -> Grid {
        let Record { made, program, runs, .. } = &self.record;
        let row = |(run, found): (&RecordedRun, &Verified)| {
            vec![run.sample.as_str().into(), found.remark.as_str().into(), Cell::Check(found.outcome)]
        };
        let rows = runs.iter().zip(verified).map(row).collect();
        Grid::new(&format!("{file}, computed again"), &["Sample", "Finding", "Result"], rows).noting(format!(
            "Made {made} by {program}. The numbers, the limits’ outcomes, the findings and the verdict of its JSON are \
             computed again, and any printed text is compared with that JSON."
        ))
    }
}

/// Checks one run of a report's JSON.
pub fn verify(record: &Record, run: &RecordedRun, export: Option<&Export>) -> Verified {
    let Some(export) = export else {
        let remark = format!("No file given has the SHA-256 of {}. Add it, unaltered.", run.input.name);
        return Verified::new(CheckOutcome::NotChecked, remark);
    };
    let MethodFile { method, acceptance } = match MethodFile::from_json(run.method.to_string().as_bytes()) {
        Ok(saved) => saved,
        Err(error) => return Verified::new(CheckOutcome::Fail, error),
    };
    let is_same_version = record.program == PROGRAM;
    if run.results.is_null() {
        return verify_lack_of_result(record, run, analyze(export, &method).is_ok());
    }
    let with_judgement = |mut verified: Verified, results: &Results| {
        let judgement = Judgement::of(Ok(results), Vec::new(), acceptance.as_ref());
        let fault = if is_same_version {
            mislabel(run, &method).or_else(|| misjudgement(record, run, results, &judgement))
        } else {
            contradiction(run)
        };
        match fault {
            _ if verified.outcome != CheckOutcome::Pass => {}
            Some(fault) => verified = Verified::new(CheckOutcome::Fail, fault),
            None if is_same_version => {
                verified.remark += &format!(" The verdict holds: {}.", judgement.verdict.title().to_lowercase())
            }
            None if run.verdict.is_some_and(|verdict| verdict != judgement.verdict) => {
                let today = judgement.verdict.title().to_lowercase();
                verified.remark +=
                    &format!(" Its verdict cannot be confirmed: by this version's rules it is “{today}”.");
            }
            None => {}
        }
        verified
    };
    if is_same_version && let Ok(again) = analyze(export, &method) {
        let verified = compare(run, &again, is_same_version);
        if verified.outcome == CheckOutcome::Pass {
            return with_judgement(verified, &again.1);
        }
    }

    // The automatic choices may have changed since the report was made, so it is held to those that it recorded.
    let choices = recorded_choices(run).ok_or(AnalysisError::DamagedChoices);
    let mut verified = match choices.and_then(|choices| analyze_as_recorded(export, &method, &choices)) {
        Ok(again) => with_judgement(compare(run, &again, is_same_version), &again.1),
        Err(error) => Verified::new(CheckOutcome::Fail, error),
    };
    if !is_same_version {
        let made_by = &record.program;
        verified.remark +=
            &format!(" Made by {made_by}, and computed again by {PROGRAM} from its baseline and limits.");
    } else if verified.outcome == CheckOutcome::Pass {
        verified.remark += " They follow from the recorded baseline and limits, which are not today's automatic ones.";
    }
    verified
}

fn verify_lack_of_result(record: &Record, run: &RecordedRun, has_result_now: bool) -> Verified {
    if run.verdict.is_some_and(|verdict| verdict != Verdict::NoResult) {
        Verified::new(CheckOutcome::Fail, "The report has no result, but its verdict says that it has.")
    } else if !has_result_now {
        Verified::new(CheckOutcome::Pass, "No result, as in the report.")
    } else if record.program == PROGRAM {
        Verified::new(CheckOutcome::Fail, "The report has no result, but now there is one.")
    } else {
        let remark = format!("{} gave no result, so there is none to check. {PROGRAM} gives one.", record.program);
        Verified::new(CheckOutcome::Pass, remark)
    }
}

/// How a report of this version departs from its own method, in the limits and the calibration that it names.
fn mislabel(run: &RecordedRun, method: &Method) -> Option<String> {
    let calibration = method.supplied.calibration.as_ref().filter(|_| !run.calibration.is_null());
    let is_misnamed = |own: &&Arc<ColumnCalibration>| {
        let named = [
            ("name", json!(own.name)),
            ("date", json!(own.logbook.date)),
            ("coefficients", json!(own.curve.coefficients())),
        ];
        named.iter().any(|(key, value)| run.calibration[key] != *value)
    };
    if run.results["required"]["checks"].as_array().is_none() {
        Some("The report lacks the outcomes of its limits.".to_owned())
    } else {
        calibration
            .filter(is_misnamed)
            .map(|_| "The calibration that the report names is not the one in its method.".to_owned())
    }
}

/// How a report of this version departs from the verdict, the findings and the checks that its run gives now.
fn misjudgement(record: &Record, run: &RecordedRun, results: &Results, judgement: &Judgement) -> Option<String> {
    if run.verdict != Some(judgement.verdict) {
        let recorded = run.verdict.map_or("missing", Named::name);
        return Some(format!("The verdict is {recorded} in the report, and now {}.", judgement.verdict.name()));
    }
    if run.acceptance != judgement.acceptance {
        return Some("The acceptance in the report is not the one in its method.".to_owned());
    }
    let findings: Vec<RecordedFinding> = judgement.findings.iter().map(RecordedFinding::of).collect();
    if let Some(lacking) =
        findings.iter().find(|found| !run.findings.contains(found) || !run.warnings.contains(&found.text))
    {
        return Some(format!("The report lacks this finding, or has it altered: {}", lacking.text));
    }
    // The run's file does not tell what its sequence said of it, but that is never more than a note.
    if let Some(stray) = run.findings.iter().find(|found| found.severity != Severity::Note && !findings.contains(found))
    {
        return Some(format!("The report has a finding that does not arise now: {}", stray.text));
    }
    // The plate count and the run at half the concentration come from other files.
    let has_half =
        record.inputs.as_array().is_some_and(|inputs| inputs.iter().any(|input| input["part"] == HALF_CONCENTRATION));
    let evidence = &results.assessment.evidence;
    let is_of_other_file = |check: &Check| {
        (!record.plates.is_null() && *check == evidence.plates_check())
            || (has_half && *check == evidence.dilution_check())
    };
    let altered =
        evidence.checks().into_iter().find(|check| !is_of_other_file(check) && !run.checks.contains(check))?;
    Some(format!("The check of “{}” is not the report's: it now gives {}.", altered.name, altered.verdict.name()))
}

/// Another version has other rules, but no version calls a run fit that has a review or misses a limit.
fn contradiction(run: &RecordedRun) -> Option<String> {
    let has_review = run.findings.iter().any(|finding| finding.severity != Severity::Note);
    let is_contradicted = match run.verdict? {
        Verdict::Fit => has_review || run.results["required"]["verdict"] == "fail",
        Verdict::Accepted => run.acceptance.is_none() || run.results["required"]["verdict"] == "fail",
        _ => false,
    };
    is_contradicted.then(|| "The verdict contradicts the report's own findings and limits.".to_owned())
}

fn recorded_choices(run: &RecordedRun) -> Option<Choices> {
    if let Some(choices) = &run.choices {
        return Some(choices.clone());
    }
    let interval = |value: &Value| Interval::deserialize(value).ok();
    let later_peaks = run.results["peaks"].as_array()?.iter().skip(1);
    Some(Choices {
        detector: run.results["detector"].as_str().unwrap_or_default().to_owned(),
        turned_over: run.warnings.iter().any(|warning| warning.contains(TURNED_OVER)),
        baseline_ends: interval(&run.results["baseline"]),
        limits: interval(&run.results["limits"])?,
        splits: later_peaks.map(|peak| Some(interval(&peak["between"])?.from)).collect::<Option<_>>()?,
        ..Choices::default()
    })
}

struct Difference {
    /// As a share of the recorded number, or of one if that is smaller.
    size: f64,
    place: String,
    is_of_words: bool,
    in_words: String,
}

fn compare(run: &RecordedRun, (prepared, results): &(Prepared, Results), is_same_version: bool) -> Verified {
    let tolerance = if is_same_version { SAME_VERSION_TOLERANCE } else { OTHER_VERSION_TOLERANCE };
    let mut differences = Vec::new();
    collect_differences("results", &run.results, &results_json(prepared, results), &mut differences);
    // Another version may word a limit differently, but not its outcome.
    let words = if is_same_version { &RELIED_ON[..] } else { &RELIED_ON[..1] };
    differences.retain(|difference| !difference.is_of_words || words.iter().any(|key| difference.place.ends_with(key)));
    let count = differences.len();
    let Some(worst) = differences.iter().max_by(|a, b| a.size.total_cmp(&b.size)) else {
        return Verified::new(CheckOutcome::Fail, "The report holds no numbers for it.");
    };
    if worst.size > tolerance {
        Verified::new(CheckOutcome::Fail, &worst.in_words)
    } else if worst.size == 0.0 {
        Verified::new(CheckOutcome::Pass, format!("All {count} numbers are the same."))
    } else if worst.size <= SAME_VERSION_TOLERANCE {
        Verified::new(CheckOutcome::Pass, format!("All {count} numbers agree within {:.0e}.", worst.size))
    } else {
        let percent = (1e4 * worst.size).ceil() / 100.0;
        Verified::new(CheckOutcome::Pass, format!("All {count} numbers agree within {percent} %."))
    }
}

/// Adds one for each recorded number, and for each text that differs. Fields that a later version adds are passed over.
fn collect_differences(place: &str, recorded: &Value, again: &Value, differences: &mut Vec<Difference>) {
    match (recorded, again) {
        (Value::Object(fields), _) => {
            for (key, value) in fields {
                collect_differences(&format!("{place}.{key}"), value, &again[key], differences);
            }
        }
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            for (item, other) in items.iter().zip(others) {
                collect_differences(place, item, other, differences);
            }
        }
        (Value::Null | Value::String(_), _) if recorded == again => {}
        _ => {
            let size =
                recorded.as_f64().zip(again.as_f64()).map_or(f64::MAX, |(a, b)| (a - b).abs() / a.abs().max(1.0));
            let shown = |value: &Value| value.to_string().chars().take(24).collect::<String>();
            let in_words = format!("{place} is {} in the report, and now {}.", shown(recorded), shown(again));
            differences.push(Difference {
                size,
                place: place.to_owned(),
                is_of_words: recorded.is_string() && again.is_string(),
                in_words,
            });
        }
    }
}
