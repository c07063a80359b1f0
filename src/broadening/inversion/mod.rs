//! From a measured trace back to the sharp one.

mod blend;
mod iterative;
mod local;
mod log_smooth;
mod measurement;
mod mixture;
mod penalised;
mod problem;
mod response;
mod rule;
mod settings;
mod svf;
mod tung;
mod whitening;

use serde::{Deserialize, Serialize};

use super::{BroadeningError, Kernel};
use crate::numeric::{Interval, SolverError, Stop, rms};
use crate::text::{Named, significant};
use crate::trace::Trace;
use log_smooth::LogSmooth;
use measurement::Measurement;
use penalised::{Penalised, Penalty};
use problem::{Grid, Problem};
use rule::{Trial, Tunable};
pub use settings::{Correction, Filter, Inversion, Rule, Weight};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// On the slices of the measured trace between the limits.
    #[serde(with = "crate::trace::packed")]
    pub sharp: Trace,
    /// The sharp trace broadened again, and what the measurement, binned alike, has beyond it.
    pub refit: Trace,
    pub residual: Trace,
    /// λ, the passes or the smoothing: see `Inversion::weight_name`.
    pub weight: f64,
    /// What was run and how its weight was set, in words.
    pub description: String,
    /// The rms of the residual and of the run's noise, as fractions of the peak's height.
    pub misfit: f64,
    pub noise: f64,
    /// The noise's correlation between neighbouring slices of `residual`.
    pub noise_correlation: f64,
    /// Why its solver stopped. A method that smooths by stopping early has converged when its rule is met.
    #[serde(default)]
    pub stop: Stop,
}

impl Solution {
    /// The noise's SD in the unit of the signal.
    pub fn noise_sd(&self) -> f64 {
        self.noise
            * self
                .refit
                .signal
                .iter()
                .zip(&self.residual.signal)
                .map(|(fitted, rest)| fitted + rest)
                .fold(0.0, f64::max)
    }

    /// The sharp trace as the detector responds to it.
    pub fn apparent(&self, correction: &Correction) -> Trace {
        response::apply(&self.sharp, correction.response)
    }
}

/// Corrects the part of a baseline-free `run` between `limits`. The rest shows its noise.
pub fn invert(
    run: &Trace,
    limits: Interval,
    kernel: &Kernel,
    correction: &Correction,
) -> Result<Solution, BroadeningError> {
    correction.check()?;
    // The tail is the same everywhere and can be taken off exactly, which leaves every inversion only the core.
    let run = &*kernel.without_tail(run, limits);
    let mut measured = Measurement::new(run, limits, kernel)?;
    if correction.inversion.stays_positive() || correction.non_negative {
        measured.flatten_dips();
    }
    let (rough, unexplained) = closest_fit(&measured)?;
    if unexplained > 2.0 * measured.noise.sd || kernel.misfit() > measured.noise.sd {
        measured.allow_for(unexplained.max(kernel.misfit()));
    }
    let asked = correction.inversion;
    let mut is_smooth = matches!(asked, Inversion::Auto | Inversion::LogSmooth);
    let mut settings = *correction;
    if !is_smooth && measured.relative_width < 0.97 {
        (settings.inversion, settings.weight, is_smooth) = (Inversion::LogSmooth, Weight::Auto, true);
    }
    // The other methods would take a cut for an edge of the sample, and ring at it.
    let continued = if !is_smooth && measured.is_cut() { continuation(&measured, &rough).ok() } else { None };
    let grid = match settings.inversion {
        Inversion::Auto | Inversion::LogSmooth => Grid::FINE,
        Inversion::Svf => Grid::COARSE,
        inversion if inversion.has_evidence() => Grid::MEDIUM,
        _ => Grid::Square,
    };
    let problem = Problem::new(continued.as_ref().unwrap_or(&measured), grid);
    let Solved { sharp, weight, mut description, stop } = solve(&problem, &settings, &rough)?;
    if settings.inversion != asked {
        description += &format!(" in place of {}, which would ring on a peak narrower than the kernel", asked.name());
    }
    if !stop.is_converged() {
        description += "; it did not converge";
    }

    let refit = problem
        .measured
        .data
        .with_signal(problem.matrix.apply(&sharp))
        .crop([measured.data.start, measured.data.end()])
        .signal;
    let residual: Vec<f64> = measured.data.signal.iter().zip(&refit).map(|(y, fitted)| y - fitted).collect();
    let scaled = |trace: Trace| trace.map(|_, y| y * measured.scale);
    let sharp = scaled(problem.grid.with_signal(sharp).refined(4).on_grid_of(&run.crop(limits)));
    if !(sharp.height() > 0.0 && sharp.area().is_finite()) {
        return Err(BroadeningError::NoSolution);
    }
    Ok(Solution {
        sharp: response::undo(sharp, correction.response)?,
        refit: kernel.with_tail(scaled(measured.data.with_signal(refit))),
        misfit: rms(&residual),
        residual: kernel.with_tail(scaled(measured.data.with_signal(residual))),
        weight,
        description,
        noise: measured.noise.sd,
        noise_correlation: measured.noise.correlation,
        stop,
    })
}

/// The non-negative trace that comes closest to the data, hardly smoothed, and its rms residual.
/// What that leaves, no inversion can explain.
fn closest_fit(measured: &Measurement) -> Result<(Trace, f64), SolverError> {
    let problem = Problem::new(measured, Grid::Padded { density: 2.5, most: 1000.0 });
    let weight = (10.0 * measured.noise.sd.powi(2)).log10();
    let sharp = Penalised::new(&problem, Penalty::Curvature { non_negative: true }).solve(weight)?.sharp;
    // A negative solvent peak is beyond any such trace, and says nothing against the kernel.
    let miss = |(fitted, y): (&f64, &f64)| if *y < -4.0 * measured.noise.sd { 0.0 } else { y - fitted };
    let residuals: Vec<f64> = problem.matrix.apply(&sharp).iter().zip(&measured.data.signal).map(miss).collect();
    Ok((problem.grid.with_signal(sharp), rms(&residuals)))
}

fn continuation<'a>(measured: &Measurement<'a>, rough: &Trace) -> Result<Measurement<'a>, SolverError> {
    let problem = Problem::new(measured, Grid::Wide);
    let (trial, _) = rule::choose(&LogSmooth::new(&problem, rough), Weight::Auto, measured.expected_misfit)?;
    Ok(measured.continued(&problem.grid.with_signal(trial.sharp)))
}

/// A sharp trace on the problem's own grid and scale.
struct Solved {
    sharp: Vec<f64>,
    weight: f64,
    description: String,
    stop: Stop,
}

fn solve(problem: &Problem, correction: &Correction, rough: &Trace) -> Result<Solved, BroadeningError> {
    let Correction { mut inversion, non_negative, filter, .. } = *correction;
    let weight =
        if correction.weight == Weight::Auto { Weight::Rule(inversion.usual_rule()) } else { correction.weight };
    if inversion == Inversion::Auto && weight == Weight::Rule(Rule::Evidence) {
        let blend = blend::solve(problem, rough)?;
        let description = format!("auto inversion, which chose {}", blend.choice);
        return Ok(Solved { sharp: blend.sharp, weight: blend.weight, description, stop: blend.stop });
    }
    let expected = problem.measured.expected_misfit;
    let unpack = |chosen: Result<(Trial, Option<Rule>), SolverError>| {
        chosen.map(|(trial, rule)| (trial.sharp, 10f64.powf(trial.log_weight), rule, trial.stop))
    };
    let penalised = |penalty: Penalty, is_local: bool| {
        let method = Penalised::new(problem, penalty);
        unpack(
            rule::choose(&method, weight, expected)
                .map(|(trial, rule)| (if is_local { local::refine(&method, trial) } else { trial }, rule)),
        )
    };
    let mut variant = String::new();
    let (sharp, value, rule, stop) = match inversion {
        Inversion::Auto | Inversion::LogSmooth => {
            inversion = Inversion::LogSmooth;
            unpack(rule::choose(&LogSmooth::new(problem, rough), weight, expected))?
        }
        Inversion::Tung => {
            variant = format!("{} × damping {}, ", correction.tung().0, significant(correction.tung().1, 2));
            let (sharp, smoothing, rule) = tung::solve(problem, correction, weight)?;
            (sharp, smoothing, rule, Stop::Converged)
        }
        Inversion::VanCittert | Inversion::Jansson | Inversion::RichardsonLucy => {
            let (sharp, passes, rule) = iterative::solve(problem, inversion, weight);
            (sharp, passes as f64, rule, Stop::Converged)
        }
        Inversion::Svf => {
            variant = format!("{} filter, ", filter.title());
            unpack(svf::Svf::new(problem, filter).and_then(|method| rule::choose(&method, weight, expected)))?
        }
        Inversion::Reg0 => penalised(Penalty::Size, false)?,
        Inversion::Reg2 | Inversion::LocalReg2 => {
            variant = if non_negative { "non-negative, " } else { "" }.to_owned();
            penalised(Penalty::Curvature { non_negative }, inversion == Inversion::LocalReg2)?
        }
        Inversion::Mem | Inversion::LocalMem => penalised(Penalty::Entropy, inversion == Inversion::LocalMem)?,
    };
    let amount = match inversion {
        Inversion::Tung => format!("smoothing {} mL", significant(value, 2)),
        Inversion::LocalReg2 | Inversion::LocalMem => format!("λ varied about {}", significant(value, 2)),
        _ if inversion.counts_passes() => format!("{value} passes"),
        _ => format!("λ {}", significant(value, 2)),
    };
    let description =
        format!("{} inversion ({variant}{amount} by {})", inversion.name(), rule.map_or("hand", Rule::title));
    Ok(Solved { sharp, weight: value, description, stop })
}
