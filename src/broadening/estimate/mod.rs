//! Estimating the kernel from peaks.

mod direct_fit;
mod envelope;
mod error;
mod joint;
pub mod narrow;
mod poisson;
pub mod schnoll_bitai;

use serde::{Deserialize, Serialize};

use super::{Profile, Shape};
use crate::text::Named;
pub use direct_fit::{PeakFit, StandardPeak, fit_standards};
pub use envelope::{Variation, smooth_kernel};
pub use error::EstimateError;
pub use joint::{AlignedPeak, FittedStandard, RunOfStandards, fit_jointly};
pub use narrow::Reversal;
pub use poisson::PoissonStandard;

/// One estimate of the kernel, in mL.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Widths {
    pub shape: Shape,
    pub sigma: f64,
    pub tau: f64,
}

impl Widths {
    fn gaussian(sigma: f64) -> Self {
        Self { shape: Shape::Gaussian, sigma, tau: 0.0 }
    }

    fn emg(sigma: f64, tau: f64) -> Self {
        Self { shape: Shape::Emg, sigma, tau }
    }

    pub fn profile(self) -> Profile {
        Profile::new(self.shape, self.sigma, self.tau)
    }
}

/// An estimate, or why there is none.
pub type Estimate = Result<Widths, EstimateError>;

/// How the standards of a calibration give the kernel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Estimator {
    #[default]
    JointFit,
    DirectFit,
    UltraNarrow,
    #[serde(rename = "method-1")]
    Method1,
    #[serde(rename = "method-2")]
    Method2,
    #[serde(rename = "method-3")]
    Method3,
}

impl Named for Estimator {
    const KIND: &str = "estimator";
    const ALL: &[(Self, &str, &str)] = &[
        (Self::JointFit, "joint-fit", "All standards at once"),
        (Self::DirectFit, "direct-fit", "Direct Poisson fit"),
        (Self::UltraNarrow, "ultra-narrow", "Least squares, ultra-narrow"),
        (Self::Method1, "method-1", "Schnöll-Bitai Method 1"),
        (Self::Method2, "method-2", "Schnöll-Bitai Method 2"),
        (Self::Method3, "method-3", "Schnöll-Bitai Method 3"),
    ];
}

impl Estimator {
    /// Whether it fits a kernel of any shape. Schnöll-Bitai's methods give an EMG.
    pub fn has_shapes(self) -> bool {
        matches!(self, Self::JointFit | Self::DirectFit | Self::UltraNarrow)
    }

    pub fn help(self) -> &'static str {
        match self {
            Self::JointFit => {
                "Fits all peaks together: what they share is the column, and the rest is each standard’s."
            }
            Self::DirectFit => "Fits each peak as an ideal (Poisson) standard, smeared by the kernel.",
            Self::UltraNarrow => "Takes each whole peak for the kernel, which is right only for Đ below 1.005.",
            Self::Method1 => "Uses the distance between the inflection points and the ratio of their slopes.",
            Self::Method2 => "Uses the peak's variance and the ratio of the slopes at its inflection points.",
            Self::Method3 => "Uses the peak's variance and the distance between its inflection points.",
        }
    }
}
