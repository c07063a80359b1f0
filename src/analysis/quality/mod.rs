//! What quality control asks of a run beyond its averages.

use serde::{Deserialize, Serialize};

use super::{Method, Prepared, Results};
use crate::import::Export;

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

/// The settings that all runs share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reporting {}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Details {}

impl Details {
    /// From every slice of `results`, whose own details are not yet set.
    pub(super) fn of(_export: &Export, _prepared: &Prepared, _results: &Results, _method: &Method) -> Self {
        Self {}
    }
}
