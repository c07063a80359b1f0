//! Reading a run: all that stands out from its baseline, what kind of thing each is, and what counts.
//!
//! A run passes each stage once. `strays` are bridged, `polymer_place` finds where the polymer is and which way it
//! points, and the baseline is drawn: that is the run's `explanation`. From those of a sequence's runs comes one
//! `low_mass_end`, and `counting` then weighs all before it.

mod bands;
mod bubbles;
mod counting;
mod evidence;
mod explanation;
mod low_mass_end;
mod polymer_place;
mod region;
mod strays;
#[cfg(test)]
mod tests;

pub(super) use bubbles::is_bubble;
pub use counting::Alternative;
pub(crate) use counting::Counted;
pub(super) use evidence::SAME_PLACE;
pub use evidence::SharedPeak;
pub(crate) use evidence::{Evidence, Landmarks};
pub(crate) use explanation::Explanation;
pub(crate) use low_mass_end::EndCosts;
pub use region::{Region, RegionKind};
pub(crate) use region::{counted_stretch, left_out};
