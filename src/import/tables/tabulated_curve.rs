//! A calibration that a file lists row by row, rounded and perhaps clamped at both ends.

use crate::calibration::{Calibration, GREATEST_ORDER};
use crate::numeric::{Interval, Polynomial};

/// A curve is fitted to so many rows at most.
const MOST_ROWS: usize = 1000;
/// In log₁₀M. Three decimals round by 0.0005, and the rounding of the axis adds a little.
const ROUNDING: f64 = 0.0007;
/// A table that no polynomial follows is joined by straight lines across this much of log₁₀M, so that its rounding does
/// not show in their slopes.
const LEAST_DROP: f64 = 0.02;

/// The polynomial of the lowest order that gives these log₁₀M to their rounding; failing that, straight lines between
/// them. `axis` ascends. It is `None` unless the masses fall.
pub fn through(axis: &[f64], log_masses: &[f64]) -> Option<Calibration> {
    let falling = falling_rows(log_masses)?;
    let stride = falling.len().div_ceil(MOST_ROWS);
    let rows = falling.clone().filter(|row| (row - falling.start).is_multiple_of(stride) || row + 1 == falling.end);
    let (axis, log_masses): (Vec<f64>, Vec<f64>) = rows.map(|row| (axis[row], log_masses[row])).unzip();
    let range = Interval::new(axis[0], axis[axis.len() - 1]);
    let follows =
        |curve: &Polynomial| axis.iter().zip(&log_masses).all(|(x, y)| (curve.value(*x) - y).abs() <= ROUNDING);
    let polynomial = (1..=GREATEST_ORDER).filter_map(|order| Polynomial::fit(&axis, &log_masses, order)).find(follows);
    polynomial.and_then(|curve| Calibration::from_polynomial(curve, Some(range)).ok()).or_else(|| {
        let mut knots: Vec<(f64, f64)> = axis.iter().copied().zip(log_masses.iter().copied()).collect();
        knots.dedup_by(|next, kept| kept.1 - next.1 < LEAST_DROP);
        let (volumes, masses): (Vec<f64>, Vec<f64>) = knots.into_iter().map(|(x, y)| (x, 10f64.powf(y))).unzip();
        Calibration::from_slices(volumes, &masses).ok()
    })
}

/// The stretch over which the masses fall furthest without rising, less the level rows at its ends.
fn falling_rows(log_masses: &[f64]) -> Option<std::ops::Range<usize>> {
    let (mut start, mut best) = (0, (0, &log_masses[..0]));
    let drop = |rows: &[f64]| rows.first().zip(rows.last()).map_or(0.0, |(first, last)| first - last);
    for rows in log_masses.chunk_by(|a, b| a >= b) {
        if drop(rows) > drop(best.1) {
            best = (start, rows);
        }
        start += rows.len();
    }
    let (start, rows) = best;
    let level = |count: usize| if count > 1 { count } else { 0 };
    let leading = level(rows.iter().take_while(|value| Some(*value) == rows.first()).count());
    let trailing = level(rows.iter().rev().take_while(|value| Some(*value) == rows.last()).count());
    Some(start + leading..start + rows.len() - trailing).filter(|rows| rows.len() >= 2)
}
