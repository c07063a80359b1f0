//! From elution volume to molar mass.

use serde::{Deserialize, Serialize};

use crate::text::NumberError;

mod advice;
mod broad;
mod curve;
mod fit;
mod library;
mod mark_houwink;
mod material;
mod spline;

pub use advice::{Advice, left_out_residual, stray_standard};
pub use broad::{cumulative_points, volume_with_below};
pub use curve::Calibration;
pub use fit::{CalibrationPoint, Form, GREATEST_ORDER};
pub use library::{Certified, Constants, StandardSet, Vial};
pub use mark_houwink::{Conversion, MarkHouwink, ViscosityUnit};
pub use material::Material;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum CalibrationError {
    #[error("A calibration's order is 1 to {GREATEST_ORDER}, not {0}. Choose one in that range.")]
    Order(usize),
    #[error(
        "A curve of order {order} needs {} standards of different masses and volumes; there are {points}. \
         Add standards, or lower the order.", order + 1
    )]
    TooFewPoints { order: usize, points: usize },
    #[error(
        "The calibration is not monotonic: molar mass stops falling at {volume:.2} mL. \
         Lower the order, or check the masses and volumes. With typed coefficients, check the slope's sign."
    )]
    NotMonotonic { volume: f64 },
    #[error("The calibration is incomplete. Give at least two finite coefficients, and a range that ascends.")]
    Malformed,
    #[error("{0} The coefficients are those of log₁₀M in ascending powers of V, such as 10.2, -0.35.")]
    Coefficient(NumberError),
    #[error(
        "K = {k} and a = {a} are not Mark-Houwink constants. Give a K above 0 and below 1,000, and an a above 0 and up to 2."
    )]
    MarkHouwink { k: f64, a: f64 },
    #[error("A weight of {0} is not possible. Give one between 0.001 and 1,000, or leave the point out.")]
    Weight(f64),
    #[error("A dispersity of {0} is not possible. Give Mw/Mn from the certificate, which is 1 or more.")]
    Dispersity(f64),
    #[error(
        "Mn {mn} and Mw {mw} are not those of a broad standard. Give both in g/mol, with Mw at least 1.05 times Mn."
    )]
    BroadAverages { mn: f64, mw: f64 },
    #[error("No straight calibration gives this peak those averages. Check its baseline and limits, and Mn and Mw.")]
    BroadPeak,
}
