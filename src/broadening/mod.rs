//! Band broadening: its kernel, the kernel's estimation from standards, and its inversion.

mod emg;
mod envelope;
mod inversion;
mod kernel;
mod poisson;
mod standard_fit;

pub(crate) use emg::Emg;
pub(crate) use envelope::smooth_kernel;
pub(crate) use inversion::invert;
pub use inversion::{Inversion, Solution, Weight};
pub use kernel::Kernel;
pub(crate) use poisson::PoissonStandard;
pub use standard_fit::PeakFit;
pub(crate) use standard_fit::{StandardPeak, fit_standards};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BroadeningError {
    #[error("The kernel's σ is {sigma:.3} mL at {volume:.2} mL. Give one that is positive wherever the peak elutes.")]
    SigmaNotPositive { volume: f64, sigma: f64 },
    #[error("The kernel is {width:.2} mL wide, which is too wide for this run. Check that σ and τ are in mL.")]
    TooWide { width: f64 },
    #[error("The kernel is incomplete: it needs finite values at ascending volumes. Calibrate again, or type it in.")]
    Malformed,
    #[error("There is no positive peak to correct. Check the detector, the baseline and the limits.")]
    NoPeak,
    #[error("The limits hold too few points to correct. Widen them, or export at a higher rate.")]
    TooFewPoints,
    #[error("The inversion found no solution. Check the kernel, the baseline and the limits.")]
    NoSolution,
    #[error("“{0}” is not a weight. Give a positive number, or “evidence”.")]
    Weight(String),
    #[error("“{0}” is not an inversion. Choose “auto” or “log-smooth”.")]
    Inversion(String),
    #[error(
        "A kernel needs three standards whose peaks can be fitted, and {usable} of {total} can{reason}. \
         Add narrow standards with clean, well-sampled peaks, or type a kernel in."
    )]
    TooFewStandards { usable: usize, total: usize, reason: String },
    #[error(
        "The standards disagree too much about the peak width to give a kernel: fewer than three lie near their lower \
         envelope. Add narrower standards, or type a kernel in."
    )]
    Inconsistent,
}
