//! `elugram compare`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::multidetector::compare_remedies;
use elugram::analysis::{AnalysisError, Approach, Compared, Method, Prepared, compare, evaluate, prepare};
use elugram::detectors::Route;
use elugram::import::Export;
use elugram::text::significant;
use serde_json::{Value, json};

use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::AnalysisArguments;
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    file: PathBuf,
    #[command(flatten)]
    analysis: AnalysisArguments,
    /// Print one line of JSON for each method
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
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
    warn(file, &results.findings);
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
