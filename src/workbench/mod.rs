//! What the user is working on, as a plain value without a browser in it.
//!
//! The page edits a `Workbench` and shows it. `jobs` says what an `Engine` must do to bring its results up to date.
//! Whatever changes a number is decided by the workbench's `Sequence`.

mod edits;
mod intake;
mod jobs;
mod state;

pub use edits::{ComponentEdit, End, ListKind, SpanKind, VolumeListError};
pub use intake::{FileError, TableQuestion};
pub use jobs::{Answer, Engine, Job};
pub use state::{
    Analysis, BatchRow, Carries, ColumnTests, Destination, Download, Entry, Freshness, InjectionRow, Link,
    NUMBER_COLUMNS, Notice, Progress, Question, ReportSetup, RunState, Runs, Simulated, Sorting, Studies, StudyKind,
    StudyResult, Workbench,
};
