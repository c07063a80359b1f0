//! Explaining a whole run: all that stands out from its baseline, what kind of thing each is, and what counts.
//!
//! `explanation` runs the steps in order. `bubbles` are bridged first. What then stands out from the baseline is divided
//! into `bands`, which give the `polarity`, and which `kinds` judges by the `evidence`. `tails` and `shelf` end each region, and
//! `alternatives` lists what else the data allow.

mod alternatives;
mod bands;
mod bubbles;
mod evidence;
mod explanation;
mod kinds;
mod polarity;
mod region;
mod shelf;
mod tails;
#[cfg(test)]
mod tests;

pub use alternatives::{Alternative, HiddenTail};
pub(crate) use bubbles::bubbles;
pub(super) use evidence::SAME_PLACE;
pub use evidence::SharedPeak;
pub(crate) use evidence::{Evidence, Landmarks};
pub(crate) use explanation::Explanation;
pub use region::{Region, RegionKind};
pub(crate) use region::{counted_stretch, left_out};
pub(crate) use shelf::shared_shelf;
