//! Controls that know nothing of chromatography.

mod canvas;
mod dialog;
mod fields;
pub mod guard;
mod handle;
mod numbers;
mod plot;

pub use dialog::{copy_button, dialog, dialog_button};
pub use fields::{Field, button, choice, help, problem, tick, unguarded_button};
pub use handle::{Handle, HandleShape};
pub use numbers::data_button;
pub use plot::Plot;
