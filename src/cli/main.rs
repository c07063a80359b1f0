//! The `elugram` command: arguments in, text out.

mod analyze;
mod arguments;
mod calibrate;
mod files;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use elugram::analysis::{Method, deconvolve};
use elugram::report::deconvolution_csv;
use serde_json::json;

use arguments::{Arguments, Command, MethodArguments};
use files::{about, read_export};

/// A refusal, in words for the user.
type Outcome<T = ()> = Result<T, String>;

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Inspect { file } => inspect(&file),
        Command::Calibrate(arguments) => calibrate::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Deconvolve { file, method } => deconvolve_file(&file, &method),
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

fn inspect(file: &Path) -> Outcome {
    let export = read_export(file)?;
    let describe = |detector: &elugram::trace::Detector| {
        let (min, max) = detector.extremes();
        json!({
            "name": detector.name, "role": detector.role, "points": detector.signal.len(), "min": min, "max": max,
            "start": detector.axis.first(), "end": detector.axis.last(),
        })
    };
    let summary = json!({
        "format": export.format,
        "sample": export.run.sample_name,
        "unit": export.run.unit,
        "flow": export.run.flow,
        "detectors": export.run.detectors.iter().map(describe).collect::<Vec<_>>(),
    });
    warn(file, &export.notices);
    print(&format!("{summary:#}\n"))
}

fn deconvolve_file(file: &Path, arguments: &MethodArguments) -> Outcome {
    let method: Method = arguments.method()?;
    let result = deconvolve(&read_export(file)?, &method).map_err(|error| about(file, error))?;
    warn(file, &result.warnings);
    print(&deconvolution_csv(&result))
}
