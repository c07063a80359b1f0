//! Computing a report again from its inputs.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::{Cell, Grid, results_json};
use crate::analysis::{Method, Prepared, RecordedBaseline, RecordedChoices, Results, analyze, analyze_as_recorded};
use crate::import::Export;
use crate::numeric::Interval;
use crate::saved::{PROGRAM, Record, RecordedRun, Stored};
use crate::suitability::Verdict;

/// Browsers and processors round their logarithms differently; a report prints four digits.
const SAME_VERSION_TOLERANCE: f64 = 1e-6;
/// Another version may read the same baseline and limits a little differently.
const OTHER_VERSION_TOLERANCE: f64 = 5e-3;
/// Version 0.1.0 recorded that it had turned a trace over only by a warning with these words.
const TURNED_OVER: &str = "the trace is turned over";

#[derive(Clone, Debug, PartialEq)]
pub struct Verified {
    pub verdict: Verdict,
    pub finding: String,
}

impl Verified {
    fn new(verdict: Verdict, finding: impl ToString) -> Self {
        Self { verdict, finding: finding.to_string() }
    }
}

/// `export` is the file with the run's SHA-256, if there is one.
pub fn verify(record: &Record, run: &RecordedRun, export: Option<&Export>) -> Verified {
    let Some(export) = export else {
        let finding = format!("No file given has the SHA-256 of {}. Add it, unaltered.", run.input.name);
        return Verified::new(Verdict::NotChecked, finding);
    };
    let method = match Method::from_json(run.method.to_string().as_bytes()) {
        Ok(method) => method,
        Err(error) => return Verified::new(Verdict::Fail, error),
    };
    let is_same_version = record.program == PROGRAM;
    if run.results.is_null() {
        return match analyze(export, &method) {
            Err(_) => Verified::new(Verdict::Pass, "No result, as in the report."),
            Ok(_) if is_same_version => Verified::new(Verdict::Fail, "The report has no result, but now there is one."),
            Ok(_) => Verified::new(
                Verdict::Pass,
                format!("{} gave no result, so there is none to check. {PROGRAM} gives one.", record.program),
            ),
        };
    }
    if is_same_version && let Ok(again) = analyze(export, &method) {
        let verified = compare(run, &again, SAME_VERSION_TOLERANCE);
        if verified.verdict == Verdict::Pass {
            return verified;
        }
    }

    // The automatic choices may have changed since the report was made, so it is held to those that it recorded.
    let Some(choices) = recorded_choices(run) else {
        return Verified::new(Verdict::Fail, "The report's baseline or limits are damaged.");
    };
    let tolerance = if is_same_version { SAME_VERSION_TOLERANCE } else { OTHER_VERSION_TOLERANCE };
    let mut verified = match analyze_as_recorded(export, &method, &choices) {
        Ok(again) => compare(run, &again, tolerance),
        Err(error) => Verified::new(Verdict::Fail, error),
    };
    if !is_same_version {
        let made_by = &record.program;
        verified.finding +=
            &format!(" Made by {made_by}, and computed again by {PROGRAM} from its baseline and limits.");
    } else if verified.verdict == Verdict::Pass {
        verified.finding += " They follow from the recorded baseline and limits, which are not today's automatic ones.";
    }
    verified
}

fn recorded_choices(run: &RecordedRun) -> Option<RecordedChoices> {
    if let Some(choices) = &run.choices {
        return choices.to_repeat();
    }
    let interval = |value: &Value| Interval::deserialize(value).ok();
    let baseline_ends = interval(&run.results["baseline"]).filter(|ends| ends.width() > 0.0)?;
    let limits = interval(&run.results["limits"])?;
    let later_peaks = run.results["peaks"].as_array()?.iter().skip(1);
    Some(RecordedChoices {
        detector: run.results["detector"].as_str().unwrap_or_default().to_owned(),
        marker: None,
        is_turned_over: run.warnings.iter().any(|warning| warning.contains(TURNED_OVER)),
        baseline: RecordedBaseline::Ends(baseline_ends),
        baseline_ends,
        left_out: Vec::new(),
        other_baselines: BTreeMap::new(),
        limits,
        own_limits: limits,
        splits: later_peaks.map(|peak| Some(interval(&peak["between"])?.from)).collect::<Option<_>>()?,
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
        return Verified::new(Verdict::Fail, "The report holds no numbers for it.");
    };
    if worst.size > tolerance {
        Verified::new(Verdict::Fail, &worst.in_words)
    } else if worst.size == 0.0 {
        Verified::new(Verdict::Pass, format!("All {count} numbers are the same."))
    } else if worst.size <= SAME_VERSION_TOLERANCE {
        Verified::new(Verdict::Pass, format!("All {count} numbers agree within {:.0e}.", worst.size))
    } else {
        let percent = (1e4 * worst.size).ceil() / 100.0;
        Verified::new(Verdict::Pass, format!("All {count} numbers agree within {percent} %."))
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
        vec![run.sample.as_str().into(), found.finding.as_str().into(), Cell::Verdict(found.verdict)]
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
