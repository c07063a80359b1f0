//! The errors of a trace against a model of it: the detector's noise, and the model's own.
//!
//! ```text
//! Cᵢⱼ = noise²·ρ^|i − j| + misfit²·eᵢ·eⱼ·exp(−|Vᵢ − Vⱼ|/width)
//! ```
//!
//! A model errs in proportion to e, the signal on and around a slice, and alike over a peak's width. So a low, smooth
//! wing that it misses counts for little, and a valley or a shoulder for much.

use nalgebra::DMatrix;

use crate::numeric::{SolverError, add_scaled, dot};
use crate::trace::{Noise, Trace};

/// A model errs beside a peak too, which fades over so many of the peak's widths.
const FADING: f64 = 3.0;

/// The rows of L⁻¹, where L·Lᵀ = C.
pub struct Errors(Vec<Vec<f64>>);

/// e, for a trace of unit height whose peak has that `width`.
pub fn exposure(data: &Trace, width: f64) -> Vec<f64> {
    let fading = (-data.step / (FADING * width)).exp();
    let mut around: Vec<f64> = data.signal.iter().map(|y| y.max(0.0)).collect();
    for i in 1..around.len() {
        around[i] = around[i].max(fading * around[i - 1]);
    }
    for i in (1..around.len()).rev() {
        around[i - 1] = around[i - 1].max(fading * around[i]);
    }
    data.signal.iter().zip(around).map(|(y, around)| y.max(0.0) + around).collect()
}

impl Errors {
    /// `alike` is the peak's width in slices.
    pub fn new(noise: Noise, misfit: f64, exposure: &[f64], alike: f64) -> Result<Self, SolverError> {
        let count = exposure.len();
        let powers = |base: f64| (0..count as i32).map(|power| base.powi(power)).collect::<Vec<f64>>();
        let (of_noise, of_model) = (powers(noise.correlation), powers((-1.0 / alike).exp()));
        let covariance = DMatrix::from_fn(count, count, |i, j| {
            noise.sd.powi(2) * of_noise[i.abs_diff(j)]
                + misfit.powi(2) * exposure[i] * exposure[j] * of_model[i.abs_diff(j)]
        });
        let lower = covariance.cholesky().ok_or(SolverError::Singular)?.unpack();
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for i in 0..count {
            let mut row = vec![0.0; i + 1];
            row[i] = 1.0 / lower[(i, i)];
            for (k, earlier) in rows.iter().enumerate() {
                add_scaled(&mut row, -lower[(i, k)] / lower[(i, i)], earlier);
            }
            rows.push(row);
        }
        Ok(Self(rows))
    }

    /// Errors such as these become white noise of unit SD.
    pub fn whitened(&self, values: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| dot(row, values)).collect()
    }
}
