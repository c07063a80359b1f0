//! The simulator's plots.

use super::{Axis, Figure, Ink, Mark, Series, extent, padded};
use crate::analysis::{Chart, Simulation};
use crate::distribution::Distribution;

pub fn simulated_distributions(simulation: &Simulation) -> Option<Figure> {
    let kinds = [
        ("True", Ink::Strong, Mark::Area),
        ("Uncorrected", Ink::BLUE, Mark::Line),
        ("Corrected", Ink::Corrected, Mark::Line),
    ];
    let one = |((label, ink, mark), curve): ((&str, Ink, Mark), &Distribution)| {
        Series::new(label, ink, mark, curve.log_mass.iter().copied().zip(curve.density.iter().copied()))
    };
    let series: Vec<Series> = kinds.into_iter().zip(&simulation.distributions).map(one).collect();
    let height = extent(series.first()?.points.iter().map(|point| point.1))[1];
    let points = || series.iter().flat_map(|series| &series.points);
    let x = padded(extent(points().filter(|point| point.1 > 0.01 * height).map(|point| point.0)), 0.15);
    let top = extent(points().map(|point| point.1))[1].min(3.0 * height);
    Some(Figure::new(Axis::masses(x), Axis::linear("dw / dlog M", [0.0, 1.08 * top]), series))
}

pub fn chart(chart: &Chart) -> Figure {
    let scale = |value: f64| if chart.logarithmic { value.log10() } else { value };
    let one = |(rank, (name, points)): (usize, &(String, Vec<_>))| {
        let mark = if chart.scattered { Mark::Dots } else { Mark::Line };
        Series::new(name, Ink::ranked(rank), mark, points.iter().map(|(x, y): &(f64, f64)| (scale(*x), scale(*y))))
    };
    let mut figure = Figure::around(&chart.x, &chart.y, chart.series.iter().enumerate().map(one).collect());
    (figure.x.logarithmic, figure.y.logarithmic) = (chart.logarithmic, chart.logarithmic);
    figure.series.insert(0, Series::new("", Ink::Muted, Mark::Dashed, figure.x.range.map(|x| (x, 0.0))));
    figure
}
