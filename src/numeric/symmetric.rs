//! Symmetric band matrices and their Cholesky factors, in tiles of four rows by four columns.

use wide::f64x4;

use super::sparse_panels::{Panel, Panels};
use super::vector::{Lanes, ZERO_TILE, add_dots, all, dot, weighted_sum};

/// What lies beside the tile on the diagonal, and that tile.
fn split(panel: &Panel) -> (&[Lanes], &[Lanes]) {
    panel.entries.split_at(panel.entries.len() - 4)
}

/// Panel p holds rows 4p to 4p + 3, from the first tile that is not zero to the whole tile on the
/// diagonal. Rows beyond `size` are those of the identity.
#[derive(Clone, Debug)]
pub struct SymmetricBand {
    size: usize,
    panels: Vec<Panel>,
}

impl SymmetricBand {
    /// With room for `width` diagonals on each side of the main one.
    pub fn zeros(size: usize, width: usize) -> Self {
        Self::from_tiles(size, |panel| panel.saturating_sub(width.div_ceil(4)), |_, _| ZERO_TILE)
    }

    /// AᵀA from the `columns` of A, with room for at least `width` diagonals on each side of the main one.
    pub fn gram(columns: &Panels, width: usize) -> Self {
        let panels = &columns.panels;
        let overlap = |a: &Panel, b: &Panel| a.first.max(b.first) < a.end().min(b.end());
        let first = |p: usize| {
            let nearest = p.saturating_sub(width.div_ceil(4));
            panels[..nearest].iter().position(|other| overlap(other, &panels[p])).unwrap_or(nearest)
        };
        Self::from_tiles(columns.count, first, |p, q| panels[p].products(&panels[q], usize::MAX))
    }

    /// `tile(p, q)` gives the columns of a tile, for q from `first(p)` to p.
    fn from_tiles(size: usize, first: impl Fn(usize) -> usize, tile: impl Fn(usize, usize) -> [f64x4; 4]) -> Self {
        let panel = |p: usize| {
            let first = first(p);
            let mut entries = Vec::with_capacity(4 * (p + 1 - first));
            for q in first..=p {
                let [a, b, c, d] = tile(p, q);
                entries.extend([a.to_array(), b.to_array(), c.to_array(), d.to_array()]);
            }
            Panel { first: 4 * first, entries }
        };
        let mut band = Self { size, panels: (0..size.div_ceil(4)).map(panel).collect() };
        (size..size.next_multiple_of(4)).for_each(|row| band.add(row, row, 1.0));
        band
    }

    /// Adds to both halves. Needs `column <= row`.
    fn add(&mut self, row: usize, column: usize, value: f64) {
        let Panel { first, entries } = &mut self.panels[row / 4];
        entries[column - *first][row % 4] += value;
        if row != column && row / 4 == column / 4 {
            entries[row - *first][column % 4] += value;
        }
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        let (row, column) = (row.max(column), row.min(column));
        let panel = &self.panels[row / 4];
        column.checked_sub(panel.first).map_or(0.0, |offset| panel.entries[offset][row % 4])
    }

    fn padded(&self, vector: &[f64]) -> Vec<f64> {
        [vector, &[0.0; 3][..4 * self.panels.len() - self.size]].concat()
    }

    /// A·x
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let x = self.padded(x);
        let mut y = Vec::with_capacity(x.len());
        for (panel, own) in self.panels.iter().zip(x.as_chunks::<4>().0) {
            add_dots(&mut y[panel.first..], split(panel).0, f64x4::from_array(*own));
            y.extend(panel.dots(&x));
        }
        y.truncate(self.size);
        y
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

    /// Lᵢⱼ = (Aᵢⱼ − Σ Lᵢₖ·Lⱼₖ)/Lⱼⱼ over k < j, for four i at once. `None` unless the matrix is
    /// positive definite.
    pub fn cholesky(mut self) -> Option<Cholesky> {
        let mut reciprocals: Vec<f64> = Vec::with_capacity(4 * self.panels.len());
        for p in 0..self.panels.len() {
            let (above, [own, ..]) = self.panels.split_at_mut(p) else { return None };
            for (q, other) in above.iter().enumerate().skip(own.first / 4) {
                let (known, corner, scales) = (own.products(other, 4 * q), split(other).1, &reciprocals[4 * q..][..4]);
                let tile = &mut own.entries[4 * q - own.first..][..4];
                let rest = |j: usize| f64x4::from_array(tile[j]) - known[j];
                let a = rest(0) * all(scales[0]);
                let b = (rest(1) - a * all(corner[0][1])) * all(scales[1]);
                let c = (rest(2) - a * all(corner[0][2]) - b * all(corner[1][2])) * all(scales[2]);
                let d =
                    (rest(3) - a * all(corner[0][3]) - b * all(corner[1][3]) - c * all(corner[2][3])) * all(scales[3]);
                tile.copy_from_slice(&[a.to_array(), b.to_array(), c.to_array(), d.to_array()]);
            }
            let known = own.products(own, 4 * p);
            let corner = &mut own.entries[4 * p - own.first..];
            for j in 0..4 {
                let mut rest = f64x4::from_array(corner[j]) - known[j];
                corner[..j].iter().for_each(|earlier| rest -= f64x4::from_array(*earlier) * all(earlier[j]));
                let pivot = Some(rest.to_array()[j]).filter(|pivot| *pivot > 0.0 && pivot.is_finite())?;
                let scale = 1.0 / pivot.sqrt();
                corner[j] = (rest * all(scale)).to_array();
                corner[j][..=j].fill(0.0);
                reciprocals.push(scale);
            }
        }
        Some(Cholesky { lower: self, reciprocals })
    }
}

/// L in A = L·Lᵀ.
#[derive(Clone, Debug)]
pub struct Cholesky {
    /// What lies below the diagonal, and the reciprocals of what lies on it.
    lower: SymmetricBand,
    reciprocals: Vec<f64>,
}

impl Cholesky {
    /// A⁻¹·b
    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x = self.lower.padded(b);
        let panels = || self.lower.panels.iter().zip(self.reciprocals.as_chunks::<4>().0).enumerate();
        for (p, (panel, scales)) in panels() {
            let (side, corner) = split(panel);
            let mut known = weighted_sum(side, &x[panel.first..]);
            for (j, x) in x[4 * p..][..4].iter_mut().enumerate() {
                *x = (*x - known.to_array()[j]) * scales[j];
                known += f64x4::from_array(corner[j]) * all(*x);
            }
        }
        for (p, (panel, scales)) in panels().rev() {
            let (side, corner) = split(panel);
            let mut own = [0.0; 4];
            for j in (0..4).rev() {
                own[j] = (x[4 * p + j] - dot(&corner[j], &own)) * scales[j];
            }
            x[4 * p..][..4].copy_from_slice(&own);
            add_dots(&mut x[panel.first..], side, -f64x4::from_array(own));
        }
        x.truncate(self.lower.size);
        x
    }

    pub fn ln_determinant(&self) -> f64 {
        self.reciprocals.as_chunks::<4>().0.iter().map(|[a, b, c, d]| -2.0 * (a * b * c * d).ln()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_singular_matrix_has_no_factor() {
        assert!(SymmetricBand::zeros(3, 1).cholesky().is_none());
    }
}
