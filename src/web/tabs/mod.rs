//! The tabs, a folder for each.

pub mod broadening;
pub mod calibration;
pub mod detectors;
pub mod report;
pub mod samples;
pub mod simulator;
pub mod suitability;
