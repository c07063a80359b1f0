//! Undo and redo. Whatever the user has entered is recorded after every edit.

use std::sync::Arc;

use crate::saved::{RunSettings, Shared, Source};
use crate::sequence::{RunId, Summary};
use crate::workbench::{Entry, Workbench};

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
pub(in crate::workbench) struct History {
    past: Vec<Snapshot>,
    present: Snapshot,
    future: Vec<Snapshot>,
    revision: u64,
}

impl History {
    /// A run's further channels are no edit: every step that had its `first` source gets the whole one.
    pub fn complete_run(&mut self, id: RunId, first: &Arc<Source>, summary: &Summary, source: &Arc<Source>) {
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
            self.take_snapshot();
        }
    }

    fn is_between_edits(&self) -> bool {
        !self.dragging && self.arriving() == 0
    }

    fn take_snapshot(&mut self) {
        let (present, shared) = (&self.history.present, self.shared());
        let mut is_same = *present.shared == shared && present.runs.len() == self.entries().len();
        let snapshot = |entry: &Entry| {
            let (settings, source) = (entry.settings(), entry.state.source.clone());
            let summary = match present.run(entry.id) {
                Some(old) if *old.settings == settings => return old.clone(),
                Some(old) if old.source == source => old.summary.clone(),
                _ => Arc::new(entry.summary.clone()),
            };
            is_same = false;
            RunSnapshot { settings: Arc::new(settings), summary, source }
        };
        let runs = self.entries().map(snapshot).collect();
        let history = &mut self.history;
        if !is_same || history.present.selected != self.selected {
            history.revision += 1;
        }
        if is_same {
            history.present.selected = self.selected;
            return;
        }
        let snapshot = Snapshot { shared: Arc::new(shared), runs, selected: self.selected };
        history.past.push(std::mem::replace(&mut history.present, snapshot));
        history.past.drain(..history.past.len().saturating_sub(MOST_STEPS));
        history.future.clear();
    }

    /// Makes what is open the beginning.
    pub(in crate::workbench) fn forget_history(&mut self) {
        self.take_snapshot();
        self.history.past.clear();
    }

    /// Grows with every change to what the user has entered.
    pub fn revision(&self) -> u64 {
        self.history.revision
    }

    pub fn can_undo(&self) -> bool {
        self.is_between_edits() && !self.history.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        self.is_between_edits() && !self.history.future.is_empty()
    }

    pub fn undo(&mut self) {
        if self.can_undo()
            && let Some(earlier) = self.history.past.pop()
        {
            let left = self.go_to(earlier);
            self.history.future.push(left);
        }
    }

    pub fn redo(&mut self) {
        if self.can_redo()
            && let Some(later) = self.history.future.pop()
        {
            let left = self.go_to(later);
            self.history.past.push(left);
        }
    }

    /// Returns the snapshot that was the present one.
    fn go_to(&mut self, snapshot: Snapshot) -> Snapshot {
        let runs = snapshot.runs.iter().map(|run| (&*run.settings, Summary::clone(&run.summary), run.source.clone()));
        self.restore(Shared::clone(&snapshot.shared), runs, snapshot.selected);
        self.history.revision += 1;
        std::mem::replace(&mut self.history.present, snapshot)
    }
}
