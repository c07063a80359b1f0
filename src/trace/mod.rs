//! Runs and their traces: axes, noise, peaks, baseline and regions.

mod baseline;
mod clean;
mod grid;
mod noise;
pub(crate) mod packed;
mod peaks;
mod profile;
mod regions;
mod run;

pub use baseline::Baseline;
pub(crate) use baseline::bow_under;
pub(crate) use clean::{bridged, despiked};
pub use grid::{Trace, to_microlitre};
pub(crate) use noise::Noise;
pub(crate) use peaks::{
    Peak, Survey, half_height_width, locate_apex, shared_peaks, shared_solvent_front, standard_peaks,
};
pub use profile::{Difference, Origin, Profile};
pub use regions::{Alternative, Region, RegionKind, SharedPeak};
pub(crate) use regions::{Counted, EndCosts, Evidence, Explanation, Landmarks, counted_stretch, left_out};
pub use run::{AxisUnit, Detector, DetectorRole, MarkerVolumes, Run};
