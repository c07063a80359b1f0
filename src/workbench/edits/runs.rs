//! Edits of several runs at once: removing them, their roles, masses and detectors, and one run's settings for others.

use crate::saved::Shared;
use crate::sequence::{Role, RunId};
use crate::text::{NumberError, read_masses};
use crate::workbench::{Entry, Freshness, Workbench};

impl Workbench {
    pub fn remove(&mut self, ids: &[RunId]) {
        self.sequences.remove(ids);
        self.sequences.shorten_names();
        if self.entries().len() == 0 {
            self.selection.shows_injections = false;
            if std::mem::take(&mut self.intake.is_example) {
                self.forget_example();
            }
        }
        self.selection.settle_on(self.selection.run, &self.sequences);
    }

    /// Removes every run and every setting.
    pub fn clear(&mut self) {
        self.restore(Shared::default(), std::iter::empty(), None);
        self.selection.shows_injections = false;
        self.outbox.notices.clear();
    }

    pub fn set_role(&mut self, id: RunId, role: Role) {
        let losers = self.sequences.of_mut(id).set_role(id, role);
        if losers > 0
            && let Some(name) = self.entry(id).map(|entry| entry.summary.name.clone())
        {
            let runs = if losers == 1 { "the run".to_owned() } else { format!("the {losers} runs") };
            self.outbox
                .notify(&name, format!("It is no blank now, and is no longer subtracted from {runs} that used it."));
        }
    }

    pub fn set_roles(&mut self, ids: &[RunId], role: Role) {
        for &id in ids {
            self.set_role(id, role);
        }
    }

    /// Masses make the runs standards. A text without any takes theirs away.
    pub fn set_masses(&mut self, ids: &[RunId], text: &str) -> Result<(), NumberError> {
        let masses = read_masses(text)?;
        if !masses.is_empty() {
            self.set_roles(ids, Role::Standard);
        }
        for entry in self.sequences.runs_mut().filter(|entry| ids.contains(&entry.id)) {
            entry.replace_masses(&masses);
        }
        Ok(())
    }

    /// Gives the masses that were typed for the run `id` also to the `ticked` runs that had the same, or none. The
    /// others keep theirs, and a notice says which.
    pub fn type_masses(&mut self, id: RunId, ticked: &[RunId], text: &str) -> Result<(), NumberError> {
        let masses_of = |entry: &Entry| if entry.role == Role::Standard { entry.masses() } else { Vec::new() };
        let before = self.entry(id).map(masses_of).unwrap_or_default();
        let others = self.entries().filter(|entry| entry.id != id && ticked.contains(&entry.id));
        let (changed, kept): (Vec<&Entry>, Vec<&Entry>) =
            others.partition(|entry| [Vec::new(), before.clone()].contains(&masses_of(entry)));
        let names = |runs: &[&Entry]| runs.iter().map(|entry| entry.name()).collect::<Vec<_>>().join(", ");
        let sentences = [("These ticked runs got them too", &changed), ("These keep their own", &kept)];
        let said: Vec<String> = sentences
            .iter()
            .filter(|(_, runs)| !runs.is_empty())
            .map(|(text, runs)| format!("{text}: {}.", names(runs)))
            .collect();
        let ids: Vec<RunId> = changed.iter().map(|entry| entry.id).chain([id]).collect();
        self.set_masses(&ids, text)?;
        if !said.is_empty() {
            self.outbox.notify_once("The typed masses", said.join(" "));
        }
        Ok(())
    }

    /// Gives each line of `column` to a run, from `first` on. An empty line leaves its run as it is.
    pub fn fill_masses(&mut self, first: RunId, column: &str) {
        const SUBJECT: &str = "The pasted masses";
        let ids: Vec<RunId> = self.entries().map(|entry| entry.id).filter(|id| *id >= first).collect();
        let lines: Vec<&str> = column.trim_end().lines().map(str::trim).collect();
        if lines.len() > ids.len() {
            return self
                .outbox
                .notify(SUBJECT, "They have more lines than there are runs from here on. Paste them higher up.");
        }
        if let Some(error) = lines.iter().find_map(|line| read_masses(line).err()) {
            return self.outbox.notify(SUBJECT, error);
        }
        for (id, line) in ids.into_iter().zip(lines).filter(|(_, line)| !line.is_empty()) {
            // Every line has been checked.
            let _ = self.set_masses(&[id], line);
        }
    }

    /// Reads the `targets` with the detector that has this place in the run `source`.
    pub fn set_detector(&mut self, source: RunId, index: usize, targets: &[RunId]) {
        let lacking = self.sequences.set_detector(source, index, targets);
        let Some(summary) = self.entry(source).map(|entry| entry.summary.clone()) else { return };
        if let Some(detector) = summary.detectors.get(index) {
            self.report_lacking(&summary.name, detector, &lacking);
        }
    }

    fn report_lacking(&mut self, subject: &str, detector: &str, lacking: &[RunId]) {
        let names: Vec<&str> = lacking.iter().filter_map(|id| Some(self.entry(*id)?.summary.name.as_str())).collect();
        if !names.is_empty() {
            let names = names.join(", ");
            self.outbox.notify(
                subject,
                format!("These runs have no detector like “{detector}”, and keep their own: {names}."),
            );
        }
    }

    pub fn apply_to_samples(&mut self) {
        self.apply_to(&self.shown().with_role(Role::Sample).map(|entry| entry.id).collect::<Vec<_>>());
    }

    /// Gives them the selected run's settings. If its volumes are still being worked out, that waits for them.
    pub fn apply_to(&mut self, targets: &[RunId]) {
        self.jobs.settings_to_apply = self.selection.run.map(|source| (source, targets.to_vec()));
    }

    /// Does what `apply_to` asked for, once it can be done. Returns whether it did.
    pub(in crate::workbench) fn apply_waiting_settings(&mut self) -> bool {
        let Some((source, targets)) = self.jobs.settings_to_apply.take() else { return false };
        let Some(entry) = self.entry(source) else { return false };
        if self.sequences.freshness(entry) == Freshness::Stale {
            self.jobs.settings_to_apply = Some((source, targets));
            return false;
        }
        let name = entry.summary.name.clone();
        let Some(prepared) = entry.prepared().filter(|prepared| prepared.has_peak).cloned() else {
            self.outbox.notify(&name, "It has no baseline and limits to give. Set them first, or choose another run.");
            return false;
        };
        if targets.iter().any(|id| self.sequences.of(source).run(*id).is_none()) {
            self.outbox.notify(
                &name,
                "Its volumes hold only in its own sequence, so the samples of others keep their settings.",
            );
        }
        let lacking = self.sequences.of_mut(source).apply_settings(source, &prepared, &targets);
        self.report_lacking(&name, &prepared.acquisition.detector, &lacking);
        true
    }
}
