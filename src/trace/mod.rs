//! Runs and their traces: axes, noise, peaks, baseline and integration limits.

mod baseline;
mod clean;
mod grid;
mod noise;
pub(crate) mod packed;
mod peaks;
mod regions;
mod run;

pub use baseline::Baseline;
pub(crate) use baseline::bow_under;
pub(crate) use clean::{bridged, despiked};
pub use grid::{Trace, to_microlitre};
pub(crate) use noise::Noise;
pub(crate) use peaks::{Peak, Survey, half_height_width, locate_apex, shared_solvent_front, standard_peaks};
pub(crate) use regions::{PolymerVolumes, Region, polymer_peaks};
pub use run::{AxisUnit, Detector, DetectorRole, MarkerVolumes, Run};
