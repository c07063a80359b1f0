//! Which of the automatic reading's doubts stay open beside the user's settings.
//!
//! A doubt is about one end of the limits, about the baseline, or about a region. Only a word on that very thing
//! settles it.

use serde::{Deserialize, Serialize};

use super::{Finding, LowMassEnd, Method, Prepared};
use crate::numeric::Interval;
use crate::trace::{Alternative, Baseline, Counted, Explanation, Region, RegionKind, counted_stretch};

/// An end that lies within this share of the stretch's width of the automatic one is that one, rounded.
const SAME_END: f64 = 0.01;

/// The ends of a stretch that lie somewhere else than the analysis put them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MovedEnds {
    from: Option<f64>,
    to: Option<f64>,
}

impl MovedEnds {
    /// Without `automatic` ends, both count as moved.
    pub(super) fn between(automatic: Option<Interval>, given: Interval) -> Self {
        let moved = |end: fn(Interval) -> f64| {
            let is_same = |own: Interval| (end(own) - end(given)).abs() <= SAME_END * own.width();
            (!automatic.is_some_and(is_same)).then(|| end(given))
        };
        Self { from: moved(|ends| ends.from), to: moved(|ends| ends.to) }
    }

    pub(super) fn are_both(self) -> bool {
        self.from.is_some() && self.to.is_some()
    }

    /// Another reading's `limits`, which these ends overrule.
    pub(super) fn applied_to(self, limits: Interval) -> Interval {
        Interval { from: self.from.unwrap_or(limits.from), to: self.to.unwrap_or(limits.to) }
    }
}

/// Gives a run the doubts of its `explanation` that neither the `method` nor its moved ends have settled.
/// `moved_baseline` is `None` for a baseline that owes nothing to the automatic one.
pub(super) fn keep_open_doubts(
    prepared: &mut Prepared,
    (explanation, counted): (&Explanation, &Counted),
    method: &Method,
    moved_baseline: Option<MovedEnds>,
) {
    let is_end_set = matches!(method.supplied.low_mass_end, Some(LowMassEnd::Set(_)));
    let polymer = || counted.regions.iter().filter(|region| region.counted);
    let is_chosen = |region: &Region| method.integration.regions.iter().any(|choice| choice.is_for(region));
    let is_peak_open = !prepared.moved_limits.are_both() && !polymer().any(is_chosen);
    if is_peak_open && explanation.is_all_light {
        prepared.findings.push(Finding::OnlySmallMolecules);
    }
    if is_peak_open && explanation.is_like_blank {
        prepared.findings.push(Finding::LikeBlank);
    }
    if explanation.sticks() {
        prepared.findings.push(Finding::Adsorbed);
    }
    // No limit brings back what the run did not record, but limits may be set around another peak.
    let limits = prepared.limits;
    prepared.cut_off = counted.cut_off.filter(|&end| {
        let cut = polymer().min_by(|a, b| (a.apex - end).abs().total_cmp(&(b.apex - end).abs()));
        cut.is_some_and(|region| region.stretch.from < limits.to && limits.from < region.stretch.to)
    });

    let typed = prepared.moved_limits;
    // Counting or dropping an outer region moves a limit too.
    let moved = if typed.are_both() { typed } else { MovedEnds::between(counted_stretch(&counted.regions), limits) };
    let is_baseline_open = moved_baseline == Some(MovedEnds::default());
    let untouched = |apex: f64| {
        let is_untouched =
            |region: &&Region| region.apex == apex && !is_chosen(region) && counted.regions.contains(region);
        prepared.regions.iter().find(is_untouched).filter(|_| !typed.are_both())
    };
    let shifted = |other: &Baseline| shifted(other, &counted.baseline, &prepared.baseline).filter(|_| is_baseline_open);
    let open = |alternative: &Alternative| match alternative {
        &Alternative::Region { apex } => {
            let is_settled = is_end_set && untouched(apex)?.kind == RegionKind::SmallMolecule;
            untouched(apex).filter(|_| !is_settled).map(|_| Alternative::Region { apex })
        }
        Alternative::Whole { apex, baseline } => {
            untouched(*apex).and(shifted(baseline)).map(|baseline| Alternative::Whole { apex: *apex, baseline })
        }
        Alternative::Baseline(other) => shifted(other).map(Alternative::Baseline),
        Alternative::LaterEnd(_) | Alternative::Shelf(_) => {
            (moved.to.is_none() && !is_end_set).then(|| alternative.clone())
        }
    };
    prepared.alternatives = counted.alternatives.iter().filter_map(open).collect();
}

/// An `other` reading's baseline, moved as far as the `drawn` one has been from the `automatic` one.
fn shifted(other: &Baseline, automatic: &Baseline, drawn: &Baseline) -> Option<Baseline> {
    let moved = |&(volume, height): &(f64, f64)| (volume, height + (drawn.at(volume) - automatic.at(volume)));
    Baseline::through(other.points().iter().map(moved).collect())
}
