//! What the user works on and keeps: the workbench, its jobs, and the files that are saved.

mod stored;

pub use stored::{Stored, StoredError};
