//! The calibration curve, its residuals, and the apexes behind it.

use super::{Axis, COLOURS, Figure, Ink, Mark, Series, VOLUME, extent, padded, sampled};
use crate::analysis::{CalibrationReport, CalibrationRow, ColumnCalibration};
use crate::calibration::Calibration;
use crate::numeric::Interval;
use crate::text::significant;
use crate::trace::Trace;

/// The points used as dots, and those left out as rings.
fn marks(report: &CalibrationReport, value: impl Fn(&CalibrationRow) -> Option<f64>) -> Vec<Series> {
    let points = |used: bool| {
        report
            .rows
            .iter()
            .filter(move |row| row.point.used == used)
            .filter_map(|row| Some((row.point.volume, value(row)?)))
    };
    let mut series = vec![
        Series::new("Standards", Ink::BLUE, Mark::Dots, points(true)),
        Series::new("Left out", Ink::Muted, Mark::Rings, points(false)),
    ];
    series.retain(|series| !series.points.is_empty());
    series
}

/// `None` for bare coefficients that span no polymer's mass.
fn volumes(report: &CalibrationReport) -> Option<[f64; 2]> {
    if !report.rows.is_empty() {
        return Some(padded(extent(report.rows.iter().map(|row| row.point.volume)), 0.08));
    }
    Some(padded(span(&report.calibration.as_ref().ok()?.curve)?, 0.08))
}

fn span(curve: &Calibration) -> Option<[f64; 2]> {
    let at = |mass: f64| curve.volume_of(mass, Interval::new(0.0, 100.0));
    curve.range().or_else(|| Some(Interval::new(at(1e6).unwrap_or(0.0), at(1e3)?))).map(Interval::ends)
}

pub fn calibration_curve(report: &CalibrationReport) -> Option<Figure> {
    let x = volumes(report)?;
    let mut series = Vec::new();
    if let Ok(calibration) = &report.calibration {
        let line = |label, mark, between| {
            Series::new(label, Ink::Strong, mark, sampled(between, |volume| calibration.curve.log_mass(volume)))
        };
        let Interval { from, to } = calibration.curve.range().unwrap_or(x.into());
        series.push(line("Curve", Mark::Thin, [from, to]));
        if calibration.curve.range().is_some() {
            series.extend([line("Extrapolated", Mark::Dashed, [x[0], from]), line("", Mark::Dashed, [to, x[1]])]);
        }
    }
    series.extend(marks(report, |row| Some(row.point.mp.log10())));
    let y = padded(extent(series.iter().flat_map(|series| &series.points).map(|point| point.1)), 0.05);
    Some(Figure::new(Axis::linear(VOLUME, x), Axis::masses(y), series))
}

/// The curve, if there is one, with `others` laid under it.
pub fn calibration_overlay(
    report: Option<&CalibrationReport>,
    others: &[(String, ColumnCalibration)],
) -> Option<Figure> {
    // The first colour is the present standards'.
    const INKS: usize = COLOURS.len() - 1;
    let own = report.and_then(calibration_curve);
    let mut series = Vec::new();
    for (i, (name, column)) in others.iter().enumerate() {
        let (ink, mark) =
            (Ink::ranked(1 + i % INKS), if (i / INKS).is_multiple_of(2) { Mark::Line } else { Mark::Dashed });
        let points = column.points.iter().filter(|point| point.used).map(|point| (point.volume, point.mp.log10()));
        series.extend(
            span(&column.curve)
                .map(|range| Series::new(name, ink, mark, sampled(range, |volume| column.curve.log_mass(volume)))),
        );
        series.push(Series::new("", ink, Mark::Rings, points));
    }
    if series.is_empty() {
        return own;
    }
    series.extend(own.into_iter().flat_map(|figure| figure.series));
    let figure = Figure::around(VOLUME, "", series);
    Some(Figure { y: Axis::masses(figure.y.range), ..figure })
}

/// With `left_out`, also each standard's residual against the curve of the others.
pub fn calibration_residuals(report: &CalibrationReport, left_out: bool) -> Option<Figure> {
    let unseen = report
        .rows
        .iter()
        .filter(|row| left_out && row.point.used)
        .filter_map(|row| Some((row.point.volume, row.left_out?)));
    let unseen = Series::new("Leave-one-out", Ink::GREEN, Mark::Rings, unseen);
    let greatest = report
        .rows
        .iter()
        .filter_map(|row| row.residual)
        .chain(unseen.points.iter().map(|point| point.1))
        .map(f64::abs)
        .reduce(f64::max)?
        .clamp(0.5, 1e6);
    let x = volumes(report)?;
    let mut series = vec![Series::new("", Ink::Strong, Mark::Thin, x.map(|volume| (volume, 0.0)))];
    series
        .extend(marks(report, |row| row.residual).into_iter().map(|series| Series { label: String::new(), ..series }));
    series.extend(left_out.then_some(unseen));
    Some(Figure::new(
        Axis::linear(VOLUME, x),
        Axis::linear("Residual (% of M)", [-1.25 * greatest, 1.25 * greatest]),
        series,
    ))
}

/// A standard's run, with each apex marked by its mass.
pub fn standard_run<'a>(trace: &Trace, rows: impl Iterator<Item = &'a CalibrationRow>) -> Figure {
    let labels: Vec<_> =
        rows.map(|row| ((row.point.volume, trace.at(row.point.volume)), significant(row.point.mp, 4))).collect();
    let level = crate::numeric::median(trace.signal.iter().copied());
    let [low, high] = match labels.is_empty() {
        true => extent(trace.signal.iter().copied()),
        false => extent(
            labels
                .iter()
                .map(|((_, y), _)| *y)
                .chain([level, crate::numeric::quantile(trace.signal.iter().copied(), 0.15)]),
        ),
    };
    let series = vec![
        Series::new("", Ink::BLUE, Mark::Line, trace.points()),
        Series::new("Apex", Ink::Strong, Mark::Dots, labels.iter().map(|(point, _)| *point)),
    ];
    let y = Axis::linear("Detector signal", [low - 0.3 * (high - low), high + 0.35 * (high - low)]);
    let [first, last] =
        labels.iter().fold([f64::MAX, 0.0], |[first, last], ((volume, _), _)| [first.min(*volume), volume.max(last)]);
    let around = [(0.7 * first).max(trace.start), (1.45 * last).min(trace.end())];
    let x = if around[0] < around[1] { around } else { [trace.start, trace.end()] };
    Figure { labels, ..Figure::new(Axis::linear(VOLUME, x), y, series) }
}
