//! The kernel along the column, and the fits behind it.

use super::{Axis, Figure, Ink, Mark, Series, VOLUME, extent, padded, sampled};
use crate::analysis::CalibrationRow;
use crate::broadening::{Kernel, PeakFit, Profile};
use crate::numeric::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KernelQuantity {
    Widths,
    Variance,
    Skew,
}

type Curve = (&'static str, Ink, fn(&Profile) -> f64);

impl KernelQuantity {
    fn curves(self) -> (&'static str, Vec<Curve>) {
        match self {
            Self::Widths => (
                "Width (mL)",
                vec![("σ", Ink::BLUE, |profile| profile.sigma), ("τ", Ink::GREEN, |profile| profile.tau)],
            ),
            Self::Variance => ("Variance (mL²)", vec![("Total variance", Ink::BLUE, Profile::variance)]),
            Self::Skew => ("Skew", vec![("Skew", Ink::BLUE, Profile::skew)]),
        }
    }
}

/// Each standard's `value`: a dot if the kernel rests on it, and otherwise a ring.
fn marks(rows: &[CalibrationRow], ink: Ink, value: impl Fn(&PeakFit) -> f64) -> [Series; 2] {
    [(true, Mark::Dots), (false, Mark::Rings)].map(|(used, mark)| {
        let fits = rows.iter().filter(|row| row.on_envelope == used).filter_map(|row| row.fit.as_ref());
        Series::new("", ink, mark, fits.map(|fit| (fit.volume, value(fit))))
    })
}

fn measured_volumes(rows: &[CalibrationRow]) -> Option<[f64; 2]> {
    let volumes: Vec<f64> = rows.iter().filter_map(|row| Some(row.fit.as_ref()?.volume)).collect();
    (!volumes.is_empty()).then(|| padded(extent(volumes), 0.08))
}

/// `fallback` spans the axis if neither the standards nor the kernel do.
pub fn kernel_along_column(
    quantity: KernelQuantity,
    kernel: Option<&Kernel>,
    rows: &[CalibrationRow],
    fallback: Option<Interval>,
) -> Option<Figure> {
    let measured = measured_volumes(rows);
    let own = kernel.and_then(|kernel| kernel.range().or(fallback.filter(|_| measured.is_none())));
    let kernel_range = own.map(Interval::ends);
    let x = extent(measured.or(kernel_range)?.into_iter().chain(kernel_range.into_iter().flatten()));
    let (title, curves) = quantity.curves();
    let mut series = Vec::new();
    for (name, ink, value) in curves {
        let line = |kernel: &Kernel, between| sampled(between, |volume| value(&kernel.at(volume)));
        series.extend(kernel.map(|kernel| Series::new("", ink, Mark::Dashed, line(kernel, x))));
        series.push(Series::new(
            name,
            ink,
            Mark::Line,
            kernel.map_or(Vec::new(), |kernel| line(kernel, kernel.range().unwrap_or(x.into()).ends())),
        ));
        series.extend(marks(rows, ink, |fit| value(&fit.widths.profile())));
    }
    if measured.is_some() {
        series.extend([
            Series::new("Standard used", Ink::Muted, Mark::Dots, []),
            Series::new("Not used", Ink::Muted, Mark::Rings, []),
        ]);
    }
    let [low, high] = extent(series.iter().flat_map(|series| &series.points).map(|point| point.1).chain([0.0]));
    Some(Figure::new(Axis::linear(VOLUME, x), Axis::linear(title, [1.15 * low, 1.15 * high]), series))
}

/// Each standard's value less the kernel's.
pub fn kernel_residuals(quantity: KernelQuantity, kernel: &Kernel, rows: &[CalibrationRow]) -> Option<Figure> {
    let x = extent(measured_volumes(rows)?.into_iter().chain(kernel.range().into_iter().flat_map(Interval::ends)));
    let (title, curves) = quantity.curves();
    let mut series = vec![Series::new("", Ink::Strong, Mark::Thin, x.map(|volume| (volume, 0.0)))];
    for (_, ink, value) in curves {
        series.extend(marks(rows, ink, |fit| value(&fit.widths.profile()) - value(&kernel.at(fit.volume))));
    }
    let greatest = extent(series.iter().flat_map(|series| &series.points).map(|point| point.1.abs()))[1];
    Some(Figure::new(Axis::linear(VOLUME, x), Axis::linear(title, [-1.25 * greatest, 1.25 * greatest]), series))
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
