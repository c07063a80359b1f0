//! The kernel along the column, and the fits behind it.

use super::{Axis, Figure, Ink, Mark, Series, VOLUME, extent, padded, sampled};
use crate::analysis::CalibrationRow;
use crate::broadening::{Kernel, PeakFit};

/// σ and τ against volume. `fallback` spans the axis if there are no standards.
pub fn kernel_widths(kernel: Option<&Kernel>, rows: &[CalibrationRow], fallback: Option<[f64; 2]>) -> Option<Figure> {
    let fits = || rows.iter().filter_map(|row| Some((row.on_envelope, row.fit.as_ref()?)));
    let measured = fits().next().map(|_| extent(fits().map(|(_, fit)| fit.volume)));
    let x = padded(measured.or_else(|| kernel?.range().or(fallback))?, 0.08);
    let mut series = Vec::new();
    for (name, ink, pick) in
        [("σ", Ink::BLUE, (|widths| widths.0) as fn((f64, f64)) -> f64), ("τ", Ink::GREEN, |widths| widths.1)]
    {
        let line = kernel.map_or(Vec::new(), |kernel| sampled(x, |volume| pick(kernel.widths(volume))));
        series.push(Series::new(name, ink, Mark::Line, line));
        for (used, mark) in [(true, Mark::Dots), (false, Mark::Rings)] {
            let points = fits()
                .filter(|(on_envelope, _)| *on_envelope == used)
                .map(|(_, fit)| (fit.volume, pick((fit.sigma, fit.tau))));
            series.push(Series::new("", ink, mark, points));
        }
    }
    if measured.is_some() {
        series.extend([
            Series::new("Standard used", Ink::Muted, Mark::Dots, []),
            Series::new("Not used", Ink::Muted, Mark::Rings, []),
        ]);
    }
    let [low, high] = extent(series.iter().flat_map(|series| &series.points).map(|point| point.1).chain([0.0]));
    Some(Figure::new(Axis::linear(VOLUME, x), Axis::linear("Width (mL)", [1.15 * low, 1.15 * high]), series))
}

/// The fits to one run's peaks. Each is drawn less its baseline and its neighbours.
pub fn standard_fit(fits: &[&PeakFit]) -> Option<Figure> {
    let mut series = Vec::new();
    for (i, fit) in fits.iter().enumerate() {
        let label = |text| if i == 0 { text } else { "" };
        let residuals = fit.measured.map(|volume, y| y - fit.model.at(volume));
        series.extend([
            Series::new(label("Measured"), Ink::BLUE, Mark::Line, fit.measured.points()),
            Series::new(label("Fit"), Ink::Corrected, Mark::Dashed, fit.model.points()),
            Series::new(label("Residual"), Ink::Muted, Mark::Thin, residuals.points()),
        ]);
    }
    (!fits.is_empty()).then(|| Figure::around(VOLUME, "Detector signal", series))
}
