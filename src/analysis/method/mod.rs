//! Every setting of an analysis, as one value. Volumes are in mL, after any flow correction.

mod conditions;
mod integration;
mod reading;
mod reporting;
mod stored_form;

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{AnalysisError, ColumnCalibration, Uncertainty};
use crate::broadening::{Correction, Kernel};
use crate::calibration::{Calibration, Conversion};
use crate::components::ComponentSettings;
use crate::detectors::{Detectors, Evaluation, Remedy, Route};
use crate::import::Export;
use crate::trace::AxisUnit;
pub use conditions::{ConditionError, Conditions, check_amount, check_temperature};
pub use integration::{BaselineCourse, Integration, NegativeSlices, RegionChoice, Span, Splits};
pub use reading::{Blank, Marker, Polarity, Reading};
pub use reporting::Reporting;
use stored_form::StoredMethod;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredMethod", into = "StoredMethod")]
pub struct Method {
    pub reading: Reading,
    pub integration: Integration,
    /// `None` takes the file's own curve.
    pub calibration: Option<Arc<ColumnCalibration>>,
    pub conversion: Conversion,
    pub broadening: Broadening,
    pub detectors: Detectors,
    pub evaluation: Evaluation,
    pub conditions: Conditions,
    pub reporting: Reporting,
    /// `None` fits no components.
    pub components: Option<ComponentSettings>,
}

/// How band broadening is taken out.
#[derive(Clone, Debug, Default, PartialEq)]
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

impl From<Reading> for Method {
    fn from(reading: Reading) -> Self {
        Self { reading, ..Self::default() }
    }
}

impl Method {
    /// The calibration's curve, or else the file's. One that the file gives over time follows the flow.
    pub fn curve<'a>(&'a self, export: &'a Export) -> Option<Cow<'a, Calibration>> {
        if let Some(calibration) = &self.calibration {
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
            KernelChoice::Calibration => self.calibration.as_ref()?.kernel.as_ref(),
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
            calibration,
            conversion,
            broadening,
            detectors,
            evaluation,
            conditions,
            reporting,
            components,
        } = self;
        let has_same_calibration = match (calibration, &other.calibration) {
            (Some(first), Some(second)) => Arc::ptr_eq(first, second) || first.gives_same_results(second),
            (first, second) => first.is_none() && second.is_none(),
        };
        has_same_calibration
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
