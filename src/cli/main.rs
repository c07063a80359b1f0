//! The `elugram` command: arguments in, text out.

mod analyze;
mod arguments;
mod batch;
mod calibrate;
mod detectors;
mod files;
mod options;
mod quality;
mod simulate;
mod studies;
mod values;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use elugram::analysis::{deconvolve, deconvolve_all};
use elugram::import::Export;
use elugram::report::deconvolution_csv;
use serde_json::json;

use arguments::{Arguments, Command};
use batch::for_all;
use files::{about, read_export};
use options::MethodArguments;

/// A refusal, in words for the user.
type Outcome<T = ()> = Result<T, String>;

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Inspect { file, table } => for_all(&[file], &table.layout(), |file, export| inspect(file, &export)),
        Command::Calibrate(arguments) => calibrate::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Deconvolve { file, method, all_detectors } => deconvolve_file(&file, &method, all_detectors),
        Command::Compare(arguments) => studies::run_compare(&arguments),
        Command::Kernel(arguments) => studies::run_kernel(&arguments),
        Command::FitDetectors(arguments) => detectors::fit(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Quality(command) => quality::run(&command),
        Command::Reinject(arguments) => studies::run_reinject(&arguments),
    };
    outcome.map_or_else(
        |reason| {
            eprintln!("error: {reason}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no error.
fn print(text: &str) -> Outcome {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("Cannot write the output: {error}."))
        }
        _ => Ok(()),
    }
}

fn warn(file: &Path, warnings: &[impl std::fmt::Display]) {
    for warning in warnings {
        eprintln!("warning: {}", about(file, warning));
    }
}

fn inspect(file: &Path, export: &Export) -> Outcome {
    let describe = |detector: &elugram::trace::Detector| {
        let (min, max) = detector.extremes();
        json!({
            "name": detector.name, "role": detector.role, "points": detector.signal.len(), "min": min, "max": max,
            "start": detector.axis.first(), "end": detector.axis.last(),
        })
    };
    let summary = json!({
        "file": file.to_string_lossy(),
        "format": export.format,
        "notices": export.notices,
        "sample": export.run.sample_name,
        "unit": export.run.unit,
        "flow": export.run.flow,
        "detectors": export.run.detectors.iter().map(describe).collect::<Vec<_>>(),
    });
    warn(file, &export.notices);
    print(&format!("{summary:#}\n"))
}

/// Among several detectors, one without a peak is left out with a warning.
fn deconvolve_file(file: &Path, arguments: &MethodArguments, all_detectors: bool) -> Outcome {
    let (method, export) = (arguments.method()?, read_export(file, &arguments.layout())?);
    let outcomes = if all_detectors {
        deconvolve_all(&export, &method)
    } else {
        vec![(String::new(), deconvolve(&export, &method))]
    };
    if let Some((_, Err(error))) = outcomes.first().filter(|_| outcomes.iter().all(|(_, outcome)| outcome.is_err())) {
        return Err(about(file, error));
    }
    let mut done = Vec::new();
    for (name, outcome) in outcomes {
        let prefix = if all_detectors { format!("{name}: ") } else { name };
        match outcome {
            Ok(result) => {
                eprintln!("note: {}", about(file, format!("{prefix}{}", result.description)));
                warn(file, &result.warnings.iter().map(|warning| format!("{prefix}{warning}")).collect::<Vec<_>>());
                done.push(result);
            }
            Err(error) => warn(file, &[format!("{prefix}Left out. {error}")]),
        }
    }
    print(&deconvolution_csv(&done))
}
