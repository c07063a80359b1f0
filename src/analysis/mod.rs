//! The one pipeline: an export and a method in, an analysis out.

mod axis;
mod checks;
mod column;
mod compare;
mod deconvolve;
pub mod detection;
mod error;
mod intervals;
mod marker;
mod method;
mod papers;
mod parts;
mod prepare;
pub mod quality;
mod reinjection;
mod results;
mod simulation;
mod single_peak;
mod standards;
mod warning;

pub use axis::{Acquisition, blank_of, check_flow};
pub use column::{ColumnCalibration, Logbook};
pub use compare::{Approach, Compared, compare};
pub use deconvolve::{Deconvolution, deconvolve, deconvolve_all};
pub use error::AnalysisError;
pub use intervals::{Bounds, IntervalStudy, Intervals, REPEATS, Uncertainty};
pub use method::{Blank, KernelChoice, Marker, Method, NegativeSlices, Polarity, Span, Splits};
pub use papers::{Chart, Paper};
pub use parts::{Part, PartAverages};
pub use prepare::{Prepared, prepare, prepare_with};
pub use quality::points::{CalibrationReport, CalibrationRow, CalibrationSettings, calibrate_table};
pub use reinjection::{Reinjection, reinject};
pub use results::{Corrected, Outcome, Results, evaluate};
pub use simulation::{Simulation, simulate, simulated_run};
pub use single_peak::{PeakEstimate, PeakFacts, estimate_from_peak};
pub use standards::{Standard, StandardRun, calibrate};
pub use warning::Warning;

use crate::import::Export;

/// Both steps, with the correction.
pub fn analyze(export: &Export, method: &Method) -> Result<(Prepared, Results), AnalysisError> {
    let prepared = prepare(export, method)?;
    let results = evaluate(export, &prepared, method, true)?;
    Ok((prepared, results))
}
