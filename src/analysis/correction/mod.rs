//! Band-broadening correction beyond a run's results: comparing inversions, intervals, and checks of the kernel.

mod compare;
mod deconvolve;
mod intervals;
mod kernel_doubt;
mod reinjection;
mod single_peak;

pub use compare::{Approach, Compared, compare};
pub use deconvolve::{Deconvolution, deconvolve, deconvolve_all};
pub use intervals::{Bounds, IntervalStudy, Intervals, REPEATS, Uncertainty};
pub(super) use kernel_doubt::{dispersity_bound, variance_doubt};
pub use reinjection::{Reinjection, reinject};
pub use single_peak::{PeakEstimate, PeakFacts, estimate_from_peak};
