//! A column's calibration, as it is saved.

use serde::{Deserialize, Serialize};

use crate::broadening::Kernel;
use crate::calibration::{Calibration, CalibrationPoint};

/// A curve and a kernel from the same standards, with the conditions under which they hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ColumnCalibration {
    pub curve: Calibration,
    #[serde(default)]
    pub points: Vec<CalibrationPoint>,
    pub kernel: Option<Kernel>,
    /// Why the standards gave no kernel.
    pub kernel_problem: Option<String>,
    /// The standards' polymer, such as "PMMA".
    pub material: Option<String>,
    /// In g/mol, as used for the kernel.
    pub repeat_unit: Option<f64>,
    /// The flow, in mL/min, by which the standards' times became volumes.
    pub flow: Option<f64>,
    /// The flow marker's reference volume.
    pub marker: Option<f64>,
    /// The volume from which the solvent's peaks elute.
    pub solvent_front: Option<f64>,
    pub sequence: Option<String>,
}

impl ColumnCalibration {
    pub fn doubt(&self) -> Option<super::Warning> {
        super::checks::of_calibration(self)
    }
}

impl From<Calibration> for ColumnCalibration {
    fn from(curve: Calibration) -> Self {
        Self {
            curve,
            points: Vec::new(),
            kernel: None,
            kernel_problem: None,
            material: None,
            repeat_unit: None,
            flow: None,
            marker: None,
            solvent_front: None,
            sequence: None,
        }
    }
}
