//! A column's calibration, as it is saved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::findings::rules;
use crate::analysis::{BroadOrigin, Finding, Input, PlateTest};
use crate::broadening::Kernel;
use crate::calibration::{Calibration, CalibrationPoint};
use crate::suitability::Valley;
use crate::text::day_number;
use crate::trace::{Profile, SharedPeak};

/// Laboratories calibrate again after about so many days.
const FRESH_DAYS: i64 = 30;

/// A curve and a kernel from the same standards, with the conditions under which they hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ColumnCalibration {
    /// By which results refer to it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// That of the runs for which it holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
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
    /// The peaks before that front which all the standards' runs share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shared_peaks: Vec<SharedPeak>,
    /// The height of a shelf behind the standards, which release 0.2.0 stored. The kernel's slow tail describes it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shelf: Option<f64>,
    pub sequence: Option<String>,
    #[serde(default)]
    pub logbook: Logbook,
    /// The standards' runs.
    #[serde(default)]
    pub inputs: Vec<Input>,
    #[serde(default)]
    pub valleys: Vec<Valley>,
    pub plates: Option<PlateTest>,
    /// For a calibration from a broad standard.
    pub broad: Option<BroadOrigin>,
}

/// What the analyst notes of a calibration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Logbook {
    /// As 2026-03-31.
    pub date: Option<String>,
    /// The columns and the eluent, in words.
    pub system: Option<String>,
    /// In °C.
    pub temperature: Option<f64>,
    /// Of each standard, in mg/mL.
    pub concentration: Option<f64>,
    /// In µL.
    pub injection_volume: Option<f64>,
}

impl ColumnCalibration {
    pub fn findings(&self) -> Vec<Finding> {
        rules::of_calibration(self)
    }

    /// A note, if it was made long before or after that `day`, which is counted from 1970.
    pub fn age_on(&self, day: u32) -> Option<Finding> {
        let days = i64::from(day) - i64::from(day_number(self.logbook.date.as_deref()?)?);
        (days.abs() > FRESH_DAYS).then_some(Finding::OldCalibration { days })
    }

    /// Whether the two differ at most in their name, their date and the description of their system.
    pub(in crate::analysis) fn gives_same_results(&self, other: &Self) -> bool {
        let Logbook { date, system, .. } = other.logbook.clone();
        Self { name: other.name.clone(), logbook: Logbook { date, system, ..self.logbook }, ..self.clone() } == *other
    }
}

impl From<Calibration> for Arc<ColumnCalibration> {
    fn from(curve: Calibration) -> Self {
        Self::new(curve.into())
    }
}

impl From<Calibration> for ColumnCalibration {
    fn from(curve: Calibration) -> Self {
        Self {
            name: None,
            profile: None,
            curve,
            points: Vec::new(),
            kernel: None,
            kernel_problem: None,
            material: None,
            repeat_unit: None,
            flow: None,
            marker: None,
            solvent_front: None,
            shared_peaks: Vec::new(),
            shelf: None,
            sequence: None,
            logbook: Logbook::default(),
            inputs: Vec::new(),
            valleys: Vec::new(),
            plates: None,
            broad: None,
        }
    }
}
