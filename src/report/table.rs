//! One run's averages side by side, as the page and the terminal show them.

use crate::analysis::{Affected, Bounds, Corrected, Intervals, Judgement, Part, PartAverages, Results};
use crate::distribution::Averages;
use crate::numeric::Interval;
use crate::text::significant;

pub(super) const QUANTITIES: [&str; 6] = ["Mn", "Mw", "Mz", "Mz+1", "Mp", "Đ"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ResultsTable {
    /// Uncorrected, corrected, and the vendor's if the file has them.
    pub headings: Vec<String>,
    /// A quantity, and its value under each heading. Masses are in g/mol.
    pub rows: Vec<(&'static str, Vec<String>)>,
    /// The row and the column of each value that is in doubt.
    pub doubted: Vec<(usize, usize)>,
}

impl ResultsTable {
    pub fn of_part(part: &Part) -> Self {
        let row = |quantity, pick: fn(PartAverages) -> f64| {
            (
                quantity,
                [part.uncorrected, part.corrected]
                    .map(|kind| kind.map_or("–".to_owned(), |kind| significant(pick(kind), 4)))
                    .to_vec(),
            )
        };
        let rows = vec![
            row("%", |part| part.share),
            row("Mn", |part| part.averages.mn),
            row("Mw", |part| part.averages.mw),
            row("Mp", |part| part.averages.mp),
            row("Đ", |part| part.averages.dispersity),
        ];
        Self { headings: vec!["Uncorrected".to_owned(), "Corrected".to_owned()], rows, doubted: Vec::new() }
    }

    pub fn of_intervals(intervals: &Intervals) -> Self {
        let cell = |bounds: Option<&Bounds>, pick: fn(&Bounds) -> Interval| {
            bounds.map(pick).map_or("–".to_owned(), |Interval { from: low, to: high }| {
                format!("{}–{}", significant(low, 4), significant(high, 4))
            })
        };
        let row = |quantity, pick| {
            (quantity, vec![cell(Some(&intervals.uncorrected), pick), cell(intervals.corrected.as_ref(), pick)])
        };
        Self {
            headings: vec!["Uncorrected".to_owned(), "Corrected".to_owned()],
            rows: vec![
                row("Mn", |bounds| bounds.mn),
                row("Mw", |bounds| bounds.mw),
                row("Đ", |bounds| bounds.dispersity),
            ],
            doubted: Vec::new(),
        }
    }

    pub fn of_averages(uncorrected: &Averages, corrected: Option<&Averages>) -> Self {
        let mut table = Self { rows: QUANTITIES.map(|quantity| (quantity, Vec::new())).to_vec(), ..Self::default() };
        table.add_column("Uncorrected".to_owned(), uncorrected.values());
        table.add_column("Corrected".to_owned(), corrected.map_or([None; 6], Averages::values));
        table
    }

    pub fn of(results: &Results) -> Self {
        let corrected = results.corrected.as_ref().map(|corrected| &corrected.outcome.averages);
        let mut table = Self::of_averages(&results.uncorrected.averages, corrected);
        if let Some(bound) = results.corrected.as_ref().and_then(Corrected::bound) {
            table.rows[QUANTITIES.len() - 1].1[1] = bound;
        }
        if let Some(vendor) = &results.vendor {
            let heading = format!("{}’s{}", vendor.software, if vendor.from_light_scattering { " (LS)" } else { "" });
            table
                .add_column(heading, [vendor.mn, vendor.mw, vendor.mz, vendor.mz_plus_1, vendor.mp, vendor.dispersity]);
        }
        table
    }

    /// As `of`, with the values marked that an open review affects.
    pub fn judged(results: &Results, judgement: &Judgement) -> Self {
        let quantities =
            [Affected::Mn, Affected::Mw, Affected::Mz, Affected::Mz, Affected::Shares, Affected::Dispersity];
        let mut table = Self::of(results);
        for (row, quantity) in quantities.into_iter().enumerate() {
            let columns = 0..1 + usize::from(results.corrected.is_some());
            let doubted = columns.filter(|&column| judgement.doubts_value(quantity, column == 1));
            table.doubted.extend(doubted.map(|column| (row, column)));
        }
        table
    }

    fn add_column(&mut self, heading: String, values: [Option<f64>; 6]) {
        self.headings.push(heading);
        for ((_, cells), value) in self.rows.iter_mut().zip(values) {
            cells.push(value.map_or("–".to_owned(), |value| significant(value, 4)));
        }
    }
}
