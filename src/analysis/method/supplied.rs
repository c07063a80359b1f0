//! What a run's sequence supplies to its analysis: the outcomes of work on other runs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{ColumnCalibration, LowMassEnd};
use crate::trace::{SharedPeak, Trace};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Supplied {
    /// `None` takes the file's own curve.
    pub calibration: Option<Arc<ColumnCalibration>>,
    /// It is subtracted from the run.
    pub blank: Option<Arc<Blank>>,
    /// The peaks of the sequence's blanks, before any flow correction. They are no polymer.
    pub blank_peaks: Vec<SharedPeak>,
    /// `None` leaves it to the run alone.
    pub low_mass_end: Option<LowMassEnd>,
    /// The name of another sequence that the run fits just as well.
    pub rival: Option<String>,
}

impl Supplied {
    /// A calibration, and no blank.
    pub fn of(calibration: impl Into<Arc<ColumnCalibration>>) -> Self {
        Self { calibration: Some(calibration.into()), ..Self::default() }
    }

    pub(super) fn gives_same_results(&self, other: &Self) -> bool {
        let has_same_calibration = match (&self.calibration, &other.calibration) {
            (Some(first), Some(second)) => Arc::ptr_eq(first, second) || first.gives_same_results(second),
            (first, second) => first.is_none() && second.is_none(),
        };
        has_same_calibration
            && self.blank == other.blank
            && self.blank_peaks == other.blank_peaks
            && self.low_mass_end == other.low_mass_end
            && self.rival == other.rival
    }
}

/// A run of solvent alone, on volumes without any flow correction.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Blank {
    pub name: String,
    pub detector: String,
    pub trace: Trace,
}

impl Blank {
    /// Stands for a blank whose file gave no trace. A run from which it is to be subtracted then gets an error, and
    /// not the result that it would have without a blank.
    pub fn unreadable(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            detector: String::new(),
            trace: Trace { start: 0.0, step: 0.0, signal: vec![0.0] },
        }
    }

    pub(in crate::analysis) fn is_readable(&self) -> bool {
        self.trace.count() >= 2 && self.trace.step > 0.0
    }
}

impl PartialEq for Blank {
    /// Many runs share one long blank, and their methods are compared after every edit.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.name == other.name && self.detector == other.detector && self.trace == other.trace)
    }
}
