//! The first step, which needs no calibration: the trace, its baseline and its limits.

use serde::{Deserialize, Serialize};

use super::acquire::Acquired;
use super::warnings::rules;
use super::{Acquisition, AnalysisError, BaselineCourse, Method, NegativeSlices, Span, Splits, Warning};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{
    AxisUnit, Baseline, DetectorRole, MarkerVolumes, Peak, PolymerVolumes, Region, Survey, Trace, polymer_peaks,
    to_microlitre,
};

/// In g/mol. A lighter peak is taken for a small molecule, and a heavier one for a disturbance.
const POLYMER_MASSES: Interval = Interval::new(400.0, 1e8);
/// Even a poorly extrapolated calibration puts no solvent above this.
const CERTAIN_POLYMER_MASS: f64 = 3000.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prepared {
    pub acquisition: Acquisition,
    #[serde(with = "crate::trace::packed")]
    pub trace: Trace,
    /// False for a table that is already a distribution, whose axis only stands for molar mass.
    pub has_volumes: bool,
    pub baseline: Baseline,
    /// Where the baseline meets the trace, apart from any further points, and how it runs between.
    pub anchors: Interval,
    pub baseline_course: BaselineCourse,
    pub limits: Interval,
    /// Ascending between the limits.
    pub splits: Vec<f64>,
    pub negative_slices: NegativeSlices,
    /// Whether each slice counts with the mean of its height and the next one's, as in the software whose curve is used.
    pub has_trapezoid_slices: bool,
    /// False when a peak was sought and none found; the handles then stand at placeholders.
    pub has_peak: bool,
    pub warnings: Vec<Warning>,
}

impl Prepared {
    /// The whole run, less its baseline.
    pub fn net(&self) -> Trace {
        self.baseline.subtract_from(&self.trace)
    }

    /// The part of a baseline-free trace that counts for the uncorrected results.
    pub(super) fn between_limits(&self, net: &Trace) -> Trace {
        let floor = if self.negative_slices == NegativeSlices::Zero { 0.0 } else { f64::MIN };
        let slices = net.crop(self.limits).map(|_, y| y.max(floor));
        if !self.has_trapezoid_slices {
            return slices;
        }
        // The last slice has no next one, and so no area.
        let means = slices.signal.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        Trace { signal: means.chain([0.0]).collect(), ..slices }
    }

    /// Refuses a table that is already a distribution, and a run in which no peak was found.
    pub(super) fn require_peak(&self) -> Result<(), AnalysisError> {
        if !self.has_volumes {
            Err(AnalysisError::NoVolumes)
        } else if !self.has_peak {
            Err(AnalysisError::NoPeak)
        } else {
            Ok(())
        }
    }
}

pub(super) fn prepare_trace(export: &Export, method: &Method, run: &Acquired) -> Result<Prepared, AnalysisError> {
    let (trace, survey, integration) = (&run.trace, run.survey(), &method.integration);
    let in_file = FileSpans::of(export, &run.acquisition);
    let given_anchors = given("baseline points", integration.baseline, in_file.baseline, trace)?;
    let given_limits = given("limits", integration.limits, in_file.limits, trace)?;
    let polymer = polymer_volumes(export, method, trace).or_else(|| scattering_volumes(export, run));
    let region = region(survey, polymer, given_limits, given_anchors);

    let baseline_course = match (given_anchors, integration.baseline) {
        (None, _) => BaselineCourse::Automatic,
        (Some(_), Span::Between(_)) => integration.baseline_course,
        (Some(_), _) => BaselineCourse::ThroughPoints,
    };
    let straight = match given_anchors {
        Some(ends) if baseline_course == BaselineCourse::ThroughPoints => {
            vendors_baseline(export, run, ends, in_file.baseline)
        }
        Some(ends) => Baseline::through_levels(trace, ends.map(|volume| volume.clamp(trace.start, trace.end()))),
        None => {
            let found = region.as_ref().map(|region| region.anchors);
            Baseline::through_levels(trace, found.or(given_limits).unwrap_or(placeholder(trace, 0.1)))
        }
    };
    let anchors = straight.ends();
    let mut baseline = straight.also_through(trace, &integration.baseline_via);
    if integration.zero_baseline {
        baseline = Baseline::at_zero(baseline.ends());
    } else if let Some(region) = &region
        && baseline_course == BaselineCourse::Automatic
        && integration.baseline_via.is_empty()
    {
        // A parabola's bow grows with the square of the distance between its ends.
        baseline = baseline.bowed(region.bow * (anchors.width() / region.anchors.width()).powi(2));
    }

    let mut warnings = run.acquisition.warnings.clone();
    warnings.extend(rules::beyond_run(trace, given_anchors.into_iter().chain(given_limits)));
    let automatic = region.filter(|_| given_limits.is_none());
    if let Some(region) = &automatic {
        warnings.extend(rules::peak_outside_limits(survey, region, polymer));
    }
    let found_limits = given_limits.or(automatic.map(|region| region.limits));
    let limits = found_limits.unwrap_or(placeholder(trace, 0.2));
    warnings.extend(rules::saturated(survey, limits));
    if found_limits.is_some() && !method.reading.despike {
        warnings.extend(rules::spikes(trace, survey, limits));
    }

    let convention = if export.vendor.zeroes_negative_slices { NegativeSlices::Zero } else { NegativeSlices::Keep };
    Ok(Prepared {
        acquisition: run.acquisition.clone(),
        trace: trace.clone(),
        has_volumes: true,
        baseline,
        anchors,
        baseline_course,
        limits,
        splits: split_lines(&integration.splits, survey, limits),
        negative_slices: integration.negative_slices.unwrap_or(convention),
        has_trapezoid_slices: export.vendor.has_trapezoid_slices && method.calibration.is_none(),
        has_peak: found_limits.is_some(),
        warnings,
    })
}

/// The baseline's ends and the limits that a file holds, on the acquired trace's volumes.
struct FileSpans {
    baseline: Option<Interval>,
    limits: Option<Interval>,
}

impl FileSpans {
    /// They follow the peak when the flow or its correction is overridden.
    fn of(export: &Export, acquisition: &Acquisition) -> Self {
        let vendor_scale = export.run.unit.unwrap_or(AxisUnit::Minutes).millilitres(export.run.flow.unwrap_or(1.0));
        let to_ours = acquisition.scale() / vendor_scale;
        let corrected_to_ours = to_ours / MarkerVolumes::correction(export.vendor.marker);
        Self {
            baseline: export.vendor.baseline.map(|ends| ends.map(|volume| volume * to_ours).ordered()),
            limits: export.vendor.limits.map(|ends| ends.map(|volume| volume * corrected_to_ours).ordered()),
        }
    }
}

/// The user's or the file's volumes, in ascending order; `None` leaves them to be found. Either may lie outside the
/// run, as long as part of the run is between them.
fn given(
    what: &'static str,
    setting: Span,
    in_file: Option<Interval>,
    trace: &Trace,
) -> Result<Option<Interval>, AnalysisError> {
    let ends = match (setting, in_file) {
        (Span::Between(ends), _) | (Span::File, Some(ends)) => ends,
        (Span::Auto, _) | (Span::File, None) => return Ok(None),
    };
    let (is_finite, ends) = (ends.from.is_finite() && ends.to.is_finite(), ends.ordered());
    if is_finite && ends.to.min(trace.end()) - ends.from.max(trace.start) >= 2.0 * trace.step {
        Ok(Some(ends))
    } else {
        Err(AnalysisError::Span { what: what.into(), ends, run: trace.span() })
    }
}

/// The run less a share at each end. It gives the handles somewhere to stand when no peak was found.
fn placeholder(trace: &Trace, margin: f64) -> Interval {
    let length = trace.span().width();
    Interval::new(trace.start + margin * length, trace.end() - margin * length)
}

/// A file's stated heights hold only at its own ends, and for the signal as it was recorded.
fn vendors_baseline(export: &Export, run: &Acquired, ends: Interval, in_file: Option<Interval>) -> Baseline {
    let holds = in_file == Some(ends) && run.acquisition.blank.is_none() && !run.acquisition.is_turned_over;
    match export.vendor.baseline_heights.iter().find(|(name, _)| holds && *name == run.detector.name) {
        Some(&(_, [first, last])) => Baseline::straight(ends, first, last),
        None => Baseline::through_points(&run.trace, ends),
    }
}

fn split_lines(setting: &Splits, survey: &Survey, limits: Interval) -> Vec<f64> {
    let mut splits = match setting {
        Splits::None => Vec::new(),
        Splits::Valleys => valleys(survey, limits),
        Splits::At(volumes) => volumes.clone(),
    };
    splits.retain(|volume| limits.from < *volume && *volume < limits.to);
    splits.sort_by(f64::total_cmp);
    splits.dedup();
    splits
}

/// The lowest points between the peaks within `limits`.
fn valleys(survey: &Survey, limits: Interval) -> Vec<f64> {
    let inside = || survey.peaks.iter().filter(|peak| limits.contains(peak.apex));
    let tallest = Peak::tallest(inside());
    let apexes: Vec<f64> = inside().filter(|peak| peak.prominence > 0.01 * tallest).map(|peak| peak.apex).collect();
    apexes.windows(2).map(|pair| to_microlitre(survey.smoothed.lowest_between(pair[0], pair[1]))).collect()
}

/// The polymer's region, unless the given limits or baseline points are plainly for other peaks.
/// So moving one of the two leaves the other where it is.
fn region(
    survey: &Survey,
    polymer: Option<PolymerVolumes>,
    limits: Option<Interval>,
    anchors: Option<Interval>,
) -> Option<Region> {
    let usual = Region::around(survey, polymer_peaks(survey, polymer));
    let Some(Interval { from, to }) = limits.or(anchors) else { return usual };
    let is_meant = |peak: &Peak| (from..to).contains(&peak.apex);
    let meant: Vec<Peak> = survey.substantial_peaks().into_iter().filter(is_meant).collect();
    let covers = |region: &Region| match limits {
        Some(_) => {
            meant.iter().all(|peak| region.anchors.contains(peak.apex))
                && from < region.limits.to
                && to > region.limits.from
        }
        None => region.peaks.iter().any(is_meant),
    };
    usual.filter(covers).or_else(|| Region::around(survey, meant))
}

pub(super) fn polymer_volumes(export: &Export, method: &Method, trace: &Trace) -> Option<PolymerVolumes> {
    let curve = method.curve(export)?;
    let volume_of = |mass: f64| curve.volume_of(mass, trace.span());
    let small = volume_of(POLYMER_MASSES.from).unwrap_or(trace.end());
    let front = method.calibration.as_ref().and_then(|calibration| calibration.solvent_front);
    let end = front.map_or(small, |front| front.min(small.max(curve.range().map_or(small, |range| range.to))));
    let possible = Interval::new(volume_of(POLYMER_MASSES.to).unwrap_or(trace.start), end);
    Some(PolymerVolumes { possible, certain_until: volume_of(CERTAIN_POLYMER_MASS).unwrap_or(trace.start).min(end) })
}

/// Without a calibration: where light is scattered, as it hardly is by a solvent or a drifting baseline.
fn scattering_volumes(export: &Export, run: &Acquired) -> Option<PolymerVolumes> {
    let detector = export.run.detectors.iter().find(|detector| detector.role == DetectorRole::LightScattering)?;
    let scattered = Trace::from_points(&detector.axis, &detector.signal).stretched(run.acquisition.scale());
    let mut peaks = run.analyser.survey(&scattered).substantial_peaks();
    let least = 0.05 * Peak::tallest(&peaks);
    peaks.retain(|peak| peak.prominence > least);
    let (first, last) = (peaks.first()?, peaks.last()?);
    // The concentration peaks later than the scattering, which favours long chains.
    let end = last.flanks.to + last.width();
    Some(PolymerVolumes { possible: Interval::new(first.onset(), end), certain_until: last.flanks.to })
}
