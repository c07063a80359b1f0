//! The settings by which a file becomes a trace.

use serde::{Deserialize, Serialize};

use crate::numeric::Interval;
use crate::trace::AxisUnit;

/// A setting that is `None` follows the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub unit: Option<AxisUnit>,
    /// In mL/min.
    pub flow: Option<f64>,
    pub detector: Option<String>,
    pub marker: Marker,
    pub polarity: Polarity,
    pub despike: bool,
    /// The stretches across which the trace is bridged.
    pub excluded: Vec<Interval>,
}

impl Reading {
    /// For a run without polymer, such as a blank's or a marker's. It is not shifted or turned over.
    #[must_use]
    pub fn as_recorded(self) -> Self {
        Self { marker: Marker::Off, polarity: Polarity::Positive, ..self }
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

    /// With the calibration's flow marker as the reference, unless the run has a setting of its own.
    #[must_use]
    pub fn with_marker_near(self, reference: Option<f64>) -> Self {
        match (self.marker, reference) {
            (Marker::Auto, Some(reference)) => Self { marker: Marker::Near(reference), ..self },
            _ => self,
        }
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
