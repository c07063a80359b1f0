//! Cubic B-splines with evenly spaced knots, sampled on an even grid.

use super::BandedColumns;

/// B in values = B·coefficients.
pub struct SplineBasis {
    pub matrix: BandedColumns,
    points_per_knot: usize,
}

impl SplineBasis {
    pub fn new(points: usize, points_per_knot: usize) -> Self {
        let count = (points - 1).div_ceil(points_per_knot) + 3;
        let bell = |t: f64| match t.abs() {
            t if t < 1.0 => (4.0 - 6.0 * t * t + 3.0 * t.powi(3)) / 6.0,
            t => (2.0 - t).max(0.0).powi(3) / 6.0,
        };
        let column = |k: usize| {
            let first = (k * points_per_knot + 1).saturating_sub(3 * points_per_knot).min(points);
            let end = ((k + 1) * points_per_knot).min(points);
            (first, (first..end).map(|i| bell(i as f64 / points_per_knot as f64 + 1.0 - k as f64)).collect())
        };
        Self { matrix: BandedColumns { rows: points, columns: (0..count).map(column).collect() }, points_per_knot }
    }

    /// The grid position at the top of each basis function.
    pub fn centres(&self) -> impl Iterator<Item = f64> {
        (0..self.matrix.columns.len()).map(|k| (k as f64 - 1.0) * self.points_per_knot as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reproduces_a_straight_line() {
        let basis = SplineBasis::new(23, 4);
        let line = basis.matrix.apply(&basis.centres().map(|x| 2.0 * x + 1.0).collect::<Vec<_>>());
        for (i, value) in line.iter().enumerate() {
            assert!((value - (2.0 * i as f64 + 1.0)).abs() < 1e-12);
        }
    }
}
