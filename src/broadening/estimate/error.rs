//! Why a peak gives no estimate of the kernel, or none that can be used.

use serde::{Deserialize, Serialize};

use crate::numeric::SolverError;

/// Each text is short enough for a cell of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum EstimateError {
    #[error("needs a calibration")]
    Uncalibrated,
    #[error("no peak could be fitted")]
    NoPeak,
    #[error("the peak is cut off")]
    CutOff,
    #[error("the detector is saturated")]
    Saturated,
    #[error("too few points lie across the peak")]
    TooFewPoints,
    #[error("the peak runs into the solvent's")]
    RunsIntoSolvent,
    #[error("the standard itself is far broader than the kernel")]
    BroadStandard,
    #[error("not the peak of a polymer standard")]
    NotAStandard,
    #[error("the peak is too noisy, or not of a standard's shape")]
    Misfit,
    #[error("the peak does not determine σ and τ")]
    Undetermined,
    #[error("more skewed than any EMG")]
    TooSkewed,
    #[error("the known Đ must lie between 1 and the measured one")]
    KnownDispersity,
    #[error("no root")]
    NoRoot,
    #[error("no root with σ above zero")]
    NoPositiveSigma,
    #[error("no root with a real τ")]
    NoRealTau,
    #[error("the fit did not converge")]
    NotConverged,
    #[error("the fit failed: {0}")]
    Solver(#[from] SolverError),
}
