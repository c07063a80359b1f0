//! What an analysis gives.

use serde::{Deserialize, Serialize};

use super::multidetector::Detected;
use super::{AnalysisError, Assessment, Finding, LowMass, Part, Prepared, RegionResult};
use crate::broadening::Solution;
use crate::calibration::Calibration;
use crate::components::Composition;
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
    /// For a sample that is too narrow for the column to tell, all that can be said of its Đ.
    pub dispersity_below: Option<f64>,
}

impl Corrected {
    /// Such as "below 1.02".
    pub fn bound(&self) -> Option<String> {
        self.dispersity_below.map(|bound| format!("below {bound:.2}"))
    }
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
    /// `None` unless components were asked for and found.
    pub composition: Option<Composition>,
    pub regions: Vec<RegionResult>,
    pub low_mass: LowMass,
    /// The file's own results for the same detector.
    pub vendor: Option<VendorResults>,
    /// What further detectors show.
    pub detected: Option<Box<Detected>>,
    pub assessment: Assessment,
    pub findings: Vec<Finding>,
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
            composition: None,
            regions: Vec::new(),
            low_mass: LowMass::default(),
            vendor: None,
            detected: None,
            assessment: Assessment::default(),
            findings: prepared.findings.clone(),
        }
    }

    /// Down to which mass it counts, and how Mn would move with that end.
    pub fn counted_down_to(&self) -> Option<String> {
        self.low_mass.in_words(self.uncorrected.averages.mn)
    }

    /// The corrected one, or failing that the uncorrected.
    pub fn best(&self) -> &Outcome {
        self.corrected.as_ref().map_or(&self.uncorrected, |corrected| &corrected.outcome)
    }

    /// A setting that is wrong in itself must not be passed over with a mere note.
    pub(super) fn not_corrected(&mut self, error: AnalysisError) -> Result<(), AnalysisError> {
        match error {
            AnalysisError::Broadening(error) if error.is_of_setting() => return Err(error.into()),
            AnalysisError::Detector(error @ DetectorError::Impossible { .. }) => return Err(error.into()),
            error => self.findings.push(Finding::NotCorrected(error)),
        }
        Ok(())
    }
}
