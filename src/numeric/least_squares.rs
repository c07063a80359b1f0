//! Nonlinear least squares, with bounds and priors where the parameters have them.

use super::{BandedColumns, Cholesky, Panels, SolverError, Stop, SymmetricBand, dot, minimise_non_negative};

const MOST_ITERATIONS: usize = 100;
/// A step lowers no parameter by more than so many of its units. Away from the bounds, it raises none by more either.
const REACH: f64 = 2.0;
/// A step that lowers the objective by less has moved the parameters by a fraction of their errors.
const LEAST_GAIN: f64 = 0.05;
/// Under this damping a parameter as good as stands still.
const MOST_DAMPING: f64 = 1e6;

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

pub struct Minimum {
    pub values: Vec<f64>,
    pub residuals: Vec<f64>,
    /// χ² and the priors' cost.
    pub objective: f64,
    pub stop: Stop,
    units: Vec<f64>,
    /// Half the objective's curvature by the parameters in their units.
    curvature: SymmetricBand,
    /// The factor of that curvature, with the parameters at a lower bound held there.
    pub factor: Cholesky,
}

impl Minimum {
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

/// The objective near some values, F(p + δ) ≈ F(p) − 2·downhillᵀδ + δᵀ·curvature·δ, with δ in the parameters' units.
struct Quadratic {
    objective: f64,
    curvature: SymmetricBand,
    downhill: Vec<f64>,
    /// How far each parameter may fall, and how far it may rise.
    below: Vec<f64>,
    above: Vec<f64>,
}

impl Quadratic {
    fn at(jacobian: Panels, parameters: &[Parameter], values: &[f64], residuals: &[f64], objective: f64) -> Self {
        let (unit, pull) = (|k: usize| parameters[k].unit, |k: usize| parameters[k].pull(values[k]));
        let jacobian = jacobian.with_factors(unit);
        let mut curvature = SymmetricBand::gram(&jacobian, 0);
        let each = |value: &dyn Fn(usize) -> f64| (0..values.len()).map(value).collect::<Vec<f64>>();
        // A direction that the data leave open must not make the equations singular.
        let ridge = each(&|k| 1e-12 * (objective + curvature.get(k, k)) + 1e-6);
        curvature.add_penalty(&[1.0], |k| pull(k).1 * unit(k) * unit(k) + ridge[k]);
        let slopes = jacobian.dots(residuals);
        let downhill = each(&|k| slopes[k] - pull(k).0 * unit(k));
        let below = each(&|k| ((values[k] - parameters[k].least) / unit(k)).min(REACH));
        Self { objective, curvature, downhill, below, above: each(&|k| (parameters[k].most - values[k]) / unit(k)) }
    }

    /// The most that one parameter could gain by moving alone within its bounds. It is zero at a minimum.
    fn gain_left(&self) -> f64 {
        let gain = |k: usize| {
            let (slope, curvature) = (self.downhill[k], self.curvature.get(k, k));
            let change = (slope / curvature).max(-self.below[k]).min(self.above[k]);
            change * (2.0 * slope - curvature * change)
        };
        (0..self.downhill.len()).map(gain).fold(0.0, f64::max)
    }

    /// The best δ under that `damping`, and how stiffly its lower bound holds each parameter.
    fn step(&self, damping: f64) -> Result<(Vec<f64>, Vec<f64>), SolverError> {
        let Self { objective, curvature, downhill, below, above } = self;
        let damping = |k: usize| if above[k] <= 0.0 && downhill[k] > 0.0 { MOST_DAMPING } else { damping };
        let mut damped = curvature.clone();
        damped.add_penalty(&[1.0], |k| damping(k) * (curvature.get(k, k) + objective));
        let free = damped.clone().cholesky().ok_or(SolverError::Singular)?.solve(downhill);
        if free.iter().zip(below).all(|(change, &room)| room == REACH || *change >= -room) {
            let excess = free.iter().fold(1.0, |most: f64, change| most.max(change.abs() / REACH));
            return Ok((free.iter().map(|change| change / excess).collect(), vec![0.0; free.len()]));
        }
        // The programme's variables are the distances above the floors.
        let aims: Vec<f64> = damped.apply(below).iter().zip(downhill).map(|(held, slope)| held + slope).collect();
        let best = minimise_non_negative(&damped, &aims)?;
        let stiffness = |k: usize| if below[k] < REACH { best.stiffness[k] } else { 0.0 };
        Ok((0..below.len()).map(|k| (best.x[k] - below[k], stiffness(k))).unzip())
    }
}

/// The Levenberg-Marquardt method, for
///
/// ```text
/// minimise F(p) = ‖r(p)‖² − 2·Σ ln prior(pₖ)   with   leastₖ ≤ pₖ ≤ mostₖ
/// ```
///
/// With H half the Gauss-Newton curvature of F and g half its downhill slope, each step δ minimises
///
/// ```text
/// δᵀHδ − 2·gᵀδ + λ·Σ (Hₖₖ + F)·δₖ²   with   p + δ ≥ least
/// ```
///
/// and is cut off at the upper bounds. So a direction that the data leave open runs to the first lower bound in its
/// way, which is what makes a lower envelope. The damping λ rises until a step lowers F, and falls after it. Hₖₖ is
/// Marquardt's scale for it, and F keeps a hold on a parameter whose derivative vanishes, as that of τ does at zero.
///
/// Heavy damping makes any step gain little, so a small gain alone proves nothing. The fit has converged only if the
/// projected gradient is small too: no parameter, moved alone within its bounds, could gain more than the tolerance
/// or the residuals' variance. If one could, and yet no damping gives a lower F, the fit has stalled.
///
/// `model` gives r, the data less the model in units of their errors, and whatever of its work `derivatives` can use
/// again to give the model's derivatives. The tolerance is `LEAST_GAIN` and the share `least_share` of F.
pub fn minimise_squares<Work>(
    model: impl Fn(&[f64]) -> (Vec<f64>, Work),
    derivatives: impl Fn(&[f64], &Work) -> Panels,
    parameters: &[Parameter],
    least_share: f64,
) -> Result<Minimum, SolverError> {
    let evaluate = |values: &[f64]| {
        let (residuals, work) = model(values);
        let priors: f64 = parameters.iter().zip(values).map(|(parameter, value)| parameter.cost(*value)).sum();
        (dot(&residuals, &residuals) + priors, residuals, work)
    };
    let mut values: Vec<f64> = parameters.iter().map(|parameter| parameter.value).collect();
    let (mut objective, mut residuals, mut work) = evaluate(&values);
    if !objective.is_finite() {
        return Err(SolverError::NotFinite);
    }
    let (mut damping, mut iterations) = (1e-5, 0);
    let (stop, curvature, stiffness) = loop {
        let near = Quadratic::at(derivatives(&values, &work), parameters, &values, &residuals, objective);
        let least_gain = LEAST_GAIN + least_share * objective;
        // Of only a few residuals, the variance would be too large a part of χ² to neglect.
        let variance = dot(&residuals, &residuals) / residuals.len().max(100) as f64;
        let is_level = near.gain_left() < least_gain.max(variance);
        let stiffness = loop {
            let (step, stiffness) = near.step(damping)?;
            let moved = |(k, own): (usize, &Parameter)| (values[k] + step[k] * own.unit).min(own.most).max(own.least);
            let trial: Vec<f64> = parameters.iter().enumerate().map(moved).collect();
            let outcome = evaluate(&trial);
            if outcome.0 < objective {
                (values, (objective, residuals, work), damping) = (trial, outcome, (damping / 4.0).max(1e-10));
                break stiffness;
            }
            damping *= 5.0;
            if (is_level && outcome.0 < objective + LEAST_GAIN) || damping > MOST_DAMPING {
                break stiffness;
            }
        };
        iterations += 1;
        let stop = if is_level && near.objective - objective < least_gain {
            Stop::Converged
        } else if objective == near.objective {
            Stop::Stalled
        } else if iterations == MOST_ITERATIONS {
            Stop::OutOfIterations
        } else {
            continue;
        };
        break (stop, near.curvature, stiffness);
    };
    let mut held = curvature.clone();
    held.add_penalty(&[1.0], |k| stiffness[k]);
    let factor = held.cholesky().ok_or(SolverError::Singular)?;
    let units = parameters.iter().map(|parameter| parameter.unit).collect();
    Ok(Minimum { values, residuals, objective, stop, units, curvature, factor })
}

/// `minimise_squares` for the `residuals` of a curve of about unit height, when neither their errors nor their
/// derivatives are known. The covariances are those for residuals of unit variance, and take no notice of the bounds.
pub fn fit_curve(residuals: impl Fn(&[f64]) -> Vec<f64>, parameters: &[Parameter]) -> Result<Minimum, SolverError> {
    // This stands in for the errors, and is less than any detector's noise.
    const ERROR: f64 = 1e-5;
    let model = |values: &[f64]| {
        let rest = residuals(values);
        (rest.iter().map(|residual| residual / ERROR).collect(), rest)
    };
    let differences = |values: &[f64], here: &Vec<f64>| {
        let column = |k: usize| {
            let (mut moved, step) = (values.to_vec(), 1e-5 * parameters[k].unit);
            moved[k] += step;
            (0, here.iter().zip(residuals(&moved)).map(|(here, there)| (here - there) / (step * ERROR)).collect())
        };
        BandedColumns { rows: here.len(), columns: (0..values.len()).map(column).collect() }.column_panels()
    };
    let found = minimise_squares(model, differences, parameters, 1e-7)?;
    let factor = found.curvature.clone().cholesky().ok_or(SolverError::Singular)?;
    let (residuals, units) = (residuals(&found.values), found.units.iter().map(|unit| unit / ERROR).collect());
    Ok(Minimum { objective: dot(&residuals, &residuals), residuals, units, factor, ..found })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fits the `data` as Σ pₖ·`columns`ₖ, by derivatives that are `factor` times the true ones.
    fn linear(data: &[f64], columns: Vec<(usize, Vec<f64>)>, factor: f64, parameters: &[Parameter]) -> Minimum {
        let matrix = BandedColumns { rows: data.len(), columns };
        let model = |p: &[f64]| (data.iter().zip(matrix.apply(p)).map(|(y, fitted)| y - fitted).collect(), ());
        minimise_squares(model, |_, ()| matrix.column_panels().with_factors(|_| factor), parameters, 1e-5).unwrap()
    }

    /// Each datum is a shared level and an excess of its own, and has an error of 0.001.
    #[test]
    fn a_shared_level_rises_to_the_lowest_datum_and_has_that_datums_error_and_the_bounds_play() {
        let columns = (0..4).map(|i| (i, vec![1e3])).chain([(0, vec![1e3; 4])]).collect();
        let parameters = [vec![Parameter::small(0.5); 4], vec![Parameter::free(0.0, 1.0)]].concat();
        let fit = linear(&[3e3, 2.2e3, 2e3, 5e3], columns, 1.0, &parameters);
        assert!((fit.values[4] - 2.0).abs() < 0.002 && (fit.values[3] - 3.0).abs() < 0.002, "{:?}", fit.values);
        // The solver stops just short of the bound, which therefore gives by that distance over the priors' pull.
        let pull: f64 = [1.0, 0.2, 0.0, 3.0].iter().map(|excess| 2.0 / (0.5 + excess)).sum();
        let (variance, expected) = (fit.variance(&[0.0, 0.0, 0.0, 0.0, 1.0]), 1e-6 + fit.values[2] / pull);
        assert!((variance / expected - 1.0).abs() < 0.05 && fit.values[2] < 1e-4, "{variance} for {expected}");
        assert_eq!(fit.stop, Stop::Converged);
    }

    /// Held to x ≤ b < 1 or to x ≥ b > 1, its minimum lies at (b, b²).
    #[test]
    fn rosenbrock_is_minimised_inside_and_on_either_bound() {
        let valley = |p: &[f64]| vec![10.0 * (p[1] - p[0] * p[0]), 1.0 - p[0]];
        for (least, most, x) in [(-5.0, 5.0, 1.0), (-5.0, 0.5, 0.5), (1.5, 5.0, 1.5)] {
            let start = [Parameter::free(-1.2, 1.0).between(least, most), Parameter::free(1.0, 1.0)];
            let Minimum { values, stop, .. } = fit_curve(valley, &start).unwrap();
            assert!((values[0] - x).abs() < 1e-4 && (values[1] - x * x).abs() < 1e-4, "{values:?}");
            assert_eq!(stop, Stop::Converged);
        }
    }

    /// The expected values are those of the normal equations, with n = 4, Σx = 6 and Σx² = 14.
    #[test]
    fn a_straight_line_has_the_values_and_the_covariances_of_its_closed_form() {
        let line = |p: &[f64]| (0..4).zip([1.0, 3.0, 2.0, 5.0]).map(|(x, y)| y - p[0] - p[1] * f64::from(x)).collect();
        let fit = fit_curve(line, &[Parameter::free(0.0, 3.0), Parameter::free(0.0, 0.5)]).unwrap();
        let found = [fit.covariances(&[1.0, 0.0]), vec![fit.variance(&[0.0, 1.0]), fit.objective], fit.values].concat();
        assert!(found.iter().zip([0.7, -0.3, 0.2, 2.7, 1.1, 1.1]).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?}");
    }

    /// A derivative of the wrong sign exhausts the damping. One that is far too large makes every gain tiny.
    #[test]
    fn only_a_fit_whose_slope_has_vanished_has_converged() {
        let stop = |start, factor| linear(&[10.0], vec![(0, vec![1.0])], factor, &[Parameter::free(start, 1.0)]).stop;
        assert_eq!((stop(0.0, -1.0), stop(10.0, -1.0)), (Stop::Stalled, Stop::Converged));
        assert_eq!((stop(0.0, 1e6), stop(0.0, 1.0)), (Stop::OutOfIterations, Stop::Converged));
    }

    #[test]
    fn residuals_that_are_not_finite_are_an_error() {
        assert_eq!(fit_curve(|p| vec![p[0].ln()], &[Parameter::free(-1.0, 1.0)]).err(), Some(SolverError::NotFinite));
    }
}
