//! The kernel along the column, and the fits behind it.

use super::{Axis, Figure, Ink, Mark, Series, VOLUME, extent, graded, padded, sampled};
use crate::analysis::CalibrationRow;
use crate::broadening::{AlignedPeak, Kernel, PeakFit, Profile, Tail};
use crate::numeric::Interval;
use crate::text::significant;
use crate::trace::{Trace, locate_apex};

const AFTER_APEX: &str = "Volume after the apex (mL)";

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

/// The standards that gave the kernel, heaviest first, each in a colour from dark to light.
fn aligned_peaks(rows: &[CalibrationRow]) -> Vec<(&CalibrationRow, &AlignedPeak, Ink)> {
    let mut peaks: Vec<_> = rows.iter().filter_map(|row| Some((row, row.aligned.as_ref()?))).collect();
    peaks.sort_by(|a, b| b.0.point.mp.total_cmp(&a.0.point.mp));
    let last = peaks.len().saturating_sub(1).max(1) as f64;
    peaks.into_iter().enumerate().map(|(rank, (row, peak))| (row, peak, Ink::Own(graded(rank as f64 / last)))).collect()
}

/// The kernel in the middle of the column, of unit height, against the mL after its apex; and its core alone.
fn kernel_peak(kernel: &Kernel) -> Option<[Trace; 2]> {
    let core = kernel.at(kernel.range()?.middle());
    let (width, reach) = (core.half_height_width(), kernel.tail().map_or(0.0, Tail::reach));
    let (from, to) = (-2.5 * width, (5.0 * width).max(0.7 * reach + width));
    let undelayed = Trace::sample(from, (to - from) / 600.0, 601, |offset| core.density(offset + core.apex));
    let whole = kernel.with_tail(undelayed.clone());
    let (apex, height, kept) = (locate_apex(&whole), whole.height(), 1.0 - kernel.tail().map_or(0.0, Tail::share));
    let placed = |trace: &Trace, factor: f64| Trace { start: from - apex, ..trace.map(|_, y| factor * y / height) };
    Some([placed(&whole, 1.0), placed(&undelayed, kept)])
}

/// The standards laid apex on apex, with the kernel. `None` unless it was fitted to all of them at once.
pub fn standards_on_apex(kernel: &Kernel, rows: &[CalibrationRow], shows_foot: bool) -> Option<Figure> {
    let ([whole, core], peaks) = (kernel_peak(kernel)?, aligned_peaks(rows));
    peaks.first()?;
    let standard = |(rank, (row, peak, ink)): (usize, &(&CalibrationRow, &AlignedPeak, Ink))| {
        let is_named = rank == 0 || rank + 1 == peaks.len();
        let label = if is_named { format!("Mp {}", significant(row.point.mp, 3)) } else { String::new() };
        Series::new(&label, *ink, Mark::Thin, peak.measured.points())
    };
    let mut series: Vec<Series> = peaks.iter().enumerate().map(standard).collect();
    series.push(Series::new("Kernel", Ink::Corrected, Mark::Line, whole.points()));
    series.extend(kernel.tail().map(|_| Series::new("Its core", Ink::Strong, Mark::Dashed, core.points())));
    let y = if shows_foot { [-0.02, 0.2] } else { [-0.05, 1.05] };
    Some(Figure::new(Axis::linear(AFTER_APEX, whole.span().ends()), Axis::linear("Share of the height", y), series))
}

/// What the fit leaves of each of those standards.
pub fn standards_residuals(kernel: &Kernel, rows: &[CalibrationRow]) -> Option<Figure> {
    let (x, peaks) = (kernel_peak(kernel)?[0].span().ends(), aligned_peaks(rows));
    peaks.first()?;
    let rest = |(_, peak, ink): &(&CalibrationRow, &AlignedPeak, Ink)| {
        Series::new(
            "",
            *ink,
            Mark::Thin,
            peak.measured.map(|offset, y| 100.0 * (y - peak.model.at(offset))).crop(x).points(),
        )
    };
    let series: Vec<Series> = peaks.iter().map(rest).collect();
    let reach = 1.15 * extent(series.iter().flat_map(|series| &series.points).map(|point| point.1.abs()))[1];
    Some(Figure::new(Axis::linear(AFTER_APEX, x), Axis::linear("% of the height", [-reach, reach]), series))
}
