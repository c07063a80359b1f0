//! Doubt, measured by its effect: each reading that the data leave open is evaluated beside the one that was taken.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Doubted, Finding};
use crate::analysis::{Analyser, Integration, Method, Prepared};
use crate::calibration::Calibration;
use crate::detectors::Measures;
use crate::distribution::Averages;
use crate::import::Export;
use crate::text::significant;
use crate::trace::{Alternative, Baseline, DetectorRole, Trace, counted_stretch, despiked, left_out};

/// A run needs review if another reading moves Mn by more than this share,
const MN_TOLERANCE: f64 = 0.10;
/// or Mw by more than this. Laboratories that share a method agree about as well.
const MW_TOLERANCE: f64 = 0.05;

/// Other plausible values of the uncorrected averages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    pub cause: Cause,
    taken: Averages,
    /// The factors by which the other reading changes Mn and Mw. They are `None` if it leaves no result at all.
    mn_factor: Option<f64>,
    mw_factor: Option<f64>,
}

/// Volumes are in mL.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cause {
    UncountedPeak { apex: f64 },
    CountedPeak { apex: f64 },
    FaintPeak { apex: f64 },
    Baseline,
    LaterEnd { end: f64 },
    Shelf { start: f64 },
    Spikes,
    Detector { taken: String, other: String },
}

impl Doubt {
    pub fn code(&self) -> &'static str {
        match self.cause {
            Cause::UncountedPeak { .. } => "peak-outside-limits",
            Cause::CountedPeak { .. } | Cause::FaintPeak { .. } => "doubtful-peak",
            Cause::Baseline => "doubtful-baseline",
            Cause::LaterEnd { .. } | Cause::Shelf { .. } => "doubtful-tail",
            Cause::Spikes => "doubtful-spikes",
            Cause::Detector { .. } => "detectors-disagree",
        }
    }

    /// `None` unless an average moves by more than its tolerance.
    fn between(cause: Cause, taken: &Averages, other: Option<Averages>) -> Option<Self> {
        let (mn_factor, mw_factor) = other.map(|other| (other.mn / taken.mn, other.mw / taken.mw)).unzip();
        Some(Self { cause, taken: *taken, mn_factor, mw_factor }).filter(|doubt| doubt.size() > 1.0)
    }

    pub(super) fn doubted(&self) -> Doubted {
        Doubted { mn: shift(self.mn_factor, MN_TOLERANCE) > 1.0, mw: shift(self.mw_factor, MW_TOLERANCE) > 1.0 }
    }

    /// The greater shift of the two averages.
    fn size(&self) -> f64 {
        shift(self.mn_factor, MN_TOLERANCE).max(shift(self.mw_factor, MW_TOLERANCE))
    }
}

/// How far a `factor` moves an average, in tolerances.
fn shift(factor: Option<f64>, tolerance: f64) -> f64 {
    factor.map_or(f64::MAX, |factor| (factor - 1.0).abs() / tolerance)
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (name, taken, factor) = if self.size() > shift(self.mn_factor, MN_TOLERANCE) {
            ("Mw", self.taken.mw, self.mw_factor)
        } else {
            ("Mn", self.taken.mn, self.mn_factor)
        };
        let other = factor.map_or("undefined".to_owned(), |factor| significant(factor * taken, 4));
        let rest = match &self.cause {
            Cause::UncountedPeak { apex } => {
                format!("without the peak at {apex:.1} mL and {other} with it. Count it if it is polymer")
            }
            Cause::CountedPeak { apex } => {
                format!("with the peak at {apex:.1} mL and {other} without it. Drop it if it is not polymer")
            }
            Cause::Baseline => {
                format!("on this baseline and {other} on another that the run’s wander allows. Check the baseline")
            }
            Cause::FaintPeak { apex } => {
                format!("with a part of the faint peak at {apex:.1} mL and {other} with all of it. Count it or drop it")
            }
            Cause::LaterEnd { end } => format!(
                "down to the low-mass end, which cuts through this run’s peak, and {other} as far as {end:.1} mL. \
                 Move that end, or this run’s last limit"
            ),
            Cause::Shelf { start } => format!(
                "with the level shelf that follows the peak from {start:.1} mL and {other} without it. If it is not polymer, \
                 move the low-mass end or this run’s last limit there"
            ),
            Cause::Spikes => format!("with the spikes and {other} without them. Turn on their removal"),
            Cause::Detector { taken, other: name } => format!(
                "by “{taken}” and {other} by “{name}”. UV may see only an end group: choose the detector that measures mass"
            ),
        };
        write!(formatter, "{name} is {} {rest}.", significant(taken, 4))
    }
}

/// The doubts that matter about a run's own trace: one for each region, and the largest of each other kind.
pub fn of_reading(prepared: &Prepared, curve: &Calibration) -> Vec<Finding> {
    let averages = |slices: &Trace| Averages::of(slices, curve).ok();
    let averages_of = |prepared: &Prepared| averages(&prepared.between_limits(&prepared.net()));
    let has_spikes = prepared.findings.contains(&Finding::Spikes);
    if prepared.alternatives.is_empty() && !has_spikes {
        return Vec::new();
    }
    let Some(taken) = averages_of(prepared) else { return Vec::new() };
    let above = |baseline: &Baseline| averages(&prepared.between_limits(&prepared.net_above(baseline)));

    // Each comes with the apex of the region that it is about, if any.
    let mut doubts: Vec<(Option<f64>, Doubt)> = Vec::new();
    for alternative in &prepared.alternatives {
        let (region, cause, other) = match alternative {
            &Alternative::Region { apex } => {
                let Some((cause, other)) = with_region_reversed(prepared, apex) else { continue };
                (Some(apex), cause, averages_of(&other))
            }
            Alternative::Whole { apex, baseline } => (Some(*apex), Cause::FaintPeak { apex: *apex }, above(baseline)),
            Alternative::Baseline(baseline) => (None, Cause::Baseline, above(baseline)),
            &Alternative::LaterEnd(end) | &Alternative::Shelf(end) => {
                let other = averages(&prepared.as_slices(prepared.net().crop([prepared.limits.from, end])));
                // Mn always depends on the end, which the result says. It is in doubt only if the bulk of the sample does.
                let moves_mw = |other: &Averages| shift(Some(other.mw / taken.mw), MW_TOLERANCE) > 1.0;
                let Some(other) = other.filter(moves_mw) else { continue };
                let cause =
                    if end > prepared.limits.to { Cause::LaterEnd { end } } else { Cause::Shelf { start: end } };
                (None, cause, Some(other))
            }
        };
        let Some(doubt) = Doubt::between(cause, &taken, other) else { continue };
        let is_same_matter =
            |(own, earlier): &&mut (Option<f64>, Doubt)| *own == region && earlier.code() == doubt.code();
        match doubts.iter_mut().find(is_same_matter) {
            // A value says more than the lack of one.
            Some((_, earlier))
                if doubt.mn_factor.is_some() && (earlier.mn_factor.is_none() || doubt.size() > earlier.size()) =>
            {
                *earlier = doubt;
            }
            Some(_) => {}
            None => doubts.push((region, doubt)),
        }
    }
    let mended = has_spikes.then(|| averages(&prepared.between_limits(&despiked(&prepared.net()))));
    let of_spikes = mended.and_then(|mended| Doubt::between(Cause::Spikes, &taken, mended));
    doubts.into_iter().map(|(_, doubt)| doubt).chain(of_spikes).map(Finding::Doubt).collect()
}

fn with_region_reversed(prepared: &Prepared, apex: f64) -> Option<(Cause, Prepared)> {
    let mut other = prepared.clone();
    let region = other.regions.iter_mut().find(|region| region.apex == apex)?;
    let cause = if region.counted { Cause::CountedPeak { apex } } else { Cause::UncountedPeak { apex } };
    region.counted = !region.counted;
    other.limits = prepared.moved_limits.applied_to(counted_stretch(&other.regions)?);
    other.left_out = left_out(&other.regions, other.limits);
    Some((cause, other))
}

/// A UV trace weighs chromophores, and a refractometer's weighs mass. Where the run has both and they disagree, the
/// UV trace may be that of an end group.
pub fn of_detector(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    curve: &Calibration,
    analyser: &Analyser,
) -> Option<Finding> {
    let roles = crate::analysis::multidetector::roles(export, &method.detectors);
    let taken = &prepared.acquisition.detector;
    export
        .run
        .detectors
        .iter()
        .find(|detector| detector.name == *taken && detector.role == DetectorRole::Ultraviolet)?;
    let (other, _) = roles.iter().find(|(name, role)| name != taken && *role == Measures::RefractiveIndex)?;

    let by_mass = Method { integration: Integration::automatic(), ..method.for_detector(other, &prepared.acquisition) };
    let mut by_mass = analyser.prepare(export, &by_mass).ok()?;
    by_mass.require_peak().ok()?;
    let delay = |name: &str| method.detectors.channel(name).delay.unwrap_or(0.0);
    let lag = delay(other) - delay(taken);
    by_mass.limits =
        prepared.moved_limits.applied_to(by_mass.limits.map(|volume| volume - lag)).map(|volume| volume + lag);
    if by_mass.limits.width() <= 0.0 {
        return None;
    }
    let mut slices = by_mass.between_limits(&by_mass.net());
    slices.start -= lag;
    let cause = Cause::Detector { taken: taken.clone(), other: other.clone() };
    let by_ultraviolet = Averages::of(&prepared.between_limits(&prepared.net()), curve).ok()?;
    Doubt::between(cause, &by_ultraviolet, Some(Averages::of(&slices, curve).ok()?)).map(Finding::Doubt)
}
