//! The first step, which needs no calibration: the trace, its baseline and its limits.

use serde::{Deserialize, Serialize};

use super::acquire::Acquired;
use super::findings::rules;
use super::low_mass::uncounted_slices;
use super::low_mass_end::{converted_curve, end_in};
use super::open_doubts::{MovedEnds, keep_open_doubts};
use super::{
    Acquisition, Analyser, AnalysisError, BaselineCourse, BaselineKind, EndUsed, Finding, LowMassEnd, Method,
    NegativeSlices, RegionChoice, Span, Splits,
};
use crate::broadening::{BroadeningError, Correction, Kernel, Solution};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{
    Alternative, AxisUnit, Baseline, Counted, MarkerVolumes, Peak, Region, Survey, Trace, bridged, counted_stretch,
    left_out, to_microlitre,
};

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
    /// The same without the column's slow tail, where automatic limits hold one. The correction works between these.
    pub own_limits: Interval,
    /// All that stands out from the automatic baseline, in order of elution.
    pub regions: Vec<Region>,
    /// The stretches between the limits that do not count. A straight line stands in for each.
    pub left_out: Vec<Interval>,
    pub moved_limits: MovedEnds,
    /// What else the data allow, of all that the user has not settled.
    pub alternatives: Vec<Alternative>,
    /// The sequence's, or the last limit where that is the user's or the file's. A distribution's table has none.
    pub low_mass_end: Option<EndUsed>,
    /// The volume and the area of each slice of the sample that elutes after the limits.
    pub uncounted: Vec<(f64, f64)>,
    /// The end of the run that lies on the peak.
    pub cut_off: Option<f64>,
    /// Ascending between the limits.
    pub splits: Vec<f64>,
    pub negative_slices: NegativeSlices,
    /// Whether each slice counts with the mean of its height and the next one's, as in the software whose curve is used.
    pub has_trapezoid_slices: bool,
    /// False when a peak was sought and none found; the handles then stand at placeholders.
    pub has_peak: bool,
    /// That of the tallest peak, whether or not it is polymer.
    pub tallest_apex: Option<f64>,
    pub findings: Vec<Finding>,
}

impl Prepared {
    /// The whole run, less its baseline and what is left out.
    pub fn net(&self) -> Trace {
        self.net_above(&self.baseline)
    }

    pub(super) fn net_above(&self, baseline: &Baseline) -> Trace {
        self.left_out.iter().fold(baseline.subtract_from(&self.trace), |net, stretch| bridged(&net, *stretch))
    }

    /// Where the baseline is said to begin and end. An automatic one spans the whole run, and so gives its anchors.
    pub fn baseline_ends(&self) -> Interval {
        let ends = self.baseline.ends();
        let spans_run = self.baseline_course == BaselineCourse::Automatic && self.baseline.points().len() > 2;
        if spans_run { self.anchors } else { ends }
    }

    /// The part of a baseline-free trace that counts for the uncorrected results.
    pub(super) fn between_limits(&self, net: &Trace) -> Trace {
        self.as_slices(net.crop(self.limits))
    }

    /// Baseline-free `heights` as the slices that are summed, by the method's and the file's conventions.
    pub(super) fn as_slices(&self, heights: Trace) -> Trace {
        let slices =
            if self.negative_slices == NegativeSlices::Zero { heights.map(|_, y| y.max(0.0)) } else { heights };
        if !self.has_trapezoid_slices {
            return slices;
        }
        // The last slice has no next one, and so no area.
        let means = slices.signal.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        Trace { signal: means.chain([0.0]).collect(), ..slices }
    }

    /// Inverts a baseline-free trace of this run. The sharp trace has the slices between the limits.
    pub(super) fn invert(
        &self,
        net: &Trace,
        kernel: &Kernel,
        settings: &Correction,
        analyser: &Analyser,
    ) -> Result<Solution, BroadeningError> {
        let mut solution = analyser.invert(net, self.own_limits, kernel, settings)?;
        solution.sharp.signal.resize(net.slices(self.limits).len(), 0.0);
        Ok(solution)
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
    let given_anchors = given("baseline points", integration.baseline.span(), in_file.baseline, trace)?;
    let given_limits = given("limits", integration.limits, in_file.limits, trace)?;
    let (explanation, end) = (run.explanation(export, method), end_in(export, method, run)?);
    let chosen: Vec<Interval> =
        integration.regions.iter().filter(|choice| choice.counted).map(|choice| choice.stretch).collect();
    let counted = explanation.counted(end.volume, &chosen);
    let regions = counted_regions(&counted.regions, &integration.regions, given_limits);
    let found_limits = limits(&regions, &integration.regions, given_limits);
    let limits = found_limits.unwrap_or(placeholder(trace, 0.2));

    let baseline_course = match (given_anchors, integration.baseline) {
        (None, _) => BaselineCourse::Automatic,
        (Some(_), BaselineKind::Between(_, course)) => course,
        (Some(_), _) => BaselineCourse::ThroughPoints,
    };
    let straight = match given_anchors {
        Some(ends) if baseline_course == BaselineCourse::ThroughPoints => {
            vendors_baseline(export, run, ends, in_file.baseline)
        }
        Some(ends) => Baseline::through_levels(trace, ends.map(|volume| volume.clamp(trace.start, trace.end()))),
        None => Baseline::through_levels(trace, counted.anchors.or(given_limits).unwrap_or(placeholder(trace, 0.1))),
    };
    let mut anchors = straight.ends();
    let mut baseline = straight.also_through(trace, &integration.baseline_via);
    let is_zero = integration.baseline == BaselineKind::Zero;
    let follows_run = baseline_course == BaselineCourse::Automatic && integration.baseline_via.is_empty() && !is_zero;
    if follows_run {
        // An end that lies on the column's slow tail meets the trace below that tail.
        let own_trace = || trace.map(|volume, y| y - explanation.slow_tail().map_or(0.0, |tail| tail.at(volume)));
        baseline = given_anchors.map_or(counted.baseline.clone(), |_| tilted(&counted, &own_trace(), anchors));
    } else if is_zero {
        baseline = Baseline::at_zero(baseline.ends());
    } else if baseline_course == BaselineCourse::Automatic {
        anchors = baseline.ends();
    }

    let mut findings = run.acquisition.findings.clone();
    findings.extend(rules::beyond_run(trace, given_anchors.into_iter().chain(given_limits)));
    findings.extend(rules::of_belonging(export, survey, method));
    findings.extend(rules::saturated(survey, limits));
    if found_limits.is_some() && !method.reading.despike {
        findings.extend(rules::spikes(trace, survey, limits));
    }

    let has_own_end = counted_stretch(&counted.regions).map(|automatic| automatic.to) != Some(limits.to);
    let at_limit =
        EndUsed { volume: limits.to, mass: converted_curve(export, method).map(|curve| curve.mass(limits.to)) };
    if has_own_end && given_limits.is_some() && matches!(method.supplied.low_mass_end, Some(LowMassEnd::Set(_))) {
        findings.push(Finding::OwnLimits);
    }
    let own_end = counted.own_end.filter(|end| !has_own_end && *end > limits.from).unwrap_or(limits.to);

    let convention = if export.vendor.zeroes_negative_slices { NegativeSlices::Zero } else { NegativeSlices::Keep };
    // The limits in a file are an operator's word on both ends, wherever they lie.
    let automatic_limits = counted_stretch(&counted.regions).filter(|_| integration.limits != Span::File);
    let tallest = survey.substantial_peaks().into_iter().max_by(|a, b| a.prominence.total_cmp(&b.prominence));
    let mut prepared = Prepared {
        acquisition: run.acquisition.clone(),
        trace: trace.clone(),
        has_volumes: true,
        baseline,
        anchors,
        baseline_course,
        limits,
        own_limits: Interval::new(limits.from, own_end),
        low_mass_end: Some(if has_own_end { at_limit } else { end }),
        uncounted: uncounted_slices(trace, &counted.baseline, &regions, limits),
        left_out: left_out(&regions, limits),
        regions,
        moved_limits: given_limits.map(|given| MovedEnds::between(automatic_limits, given)).unwrap_or_default(),
        alternatives: Vec::new(),
        cut_off: None,
        splits: split_lines(&integration.splits, survey, limits),
        negative_slices: integration.negative_slices.unwrap_or(convention),
        has_trapezoid_slices: export.vendor.has_trapezoid_slices && method.supplied.calibration.is_none(),
        has_peak: found_limits.is_some(),
        tallest_apex: tallest.map(|peak| peak.apex),
        findings,
    };
    let moved_baseline = match (given_anchors, integration.baseline) {
        (None, _) => follows_run.then(MovedEnds::default),
        (Some(given), BaselineKind::Between(..)) if integration.baseline_via.is_empty() => {
            Some(MovedEnds::between(counted.anchors, given))
        }
        (Some(_), _) => None,
    };
    keep_open_doubts(&mut prepared, (explanation, &counted), method, moved_baseline);
    Ok(prepared)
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

/// The user's word on a region holds. Otherwise given limits count all between them, and automatic ones the polymer.
fn counted_regions(found: &[Region], choices: &[RegionChoice], given_limits: Option<Interval>) -> Vec<Region> {
    let counted = |region: &Region| {
        let chosen = choices.iter().rfind(|choice| choice.is_for(region)).map(|choice| choice.counted);
        let by_limits = given_limits.map(|limits| limits.contains(region.apex));
        let counted = chosen.or(by_limits).unwrap_or(region.counted);
        Region { counted, is_faint: region.is_faint && counted && chosen.is_none(), ..*region }
    };
    found.iter().map(counted).collect()
}

/// Given limits are widened only for a region outside them that the user has counted.
fn limits(regions: &[Region], choices: &[RegionChoice], given_limits: Option<Interval>) -> Option<Interval> {
    let Some(given) = given_limits else { return counted_stretch(regions) };
    let is_added = |region: &&Region| {
        region.counted && !given.contains(region.apex) && choices.iter().any(|choice| choice.is_for(region))
    };
    let widened = |limits: Interval, region: &Region| {
        Interval::new(limits.from.min(region.stretch.from), limits.to.max(region.stretch.to))
    };
    Some(regions.iter().filter(is_added).fold(given, widened))
}

/// The automatic baseline, tilted to meet the trace at each of `ends` that is not its own anchor.
fn tilted(counted: &Counted, trace: &Trace, ends: Interval) -> Baseline {
    let (baseline, own) = (&counted.baseline, counted.anchors.map(Interval::ends));
    let levels = Baseline::through_levels(&baseline.subtract_from(trace), ends);
    let offset = |end: f64| if own.is_some_and(|own| own.contains(&end)) { 0.0 } else { levels.at(end) };
    let tilt = Baseline::straight(ends, offset(ends.from), offset(ends.to));
    let points = baseline.points().iter().map(|&(volume, height)| (volume, height + tilt.at(volume)));
    Baseline::through(points.collect()).unwrap_or_else(|| baseline.clone())
}
