//! A trace's peaks and dips, and those among them that are standards.

mod apex;
mod standards;
mod survey;

pub(crate) use apex::{half_height_width, locate_apex};
pub(crate) use standards::{shared_peaks, shared_solvent_front, standard_peaks};
pub(crate) use survey::{Peak, Survey};
