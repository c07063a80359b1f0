//! What is in a sample: its trace as a sum of distributions in molar mass, each broadened by the column.
//!
//! `observation` bins a trace, `errors` says how closely it can be followed, and `model` fits given components to one or several of those.
//! `search` finds how many there are and which `shape` suits them, and `outcome` says how sure the split is.

mod errors;
mod model;
mod observation;
mod outcome;
mod search;
mod settings;
mod shape;

use serde::{Deserialize, Serialize};

use crate::numeric::SolverError;
pub use observation::Sample;
pub use outcome::{Component, ComponentBounds, Composition, Rival};
pub use search::{resolve, resolve_together};
pub use settings::{ComponentSettings, GivenComponent, MOST_COMPONENTS, MassRule, MeasuredComponent};
pub use shape::ComponentShape;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum ComponentError {
    #[error("There can be 1 to {MOST_COMPONENTS} components, not {0}. Choose a number in that range, or auto.")]
    Count(usize),
    #[error("The peak has too few points to hold {0} components. Ask for fewer, or export at a higher rate.")]
    TooMany(usize),
    #[error("Component {0} is tied to one that is missing, measured or tied itself. Tie it to a plain component.")]
    Tie(usize),
    #[error(
        "Component {0} has an impossible mass or factor. Give an Mn of 50 to 10⁹ g/mol, and a factor of 0.01 to 100."
    )]
    Mass(usize),
    #[error("Component {0} has an impossible dispersity. Give one above 1 and up to 20.")]
    Dispersity(usize),
    #[error(
        "“{name}” was read with another calibration, which differs from this run’s by {percent:.0} %. Add it again, or use \
         a run from the same column."
    )]
    OtherCalibration { name: String, percent: f64 },
    #[error("The stored trace of “{0}” is damaged. Add that run again.")]
    Damaged(String),
    #[error("There is no peak between the limits to resolve. Check the baseline and the limits.")]
    NoPeak,
    #[error("The fit did not converge. Ask for fewer components, or fix a mass or a dispersity.")]
    NotConverged,
    #[error("A series needs two or more samples with results. Add some, or fit this run by itself.")]
    NoSeries,
}

impl From<SolverError> for ComponentError {
    fn from(_: SolverError) -> Self {
        Self::NotConverged
    }
}
