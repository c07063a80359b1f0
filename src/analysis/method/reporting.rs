//! The further figures to report, and the limits that a sample must meet.

use serde::{Deserialize, Serialize};

use crate::suitability::Limit;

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
