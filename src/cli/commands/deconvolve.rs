//! `elugram deconvolve`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{deconvolve, deconvolve_all};
use elugram::report::deconvolution_csv;

use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::CsvArguments;
use crate::options::MethodArguments;
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    file: PathBuf,
    #[command(flatten)]
    method: MethodArguments,
    /// Correct every detector with the one kernel; each gets three columns
    #[arg(long, conflicts_with = "detector")]
    all_detectors: bool,
    #[command(flatten)]
    spelling: CsvArguments,
}

/// Among several detectors, one without a peak is left out with a warning.
pub fn run(arguments: &Arguments) -> Outcome {
    let (file, all_detectors) = (&arguments.file, arguments.all_detectors);
    let (method, export) = (arguments.method.method()?, read_export(file, &arguments.method.layout())?);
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
                warn(file, &result.findings.iter().map(|warning| format!("{prefix}{warning}")).collect::<Vec<_>>());
                done.push(result);
            }
            Err(error) => warn(file, &[format!("{prefix}Left out. {error}")]),
        }
    }
    print(&arguments.spelling.spelled(deconvolution_csv(&done)))
}
