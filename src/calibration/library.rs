//! What a laboratory types once: Mark-Houwink constants, and the certificates of its standards.

use serde::{Deserialize, Serialize};

use super::{CalibrationError, MarkHouwink, ViscosityUnit};

/// Constants hold for one polymer, in one solvent, at one temperature.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constants {
    pub polymer: String,
    pub solvent: String,
    /// In °C.
    pub temperature: f64,
    pub constants: MarkHouwink,
    pub source: String,
}

impl Constants {
    pub fn title(&self) -> String {
        format!("{} in {}, {} °C", self.polymer, self.solvent, self.temperature)
    }
}

/// What is known of a standard beside its mass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certified {
    /// In g/mol.
    pub mp: f64,
    pub dispersity: Option<f64>,
    /// In the fit; `None` is 1.
    pub weight: Option<f64>,
}

impl Certified {
    pub fn check(&self) -> Result<(), CalibrationError> {
        match (self.weight, self.dispersity) {
            (Some(weight), _) if !(1e-3..=1e3).contains(&weight) => Err(CalibrationError::Weight(weight)),
            (_, Some(dispersity)) if !(1.0..100.0).contains(&dispersity) => {
                Err(CalibrationError::Dispersity(dispersity))
            }
            _ => Ok(()),
        }
    }
}

/// One injection of a set: a standard or a cocktail.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vial {
    pub name: String,
    pub standards: Vec<Certified>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StandardSet {
    pub name: String,
    pub material: Option<String>,
    pub vials: Vec<Vial>,
}

impl Constants {
    /// Those that a new library has.
    pub fn built_in() -> Vec<Self> {
        const POLYMER_CHAR: &str =
            "Polymer Char GPC One 3.10, as set in a results workbook of 2025 (github.com/LaetitiaDlr/GPC_analysis)";
        let entry = |(polymer, solvent, temperature, k, a, source): (&str, &str, f64, f64, f64, &str)| Constants {
            polymer: polymer.to_owned(),
            solvent: solvent.to_owned(),
            temperature,
            constants: MarkHouwink { k, unit: ViscosityUnit::DecilitresPerGram, a },
            source: source.to_owned(),
        };
        let constants = [
            (
                "PS",
                "THF",
                35.0,
                1.41e-4,
                0.7,
                "The manual of the R package measure.sec, sec_calibration_standards, which cites no measurement and misprints the unit as mL/g",
            ),
            (
                "PMMA",
                "THF",
                30.0,
                7.56e-5,
                0.731,
                "Chen, Li, Hadjichristidis and Mays, Polymer Bulletin 1993, pages 575–578 (abstract)",
            ),
            ("PS", "1,2,4-trichlorobenzene", 160.0, 1.016e-4, 0.722, POLYMER_CHAR),
            ("PP", "1,2,4-trichlorobenzene", 160.0, 1.9e-4, 0.725, POLYMER_CHAR),
        ];
        constants.map(entry).to_vec()
    }
}
