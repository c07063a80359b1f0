//! Mark-Houwink constants, [η] = K·Mᵃ, and the conversion of one polymer's calibration to another's.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Calibration, CalibrationError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ViscosityUnit {
    #[serde(rename = "mL/g")]
    MillilitresPerGram,
    #[serde(rename = "dL/g")]
    DecilitresPerGram,
}

impl ViscosityUnit {
    pub const ALL: [Self; 2] = [Self::DecilitresPerGram, Self::MillilitresPerGram];

    pub fn name(self) -> &'static str {
        match self {
            Self::MillilitresPerGram => "mL/g",
            Self::DecilitresPerGram => "dL/g",
        }
    }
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

    pub fn check(&self) -> Result<(), CalibrationError> {
        let is_possible = (1e-12..1e3).contains(&self.k) && self.a > 0.0 && self.a <= 2.0;
        if is_possible { Ok(()) } else { Err(CalibrationError::MarkHouwink { k: self.k, a: self.a }) }
    }

    /// The two units are a hundredfold apart, which takes a coil out of the usual range.
    pub fn is_unusual(&self) -> bool {
        !(0.03..10.0).contains(&self.intrinsic_viscosity(1e5))
    }
}

impl fmt::Display for MarkHouwink {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "K = {} {}, a = {}", self.k, self.unit.name(), self.a)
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
    ///
    /// Chains that elute together have the same [η]·M = K·M^(1+a), so
    /// log M₂ = [log(K₁/K₂) + (1 + a₁)·log M₁] / (1 + a₂).
    pub fn apply(&self, curve: &Calibration) -> Result<Option<(Calibration, String)>, CalibrationError> {
        self.standards.iter().chain(&self.sample).try_for_each(MarkHouwink::check)?;
        Ok(self.standards.zip(self.sample).map(|(from, to)| {
            let ratio = from.intrinsic_viscosity(1.0) / to.intrinsic_viscosity(1.0);
            let converted = curve.converted([ratio.log10(), 1.0 + from.a].map(|term| term / (1.0 + to.a)));
            (converted, format!("universal calibration ({to})"))
        }))
    }

    pub fn converts(&self) -> bool {
        self.standards.is_some() && self.sample.is_some()
    }
}
