//! A method as files hold it: one flat list of settings, each of which may be absent.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Stored, earlier_sentences};
use crate::analysis::{
    Acceptance, BaselineCourse, BaselineKind, Blank, Broadening, ColumnCalibration, Conditions, Integration,
    KernelChoice, LowMassEnd, Marker, Method, NegativeSlices, Polarity, Reading, RegionChoice, Reporting, Span, Splits,
    Supplied, Uncertainty,
};

use crate::broadening::Correction;
use crate::calibration::Conversion;
use crate::components::ComponentSettings;
use crate::detectors::{Detectors, Evaluation};
use crate::numeric::Interval;
use crate::trace::{AxisUnit, SharedPeak};

/// A run's method, with the acceptance of the result that it gave.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredMethod", into = "StoredMethod")]
pub struct MethodFile {
    pub method: Method,
    pub acceptance: Option<Acceptance>,
}

impl From<Method> for MethodFile {
    fn from(method: Method) -> Self {
        Self { method, acceptance: None }
    }
}

impl Stored for MethodFile {
    const KIND: &'static str = "method";
    /// Version 2 adds `baseline_course`, `regions`, `accepted`, `blank_peaks` and a calibration of version 2, whose absence
    /// means what version 1 did. Version 3 adds a kernel's `tail` and `components`. Version 4 has `acceptance` in place
    /// of `accepted`, the name of the specification, `rival_sequence` and `low_mass_end`.
    const VERSION: u64 = 4;

    fn version(&self) -> u64 {
        let method = &self.method;
        let has_course =
            matches!(method.integration.baseline, BaselineKind::Between(_, course) if !is_straight(&course));
        let own = if self.acceptance.is_some()
            || method.supplied.rival.is_some()
            || method.supplied.low_mass_end.is_some()
            || !method.reporting.specification.is_empty()
        {
            4
        } else if method.kernel().is_some_and(|kernel| kernel.tail().is_some()) || method.components.is_some() {
            3
        } else if has_course || !method.integration.regions.is_empty() || !method.supplied.blank_peaks.is_empty() {
            2
        } else {
            1
        };
        method.supplied.calibration.as_ref().map_or(own, |calibration| calibration.version().max(own))
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct StoredMethod {
    unit: Option<AxisUnit>,
    flow: Option<f64>,
    detector: Option<String>,
    marker: Marker,
    blank: Option<Arc<Blank>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    blank_peaks: Vec<SharedPeak>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rival_sequence: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    low_mass_end: Option<LowMassEnd>,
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
    #[serde(skip_serializing)]
    accepted: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    acceptance: Option<Acceptance>,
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

impl From<StoredMethod> for MethodFile {
    fn from(stored: StoredMethod) -> Self {
        let drawn = BaselineKind::with_ends(stored.baseline, stored.baseline_course);
        let method = Method {
            reading: Reading {
                unit: stored.unit,
                flow: stored.flow,
                detector: stored.detector,
                marker: stored.marker,

                polarity: stored.polarity,
                despike: stored.despike,
                excluded: stored.excluded,
            },
            integration: Integration {
                baseline: if stored.zero_baseline { BaselineKind::Zero } else { drawn },
                baseline_via: stored.baseline_via,

                splits: stored.splits,
                limits: stored.limits,
                regions: stored.regions,

                negative_slices: stored.negative_slices,
            },
            broadening: Broadening {
                kernel: stored.kernel,
                correction: stored.correction,
                uncertainty: stored.uncertainty,
            },
            supplied: Supplied {
                calibration: stored.calibration,
                blank: stored.blank,
                blank_peaks: stored.blank_peaks,
                low_mass_end: stored.low_mass_end,
                rival: stored.rival_sequence,
            },
            detectors: stored.detectors,
            evaluation: stored.evaluation,
            conversion: stored.conversion,
            conditions: stored.conditions,
            reporting: stored.reporting,
            components: stored.components,
        };
        Self { method, acceptance: stored.acceptance.or_else(|| earlier_sentences::acceptance(&stored.accepted)) }
    }
}

impl From<MethodFile> for StoredMethod {
    fn from(MethodFile { method, acceptance }: MethodFile) -> Self {
        let baseline = method.integration.baseline;
        Self {
            unit: method.reading.unit,
            flow: method.reading.flow,
            detector: method.reading.detector,
            marker: method.reading.marker,
            blank: method.supplied.blank,
            blank_peaks: method.supplied.blank_peaks,
            rival_sequence: method.supplied.rival,
            low_mass_end: method.supplied.low_mass_end,
            polarity: method.reading.polarity,
            despike: method.reading.despike,
            excluded: method.reading.excluded,
            baseline: baseline.span(),
            baseline_course: if let BaselineKind::Between(_, course) = baseline {
                course
            } else {
                BaselineCourse::Straight
            },
            baseline_via: method.integration.baseline_via,
            zero_baseline: baseline == BaselineKind::Zero,
            splits: method.integration.splits,
            limits: method.integration.limits,
            regions: method.integration.regions,
            accepted: Vec::new(),
            acceptance,
            negative_slices: method.integration.negative_slices,
            calibration: method.supplied.calibration,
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
