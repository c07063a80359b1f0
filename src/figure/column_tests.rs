//! The figures of the column tests.

use super::{Figure, Ink, Mark, Series, VOLUME, sampled};
use crate::analysis::{ColumnState, History, PlateRun};

/// The test solute's peak with its tangents, drawn from the baseline until they cross.
pub fn plate_tangents(PlateRun { test, trace, baseline, .. }: &PlateRun) -> Figure {
    let (peak, whole) = (test.count.peak, [trace.start, trace.end()]);
    let crossing =
        (peak.slopes[0] * peak.feet.from - peak.slopes[1] * peak.feet.to) / (peak.slopes[0] - peak.slopes[1]);
    let top = (crossing, baseline.at(crossing) + peak.slopes[0] * (crossing - peak.feet.from));
    let feet = peak.feet.ends().map(|volume| (volume, baseline.at(volume)));
    let series = vec![
        Series::new("Baseline", Ink::Strong, Mark::Dashed, sampled(whole, |volume| baseline.at(volume))),
        Series::new("Measured", Ink::BLUE, Mark::Line, trace.points()),
        Series::new("Tangents", Ink::Strong, Mark::Thin, [feet[0], top, feet[1]]),
        Series::new("", Ink::Strong, Mark::Dots, feet),
    ];
    let middle = peak.feet.from.midpoint(peak.feet.to);
    let labels = vec![((middle, baseline.at(middle)), format!("W = {:.3} mL", peak.width()))];
    Figure { labels, ..Figure::around(VOLUME, "Detector signal", series) }
}

/// Each figure of merit as a share of its first value. `None` for fewer than two calibrations.
pub fn column_history(History { states, .. }: &History) -> Option<Figure> {
    let is_dated = states.last()?.days.is_some_and(|days| days > 0);
    let position = |rank: usize| states[rank].days.filter(|_| is_dated).map_or(rank as f64 + 1.0, f64::from);
    let trend = |label, ink, pick: fn(&ColumnState) -> Option<f64>| {
        let known: Vec<(f64, f64)> =
            (0..states.len()).filter_map(|rank| Some((position(rank), pick(&states[rank])?))).collect();
        let first = known.first().map(|point| point.1).filter(|first| *first > 1e-3 && known.len() > 1);
        let marked = |first: f64| {
            let points = || known.iter().map(|&(at, value)| (at, 100.0 * value / first));
            [Series::new(label, ink, Mark::Line, points()), Series::new("", ink, Mark::Dots, points())]
        };
        first.map(marked)
    };
    let trends = [
        trend("Plates", Ink::BLUE, |state| state.plates),
        trend("Resolution", Ink::GREEN, |state| state.resolution),
        trend("σ", Ink::ranked(2), |state| state.sigma),
        trend("τ", Ink::ranked(3), |state| state.tau),
    ];
    let series: Vec<Series> = trends.into_iter().flatten().flatten().collect();
    let x = if is_dated { "Days since the first calibration" } else { "Calibration, in order" };
    (!series.is_empty()).then(|| Figure::around(x, "% of the first", series))
}
