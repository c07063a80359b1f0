//! The figure of several runs.

use super::{Entry, Runs, Workbench};
use crate::figure::{Content, Figure, Overlaid, graded, overlay, run_colour, shares};
use crate::report::curves_csv;
use crate::sequence::{Role, RunId};

impl Runs {
    /// The runs that are ticked, or without a tick every sample.
    pub fn overlaid(&self) -> impl Iterator<Item = &Entry> {
        let any_ticked = self.runs().any(|entry| entry.state.overlay);
        self.runs().filter(move |entry| if any_ticked { entry.state.overlay } else { entry.role == Role::Sample })
    }

    /// Adds a run to the figure, or takes it out.
    pub fn set_overlaid(&mut self, id: RunId, is_drawn: bool) {
        let others = self.overlaid().map(|entry| entry.id).filter(|other| *other != id);
        self.overlay_only(&others.chain(is_drawn.then_some(id)).collect::<Vec<_>>());
    }

    pub fn overlay_only(&mut self, ids: &[RunId]) {
        for entry in self.runs_mut() {
            entry.state.overlay = ids.contains(&entry.id);
        }
    }

    /// Gives each of the `new` runs the first colour that no other has. Samples come first.
    pub(in crate::workbench) fn colour_runs(&mut self, new: &[RunId]) {
        let (mut new, old): (Vec<&mut Entry>, Vec<&mut Entry>) =
            self.runs_mut().partition(|entry| new.contains(&entry.id));
        new.sort_by_key(|entry| entry.role as u8);
        let free = (0..).map(run_colour).filter(|colour| old.iter().all(|entry| entry.state.colour != *colour));
        for (entry, colour) in new.into_iter().zip(free) {
            entry.state.colour = colour;
        }
    }
}

impl Workbench {
    /// Colours the figure's runs from dark to light, in the order of their values or else of the list.
    pub fn colour_as_series(&mut self) {
        let mut runs: Vec<(f64, RunId)> =
            self.sequences.overlaid().map(|entry| (entry.state.value.unwrap_or(f64::MAX), entry.id)).collect();
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.overlay.is_solid = true;
        let last = runs.len().saturating_sub(1).max(1) as f64;
        for (rank, (_, id)) in runs.into_iter().enumerate() {
            if let Some(entry) = self.entry_mut(id) {
                entry.state.colour = graded(rank as f64 / last);
            }
        }
    }

    pub fn overlay_figure(&self) -> Option<Figure> {
        let runs: Vec<Overlaid> = match self.overlay.content {
            Content::Components => self.current().and_then(drawn).into_iter().collect(),
            _ => self.sequences.overlaid().filter_map(drawn).collect(),
        };
        overlay(&runs, &self.overlay)
    }

    /// The shares of the components that the figure's runs have in common.
    pub fn shares_figure(&self) -> Option<Figure> {
        let components = &self.current()?.method.components;
        let series = self
            .sequences
            .overlaid()
            .filter(|entry| entry.method.components == *components && self.sequences.is_current(entry));
        shares(&series.filter_map(drawn).collect::<Vec<_>>(), &self.overlay.value_title)
    }

    /// The figure's curves, each in two columns.
    pub fn save_figure_curves(&mut self) {
        let Some(figure) = self.overlay_figure().filter(|_| self.is_settled()) else { return };
        self.outbox.save("elugram-figure.csv", format!("\u{feff}{}", curves_csv(&figure)));
    }
}

fn drawn(entry: &Entry) -> Option<Overlaid<'_>> {
    Some(Overlaid {
        label: entry.figure_name(),
        colour: entry.state.colour,
        value: entry.state.value,
        has_trace: !entry.summary.is_distribution,
        prepared: entry.prepared()?,
        results: entry.results(),
    })
}
