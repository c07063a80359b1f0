//! Small dense least-squares problems.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::{SolverError, Stop};

/// Σ cₖ·uᵏ with u = (x − centre)/scale. High orders lose every digit without that shift.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Polynomial {
    pub centre: f64,
    pub scale: f64,
    pub coefficients: Vec<f64>,
}

impl Polynomial {
    pub fn from_powers(coefficients: Vec<f64>) -> Self {
        Self { centre: 0.0, scale: 1.0, coefficients }
    }

    pub fn fit(x: &[f64], y: &[f64], order: usize) -> Option<Self> {
        Self::fit_weighted(x, y, &vec![1.0; x.len()], order)
    }

    /// Minimises Σ weight·(y − p(x))². `None` when the points do not determine p.
    pub fn fit_weighted(x: &[f64], y: &[f64], weights: &[f64], order: usize) -> Option<Self> {
        if x.len() <= order {
            return None;
        }
        let [low, high] = super::extremes(x.iter().copied());
        let (centre, scale) = ((low + high) / 2.0, if high > low { (high - low) / 2.0 } else { 1.0 });
        let design =
            DMatrix::from_fn(x.len(), order + 1, |i, k| weights[i].sqrt() * ((x[i] - centre) / scale).powi(k as i32));
        let mut target = DVector::from_fn(x.len(), |i, _| weights[i].sqrt() * y[i]);
        let factors = design.qr();
        factors.q_tr_mul(&mut target);
        let triangle = factors.r();
        if triangle.diagonal().amin() <= 1e-11 * triangle.diagonal().amax() {
            return None;
        }
        let solution = triangle.solve_upper_triangular(&target.rows(0, order + 1))?;
        let coefficients: Vec<f64> = solution.iter().copied().collect();
        coefficients.iter().all(|c| c.is_finite()).then_some(Self { centre, scale, coefficients })
    }

    pub fn value(&self, x: f64) -> f64 {
        let u = (x - self.centre) / self.scale;
        self.coefficients.iter().rev().fold(0.0, |sum, c| sum * u + c)
    }

    pub fn slope(&self, x: f64) -> f64 {
        let u = (x - self.centre) / self.scale;
        let terms = self.coefficients.iter().enumerate().skip(1).rev();
        terms.fold(0.0, |sum, (k, c)| sum * u + k as f64 * c) / self.scale
    }

    /// The coefficients of ascending powers of x itself.
    pub fn powers(&self) -> Vec<f64> {
        let mut powers = vec![0.0; self.coefficients.len()];
        for coefficient in self.coefficients.iter().rev() {
            for k in (0..powers.len()).rev() {
                let lower = if k > 0 { powers[k - 1] } else { 0.0 };
                powers[k] = (lower - self.centre * powers[k]) / self.scale;
            }
            powers[0] += coefficient;
        }
        powers
    }
}

pub struct Minimum {
    pub parameters: Vec<f64>,
    pub residuals: Vec<f64>,
    /// (JᵀJ)⁻¹: the parameters' covariance if the residuals are white with unit variance.
    pub covariance: DMatrix<f64>,
    pub stop: Stop,
}

/// Minimises ‖residuals(p)‖² within `bounds`. Parameters should be of order one.
///
/// It stops when an iteration lowers that sum by less than one part in 10⁸. Along a flat valley it may creep
/// until its iterations are spent. It has then converged all the same if the last twenty together gained less
/// than the residuals' variance, since they moved the parameters by less than one standard error.
///
/// The `levenberg-marquardt` crate has no bounds, and would link a second nalgebra.
pub fn levenberg_marquardt(
    residuals: impl Fn(&[f64]) -> Vec<f64>,
    start: &[f64],
    bounds: &[(f64, f64)],
) -> Result<Minimum, SolverError> {
    const MOST_ITERATIONS: usize = 60;
    const DIFFERENCE_STEP: f64 = 1e-5;
    let evaluate = |p: &DVector<f64>| DVector::from_vec(residuals(p.as_slice()));
    let confine = |p: DVector<f64>| p.map_with_location(|k, _, value| value.clamp(bounds[k].0, bounds[k].1));
    let mut parameters = confine(DVector::from_column_slice(start));
    let mut current = evaluate(&parameters);
    let mut normal = DMatrix::zeros(start.len(), start.len());
    let mut damping = 1e-3;
    let mut stop = Stop::OutOfIterations;
    let mut sums = Vec::new();
    for _ in 0..MOST_ITERATIONS {
        let mut jacobian = DMatrix::zeros(current.len(), start.len());
        for k in 0..start.len() {
            let mut nudged = parameters.clone();
            nudged[k] += DIFFERENCE_STEP;
            jacobian.set_column(k, &((evaluate(&nudged) - &current) / DIFFERENCE_STEP));
        }
        normal = jacobian.tr_mul(&jacobian);
        let gradient = jacobian.tr_mul(&current);
        let before = current.norm_squared();
        sums.push(before);
        if !(before.is_finite() && normal.iter().all(|entry| entry.is_finite())) {
            return Err(SolverError::NotFinite);
        }
        while damping < 1e8 {
            let mut damped = normal.clone();
            for (k, (low, high)) in bounds.iter().enumerate() {
                let held =
                    (parameters[k] <= *low && gradient[k] > 0.0) || (parameters[k] >= *high && gradient[k] < 0.0);
                damped[(k, k)] += if held { 1e12 } else { damping } * (normal[(k, k)] + 1e-9);
            }
            let trial = confine(&parameters - damped.cholesky().ok_or(SolverError::Singular)?.solve(&gradient));
            let trial_residuals = evaluate(&trial);
            if trial_residuals.norm_squared() < before {
                (parameters, current, damping) = (trial, trial_residuals, (damping / 8.0).max(1e-10));
                break;
            }
            damping *= 6.0;
        }
        if before - current.norm_squared() <= 1e-8 * before {
            stop = Stop::Converged;
            break;
        }
    }
    let variance = current.norm_squared() / current.len() as f64;
    if sums.get(MOST_ITERATIONS - 20).is_some_and(|earlier| earlier - current.norm_squared() < variance) {
        stop = Stop::Converged;
    }
    normal.set_diagonal(&normal.diagonal().map(|value| value * (1.0 + 1e-10) + 1e-14));
    let covariance = normal.cholesky().ok_or(SolverError::Singular)?.inverse();
    Ok(Minimum { parameters: parameters.as_slice().to_vec(), residuals: current.as_slice().to_vec(), covariance, stop })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_returns_the_powers_of_an_exact_cubic() {
        let truth = Polynomial::from_powers(vec![12.0, -0.6, 0.02, -3e-4]);
        let x: Vec<f64> = (18..32).map(f64::from).collect();
        let y: Vec<f64> = x.iter().map(|&x| truth.value(x)).collect();
        let fit = Polynomial::fit(&x, &y, 3).unwrap();
        for (got, expected) in fit.powers().iter().zip(&truth.coefficients) {
            assert!((got / expected - 1.0).abs() < 1e-9);
        }
        assert!((fit.slope(20.0) - (-0.6 + 0.8 - 0.36)).abs() < 1e-10);
    }

    #[test]
    fn repeated_points_do_not_determine_a_line() {
        assert_eq!(Polynomial::fit(&[2.0, 2.0, 2.0], &[1.0, 2.0, 3.0], 1), None);
    }

    #[test]
    fn rosenbrock_is_minimised_inside_and_on_its_bounds() {
        let valley = |p: &[f64]| vec![10.0 * (p[1] - p[0] * p[0]), 1.0 - p[0]];
        for (limit, expected) in [(5.0, 1.0), (0.5, 0.5)] {
            let found = levenberg_marquardt(valley, &[-1.2, 1.0], &[(-5.0, limit), (-5.0, 5.0)]).unwrap();
            assert!((found.parameters[0] - expected).abs() < 1e-4);
            assert!((found.parameters[1] - expected * expected).abs() < 1e-4);
            assert_eq!(found.stop, Stop::Converged);
        }
    }

    /// Each step along exp(−p) gains the same share, so the minimum is never reached.
    #[test]
    fn a_fit_that_is_still_improving_has_run_out_of_iterations() {
        let found = levenberg_marquardt(|p| vec![1e40 * (-p[0]).exp()], &[0.0], &[(0.0, 1e3)]).unwrap();
        assert_eq!(found.stop, Stop::OutOfIterations);
        assert!(found.parameters[0] > 50.0, "its best answer is kept");
    }

    #[test]
    fn residuals_that_are_not_finite_are_an_error() {
        let outcome = levenberg_marquardt(|p| vec![p[0].ln()], &[-1.0], &[(-5.0, 5.0)]);
        assert_eq!(outcome.err(), Some(SolverError::NotFinite));
    }
}
