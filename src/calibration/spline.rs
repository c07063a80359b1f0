//! A piecewise cubic through every point, which falls wherever they do (Fritsch and Butland's slopes).

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Spline {
    /// Ascending; two or more.
    pub volumes: Vec<f64>,
    pub log_masses: Vec<f64>,
}

impl Spline {
    fn length(&self, piece: usize) -> f64 {
        self.volumes[piece + 1] - self.volumes[piece]
    }

    pub fn secant(&self, piece: usize) -> f64 {
        (self.log_masses[piece + 1] - self.log_masses[piece]) / self.length(piece)
    }

    /// A weighted harmonic mean of the secants on both sides stays below three times either,
    /// which keeps each piece monotonic.
    fn slope_at(&self, knot: usize) -> f64 {
        if knot == 0 || knot == self.volumes.len() - 1 {
            return self.secant(knot.saturating_sub(1));
        }
        let (before, after) = (self.length(knot - 1), self.length(knot));
        let (left, right) = (before + 2.0 * after, 2.0 * before + after);
        (left + right) / (left / self.secant(knot - 1) + right / self.secant(knot))
    }

    /// The value and the slope.
    pub fn at(&self, volume: f64) -> (f64, f64) {
        let piece = self.volumes.partition_point(|&knot| knot <= volume).clamp(1, self.volumes.len() - 1) - 1;
        let (first, last, secant) = (self.slope_at(piece), self.slope_at(piece + 1), self.secant(piece));
        let (offset, t) = (volume - self.volumes[piece], (volume - self.volumes[piece]) / self.length(piece));
        let (square, cube) = (3.0 * secant - 2.0 * first - last, first + last - 2.0 * secant);
        (
            self.log_masses[piece] + offset * (first + t * (square + t * cube)),
            first + t * (2.0 * square + 3.0 * t * cube),
        )
    }
}
