//! `elugram reinject`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{BaselineKind, Finding, Integration, Method, prepare, reinject};
use elugram::numeric::Interval;
use serde_json::json;

use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::AnalysisArguments;
use crate::options::values::interval;
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// The broad sample
    file: PathBuf,
    /// The volumes between which the fraction was collected
    #[arg(long, value_name = "A,B", value_parser = interval)]
    cut: Interval,
    /// The run of the reinjected fraction
    #[arg(long, value_name = "FILE")]
    fraction: Option<PathBuf>,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let method = arguments.analysis.method()?;
    let load = |file, method: &Method| {
        prepare(&read_export(file, &arguments.analysis.layout())?, method).map_err(|error| about(file, error))
    };
    let sample = load(&arguments.file, &method)?;
    // The fraction's peak is not where the sample's is, so it gets a baseline and limits of its own.
    let mut integration = Integration { negative_slices: method.integration.negative_slices, ..Integration::default() };
    if method.integration.baseline == BaselineKind::Zero {
        integration.baseline = BaselineKind::Zero;
    }
    let own_limits = Method { integration, ..method.clone() };
    let fraction = arguments.fraction.as_ref().map(|file| load(file, &own_limits)).transpose()?;
    let check =
        reinject(&sample, &method, arguments.cut, fraction.as_ref()).map_err(|error| about(&arguments.file, error))?;
    if !check.stop.is_converged() {
        warn(&arguments.file, &[Finding::NotConverged]);
    }
    let [predicted, measured] =
        check.moments().map(|moments| moments.map(|(mean, sd)| json!({ "mean": mean, "sd": sd })));
    let summary = json!({
        "collected": check.collected, "predicted": predicted, "measured": measured, "misplaced": check.misplaced(),
        "traces": { "volume": check.predicted.volumes(), "predicted": check.predicted.signal, "measured": check.measured.map(|trace| trace.signal) },
    });
    print(&format!("{summary}\n"))
}
