//! Controls that know nothing of chromatography.

mod canvas;
mod fields;
mod handle;
mod plot;

pub use fields::{Field, button, choice, help, tick};
pub use handle::{Handle, HandleShape};
pub use plot::Plot;
