//! What the user works on and keeps: the workbench, its jobs, and the files that are saved.

mod batch;
mod detection;
mod document;
mod engine;
mod entry;
mod history;
mod intake;
mod link;
mod opening;
pub mod quality;
mod recovery;
mod schedule;
mod setup;
mod simulator;
mod source;
mod spans;
mod stored;
mod studies;
mod tables;
mod workbench;

pub use batch::{BatchRow, NUMBER_COLUMNS, Sorting};
pub use document::Project;
pub use engine::{Answer, Engine, Job};
pub use entry::{Analysis, Entry, Role, RunId, Summary};
pub use intake::natural_order;
pub use link::{Carries, Link, fragment_in, is_for_simulator, refusal_of_link};
pub use setup::{CalibrationSetup, CalibrationSource, CorrectionSetup, KernelSource};
pub use simulator::{Destination, Simulated, SimulatorSetup};
pub use source::Source;
pub use spans::{ListKind, SpanKind};
pub use stored::{Stored, StoredError};
pub use studies::{Finding, StudyKind, StudySetup};
pub use tables::TableQuestion;
pub use workbench::{Calibrated, Download, Notice, Workbench};
