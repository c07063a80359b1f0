//! Tables of numbers that name no vendor.

pub(super) mod columns;
pub(super) mod detection;
pub(super) mod distribution;
pub(super) mod headings;
pub(super) mod layout;
pub(super) mod numbers;
pub(super) mod tabulated_curve;
