//! `elugram analyze`

use std::fmt::Write;
use std::path::Path;

use elugram::analysis::{Bounds, IntervalStudy, Intervals, Method, Prepared, Results, Warning, analyze};
use elugram::import::Export;
use elugram::report::{RecordedRun, ResultsTable, RunResults, results_csv};
use serde_json::json;

use crate::arguments::AnalyzeArguments;
use crate::batch::in_parallel;
use crate::files::about;
use crate::{Outcome, print, warn};

struct Analysed {
    name: String,
    prepared: Prepared,
    results: Results,
    intervals: Option<Intervals>,
}

pub fn run(arguments: &AnalyzeArguments) -> Outcome {
    let mut method = arguments.analysis.method()?;
    method.uncertainty.seed = arguments.seed.unwrap_or(method.uncertainty.seed);
    method.uncertainty.kernel_percent = arguments.kernel_uncertainty.unwrap_or(method.uncertainty.kernel_percent);
    let mut rows = Vec::new();
    let work = |file: &Path, export: Export| analyze_file(file, &export, &method, arguments.intervals);
    let outcome = in_parallel(&arguments.files, &arguments.analysis.layout(), work, |file, done| {
        warn(file, &done.results.warnings);
        if arguments.csv {
            rows.push((file.to_string_lossy().into_owned(), done));
            return Ok(());
        }
        print(&if arguments.json { json_line(file, &done) } else { table(file, &done) })
    });
    if !rows.is_empty() {
        print(&results_csv(rows.iter().map(|(file, Analysed { name, prepared, results, intervals })| RunResults {
            name,
            file,
            results: Ok((prepared, results)),
            intervals: intervals.as_ref(),
            note: None,
        })))?;
    }
    outcome
}

fn analyze_file(file: &Path, export: &Export, method: &Method, with_intervals: bool) -> Outcome<Analysed> {
    let (prepared, results) = analyze(export, method).map_err(|error| about(file, error))?;
    let intervals = with_intervals
        .then(|| IntervalStudy::new(export, method)?.finish())
        .transpose()
        .map_err(|error| about(file, error))?;
    Ok(Analysed {
        intervals,
        name: export.name(&file.file_name().unwrap_or_default().to_string_lossy()),
        prepared,
        results,
    })
}

fn json_line(file: &Path, Analysed { name, prepared, results, intervals }: &Analysed) -> String {
    let bounds = |bounds: &Bounds| json!({ "mn": bounds.mn, "mw": bounds.mw, "dispersity": bounds.dispersity, "band": bounds.band });
    let intervals = intervals.as_ref().map(|Intervals { uncorrected, corrected, scope }| {
        json!({ "uncorrected": bounds(uncorrected), "corrected": corrected.as_ref().map(bounds), "scope": scope })
    });
    let mut line = RecordedRun::results_of(prepared, results);
    line["file"] = json!(file.to_string_lossy());
    line["sample"] = json!(name);
    line["intervals"] = json!(intervals);
    line["vendor"] = json!(results.vendor);
    line["checks"] = json!(results.details.evidence.checks());
    line["cautions"] = json!(results.details.cautions);
    line["warnings"] = results.warnings.iter().map(ToString::to_string).collect();
    line["warning_codes"] = results.warnings.iter().map(Warning::code).collect();
    format!("{line}\n")
}

fn table(file: &Path, Analysed { name, prepared, results, intervals }: &Analysed) -> String {
    let table = ResultsTable::of(results);
    let mut text =
        format!("{name} ({})\ng/mol, {}; detector {}\n", file.display(), results.basis, prepared.acquisition.detector);
    text += &columns(table, "", 15);
    text.extend(results.detected.as_deref().map(crate::detectors::text));
    let ([a, b], [from, to]) = (prepared.baseline.volumes, prepared.limits);
    let _ = writeln!(text, "Baseline {a:.3} to {b:.3} mL, limits {from:.3} to {to:.3} mL");
    if let Some(corrected) = &results.corrected {
        let _ = writeln!(text, "Corrected: {}", corrected.description);
    }
    for (number, part) in (1..).zip(&results.parts) {
        let _ = write!(
            text,
            "Peak {number}, {:.3} to {:.3} mL\n{}",
            part.between[0],
            part.between[1],
            columns(ResultsTable::of_part(part), "", 15)
        );
    }
    if let Some(intervals) = intervals {
        let _ = writeln!(text, "{}{}", columns(ResultsTable::of_intervals(intervals), "95 %", 24), intervals.scope);
    }
    text + &crate::quality::text(results) + "\n"
}

fn columns(table: ResultsTable, corner: &'static str, width: usize) -> String {
    let line = |(quantity, cells): (&str, Vec<String>)| {
        format!("{quantity:5}{}\n", cells.iter().map(|cell| format!("{cell:>width$}")).collect::<String>())
    };
    std::iter::once((corner, table.headings)).chain(table.rows).map(line).collect()
}
