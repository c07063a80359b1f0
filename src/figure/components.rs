//! A run's components, their shares along a series, and the readings of a distribution that kineticists use.

use super::{Axis, Figure, Ink, MASS, Mark, Series, VOLUME, extent, padded, run_colour};
use crate::components::Composition;
use crate::distribution::{ChainLengths, Derivative};
use crate::text::significant;

/// The trace, each component and their sum.
pub fn components(composition: &Composition) -> Figure {
    let mut series = Vec::new();
    for (rank, component) in composition.components.iter().enumerate() {
        let (trace, ink) = (&component.trace, Ink::Own(run_colour(rank)));
        series.push(Series::new("", ink, Mark::Area, trace.points().chain([(trace.end(), 0.0), (trace.start, 0.0)])));
        series.push(Series::new(&format!("{}: {:.1} %", rank + 1, component.share), ink, Mark::Line, trace.points()));
    }
    series.push(Series::new("Measured", Ink::Strong, Mark::Thin, composition.measured.points()));
    series.push(Series::new("Sum", Ink::Corrected, Mark::Dashed, composition.sum().points()));
    Figure::around(VOLUME, "Signal above baseline", series)
}

pub fn components_residual(composition: &Composition) -> Figure {
    let height = composition.measured.height();
    let rest = composition.residual().map(|_, y| 100.0 * y / height);
    let reach = 1.2 * rest.signal.iter().fold(0.1, |most: f64, y| most.max(y.abs()));
    let series = vec![Series::new("Measured − sum", Ink::Strong, Mark::Thin, rest.points())];
    Figure::new(
        Axis::linear(VOLUME, padded(rest.span().ends(), 0.01)),
        Axis::linear("% of the height", [-reach, reach]),
        series,
    )
}

/// Each component's share with its interval, against each run's value. `None` unless two runs have alike components.
pub fn shares_along(runs: &[(f64, &Composition)], title: &str) -> Option<Figure> {
    let count = runs.first()?.1.components.len();
    let mut runs: Vec<_> = runs.iter().filter(|(_, composition)| composition.components.len() == count).collect();
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    runs.get(1)?;
    let mut series = Vec::new();
    for rank in 0..count {
        let (ink, along) =
            (Ink::Own(run_colour(rank)), || runs.iter().map(|(value, run)| (*value, &run.components[rank])));
        let upper = along().map(|(value, component)| (value, component.intervals.share.to));
        let lower = along().rev().map(|(value, component)| (value, component.intervals.share.from));
        let shares = || along().map(|(value, component)| (value, component.share));
        let label = format!("{}: Mn {}", rank + 1, significant(runs[0].1.components[rank].mn, 3));
        series.push(Series::new("", ink, Mark::Area, upper.chain(lower)));
        series.push(Series::new("", ink, Mark::Thin, shares()));
        series.push(Series::new(&label, ink, if rank % 2 == 0 { Mark::Dots } else { Mark::Rings }, shares()));
    }
    let x = Axis::linear(title, padded(extent(runs.iter().map(|run| run.0)), 0.05));
    Some(Figure::new(x, Axis::linear("Share of the mass (%)", [0.0, 100.0]), series))
}

pub fn chain_lengths(lengths: &ChainLengths) -> Figure {
    let ends = lengths.fitted.map(|mass| (mass, lengths.line.at(mass)));
    let series = vec![
        Series::new("ln N", Ink::BLUE, Mark::Line, lengths.points.iter().copied()),
        Series::new("Slope across the peak", Ink::Strong, Mark::Dashed, ends),
    ];
    Figure::around(MASS, "ln N(M)", series)
}

pub fn derivative(Derivative { slopes, inflections }: &Derivative) -> Figure {
    let points = || inflections.iter().map(|&at| (at, slopes.at(at)));
    let series = vec![
        Series::new("Derivative", Ink::BLUE, Mark::Line, slopes.points()),
        Series::new("Inflection points", Ink::Strong, Mark::Dots, points()),
    ];
    let figure = Figure::around("", "d(dw / dlog M) / dlog M", series);
    let labels = points().map(|point| (point, significant(10f64.powf(point.0), 3))).collect();
    let y = Axis { range: padded(figure.y.range, 0.06), ..figure.y.clone() };
    Figure { x: Axis::masses(figure.x.range), y, labels, ..figure }
}
