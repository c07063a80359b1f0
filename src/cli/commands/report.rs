//! `elugram report`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::{Analyser, Input, IntervalStudy, Method, analyze, blank_of, dilution};
use elugram::import::{Export, Layout, import};
use elugram::report::{Report, ReportFormat, ReportedRun, is_report, render};
use elugram::saved::{Heading, MethodFile, Paper};
use elugram::text::time_at;

use crate::batch::{SideBySide, in_parallel};
use crate::files::{about, read, read_export};
use crate::options::{AnalysisArguments, CsvArguments, SoluteArguments, values};
use crate::output::warn;
use crate::{Outcome, now};

#[derive(Args)]
pub struct Arguments {
    /// Files, folders or zip archives
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where to write it. The name's ending chooses .html, .xlsx, .csv or .json; may be repeated
    #[arg(long, required = true, value_name = "FILE", value_parser = output)]
    output: Vec<(PathBuf, ReportFormat)>,
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[arg(long, value_name = "NAME")]
    analyst: Option<String>,
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
    /// a4 or letter
    #[arg(long, value_name = "SIZE", default_value = "a4", value_parser = values::paper)]
    paper: Paper,
    /// All the runs are replicates of this sample [default: runs of the same sample name are]
    #[arg(long, value_name = "NAME")]
    replicates: Option<String>,
    /// The one sample's run at half the concentration
    #[arg(long, value_name = "FILE")]
    half: Option<PathBuf>,
    /// The run of a test solute, for the plate count [default: the calibration's count]
    #[arg(long, value_name = "FILE")]
    plates: Option<PathBuf>,
    #[command(flatten)]
    spelling: CsvArguments,
    #[command(flatten)]
    solute: SoluteArguments,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

fn output(text: &str) -> Outcome<(PathBuf, ReportFormat)> {
    let file = PathBuf::from(text);
    let format = ReportFormat::ALL
        .into_iter()
        .find(|format| file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(format.extension())));
    Ok((file, format.ok_or("give a name that ends in .html, .xlsx, .csv or .json")?))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (MethodFile { mut method, acceptance }, layout) =
        (arguments.analysis.method_file()?, arguments.analysis.layout());
    method.conditions.group = arguments.replicates.clone().or(method.conditions.group);
    arguments.output.iter().try_for_each(|(file, _)| check_replaceable(file))?;
    let plates = arguments.solute.test_if(arguments.plates.as_deref(), &method, &layout)?;
    let (blank, mut runs) = (blank_input(&method, &layout), Vec::new());
    let work = |file: &Path, export: Export| {
        let analyser = Analyser::default();
        let done = analyser.analyze(&export, &method).ok().map(|(prepared, results)| (prepared.into(), results.into()));
        // Only the printable report shows intervals, and a run for which there are none has its other results.
        let is_printed = arguments.output.iter().any(|(_, format)| *format == ReportFormat::Html);
        let intervals =
            is_printed.then(|| IntervalStudy::new(&export, &method, &analyser).ok()?.finish().ok()).flatten();
        let saved = MethodFile { method: method.clone(), acceptance: acceptance.clone() };
        Ok(ReportedRun {
            blank: blank.clone(),
            intervals,
            ..ReportedRun::new(&file.to_string_lossy(), &export, saved, Vec::new(), done)
        })
    };
    let outcome =
        in_parallel(&arguments.files, &layout, SideBySide::for_choices(&layout, &method.reading), work, |file, run| {
            warn(file, run.results().map_or(&[][..], |results| &results.findings));
            let outcome = run.analysis.as_ref().map(drop).map_err(|reason| about(file, reason));
            runs.push(run);
            outcome
        });
    if runs.iter().all(|run| run.analysis.is_err()) {
        return outcome;
    }
    if let Some(file) = &arguments.half {
        let [run] = &mut runs[..] else {
            return Err("--half belongs to one sample. Give one file, or leave the option out.".to_owned());
        };
        method.conditions.concentration = None;
        let export = read_export(file, &layout)?;
        let (_, half) = analyze(&export, &method).map_err(|error| about(file, error))?;
        run.half = run.results().map(|full| (Input::new(&file.to_string_lossy(), &export), dilution(full, &half)));
    }
    let [title, analyst, note] =
        [&arguments.title, &arguments.analyst, &arguments.note].map(|text| text.clone().unwrap_or_default());
    let report = Report {
        heading: Heading { title, analyst, note, paper: arguments.paper },
        made: time_at(now()),
        runs,
        plates,
    };
    for (file, format) in &arguments.output {
        let mut bytes = render(&report, *format).map_err(|error| about(file, error))?;
        if *format == ReportFormat::Csv {
            bytes = arguments.spelling.spelled(String::from_utf8_lossy(&bytes).into_owned()).into_bytes();
        }
        std::fs::write(file, bytes)
            .map_err(|error| about(file, format!("Cannot write it: {error}. Check the path.")))?;
    }
    outcome
}

/// A slip must not destroy a measurement or a calibration, which have the same endings as reports.
fn check_replaceable(file: &Path) -> Outcome {
    let bytes = if file.is_file() { read(file)? } else { Vec::new() };
    if bytes.is_empty() || is_report(&bytes) {
        return Ok(());
    }
    let what = if import(&bytes).is_ok() { "holds a chromatogram" } else { "is no Elugram report" };
    Err(about(file, format!("This file {what}, and is not overwritten. Choose another name.")))
}

/// A method holds its blank's trace and path. The file is listed only if it still gives that trace.
fn blank_input(method: &Method, layout: &Layout) -> Option<Input> {
    let blank = method.supplied.blank.as_deref()?;
    let export = read_export(Path::new(&blank.name), layout).ok()?;
    let calibrated_flow = method.supplied.calibration.as_ref().and_then(|calibration| calibration.flow);
    (blank_of(&blank.name, &export, &method.reading.for_its_blank(), calibrated_flow).ok()? == *blank)
        .then(|| Input::new(&blank.name, &export))
}
