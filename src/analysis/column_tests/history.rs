//! How a column changes from one calibration to the next.

use serde::Serialize;

use crate::analysis::ColumnCalibration;
use crate::suitability::decades;
use crate::text::day_number;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ColumnState {
    pub name: String,
    pub date: Option<String>,
    /// Since the first; `None` unless all are dated.
    pub days: Option<u32>,
    pub plates: Option<f64>,
    pub plates_per_metre: Option<f64>,
    /// Of the worst decade, by Eq 3.
    pub resolution: Option<f64>,
    /// In mL.
    pub sigma: Option<f64>,
    pub tau: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct History {
    /// Where σ and τ are read: the middle of the first kernel's calibration, in mL.
    pub volume: Option<f64>,
    /// By date; those without one come last, as they were given.
    pub states: Vec<ColumnState>,
}

impl History {
    pub fn of(calibrations: &[(String, ColumnCalibration)]) -> Self {
        let day = |column: &ColumnCalibration| day_number(column.logbook.date.as_deref()?);
        let mut sorted: Vec<_> = calibrations.iter().collect();
        sorted.sort_by_key(|(_, column)| day(column).unwrap_or(u32::MAX));
        let first = sorted.iter().map(|(_, column)| day(column)).min().flatten();
        let range = sorted.iter().find_map(|(_, column)| column.kernel.as_ref().and(column.curve.range()));
        let volume = range.map(|range| range.middle());
        let state = |(name, column): &(String, ColumnCalibration)| {
            let count = column.plates.as_ref().map(|test| test.count);
            let (sigma, tau) = column.kernel.as_ref().zip(volume).map(|(kernel, volume)| kernel.widths(volume)).unzip();
            ColumnState {
                name: name.clone(),
                date: column.logbook.date.clone(),
                days: day(column).zip(first).map(|(day, first)| day - first),
                plates: count.map(|count| count.plates()),
                plates_per_metre: count.and_then(|count| count.per_metre()),
                resolution: decades(&column.points, &column.curve)
                    .iter()
                    .map(|decade| decade.from_peaks)
                    .reduce(f64::min),
                sigma,
                tau,
            }
        };
        Self { volume, states: sorted.into_iter().map(state).collect() }
    }
}
