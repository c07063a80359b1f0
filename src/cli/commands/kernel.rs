//! `elugram kernel`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{CalibrationSettings, PeakFacts, estimate_from_peak};
use elugram::broadening::Reversal;
use serde_json::json;

use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::AnalysisArguments;
use crate::options::values::{decimal, mass, named};
use crate::output::{print, widths_json};

#[derive(Args)]
pub struct Arguments {
    file: PathBuf,
    /// The standard's peak mass [default: from the calibration]
    #[arg(long, value_parser = mass)]
    mp: Option<f64>,
    /// The mass of its repeat unit [default: the calibration's, else 104.15]
    #[arg(long, value_name = "M0", value_parser = decimal)]
    repeat_unit: Option<f64>,
    /// The smoothing for Schnöll-Bitai's methods, in mL [default: 0.05]
    #[arg(long, value_name = "SD", value_parser = decimal)]
    smoothing: Option<f64>,
    /// The sample's true dispersity, if it is known
    #[arg(long, value_name = "D", value_parser = decimal)]
    dispersity: Option<f64>,
    /// The τ/σ to assume with it
    #[arg(long, value_name = "R", default_value = "0", value_parser = decimal, requires = "dispersity")]
    tail_ratio: f64,
    /// This is a reverse-flow run, and the flow was reversed there
    #[arg(long, value_name = "WHERE", value_parser = named::<Reversal>())]
    reversal: Option<Reversal>,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (file, method) = (&arguments.file, arguments.analysis.method()?);
    let facts = PeakFacts {
        mp: arguments.mp,
        dispersity: arguments.dispersity,
        tail_ratio: arguments.tail_ratio,
        reversal: arguments.reversal,
    };
    let settings = CalibrationSettings {
        repeat_unit: arguments.repeat_unit.or(method
            .supplied
            .calibration
            .as_ref()
            .and_then(|calibration| calibration.repeat_unit)),
        smoothing: arguments.smoothing,
        ..CalibrationSettings::default()
    };
    let estimates = estimate_from_peak(&read_export(file, &arguments.analysis.layout())?, &method, &facts, &settings)
        .map_err(|error| about(file, error))?;
    let rows: serde_json::Map<_, _> =
        estimates.into_iter().map(|estimate| (estimate.name, widths_json(&estimate.widths))).collect();
    print(&format!("{:#}\n", json!(rows)))
}
