//! A method as a table of its settings, under the names that a method file gives them.

use serde_json::Value;

use super::{Grid, Report, ReportedRun};

/// The first run's method in full, and then what differs in each other's.
pub(super) fn methods(report: &Report) -> Vec<Grid> {
    let Some(first) = report.runs.first().map(settings) else { return Vec::new() };
    let (set, unset): (Vec<_>, Vec<_>) = first.iter().cloned().partition(|(_, value)| !is_unset(value));
    let unset: Vec<String> = unset.into_iter().map(|(name, _)| name).collect();
    let mut grids = vec![grid("Method", set).noting(format!(
        "Not set: {}. To compute this report again, give its HTML or JSON file and the samples’ files to “elugram verify”, \
         or to “Verify a report” in the page.",
        unset.join(", ")
    ))];
    for (number, run) in (1..).zip(&report.runs).skip(1) {
        let mut own = settings(run);
        own.retain(|setting| !first.contains(setting));
        grids.push(grid(&format!("What differs for {number}. {}", run.name), own));
    }
    grids
}

fn grid(title: &str, settings: Vec<(String, Value)>) -> Grid {
    Grid::new(title, &[], settings.into_iter().map(|(name, value)| vec![name.into(), spelled(&value).into()]).collect())
}

/// The calibration is most of a method, so each of its parts counts as a setting.
fn settings(run: &ReportedRun) -> Vec<(String, Value)> {
    let mut method = run.method_file.clone();
    if let Some(signal) = method.pointer_mut("/blank/trace/signal") {
        *signal = "not printed; the HTML and JSON reports hold it".into();
    }
    if let Some(inputs) = method.pointer_mut("/calibration/inputs").filter(|inputs| !is_unset(inputs)) {
        *inputs = "the standards among the input files".into();
    }
    let mut settings = Vec::new();
    for (name, value) in method.as_object().into_iter().flatten() {
        match value.as_object().filter(|_| name == "calibration") {
            Some(parts) => settings.extend(parts.iter().map(|(part, value)| (format!("{name}.{part}"), value.clone()))),
            None => settings.push((name.clone(), value.clone())),
        }
    }
    settings.sort_by_key(|(name, _)| name.starts_with("calibration."));
    settings
}

fn is_unset(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().all(is_unset),
        Value::Object(fields) => fields.values().all(is_unset),
        _ => value.is_null(),
    }
}

/// As JSON without its quotes, and without the fields that are not set. Numbers keep every digit.
fn spelled(value: &Value) -> String {
    let inner = |value: &Value| match value {
        Value::Array(_) => format!("[{}]", spelled(value)),
        Value::Object(_) => format!("{{{}}}", spelled(value)),
        _ => spelled(value),
    };
    match value {
        _ if is_unset(value) => "not set".to_owned(),
        Value::String(text) => text.clone(),
        // Sentences need no comma between them.
        Value::Array(items) if items.iter().any(|item| item.as_str().is_some_and(|text| text.ends_with('.'))) => {
            items.iter().map(inner).collect::<Vec<_>>().join(" ")
        }
        Value::Array(items) => items.iter().map(inner).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            let set = fields.iter().filter(|(_, value)| !is_unset(value));
            set.map(|(name, value)| format!("{name}: {}", inner(value))).collect::<Vec<_>>().join(", ")
        }
        _ => value.to_string(),
    }
}
