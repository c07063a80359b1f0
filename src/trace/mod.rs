//! Runs and their traces: axes, noise, peaks, baseline and integration limits.

mod apex;
mod baseline;
mod grid;
mod noise;
mod region;
mod run;
mod standards;
mod survey;

pub(crate) use apex::{half_height_width, locate_apex};
pub use baseline::Baseline;
pub use grid::Trace;
pub(crate) use noise::Noise;
pub(crate) use region::{Region, polymer_peaks};
pub use run::{AxisUnit, Detector, DetectorRole, Run};
pub(crate) use standards::{shared_solvent_front, standard_peaks};
pub(crate) use survey::{Peak, Survey};
