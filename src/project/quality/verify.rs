//! Computing a report again from its inputs.

use serde_json::Value;

use crate::analysis::{Method, analyze};
use crate::import::Export;
use crate::project::{Stored, StoredError};
use crate::report::{Cell, Grid, Record, RecordedRun};
use crate::suitability::Verdict;

/// Browsers and processors round their logarithms differently; a report prints four digits.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub struct Verified {
    pub verdict: Verdict,
    pub finding: String,
}

/// From its HTML or its JSON.
pub fn open_report(bytes: &[u8]) -> Result<Record, StoredError> {
    Record::from_json(Record::text_in(&String::from_utf8_lossy(bytes)).as_bytes())
}

/// `export` is the file with the run's SHA-256, if there is one.
pub fn verify(run: &RecordedRun, export: Option<&Export>) -> Verified {
    let found = |verdict, finding: String| Verified { verdict, finding };
    let Some(export) = export else {
        return found(
            Verdict::NotChecked,
            format!("No file given has the SHA-256 of {}. Add it, unaltered.", run.input.name),
        );
    };
    let method = match Method::from_json(run.method.to_string().as_bytes()) {
        Ok(method) => method,
        Err(error) => return found(Verdict::Fail, error.to_string()),
    };
    let again = match analyze(export, &method) {
        Ok((prepared, results)) => RecordedRun::results_of(&prepared, &results),
        Err(_) if run.results.is_null() => return found(Verdict::Pass, "No result, as in the report.".to_owned()),
        Err(error) => return found(Verdict::Fail, error.to_string()),
    };
    let mut differences = Vec::new();
    compare("results", &run.results, &again, &mut differences);
    match differences.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((size, _)) if *size == 0.0 => {
            found(Verdict::Pass, format!("All {} numbers are the same.", differences.len()))
        }
        Some((size, _)) if *size <= TOLERANCE => {
            found(Verdict::Pass, format!("All {} numbers agree within {size:.0e}.", differences.len()))
        }
        Some((_, place)) => found(Verdict::Fail, place.clone()),
        None => found(Verdict::Fail, "The report holds no numbers for it.".to_owned()),
    }
}

/// Adds each recorded number's relative difference, and the same in words. Fields that a later
/// version adds are passed over, and so is wording.
fn compare(place: &str, recorded: &Value, again: &Value, differences: &mut Vec<(f64, String)>) {
    let size = match (recorded, again) {
        (Value::Object(fields), _) => {
            return fields
                .iter()
                .for_each(|(key, value)| compare(&format!("{place}.{key}"), value, &again[key], differences));
        }
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            return items.iter().zip(others).for_each(|(item, other)| compare(place, item, other, differences));
        }
        (Value::Null, Value::Null) | (Value::String(_), Value::String(_)) => return,
        _ => recorded.as_f64().zip(again.as_f64()).map_or(f64::MAX, |(a, b)| (a - b).abs() / a.abs().max(1.0)),
    };
    let shown = |value: &Value| value.to_string().chars().take(24).collect::<String>();
    differences.push((size, format!("{place} is {} in the report, and now {}.", shown(recorded), shown(again))));
}

pub fn verified_grid(file: &str, record: &Record, verified: &[Verified]) -> Grid {
    let row = |(run, own): (&RecordedRun, &Verified)| {
        vec![run.sample.as_str().into(), own.finding.as_str().into(), Cell::Verdict(own.verdict)]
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
