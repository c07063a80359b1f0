//! What the user asks of an analysis. Volumes are in mL, after any flow correction.
//!
//! What the sequence supplies is a `Supplied`, what the analysis chose is its `Choices`, and what a person accepted is
//! an `Acceptance`.

mod conditions;
mod integration;
mod reading;
mod reporting;
mod supplied;

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Acquisition, AnalysisError, Uncertainty};
use crate::broadening::{Correction, Kernel};
use crate::calibration::{Calibration, Conversion};
use crate::components::ComponentSettings;
use crate::detectors::{Detectors, Evaluation, Remedy, Route};
use crate::import::Export;
use crate::trace::{AxisUnit, MarkerVolumes};
pub use conditions::{ConditionError, Conditions, check_amount, check_temperature};
pub use integration::{BaselineCourse, BaselineKind, Integration, NegativeSlices, RegionChoice, Span, Splits};
pub use reading::{Marker, Polarity, Reading};
pub use reporting::Reporting;
pub use supplied::{Blank, Supplied};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]

pub struct Method {
    pub reading: Reading,
    pub integration: Integration,

    pub conversion: Conversion,
    pub broadening: Broadening,
    pub detectors: Detectors,
    pub evaluation: Evaluation,
    pub conditions: Conditions,
    pub reporting: Reporting,
    /// `None` fits no components.
    pub components: Option<ComponentSettings>,
    /// What these settings are applied with.
    pub supplied: Supplied,
}

/// How band broadening is taken out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Broadening {
    pub kernel: KernelChoice,
    pub correction: Correction,
    pub uncertainty: Uncertainty,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum KernelChoice {
    #[default]
    Calibration,
    Off,
    Given(Kernel),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct CalibrationLabel {
    pub name: String,
    /// As 2026-03-31.
    pub date: Option<String>,
}

impl fmt::Display for CalibrationLabel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.date {
            Some(date) if self.name.contains(date) => out.write_str(&self.name),
            Some(date) => write!(out, "{}, {date}", self.name),
            None => write!(out, "{}, undated", self.name),
        }
    }
}

impl From<Reading> for Method {
    fn from(reading: Reading) -> Self {
        Self { reading, ..Self::default() }
    }
}

impl Method {
    /// Only what makes a trace of a file: its reading and its blanks.
    #[must_use]
    pub fn for_reading(&self) -> Self {
        Self {
            supplied: Supplied { calibration: None, low_mass_end: None, ..self.supplied.clone() },
            ..self.reading.clone().into()
        }
    }

    /// For another detector of a run that was acquired so: on the same volumes, and without the first one's blanks.
    pub(super) fn for_detector(&self, name: &str, acquisition: &Acquisition) -> Self {
        let given = |MarkerVolumes { reference, observed }| Marker::Given { reference, observed };
        let reading = Reading {
            detector: Some(name.to_owned()),
            flow: acquisition.flow,
            marker: acquisition.marker.map_or(Marker::Off, given),
            polarity: Polarity::Auto,
            ..self.reading.clone()
        };
        let (calibration, low_mass_end) = (self.supplied.calibration.clone(), self.supplied.low_mass_end);
        let supplied = Supplied { calibration, low_mass_end, ..Supplied::default() };
        Self { reading, supplied, ..self.clone() }
    }

    /// The calibration's curve, or else the file's. One that the file gives over time follows the flow.
    pub fn curve<'a>(&'a self, export: &'a Export) -> Option<Cow<'a, Calibration>> {
        if let Some(calibration) = &self.supplied.calibration {
            return Some(Cow::Borrowed(&calibration.curve));
        }
        let curve = export.vendor.calibration.as_ref()?;
        if !export.vendor.is_curve_timed {
            return Some(Cow::Borrowed(curve));
        }
        let (unit, flow) = (export.run.unit.unwrap_or(AxisUnit::Minutes), export.run.flow.unwrap_or(1.0));
        let millilitres = self.reading.unit.unwrap_or(unit).millilitres(self.reading.flow.unwrap_or(flow));
        Some(Cow::Owned(curve.stretched(millilitres / unit.millilitres(flow))))
    }

    /// The name and the date of the calibration, as every result gives them.
    pub fn calibration_label(&self) -> CalibrationLabel {
        match &self.supplied.calibration {
            _ if self.evaluation.route.scatters() => CalibrationLabel { name: "none".to_owned(), date: None },
            Some(own) => CalibrationLabel {
                name: own.name.clone().unwrap_or("unnamed".to_owned()),
                date: own.logbook.date.clone(),
            },
            None => CalibrationLabel { name: "the file’s own".to_owned(), date: None },
        }
    }

    /// Refuses `what`, which is defined only by a calibration curve, on any other route.
    pub fn require_conventional(&self, what: &'static str) -> Result<(), AnalysisError> {
        if self.evaluation.route == Route::Conventional {
            Ok(())
        } else {
            Err(AnalysisError::OnlyConventional(what.into()))
        }
    }

    /// Whether Mark-Houwink constants convert the masses. Those that detectors measure are the sample's own already.
    pub(super) fn converts_on(&self, route: Route) -> bool {
        route == Route::Conventional && self.conversion.converts()
    }

    /// Whether a corrected result can be expected.
    pub fn corrects(&self) -> bool {
        self.kernel().is_some()
            || (self.evaluation.route != Route::Conventional && self.evaluation.remedy == Remedy::ShiftByHand)
    }

    pub fn kernel(&self) -> Option<&Kernel> {
        match &self.broadening.kernel {
            KernelChoice::Calibration => self.supplied.calibration.as_ref()?.kernel.as_ref(),
            KernelChoice::Off => None,
            KernelChoice::Given(kernel) => Some(kernel),
        }
    }

    /// Whether the two differ only in what no result depends on: the intervals' settings, the replicate group, the
    /// calibration's date and description, and the inversion where there is no kernel.
    pub fn gives_same_results(&self, other: &Self) -> bool {
        let Self {
            reading,
            integration,
            supplied,
            conversion,
            broadening,
            detectors,
            evaluation,
            conditions,
            reporting,
            components,
        } = self;
        supplied.gives_same_results(&other.supplied)
            && *reading == other.reading
            && *integration == other.integration
            && *conversion == other.conversion
            && broadening.kernel == other.broadening.kernel
            && (broadening.correction == other.broadening.correction || self.kernel().is_none())
            && *detectors == other.detectors
            && *evaluation == other.evaluation
            && conditions.is_same_injection(&other.conditions)
            && *reporting == other.reporting
            && *components == other.components
    }
}
