//! Every setting of an analysis, as one value. Volumes are in mL, after any flow correction.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::quality::{Conditions, Reporting};
use super::{ColumnCalibration, Uncertainty};
use crate::broadening::{Correction, Kernel};
use crate::calibration::{Calibration, Conversion};
use crate::detectors::{Detectors, Evaluation, Route};
use crate::import::Export;
use crate::trace::{AxisUnit, Trace};

/// A setting that is `None` follows the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Method {
    pub unit: Option<AxisUnit>,
    /// In mL/min.
    pub flow: Option<f64>,
    pub detector: Option<String>,
    pub marker: Marker,
    pub blank: Option<Arc<Blank>>,
    pub polarity: Polarity,
    pub despike: bool,
    /// Stretches across which the trace is bridged.
    pub excluded: Vec<[f64; 2]>,
    pub baseline: Span,
    /// Further volumes at which the baseline meets the trace.
    pub baseline_via: Vec<f64>,
    /// The export has had its baseline taken off, so it is zero, for every detector.
    pub zero_baseline: bool,
    pub splits: Splits,
    pub limits: Span,
    pub negative_slices: Option<NegativeSlices>,
    pub calibration: Option<ColumnCalibration>,
    pub kernel: KernelChoice,
    pub correction: Correction,
    pub uncertainty: Uncertainty,
    pub detectors: Detectors,
    pub evaluation: Evaluation,
    pub conversion: Conversion,
    pub conditions: Conditions,
    pub reporting: Reporting,
}

impl Method {
    pub fn curve<'a>(&'a self, export: &'a Export) -> Option<&'a Calibration> {
        self.calibration
            .as_ref()
            .filter(|_| !export.is_distribution())
            .map(|calibration| &calibration.curve)
            .or(export.vendor.calibration.as_ref())
    }

    /// Only the settings by which a file becomes a trace.
    #[must_use]
    pub fn reading(&self) -> Self {
        let Self { unit, flow, detector, marker, blank, polarity, despike, excluded, .. } = self.clone();
        Self { unit, flow, detector, marker, blank, polarity, despike, excluded, ..Self::default() }
    }

    pub(super) fn has_automatic_limits(&self, export: &Export) -> bool {
        !export.is_distribution()
            && (self.limits == Span::Auto || (self.limits == Span::File && export.vendor.limits.is_none()))
    }

    /// For what is defined only by a calibration curve.
    pub fn require_conventional(&self, what: &'static str) -> Result<(), super::AnalysisError> {
        if self.evaluation.route == Route::Conventional {
            Ok(())
        } else {
            Err(super::AnalysisError::OnlyConventional(what))
        }
    }

    /// Whether a corrected result can be expected.
    pub fn corrects(&self) -> bool {
        self.kernel().is_some()
            || (self.evaluation.route != Route::Conventional
                && self.evaluation.remedy == crate::detectors::Remedy::ShiftByHand)
    }

    pub fn kernel(&self) -> Option<&Kernel> {
        match &self.kernel {
            KernelChoice::Calibration => self.calibration.as_ref()?.kernel.as_ref(),
            KernelChoice::Off => None,
            KernelChoice::Given(kernel) => Some(kernel),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Span {
    /// The file's own, or automatic if it has none.
    #[default]
    File,
    Auto,
    Between([f64; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NegativeSlices {
    Keep,
    Zero,
}

/// A run of solvent alone, on volumes without any flow correction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Blank {
    pub name: String,
    pub detector: String,
    pub trace: Trace,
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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Splits {
    #[default]
    None,
    Valleys,
    At(Vec<f64>),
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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum KernelChoice {
    #[default]
    Calibration,
    Off,
    Given(Kernel),
}
