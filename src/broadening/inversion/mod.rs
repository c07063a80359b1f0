//! From a measured trace back to the sharp one.

mod log_smooth;
mod problem;
mod whitening;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{BroadeningError, Kernel};
use crate::numeric::{parse_number, rms};
use crate::trace::Trace;
use problem::Problem;
use whitening::Whitening;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Inversion {
    #[default]
    Auto,
    LogSmooth,
}

impl FromStr for Inversion {
    type Err = BroadeningError;

    fn from_str(name: &str) -> Result<Self, BroadeningError> {
        match name {
            "auto" => Ok(Self::Auto),
            "log-smooth" => Ok(Self::LogSmooth),
            _ => Err(BroadeningError::Inversion(name.to_owned())),
        }
    }
}

impl fmt::Display for Inversion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::LogSmooth => "log-smooth",
        })
    }
}

/// How strongly an inversion smooths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Weight {
    /// By the inversion's own rule.
    #[default]
    Auto,
    /// The weight under which the measurement is most probable.
    Evidence,
    Fixed(f64),
}

impl FromStr for Weight {
    type Err = BroadeningError;

    fn from_str(text: &str) -> Result<Self, BroadeningError> {
        match text {
            "auto" => Ok(Self::Auto),
            "evidence" => Ok(Self::Evidence),
            _ => parse_number(text)
                .filter(|weight| *weight > 0.0)
                .map(Self::Fixed)
                .ok_or_else(|| BroadeningError::Weight(text.to_owned())),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// On the slices of the measured trace between the limits.
    pub sharp: Trace,
    /// The sharp trace broadened again, which should match the measurement.
    pub refit: Trace,
    /// The inversion that was run; never `Auto`.
    pub inversion: Inversion,
    pub weight: f64,
    /// The rms of measurement − refit, and of the run's noise, as fractions of the peak's height.
    pub misfit: f64,
    pub noise: f64,
}

/// Corrects the part of a baseline-free `run` between `limits`. The rest shows its noise.
pub fn invert(
    run: &Trace,
    limits: [f64; 2],
    kernel: &Kernel,
    inversion: Inversion,
    weight: Weight,
) -> Result<Solution, BroadeningError> {
    let (Inversion::Auto | Inversion::LogSmooth) = inversion;
    let mut problem = Problem::new(run, limits, kernel)?;
    let noise = problem.noise;
    let mut fit = log_smooth::solve(&problem, weight)?;
    let mut residuals = problem.residuals(&fit.sharp);
    // Where the kernel cannot explain the peak, the solution would chase what is left with
    // spikes. Taking that misfit for the noise keeps it as smooth as the evidence warrants.
    if rms(&residuals) > 3.0 * noise.sd {
        let alike = 2.0 * problem.kernel_variance.sqrt() / problem.data.step;
        problem.whitening = Whitening::of_misfit(&problem.data.signal, &residuals, alike);
        fit = log_smooth::solve(&problem, weight)?;
        residuals = problem.residuals(&fit.sharp);
    }
    let scale = |trace: Trace| trace.map(|_, y| y * problem.scale);
    Ok(Solution {
        sharp: scale(problem.grid.with_signal(fit.sharp.clone()).on_grid_of(&run.crop(limits))),
        refit: scale(problem.data.with_signal(problem.matrix.apply(&fit.sharp))),
        inversion: Inversion::LogSmooth,
        weight: fit.weight,
        misfit: rms(&residuals),
        noise: noise.sd,
    })
}
