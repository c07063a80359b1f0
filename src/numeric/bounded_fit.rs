//! Least squares for a model that knows its own derivatives, and whose parameters have bounds and priors.
//!
//! ```text
//! minimise ‖r(p)‖² − 2·Σ ln prior(pₖ)   with   leastₖ ≤ pₖ ≤ mostₖ
//! ```
//!
//! Each damped Gauss-Newton step is a quadratic programme with lower bounds. So a direction that the data leave open
//! runs to the first bound in its way, which is what makes a lower envelope.

use super::{BandedColumns, Cholesky, SolverError, Stop, SymmetricBand, dot, minimise_non_negative};

const MOST_ITERATIONS: usize = 60;
/// A step lowers no parameter by more than so many of its units.
const REACH: f64 = 2.0;
/// A step that lowers the objective by less has moved the parameters by a fraction of their errors.
const LEAST_GAIN: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prior {
    Flat,
    Normal {
        mean: f64,
        sd: f64,
    },
    /// Not negative. Its cost is convex, so it adds no minima of its own.
    Exponential {
        mean: f64,
    },
    /// Not negative and mostly below `median`, but now and then far above it: the density is ∝ (1 + p/median)⁻².
    Small {
        median: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    pub value: f64,
    /// The size of a large change.
    pub unit: f64,
    pub least: f64,
    pub most: f64,
    pub prior: Prior,
}

impl Parameter {
    pub fn free(value: f64, unit: f64) -> Self {
        Self { value, unit, least: f64::MIN, most: f64::MAX, prior: Prior::Flat }
    }

    pub fn near(mean: f64, sd: f64) -> Self {
        Self { prior: Prior::Normal { mean, sd }, ..Self::free(mean, sd) }
    }

    pub fn small(median: f64) -> Self {
        Self { least: 0.0, prior: Prior::Small { median }, ..Self::free(0.0, median) }
    }

    /// A share of a whole, which starts at zero.
    pub fn share(mean: f64) -> Self {
        Self { least: 0.0, prior: Prior::Exponential { mean }, ..Self::free(0.0, 0.1) }
    }

    #[must_use]
    pub fn between(self, least: f64, most: f64) -> Self {
        Self { least, most, value: self.value.max(least).min(most), ..self }
    }

    /// −2·ln of the prior at `value`, less a constant.
    fn cost(&self, value: f64) -> f64 {
        match self.prior {
            Prior::Flat => 0.0,
            Prior::Normal { mean, sd } => ((value - mean) / sd).powi(2),
            Prior::Exponential { mean } => 2.0 * value / mean,
            Prior::Small { median } => 4.0 * (value / median).ln_1p(),
        }
    }

    /// Half the cost's slope and half its curvature. A cost that is concave is replaced by its tangent.
    fn pull(&self, value: f64) -> (f64, f64) {
        match self.prior {
            Prior::Flat => (0.0, 0.0),
            Prior::Normal { mean, sd } => ((value - mean) / (sd * sd), 1.0 / (sd * sd)),
            Prior::Exponential { mean } => (1.0 / mean, 0.0),
            Prior::Small { median } => (2.0 / (median + value), 0.0),
        }
    }
}

pub trait Model {
    /// The data less the model, in units of their errors.
    fn residuals(&self, values: &[f64]) -> Vec<f64>;
    /// The model's derivative by each parameter, in the same units.
    fn derivatives(&self, values: &[f64]) -> BandedColumns;
}

pub struct BoundedFit {
    pub values: Vec<f64>,
    /// χ² and the priors' cost.
    pub objective: f64,
    pub stop: Stop,
    units: Vec<f64>,
    /// Of the objective's curvature by the parameters in their units, with those at a bound held there.
    factor: Cholesky,
}

impl BoundedFit {
    /// The covariance of each parameter with Σ `gradient`ₖ·pₖ.
    pub fn covariances(&self, gradient: &[f64]) -> Vec<f64> {
        let scaled = |values: &[f64]| values.iter().zip(&self.units).map(|(value, unit)| value * unit).collect();
        let pulls: Vec<f64> = scaled(gradient);
        scaled(&self.factor.solve(&pulls))
    }

    /// The variance of Σ `gradient`ₖ·pₖ.
    pub fn variance(&self, gradient: &[f64]) -> f64 {
        dot(gradient, &self.covariances(gradient)).max(0.0)
    }
}

pub fn fit_within_bounds(model: &dyn Model, parameters: &[Parameter]) -> Result<BoundedFit, SolverError> {
    let count = parameters.len();
    let evaluate = |values: &[f64]| {
        let residuals = model.residuals(values);
        let priors: f64 = parameters.iter().zip(values).map(|(parameter, value)| parameter.cost(*value)).sum();
        (dot(&residuals, &residuals) + priors, residuals)
    };
    let units: Vec<f64> = parameters.iter().map(|parameter| parameter.unit).collect();
    let mut values: Vec<f64> = parameters.iter().map(|parameter| parameter.value).collect();
    let (mut objective, mut residuals) = evaluate(&values);
    if !objective.is_finite() {
        return Err(SolverError::NotFinite);
    }
    let (mut damping, mut stop) = (1.0, Stop::OutOfIterations);
    let mut curvature = SymmetricBand::zeros(count, 0);
    for _ in 0..MOST_ITERATIONS {
        let mut jacobian = model.derivatives(&values);
        for ((_, column), unit) in jacobian.columns.iter_mut().zip(&units) {
            for entry in column {
                *entry *= unit;
            }
        }
        let pull = |k: usize| parameters[k].pull(values[k]);
        let mut normal = SymmetricBand::gram(&jacobian.column_panels(), 0);
        normal.add_penalty(&[1.0], |k| pull(k).1 * units[k] * units[k] + 1e-12 * objective + 1e-6);
        let mut downhill = jacobian.apply_transposed(&residuals);
        for k in 0..count {
            downhill[k] -= pull(k).0 * units[k];
        }
        // The programme's variables are the distances above these floors.
        let room: Vec<f64> = (0..count).map(|k| ((values[k] - parameters[k].least) / units[k]).min(REACH)).collect();
        let is_at_top = |k: usize| values[k] >= parameters[k].most && downhill[k] > 0.0;

        let (before, was_damped) = (objective, damping > 1.0 + 1e-3 * objective);
        let mut better = None;
        while better.is_none() && damping < 1e6 * (1.0 + objective) {
            let mut damped = normal.clone();
            damped.add_penalty(&[1.0], |k| if is_at_top(k) { 1e6 * (1.0 + normal.get(k, k)) } else { damping });
            let aims: Vec<f64> = damped.apply(&room).iter().zip(&downhill).map(|(held, slope)| held + slope).collect();
            let step = minimise_non_negative(&damped, &aims)?;
            let moved = |k: usize| (values[k] + (step.x[k] - room[k]) * units[k]).min(parameters[k].most);
            let trial: Vec<f64> = (0..count).map(|k| moved(k).max(parameters[k].least)).collect();
            curvature = normal.clone();
            curvature.add_penalty(&[1.0], |k| if room[k] < REACH { step.stiffness[k] } else { 0.0 });
            let outcome = evaluate(&trial);
            if outcome.0 < objective {
                better = Some((trial, outcome));
                damping = (damping / 10.0).max(1e-3);
            } else if outcome.0 < objective + LEAST_GAIN {
                break;
            } else {
                damping = (damping * 10.0).max(1e-3 * objective);
            }
        }
        let Some(better) = better else {
            stop = Stop::Converged;
            break;
        };
        (values, (objective, residuals)) = better;
        let least_gain = LEAST_GAIN + 1e-5 * objective;
        if before - objective < if was_damped { 0.1 * least_gain } else { least_gain } {
            stop = Stop::Converged;
            break;
        }
    }
    let factor = curvature.cholesky().ok_or(SolverError::Singular)?;
    Ok(BoundedFit { values, objective, stop, units, factor })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each datum is a shared level and an excess of its own.
    struct Excesses([f64; 4]);

    impl Model for Excesses {
        fn residuals(&self, values: &[f64]) -> Vec<f64> {
            (0..4).map(|i| (self.0[i] - values[i] - values[4]) / 0.001).collect()
        }

        fn derivatives(&self, _: &[f64]) -> BandedColumns {
            let own = (0..4).map(|i| (i, vec![1000.0]));
            BandedColumns { rows: 4, columns: own.chain([(0, vec![1000.0; 4])]).collect() }
        }
    }

    #[test]
    fn a_shared_level_rises_to_the_lowest_datum_and_has_that_datums_error_and_the_bounds_play() {
        let mut parameters = vec![Parameter::small(0.5); 4];
        parameters.push(Parameter::free(0.0, 1.0));
        let fit = fit_within_bounds(&Excesses([3.0, 2.2, 2.0, 5.0]), &parameters).unwrap();
        assert!((fit.values[4] - 2.0).abs() < 0.002 && (fit.values[3] - 3.0).abs() < 0.002, "{:?}", fit.values);
        // The solver stops just short of the bound, which therefore gives by that distance over the priors' pull.
        let pull: f64 = [1.0, 0.2, 0.0, 3.0].iter().map(|excess| 2.0 / (0.5 + excess)).sum();
        let (variance, expected) = (fit.variance(&[0.0, 0.0, 0.0, 0.0, 1.0]), 1e-6 + fit.values[2] / pull);
        assert!((variance / expected - 1.0).abs() < 0.05 && fit.values[2] < 1e-4, "{variance} for {expected}");
        assert_eq!(fit.stop, Stop::Converged);
    }
}
