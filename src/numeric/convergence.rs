//! Why an iterative solver stopped.

use serde::{Deserialize, Serialize};

/// Why a solver that has an answer stopped improving it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stop {
    /// The answer is a minimum or a root to within the solver's tolerance, or it needed no iteration.
    #[default]
    Converged,
    /// The answer was still improving when the last iteration allowed was spent.
    OutOfIterations,
    /// No step improved the answer, although the slope there shows that it is no minimum.
    Stalled,
}

impl Stop {
    pub fn is_converged(self) -> bool {
        self == Self::Converged
    }

    /// An answer that rests on two solvers has converged only if both have.
    pub fn and(self, other: Self) -> Self {
        if self.is_converged() { other } else { self }
    }
}

/// Why a solver has no answer. Each text completes a sentence about a fit or an inversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "kebab-case")]
pub enum SolverError {
    #[error("its equations are singular")]
    Singular,
    #[error("its values are not finite")]
    NotFinite,
    #[error("it ran out of iterations")]
    OutOfIterations,
}
