//! The one pipeline: an export and a method in, results out.
//!
//! `acquire` makes a trace of the file, `prepare` sets its baseline and limits, and `evaluate` gives the averages.

mod acquire;
mod analyser;
mod assessment;
mod calibrate;
mod choices;
mod column_tests;
mod composition;
mod correction;
mod distribution_table;
mod error;
mod evaluate;
mod explain;
mod findings;
mod flow_marker;
mod input;
mod low_mass;
mod low_mass_end;
mod marker_run;
mod method;
pub mod multidetector;
mod open_doubts;
mod prepare;
mod recorded;
mod region_results;
mod replicates;
mod results;
mod shares;
mod simulation;
mod split_peaks;

pub use acquire::{Acquisition, blank_of, blank_peaks, check_flow};
pub use analyser::{Analyser, Effort, analyze, evaluate, prepare};
pub use assessment::{Assessment, dilution};
pub use calibrate::*;
pub use choices::{Choices, InversionUsed, KernelAtPeak};
pub use column_tests::*;
pub use composition::{as_component, listed_components, shared_components};
pub use correction::*;
pub use error::AnalysisError;
pub use findings::*;
pub use flow_marker::reference_marker;
pub use input::Input;
pub use low_mass::LowMass;
pub use low_mass_end::{EndPlace, EndUsed, LowMassEnd, propose_end};
pub use marker_run::is_marker_added;
pub use method::*;
pub use prepare::Prepared;
pub use recorded::analyze_as_recorded;
pub use region_results::RegionResult;
pub use replicates::{Replicates, Spread};
pub use results::{Corrected, Outcome, Results};
pub use shares::{Fraction, Percentile, Shares};
pub use simulation::{Chart, Paper, Simulation, simulate, simulated_run};
pub use split_peaks::{Part, PartAverages};
