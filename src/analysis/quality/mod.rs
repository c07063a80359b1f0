//! What quality control asks of a run beyond its averages, and of a column beyond its curve.

mod broad;
mod date;
mod details;
mod history;
mod plates;
pub(super) mod points;
mod replicates;
pub(super) mod widths;

use serde::{Deserialize, Serialize};

pub use broad::{BroadOrigin, Known, calibrate_broad};
pub use date::{check_date, date_at, time_at};
pub use details::{Details, Fraction, Percentile, Shares, dilution};
pub use history::{ColumnState, History};
pub use plates::{PlateRun, PlateSettings, PlateTest, test_plates};
pub use replicates::{Replicates, Spread};

use crate::suitability::Limit;

/// What is known of one injection.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Conditions {
    /// In mg/mL.
    pub concentration: Option<f64>,
    /// In µL.
    pub injection_volume: Option<f64>,
    /// The column's, in °C.
    pub temperature: Option<f64>,
    /// Runs of one group are replicates; `None` takes the sample's name.
    pub group: Option<String>,
}

impl Conditions {
    /// For a run of the sample `name`.
    pub fn group_of<'a>(&'a self, name: &'a str) -> &'a str {
        self.group.as_deref().unwrap_or(name)
    }
}

/// The settings that all runs share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reporting {
    /// The masses, in g/mol, that part the sample into fractions.
    pub cuts: Vec<f64>,
    /// In %.
    pub percentiles: Vec<f64>,
    pub limits: Vec<Limit>,
    /// Whether the limits are for the corrected results, and not the uncorrected ones.
    pub judge_corrected: bool,
}

impl Default for Reporting {
    fn default() -> Self {
        Self {
            cuts: vec![500.0, 1000.0],
            percentiles: vec![10.0, 50.0, 90.0],
            limits: Vec::new(),
            judge_corrected: false,
        }
    }
}

/// A file that a result rests on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub name: String,
    pub sha256: String,
}

impl Input {
    pub fn new(name: &str, export: &crate::import::Export) -> Self {
        Self { name: name.to_owned(), sha256: export.sha256.clone() }
    }
}

/// For a concentration or an injected volume.
pub fn check_amount(amount: f64) -> Result<f64, String> {
    if amount > 0.0 && amount < 1e5 {
        Ok(amount)
    } else {
        Err(format!("{amount} is not possible. Give a positive amount, in the unit shown."))
    }
}

pub fn check_temperature(celsius: f64) -> Result<f64, String> {
    if (-50.0..=250.0).contains(&celsius) {
        Ok(celsius)
    } else {
        Err(format!("{celsius} °C is not possible. Give −50 to 250 °C."))
    }
}
