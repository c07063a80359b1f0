//! Band matrices. A broadening kernel reaches only its neighbours, so these turn the
//! inversions' cubic cost into a linear one.

use std::ops::Range;

use super::sparse_panels::{Panel, Panels};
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

    pub fn column_panels(&self) -> Panels {
        let panel = |columns: &[(usize, Vec<f64>)]| {
            let runs = columns.iter().map(|(first, column)| *first..first + column.len());
            let mut panel = Panel::zeros(runs.fold(0..0, spanning));
            for (lane, (first, column)) in (0..4).zip(columns).filter(|(_, (_, column))| !column.is_empty()) {
                for (entry, value) in panel.entries[first - panel.first..].iter_mut().zip(column) {
                    entry[lane] = *value;
                }
            }
            panel
        };
        Panels { count: self.columns.len(), panels: self.columns.chunks(4).map(panel).collect() }
    }

    pub fn row_panels(&self) -> Panels {
        let mut runs = vec![0..0; self.rows.div_ceil(4)];
        for (j, (first, column)) in self.columns.iter().enumerate() {
            for run in &mut runs[first / 4..(first + column.len()).div_ceil(4)] {
                *run = spanning(run.clone(), j..j + 1);
            }
        }
        let mut panels: Vec<Panel> = runs.into_iter().map(Panel::zeros).collect();
        for (j, (first, column)) in self.columns.iter().enumerate() {
            for (i, value) in (*first..).zip(column) {
                let panel = &mut panels[i / 4];
                panel.entries[j - panel.first][i % 4] = *value;
            }
        }
        Panels { count: self.rows, panels }
    }
}

/// The shortest run that holds both.
fn spanning(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::SymmetricBand;
    use nalgebra::{DMatrix, DVector};

    /// Of 26 rows and 19 columns, so that neither fills its last panel.
    fn banded_and_dense() -> (BandedColumns, DMatrix<f64>) {
        let column = |j: usize| (j, (0..6 + j % 3).map(|k| f64::sin((j * j + k * k) as f64) + 0.3).collect());
        let banded = BandedColumns { rows: 26, columns: (0..19).map(column).collect() };
        let dense = DMatrix::from_fn(26, 19, |i, j| {
            i.checked_sub(j).and_then(|k| banded.columns[j].1.get(k)).copied().unwrap_or(0.0)
        });
        (banded, dense)
    }

    #[test]
    fn banded_algebra_agrees_with_dense() {
        let (banded, dense) = banded_and_dense();
        let (x, y) = (DVector::from_fn(19, |i, _| i as f64), DVector::from_fn(26, |i, _| i as f64));
        let (normal, gram) = (dense.transpose() * &dense, SymmetricBand::gram(&banded.column_panels(), 0));
        let factor = gram.clone().cholesky().unwrap();
        for (got, expected) in [
            (banded.apply(x.as_slice()), &dense * &x),
            (banded.row_panels().dots(x.as_slice()), &dense * &x),
            (banded.apply_transposed(y.as_slice()), dense.tr_mul(&y)),
            (gram.apply(x.as_slice()), &normal * &x),
            (factor.solve(x.as_slice()), normal.clone().lu().solve(&x).unwrap()),
        ] {
            assert!((DVector::from_vec(got) - expected).amax() < 1e-9);
        }
        assert!((factor.ln_determinant() - normal.determinant().ln()).abs() < 1e-9);
    }

    #[test]
    fn a_product_with_a_comb_agrees_with_dense() {
        let (banded, dense) = banded_and_dense();
        for (first, stride, teeth) in [(0, 1, 19), (7, 1, 2), (2, 3, 6), (1, 17, 2), (18, 4, 1), (5, 2, 0)] {
            let comb = Panel { first, entries: (0..teeth).map(|k| [1.0, -2.0, f64::from(k), 0.5]).collect() };
            let mut difference = DMatrix::zeros(26, 4);
            for (k, tooth) in comb.entries.iter().enumerate() {
                difference += dense.column(first + stride * k) * DMatrix::from_row_slice(1, 4, tooth);
            }
            let product = banded.row_panels().times(&comb, stride);
            (0..4).for_each(|lane| product.lane(lane).for_each(|(i, value)| difference[(i, lane)] -= value));
            assert!(difference.amax() < 1e-12, "from {first}, every {stride}");
        }
    }
}
