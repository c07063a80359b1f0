//! `elugram fit-detectors`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::Method;
use elugram::analysis::multidetector::{KnownStandard, fit_detectors};
use elugram::saved::MethodFile;
use serde_json::json;

use crate::Outcome;
use crate::files::{about, read_export, write_stored};
use crate::options::AnalysisArguments;
use crate::options::values::{decimal, mass};
use crate::output::print;

#[derive(Args)]
pub struct Arguments {
    /// The run of one narrow standard
    file: PathBuf,
    /// Its Mw, for light scattering and the osmometer
    #[arg(long, value_parser = mass)]
    mw: Option<f64>,
    /// Its dispersity, which with a calibration refines the delays [default: 1]
    #[arg(long, value_name = "D", value_parser = decimal)]
    dispersity: Option<f64>,
    /// Its intrinsic viscosity in dL/g, for the viscometer
    #[arg(long, value_name = "IV", value_parser = decimal)]
    intrinsic_viscosity: Option<f64>,
    /// Leave the delays and the extra broadening as they are
    #[arg(long)]
    constants_only: bool,
    /// Where to save a method that holds the detectors' settings
    #[arg(long, value_name = "METHOD")]
    output: PathBuf,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { mw, dispersity, intrinsic_viscosity, constants_only, .. } = *arguments;
    let (file, method) = (&arguments.file, arguments.analysis.method()?);
    let export = read_export(file, &arguments.analysis.layout())?;
    let known = KnownStandard { mw, dispersity, intrinsic_viscosity, constants_only };
    let (detectors, notes) = fit_detectors(&export, &method, &known).map_err(|error| about(file, error))?;
    for note in notes {
        eprintln!("note: {note}");
    }
    write_stored(&arguments.output, &MethodFile::from(Method { detectors: detectors.clone(), ..Method::default() }))?;
    print(&format!("{:#}\n", json!(detectors)))
}
