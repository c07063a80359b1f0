//! Band broadening: its kernel, the kernel's estimation from standards, and its inversion.

mod averages;
mod error;
mod estimate;
mod inversion;
mod kernel;
mod preset;
mod profile;
mod tail;

pub(crate) use averages::{hamielec_factors, rotated_averages};
pub use error::BroadeningError;
pub use estimate::{AlignedPeak, Estimate, EstimateError, Estimator, PeakFit, Reversal, Variation, Widths};
pub(crate) use estimate::{
    FittedStandard, PoissonStandard, RunOfStandards, StandardPeak, fit_jointly, fit_standards, narrow, schnoll_bitai,
    smooth_kernel,
};
pub use inversion::{Correction, Filter, Inversion, Rule, Solution, Weight, invert};
pub use kernel::{Estimated, Kernel};
pub use preset::{Preset, PresetColumn};
pub use profile::{Profile, Shape};
pub use tail::Tail;
