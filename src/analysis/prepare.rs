//! The first step, which needs no calibration: the trace, its baseline and its limits.

use serde::{Deserialize, Serialize};

use super::axis::acquire;
use super::{Acquisition, AnalysisError, Method, NegativeSlices, Span, Warning};
use crate::import::Export;
use crate::trace::{AxisUnit, Baseline, Peak, Region, Survey, Trace, polymer_peaks};

/// In g/mol. A lighter peak is taken for a small molecule, and a heavier one for a disturbance.
const POLYMER_MASSES: [f64; 2] = [400.0, 1e8];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prepared {
    pub acquisition: Acquisition,
    pub trace: Trace,
    pub baseline: Baseline,
    pub limits: [f64; 2],
    pub negative_slices: NegativeSlices,
    /// False when a peak was sought and none found; the handles then stand at placeholders.
    pub has_peak: bool,
    /// The apex of the run's tallest peak, which in a marker's run is the marker.
    pub tallest_peak: Option<f64>,
    pub warnings: Vec<Warning>,
}

impl Prepared {
    /// The whole run, less its baseline.
    pub fn net(&self) -> Trace {
        self.baseline.subtract_from(&self.trace)
    }
}

pub fn prepare(export: &Export, method: &Method) -> Result<Prepared, AnalysisError> {
    let (detector, trace, acquisition) = acquire(export, method)?;
    let vendor = &export.vendor;

    // The vendor's volumes follow the peak when the flow or its correction is overridden.
    let vendor_scale = export.run.unit.unwrap_or(AxisUnit::Minutes).millilitres(export.run.flow.unwrap_or(1.0));
    let to_ours = acquisition.scale() / vendor_scale;
    let vendor_correction = vendor.marker.map_or(1.0, |[reference, observed]| reference / observed);
    let given = |what: &'static str, span: Span, own: Option<[f64; 2]>, scale: f64| match span {
        Span::File => own.map(|volumes| check_span(what, volumes.map(|volume| volume * scale), &trace)).transpose(),
        Span::Auto => Ok(None),
        Span::Between(volumes) => check_span(what, volumes, &trace).map(Some),
    };
    let anchors = given("baseline points", method.baseline, vendor.baseline, to_ours)?;
    let limits = given("limits", method.limits, vendor.limits, to_ours / vendor_correction)?;

    let survey = Survey::of(&trace);
    let polymer = polymer_volumes(export, method, &trace);
    let region = region(&survey, polymer, limits, anchors);

    let placeholder = |margin: f64| {
        [trace.start + margin * (trace.end() - trace.start), trace.end() - margin * (trace.end() - trace.start)]
    };
    let baseline = match anchors {
        Some(volumes) if method.baseline == Span::File => {
            match vendor.baseline_heights.iter().find(|(name, _)| *name == detector.name) {
                Some(&(_, heights)) => Baseline { volumes, heights },
                None => Baseline::through_points(&trace, volumes),
            }
        }
        Some(volumes) => Baseline::through_levels(&trace, volumes.map(|volume| volume.clamp(trace.start, trace.end()))),
        None => Baseline::through_levels(
            &trace,
            region.as_ref().map(|region| region.anchors).or(limits).unwrap_or(placeholder(0.1)),
        ),
    };

    let mut warnings = acquisition.warnings.clone();
    let automatic = region.as_ref().filter(|_| limits.is_none());
    let found = automatic.map(|region| region.limits);
    if let Some((region, [from, to])) = automatic.zip(found) {
        let height = region.peaks.iter().map(|peak| peak.prominence).fold(0.0, f64::max);
        let front = survey.solvent_front(&region.peaks[0]).map_or(f64::MAX, |front| front.apex);
        let end = polymer.map_or(from, |volumes| volumes[1]).min(front);
        let missed = survey.substantial_peaks().into_iter().find(|peak| {
            peak.apex < end
                && !(from..to).contains(&peak.apex)
                && (0.05 * height..2.0 * height).contains(&peak.prominence)
        });
        warnings.extend(missed.map(|peak| Warning::PeakOutsideLimits { volume: peak.apex }));
    }
    let (has_peak, limits) = (limits.or(found).is_some(), limits.or(found).unwrap_or(placeholder(0.2)));
    let is_saturated = survey.peaks.iter().any(|peak| peak.clipped && (limits[0]..limits[1]).contains(&peak.apex));
    warnings.extend(is_saturated.then_some(Warning::Saturated));

    let convention = if vendor.zeroes_negative_slices { NegativeSlices::Zero } else { NegativeSlices::Keep };
    let negative_slices = method.negative_slices.unwrap_or(convention);
    let tallest = survey.peaks.iter().max_by(|a, b| a.prominence.total_cmp(&b.prominence));
    let tallest_peak = tallest.map(|peak| survey.precise_apex(peak));
    Ok(Prepared { acquisition, trace, baseline, limits, negative_slices, has_peak, tallest_peak, warnings })
}

/// In ascending order. Either may lie outside the run, as long as part of the run is between them.
fn check_span(what: &'static str, [a, b]: [f64; 2], trace: &Trace) -> Result<[f64; 2], AnalysisError> {
    let (from, to) = (a.min(b), a.max(b));
    if a.is_finite() && b.is_finite() && to.min(trace.end()) - from.max(trace.start) >= 2.0 * trace.step {
        Ok([from, to])
    } else {
        Err(AnalysisError::Span { what, from, to, start: trace.start, end: trace.end() })
    }
}

/// The polymer's region, unless the given limits or baseline points are plainly for other peaks.
/// So moving one of the two leaves the other where it is.
fn region(
    survey: &Survey,
    polymer: Option<[f64; 2]>,
    limits: Option<[f64; 2]>,
    anchors: Option<[f64; 2]>,
) -> Option<Region> {
    let usual = Region::around(survey, polymer_peaks(survey, polymer));
    let Some([from, to]) = limits.or(anchors) else { return usual };
    let is_meant = |peak: &Peak| (from..to).contains(&peak.apex);
    let meant: Vec<Peak> = survey.substantial_peaks().into_iter().filter(is_meant).collect();
    let covers = |region: &Region| match limits {
        Some(_) => {
            meant.iter().all(|peak| (region.anchors[0]..region.anchors[1]).contains(&peak.apex))
                && from < region.limits[1]
                && to > region.limits[0]
        }
        None => region.peaks.iter().any(is_meant),
    };
    usual.filter(covers).or_else(|| Region::around(survey, meant))
}

fn polymer_volumes(export: &Export, method: &Method, trace: &Trace) -> Option<[f64; 2]> {
    let curve = method.curve(export)?;
    let volume_of = |mass: f64| curve.volume_of(mass, [trace.start, trace.end()]);
    let small = volume_of(POLYMER_MASSES[0]).unwrap_or(trace.end());
    let front = method.calibration.as_ref().and_then(|calibration| calibration.solvent_front);
    let end = front.map_or(small, |front| front.min(small.max(curve.range().map_or(small, |range| range[1]))));
    Some([volume_of(POLYMER_MASSES[1]).unwrap_or(trace.start), end])
}
