//! The `log-smooth` inversion. With x = exp(B·a), B a cubic B-spline basis, minimise
//!
//! ```text
//! ‖W(Gx − y)‖² + λ‖D₃a‖²
//! ```
//!
//! where W whitens the noise and D₃ takes third differences. So x cannot go negative, and a
//! Gaussian of any width costs nothing.

use std::cell::RefCell;

use nalgebra::DMatrix;

use super::problem::Problem;
use super::rule::{Trial, Tunable};
use crate::numeric::{
    Cholesky, Interval, Panel, Panels, SolverError, SplineBasis, Stop, SymmetricBand, add_scaled, dot,
};
use crate::trace::Trace;

const SLICES_PER_KNOT: usize = 3;
const THIRD_DIFFERENCE: [f64; 4] = [-1.0, 3.0, -3.0, 1.0];

pub struct LogSmooth<'a> {
    problem: &'a Problem<'a>,
    /// B by columns and by rows.
    bells: Panels,
    basis_rows: Panels,
    /// The coefficients of a rough solution.
    rough: Vec<f64>,
    rough_misfit: f64,
    /// The weights solved so far, with their coefficients, from which the next is started. It is never empty.
    solved: RefCell<Vec<(f64, Vec<f64>)>>,
}

impl<'a> LogSmooth<'a> {
    /// `rough` is any non-negative solution. A sweep starts from a Gaussian, whose far tails are
    /// too small ever to grow into a second peak; `rough` is a second start that has them all.
    pub fn new(problem: &'a Problem<'a>, rough: &Trace) -> Self {
        let basis = SplineBasis::new(problem.grid.count(), SLICES_PER_KNOT);
        let volumes: Vec<f64> = basis.centres().map(|slice| problem.grid.start + slice * problem.grid.step).collect();
        let blurred =
            rough.with_signal(crate::numeric::smooth(&rough.signal, 0.4 * problem.measured.sigma / rough.step));
        let floor = problem.measured.noise.sd.clamp(1e-4, 1e-3);
        let (mean, variance) = problem.measured.sharp_moments();
        let top = (problem.measured.area() / (std::f64::consts::TAU * variance).sqrt()).ln();
        let gaussian = volumes.iter().map(|volume| top - (volume - mean).powi(2) / (2.0 * variance)).collect();
        Self {
            problem,
            bells: basis.matrix.column_panels(),
            basis_rows: basis.matrix.row_panels(),
            rough: volumes.iter().map(|&volume| (blurred.at(volume).max(0.0) + floor).ln()).collect(),
            rough_misfit: problem.misfit(&rough.refined(4).on_grid_of(&problem.grid).signal),
            solved: RefCell::new(vec![(7.5, gaussian)]),
        }
    }

    /// Turns a trial's score into −2·ln of its evidence over that of a model with the same misfit
    /// and only a Gaussian's three free parameters, so that other models can be set against it.
    pub fn score_beyond_gaussian(&self, trial: &Trial) -> f64 {
        let count = trial.state.len();
        let m = count as f64;
        // The product of the eigenvalues of D₃ᵀD₃ that are not zero.
        let ln_product = (m.powi(3) * (m * m - 1.0).powi(2) * (m * m - 4.0) / 8640.0).ln();
        let free = DMatrix::from_fn(count, 3, |k, power| (k as f64 / m - 0.5).powi(power as i32));
        let normal = SymmetricBand::gram(&self.jacobian(&trial.sharp), 0);
        let pulls: Vec<Vec<f64>> = free.column_iter().map(|column| normal.apply(column.as_slice())).collect();
        let information = DMatrix::from_fn(3, 3, |i, j| dot(free.column(i).as_slice(), &pulls[j]));
        trial.score - ln_product - (information.determinant() / free.tr_mul(&free).determinant()).max(1e-300).ln()
    }

    fn sharp(&self, coefficients: &[f64]) -> Vec<f64> {
        // Cutting off the far tails keeps subnormal numbers, which are slow, out of the algebra.
        let exponential = |ln: f64| if ln < -25.0 { 0.0 } else { ln.min(30.0).exp() };
        self.basis_rows.dots(coefficients).into_iter().map(exponential).collect()
    }

    /// The whitened residuals W(y − Gx), and the objective.
    fn evaluate(&self, coefficients: &[f64], lambda: f64) -> (Vec<f64>, f64) {
        let residuals = self.problem.white_residuals(&self.sharp(coefficients));
        let roughness: f64 = coefficients.windows(4).map(|a| dot(a, &THIRD_DIFFERENCE).powi(2)).sum();
        let objective = dot(&residuals, &residuals) + lambda * roughness;
        (residuals, objective)
    }

    /// J = W·G·diag(x)·B
    fn jacobian(&self, sharp: &[f64]) -> Panels {
        let broadened = |bells: &Panel| self.problem.white_rows.times(&bells.scaled(sharp), 1);
        Panels { count: self.bells.count, panels: self.bells.panels.iter().map(broadened).collect() }
    }

    /// The factor of JᵀJ + λD₃ᵀD₃, and λD₃ᵀD₃·a.
    fn linearise(jacobian: &Panels, coefficients: &[f64], lambda: f64) -> Result<(Cholesky, Vec<f64>), SolverError> {
        let mut normal = SymmetricBand::gram(jacobian, 3);
        normal.add_penalty(&THIRD_DIFFERENCE, |_| lambda);
        // The far tails hang on the penalty alone, which rounding can make indefinite.
        normal.add_penalty(&[1.0], |_| 1e-13 * lambda);
        let mut restoring = vec![0.0; coefficients.len()];
        for (k, a) in coefficients.windows(4).enumerate() {
            add_scaled(&mut restoring[k..], lambda * dot(a, &THIRD_DIFFERENCE), &THIRD_DIFFERENCE);
        }
        Ok((normal.cholesky().ok_or(SolverError::Singular)?, restoring))
    }

    /// Damped Gauss-Newton from `coefficients`. The score is −2·ln(evidence), less a constant:
    /// objective + ln det(JᵀJ + λD₃ᵀD₃) − (m − 3)·ln λ.
    fn minimise(&self, mut coefficients: Vec<f64>, log_weight: f64) -> Result<Trial, SolverError> {
        let lambda = 10f64.powf(log_weight);
        let (mut residuals, mut objective) = self.evaluate(&coefficients, lambda);
        let mut ln_determinant = 0.0;
        let mut stop = Stop::OutOfIterations;
        for _ in 0..40 {
            let jacobian = self.jacobian(&self.sharp(&coefficients));
            let (factor, restoring) = Self::linearise(&jacobian, &coefficients, lambda)?;
            ln_determinant = factor.ln_determinant();
            let downhill: Vec<f64> =
                jacobian.dots(&residuals).iter().zip(restoring).map(|(pull, back)| pull - back).collect();
            let step = factor.solve(&downhill);
            let attempt = |halvings: i32| {
                let trial: Vec<f64> =
                    coefficients.iter().zip(&step).map(|(a, d)| a + d * 0.5f64.powi(halvings)).collect();
                let (residuals, value) = self.evaluate(&trial, lambda);
                (value < objective).then_some((trial, residuals, value))
            };
            let least_gain = 0.02 + 1e-4 * objective;
            let Some(better) = (0..16).find_map(attempt) else {
                // The step promised this gain. If that is negligible, there was nothing left to find.
                stop = if dot(&downhill, &step) < least_gain { Stop::Converged } else { Stop::Stalled };
                break;
            };
            let gain = objective - better.2;
            (coefficients, residuals, objective) = better;
            if gain < least_gain {
                stop = Stop::Converged;
                break;
            }
        }
        let score = objective + ln_determinant - (coefficients.len() - 3) as f64 * lambda.ln();
        Ok(Trial {
            log_weight,
            sharp: self.sharp(&coefficients),
            state: coefficients,
            misfit: dot(&residuals, &residuals),
            objective,
            score,
            stop,
        })
    }
}

impl Tunable for LogSmooth<'_> {
    fn span(&self) -> Interval {
        Interval::new(-1.5, 7.0)
    }

    fn solve(&self, log_weight: f64) -> Result<Trial, SolverError> {
        let distance = |other: f64| (other - log_weight - 0.01).abs();
        let nearest = || {
            let solved = self.solved.borrow();
            solved
                .iter()
                .fold(&solved[0], |best, other| if distance(other.0) < distance(best.0) { other } else { best })
                .clone()
        };
        // The way down is taken in small steps, each from the last.
        let (mut above, mut start) = nearest();
        while above > log_weight + 1.0 {
            let trial = self.minimise(start, above - 1.0)?;
            self.solved.borrow_mut().push((trial.log_weight, trial.state));
            (above, start) = nearest();
        }
        let mut trial = self.minimise(start, log_weight)?;
        let is_stuck = trial.misfit > self.rough_misfit + 0.4 * self.problem.measured.expected_misfit;
        if is_stuck && log_weight <= 2.0 && log_weight.fract() == 0.0 {
            trial = self
                .minimise(self.rough.clone(), log_weight)
                .ok()
                .filter(|other| other.score < trial.score)
                .unwrap_or(trial);
        }
        self.solved.borrow_mut().push((log_weight, trial.state.clone()));
        Ok(trial)
    }

    /// To first order, a − truth = (JᵀJ + λD₃ᵀD₃)⁻¹(Jᵀe − λD₃ᵀD₃·a) for white noise e.
    fn risk(&self, pilot: &Trial, log_weight: f64) -> f64 {
        let jacobian = self.jacobian(&pilot.sharp);
        let Ok((factor, restoring)) = Self::linearise(&jacobian, &pilot.state, 10f64.powf(log_weight)) else {
            return f64::MAX;
        };
        let square = |force: &[f64]| {
            self.basis_rows
                .dots(&factor.solve(force))
                .iter()
                .zip(&pilot.sharp)
                .map(|(change, x)| (change * x).powi(2))
                .sum::<f64>()
        };
        square(&restoring)
            + self.problem.probes(12).iter().map(|noise| square(&jacobian.dots(noise))).sum::<f64>() / 12.0
    }
}
