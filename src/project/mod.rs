//! What the user works on and keeps: the workbench, its jobs, and the files that are saved.

mod detection;
mod engine;
mod entry;
mod intake;
pub mod quality;
mod schedule;
mod setup;
mod simulator;
mod spans;
mod stored;
mod studies;
mod tables;
mod workbench;

pub use engine::{Answer, Engine, Job};
pub use entry::{Analysis, Entry, Role, RunId, Summary};
pub use intake::natural_order;
pub use setup::*;
pub use simulator::{Destination, Simulated, SimulatorSetup};
pub use spans::{ListKind, SpanKind};
pub use stored::{Stored, StoredError};
pub use studies::{Finding, StudyKind, StudySetup};
pub use tables::TableQuestion;
pub use workbench::{Calibrated, Download, Notice, Workbench};
