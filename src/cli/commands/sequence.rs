//! `elugram sequence`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::{AnalysisError, EndPlace, Finding, Judgement, Results, Scope, analyze};
use elugram::report::{Cell, Grid, RunResults, results_csv};
use elugram::saved::{RecordedFinding, RecordedResult};
use elugram::sequence::{Injection, Role, Sequence};
use elugram::text::{Named, grouped};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::analyze::{Analysed, add_judgement, json_line};
use crate::Outcome;
use crate::folder::Folder;
use crate::options::CsvArguments;
use crate::options::values::low_mass_end;
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// Files, folders or zip archives: runs, certificates, and any saved calibration, method or project
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A kit's table of vials and masses, or a saved library; may be repeated
    #[arg(long, value_name = "FILE")]
    certificate: Vec<PathBuf>,
    /// Count every sample down to this mass, in g/mol [default: where each sequence's polymer gives way to the solvent]
    #[arg(long, value_name = "M", value_parser = low_mass_end)]
    low_mass_end: Option<EndPlace>,
    /// Print one line of JSON for each injection
    #[arg(long)]
    json: bool,
    /// Print one row of CSV for each sample
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    spelling: CsvArguments,
}

/// Each run comes with the result that a project recorded for it, if any.
type Run = Injection<Option<RecordedResult>>;

pub fn run(arguments: &Arguments) -> Outcome {
    let Folder { mut sequences, exports, file_count, failures, kit_problem, .. } =
        Folder::open(&arguments.paths, &arguments.certificate)?;
    if let Some(end) = arguments.low_mass_end {
        sequences.set_low_mass_ends(end);
    }
    sequences.resolve(&|id| &exports[&id]);
    sequences.all().iter().for_each(warn_of_calibration);

    let runs: Vec<&Run> = sequences.runs().collect();
    let analyse = |run: &&Run| {
        let method = sequences.method(run);
        let (prepared, results) =
            analyze(&exports[&run.id], &method).map_err(|error| with_cause(sequences.of(run.id), error))?;
        Ok(Analysed {
            name: run.summary.name.clone(),
            prepared,
            results,
            intervals: None,
            calibration: method.calibration_label(),
        })
    };
    let outcomes: Vec<Option<Result<Analysed, AnalysisError>>> =
        runs.par_iter().map(|run| (run.role == Role::Sample).then(|| analyse(run))).collect();
    let mut table = Grid::new("Injections", &HEADINGS, Vec::new());
    let (mut said, mut rows) = (Vec::new(), Vec::new());
    for (run, outcome) in runs.iter().zip(&outcomes) {
        let sequence = sequences.of(run.id);
        let analysed = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
        let judgement = outcome.as_ref().map(|outcome| judge(sequence, run, outcome));
        let findings = match &judgement {
            Some(judgement) => judgement.findings.clone(),
            None => findings_on_calibrant(sequence, run),
        };
        // What holds for the whole sequence is said once.
        let (shared, own): (Vec<_>, Vec<_>) = findings.iter().partition(|found| found.kind().scope == Scope::Sequence);
        warn(Path::new(&run.file), &own);
        for finding in shared {
            let text = format!("{}: {finding}", sequence.name());
            if !said.contains(&text) {
                eprintln!("warning: {text}");
                said.push(text);
            }
        }
        if arguments.json {
            let mut line = line(run, analysed, judgement.as_ref(), &findings);
            line["sequence"] = json!(sequence.name());
            print(&format!("{line}\n"))?;
        } else if arguments.csv {
            let results = analysed.map(|analysed| (&analysed.prepared, &analysed.results));
            let (name, file, sequence) = (&run.summary.name, &run.file, sequence.name());
            let calibration = sequences.method(run).calibration_label();
            rows.extend(judgement.map(|judgement| RunResults {
                name,
                file,
                results,
                intervals: None,
                judgement,
                sequence,
                calibration,
            }));
        } else {
            let mut row = row(run, analysed.map(|analysed| &analysed.results), judgement.as_ref());
            row.extend([
                sequence.name().into(),
                analysed.map(|done| done.calibration.to_string()).unwrap_or_default().into(),
            ]);
            table.rows.push(row);
        }
    }
    print(&if arguments.csv { arguments.spelling.spelled(results_csv(rows.into_iter())) } else { table.text() })?;
    match failures {
        0 if runs.is_empty() => Err("There is no run among these files. Check the path.".to_owned()),
        0 => kit_problem.map_or(Ok(()), Err),
        _ => Err(format!("{failures} of {file_count} files could not be read.")),
    }
}

/// A run lacks a calibration either because none was given, or for the reason that its sequence's failed.
fn with_cause<T>(sequence: &Sequence<T>, error: AnalysisError) -> AnalysisError {
    match sequence.calibrated().map(|calibrated| &calibrated.report.calibration) {
        Some(Err(cause)) if error == AnalysisError::NoCalibration => AnalysisError::Unusable(Box::new(cause.clone())),
        _ => error,
    }
}

fn warn_of_calibration<T>(sequence: &Sequence<T>) {
    if let Some(Err(cause)) = sequence.calibrated().map(|calibrated| &calibrated.report.calibration) {
        eprintln!("warning: {}: The calibration is not usable. {cause}", sequence.name());
    }
}

fn judge(
    sequence: &Sequence<Option<RecordedResult>>,
    run: &Run,
    outcome: &Result<Analysed, AnalysisError>,
) -> Judgement {
    let results = outcome.as_ref().map(|analysed| &analysed.results);
    let changed = run.state.as_ref().filter(|recorded| !results.is_ok_and(|results| recorded.agrees_with(results)));
    let known = sequence.findings_on(run).into_iter().chain(changed.map(RecordedResult::as_finding));
    Judgement::of(results, known.collect(), run.acceptance.as_ref())
}

/// For a standard, a blank or a marker, which get no verdict.
fn findings_on_calibrant<T>(sequence: &Sequence<T>, run: &Injection<T>) -> Vec<Finding> {
    let problem = sequence.calibrated().and_then(|calibrated| calibrated.problem_of(run.id));
    sequence.findings_on(run).into_iter().chain(problem.cloned().map(Finding::NoResult)).collect()
}

fn line(run: &Run, analysed: Option<&Analysed>, judgement: Option<&Judgement>, findings: &[Finding]) -> Value {
    let mut line = json!({ "sample": run.summary.name, "file": run.file });
    match (analysed, judgement) {
        (Some(analysed), Some(judgement)) => line = json_line(Path::new(&run.file), analysed, judgement),
        (None, Some(judgement)) => add_judgement(&mut line, judgement),
        (_, None) => line["findings"] = json!(findings.iter().map(RecordedFinding::of).collect::<Vec<_>>()),
    }
    let sentence = |wanted: fn(&&Finding) -> bool| json!(findings.iter().find(wanted).map(ToString::to_string));
    line["role"] = json!(run.role);
    if run.role == Role::Standard {
        line["masses"] = json!(run.masses());
    }
    line["note"] = sentence(|finding| matches!(finding, Finding::Role(_)));
    line["problem"] = sentence(|finding| matches!(finding, Finding::NoResult(_)));
    line
}

const HEADINGS: [&str; 12] = [
    "Sample",
    "Role",
    "Mn",
    "Mw",
    "Đ",
    "Corrected Mn",
    "Corrected Mw",
    "Corrected Đ",
    "Masses (g/mol)",
    "Verdict",
    "Sequence",
    "Calibration",
];

fn row(run: &Run, results: Option<&Results>, judgement: Option<&Judgement>) -> Vec<Cell> {
    let uncorrected = results.map(|results| results.uncorrected.averages);
    let corrected = results.and_then(|results| Some(results.corrected.as_ref()?.outcome.averages));
    let mut row: Vec<Cell> = vec![run.summary.name.as_str().into(), run.role.name().into()];
    for averages in [uncorrected, corrected] {
        row.push(Cell::Number(averages.map(|averages| averages.mn)));
        row.push(Cell::Number(averages.map(|averages| averages.mw)));
        row.push(Cell::Number(averages.map(|averages| averages.dispersity)));
    }
    let masses = match results {
        Some(results) => results.basis.clone(),
        None if run.role == Role::Standard => {
            run.standards.iter().map(|standard| grouped(standard.mp)).collect::<Vec<_>>().join("; ")
        }
        None => String::new(),
    };
    row.push(masses.into());
    row.push(judgement.map_or("", |judgement| judgement.verdict.name()).into());
    row
}
