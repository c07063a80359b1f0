//! Undo and redo. Whatever would be saved with the project is recorded after every edit.

use std::sync::Arc;

use super::document::{RunSettings, Shared};
use super::{RunId, Summary, Workbench};

const MOST_STEPS: usize = 200;

/// What did not change is shared with the step before.
#[derive(Clone, Debug, Default)]
struct Step {
    shared: Arc<Shared>,
    runs: Vec<(Arc<RunSettings>, Arc<Summary>)>,
    selected: Option<RunId>,
}

#[derive(Debug, Default)]
pub(super) struct History {
    past: Vec<Step>,
    present: Step,
    future: Vec<Step>,
    revision: u64,
}

impl Workbench {
    /// A whole drag is one step, and so are files that arrive together.
    pub(super) fn record(&mut self) {
        if !self.dragging && self.arriving() == 0 {
            self.record_step();
        }
    }

    fn record_step(&mut self) {
        let (present, shared) = (&self.history.present, self.shared());
        let mut is_same = *present.shared == shared && present.runs.len() == self.entries.len();
        let run = |entry: &super::Entry| {
            let settings = entry.settings();
            let old = present.runs.binary_search_by_key(&entry.id, |(old, _)| old.id).ok().map(|i| &present.runs[i]);
            old.filter(|(old, _)| **old == settings).cloned().unwrap_or_else(|| {
                is_same = false;
                let summary =
                    old.map(|(_, summary)| summary.clone()).filter(|summary| summary.source == entry.summary.source);
                (Arc::new(settings), summary.unwrap_or_else(|| Arc::new(entry.summary.clone())))
            })
        };
        let runs = self.entries.values().map(run).collect();
        let history = &mut self.history;
        history.revision += u64::from(!is_same || history.present.selected != self.selected);
        if is_same {
            history.present.selected = self.selected;
            return;
        }
        let step = Step { shared: Arc::new(shared), runs, selected: self.selected };
        history.past.push(std::mem::replace(&mut history.present, step));
        history.past.drain(..history.past.len().saturating_sub(MOST_STEPS));
        history.future.clear();
    }

    /// Makes what is open the beginning.
    pub(super) fn forget_history(&mut self) {
        self.record_step();
        self.history.past.clear();
    }

    /// Grows with every change to what would be saved.
    pub fn revision(&self) -> u64 {
        self.history.revision
    }

    /// Whether there is a step to undo, and one to redo.
    pub fn can_step(&self) -> [bool; 2] {
        [&self.history.past, &self.history.future]
            .map(|steps| !steps.is_empty() && self.arriving() == 0 && !self.dragging)
    }

    pub fn undo(&mut self) {
        self.step(0);
    }

    pub fn redo(&mut self) {
        self.step(1);
    }

    fn step(&mut self, way: usize) {
        if !self.can_step()[way] {
            return;
        }
        let History { past, present, future, revision } = &mut self.history;
        let (from, to) = if way == 0 { (past, future) } else { (future, past) };
        let Some(step) = from.pop() else { return };
        to.push(std::mem::replace(present, step.clone()));
        *revision += 1;
        let runs = step.runs.iter().map(|(settings, summary)| ((**settings).clone(), (**summary).clone()));
        self.restore((*step.shared).clone(), runs, step.selected);
    }
}
