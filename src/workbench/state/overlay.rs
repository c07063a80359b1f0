//! The figure of several runs.

use super::{Entry, Workbench};
use crate::figure::{Figure, Overlaid, graded, overlay};
use crate::sequence::{Role, RunId};

impl Workbench {
    /// The runs that are ticked, or without a tick every sample.
    pub fn overlaid(&self) -> impl Iterator<Item = &Entry> {
        let any_ticked = self.entries().any(|entry| entry.state.overlay);
        self.entries().filter(move |entry| if any_ticked { entry.state.overlay } else { entry.role == Role::Sample })
    }

    /// Adds a run to the figure, or takes it out.
    pub fn set_overlaid(&mut self, id: RunId, is_drawn: bool) {
        let others = self.overlaid().map(|entry| entry.id).filter(|other| *other != id);
        self.overlay_only(&others.chain(is_drawn.then_some(id)).collect::<Vec<_>>());
    }

    pub fn overlay_only(&mut self, ids: &[RunId]) {
        for entry in self.sequence.runs_mut() {
            entry.state.overlay = ids.contains(&entry.id);
        }
    }

    /// Colours the figure's runs from dark to light, in the order of their values or else of the list.
    pub fn colour_as_series(&mut self) {
        let mut runs: Vec<(f64, RunId)> =
            self.overlaid().map(|entry| (entry.state.value.unwrap_or(f64::MAX), entry.id)).collect();
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last = runs.len().saturating_sub(1).max(1) as f64;
        for (rank, (_, id)) in runs.into_iter().enumerate() {
            if let Some(entry) = self.entry_mut(id) {
                entry.state.colour = graded(rank as f64 / last);
            }
        }
    }

    pub fn overlay_figure(&self) -> Option<Figure> {
        fn run(entry: &Entry) -> Option<Overlaid<'_>> {
            let (prepared, results) = (entry.prepared()?, entry.results());
            Some(Overlaid {
                label: entry.legend(),
                colour: entry.state.colour,
                value: entry.state.value,
                has_trace: !entry.summary.is_distribution,
                prepared,
                results,
            })
        }
        overlay(&self.overlaid().filter_map(run).collect::<Vec<_>>(), &self.overlay)
    }
}
