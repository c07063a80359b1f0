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
use crate::trace::{Alternative, DetectorRole, Trace, counted_stretch, despiked, left_out};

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
    Baseline,
    FaintTails { from: f64, to: f64 },
    HiddenTail { end: f64 },
    Spikes,
    Detector { taken: String, other: String },
}

impl Doubt {
    pub fn code(&self) -> &'static str {
        match self.cause {
            Cause::UncountedPeak { .. } => "peak-outside-limits",
            Cause::CountedPeak { .. } => "doubtful-peak",
            Cause::Baseline => "doubtful-baseline",
            Cause::FaintTails { .. } | Cause::HiddenTail { .. } => "doubtful-tail",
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
            Cause::FaintTails { from, to } => format!(
                "as drawn and {other} if the peak’s faint ends lie at {from:.1} and {to:.1} mL. Check where the polymer ends"
            ),
            Cause::HiddenTail { end } => format!(
                "as drawn and {other} if the tail goes on past {end:.1} mL, where it has not returned to the baseline. \
                 Check where the polymer ends"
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
    let Some(shown) = averages_of(prepared) else { return Vec::new() };
    // The column's own tail is known, and no reason for doubt. The other readings are compared without it.
    let own = prepared.without_column_tail();
    let prepared = own.as_ref().unwrap_or(prepared);
    let Some(taken) = own.as_ref().map_or(Some(shown), averages_of) else { return Vec::new() };

    let mut doubts: Vec<Doubt> = Vec::new();
    for alternative in &prepared.alternatives {
        let (cause, other) = match alternative {
            &Alternative::Region { apex } => {
                let Some((cause, other)) = with_region_reversed(prepared, apex) else { continue };
                (cause, averages_of(&other))
            }
            Alternative::Baseline(baseline) => {
                (Cause::Baseline, averages_of(&Prepared { baseline: baseline.clone(), ..prepared.clone() }))
            }
            &Alternative::Limits(limits) => {
                let other = averages(&prepared.as_slices(prepared.net().crop(limits)));
                (Cause::FaintTails { from: limits.from, to: limits.to }, other)
            }
            Alternative::HiddenTail(tail) => {
                let net = prepared.net_above(&tail.baseline);
                (Cause::HiddenTail { end: tail.seen.to }, averages(&prepared.as_slices(tail.slices(&net))))
            }
        };
        let Some(doubt) = Doubt::between(cause, &taken, other) else { continue };
        let is_of_region = matches!(alternative, Alternative::Region { .. });
        match doubts.iter_mut().find(|earlier| !is_of_region && earlier.code() == doubt.code()) {
            // A value says more than the lack of one.
            Some(earlier)
                if doubt.mn_factor.is_some() && (earlier.mn_factor.is_none() || doubt.size() > earlier.size()) =>
            {
                *earlier = doubt;
            }
            Some(_) => {}
            None => doubts.push(doubt),
        }
    }
    if has_spikes {
        let mended = averages(&prepared.between_limits(&despiked(&prepared.net())));
        doubts.extend(Doubt::between(Cause::Spikes, &taken, mended));
    }
    doubts.into_iter().map(|doubt| Finding::Doubt(Doubt { taken: shown, ..doubt })).collect()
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
