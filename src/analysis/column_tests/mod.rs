//! Tests of the column itself: its plate count, and how it changes over time.

mod history;
mod plates;

pub use history::{ColumnState, History};
pub use plates::{PlateRun, PlateSettings, PlateTest, test_plates};
