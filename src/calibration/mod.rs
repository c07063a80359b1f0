//! From elution volume to molar mass.

mod curve;
mod fit;
mod mark_houwink;
mod text;

pub use curve::Calibration;
pub use fit::{CalibrationPoint, GREATEST_ORDER, default_order};
pub use mark_houwink::{Conversion, MarkHouwink, ViscosityUnit};
pub use text::{Material, StandardName, parse_coefficients, parse_masses, parse_table};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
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
         Lower the order, or check the masses and volumes."
    )]
    NotMonotonic { volume: f64 },
    #[error("The calibration is incomplete. Give at least two finite coefficients, and a range that ascends.")]
    Malformed,
    #[error("“{0}” is not a molar mass. Type 50 or more, in g/mol, such as 88500 or 88.5k.")]
    Mass(String),
    #[error("“{0}” is not a number. Type the coefficients of log₁₀M in ascending powers of V, such as 10.2, -0.35.")]
    Coefficient(String),
    #[error("Line {line} of the table, “{text}”, is not a volume and a molar mass. Give two numbers on each line.")]
    TableLine { line: usize, text: String },
}
