//! The `log-smooth` inversion. With x = exp(B·a), B a cubic B-spline basis, minimise
//!
//! ```text
//! ‖W(Gx − y)‖² + λ‖D₃a‖²
//! ```
//!
//! where W whitens the noise and D₃ takes third differences. So x cannot go negative, and a
//! Gaussian of any width costs nothing.

use super::{Problem, Weight};
use crate::broadening::BroadeningError;
use crate::numeric::{BandedColumns, SplineBasis, SymmetricBand, dot};

const SLICES_PER_KNOT: usize = 3;
const THIRD_DIFFERENCE: [f64; 4] = [-1.0, 3.0, -3.0, 1.0];
/// λ is swept down from 10⁷ to 10⁻¹·⁵ in half decades.
const SWEEP: std::ops::RangeInclusive<i32> = -3..=14;

pub struct Fit {
    pub sharp: Vec<f64>,
    pub weight: f64,
}

pub fn solve(problem: &Problem, weight: Weight) -> Result<Fit, BroadeningError> {
    let model = Model::new(problem);
    let mut weights: Vec<f64> = SWEEP.rev().map(|k| 10f64.powf(f64::from(k) / 2.0)).collect();
    if let Weight::Fixed(fixed) = weight {
        if !(fixed > 0.0 && fixed.is_finite()) {
            return Err(BroadeningError::Weight(fixed.to_string()));
        }
        weights.retain(|&weight| weight > fixed);
        weights.push(fixed);
    }

    let mut coefficients = model.gaussian_start(problem);
    let mut best: Option<(f64, Fit)> = None;
    for lambda in weights {
        let Some(score) = model.minimise(&mut coefficients, lambda) else { continue };
        let least = best.as_ref().map_or(f64::MAX, |(score, _)| *score);
        if score < least || matches!(weight, Weight::Fixed(_)) {
            best = Some((score, Fit { sharp: model.sharp(&coefficients), weight: lambda }));
        } else if score > least + 40.0 {
            break;
        }
    }
    best.map(|(_, fit)| fit).filter(|fit| fit.sharp.iter().sum::<f64>() > 0.0).ok_or(BroadeningError::NoSolution)
}

struct Model {
    basis: SplineBasis,
    /// W·G and W·y.
    matrix: BandedColumns,
    data: Vec<f64>,
}

impl Model {
    fn new(problem: &Problem) -> Self {
        Self {
            basis: SplineBasis::new(problem.grid.count(), SLICES_PER_KNOT),
            matrix: problem.whitening.apply_to(&problem.matrix),
            data: problem.whitening.apply(&problem.data.signal, 0),
        }
    }

    /// The Gaussian that, once broadened, has the moments of the data.
    fn gaussian_start(&self, problem: &Problem) -> Vec<f64> {
        let peak = problem.data.map(|_, y| if y > 2.0 * problem.noise.sd.min(0.1) { y } else { 0.0 });
        let (mean, variance) = peak.moments();
        let variance =
            (variance - problem.kernel_variance).max(0.25 * problem.kernel_variance).max(problem.grid.step.powi(2));
        let top = (peak.area() / (std::f64::consts::TAU * variance).sqrt()).ln();
        let volumes = self.basis.centres().map(|slice| problem.grid.start + slice * problem.grid.step);
        volumes.map(|volume| top - (volume + problem.kernel_mean - mean).powi(2) / (2.0 * variance)).collect()
    }

    fn sharp(&self, coefficients: &[f64]) -> Vec<f64> {
        // Cutting off the far tails keeps subnormal numbers, which are slow, out of the algebra.
        let exponential = |ln: f64| if ln < -25.0 { 0.0 } else { ln.min(30.0).exp() };
        self.basis.matrix.apply(coefficients).into_iter().map(exponential).collect()
    }

    /// The whitened residuals W(y − Gx), and the objective.
    fn evaluate(&self, coefficients: &[f64], lambda: f64) -> (Vec<f64>, f64) {
        let fitted = self.matrix.apply(&self.sharp(coefficients));
        let residuals: Vec<f64> = self.data.iter().zip(fitted).map(|(y, fitted)| y - fitted).collect();
        let roughness: f64 = coefficients.windows(4).map(|a| dot(a, &THIRD_DIFFERENCE).powi(2)).sum();
        let objective = dot(&residuals, &residuals) + lambda * roughness;
        (residuals, objective)
    }

    /// JᵀJ + λD₃ᵀD₃ with J = W·G·diag(x)·B, and half the objective's downhill gradient.
    fn linearise(&self, coefficients: &[f64], residuals: &[f64], lambda: f64) -> (SymmetricBand, Vec<f64>) {
        let sharp = self.sharp(coefficients);
        let column = |(first, bell): &(usize, Vec<f64>)| {
            let weights: Vec<f64> = bell.iter().zip(&sharp[*first..]).map(|(b, x)| b * x).collect();
            if weights.iter().all(|weight| *weight == 0.0) {
                (0, Vec::new())
            } else {
                self.matrix.combine(*first, &weights)
            }
        };
        let jacobian =
            BandedColumns { rows: self.matrix.rows, columns: self.basis.matrix.columns.iter().map(column).collect() };
        let mut normal = jacobian.gram(3);
        normal.add_penalty(&THIRD_DIFFERENCE, |_| lambda);
        let mut downhill = jacobian.apply_transposed(residuals);
        for (k, window) in coefficients.windows(4).enumerate() {
            let difference = lambda * dot(window, &THIRD_DIFFERENCE);
            for (slope, stencil) in downhill[k..].iter_mut().zip(THIRD_DIFFERENCE) {
                *slope -= difference * stencil;
            }
        }
        (normal, downhill)
    }

    /// Damped Gauss-Newton from `coefficients`. Returns −2·ln(evidence), less a constant:
    /// objective + ln det(JᵀJ + λD₃ᵀD₃) − (m − 3)·ln λ.
    fn minimise(&self, coefficients: &mut Vec<f64>, lambda: f64) -> Option<f64> {
        let count = coefficients.len();
        let (mut residuals, mut objective) = self.evaluate(coefficients, lambda);
        let mut ln_determinant = None;
        for _ in 0..40 {
            let (mut normal, downhill) = self.linearise(coefficients, &residuals, lambda);
            // The far tails hang on the penalty alone, which rounding can make indefinite.
            normal.add_penalty(&[1.0], |_| 1e-13 * lambda);
            let factor = normal.cholesky()?;
            ln_determinant = Some(factor.ln_determinant());
            let step = factor.solve(&downhill);
            let attempt = |halvings: i32| {
                let trial: Vec<f64> =
                    coefficients.iter().zip(&step).map(|(a, d)| a + d * 0.5f64.powi(halvings)).collect();
                let (residuals, value) = self.evaluate(&trial, lambda);
                (value < objective).then_some((trial, residuals, value))
            };
            let Some(better) = (0..16).find_map(attempt) else { break };
            let gain = objective - better.2;
            (*coefficients, residuals, objective) = better;
            if gain < 0.02 + 1e-4 * objective {
                break;
            }
        }
        Some(objective + ln_determinant? - (count - 3) as f64 * lambda.ln())
    }
}
