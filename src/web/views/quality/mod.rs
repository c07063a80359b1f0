//! The Suitability and Report tabs, and what they add to the Samples and Calibration tabs.

pub mod broad;
pub mod certificates;
pub mod constants;
mod details;
mod report;
mod suitability;

pub use constants::mark_houwink;
pub use details::details;
pub use report::report;
pub use suitability::suitability;
