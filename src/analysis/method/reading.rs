//! The settings by which a file becomes a trace.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::Acquisition;
use crate::numeric::Interval;
use crate::trace::{AxisUnit, MarkerVolumes, SharedPeak, Trace};

/// A setting that is `None` follows the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub unit: Option<AxisUnit>,
    /// In mL/min.
    pub flow: Option<f64>,
    pub detector: Option<String>,
    pub marker: Marker,
    pub blank: Option<Arc<Blank>>,
    /// The peaks of the sequence's blanks, before any flow correction. They are no polymer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub blank_peaks: Vec<SharedPeak>,
    pub polarity: Polarity,
    pub despike: bool,
    /// The stretches across which the trace is bridged.
    pub excluded: Vec<Interval>,
}

impl Reading {
    /// For a run without polymer, such as a blank's or a marker's. It is not shifted or turned over, and nothing is
    /// subtracted from it.
    #[must_use]
    pub fn as_recorded(self) -> Self {
        Self { marker: Marker::Off, polarity: Polarity::Positive, blank: None, ..self }
    }

    /// How the blank of a run that is read like this is read: with the same axis and detector, and despiked alike.
    #[must_use]
    pub fn for_its_blank(&self) -> Self {
        Self {
            unit: self.unit,
            flow: self.flow,
            detector: self.detector.clone(),
            despike: self.despike,
            ..Self::default()
        }
    }

    /// For another detector of a run that was acquired so: on the same volumes, and without the first one's blank.
    #[must_use]
    pub(in crate::analysis) fn like(&self, acquisition: &Acquisition) -> Self {
        let given = |MarkerVolumes { reference, observed }| Marker::Given { reference, observed };
        let marker = acquisition.marker.map_or(Marker::Off, given);
        Self {
            flow: acquisition.flow,
            marker,
            blank: None,
            blank_peaks: Vec::new(),
            polarity: Polarity::Auto,
            ..self.clone()
        }
    }

    /// With the calibration's flow marker as the reference, unless the run has a setting of its own.
    #[must_use]
    pub fn with_marker_near(self, reference: Option<f64>) -> Self {
        match (self.marker, reference) {
            (Marker::Auto, Some(reference)) => Self { marker: Marker::Near(reference), ..self },
            _ => self,
        }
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

/// Which way the polymer's peak points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Polarity {
    #[default]
    Auto,
    Positive,
    Negative,
}

/// The flow correction, which scales all volumes so that a marker sits where it did when the
/// column was calibrated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Marker {
    /// The calibration's marker if it has one, or else the file's correction.
    #[default]
    Auto,
    Off,
    /// Found in the run, near this reference volume.
    Near(f64),
    Given {
        reference: f64,
        observed: f64,
    },
}
