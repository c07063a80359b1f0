//! W, which turns a trace's errors into white noise of unit variance.

use crate::numeric::{BandedColumns, add_scaled, rms};
use crate::trace::Noise;

/// Row i of W·v is (vᵢ − ρ·vᵢ₋₁)/sᵢ.
#[derive(Clone, Debug)]
pub struct Whitening {
    correlation: f64,
    scales: Vec<f64>,
}

impl Whitening {
    pub fn of_noise(noise: Noise, count: usize) -> Self {
        let innovation = noise.sd * (1.0 - noise.correlation.powi(2)).sqrt();
        Self {
            correlation: noise.correlation,
            scales: (0..count).map(|i| if i == 0 { noise.sd } else { innovation }).collect(),
        }
    }

    /// For a `signal` of unit height that the kernel misses by more than its `noise`, `misfit` rms.
    /// The errors are then the kernel's: they grow with the signal, they trail it but hardly run
    /// ahead of it, and `alike` neighbours err together.
    pub fn of_misfit(signal: &[f64], noise: Noise, misfit: f64, alike: f64) -> Self {
        let ahead = |i: usize| signal[i..].iter().take(alike as usize + 1).copied().fold(0.0, f64::max);
        let trail = |tallest: &mut f64, i: usize| {
            *tallest = tallest.max(ahead(i));
            Some(signal[i].max(0.0) + 0.2 * *tallest + 0.01)
        };
        let shape: Vec<f64> = (0..signal.len()).scan(0.0, trail).collect();
        let level = misfit / rms(&shape);
        Self {
            correlation: 0.0,
            scales: shape.iter().map(|shape| (level * shape).hypot(noise.sd) * alike.sqrt()).collect(),
        }
    }

    /// W·v from row `first` on, where v is zero but for `values`, which begin at that row.
    pub fn apply(&self, values: &[f64], first: usize) -> Vec<f64> {
        let mut white = [values, &[0.0]].concat();
        add_scaled(&mut white[1..], -self.correlation, values);
        white.truncate(self.scales.len() - first);
        white.iter_mut().zip(&self.scales[first..]).for_each(|(value, scale)| *value /= scale);
        white
    }

    /// W·A
    pub fn apply_to(&self, matrix: &BandedColumns) -> BandedColumns {
        let column = |(first, column): &(usize, Vec<f64>)| (*first, self.apply(column, *first));
        BandedColumns { rows: matrix.rows, columns: matrix.columns.iter().map(column).collect() }
    }

    /// W⁻¹·v: errors such as the trace's, from white noise.
    pub fn colour(&self, white: &[f64]) -> Vec<f64> {
        let next = |last: &mut f64, (value, scale): (&f64, &f64)| {
            *last = self.correlation * *last + value * scale;
            Some(*last)
        };
        white.iter().zip(&self.scales).scan(0.0, next).collect()
    }

    /// By how much W magnifies a slowly varying signal.
    pub fn gain(&self) -> f64 {
        (1.0 - self.correlation) / rms(&self.scales[1..])
    }
}
