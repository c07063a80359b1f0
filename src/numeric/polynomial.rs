//! Polynomials, and their fit by linear least squares.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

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
}
