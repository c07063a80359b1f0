//! Computing a report again from its inputs.

use serde::Deserialize;
use serde_json::Value;

use super::{Cell, Grid, results_json};
use crate::analysis::{Choices, Prepared, Results, analyze, analyze_as_recorded};
use crate::import::Export;
use crate::numeric::Interval;
use crate::saved::{MethodFile, PROGRAM, Record, RecordedRun, Stored};
use crate::suitability::CheckOutcome;

/// Browsers and processors round their logarithms differently; a report prints four digits.
const SAME_VERSION_TOLERANCE: f64 = 1e-6;
/// Another version may read the same baseline and limits a little differently.
const OTHER_VERSION_TOLERANCE: f64 = 5e-3;
/// Version 0.1.0 recorded that it had turned a trace over only by a warning with these words.
const TURNED_OVER: &str = "the trace is turned over";

#[derive(Clone, Debug, PartialEq)]
pub struct Verified {
    pub verdict: CheckOutcome,
    pub finding: String,
}

impl Verified {
    fn new(verdict: CheckOutcome, finding: impl ToString) -> Self {
        Self { verdict, finding: finding.to_string() }
    }
}

/// `export` is the file with the run's SHA-256, if there is one.
pub fn verify(record: &Record, run: &RecordedRun, export: Option<&Export>) -> Verified {
    let Some(export) = export else {
        let finding = format!("No file given has the SHA-256 of {}. Add it, unaltered.", run.input.name);
        return Verified::new(CheckOutcome::NotChecked, finding);
    };
    let method = match MethodFile::from_json(run.method.to_string().as_bytes()) {
        Ok(saved) => saved.method,
        Err(error) => return Verified::new(CheckOutcome::Fail, error),
    };
    let is_same_version = record.program == PROGRAM;
    if run.results.is_null() {
        return match analyze(export, &method) {
            Err(_) => Verified::new(CheckOutcome::Pass, "No result, as in the report."),
            Ok(_) if is_same_version => {
                Verified::new(CheckOutcome::Fail, "The report has no result, but now there is one.")
            }
            Ok(_) => Verified::new(
                CheckOutcome::Pass,
                format!("{} gave no result, so there is none to check. {PROGRAM} gives one.", record.program),
            ),
        };
    }
    if is_same_version && let Ok(again) = analyze(export, &method) {
        let verified = compare(run, &again, SAME_VERSION_TOLERANCE);
        if verified.verdict == CheckOutcome::Pass {
            return verified;
        }
    }

    // The automatic choices may have changed since the report was made, so it is held to those that it recorded.
    let Some(choices) = recorded_choices(run) else {
        return Verified::new(CheckOutcome::Fail, crate::analysis::AnalysisError::DamagedChoices);
    };
    let tolerance = if is_same_version { SAME_VERSION_TOLERANCE } else { OTHER_VERSION_TOLERANCE };
    let mut verified = match analyze_as_recorded(export, &method, &choices) {
        Ok(again) => compare(run, &again, tolerance),
        Err(error) => Verified::new(CheckOutcome::Fail, error),
    };
    if !is_same_version {
        let made_by = &record.program;
        verified.finding +=
            &format!(" Made by {made_by}, and computed again by {PROGRAM} from its baseline and limits.");
    } else if verified.verdict == CheckOutcome::Pass {
        verified.finding += " They follow from the recorded baseline and limits, which are not today's automatic ones.";
    }
    verified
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
    in_words: String,
}

fn compare(run: &RecordedRun, (prepared, results): &(Prepared, Results), tolerance: f64) -> Verified {
    let mut differences = Vec::new();
    collect_differences("results", &run.results, &results_json(prepared, results), &mut differences);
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

/// Adds one for each recorded number. Fields that a later version adds are passed over, and so is wording.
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
        (Value::Null, Value::Null) | (Value::String(_), Value::String(_)) => {}
        _ => {
            let size =
                recorded.as_f64().zip(again.as_f64()).map_or(f64::MAX, |(a, b)| (a - b).abs() / a.abs().max(1.0));
            let shown = |value: &Value| value.to_string().chars().take(24).collect::<String>();
            let in_words = format!("{place} is {} in the report, and now {}.", shown(recorded), shown(again));
            differences.push(Difference { size, in_words });
        }
    }
}

pub fn verified_grid(file: &str, record: &Record, verified: &[Verified]) -> Grid {
    let row = |(run, found): (&RecordedRun, &Verified)| {
        vec![run.sample.as_str().into(), found.finding.as_str().into(), Cell::Check(found.verdict)]
    };
    Grid {
        title: format!("{file}, computed again"),
        headings: ["Sample", "Finding", "Result"].map(String::from).to_vec(),
        rows: record.runs.iter().zip(verified).map(row).collect(),
        note: format!(
            "Made {} by {}. The numbers compared are those of the report’s JSON, which its HTML embeds.",
            record.made, record.program
        ),
    }
}
