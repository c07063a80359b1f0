//! Regularisation (Baumgarten 2002, Eq 19 and Table 3): minimise ‖W(Gx − y)‖² + Σ λᵢ·qᵢ(x).

use std::cell::{OnceCell, RefCell};

use super::problem::Problem;
use super::rule::{Trial, Tunable};
use crate::numeric::{Interval, SolverError, Stop, SymmetricBand, dot, minimise_non_negative};

/// The level to which maximum entropy relaxes, as a share of the peak's height. The paper gives none.
const ENTROPY_LEVEL: f64 = 1e-3;
const SECOND_DIFFERENCE: [f64; 3] = [1.0, -2.0, 1.0];

#[derive(Clone, Copy, PartialEq)]
pub enum Penalty {
    /// REG0: qᵢ = xᵢ².
    Size,
    /// REG2: qᵢ = (xᵢ − 2xᵢ₊₁ + xᵢ₊₂)².
    Curvature { non_negative: bool },
    /// MEM: qᵢ = xᵢ·ln(xᵢ/m) − xᵢ + m.
    Entropy,
}

pub struct Penalised<'a> {
    pub problem: &'a Problem<'a>,
    penalty: Penalty,
    /// AᵀA and Aᵀb, with A = W·G and b = W·y; and Aᵀe for some white noises e.
    normal: SymmetricBand,
    projected: Vec<f64>,
    probes: OnceCell<Vec<Vec<f64>>>,
    /// Where maximum entropy starts: its last solution.
    latest: RefCell<Vec<f64>>,
}

impl<'a> Penalised<'a> {
    pub fn new(problem: &'a Problem<'a>, penalty: Penalty) -> Self {
        let matrix = &problem.white_matrix;
        Self {
            problem,
            penalty,
            normal: SymmetricBand::gram(&matrix.column_panels(), 2),
            projected: matrix.apply_transposed(&problem.white_data),
            probes: OnceCell::new(),
            latest: RefCell::new(vec![ENTROPY_LEVEL; problem.grid.count()]),
        }
    }

    /// λ for each slice, on the whitened problem's scale.
    pub fn weights(&self, log_weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let unit = self.problem.weight_unit();
        (0..self.projected.len()).map(|i| unit * 10f64.powf(log_weight(i))).collect()
    }

    fn uniform(&self, log_weight: f64) -> Vec<f64> {
        vec![self.problem.weight_unit() * 10f64.powf(log_weight); self.projected.len()]
    }

    fn cost(&self, x: &[f64], weights: &[f64]) -> f64 {
        match self.penalty {
            Penalty::Size => x.iter().zip(weights).map(|(x, weight)| weight * x * x).sum(),
            Penalty::Curvature { .. } => {
                x.windows(3).zip(&weights[1..]).map(|(x, weight)| weight * dot(x, &SECOND_DIFFERENCE).powi(2)).sum()
            }
            Penalty::Entropy => x
                .iter()
                .zip(weights)
                .map(|(x, weight)| weight * (x * (x / ENTROPY_LEVEL).ln() - x + ENTROPY_LEVEL))
                .sum(),
        }
    }

    /// `band` plus half the penalty's Hessian at `x`.
    fn with_penalty(&self, mut band: SymmetricBand, x: &[f64], weights: &[f64]) -> SymmetricBand {
        match self.penalty {
            Penalty::Size => band.add_penalty(&[1.0], |i| weights[i]),
            Penalty::Curvature { .. } => band.add_penalty(&SECOND_DIFFERENCE, |i| weights[i + 1]),
            Penalty::Entropy => band.add_penalty(&[1.0], |i| weights[i] / (2.0 * x[i])),
        }
        band
    }

    /// Half the penalty's gradient at `x`.
    fn gradient(&self, x: &[f64], weights: &[f64]) -> Vec<f64> {
        match self.penalty {
            Penalty::Entropy => {
                x.iter().zip(weights).map(|(x, weight)| weight / 2.0 * (x / ENTROPY_LEVEL).ln()).collect()
            }
            _ => self.with_penalty(SymmetricBand::zeros(x.len(), 2), x, weights).apply(x),
        }
    }

    /// Half the whole objective's Hessian at `x`.
    fn hessian(&self, x: &[f64], weights: &[f64]) -> SymmetricBand {
        self.with_penalty(self.normal.clone(), x, weights)
    }

    /// The solution, with a `log_weight` of zero. Its `state` is how hard zero holds each slice.
    pub fn solve_with(&self, weights: &[f64]) -> Result<Trial, SolverError> {
        self.solve_as(weights, self.penalty == (Penalty::Curvature { non_negative: true }))
    }

    fn solve_as(&self, weights: &[f64], is_bounded: bool) -> Result<Trial, SolverError> {
        let count = weights.len();
        let (mut sharp, mut stop) = if self.penalty == Penalty::Entropy {
            self.most_entropy(weights)?
        } else {
            (vec![0.0; count], Stop::Converged)
        };
        let factor = self.hessian(&sharp, weights).cholesky().ok_or(SolverError::Singular)?;
        if self.penalty != Penalty::Entropy {
            sharp = factor.solve(&self.projected);
        }
        let prior: f64 = match self.penalty {
            Penalty::Size => weights.iter().map(|weight| weight.ln()).sum(),
            Penalty::Curvature { .. } => weights[1..count - 1].iter().map(|weight| weight.ln()).sum(),
            Penalty::Entropy => sharp.iter().zip(weights).map(|(x, weight)| (weight / (2.0 * x)).ln()).sum(),
        };
        // The evidence of the non-negative problem has no closed form; that of the free one serves.
        let mut misfit = self.problem.misfit(&sharp);
        let score = misfit + self.cost(&sharp, weights) + factor.ln_determinant() - prior;
        let mut state = vec![0.0; count];
        if is_bounded {
            let minimum = minimise_non_negative(&self.hessian(&sharp, weights), &self.projected)?;
            (sharp, state, stop) = (minimum.x, minimum.stiffness, minimum.stop);
            misfit = self.problem.misfit(&sharp);
        }
        Ok(Trial { log_weight: 0.0, misfit, objective: misfit + self.cost(&sharp, weights), sharp, state, score, stop })
    }

    /// Damped Newton steps, taken in ln x where they go down.
    fn most_entropy(&self, weights: &[f64]) -> Result<(Vec<f64>, Stop), SolverError> {
        const LEAST_GAIN: f64 = 1e-3;
        let objective = |x: &[f64]| self.problem.misfit(x) + self.cost(x, weights);
        let mut x = self.latest.borrow().clone();
        let mut value = objective(&x);
        let mut stop = Stop::OutOfIterations;
        for _ in 0..100 {
            let (gradient, hessian) = (self.gradient(&x, weights), self.hessian(&x, weights));
            let pull = self.problem.white_matrix.apply_transposed(&self.problem.white_residuals(&x));
            let downhill: Vec<f64> = pull.iter().zip(gradient).map(|(pull, gradient)| pull - gradient).collect();
            let step = hessian.cholesky().ok_or(SolverError::Singular)?.solve(&downhill);
            let attempt = |halvings: i32| {
                let moved = |(x, step): (&f64, &f64)| match step * 0.5f64.powi(halvings) {
                    step if step > -0.5 * x => x + step,
                    step => (0.5 * x * (2.0 * step / x + 1.0).max(-3.0).exp()).max(1e-12),
                };
                let trial: Vec<f64> = x.iter().zip(&step).map(moved).collect();
                Some((objective(&trial), trial)).filter(|(lower, _)| *lower < value)
            };
            let Some((lower, trial)) = (0..20).find_map(attempt) else {
                stop = if dot(&downhill, &step) < LEAST_GAIN { Stop::Converged } else { Stop::Stalled };
                break;
            };
            let gain = value - lower;
            (value, x) = (lower, trial);
            if gain < LEAST_GAIN {
                stop = Stop::Converged;
                break;
            }
        }
        self.latest.replace(x.clone());
        Ok((x, stop))
    }

    /// To first order, x − truth = H⁻¹(Aᵀe − gradient of the penalty).
    pub fn risk_with(&self, pilot: &Trial, weights: &[f64]) -> f64 {
        let (gradient, mut hessian) = (self.gradient(&pilot.sharp, weights), self.hessian(&pilot.sharp, weights));
        hessian.add_penalty(&[1.0], |i| pilot.state[i]);
        let Some(factor) = hessian.cholesky() else { return f64::MAX };
        let seen = self.problem.grid.slices([self.problem.measured.data.start, self.problem.measured.data.end()]);
        let square =
            |force: &Vec<f64>| factor.solve(force)[seen.clone()].iter().map(|error| error * error).sum::<f64>();
        let project = |noise: &Vec<f64>| self.problem.white_matrix.apply_transposed(noise);
        let probes = self.probes.get_or_init(|| self.problem.probes(12).iter().map(project).collect());
        square(&gradient) + probes.iter().map(square).sum::<f64>() / probes.len() as f64
    }
}

impl Tunable for Penalised<'_> {
    fn span(&self) -> Interval {
        if matches!(self.penalty, Penalty::Curvature { .. }) {
            Interval::new(-7.0, 7.0)
        } else {
            Interval::new(-9.0, 0.0)
        }
    }

    fn solve(&self, log_weight: f64) -> Result<Trial, SolverError> {
        Ok(Trial { log_weight, ..self.solve_with(&self.uniform(log_weight))? })
    }

    fn appraise(&self, log_weight: f64) -> Result<Trial, SolverError> {
        Ok(Trial { log_weight, ..self.solve_as(&self.uniform(log_weight), false)? })
    }

    fn risk(&self, pilot: &Trial, log_weight: f64) -> f64 {
        self.risk_with(pilot, &self.uniform(log_weight))
    }
}
