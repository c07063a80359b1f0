//! Many runs at once: their table, their figure, and one method for several.

use std::cmp::Ordering;

use super::{Entry, Role, RunId, Workbench, natural_order};
use crate::analysis::{Method, Span};
use crate::distribution::Averages;
use crate::figure::{Figure, Overlaid, graded, overlay};
use crate::report::{Cell, Grid};

/// The headings of a row's `numbers`.
pub const NUMBER_COLUMNS: [&str; 9] =
    ["Value", "Mn", "Mw", "Mz", "Mp", "Đ", "Corrected Mn", "Corrected Mw", "Corrected Đ"];

#[derive(Clone, Debug, PartialEq)]
pub struct BatchRow {
    pub id: RunId,
    pub name: String,
    pub numbers: [Option<f64>; 9],
    pub basis: String,
    /// Its warnings, or why it has no result.
    pub remarks: Vec<String>,
    pub is_current: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sorting {
    /// 0 for the name, then the numbers from 1. `None` keeps the order of arrival.
    pub column: Option<usize>,
    pub descending: bool,
}

impl Entry {
    /// Its name in a figure's legend.
    pub fn legend(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.summary.name)
    }
}

impl Workbench {
    /// One for each sample. A row without a number comes last either way.
    pub fn batch_rows(&self, sorting: Sorting) -> Vec<BatchRow> {
        let row = |entry: &Entry| {
            let results = entry.results();
            let plain = results.map(|results| results.uncorrected.averages);
            let corrected = results.and_then(|results| Some(results.corrected.as_ref()?.outcome.averages));
            let three =
                |own: Option<Averages>| [own.map(|own| own.mn), own.map(|own| own.mw), own.map(|own| own.dispersity)];
            let ([mn, mw, dispersity], [a, b, c]) = (three(plain), three(corrected));
            let failure = entry.analysis.as_ref().and_then(|analysis| analysis.results.as_ref().err().cloned());
            let warnings = results.into_iter().flat_map(|results| &results.warnings).map(ToString::to_string);
            BatchRow {
                id: entry.id,
                name: entry.summary.name.clone(),
                numbers: [
                    entry.value,
                    mn,
                    mw,
                    plain.and_then(|own| own.mz),
                    plain.map(|own| own.mp),
                    dispersity,
                    a,
                    b,
                    c,
                ],
                basis: results.map(|results| results.basis.clone()).unwrap_or_default(),
                remarks: entry.note.clone().into_iter().chain(failure).chain(warnings).collect(),
                is_current: self.is_current(entry)[1],
            }
        };
        let mut rows: Vec<BatchRow> = self.with_role(Role::Sample).map(row).collect();
        let turned = |order: Ordering| if sorting.descending { order.reverse() } else { order };
        match sorting.column {
            None => {}
            Some(0) => {
                rows.sort_by_cached_key(|row| natural_order(&row.name));
                sorting.descending.then(|| rows.reverse());
            }
            Some(column) => rows.sort_by(|a, b| match [a, b].map(|row| row.numbers[column - 1]) {
                [Some(a), Some(b)] => turned(a.total_cmp(&b)),
                [a, b] => a.is_none().cmp(&b.is_none()),
            }),
        }
        rows
    }

    /// Tab-separated, to be pasted into a spreadsheet. A row that is out of date has no numbers.
    pub fn batch_text(&self, sorting: Sorting) -> String {
        let line = |row: BatchRow| {
            let number = |(i, value): (usize, Option<f64>)| Cell::Number(value.filter(|_| i == 0 || row.is_current));
            let numbers = row.numbers.into_iter().enumerate().map(number);
            [row.name.into()]
                .into_iter()
                .chain(numbers)
                .chain([row.basis.into(), row.remarks.join(" ").into()])
                .collect()
        };
        let headings =
            ["Sample"].into_iter().chain(NUMBER_COLUMNS).chain(["Basis", "Warnings"]).map(String::from).collect();
        Grid { headings, rows: self.batch_rows(sorting).into_iter().map(line).collect(), ..Grid::default() }
            .tab_separated()
    }

    /// The runs that are ticked, or without a tick every sample.
    pub fn overlaid(&self) -> impl Iterator<Item = &Entry> {
        let any_ticked = self.entries().any(|entry| entry.overlay);
        self.entries().filter(move |entry| if any_ticked { entry.overlay } else { entry.role == Role::Sample })
    }

    /// Adds a run to the figure, or takes it out.
    pub fn set_overlaid(&mut self, id: RunId, is_drawn: bool) {
        let others = self.overlaid().map(|entry| entry.id).filter(|other| *other != id);
        self.overlay_only(&others.chain(is_drawn.then_some(id)).collect::<Vec<_>>());
    }

    pub fn overlay_only(&mut self, ids: &[RunId]) {
        self.entries.values_mut().for_each(|entry| entry.overlay = ids.contains(&entry.id));
    }

    /// Colours the figure's runs from dark to light, in the order of their values or else of the list.
    pub fn colour_as_series(&mut self) {
        let mut runs: Vec<(f64, RunId)> =
            self.overlaid().map(|entry| (entry.value.unwrap_or(f64::MAX), entry.id)).collect();
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last = runs.len().saturating_sub(1).max(1) as f64;
        for (rank, (_, id)) in runs.into_iter().enumerate() {
            self.entry_mut(id).into_iter().for_each(|entry| entry.colour = graded(rank as f64 / last));
        }
    }

    pub fn overlay_figure(&self) -> Option<Figure> {
        fn run(entry: &Entry) -> Option<Overlaid<'_>> {
            let (prepared, results) = (entry.prepared()?, entry.results());
            Some(Overlaid {
                label: entry.legend(),
                colour: entry.colour,
                value: entry.value,
                has_trace: !entry.summary.is_distribution,
                prepared,
                results,
            })
        }
        overlay(&self.overlaid().filter_map(run).collect::<Vec<_>>(), &self.overlay)
    }

    pub fn apply_to_samples(&mut self) {
        self.apply_to(&self.with_role(Role::Sample).map(|entry| entry.id).collect::<Vec<_>>());
    }

    /// Gives them the selected run's baseline, limits, split lines, cleaning and route. How each
    /// file is read, and what was injected, stay their own.
    pub fn apply_to(&mut self, ids: &[RunId]) {
        let Some((source, prepared)) = self.current().and_then(|entry| Some((entry.clone(), entry.prepared()?))) else {
            return;
        };
        let (baseline, limits) = (Span::Between(prepared.baseline.volumes), Span::Between(prepared.limits));
        for entry in self.entries.values_mut().filter(|entry| ids.contains(&entry.id) || entry.id == source.id) {
            let Method {
                baseline_via,
                zero_baseline,
                splits,
                excluded,
                despike,
                polarity,
                negative_slices,
                blank,
                evaluation,
                ..
            } = source.method.clone();
            entry.method = Method {
                baseline,
                limits,
                baseline_via,
                zero_baseline,
                splits,
                excluded,
                despike,
                polarity,
                negative_slices,
                blank,
                evaluation,
                ..entry.method.clone()
            };
            entry.blank = source.blank;
        }
    }

    /// How many samples have their results, of how many.
    pub fn progress(&self) -> [usize; 2] {
        self.with_role(Role::Sample)
            .fold([0; 2], |[done, all], entry| [done + usize::from(self.is_current(entry)[1]), all + 1])
    }

    /// Until it is called with `false`, only the selected run is analysed. Files not yet read are left out.
    pub fn set_cancelled(&mut self, is_cancelled: bool) {
        self.schedule.is_cancelled = is_cancelled;
        let is_new = |job: &super::Job| is_cancelled && matches!(job, super::Job::Import { bytes: Some(_), .. });
        let (dropped, kept): (Vec<_>, Vec<_>) = self.schedule.queue.drain(..).partition(is_new);
        self.schedule.queue = kept.into();
        dropped.iter().for_each(|_| self.skip_file());
    }

    pub fn is_cancelled(&self) -> bool {
        self.schedule.is_cancelled
    }
}
