//! Sparse vectors held four side by side, the form in which their products are quickest.

use std::ops::Range;

use wide::f64x4;

use super::vector::{Lanes, ZERO_TILE, outer_sum, weighted_sum};

/// Four vectors that are zero outside one run of positions.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    pub first: usize,
    pub entries: Vec<Lanes>,
}

impl Panel {
    pub(super) fn zeros(positions: Range<usize>) -> Self {
        Self { first: positions.start, entries: vec![[0.0; 4]; positions.len()] }
    }

    pub(super) fn end(&self) -> usize {
        self.first + self.entries.len()
    }

    /// The positions and values of one of its vectors.
    pub fn lane(&self, lane: usize) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.entries.iter().map(move |entry| entry[lane]))
    }

    /// Its vectors, each multiplied by `factors` position by position.
    #[must_use]
    pub fn scaled(&self, factors: &[f64]) -> Self {
        let own = &factors[self.first..self.end()];
        let from = own.iter().position(|factor| *factor != 0.0).unwrap_or(0);
        let to = own.iter().rposition(|factor| *factor != 0.0).map_or(0, |last| last + 1);
        let scale = |([a, b, c, d], factor): (&Lanes, &f64)| [a * factor, b * factor, c * factor, d * factor];
        Self { first: self.first + from, entries: self.entries[from..to].iter().zip(&own[from..]).map(scale).collect() }
    }

    /// The dot products of its vectors with `x`.
    pub fn dots(&self, x: &[f64]) -> Lanes {
        weighted_sum(&self.entries, &x[self.first..]).to_array()
    }

    /// The dot products of its vectors with each of `other`'s, over the positions before `end`.
    pub(super) fn products(&self, other: &Self, end: usize) -> [f64x4; 4] {
        let (from, to) = (self.first.max(other.first), end.min(self.end()).min(other.end()));
        if from >= to {
            return ZERO_TILE;
        }
        outer_sum(self.entries[from - self.first..to - self.first].iter().zip(&other.entries[from - other.first..]))
    }
}

/// The rows or the columns of a matrix.
#[derive(Clone, Debug)]
pub struct Panels {
    /// The last panel is filled up with zeros.
    pub count: usize,
    pub panels: Vec<Panel>,
}

impl Panels {
    /// The vector at each place, multiplied by its `factor`.
    pub fn with_factors(mut self, factor: impl Fn(usize) -> f64) -> Self {
        for (p, panel) in self.panels.iter_mut().enumerate() {
            let factors = f64x4::from_array([0, 1, 2, 3].map(|lane| factor((4 * p + lane).min(self.count - 1))));
            panel.entries.iter_mut().for_each(|entry| *entry = (f64x4::from_array(*entry) * factors).to_array());
        }
        self
    }

    /// The dot product of each vector with `x`.
    pub fn dots(&self, x: &[f64]) -> Vec<f64> {
        let mut dots = self.panels.iter().map(|panel| panel.dots(x)).collect::<Vec<Lanes>>().into_flattened();
        dots.truncate(self.count);
        dots
    }

    /// A·X, for these as the rows of A. X has four columns and is zero but for every `stride`th row
    /// from `comb.first` on; those rows are the entries of `comb`.
    pub fn times(&self, comb: &Panel, stride: usize) -> Panel {
        let end = comb.first + stride * comb.entries.len();
        let meets = |rows: &Panel| rows.first.max(comb.first) < rows.end().min(end);
        let Some((from, last)) = self.panels.iter().position(meets).zip(self.panels.iter().rposition(meets)) else {
            return Panel::default();
        };
        let mut entries = Vec::with_capacity(4 * (last + 1 - from));
        for rows in &self.panels[from..=last] {
            let passed = rows.first.saturating_sub(comb.first).div_ceil(stride);
            let teeth = comb.entries.get(passed..).unwrap_or_default();
            let met = rows.entries.get(comb.first + passed * stride - rows.first..).unwrap_or_default();
            let count = teeth.len().min(met.len().div_ceil(stride));
            let [a, b, c, d] = outer_sum((0..count).map(|k| (&teeth[k], &met[k * stride])));
            entries.extend([a.to_array(), b.to_array(), c.to_array(), d.to_array()]);
        }
        entries.truncate(self.count - 4 * from);
        Panel { first: 4 * from, entries }
    }
}
