//! Band matrices. A broadening kernel reaches only its neighbours, so these turn the
//! inversions' cubic cost into a linear one.

/// Four independent sums, so that the compiler may vectorise without reordering.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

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
            for (y, a) in y[*first..].iter_mut().zip(column) {
                *y += a * x;
            }
        }
        y
    }

    /// Aᵀ·y
    pub fn apply_transposed(&self, y: &[f64]) -> Vec<f64> {
        self.columns.iter().map(|(first, column)| dot(column, &y[*first..])).collect()
    }

    /// The weighted sum of the columns from `start` on, as one column.
    pub fn combine(&self, start: usize, weights: &[f64]) -> (usize, Vec<f64>) {
        let parts = &self.columns[start..start + weights.len()];
        let filled = || parts.iter().filter(|(_, column)| !column.is_empty());
        let top = filled().map(|(first, _)| *first).min().unwrap_or(0);
        let end = filled().map(|(first, column)| first + column.len()).max().unwrap_or(0);
        let mut sum = vec![0.0; end - top];
        for ((first, column), weight) in
            parts.iter().zip(weights).filter(|((_, column), weight)| !column.is_empty() && **weight != 0.0)
        {
            for (sum, a) in sum[first - top..].iter_mut().zip(column) {
                *sum += a * weight;
            }
        }
        (top, sum)
    }

    /// AᵀA, with a half-width of at least `minimum_width`.
    pub fn gram(&self, minimum_width: usize) -> SymmetricBand {
        let overlap = |i: usize, j: usize| {
            let ((first_a, a), (first_b, b)) = (&self.columns[i], &self.columns[j]);
            let top = *first_a.max(first_b);
            let (a, b) = (a.get(top - first_a..)?, b.get(top - first_b..)?);
            (!a.is_empty() && !b.is_empty()).then_some((a, b))
        };
        let size = self.columns.len();
        let width = (0..size).filter_map(|i| (0..i).find(|&j| overlap(i, j).is_some()).map(|j| i - j)).max();
        let mut gram = SymmetricBand::zeros(size, width.unwrap_or(0).max(minimum_width));
        for i in 0..size {
            for j in i.saturating_sub(gram.width)..=i {
                if let Some((a, b)) = overlap(i, j) {
                    gram.add(i, j, dot(a, b));
                }
            }
        }
        gram
    }
}

/// The lower half of a symmetric band matrix, row by row.
#[derive(Clone, Debug)]
pub struct SymmetricBand {
    size: usize,
    width: usize,
    values: Vec<f64>,
}

impl SymmetricBand {
    pub fn zeros(size: usize, width: usize) -> Self {
        Self { size, width, values: vec![0.0; size * (width + 1)] }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.width + column
    }

    /// The stored part of `row`, from column `from` up to but not including `to`.
    fn row(&self, row: usize, from: usize, to: usize) -> &[f64] {
        &self.values[self.index(row, from)..self.index(row, to)]
    }

    /// Needs `column <= row`.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let index = self.index(row, column);
        self.values[index] += value;
    }

    pub fn diagonal(&self, row: usize) -> f64 {
        self.values[self.index(row, row)]
    }

    /// Within the band.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.values[self.index(row.max(column), row.min(column))]
    }

    /// A·x
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; self.size];
        for i in 0..self.size {
            let from = i.saturating_sub(self.width);
            y[i] += dot(self.row(i, from, i + 1), &x[from..]);
            y[from..i].iter_mut().zip(self.row(i, from, i)).for_each(|(y, a)| *y += a * x[i]);
        }
        y
    }

    /// The sum with a band that is no wider.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for i in 0..self.size {
            (i.saturating_sub(other.width)..=i).for_each(|j| sum.add(i, j, other.get(i, j)));
        }
        sum
    }

    /// The x ≥ 0 that minimises xᵀAx/2 − bᵀx, by a primal-dual interior point method; and how
    /// stiffly the bound holds each of its entries. The objective should be in units of χ².
    pub fn minimise_non_negative(&self, b: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        let mut x = vec![0.3; self.size];
        let mut z = vec![1.0 + b.iter().fold(0.0, |most: f64, b| most.max(b.abs())); self.size];
        for _ in 0..60 {
            let gap = dot(&x, &z);
            if gap < 0.01 {
                break;
            }
            let aim = 0.1 * gap / self.size as f64;
            let mut stiff = self.clone();
            stiff.add_penalty(&[1.0], |i| z[i] / x[i]);
            let force: Vec<f64> = self.apply(&x).iter().enumerate().map(|(i, ax)| b[i] - ax + aim / x[i]).collect();
            let dx = stiff.cholesky()?.solve(&force);
            let dz: Vec<f64> = (0..self.size).map(|i| (aim - z[i] * dx[i]) / x[i] - z[i]).collect();
            let changes = x.iter().zip(&dx).chain(z.iter().zip(&dz));
            let length = 1.0 / changes.fold(1.0, |most: f64, (value, change)| most.max(-1.01 * change / value));
            x.iter_mut().zip(dx).chain(z.iter_mut().zip(dz)).for_each(|(value, change)| *value += length * change);
        }
        let stiffness = z.iter().zip(&x).map(|(z, x)| z / x).collect();
        Some((x, stiffness))
    }

    /// Adds Dᵀ·diag(weight)·D, where row k of D is `stencil` placed at column k.
    pub fn add_penalty(&mut self, stencil: &[f64], weight: impl Fn(usize) -> f64) {
        for k in 0..(self.size + 1).saturating_sub(stencil.len()) {
            let weight = weight(k);
            for (i, a) in stencil.iter().enumerate() {
                for (j, b) in stencil[..=i].iter().enumerate() {
                    self.add(k + i, k + j, weight * a * b);
                }
            }
        }
    }

    /// `None` unless the matrix is positive definite.
    pub fn cholesky(mut self) -> Option<Cholesky> {
        for i in 0..self.size {
            let from = i.saturating_sub(self.width);
            for j in from..=i {
                let index = self.index(i, j);
                let rest = self.values[index] - dot(self.row(i, from, j), self.row(j, from, j));
                self.values[index] = if j < i {
                    rest / self.diagonal(j)
                } else if rest > 0.0 && rest.is_finite() {
                    rest.sqrt()
                } else {
                    return None;
                };
            }
        }
        Some(Cholesky(self))
    }
}

/// L in A = L·Lᵀ.
#[derive(Clone, Debug)]
pub struct Cholesky(SymmetricBand);

impl Cholesky {
    /// A⁻¹·b
    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let lower = &self.0;
        let mut x = b.to_vec();
        for i in 0..lower.size {
            let from = i.saturating_sub(lower.width);
            x[i] = (x[i] - dot(lower.row(i, from, i), &x[from..i])) / lower.diagonal(i);
        }
        for i in (0..lower.size).rev() {
            let from = i.saturating_sub(lower.width);
            x[i] /= lower.diagonal(i);
            let solved = x[i];
            for (x, l) in x[from..i].iter_mut().zip(lower.row(i, from, i)) {
                *x -= l * solved;
            }
        }
        x
    }

    pub fn ln_determinant(&self) -> f64 {
        (0..self.0.size).map(|i| 2.0 * self.0.diagonal(i).ln()).sum()
    }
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
    }

    #[test]
    fn a_singular_matrix_has_no_factor() {
        assert!(SymmetricBand::zeros(3, 1).cholesky().is_none());
    }
}
