//! `elugram compare`, `elugram kernel` and `elugram reinject`

use std::fmt::Write;

use elugram::analysis::{
    Approach, CalibrationSettings, Compared, Method, PeakFacts, Span, compare, estimate_from_peak, evaluate, prepare,
    reinject,
};
use elugram::numeric::significant;
use serde_json::json;

use crate::arguments::{CompareArguments, KernelArguments, ReinjectArguments};
use crate::files::{about, read_export};
use crate::{Outcome, print, warn};

pub fn run_compare(arguments: &CompareArguments) -> Outcome {
    let (file, method) = (&arguments.file, arguments.analysis.method()?);
    let export = read_export(file, &arguments.analysis.layout())?;
    let prepared = prepare(&export, &method).map_err(|error| about(file, error))?;
    let results = evaluate(&export, &prepared, &method, false).map_err(|error| about(file, error))?;
    compare(&prepared, &results, &method, Approach::Uncorrected).map_err(|error| about(file, error))?;
    warn(file, &results.warnings);

    let mut text = if arguments.json {
        String::new()
    } else {
        format!("{:16}{:>11}{:>11}{:>11}{:>8}{:>8}\n", "", "Mn", "Mw", "Mz", "Đ", "Misfit")
    };
    for approach in Approach::all() {
        let Compared { mn, mw, mz, dispersity, misfit, note, .. } =
            compare(&prepared, &results, &method, approach).unwrap_or_else(|error| Compared::failed(&error));
        let name = approach.names().0;
        let _ = if arguments.json {
            writeln!(
                text,
                "{}",
                json!({ "method": name, "mn": mn, "mw": mw, "mz": mz, "dispersity": dispersity, "misfit": misfit, "note": note })
            )
        } else {
            let cell = |value: Option<f64>, digits| value.map_or("–".to_owned(), |value| significant(value, digits));
            let why = if mn.is_none() { format!("  {note}") } else { String::new() };
            writeln!(
                text,
                "{name:16}{:>11}{:>11}{:>11}{:>8}{:>8}{why}",
                cell(mn, 4),
                cell(mw, 4),
                cell(mz, 4),
                cell(dispersity, 4),
                cell(misfit, 2)
            )
        };
    }
    print(&text)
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
