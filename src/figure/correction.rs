//! The figures by which a correction is judged.

use super::{Axis, Figure, Ink, Mark, Series, VOLUME, extent, padded};
use crate::analysis::{Prepared, Reinjection};
use crate::broadening::{Profile, Solution};
use crate::distribution::Distribution;
use crate::numeric::Interval;
use crate::trace::locate_apex;

/// The solution broadened again, over the measurement.
pub fn refit(solution: &Solution) -> Figure {
    let measured = solution.refit.map(|volume, y| y + solution.residual.at(volume));
    let span = [measured.start, measured.end()];
    let series = vec![
        Series::new("Measured", Ink::BLUE, Mark::Line, measured.points()),
        Series::new("Corrected", Ink::Corrected, Mark::Line, solution.sharp.crop(span).points()),
        Series::new("Broadened again", Ink::Strong, Mark::Dashed, solution.refit.points()),
    ];
    let mut figure = Figure::around(VOLUME, "Signal above baseline", series);
    let [low, high] = figure.y.range;
    figure.y.range = padded(
        [low.max(solution.sharp.signal.iter().copied().fold(0.0, f64::min)), high.min(3.0 * measured.height())],
        0.04,
    );
    figure.x.range = span;
    figure
}

/// What the refit leaves, against the band that holds 95 % of the noise.
pub fn residual(solution: &Solution) -> Figure {
    let (rest, noise) = (&solution.residual, 2.0 * solution.noise_sd());
    let band = [(rest.start, -noise), (rest.start, noise), (rest.end(), noise), (rest.end(), -noise)];
    let series = vec![
        Series::new("Noise, ± 2 SD", Ink::Muted, Mark::Area, band),
        Series::new("Measured − broadened again", Ink::BLUE, Mark::Thin, rest.points()),
    ];
    let reach = 1.3 * rest.signal.iter().fold(noise, |most, y| most.max(y.abs()));
    Figure::new(Axis::linear(VOLUME, [rest.start, rest.end()]), Axis::linear("Residual", [-reach, reach]), series)
}

/// Each distribution comes with its name and its place among all that can be compared, which
/// gives it a lasting colour.
pub fn comparison(curves: &[(usize, &str, &Distribution)]) -> Option<Figure> {
    let inks = [
        Ink::Muted,
        Ink::Corrected,
        Ink::BLUE,
        Ink::GREEN,
        Ink::Own([204, 121, 167]),
        Ink::Own([230, 159, 0]),
        Ink::Own([86, 180, 233]),
    ];
    let line = |&(rank, name, curve): &(usize, &str, &Distribution)| {
        let mark = if rank < inks.len() { Mark::Line } else { Mark::Dashed };
        Series::new(
            name,
            inks[rank % inks.len()],
            mark,
            curve.log_mass.iter().copied().zip(curve.density.iter().copied()),
        )
    };
    let figure = Figure::around("", "dw / dlog M", curves.iter().map(line).collect());
    (!curves.is_empty()).then(|| Figure { x: Axis::masses(figure.x.range), ..figure })
}

pub fn reinjection(check: &Reinjection, cut: Interval) -> Figure {
    let mut series = vec![Series::new("Predicted", Ink::Corrected, Mark::Line, check.predicted.points())];
    series.extend(check.measured.iter().map(|trace| Series::new("Measured", Ink::BLUE, Mark::Line, trace.points())));
    Figure { rules: cut.ends().to_vec(), ..Figure::around(VOLUME, "Signal, unit area (1/mL)", series) }
}

/// A run's baseline-free peak. A `kernel` is drawn with the same apex and area.
pub fn lone_peak(prepared: &Prepared, kernel: Option<(&str, Profile)>, rules: Vec<f64>) -> Figure {
    let peak = prepared.net().crop(prepared.limits);
    let mut series = vec![Series::new("Measured", Ink::BLUE, Mark::Line, peak.points())];
    if let Some((name, profile)) = kernel {
        let apex = locate_apex(&peak);
        let shape = peak.map(|volume, _| profile.density(volume - apex));
        let scale = peak.area() / shape.area();
        series.push(Series::new(name, Ink::Corrected, Mark::Dashed, shape.map(|_, y| scale * y).points()));
    }
    let mut figure = Figure::around(VOLUME, "Signal above baseline", series);
    figure.x.range = extent(prepared.limits.ends());
    Figure { rules, ..figure }
}
