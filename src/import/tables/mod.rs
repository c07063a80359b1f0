//! Tables of numbers that name no vendor.

mod clock;
pub(super) mod columns;
pub(super) mod detection;
pub(super) mod distribution;
pub(super) mod headings;
pub(super) mod layout;
pub(super) mod numbers;
mod proposal;
pub(super) mod tabulated_curve;
