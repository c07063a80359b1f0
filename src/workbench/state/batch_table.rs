//! The table of every sample's results.

use std::cmp::Ordering;

use super::{Entry, Runs};
use crate::analysis::{Affected, Judgement};
use crate::report::{Cell, Grid, components};
use crate::sequence::{Role, RunId};
use crate::text::{Named, natural_order};

/// The headings of a row's `numbers`.
pub const NUMBER_COLUMNS: [&str; 9] =
    ["Value", "Mn", "Mw", "Mz", "Mp", "Đ", "Corrected Mn", "Corrected Mw", "Corrected Đ"];

/// For each of those numbers but the first: its quantity, and whether it is corrected.
const QUANTITIES: [(Affected, bool); 8] = [
    (Affected::Mn, false),
    (Affected::Mw, false),
    (Affected::Mz, false),
    (Affected::Shares, false),
    (Affected::Dispersity, false),
    (Affected::Mn, true),
    (Affected::Mw, true),
    (Affected::Dispersity, true),
];

#[derive(Clone, Debug, PartialEq)]
pub struct BatchRow {
    pub id: RunId,
    pub name: String,
    pub short_name: String,
    pub numbers: [Option<f64>; 9],
    /// In place of the corrected Đ, where only a bound can be given.
    pub bound: Option<String>,
    /// Their shares and masses in words; empty if it has none.
    pub components: String,
    pub basis: String,
    pub sequence: String,
    /// Its calibration's name and date.
    pub calibration: String,
    /// The name of its specification, and each limit with its outcome.
    pub specification: String,
    pub limits: Vec<String>,
    /// `None` until it has been analysed.
    pub judgement: Option<Judgement>,
    pub is_current: bool,
}

impl BatchRow {
    /// Whether the result at that place, counted from Mn, is in doubt.
    pub fn is_doubted(&self, place: usize) -> bool {
        let quantity = QUANTITIES.get(place).filter(|_| self.numbers[place + 1].is_some());
        self.judgement
            .as_ref()
            .zip(quantity)
            .is_some_and(|(judged, &(own, is_corrected))| judged.doubts_value(own, is_corrected))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sorting {
    /// 0 for the name, then the numbers from 1. `None` keeps the order of arrival.
    pub column: Option<usize>,
    pub descending: bool,
}

/// How many samples have their results, of how many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub all: usize,
}

impl Runs {
    /// One for each sample. A row without a number comes last either way.
    pub fn batch_rows(&self, sorting: Sorting) -> Vec<BatchRow> {
        let mut rows: Vec<BatchRow> = self.with_role(Role::Sample).map(|entry| self.batch_row(entry)).collect();
        let turned = |order: Ordering| if sorting.descending { order.reverse() } else { order };
        match sorting.column {
            None => {}
            Some(0) => {
                rows.sort_by_cached_key(|row| natural_order(&row.name));
                if sorting.descending {
                    rows.reverse();
                }
            }
            Some(column) => rows.sort_by(|a, b| match (a.numbers[column - 1], b.numbers[column - 1]) {
                (Some(a), Some(b)) => turned(a.total_cmp(&b)),
                (a, b) => a.is_none().cmp(&b.is_none()),
            }),
        }
        rows
    }

    fn batch_row(&self, entry: &Entry) -> BatchRow {
        let results = entry.results();
        let uncorrected = results.map(|results| results.uncorrected.averages);
        let corrected = results.and_then(|results| Some(results.corrected.as_ref()?.outcome.averages));
        BatchRow {
            id: entry.id,
            name: entry.name().to_owned(),
            short_name: entry.legend().to_owned(),
            numbers: [
                entry.state.value,
                uncorrected.map(|averages| averages.mn),
                uncorrected.map(|averages| averages.mw),
                uncorrected.and_then(|averages| averages.mz),
                uncorrected.map(|averages| averages.mp),
                uncorrected.map(|averages| averages.dispersity),
                corrected.map(|averages| averages.mn),
                corrected.map(|averages| averages.mw),
                corrected.map(|averages| averages.dispersity),
            ],
            bound: results.and_then(|results| results.corrected.as_ref()?.bound()),
            components: results
                .and_then(|results| results.composition.as_ref())
                .map(components::gist)
                .unwrap_or_default(),
            basis: results.map(|results| results.basis.clone()).unwrap_or_default(),
            specification: results.map(|results| results.assessment.specification.clone()).unwrap_or_default(),
            limits: results.map(|results| results.assessment.limits_in_words()).unwrap_or_default(),
            sequence: self.of(entry.id).name().to_owned(),
            calibration: self.method(entry).calibration_label().to_string(),
            judgement: self.judgement(entry),
            is_current: self.is_current(entry),
        }
    }

    /// Tab-separated, to be pasted into a spreadsheet. A row that is out of date has no numbers.
    pub fn batch_text(&self, sorting: Sorting) -> String {
        let rows = self.batch_rows(sorting);
        let has_components = rows.iter().any(|row| !row.components.is_empty());
        let line = |row: BatchRow| {
            let components = if row.is_current { row.components } else { String::new() };
            let number = |(i, value): (usize, Option<f64>)| Cell::Number(value.filter(|_| i == 0 || row.is_current));
            let limits = if row.is_current { row.limits.join("; ") } else { String::new() };
            let (findings, review, verdict) = match row.judgement.filter(|_| row.is_current) {
                Some(judged) => (judged.texts().join(" "), judged.review_state(), judged.verdict.name()),
                None => Default::default(),
            };
            let numbers = row.numbers.into_iter().enumerate().map(number);
            [row.name.into()]
                .into_iter()
                .chain(numbers)
                .chain([row.basis.into(), findings.into(), review.into()])
                .chain(has_components.then(|| components.into()))
                .chain([
                    verdict.into(),
                    row.specification.into(),
                    limits.into(),
                    row.sequence.into(),
                    row.calibration.into(),
                ])
                .collect()
        };
        let headings = ["Sample"]
            .into_iter()
            .chain(NUMBER_COLUMNS)
            .chain(["Basis", "Warnings", "Review"])
            .chain(has_components.then_some("Components"))
            .chain(["Verdict", "Specification", "Limits", "Sequence", "Calibration"])
            .map(String::from)
            .collect();
        Grid { headings, rows: rows.into_iter().map(line).collect(), ..Grid::default() }.tab_separated()
    }

    pub fn progress(&self) -> Progress {
        let done = self.with_role(Role::Sample).filter(|entry| self.is_current(entry)).count();
        Progress { done, all: self.with_role(Role::Sample).count() }
    }
}
