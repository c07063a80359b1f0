//! Mark-Houwink constants, [η] = K·Mᵃ, and the conversion of one polymer's calibration to another's.

use serde::{Deserialize, Serialize};

use super::{Calibration, CalibrationError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ViscosityUnit {
    #[serde(rename = "mL/g")]
    MillilitresPerGram,
    #[serde(rename = "dL/g")]
    DecilitresPerGram,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MarkHouwink {
    pub k: f64,
    pub unit: ViscosityUnit,
    pub a: f64,
}

impl MarkHouwink {
    /// In dL/g, of chains of `mass` g/mol.
    pub fn intrinsic_viscosity(&self, mass: f64) -> f64 {
        self.k * mass.powf(self.a) / if self.unit == ViscosityUnit::MillilitresPerGram { 100.0 } else { 1.0 }
    }
}

/// The constants of the standards' polymer, and of the sample's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Conversion {
    pub standards: Option<MarkHouwink>,
    pub sample: Option<MarkHouwink>,
}

impl Conversion {
    /// The sample's curve and what its masses are, or `None` if nothing is converted.
    pub fn apply(&self, _curve: &Calibration) -> Result<Option<(Calibration, String)>, CalibrationError> {
        Ok(None)
    }
}
