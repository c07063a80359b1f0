//! General numerics, with no knowledge of chromatography.

mod banded;
mod convergence;
mod interval;
mod least_squares;
mod line;
mod non_negative;
mod polynomial;
mod random;
mod search;
mod series;
mod sparse_panels;
mod spline;
mod statistics;
mod symmetric;
mod vector;

pub(crate) use banded::BandedColumns;
pub use convergence::{SolverError, Stop};
pub use interval::Interval;
pub(crate) use least_squares::{Minimum, Parameter, fit_curve, minimise_squares};
pub use line::Line;
pub(crate) use non_negative::minimise_non_negative;
pub(crate) use polynomial::Polynomial;
pub use random::Random;
pub(crate) use search::{bisect, false_position, maximise};
pub use series::interpolate;
pub(crate) use series::{argmax, convolve, smooth};
pub(crate) use sparse_panels::{Panel, Panels};
pub(crate) use spline::SplineBasis;
pub(crate) use statistics::{capped_median, capped_quantile, extremes, mean, median, quantile, rms, student_95};
pub(crate) use symmetric::{Cholesky, SymmetricBand};
pub(crate) use vector::{add_scaled, dot};
