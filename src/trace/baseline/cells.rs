//! A run on cells of one sixth of the column's peak width, and the measures that are taken on such cells.
//!
//! The cells lie at whole multiples of their width, so they depend neither on the export's rate nor on its length.

use crate::numeric::{Interval, smooth};
use crate::trace::Trace;

/// The number of cells in the column's peak width.
pub(in crate::trace) const WIDTH: usize = 6;
/// A run has a number of cells in this range, whatever an absurd calibration makes of the width.
const CELL_COUNTS: Interval = Interval::new(24.0, 4000.0);

/// The means of a trace over cells of which `WIDTH` make up that `width` in mL.
pub(in crate::trace) fn cells(trace: &Trace, width: f64) -> Trace {
    let length = trace.span().width().max(trace.step);
    let step = (width / WIDTH as f64).max(length / CELL_COUNTS.to).min(length / CELL_COUNTS.from);
    let (first, end) = ((trace.start / step).ceil(), (trace.end() / step).floor());
    let count = (end - first).max(1.0) as usize;
    trace.on_grid_of(&Trace { start: (first + 0.5) * step, step, signal: vec![0.0; count] })
}

/// Rises smoothly from 0 to 1 as `x` does. It stands in for a threshold, at which a result would jump.
pub(in crate::trace) fn ramp(x: f64) -> f64 {
    let x = if x > 0.0 { x.min(1.0) } else { 0.0 };
    x * x * (3.0 - 2.0 * x)
}

/// How far each value lies above the chord between those `lag` cells to either side. The ends repeat the nearest.
pub(super) fn bends(values: &[f64], lag: usize) -> Vec<f64> {
    let lag = lag.min(values.len().saturating_sub(1) / 2);
    let bend = |i: usize| values[i] - values[i - lag].midpoint(values[i + lag]);
    (0..values.len()).map(|i| bend(i.clamp(lag, values.len() - 1 - lag))).collect()
}

/// The values within `reach` cells of the one at `i`.
pub(super) fn around(values: &[f64], i: usize, reach: usize) -> &[f64] {
    let i = i.min(values.len() - 1);
    &values[i.saturating_sub(reach)..(i + reach + 1).min(values.len())]
}

/// The greatest size within `reach` cells of each.
pub(super) fn greatest_near(values: &[f64], reach: usize) -> Vec<f64> {
    let greatest = |i: usize| around(values, i, reach).iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    (0..values.len()).map(greatest).collect()
}

/// How sharply a run bends at the scale of a narrow peak.
pub(in crate::trace) struct Roughness {
    /// The cells, averaged over about half a peak's width.
    pub smoothed: Vec<f64>,
    pub bends: Vec<f64>,
    /// The rms of those bends in the calmest stretches. It is about the SD of the noise in `smoothed`.
    pub noise: f64,
}

impl Roughness {
    /// No stretch counts as calmer than `least_noise`.
    pub fn of(cells: &[f64], least_noise: f64) -> Self {
        let smoothed = smooth(cells, WIDTH as f64 / 4.0);
        let bends = bends(&smoothed, WIDTH / 2);
        // A mean that is weighted by the inverse square hardly depends on how much of the run is peaks.
        let (mut sum, mut weights) = (0.0, 0.0);
        for i in 0..bends.len() {
            let rms = crate::numeric::rms(around(&bends, i, 2 * WIDTH));
            let calm = (least_noise / rms.hypot(least_noise)).powi(2);
            sum += calm;
            weights += calm * calm;
        }
        Self { smoothed, bends, noise: least_noise * (sum / weights).sqrt() }
    }
}
