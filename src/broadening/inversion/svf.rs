//! Singular value filtering (Baumgarten 2002, Eqs 20 to 22). With W·G = U·diag(d)·Vᵀ,
//! x = Σ Φⱼ·(uⱼ·Wy/dⱼ)·vⱼ.

use nalgebra::{DMatrix, DVector};

use super::Filter;
use super::problem::Problem;
use super::rule::{Trial, Tunable};
use crate::numeric::{Interval, SolverError, Stop, dot};

pub struct Svf<'a> {
    problem: &'a Problem<'a>,
    filter: Filter,
    /// dⱼ, uⱼ·Wy, and the vⱼ as rows.
    values: Vec<f64>,
    projections: Vec<f64>,
    vectors: DMatrix<f64>,
}

impl<'a> Svf<'a> {
    pub fn new(problem: &'a Problem<'a>, filter: Filter) -> Result<Self, SolverError> {
        let banded = &problem.white_matrix;
        let entry = |i: usize, j: usize| {
            i.checked_sub(banded.columns[j].0).and_then(|k| banded.columns[j].1.get(k)).copied().unwrap_or(0.0)
        };
        let svd = DMatrix::from_fn(banded.rows, banded.columns.len(), entry)
            .try_svd(true, true, 1e-14, 50_000)
            .ok_or(SolverError::OutOfIterations)?;
        let (left, vectors) = svd.u.zip(svd.v_t).ok_or(SolverError::Singular)?;
        let projections = left.tr_mul(&DVector::from_column_slice(&problem.white_data)).as_slice().to_vec();
        Ok(Self {
            problem,
            filter,
            values: svd.singular_values.iter().map(|d| d.max(1e-150)).collect(),
            projections,
            vectors,
        })
    }

    fn passed(&self, value: f64, weight: f64) -> f64 {
        match self.filter {
            Filter::Heaviside => f64::from(value * value >= weight),
            Filter::ZeroOrder => value * value / (value * value + weight),
        }
    }
}

impl Tunable for Svf<'_> {
    fn span(&self) -> Interval {
        Interval::new(-9.0, 0.0)
    }

    fn solve(&self, log_weight: f64) -> Result<Trial, SolverError> {
        let weight = self.problem.weight_unit() * 10f64.powf(log_weight);
        let terms = || self.values.iter().zip(&self.projections);
        let state: Vec<f64> = terms().map(|(d, b)| self.passed(*d, weight) * b / d).collect();
        let sharp = self.vectors.tr_mul(&DVector::from_column_slice(&state)).as_slice().to_vec();
        // Each projection is noise of unit variance, and signal of variance d²/λ.
        let explained: f64 = terms().map(|(d, b)| b * b / (1.0 + weight / (d * d))).sum();
        let objective = dot(&self.problem.white_data, &self.problem.white_data) - explained;
        let score = objective + terms().map(|(d, _)| (d * d / weight).ln_1p()).sum::<f64>();
        Ok(Trial {
            log_weight,
            misfit: self.problem.misfit(&sharp),
            objective,
            sharp,
            state,
            score,
            stop: Stop::Converged,
        })
    }

    /// Σ (1 − Φⱼ)²(vⱼ·truth)² + Φⱼ²/dⱼ²
    fn risk(&self, pilot: &Trial, log_weight: f64) -> f64 {
        let weight = self.problem.weight_unit() * 10f64.powf(log_weight);
        let term = |(d, truth): (&f64, &f64)| {
            ((1.0 - self.passed(*d, weight)) * truth).powi(2) + (self.passed(*d, weight) / d).powi(2)
        };
        self.values.iter().zip(&pilot.state).map(term).sum()
    }
}
