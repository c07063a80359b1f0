//! Why a kernel could not be found, or a trace not corrected.

use serde::{Deserialize, Serialize};

use crate::numeric::SolverError;
use crate::text::Phrase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum BroadeningError {
    #[error("The kernel's σ is {sigma:.3} mL at {volume:.2} mL. Give one that is positive wherever the peak elutes.")]
    SigmaNotPositive { volume: f64, sigma: f64 },
    #[error("The kernel is incomplete: it needs finite values at ascending volumes. Calibrate again, or type it in.")]
    Malformed,
    #[error("“{0}” is not a weight. Give a positive number, or one of: noise, self-consistent, evidence.")]
    Weight(String),
    #[error("The {0} inversion has no evidence. Choose the rule “noise” or “self-consistent”, or give a number.")]
    NoEvidence(Phrase),
    #[error("{0}")]
    Setting(Phrase),
    #[error(
        "The kernel is wider than the peak: {kernel:.2} against {peak:.2} mL at half height. No sample can give \
         such a peak. Check that σ and τ are in mL and belong to this column."
    )]
    TooWide { kernel: f64, peak: f64 },
    #[error(
        "Between the limits the peak is no broader than the kernel. Check σ and τ, and that the limits hold the whole tail."
    )]
    NarrowerThanKernel,
    #[error(
        "The peak elutes at {volume:.2} mL, but this preset holds from {from} to {to} mL; nearer total exclusion \
         peaks tail far more. Measure your own column's kernel with narrow standards."
    )]
    OutsidePreset { volume: f64, from: f64, to: f64 },
    #[error("There is no peak above the noise to correct. Check the detector, the baseline and the limits.")]
    NoPeak,
    #[error("The limits hold too few points to correct. Widen them, or export at a higher rate.")]
    TooFewPoints,
    #[error("The inversion found no solution. Check the kernel, the weight, the baseline and the limits.")]
    NoSolution,
    #[error("The inversion found no solution: {0}. Check the kernel, the weight, the baseline and the limits.")]
    Solver(#[from] SolverError),
    #[error("With this response coefficient no concentration could give so tall a peak. Check its size and unit.")]
    Response,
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

impl BroadeningError {
    /// Whether a setting is wrong in itself, whatever the run.
    pub fn is_of_setting(&self) -> bool {
        use BroadeningError::{Malformed, NoEvidence, Setting, SigmaNotPositive, Weight};
        matches!(self, SigmaNotPositive { .. } | Malformed | Weight(_) | NoEvidence(_) | Setting(_))
    }
}
