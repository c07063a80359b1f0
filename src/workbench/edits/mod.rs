//! The edits that are more than setting a field, and undoing any edit.

mod components;
mod detectors;
mod history;
mod library;
mod low_mass_end;
mod regions;
mod runs;
mod volumes;

pub use components::ComponentEdit;
pub use history::History;
pub use volumes::{End, ListKind, SpanKind, VolumeListError};
