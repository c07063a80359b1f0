//! What an analysis gives.

use serde::{Deserialize, Serialize};

use super::multidetector::Detected;
use super::{AnalysisError, Assessment, Part, Prepared, Warning};
use crate::broadening::Solution;
use crate::calibration::Calibration;
use crate::detectors::{DetectorError, Route, Slices};
use crate::distribution::{Averages, Distribution};
use crate::import::VendorResults;
use crate::trace::Trace;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub averages: Averages,
    pub distribution: Distribution,
}

impl Outcome {
    pub(super) fn of(slices: &Trace, curve: &Calibration) -> Result<Self, AnalysisError> {
        Ok(Self { averages: Averages::of(slices, curve)?, distribution: Distribution::of(slices, curve) })
    }

    /// Of slices whose masses were measured, with the curve that is equivalent to those.
    pub(super) fn of_measured(slices: &Slices) -> Result<(Self, Calibration), AnalysisError> {
        let averages = slices.averages(0..slices.concentration.count())?;
        let curve = slices.equivalent_curve().map_err(|_| DetectorError::NotFalling("the detectors".into()))?;
        Ok((Self { averages, distribution: Distribution::of(&slices.concentration, &curve) }, curve))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Corrected {
    pub outcome: Outcome,
    /// After a volume shift, which inverts nothing, it has only `sharp`, and no `refit`.
    pub solution: Solution,
    /// The kernel at the peak and the inversion, in words.
    pub description: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    /// What the masses are, such as "PMMA-equivalent".
    pub basis: String,
    pub route: Route,
    /// Of the uncorrected slices. On any route but the conventional one it follows from their masses.
    pub curve: Calibration,
    /// The baseline-free heights between the limits.
    #[serde(with = "crate::trace::packed")]
    pub slices: Trace,
    pub uncorrected: Outcome,
    pub corrected: Option<Corrected>,
    /// Each peak by itself, if the run is split.
    pub parts: Vec<Part>,
    /// The file's own results for the same detector.
    pub vendor: Option<VendorResults>,
    /// What further detectors show.
    pub detected: Option<Box<Detected>>,
    pub assessment: Assessment,
    pub warnings: Vec<Warning>,
}

impl Results {
    pub(super) fn new(
        basis: String,
        curve: Calibration,
        slices: Trace,
        uncorrected: Outcome,
        prepared: &Prepared,
    ) -> Self {
        Self {
            basis,
            route: Route::Conventional,
            curve,
            slices,
            uncorrected,
            corrected: None,
            parts: Vec::new(),
            vendor: None,
            detected: None,
            assessment: Assessment::default(),
            warnings: prepared.warnings.clone(),
        }
    }

    /// A setting that is wrong in itself must not be passed over with a mere warning.
    pub(super) fn not_corrected(&mut self, error: AnalysisError) -> Result<(), AnalysisError> {
        match error {
            AnalysisError::Broadening(error) if error.is_of_setting() => return Err(error.into()),
            AnalysisError::Detector(error @ DetectorError::Impossible { .. }) => return Err(error.into()),
            error => self.warnings.push(Warning::NotCorrected(error)),
        }
        Ok(())
    }
}
