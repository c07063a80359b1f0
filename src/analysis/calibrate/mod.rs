//! From standards to a column's calibration and its kernel.

mod broad_standard;
mod column;
mod column_kind;
mod curve_fit;
mod kernel_fit;
mod narrow_standards;
mod peak_sketch;
mod peak_widths;

pub use broad_standard::{BroadOrigin, Known, calibrate_broad};
pub use column::{ColumnCalibration, Logbook};
pub use curve_fit::{CalibrationReport, CalibrationRow, CalibrationSettings, calibrate_listed, calibrate_table};
pub use kernel_fit::JointOutcome;
pub use narrow_standards::{Standard, StandardRun, calibrate, calibrate_with, is_spoiled_by_marker};
pub use peak_sketch::{PeakSketch, RunToSketch, sketch_peaks};
