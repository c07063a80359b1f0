//! The further figures to report, and the limits that a sample must meet.

use serde::{Deserialize, Serialize};

use crate::suitability::{Limit, Specification};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reporting {
    /// The masses, in g/mol, that part the sample into fractions.
    pub cuts: Vec<f64>,
    /// In %.
    pub percentiles: Vec<f64>,
    /// This name, `limits` and `judge_corrected` are the parts of a `Specification`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub specification: String,
    pub limits: Vec<Limit>,
    pub judge_corrected: bool,
}

impl Default for Reporting {
    fn default() -> Self {
        Self {
            cuts: vec![500.0, 1000.0],
            percentiles: vec![10.0, 50.0, 90.0],
            specification: String::new(),
            limits: Vec::new(),
            judge_corrected: false,
        }
    }
}

impl Reporting {
    pub fn specification(&self) -> Specification {
        Specification {
            name: self.specification.clone(),
            limits: self.limits.clone(),
            judge_corrected: self.judge_corrected,
        }
    }

    pub fn set_specification(&mut self, Specification { name, limits, judge_corrected }: Specification) {
        (self.specification, self.limits, self.judge_corrected) = (name, limits, judge_corrected);
    }
}
