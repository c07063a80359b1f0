//! Undo and redo. Whatever the user has entered is recorded after every edit.

use std::sync::Arc;

use crate::saved::{RunSettings, Shared, Source};
use crate::sequence::{RunId, Summary};
use crate::workbench::{Entry, Runs, Workbench};

const MOST_STEPS: usize = 200;

/// What did not change is shared with the step before.
#[derive(Clone, Debug, Default)]
struct Snapshot {
    shared: Arc<Shared>,
    runs: Vec<RunSnapshot>,
    selected: Option<RunId>,
}

#[derive(Clone, Debug)]
struct RunSnapshot {
    settings: Arc<RunSettings>,
    summary: Arc<Summary>,
    source: Arc<Source>,
}

#[derive(Debug, Default)]
pub struct History {
    past: Vec<Snapshot>,
    present: Snapshot,
    future: Vec<Snapshot>,
    revision: u64,
}

impl History {
    /// Makes a step of what has been entered, if that is new.
    fn record(&mut self, shared: Shared, runs: &Runs, selected: Option<RunId>) {
        let present = &self.present;
        let mut is_same = *present.shared == shared && present.runs.len() == runs.runs().len();
        let snapshot = |entry: &Entry| {
            let (settings, source) = (runs.settings(entry), entry.state.source.clone());
            let summary = match present.run(entry.id) {
                Some(old) if *old.settings == settings => return old.clone(),
                Some(old) if old.source == source => old.summary.clone(),
                _ => Arc::new(entry.summary.clone()),
            };
            is_same = false;
            RunSnapshot { settings: Arc::new(settings), summary, source }
        };
        let runs = runs.runs().map(snapshot).collect();

        if !is_same || self.present.selected != selected {
            self.revision += 1;
        }
        if is_same {
            self.present.selected = selected;
            return;
        }
        let snapshot = Snapshot { shared: Arc::new(shared), runs, selected };
        self.past.push(std::mem::replace(&mut self.present, snapshot));
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        self.future.clear();
    }

    /// Grows with every change to what the user has entered.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Both return the step that is now the present one.
    fn step_back(&mut self) -> Option<Snapshot> {
        let earlier = self.past.pop()?;
        self.future.push(std::mem::replace(&mut self.present, earlier));
        self.revision += 1;
        Some(self.present.clone())
    }

    fn step_forward(&mut self) -> Option<Snapshot> {
        let later = self.future.pop()?;
        self.past.push(std::mem::replace(&mut self.present, later));
        self.revision += 1;
        Some(self.present.clone())
    }

    /// A low-mass end that has been proposed is no edit, but a part of the step that asked for it.
    pub(in crate::workbench) fn complete_proposals(&mut self, runs: &Runs) {
        let shared = Arc::make_mut(&mut self.present.shared);
        if shared.further_sequences.len() + 1 == runs.all().len() {
            for (end, sequence) in shared.low_mass_ends().zip(runs.all()) {
                end.take_proposal_of(&sequence.setup.low_mass_end);
            }
        }
        self.revision += 1;
    }

    /// A run's further channels are no edit: every step that had its `first` source gets the whole one.
    pub(in crate::workbench) fn complete_run(
        &mut self,
        id: RunId,
        first: &Arc<Source>,
        summary: &Summary,
        source: &Arc<Source>,
    ) {
        let summary = Arc::new(summary.clone());
        let runs =
            self.past.iter_mut().chain([&mut self.present]).chain(&mut self.future).flat_map(|step| &mut step.runs);
        for run in runs.filter(|run| run.settings.id == id && run.source == *first) {
            Arc::make_mut(&mut run.settings).source.clone_from(&source.key);
            (run.summary, run.source) = (summary.clone(), source.clone());
        }
        self.revision += 1;
    }
}

impl Snapshot {
    fn run(&self, id: RunId) -> Option<&RunSnapshot> {
        self.runs.binary_search_by_key(&id, |run| run.settings.id).ok().map(|index| &self.runs[index])
    }
}

impl Workbench {
    /// A whole drag is one step, and so are files that arrive together.
    pub(in crate::workbench) fn record_edit(&mut self) {
        if self.is_between_edits() {
            self.history.record(self.shared(), &self.sequences, self.selection.run);
        }
    }

    fn is_between_edits(&self) -> bool {
        !self.selection.is_dragging && self.arriving() == 0
    }

    /// Makes what is open the beginning.
    pub(in crate::workbench) fn forget_history(&mut self) {
        self.history.record(self.shared(), &self.sequences, self.selection.run);
        self.history.past.clear();
    }

    pub fn can_undo(&self) -> bool {
        self.is_between_edits() && !self.history.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        self.is_between_edits() && !self.history.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.go(History::step_back);
    }

    pub fn redo(&mut self) {
        self.go(History::step_forward);
    }

    fn go(&mut self, step: fn(&mut History) -> Option<Snapshot>) {
        if self.is_between_edits()
            && let Some(Snapshot { shared, runs, selected }) = step(&mut self.history)
        {
            let runs = runs.iter().map(|run| (&*run.settings, Summary::clone(&run.summary), run.source.clone()));
            self.restore(Shared::clone(&shared), runs, selected);
        }
    }
}
