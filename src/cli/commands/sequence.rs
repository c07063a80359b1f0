//! `elugram sequence`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::{AnalysisError, Results, analyze};
use elugram::calibration::Library;
use elugram::import::{Export, Layout};
use elugram::report::{Cell, Grid};
use elugram::saved::{Project, RecordedResult, SettingsFile, Stored};
use elugram::sequence::{Injection, Role, RunId, Sequence, Summary};
use elugram::text::{Named, grouped, significant};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::analyze::{Analysed, json_line};
use crate::Outcome;
use crate::batch::files_of_drop;
use crate::files::{about, export_of, read};
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// Files, folders or zip archives: runs, and any saved calibration, method or project
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A saved library, whose sets of standards give the runs their masses; may be repeated
    #[arg(long, value_name = "FILE")]
    certificate: Vec<PathBuf>,
    /// Print one line of JSON for each injection
    #[arg(long)]
    json: bool,
}

/// Each run comes with the result that a project recorded for it, if any.
type Run = Injection<Option<RecordedResult>>;

/// The files of one drop, as a sequence.
#[derive(Default)]
struct Folder {
    sequence: Sequence<Option<RecordedResult>>,
    exports: BTreeMap<RunId, Export>,
    failures: usize,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut folder = Folder::default();
    let count = folder.add(&arguments.paths);
    for file in &arguments.certificate {
        folder.apply_certificate(file)?;
    }
    let Folder { mut sequence, exports, failures } = folder;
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
        warn_of_run(run, results, problem);
        if arguments.json {
            print(&format!("{}\n", line(run, analysed, problem)))?;
        } else {
            table.rows.push(row(run, results));
        }
    }
    print(&table.text())?;
    match failures {
        0 if runs.is_empty() => Err("There is no run among these files. Check the path.".to_owned()),
        0 => Ok(()),
        _ => Err(format!("{failures} of {count} files could not be read.")),
    }
}

impl Folder {
    /// As in the page, a project is opened first, and saved settings take effect last. Returns the number of files.
    fn add(&mut self, paths: &[PathBuf]) -> usize {
        let (projects, others): (Vec<_>, Vec<_>) =
            files_of_drop(paths).into_iter().partition(|(_, bytes)| bytes.as_deref().is_ok_and(Project::is_claimed_by));
        let count = projects.len() + others.len();
        let mut has_project = false;
        for (file, bytes) in projects {
            let outcome = if has_project {
                Err(about(&file, "Only one project can be open, and another came with it. Give this one on its own."))
            } else {
                bytes.and_then(|bytes| self.open_project(&file, &bytes))
            };
            has_project |= outcome.is_ok();
            self.note_failure(outcome);
        }

        let (mut arrived, mut settings) = (Vec::new(), Vec::new());
        for (file, bytes) in others {
            let outcome = bytes.and_then(|bytes| {
                match SettingsFile::read(&bytes) {
                    Some(read) => settings.push((file.clone(), read.map_err(|error| about(&file, error))?)),
                    None => arrived.extend(self.add_run(&file, &bytes)?),
                }
                Ok(())
            });
            self.note_failure(outcome);
        }
        self.sequence.finish_drop(&arrived);
        for (file, settings) in SettingsFile::in_order_of_effect(settings) {
            let name = file.to_string_lossy();
            match settings {
                SettingsFile::Calibration(calibration) => self.sequence.adopt_calibration(&name, *calibration),
                SettingsFile::Method(method) => drop(self.sequence.adopt_method(&name, *method)),
                SettingsFile::Library(_) => warn(&file, &["Left out. Give a library with --certificate."]),
                SettingsFile::Simulation(_) => warn(&file, &["Left out. The simulator's settings bear on no run."]),
            }
        }
        count
    }

    fn note_failure(&mut self, outcome: Outcome) {
        if let Err(reason) = outcome {
            eprintln!("error: {reason}");
            self.failures += 1;
        }
    }

    fn open_project(&mut self, file: &Path, bytes: &[u8]) -> Outcome {
        let (project, runs) = Project::open(bytes).map_err(|error| about(file, error))?;
        self.sequence.setup = project.shared.setup();
        for (settings, run) in project.runs.iter().zip(runs) {
            let recorded = settings.recorded.as_deref().cloned();
            self.sequence.insert(settings.injection(Summary::of(&run.export, &settings.file), recorded));
            self.exports.insert(settings.id, run.export);
        }
        Ok(())
    }

    /// A file that is given twice is one run.
    fn add_run(&mut self, file: &Path, bytes: &[u8]) -> Outcome<Option<RunId>> {
        let (id, name) = (self.sequence.new_id(), file.to_string_lossy());
        let export = export_of(file, bytes, &Layout::default())?;
        if let Err(twice) = self.sequence.add(id, &name, Summary::of(&export, &name), None) {
            warn(file, &[twice]);
            return Ok(None);
        }
        self.exports.insert(id, export);
        Ok(Some(id))
    }

    fn apply_certificate(&mut self, file: &Path) -> Outcome {
        let library = Library::from_json(&read(file)?).map_err(|error| about(file, error))?;
        let mut matched = 0;
        for kit in &library.sets {
            let outcome = self.sequence.apply_kit(kit);
            eprintln!("note: {}", about(file, format!("{}: {outcome}", kit.name)));
            matched += outcome.matched;
        }
        if matched == 0 {
            return Err(about(file, "It gave no run its masses. Check that it holds the set of these standards."));
        }
        Ok(())
    }
}

fn warn_of_calibration<T>(sequence: &Sequence<T>) {
    if let Some(Err(cause)) = sequence.calibrated().map(|calibrated| &calibrated.report.calibration) {
        eprintln!("warning: The calibration is not usable. {cause}");
    }
}

fn warn_of_run(run: &Run, results: Option<&Results>, problem: Option<&AnalysisError>) {
    let file = Path::new(&run.file);
    warn(file, run.note.as_slice());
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

fn line(run: &Run, analysed: Option<&Analysed>, problem: Option<&AnalysisError>) -> Value {
    let mut line = match analysed {
        Some(analysed) => json_line(Path::new(&run.file), analysed),
        None => json!({ "sample": run.summary.name, "file": run.file }),
    };
    line["role"] = json!(run.role);
    if run.role == Role::Standard {
        line["masses"] = run.standards.iter().map(|standard| standard.mp).collect();
    }
    line["note"] = json!(run.note);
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
