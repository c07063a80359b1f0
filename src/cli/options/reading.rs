//! The options by which a file becomes a trace.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use elugram::analysis::{Method, Polarity, Reading, blank_of};
use elugram::import::{Column, DecimalMark, Layout};
use elugram::numeric::Interval;
use elugram::trace::AxisUnit;

use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::values::{column, decimal, decimal_mark, interval, place, polarity};

#[derive(Args)]
pub struct ReadingArguments {
    /// The flow in mL/min, for a time axis [default: the file's, else the calibration's, else 1]
    #[arg(long, value_name = "F", value_parser = decimal)]
    flow: Option<f64>,
    /// The unit of the file's axis [default: the file's, else min]
    #[arg(long)]
    unit: Option<Unit>,
    /// The detector's name, or RI or UV [default: the one that the file names, else the refractometer]
    #[arg(long, value_name = "NAME")]
    detector: Option<String>,
    /// A run of solvent alone, to subtract
    #[arg(long, value_name = "FILE")]
    blank: Option<PathBuf>,
    /// Which way the polymer's peak points [default: auto]
    #[arg(long, value_name = "WAY", value_parser = polarity)]
    polarity: Option<Polarity>,
    /// Remove spikes of up to three points
    #[arg(long)]
    despike: bool,
    /// Bridge the trace between two volumes; may be repeated
    #[arg(long, value_name = "A,B", value_parser = interval)]
    exclude: Vec<Interval>,
    #[command(flatten)]
    pub table: TableArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unit {
    Ml,
    Min,
    S,
}

impl ReadingArguments {
    pub fn method(&self) -> Outcome<Method> {
        self.apply(Method::default())
    }

    /// These options over the settings of `method`.
    pub(super) fn apply(&self, mut method: Method) -> Outcome<Method> {
        let saved = method.reading;
        let unit = self.unit.map(|unit| match unit {
            Unit::Ml => AxisUnit::Millilitres,
            Unit::Min => AxisUnit::Minutes,
            Unit::S => AxisUnit::Seconds,
        });
        method.reading = Reading {
            unit: unit.or(saved.unit),
            flow: self.flow.or(saved.flow),
            detector: self.detector.clone().or(saved.detector),
            polarity: self.polarity.unwrap_or(saved.polarity),
            despike: self.despike || saved.despike,
            excluded: if self.exclude.is_empty() { saved.excluded } else { self.exclude.clone() },
            ..saved
        };
        if let Some(file) = &self.blank {
            let export = read_export(file, &self.table.layout())?;
            let calibrated_flow = method.supplied.calibration.as_ref().and_then(|calibration| calibration.flow);
            let blank = blank_of(&file.to_string_lossy(), &export, &method.reading.for_its_blank(), calibrated_flow);
            method.supplied.blank = Some(blank.map_err(|error| about(file, error))?.into());
        }
        Ok(method)
    }
}

#[derive(Args)]
pub struct TableArguments {
    /// For a plain table, the role of each column of numbers: axis, signal, ri, uv, ir, ls, dp or skip
    #[arg(long, value_name = "ROLE,…", value_delimiter = ',', value_parser = column)]
    columns: Vec<Column>,
    /// Its decimal mark: point or comma [default: as the numbers show]
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    decimal: Option<DecimalMark>,
    /// Which of a file's tables or sheets to read, from 1
    #[arg(long, value_name = "N", value_parser = place)]
    table_number: Option<usize>,
}

impl TableArguments {
    pub fn layout(&self) -> Layout {
        Layout { table: self.table_number, columns: self.columns.clone(), unit: None, decimal: self.decimal }
    }
}
