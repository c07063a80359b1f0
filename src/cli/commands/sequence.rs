//! `elugram sequence`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::{AnalysisError, Results, analyze};
use elugram::report::{Cell, Grid};
use elugram::saved::RecordedResult;
use elugram::sequence::{Injection, Role, Sequence};
use elugram::text::{Named, grouped, significant};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::analyze::{Analysed, json_line};
use crate::Outcome;
use crate::folder::Folder;
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// Files, folders or zip archives: runs, certificates, and any saved calibration, method or project
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A kit's table of vials and masses, or a saved library; may be repeated
    #[arg(long, value_name = "FILE")]
    certificate: Vec<PathBuf>,
    /// Print one line of JSON for each injection
    #[arg(long)]
    json: bool,
}

/// Each run comes with the result that a project recorded for it, if any.
type Run = Injection<Option<RecordedResult>>;

pub fn run(arguments: &Arguments) -> Outcome {
    let Folder { mut sequence, exports, file_count, failures, kit_problem, .. } =
        Folder::open(&arguments.paths, &arguments.certificate)?;
    sequence.resolve(&|id| &exports[&id]);
    warn_of_calibration(&sequence);

    let runs: Vec<&Run> = sequence.runs().collect();
    let analyse = |run: &&Run| {
        let (prepared, results) = analyze(&exports[&run.id], &sequence.method(run))?;
        Ok(Analysed { name: run.summary.name.clone(), prepared, results, intervals: None })
    };
    let outcomes: Vec<Option<Result<Analysed, AnalysisError>>> =
        runs.par_iter().map(|run| (run.role == Role::Sample).then(|| analyse(run))).collect();
    let mut table = Grid::new("Injections", &HEADINGS, Vec::new());
    for (run, outcome) in runs.iter().zip(&outcomes) {
        let problem = match outcome {
            Some(outcome) => outcome.as_ref().err(),
            None => sequence.calibrated().and_then(|calibrated| calibrated.problem_of(run.id)),
        };
        let analysed = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
        let results = analysed.map(|analysed| &analysed.results);
        let note = sequence.note_on(run);
        warn(Path::new(&run.file), note.as_slice());
        warn_of_run(run, results, problem);
        if arguments.json {
            print(&format!("{}\n", line(run, analysed, note, problem)))?;
        } else {
            table.rows.push(row(run, results));
        }
    }
    print(&table.text())?;
    match failures {
        0 if runs.is_empty() => Err("There is no run among these files. Check the path.".to_owned()),
        0 => kit_problem.map_or(Ok(()), Err),
        _ => Err(format!("{failures} of {file_count} files could not be read.")),
    }
}

fn warn_of_calibration<T>(sequence: &Sequence<T>) {
    if let Some(Err(cause)) = sequence.calibrated().map(|calibrated| &calibrated.report.calibration) {
        eprintln!("warning: The calibration is not usable. {cause}");
    }
}

fn warn_of_run(run: &Run, results: Option<&Results>, problem: Option<&AnalysisError>) {
    let file = Path::new(&run.file);
    warn(file, problem.as_slice());
    let Some(results) = results else { return };
    warn(file, &results.warnings);
    if let Some(recorded) = run.state.as_ref().filter(|recorded| !recorded.agrees_with(results)) {
        let (then, now) = (recorded.uncorrected, results.uncorrected.averages);
        let [mn, mw, new_mn, new_mw] = [then.mn, then.mw, now.mn, now.mw].map(|mass| significant(mass, 4));
        let program = &recorded.program;
        let text = format!(
            "The results are not those that {program} recorded in the project. Uncorrected Mn and Mw were {mn} and {mw}, \
             and are now {new_mn} and {new_mw}."
        );
        warn(file, &[text]);
    }
}

fn line(run: &Run, analysed: Option<&Analysed>, note: Option<String>, problem: Option<&AnalysisError>) -> Value {
    let mut line = match analysed {
        Some(analysed) => json_line(Path::new(&run.file), analysed),
        None => json!({ "sample": run.summary.name, "file": run.file }),
    };
    line["role"] = json!(run.role);
    if run.role == Role::Standard {
        line["masses"] = json!(run.masses());
    }
    line["note"] = json!(note);
    line["problem"] = json!(problem.map(ToString::to_string));
    line
}

const HEADINGS: [&str; 9] =
    ["Sample", "Role", "Mn", "Mw", "Đ", "Corrected Mn", "Corrected Mw", "Corrected Đ", "Masses (g/mol)"];

fn row(run: &Run, results: Option<&Results>) -> Vec<Cell> {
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
    row
}
