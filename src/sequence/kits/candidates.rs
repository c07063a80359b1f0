//! The vials that each run could be, before its trace is looked at.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::vials::Label;
use super::{Kit, masses_of};
use crate::calibration::{StandardSet, Vial};
use crate::sequence::{Injection, Role, RunId, Sequence};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct VialPlace {
    pub kit: usize,
    pub vial: usize,
}

impl VialPlace {
    pub fn vial_in(self, kits: &[Kit]) -> &Vial {
        &kits[self.kit].set.vials[self.vial]
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::sequence) struct Candidates {
    pub(super) vials: Vec<VialPlace>,
    /// The kits among them whose title the run's name hints at.
    pub(super) hinted_kits: Vec<usize>,
    /// Whether it may be none of them.
    pub(super) is_optional: bool,
    /// A kit that names no run, but has as many vials as there are such runs. The order of elution then decides.
    pub(super) kit_in_order: Option<usize>,
}

impl Candidates {
    pub fn is_empty(&self) -> bool {
        self.vials.is_empty()
    }

    /// The numbers of standards in the vials.
    pub fn counts(&self, kits: &[Kit]) -> Vec<usize> {
        let mut counts: Vec<usize> = self.vials.iter().map(|place| place.vial_in(kits).standards.len()).collect();
        counts.sort_unstable();
        counts.dedup();
        counts
    }
}

impl<T> Sequence<T> {
    /// Kits that are given stand for the runs alone, beside those that the runs already have their masses from. An
    /// older lot in the library would fit just as well.
    pub(in crate::sequence) fn kits_to_try(&self, given: &[StandardSet], remembered: &[StandardSet]) -> Vec<Kit> {
        let is_in_use = |set: &StandardSet| self.with_role(Role::Standard).any(|run| run.vial_in(set).is_some());
        let is_given = |set: &StandardSet| given.iter().any(|other| other.name == set.name || other.vials == set.vials);
        let others = remembered.iter().filter(|set| !is_given(set) && (given.is_empty() || is_in_use(set)));
        let kit = |set: &StandardSet, is_given| {
            let mut set = set.clone();
            set.vials.retain(|vial| !vial.standards.is_empty());
            Kit { set, is_given }
        };
        given.iter().map(|set| kit(set, true)).chain(others.map(|set| kit(set, false))).collect()
    }

    /// A kit that is given may change any run. Remembered ones alone change only new runs that have no masses.
    pub(in crate::sequence) fn candidates(&self, arrived: &[RunId], kits: &[Kit]) -> BTreeMap<RunId, Candidates> {
        let is_any_given = kits.iter().any(|kit| kit.is_given);
        let is_open = |run: &&Injection<T>| {
            matches!(run.role, Role::Sample | Role::Standard)
                && !run.summary.is_distribution
                && (is_any_given || (arrived.contains(&run.id) && run.standards.is_empty()))
        };
        let mut all: BTreeMap<RunId, Candidates> =
            self.runs().filter(is_open).map(|run| (run.id, by_name(&Label::of(run), kits))).collect();
        all.retain(|_, candidates| !candidates.is_empty());

        // Two runs that fit one vial are replicates, or one of them is from a kit that is missing.
        let wanted: Vec<VialPlace> = all.values().flat_map(|candidates| candidates.vials.clone()).collect();
        for candidates in all.values_mut() {
            let is_contested = |place: &VialPlace| wanted.iter().filter(|other| *other == place).count() > 1;
            candidates.is_optional |= candidates.vials.iter().any(is_contested);
        }
        if all.is_empty() { self.by_order(kits) } else { all }
    }

    fn by_order(&self, kits: &[Kit]) -> BTreeMap<RunId, Candidates> {
        let runs: Vec<RunId> = self.with_role(Role::Standard).map(|run| run.id).collect();
        let fitting: Vec<usize> =
            (0..kits.len()).filter(|&kit| kits[kit].is_given && kits[kit].set.vials.len() == runs.len()).collect();
        let [kit] = fitting[..] else { return BTreeMap::new() };
        let vials = (0..runs.len()).map(|vial| VialPlace { kit, vial }).collect();
        let candidates = Candidates { vials, kit_in_order: Some(kit), ..Candidates::default() };
        runs.into_iter().map(|id| (id, candidates.clone())).collect()
    }
}

fn by_name(label: &Label, kits: &[Kit]) -> Candidates {
    let mut vials = Vec::new();
    for (kit, Kit { set, .. }) in kits.iter().enumerate() {
        vials.extend(label.vials_in(set).into_iter().map(|vial| VialPlace { kit, vial }));
    }
    let set_of = |place: &VialPlace| &kits[place.kit].set;
    let is_hinted = |place: &&VialPlace| vials.iter().any(|other| label.prefers(set_of(place), set_of(other)));
    Candidates {
        hinted_kits: vials.iter().filter(is_hinted).map(|place| place.kit).collect(),
        // The library's kits come unasked, so a run must fit them by its trace too.
        is_optional: !vials.iter().any(|place| kits[place.kit].is_given && label.is_surely(place.vial_in(kits))),
        kit_in_order: None,
        vials,
    }
}

impl<T> Injection<T> {
    /// Whether its name suggests a vial of that kit.
    pub(in crate::sequence) fn may_be_vial_of(&self, kit: &StandardSet) -> bool {
        self.role.holds_polymer() && !self.summary.is_distribution && !Label::of(self).vials_in(kit).is_empty()
    }

    /// The vial of that kit whose very masses it has.
    pub fn vial_in<'a>(&self, kit: &'a StandardSet) -> Option<&'a Vial> {
        let masses = self.masses();
        kit.vials.iter().find(|vial| !masses.is_empty() && masses_of(vial) == masses)
    }
}
