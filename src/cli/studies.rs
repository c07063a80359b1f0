//! `elugram compare`, `elugram kernel` and `elugram reinject`

use std::path::Path;

use elugram::analysis::detection::compare_remedies;
use elugram::analysis::{
    AnalysisError, Approach, CalibrationSettings, Compared, Method, PeakFacts, Prepared, Span, compare,
    estimate_from_peak, evaluate, prepare, reinject,
};
use elugram::detectors::Route;
use elugram::import::Export;
use elugram::numeric::significant;
use serde_json::{Value, json};

use crate::arguments::{CompareArguments, KernelArguments, ReinjectArguments};
use crate::files::{about, read_export};
use crate::{Outcome, print, warn};

pub fn run_compare(arguments: &CompareArguments) -> Outcome {
    let (file, method) = (&arguments.file, arguments.analysis.method()?);
    let export = read_export(file, &arguments.analysis.layout())?;
    let prepared = prepare(&export, &method).map_err(|error| about(file, error))?;
    let rows = compared(&export, &prepared, &method, file).map_err(|error| about(file, error))?;
    let cell = |value: &Value, digits| value.as_f64().map_or("–".to_owned(), |value| significant(value, digits));
    let line = |row: &Value| {
        let [mn, mw, mz, dispersity] = ["mn", "mw", "mz", "dispersity"].map(|key| cell(&row[key], 4));
        let [name, note] = ["method", "note"].map(|key| row[key].as_str().unwrap_or_default());
        let why = if row["mn"].is_null() { format!("  {note}") } else { String::new() };
        format!("{name:16}{mn:>11}{mw:>11}{mz:>11}{dispersity:>8}{:>8}{why}\n", cell(&row["misfit"], 2))
    };
    if arguments.json {
        return print(&rows.iter().map(|row| format!("{row}\n")).collect::<String>());
    }
    print(&format!("{:16}{:>11}{:>11}{:>11}{:>8}{:>8}\n", "", "Mn", "Mw", "Mz", "Đ", "Misfit"))?;
    print(&rows.iter().map(line).collect::<String>())
}

/// The inversions on the conventional route, and on any other the corrections for several detectors.
fn compared(export: &Export, prepared: &Prepared, method: &Method, file: &Path) -> Result<Vec<Value>, AnalysisError> {
    let results = evaluate(export, prepared, method, false)?;
    warn(file, &results.warnings);
    if results.route != Route::Conventional {
        let comparison = compare_remedies(export, prepared, method)?;
        let slope = comparison.sigma_from_slope.map(|sigma| json!({ "method": "ls-slope", "sigma": sigma, "note": format!("The slope gives σ = {sigma:.3} mL.") }));
        return Ok(comparison.rows.iter().map(|row| json!(row)).chain(slope).collect());
    }
    compare(prepared, &results, method, Approach::Uncorrected)?;
    let row = |approach: Approach| {
        let Compared { mn, mw, mz, dispersity, misfit, note, .. } =
            compare(prepared, &results, method, approach).unwrap_or_else(|error| Compared::failed(&error));
        let name = approach.names().0;
        json!({ "method": name, "mn": mn, "mw": mw, "mz": mz, "dispersity": dispersity, "misfit": misfit, "note": note })
    };
    Ok(Approach::all().map(row).collect())
}

pub fn run_kernel(arguments: &KernelArguments) -> Outcome {
    let (file, method) = (&arguments.file, arguments.analysis.method()?);
    let facts = PeakFacts {
        mp: arguments.mp,
        dispersity: arguments.dispersity,
        tail_ratio: arguments.tail_ratio,
        reversal: arguments.reversal,
    };
    let settings = CalibrationSettings {
        repeat_unit: arguments
            .repeat_unit
            .or(method.calibration.as_ref().and_then(|calibration| calibration.repeat_unit)),
        smoothing: arguments.smoothing,
        ..CalibrationSettings::default()
    };
    let estimates = estimate_from_peak(&read_export(file, &arguments.analysis.layout())?, &method, &facts, &settings)
        .map_err(|error| about(file, error))?;
    let rows: serde_json::Map<_, _> = estimates
        .into_iter()
        .map(|estimate| (estimate.name, crate::calibrate::widths_json(&estimate.widths)))
        .collect();
    print(&format!("{:#}\n", json!(rows)))
}

pub fn run_reinject(arguments: &ReinjectArguments) -> Outcome {
    let method = arguments.analysis.method()?;
    let load = |file, method: &Method| {
        prepare(&read_export(file, &arguments.analysis.layout())?, method).map_err(|error| about(file, error))
    };
    let sample = load(&arguments.file, &method)?;
    let own_limits = Method { baseline: Span::File, limits: Span::File, baseline_via: Vec::new(), ..method.clone() };
    let fraction = arguments.fraction.as_ref().map(|file| load(file, &own_limits)).transpose()?;
    let check =
        reinject(&sample, &method, arguments.cut, fraction.as_ref()).map_err(|error| about(&arguments.file, error))?;
    let [predicted, measured] =
        check.moments().map(|moments| moments.map(|(mean, sd)| json!({ "mean": mean, "sd": sd })));
    let summary = json!({
        "collected": check.collected, "predicted": predicted, "measured": measured, "misplaced": check.misplaced(),
        "traces": { "volume": check.predicted.volumes(), "predicted": check.predicted.signal, "measured": check.measured.map(|trace| trace.signal) },
    });
    print(&format!("{summary}\n"))
}
