//! Runs and their traces: axes, noise, peaks, baseline and integration limits.

mod apex;
mod baseline;
mod clean;
mod drift;
mod grid;
mod noise;
pub(crate) mod packed;
mod region;
mod run;
mod standards;
mod survey;

pub(crate) use apex::{half_height_width, locate_apex};
pub use baseline::Baseline;
pub(crate) use clean::{bridged, despiked};
pub use grid::Trace;
pub(crate) use noise::Noise;
pub use region::to_microlitre;
pub(crate) use region::{PolymerVolumes, Region, lowest_between, polymer_peaks};
pub use run::{AxisUnit, Detector, DetectorRole, Run};
pub(crate) use standards::{shared_solvent_front, standard_peaks};
pub use survey::Surveyor;
pub(crate) use survey::{Peak, Survey};
