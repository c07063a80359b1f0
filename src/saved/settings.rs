//! The saved files that hold settings, and no run.

use serde::{Deserialize, Serialize};

use super::{Library, MethodFile, Stored, StoredError};
use crate::analysis::{ColumnCalibration, Paper};

use crate::import::Layouts;
use crate::simulate::Scenario;

impl Stored for ColumnCalibration {
    const KIND: &'static str = "calibration";
    /// Version 2 adds `shared_peaks` and `shelf`, version 3 the kernel's `tail`, and version 4 `name` and `profile`.
    const VERSION: u64 = 4;

    fn version(&self) -> u64 {
        if self.name.is_some() || self.profile.is_some() {
            4
        } else if self.kernel.as_ref().is_some_and(|kernel| kernel.tail().is_some()) {
            3
        } else if self.shared_peaks.is_empty() && self.shelf.is_none() {
            1
        } else {
            2
        }
    }
}

impl Stored for Layouts {
    const KIND: &'static str = "layouts";
    const VERSION: u64 = 1;
}

/// What a browser remembers of its user's habits. No result depends on it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// Whether saved and copied tables have decimal commas.
    pub decimal_commas: bool,
}

impl Stored for Preferences {
    const KIND: &'static str = "preferences";
    const VERSION: u64 = 1;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SimulatorSetup {
    pub scenario: Scenario,
    /// The one whose figures are shown.
    pub paper: Option<Paper>,
}

impl SimulatorSetup {
    pub fn of(paper: Paper) -> Self {
        Self { scenario: paper.scenario(), paper: Some(paper) }
    }
}

impl Stored for SimulatorSetup {
    const KIND: &'static str = "simulation";
    const VERSION: u64 = 1;
}

/// Any of them that can be among the files of a drop.
#[derive(Clone, Debug)]
pub enum SettingsFile {
    Calibration(Box<ColumnCalibration>),
    Method(Box<MethodFile>),
    Library(Library),
    Simulation(Box<SimulatorSetup>),
}

impl SettingsFile {
    /// `None` if the bytes do not claim to be one.
    pub fn read(bytes: &[u8]) -> Option<Result<Self, StoredError>> {
        fn claimed<T: Stored>(bytes: &[u8], wrap: fn(T) -> SettingsFile) -> Option<Result<SettingsFile, StoredError>> {
            T::is_claimed_by(bytes).then(|| T::from_json(bytes).map(wrap))
        }
        claimed(bytes, |setup| Self::Simulation(Box::new(setup)))
            .or_else(|| claimed(bytes, Self::Library))
            .or_else(|| claimed(bytes, |calibration| Self::Calibration(Box::new(calibration))))
            .or_else(|| claimed(bytes, |method| Self::Method(Box::new(method))))
    }
}
