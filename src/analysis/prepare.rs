//! The first step, which needs no calibration: the trace, its baseline and its limits.

use serde::{Deserialize, Serialize};

use super::axis::{Acquired, acquire_with_survey};
use super::{Acquisition, AnalysisError, Method, NegativeSlices, Polarity, Span, Splits, Warning};
use crate::import::Export;
use crate::trace::{
    AxisUnit, Baseline, DetectorRole, Peak, PolymerVolumes, Region, Survey, Surveyor, Trace, lowest_between,
    polymer_peaks, to_microlitre,
};

/// In g/mol. A lighter peak is taken for a small molecule, and a heavier one for a disturbance.
const POLYMER_MASSES: [f64; 2] = [400.0, 1e8];
/// Even a poorly extrapolated calibration puts no solvent above this.
const CERTAIN_POLYMER_MASS: f64 = 3000.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prepared {
    pub acquisition: Acquisition,
    #[serde(with = "crate::trace::packed")]
    pub trace: Trace,
    pub baseline: Baseline,
    pub limits: [f64; 2],
    /// Ascending between the limits.
    pub splits: Vec<f64>,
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
    prepare_with(export, method, &mut Surveyor::default())
}

pub fn prepare_with(export: &Export, method: &Method, surveyor: &mut Surveyor) -> Result<Prepared, AnalysisError> {
    prepare_acquired(export, method, acquire_with_survey(export, method, surveyor)?, surveyor)
}

pub(super) fn prepare_acquired(
    export: &Export,
    method: &Method,
    acquired: Acquired,
    surveyor: &mut Surveyor,
) -> Result<Prepared, AnalysisError> {
    let Acquired { detector, trace, acquisition, survey } = acquired;
    let vendor = &export.vendor;
    if export.is_distribution() {
        let (limits, warnings) = ([trace.start, trace.end()], acquisition.warnings.clone());
        let (baseline, negative_slices) = (Baseline::straight(limits, [0.0; 2]), NegativeSlices::Keep);
        return Ok(Prepared {
            acquisition,
            trace,
            baseline,
            limits,
            splits: Vec::new(),
            negative_slices,
            has_peak: true,
            tallest_peak: None,
            warnings,
        });
    }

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

    let survey = survey.unwrap_or_else(|| surveyor.survey(&trace));
    let polymer = polymer_volumes(export, method, &trace).or_else(|| scattering_volumes(export, acquisition.scale()));
    let region = region(&survey, polymer, limits, anchors);

    let placeholder = |margin: f64| {
        [trace.start + margin * (trace.end() - trace.start), trace.end() - margin * (trace.end() - trace.start)]
    };
    let baseline = match anchors {
        Some(volumes) if method.baseline == Span::File => {
            // The vendor's heights are those of the signal as it was recorded.
            let is_as_recorded = method.blank.is_none() && method.polarity != Polarity::Negative;
            match vendor.baseline_heights.iter().find(|(name, _)| *name == detector.name && is_as_recorded) {
                Some(&(_, heights)) => Baseline::straight(volumes, heights),
                None => Baseline::through_points(&trace, volumes),
            }
        }
        Some(volumes) => Baseline::through_levels(&trace, volumes.map(|volume| volume.clamp(trace.start, trace.end()))),
        None => Baseline::through_levels(
            &trace,
            region.as_ref().map(|region| region.anchors).or(limits).unwrap_or(placeholder(0.1)),
        ),
    };

    let bow = region
        .as_ref()
        .filter(|_| anchors.is_none() && method.baseline_via.is_empty())
        .map_or(0.0, |region| region.bow);
    let baseline = baseline.also_through(&trace, &method.baseline_via);
    let baseline = if bow == 0.0 { baseline } else { baseline.bowed(bow) };
    let baseline = if method.zero_baseline { Baseline::straight(baseline.volumes, [0.0; 2]) } else { baseline };

    let mut warnings = acquisition.warnings.clone();
    let margin = 0.02 * (trace.end() - trace.start);
    let beyond = [anchors, limits]
        .into_iter()
        .flatten()
        .flatten()
        .find(|volume| !(trace.start - margin..=trace.end() + margin).contains(volume));
    warnings.extend(beyond.map(|volume| Warning::BeyondRun { volume }));
    let automatic = region.as_ref().filter(|_| limits.is_none());
    let found = automatic.map(|region| region.limits);
    if let Some((region, [from, to])) = automatic.zip(found) {
        let height = Peak::tallest(&region.peaks);
        let front = survey.solvent_front(&region.peaks[0]).map_or(f64::MAX, |front| front.apex);
        let end = polymer.map_or(from, |polymer| polymer.possible[1]).min(front);
        let is_certain = |peak: &Peak| {
            polymer.is_some_and(|polymer| (polymer.possible[0]..polymer.certain_until).contains(&peak.apex))
        };
        let may_be_polymer = |peak: &Peak| is_certain(peak) || (peak.apex < end && peak.prominence < 2.0 * height);
        let missed = survey
            .substantial_peaks()
            .into_iter()
            .find(|peak| may_be_polymer(peak) && !(from..to).contains(&peak.apex) && peak.prominence > 0.05 * height);
        warnings.extend(missed.map(|peak| Warning::PeakOutsideLimits { volume: peak.apex }));
    }
    let (has_peak, limits) = (limits.or(found).is_some(), limits.or(found).unwrap_or(placeholder(0.2)));
    let is_saturated = survey.peaks.iter().any(|peak| peak.clipped && (limits[0]..limits[1]).contains(&peak.apex));
    warnings.extend(is_saturated.then_some(Warning::Saturated));

    let inside = trace.slices(limits);
    let spikes = survey.spikes.iter().filter(|(volume, _)| inside.contains(&trace.slice_at(*volume)));
    let spike = spikes.map(|(_, size)| *size).fold(0.0, f64::max);
    let height = survey.level.crop(limits).height();
    warnings.extend((!method.despike && has_peak && spike > 0.05 * height.abs()).then_some(Warning::Spikes));

    let mut splits = match &method.splits {
        Splits::None => Vec::new(),
        Splits::Valleys => valleys(&survey, limits),
        Splits::At(volumes) => volumes.clone(),
    };
    splits.retain(|volume| limits[0] < *volume && *volume < limits[1]);
    splits.sort_by(f64::total_cmp);
    splits.dedup();

    let convention = if vendor.zeroes_negative_slices { NegativeSlices::Zero } else { NegativeSlices::Keep };
    let negative_slices = method.negative_slices.unwrap_or(convention);
    let tallest = survey.peaks.iter().max_by(|a, b| a.prominence.total_cmp(&b.prominence));
    let tallest_peak = tallest.map(|peak| survey.precise_apex(peak));
    Ok(Prepared { acquisition, trace, baseline, limits, splits, negative_slices, has_peak, tallest_peak, warnings })
}

/// The lowest points between the peaks within `limits`.
fn valleys(survey: &Survey, [from, to]: [f64; 2]) -> Vec<f64> {
    let inside = || survey.peaks.iter().filter(|peak| (from..to).contains(&peak.apex));
    let tallest = Peak::tallest(inside());
    let apexes: Vec<f64> = inside().filter(|peak| peak.prominence > 0.01 * tallest).map(|peak| peak.apex).collect();
    apexes.windows(2).map(|pair| to_microlitre(lowest_between(&survey.smoothed, pair[0], pair[1]))).collect()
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
    polymer: Option<PolymerVolumes>,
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

pub(super) fn polymer_volumes(export: &Export, method: &Method, trace: &Trace) -> Option<PolymerVolumes> {
    let curve = method.curve(export)?;
    let volume_of = |mass: f64| curve.volume_of(mass, [trace.start, trace.end()]);
    let small = volume_of(POLYMER_MASSES[0]).unwrap_or(trace.end());
    let front = method.calibration.as_ref().and_then(|calibration| calibration.solvent_front);
    let end = front.map_or(small, |front| front.min(small.max(curve.range().map_or(small, |range| range[1]))));
    let possible = [volume_of(POLYMER_MASSES[1]).unwrap_or(trace.start), end];
    Some(PolymerVolumes { possible, certain_until: volume_of(CERTAIN_POLYMER_MASS).unwrap_or(trace.start).min(end) })
}

/// Without a calibration: where light is scattered, as it hardly is by a solvent or a drifting baseline.
fn scattering_volumes(export: &Export, scale: f64) -> Option<PolymerVolumes> {
    let detector = export.run.detectors.iter().find(|own| own.role == DetectorRole::LightScattering)?;
    let mut peaks =
        Survey::of(&Trace::from_points(&detector.axis, &detector.signal).stretched(scale)).substantial_peaks();
    let least = 0.05 * Peak::tallest(&peaks);
    peaks.retain(|peak| peak.prominence > least);
    let (first, last) = (peaks.first()?, peaks.last()?);
    // The concentration peaks later than the scattering, which favours long chains.
    let end = last.flanks[1] + last.width();
    Some(PolymerVolumes { possible: [first.onset(), end], certain_until: last.flanks[1] })
}
