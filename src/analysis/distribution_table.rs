//! The analysis of a table that is already a molar mass distribution.
//!
//! Such a table is imported as a trace whose axis stands for mass, with the curve that undoes that. No baseline,
//! calibration or correction applies to it, so of a method only the figures to report count.

use super::acquire::chosen_detector;
use super::findings::rules;
use super::open_doubts::MovedEnds;
use super::{
    Acquisition, AnalysisError, Assessment, BaselineCourse, Method, NegativeSlices, Outcome, Prepared, Results,
};
use crate::import::Export;
use crate::trace::{AxisUnit, Baseline, Trace};

pub fn prepare(export: &Export) -> Result<Prepared, AnalysisError> {
    let detector = chosen_detector(export, None)?;
    let trace = Trace::from_points(&detector.axis, &detector.signal);
    let acquisition = Acquisition::untouched(export, detector, AxisUnit::Millilitres);
    let whole = trace.span();
    Ok(Prepared {
        findings: acquisition.findings.clone(),
        acquisition,
        trace,
        has_volumes: false,
        baseline: Baseline::at_zero(whole),
        anchors: whole,
        baseline_course: BaselineCourse::Straight,
        limits: whole,
        own_limits: whole,
        regions: Vec::new(),
        left_out: Vec::new(),
        moved_limits: MovedEnds::default(),
        alternatives: Vec::new(),
        low_mass_end: None,
        uncounted: Vec::new(),
        cut_off: None,
        splits: Vec::new(),
        negative_slices: NegativeSlices::Keep,
        has_trapezoid_slices: false,
        has_peak: true,
        tallest_apex: None,
    })
}

pub fn evaluate(export: &Export, prepared: &Prepared, method: &Method) -> Result<Results, AnalysisError> {
    let curve = export.vendor.calibration.clone().ok_or(AnalysisError::NoCalibration)?;
    let outcome = Outcome::of(&prepared.trace, &curve)?;
    let basis = export.vendor.basis.clone().unwrap_or_default();
    let mut results = Results::new(basis, curve, prepared.trace.clone(), outcome, prepared);
    results.findings.extend(rules::of_averages(&results.uncorrected.averages));
    results.assessment = Assessment::of_results(&results, method);
    Ok(results)
}
