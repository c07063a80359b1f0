//! The tables of a column and its calibration.

use super::{Cell, Grid};
use crate::analysis::{CalibrationReport, CalibrationRow, ColumnCalibration, History, PlateTest};
use crate::calibration::{Calibration, Form};
use crate::numeric::Interval;
use crate::suitability::{CheckOutcome, Decade, LEAST_RESOLUTION, decades};
use crate::text::{grouped, significant};

/// The curve in words.
pub fn equation(curve: &Calibration) -> String {
    let term = |(power, coefficient): (usize, f64)| match (power, significant(coefficient.abs(), 7)) {
        (0, _) => significant(coefficient, 7),
        (_, size) => format!(
            " {}\u{a0}{size}\u{a0}V{}",
            if coefficient < 0.0 { "−" } else { "+" },
            ["", "", "²", "³", "⁴", "⁵", "⁶", "⁷"][power]
        ),
    };
    let shape = match (curve.coefficients(), curve.form()) {
        (Some(coefficients), _) => {
            format!("log₁₀M = {}", coefficients.into_iter().enumerate().map(term).collect::<String>())
        }
        (None, Some(Form::Spline)) => "A monotonic spline through the standards".to_owned(),
        (None, _) => "The file’s table of volumes and masses".to_owned(),
    };
    let range = curve.range().map_or(String::new(), |Interval { from, to }| {
        format!(", from {from:.2} to {to:.2}\u{a0}mL, and along its tangents beyond")
    });
    format!("{shape}{range}.")
}

pub(super) fn facts(column: &ColumnCalibration) -> Grid {
    let logbook = &column.logbook;
    let middle = column.curve.range().map(|Interval { from, to }| from.midpoint(to));
    let kernel = column
        .kernel
        .as_ref()
        .zip(middle)
        .map(|(kernel, volume)| format!("{} at {volume:.2} mL", kernel.describe(volume)));
    let broad = column
        .broad
        .as_ref()
        .map(|broad| format!("{}, {} the kernel", broad.known, if broad.is_corrected { "with" } else { "without" }));
    let facts = vec![
        ("Name", column.name.clone()),
        ("Instrument", column.profile.as_ref().and_then(|profile| profile.origin.instrument.clone())),
        ("Curve", Some(equation(&column.curve))),
        ("Polymer", column.material.clone()),
        ("Broad standard", broad),
        ("Kernel", kernel.or(column.kernel_problem.clone())),
        ("Date", logbook.date.clone()),
        ("Sequence", column.sequence.clone()),
        ("System", logbook.system.clone()),
        ("Temperature", logbook.temperature.map(|value| format!("{value} °C"))),
        ("Concentration", logbook.concentration.map(|value| format!("{value} mg/mL"))),
        ("Injected", logbook.injection_volume.map(|value| format!("{value} µL"))),
        ("Flow", column.flow.map(|value| format!("{} mL/min", grouped(value)))),
        ("Flow marker", column.marker.map(|value| format!("{value:.3} mL"))),
    ];
    Grid::of_facts("Curve and conditions", facts)
}

pub(super) fn standards(column: &ColumnCalibration) -> Grid {
    let row = |CalibrationRow { point, residual, left_out, .. }| {
        vec![
            Cell::Typed(Some(point.mp)),
            Cell::Typed(point.dispersity),
            Cell::Decimals(Some(point.volume), 3),
            Cell::Decimals(point.width, 3),
            Cell::Typed(Some(if point.used { point.weight() } else { 0.0 })),
            Cell::Decimals(residual, 1),
            Cell::Decimals(left_out, 1),
        ]
    };
    let headings = ["Mp (g/mol)", "Đ", "Volume (mL)", "Width (mL)", "Weight", "Residual (%)", "Leave-one-out (%)"];
    Grid::new("Standards", &headings, CalibrationReport::of_saved(column).rows.into_iter().map(row).collect())
        .noting("A residual is the curve’s mass over the certified one. A standard of weight 0 is left out.")
}

pub fn resolution(column: &ColumnCalibration) -> Grid {
    let row = |Decade { masses, widths, from_peaks, from_slope, .. }| {
        let numbers = [(widths[0], 3), (widths[1], 3), (from_peaks, 2), (from_slope, 2)];
        let pair = format!("{} and {}", grouped(masses[0]), grouped(masses[1])).into();
        let numbers = numbers.map(|(value, decimals)| Cell::Decimals(Some(value), decimals));
        [pair]
            .into_iter()
            .chain(numbers)
            .chain([Cell::Check(CheckOutcome::of(from_peaks >= LEAST_RESOLUTION))])
            .collect()
    };
    let headings = ["Standards (g/mol)", "W₁ (mL)", "W₂ (mL)", "Rs, Eq 3", "Rs, Eq 4", "Eq 3 ≥ 1.7"];
    Grid::new(
        "Resolution by decade (12.2)",
        &headings,
        decades(&column.points, &column.curve).into_iter().map(row).collect(),
    )
}

pub fn plates(PlateTest { input, detector, count }: &PlateTest) -> Grid {
    let rows = [
        ("Plates, by tangents", Cell::Number(Some(count.plates()))),
        ("Plates per metre", Cell::Number(count.per_metre())),
        ("Plates, at half height", Cell::Number(Some(count.half_height_plates()))),
        ("Asymmetry, at 10 % height", Cell::Decimals(count.peak.asymmetry, 2)),
        ("Apex (mL)", Cell::Decimals(Some(count.peak.apex), 3)),
        ("Tangent width W (mL)", Cell::Decimals(Some(count.peak.width()), 3)),
        ("Column length (mm)", Cell::Typed(count.column_length)),
    ];
    Grid::new("Plate count (12.1)", &[], rows.into_iter().map(|(name, cell)| vec![name.into(), cell]).collect())
        .noting(format!("From {}, detector {detector}.", input.name))
}

pub fn history(History { volume, states }: &History) -> Grid {
    let rows = states.iter().map(|state| {
        vec![
            state.name.as_str().into(),
            state.date.as_deref().unwrap_or("–").into(),
            Cell::Number(state.plates),
            Cell::Number(state.plates_per_metre),
            Cell::Decimals(state.resolution, 2),
            Cell::Decimals(state.sigma, 3),
            Cell::Decimals(state.tau, 3),
        ]
    });
    let read_at = volume.map_or(String::new(), |volume| format!(" σ and τ are the kernel’s at {volume:.2} mL."));
    Grid::new(
        "Column history",
        &["Calibration", "Date", "Plates", "Per metre", "Rs", "σ (mL)", "τ (mL)"],
        rows.collect(),
    )
    .noting(format!("Rs is that of the worst decade, and compares only for the same standards.{read_at}"))
}
