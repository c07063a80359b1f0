//! Band matrices. A broadening kernel reaches only its neighbours, so these turn the
//! inversions' cubic cost into a linear one.

use std::ops::Range;

use super::symmetric::{Panel, SymmetricBand};
use super::vector::{add_scaled, dot};

/// A matrix in which each column is zero outside one run of rows.
#[derive(Clone, Debug)]
pub struct BandedColumns {
    pub rows: usize,
    /// The first row of each column's run, and the run.
    pub columns: Vec<(usize, Vec<f64>)>,
}

impl BandedColumns {
    /// A·x
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; self.rows];
        for ((first, column), x) in self.columns.iter().zip(x).filter(|(_, x)| **x != 0.0) {
            add_scaled(&mut y[*first..], *x, column);
        }
        y
    }

    /// Aᵀ·y
    pub fn apply_transposed(&self, y: &[f64]) -> Vec<f64> {
        self.columns.iter().map(|(first, column)| dot(column, &y[*first..])).collect()
    }

    /// The weighted sum of the columns from `start` on, as one column.
    pub fn combine(&self, start: usize, weights: &[f64]) -> (usize, Vec<f64>) {
        let parts = || self.columns[start..].iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
        let rows = rows_of(parts().map(|(column, _)| column));
        let mut sum = vec![0.0; rows.len()];
        for ((first, column), weight) in parts().filter(|((_, column), _)| !column.is_empty()) {
            add_scaled(&mut sum[first - rows.start..], *weight, column);
        }
        (rows.start, sum)
    }

    /// AᵀA, with room for at least `minimum_width` diagonals on each side of the main one.
    pub fn gram(&self, minimum_width: usize) -> SymmetricBand {
        let panels: Vec<Panel> = self.columns.chunks(4).map(side_by_side).collect();
        let overlap = |a: &Panel, b: &Panel| a.first.max(b.first) < a.end().min(b.end());
        let first = |p: usize| {
            let nearest = p.saturating_sub(minimum_width.div_ceil(4));
            panels[..nearest].iter().position(|other| overlap(other, &panels[p])).unwrap_or(nearest)
        };
        SymmetricBand::from_tiles(self.columns.len(), first, |p, q| panels[p].products(&panels[q], self.rows))
    }
}

/// The run outside which all of `columns` are zero.
fn rows_of<'a>(columns: impl Iterator<Item = &'a (usize, Vec<f64>)>) -> Range<usize> {
    let runs = columns.filter(|(_, column)| !column.is_empty()).map(|(first, column)| *first..first + column.len());
    runs.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}

/// Of up to four columns.
fn side_by_side(columns: &[(usize, Vec<f64>)]) -> Panel {
    let rows = rows_of(columns.iter());
    let mut entries = vec![[0.0; 4]; rows.len()];
    for (lane, (first, column)) in (0..4).zip(columns).filter(|(_, (_, column))| !column.is_empty()) {
        for (entry, value) in entries[first - rows.start..].iter_mut().zip(column) {
            entry[lane] = *value;
        }
    }
    Panel { first: rows.start, entries }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn banded_algebra_agrees_with_dense() {
        let columns = (0..9).map(|j| (j, (0..4).map(|k| f64::sin((j * 4 + k) as f64) + 0.3).collect())).collect();
        let banded = BandedColumns { rows: 12, columns };
        let dense = DMatrix::from_fn(12, 9, |i, j| {
            i.checked_sub(j).and_then(|k| banded.columns[j].1.get(k)).copied().unwrap_or(0.0)
        });
        let y: Vec<f64> = (0..12).map(f64::from).collect();
        let normal = dense.transpose() * &dense;
        let expected = normal.clone().lu().solve(&(dense.transpose() * DVector::from_vec(y.clone()))).unwrap();

        let factor = banded.gram(0).cholesky().unwrap();
        for (got, expected) in factor.solve(&banded.apply_transposed(&y)).iter().zip(&expected) {
            assert!((got - expected).abs() < 1e-9);
        }
        assert!((factor.ln_determinant() - normal.determinant().ln()).abs() < 1e-9);
        let product = DVector::from_vec(banded.gram(0).apply(&y[..9]));
        assert!((product - normal * DVector::from_column_slice(&y[..9])).amax() < 1e-9);
    }
}
