//! `elugram analyze`

use std::fmt::Write;
use std::path::Path;

use elugram::analysis::{Method, Prepared, Results, Warning, analyze};
use elugram::report::{ResultsTable, results_csv};
use serde_json::json;

use crate::arguments::AnalyzeArguments;
use crate::files::{about, read_export};
use crate::{Outcome, print, warn};

struct Analysed {
    name: String,
    prepared: Prepared,
    results: Results,
}

/// A file that fails does not stop the rest, but the command then fails.
pub fn run(arguments: &AnalyzeArguments) -> Outcome {
    let method = arguments.method()?;
    let (mut failures, mut rows) = (0, Vec::new());
    for file in &arguments.files {
        match analyze_file(file, &method) {
            Ok(done) => {
                warn(file, &done.results.warnings);
                if arguments.csv {
                    rows.push((done.name, file.to_string_lossy(), done.results));
                } else {
                    print(&if arguments.json { json_line(file, &done) } else { table(file, &done) })?;
                }
            }
            Err(reason) if arguments.files.len() == 1 => return Err(reason),
            Err(reason) => {
                eprintln!("error: {reason}");
                failures += 1;
            }
        }
    }
    if arguments.csv {
        print(&results_csv(rows.iter().map(|(name, file, results)| (name.as_str(), file.as_ref(), Ok(results)))))?;
    }
    if failures == 0 {
        Ok(())
    } else {
        Err(format!("{failures} of {} files could not be analysed.", arguments.files.len()))
    }
}

fn analyze_file(file: &Path, method: &Method) -> Outcome<Analysed> {
    let export = read_export(file)?;
    let (prepared, results) = analyze(&export, method).map_err(|error| about(file, error))?;
    Ok(Analysed { name: export.name(&file.file_name().unwrap_or_default().to_string_lossy()), prepared, results })
}

fn json_line(file: &Path, Analysed { name, prepared, results }: &Analysed) -> String {
    let corrected = results.corrected.as_ref();
    let line = json!({
        "file": file.to_string_lossy(),
        "sample": name,
        "detector": prepared.acquisition.detector,
        "basis": results.basis,
        "baseline": prepared.baseline.volumes,
        "limits": prepared.limits,
        "uncorrected": results.uncorrected.averages,
        "corrected": corrected.map(|corrected| corrected.outcome.averages),
        "correction": corrected.map(|corrected| &corrected.description),
        "vendor": results.vendor,
        "warnings": results.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "warning_codes": results.warnings.iter().map(Warning::code).collect::<Vec<_>>(),
    });
    format!("{line}\n")
}

fn table(file: &Path, Analysed { name, prepared, results }: &Analysed) -> String {
    let table = ResultsTable::of(results);
    let mut text =
        format!("{name} ({})\ng/mol, {}; detector {}\n", file.display(), results.basis, prepared.acquisition.detector);
    for (quantity, cells) in std::iter::once(("", table.headings)).chain(table.rows) {
        let cells: String = cells.iter().map(|cell| format!("{cell:>15}")).collect();
        let _ = writeln!(text, "{quantity:5}{cells}");
    }
    let ([a, b], [from, to]) = (prepared.baseline.volumes, prepared.limits);
    let _ = writeln!(text, "Baseline {a:.3} to {b:.3} mL, limits {from:.3} to {to:.3} mL");
    if let Some(corrected) = &results.corrected {
        let _ = writeln!(text, "Corrected: {}", corrected.description);
    }
    text + "\n"
}
