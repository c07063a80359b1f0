//! The options for the run of a test solute.

use std::path::Path;

use clap::Args;
use elugram::analysis::{Method, PlateRun, PlateSettings, test_plates};
use elugram::import::Layout;

use super::values;
use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::values::decimal;
use crate::output::warn;

#[derive(Args)]
pub struct SoluteArguments {
    /// The length of all columns together, in mm
    #[arg(long, value_name = "MM", allow_hyphen_values = true, value_parser = values::length)]
    column_length: Option<f64>,
    /// The volume of the test solute's peak [default: the file's flow marker, else the tallest peak]
    #[arg(long, value_name = "V", value_parser = decimal)]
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

    pub fn test(&self, file: &Path, method: &Method, layout: &Layout) -> Outcome<PlateRun> {
        let settings = PlateSettings { near: self.peak, column_length: self.column_length };
        let run = test_plates(&file.to_string_lossy(), &read_export(file, layout)?, method, settings);
        run.inspect(|run| warn(file, &run.findings)).map_err(|error| about(file, error))
    }
}
