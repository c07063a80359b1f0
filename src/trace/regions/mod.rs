//! Which part of a run holds the polymer.

mod limits;

pub(crate) use limits::{PolymerVolumes, Region, polymer_peaks};
