//! What a laboratory keeps from one project to the next.

use serde::{Deserialize, Serialize};

use super::Stored;
use crate::analysis::ColumnCalibration;
use crate::calibration::{Constants, StandardSet};
use crate::suitability::Specification;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Library {
    pub constants: Vec<Constants>,
    pub sets: Vec<StandardSet>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub specifications: Vec<Specification>,
    /// Each has a name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub calibrations: Vec<ColumnCalibration>,
}

impl Stored for Library {
    const KIND: &'static str = "library";
    /// Version 2 adds `specifications` and `calibrations`.
    const VERSION: u64 = 2;

    fn version(&self) -> u64 {
        if self.specifications.is_empty() && self.calibrations.is_empty() { 1 } else { 2 }
    }
}

impl Default for Library {
    fn default() -> Self {
        Self {
            constants: Constants::built_in(),
            sets: Vec::new(),
            specifications: Vec::new(),
            calibrations: Vec::new(),
        }
    }
}

/// An entry replaces one of the same title.
impl Library {
    pub fn keep_constants(&mut self, constants: Constants) {
        self.constants.retain(|own| own.title() != constants.title());
        self.constants.push(constants);
    }

    pub fn keep_set(&mut self, set: StandardSet) {
        self.sets.retain(|own| own.name != set.name);
        self.sets.push(set);
    }

    pub fn keep_specification(&mut self, specification: Specification) {
        self.specifications.retain(|own| own.name != specification.name);
        self.specifications.push(specification);
    }

    /// Last month's calibration of the same name stays, under its own date.
    pub fn keep_calibration(&mut self, calibration: ColumnCalibration) {
        self.calibrations.retain(|own| own.name != calibration.name || own.logbook.date != calibration.logbook.date);
        self.calibrations.push(calibration);
    }

    pub fn merge(&mut self, other: Self) {
        other.calibrations.into_iter().for_each(|calibration| self.keep_calibration(calibration));
        other.constants.into_iter().for_each(|constants| self.keep_constants(constants));
        other.sets.into_iter().for_each(|set| self.keep_set(set));
        other.specifications.into_iter().for_each(|specification| self.keep_specification(specification));
    }
}
