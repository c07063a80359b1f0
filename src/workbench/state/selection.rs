//! What the user is looking at and holding.

use super::Runs;
use crate::sequence::{Role, RunId};

#[derive(Debug, Default)]
pub struct Selection {
    pub run: Option<RunId>,
    /// While a handle is held, the slow correction waits.
    pub is_dragging: bool,
    /// Whether the table of injections is open, as it is after a drop of several.
    pub shows_injections: bool,
}

impl Selection {
    /// Selects the `wanted` run if it is there, and else the first sample, or the first run.
    pub(in crate::workbench) fn settle_on(&mut self, wanted: Option<RunId>, runs: &Runs) {
        let first = || runs.with_role(Role::Sample).chain(runs.runs()).next();
        self.run = wanted.and_then(|id| runs.run(id)).or_else(first).map(|entry| entry.id);
    }
}
