//! `elugram plates`, `calibrate-broad` and `history`, and what `calibrate` records beside its curve.

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::quality::{
    History, Known, PlateRun, PlateSettings, calibrate_broad, check_date, date_at, test_plates,
};
use elugram::analysis::{CalibrationSettings, Logbook, Method};
use elugram::calibration::{Certified, parse_cumulative};
use elugram::import::Layout;
use elugram::report::{column, plates_json};
use serde_json::json;

use super::{now, values};
use crate::files::{about, read, read_export, read_stored, write_stored};
use crate::options::{MethodArguments, ReadingArguments};
use crate::values::number;
use crate::{Outcome, print, warn};

#[derive(Args)]
pub struct SoluteArguments {
    /// The length of all columns together, in mm
    #[arg(long, value_name = "MM", allow_hyphen_values = true, value_parser = values::length)]
    column_length: Option<f64>,
    /// The volume of the test solute's peak [default: the file's flow marker, else the tallest peak]
    #[arg(long, value_name = "V", value_parser = number)]
    peak: Option<f64>,
}

impl SoluteArguments {
    /// For the run of --plates.
    pub fn test_if(&self, file: Option<&Path>, method: &Method, layout: &Layout) -> Outcome<Option<PlateRun>> {
        if file.is_none() && self.column_length.or(self.peak).is_some() {
            return Err(
                "--column-length and --peak are for the run of a test solute. Give it with --plates.".to_owned()
            );
        }
        file.map(|file| self.test(file, method, layout)).transpose()
    }

    fn test(&self, file: &Path, method: &Method, layout: &Layout) -> Outcome<PlateRun> {
        let settings = PlateSettings { near: self.peak, column_length: self.column_length };
        let run = test_plates(&file.to_string_lossy(), &read_export(file, layout)?, method, settings);
        run.inspect(|run| warn(file, &run.warnings)).map_err(|error| about(file, error))
    }
}

#[derive(Args)]
pub struct PlatesArguments {
    /// The run of a small test solute
    file: PathBuf,
    #[command(flatten)]
    solute: SoluteArguments,
    #[command(flatten)]
    reading: ReadingArguments,
}

pub fn plates(PlatesArguments { file, solute, reading }: &PlatesArguments) -> Outcome {
    let run = solute.test(file, &reading.apply(Method::default())?, &reading.table.layout())?;
    let evidence = elugram::suitability::Evidence { plates: Some(run.test.count), ..Default::default() };
    let mut summary = plates_json(&run.test);
    summary["check"] = json!(evidence.plates_check());
    print(&format!("{summary:#}\n"))
}

#[derive(Args)]
#[command(next_help_heading = "Logbook")]
pub struct LogbookArguments {
    /// The day of the calibration, as in 2026-03-31 [default: today]
    #[arg(long, value_parser = check_date)]
    date: Option<String>,
    /// The columns and the eluent, in words
    #[arg(long, value_name = "TEXT")]
    system: Option<String>,
    /// The column's temperature in °C
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::temperature)]
    temperature: Option<f64>,
    /// Each standard's concentration in mg/mL
    #[arg(long, value_name = "C", value_parser = values::amount)]
    concentration: Option<f64>,
    /// The volume injected, in µL
    #[arg(long, value_name = "V", value_parser = values::amount)]
    injection_volume: Option<f64>,
}

impl LogbookArguments {
    pub fn logbook(&self) -> Box<Logbook> {
        let Self { temperature, concentration, injection_volume, .. } = *self;
        let date = self.date.clone().or_else(|| Some(date_at(now())));
        Box::new(Logbook { date, system: self.system.clone(), temperature, concentration, injection_volume })
    }
}

#[derive(Args)]
pub struct CertificateArguments {
    /// A standard's weight in the fit [default: 1]
    #[arg(long, value_name = "MP=W[,…]", value_delimiter = ',', value_parser = values::of_mass)]
    point_weight: Vec<[f64; 2]>,
    /// A standard's certified Mw/Mn
    #[arg(long, value_name = "MP=D[,…]", value_delimiter = ',', value_parser = values::of_mass)]
    dispersity: Vec<[f64; 2]>,
}

impl CertificateArguments {
    pub fn certificates(&self) -> Vec<Certified> {
        let value = |given: &[[f64; 2]], mp: f64| given.iter().rfind(|pair| pair[0] == mp).map(|pair| pair[1]);
        let certified = |&[mp, _]: &[f64; 2]| Certified {
            mp,
            weight: value(&self.point_weight, mp),
            dispersity: value(&self.dispersity, mp),
        };
        self.point_weight.iter().chain(&self.dispersity).map(certified).collect()
    }
}

#[derive(Args)]
pub struct BroadArguments {
    /// The standard's run. A kernel, from --sigma or --calibration, is taken out of it and saved
    file: PathBuf,
    /// Its certified averages, which give a straight line
    #[arg(long, value_name = "MN,MW", value_parser = values::averages, required_unless_present = "cumulative")]
    averages: Option<[f64; 2]>,
    /// A text file of masses, each with the % below it
    #[arg(long, value_name = "FILE", conflicts_with = "averages")]
    cumulative: Option<PathBuf>,
    /// The order of the polynomial through those [default: 3 with six or more masses, else 1]
    #[arg(long, value_name = "N", conflicts_with = "averages")]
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

pub fn broad(arguments: &BroadArguments) -> Outcome {
    let (file, method) = (&arguments.file, arguments.method.method()?);
    let known = match (&arguments.cumulative, arguments.averages.unwrap_or_default()) {
        (Some(table), _) => Known::Cumulative(
            parse_cumulative(&String::from_utf8_lossy(&read(table)?)).map_err(|error| about(table, error))?,
        ),
        (None, [mn, mw]) => Known::Averages { mn, mw },
    };
    let settings = CalibrationSettings {
        order: arguments.order,
        spline: arguments.spline,
        material: arguments.material.clone(),
        marker: if let elugram::analysis::Marker::Near(volume) = method.marker { Some(volume) } else { None },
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

#[derive(Args)]
pub struct HistoryArguments {
    /// Saved calibrations of one column
    #[arg(required = true, value_name = "CAL")]
    calibrations: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn history(arguments: &HistoryArguments) -> Outcome {
    let named = arguments.calibrations.iter().map(|file| Ok((file.to_string_lossy().into_owned(), read_stored(file)?)));
    let history = History::of(&named.collect::<Outcome<Vec<_>>>()?);
    print(&if arguments.json { format!("{:#}\n", json!(history)) } else { column::history(&history).text() })
}
