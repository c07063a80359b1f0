//! What a result says of its light end: down to which mass it counts, how Mn depends on that, and what it leaves out.

use serde::{Deserialize, Serialize};

use super::Prepared;
use crate::calibration::Calibration;
use crate::distribution::Averages;
use crate::numeric::Interval;
use crate::suitability::Quantity;
use crate::text::significant;
use crate::trace::{Baseline, Region, RegionKind, Trace};

/// Mn is also given for ends that are heavier and lighter by this factor.
const OTHER_ENDS: f64 = 2.0;
/// An Mn that moves by less than this share does not depend on the end.
const SAME_MN: f64 = 0.005;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LowMass {
    /// In g/mol. It is `None` where no calibration gives it a mass.
    pub end: Option<f64>,
    /// The mass at which the solvent begins, if that cuts the count short of the end.
    solvent: Option<f64>,
    /// Other ends in g/mol, each with the uncorrected Mn that it would give.
    pub other_ends: Vec<(f64, f64)>,
    /// What elutes between the last limit and the solvent: the mass of each slice, and its area as a share of all that counts.
    uncounted: Vec<(f64, f64)>,
}

/// The volume and the area of each slice of the sample that elutes after the `limits`, above the automatic `baseline`.
pub(super) fn uncounted_slices(
    trace: &Trace,
    baseline: &Baseline,
    regions: &[Region],
    limits: Interval,
) -> Vec<(f64, f64)> {
    /// So many slices place a region's mass well enough.
    const SLICES: usize = 16;
    let is_sample = |region: &&Region| matches!(region.kind, RegionKind::Polymer | RegionKind::SmallMolecule);
    let mut slices = Vec::new();
    for region in regions.iter().filter(is_sample).filter(|region| region.stretch.to > limits.to + trace.step) {
        let stretch = Interval::new(region.stretch.from.max(limits.to + trace.step), region.stretch.to);
        let net = baseline.subtract_from(&trace.crop(stretch)).bin_to_at_most(SLICES);
        slices.extend(net.points().filter(|(_, y)| *y > 0.0).map(|(volume, y)| (volume, y * net.step)));
    }
    slices
}

impl LowMass {
    /// `curve` is the results' own. Unless it `is_calibration`, it says nothing of the masses beyond the limits.
    pub(super) fn of(prepared: &Prepared, curve: &Calibration, is_calibration: bool) -> Self {
        let (net, limits) = (prepared.net(), prepared.limits);
        let (end, area) = (prepared.low_mass_end.and_then(|end| end.mass), prepared.between_limits(&net).area());
        let mass = |volume: f64| if is_calibration { curve.mass(volume) } else { 0.0 };
        let uncounted = prepared.uncounted.iter().map(|&(volume, own)| (mass(volume), own / area)).collect();

        let last_seen = prepared.uncounted.last().map_or(limits.to, |(volume, _)| *volume);
        let down_to = |mass: f64| {
            let volume = curve.volume_of(mass, Interval::new(limits.from, last_seen)).unwrap_or(last_seen);
            let slices = prepared.as_slices(net.crop([limits.from, volume]));
            Some((mass, Averages::of(&slices, curve).ok().filter(|_| mass < curve.mass(limits.from))?.mn))
        };
        let meets_solvent = |region: &Region| region.kind == RegionKind::Solvent && region.stretch.from == limits.to;
        let is_short = prepared.low_mass_end.is_some_and(|end| end.volume > limits.to + 2.0 * net.step);
        let solvent =
            (is_calibration && is_short && prepared.regions.iter().any(meets_solvent)).then(|| mass(limits.to));
        let others = solvent.or(end).filter(|_| is_calibration).map(|end| [end * OTHER_ENDS, end / OTHER_ENDS]);
        Self { end, solvent, other_ends: others.into_iter().flatten().filter_map(down_to).collect(), uncounted }
    }

    /// In % of all that elutes before the solvent.
    pub fn percent_uncounted(&self) -> f64 {
        self.with_uncounted(0.0, f64::MAX)
    }

    /// The % below a `mass` among all that elutes before the solvent, where `percent` of what counts lies below it.
    pub fn with_uncounted(&self, percent: f64, mass: f64) -> f64 {
        let below =
            |mass: f64| self.uncounted.iter().filter(|slice| slice.0 < mass).fold(0.0, |sum, slice| sum + slice.1);
        (percent + 100.0 * below(mass)) / (1.0 + below(f64::MAX))
    }

    /// The `value` of a share, as it is among all that elutes before the solvent. Other quantities stay as they are.
    pub(super) fn whole_value(&self, quantity: Quantity, value: f64) -> f64 {
        match quantity {
            Quantity::Below(mass) => self.with_uncounted(value, mass),
            Quantity::Above(mass) => 100.0 - self.with_uncounted(100.0 - value, mass),
            _ => value,
        }
    }

    /// Down to which mass a result of this `mn` counts, and how Mn would move with that end.
    pub(super) fn in_words(&self, mn: f64) -> Option<String> {
        let counted = match self.solvent {
            Some(mass) => format!("Counted down to the solvent, at {} g/mol.", significant(mass, 3)),
            None => format!("Counted down to {} g/mol.", significant(self.end?, 3)),
        };
        let moved = self.other_ends.iter().filter(|(_, other)| (other / mn - 1.0).abs() > SAME_MN);
        let moves: Vec<String> =
            moved.map(|(end, other)| format!("{} down to {}", significant(*other, 4), significant(*end, 3))).collect();
        Some(match moves.is_empty() {
            true if self.other_ends.is_empty() => counted,
            true => format!("{counted} Mn is the same at twice or half that."),
            false => format!("{counted} The uncorrected Mn would be {}.", moves.join(", and ")),
        })
    }
}
