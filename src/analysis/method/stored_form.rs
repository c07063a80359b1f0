//! A method as files hold it: one flat list of settings, each of which may be absent.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    BaselineCourse, Blank, Broadening, Conditions, Integration, KernelChoice, Marker, Method, NegativeSlices, Polarity,
    Reading, RegionChoice, Reporting, Span, Splits,
};
use crate::analysis::{ColumnCalibration, Uncertainty};
use crate::broadening::Correction;
use crate::calibration::Conversion;
use crate::components::ComponentSettings;
use crate::detectors::{Detectors, Evaluation};
use crate::numeric::Interval;
use crate::trace::{AxisUnit, SharedPeak};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct StoredMethod {
    unit: Option<AxisUnit>,
    flow: Option<f64>,
    detector: Option<String>,
    marker: Marker,
    blank: Option<Arc<Blank>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    blank_peaks: Vec<SharedPeak>,
    polarity: Polarity,
    despike: bool,
    excluded: Vec<Interval>,
    baseline: Span,
    /// Version 1 has no such field, so it is written only where it is needed.
    #[serde(skip_serializing_if = "is_straight")]
    baseline_course: BaselineCourse,
    baseline_via: Vec<f64>,
    zero_baseline: bool,
    splits: Splits,
    limits: Span,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    regions: Vec<RegionChoice>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    accepted: Vec<String>,
    negative_slices: Option<NegativeSlices>,
    calibration: Option<Arc<ColumnCalibration>>,
    kernel: KernelChoice,
    correction: Correction,
    uncertainty: Uncertainty,
    detectors: Detectors,
    evaluation: Evaluation,
    conversion: Conversion,
    conditions: Conditions,
    reporting: Reporting,
    #[serde(skip_serializing_if = "Option::is_none")]
    components: Option<ComponentSettings>,
}

fn is_straight(course: &BaselineCourse) -> bool {
    *course == BaselineCourse::Straight
}

impl From<StoredMethod> for Method {
    fn from(stored: StoredMethod) -> Self {
        Self {
            reading: Reading {
                unit: stored.unit,
                flow: stored.flow,
                detector: stored.detector,
                marker: stored.marker,
                blank: stored.blank,
                blank_peaks: stored.blank_peaks,
                polarity: stored.polarity,
                despike: stored.despike,
                excluded: stored.excluded,
            },
            integration: Integration {
                baseline: stored.baseline,
                baseline_course: stored.baseline_course,
                baseline_via: stored.baseline_via,
                zero_baseline: stored.zero_baseline,
                splits: stored.splits,
                limits: stored.limits,
                regions: stored.regions,
                accepted: stored.accepted,
                negative_slices: stored.negative_slices,
            },
            broadening: Broadening {
                kernel: stored.kernel,
                correction: stored.correction,
                uncertainty: stored.uncertainty,
            },
            calibration: stored.calibration,
            detectors: stored.detectors,
            evaluation: stored.evaluation,
            conversion: stored.conversion,
            conditions: stored.conditions,
            reporting: stored.reporting,
            components: stored.components,
        }
    }
}

impl From<Method> for StoredMethod {
    fn from(method: Method) -> Self {
        Self {
            unit: method.reading.unit,
            flow: method.reading.flow,
            detector: method.reading.detector,
            marker: method.reading.marker,
            blank: method.reading.blank,
            blank_peaks: method.reading.blank_peaks,
            polarity: method.reading.polarity,
            despike: method.reading.despike,
            excluded: method.reading.excluded,
            baseline: method.integration.baseline,
            baseline_course: method.integration.baseline_course,
            baseline_via: method.integration.baseline_via,
            zero_baseline: method.integration.zero_baseline,
            splits: method.integration.splits,
            limits: method.integration.limits,
            regions: method.integration.regions,
            accepted: method.integration.accepted,
            negative_slices: method.integration.negative_slices,
            calibration: method.calibration,
            kernel: method.broadening.kernel,
            correction: method.broadening.correction,
            uncertainty: method.broadening.uncertainty,
            detectors: method.detectors,
            evaluation: method.evaluation,
            conversion: method.conversion,
            conditions: method.conditions,
            reporting: method.reporting,
            components: method.components,
        }
    }
}
