//! `elugram calibrate-broad`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{CalibrationSettings, Known, Marker, calibrate_broad};
use elugram::import::read_cumulative_table;
use serde_json::json;

use crate::Outcome;
use crate::files::{about, read, read_export, write_stored};
use crate::options::{LogbookArguments, MethodArguments, values};
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// The standard's run. A kernel, from --sigma or --calibration, is taken out of it and saved
    file: PathBuf,
    /// Its certified averages, which give a straight line
    #[arg(long, value_name = "MN,MW", value_parser = values::averages, required_unless_present = "cumulative")]
    averages: Option<[f64; 2]>,
    /// A text file of masses, each with the % below it
    #[arg(long, value_name = "FILE", conflicts_with = "averages")]
    cumulative: Option<PathBuf>,
    /// The order of the polynomial through those [default: 3 with six or more masses, else 1]
    #[arg(long, value_name = "N", conflicts_with = "averages", value_parser = values::size)]
    order: Option<usize>,
    /// A monotonic spline through them instead
    #[arg(long, conflicts_with_all = ["averages", "order"])]
    spline: bool,
    /// The standard's polymer
    #[arg(long, value_name = "NAME")]
    material: Option<String>,
    /// Where to save the calibration
    #[arg(long, value_name = "CAL")]
    output: PathBuf,
    #[command(flatten)]
    logbook: LogbookArguments,
    #[command(flatten)]
    method: MethodArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (file, method) = (&arguments.file, arguments.method.method()?);
    let known = match (&arguments.cumulative, arguments.averages.unwrap_or_default()) {
        (Some(table), _) => {
            Known::Cumulative(read_cumulative_table(&read(table)?).map_err(|error| about(table, error))?)
        }
        (None, [mn, mw]) => Known::Averages { mn, mw },
    };
    let settings = CalibrationSettings {
        order: arguments.order,
        spline: arguments.spline,
        material: arguments.material.clone(),
        marker: if let Marker::Near(volume) = method.reading.marker { Some(volume) } else { None },
        logbook: arguments.logbook.logbook(),
        ..CalibrationSettings::default()
    };
    let report = calibrate_broad(
        &file.to_string_lossy(),
        &read_export(file, &arguments.method.layout())?,
        &method,
        &known,
        &settings,
    );
    let calibration = report.calibration.map_err(|error| about(file, error))?;
    write_stored(&arguments.output, &calibration)?;
    warn(file, &calibration.findings());
    let points = report
        .rows
        .iter()
        .map(|row| json!({ "mp": row.point.mp, "volume": row.point.volume, "residual": row.residual }));
    let summary = json!({
        "coefficients": calibration.curve.coefficients(),
        "range": calibration.curve.range(),
        "points": points.collect::<Vec<_>>(),
        "with_kernel": calibration.kernel.is_some(),
    });
    print(&format!("{summary:#}\n"))
}
