//! General numerics, with no knowledge of chromatography.

mod banded;
mod format;
mod least_squares;
mod random;
mod search;
mod series;
mod spline;
mod statistics;

pub(crate) use banded::{BandedColumns, Cholesky, SymmetricBand, dot};
pub use format::{grouped, parse_number, significant};
pub(crate) use least_squares::{Polynomial, levenberg_marquardt};
pub use random::Random;
pub(crate) use search::{bisect, maximise};
pub use series::interpolate;
pub(crate) use series::{argmax, smooth};
pub(crate) use spline::SplineBasis;
pub(crate) use statistics::{mean, median, quantile, rms, student_95};
