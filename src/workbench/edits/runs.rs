//! Edits of several runs at once: removing them, their roles, and one run's settings for others.

use crate::saved::Shared;
use crate::sequence::{Role, RunId};
use crate::workbench::{Freshness, Workbench};

impl Workbench {
    pub fn remove(&mut self, ids: &[RunId]) {
        self.sequence.remove(ids);
        if self.entries().len() == 0 {
            self.is_example = false;
        }
        self.select_if_none();
    }

    /// Removes every run and every setting.
    pub fn clear(&mut self) {
        self.restore(Shared::default(), std::iter::empty(), None);
        self.studies.wants_intervals = false;
        self.notices.clear();
    }

    pub fn set_role(&mut self, id: RunId, role: Role) {
        let losers = self.sequence.set_role(id, role);
        if losers > 0
            && let Some(name) = self.entry(id).map(|entry| entry.summary.name.clone())
        {
            let runs = if losers == 1 { "the run".to_owned() } else { format!("the {losers} runs") };
            self.notify(&name, format!("It is no blank now, and is no longer subtracted from {runs} that used it."));
        }
    }

    pub fn apply_to_samples(&mut self) {
        self.apply_to(&self.with_role(Role::Sample).map(|entry| entry.id).collect::<Vec<_>>());
    }

    /// Gives them the selected run's settings. If its volumes are still being worked out, that waits for them.
    pub fn apply_to(&mut self, targets: &[RunId]) {
        self.schedule.settings_to_apply = self.selected.map(|source| (source, targets.to_vec()));
    }

    /// Does what `apply_to` asked for, once it can be done. Returns whether it did.
    pub(in crate::workbench) fn apply_waiting_settings(&mut self) -> bool {
        let Some((source, targets)) = self.schedule.settings_to_apply.take() else { return false };
        let Some(entry) = self.entry(source) else { return false };
        if self.freshness(entry) == Freshness::Stale {
            self.schedule.settings_to_apply = Some((source, targets));
            return false;
        }
        let name = entry.summary.name.clone();
        let Some(prepared) = entry.prepared().filter(|prepared| prepared.has_peak).cloned() else {
            self.notify(&name, "It has no baseline and limits to give. Set them first, or choose another run.");
            return false;
        };
        let lacking = self.sequence.apply_settings(source, &prepared, &targets);
        let names: Vec<&str> = lacking.iter().filter_map(|id| Some(self.entry(*id)?.summary.name.as_str())).collect();
        if !names.is_empty() {
            let (detector, names) = (&prepared.acquisition.detector, names.join(", "));
            self.notify(&name, format!("These runs have no detector like “{detector}”, and keep their own: {names}."));
        }
        true
    }
}
