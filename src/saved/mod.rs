//! Every format that users keep. Each released version of each must open for good, and `tests/frozen` holds a sample.

mod earlier_sentences;
mod envelope;
mod library;
mod link;
mod method;
mod project;
mod recorded_result;
mod report;
mod settings;
mod source;

pub use earlier_sentences::code_of_earlier_review;
pub use envelope::{Stored, StoredError};
pub use library::Library;
pub use link::{LinkError, Target, fragment_in, is_for_simulator, packed};
pub use method::MethodFile;
pub use project::{FurtherSettings, MOST_RUNS, Project, ProjectRun, RunSettings, Shared};
pub use recorded_result::RecordedResult;
pub use report::{Heading, Paper, Record, RecordedFinding, RecordedRun};
pub use settings::{Preferences, SettingsFile, SimulatorSetup};
pub use source::Source;

/// The name and version that records give as their maker.
pub const PROGRAM: &str = concat!("Elugram ", env!("CARGO_PKG_VERSION"));
