//! Everything on the page, and what is read from it.

mod batch_table;
mod column_tests;
mod downloads;
mod entry;
mod injection_table;
mod intervals;
mod links;
mod on_demand;
mod overlay;
mod project;
mod records;
mod reports;
mod simulator;

use std::sync::Arc;

use super::edits::History;
use super::intake::Intake;
use super::jobs::Schedule;
use crate::analysis::{ColumnCalibration, Method};

use crate::figure::OverlaySetup;
use crate::import::Layouts;
use crate::saved::{Library, Preferences, Shared, SimulatorSetup};
use crate::sequence::{Calibrated, Role, RunId, Sequence};
pub use batch_table::{BatchRow, NUMBER_COLUMNS, Progress, Sorting};
pub use column_tests::{ColumnTests, PlateRequest};
pub use downloads::{Download, Table};
pub(super) use entry::Stamp;
pub use entry::{Analysis, Entry, Freshness, RunState};
pub use injection_table::InjectionRow;
pub use links::{Carries, Link};
use on_demand::StudyResults;
pub use on_demand::{Question, StudyKind, StudyResult, StudySetup};
pub use reports::{ReportRequest, ReportSetup};
pub use simulator::{Destination, Simulated};

/// Something that the user should know about a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub file: String,
    pub text: String,
}

#[derive(Debug, Default)]
pub struct Workbench {
    pub sequence: Sequence<RunState>,
    pub selected: Option<RunId>,
    pub studies: StudySetup,
    pub simulator: SimulatorSetup,
    pub column_tests: ColumnTests,
    pub report: ReportSetup,
    pub overlay: OverlaySetup,
    /// These two are kept between visits, and not with a project.
    pub layouts: Layouts,
    pub preferences: Preferences,
    pub library: Library,
    /// The one that was asked for, until the user has seen it.
    pub link: Option<Link>,
    /// While a handle is held, the slow correction waits.
    pub dragging: bool,
    /// Whether there are engines beside the first.
    pub has_helpers: bool,
    /// Whether the table of injections is open, as it is after a drop of several.
    pub shows_injections: bool,
    pub notices: Vec<Notice>,
    /// Files that are ready for the user to save.
    pub downloads: Vec<Download>,
    pub(super) is_example: bool,
    pub(super) study_results: StudyResults,
    /// The simulator's latest answer, with the settings that it answers.
    pub(super) simulated: Option<(SimulatorSetup, Simulated)>,
    pub(super) history: History,
    pub(super) intake: Intake,
    pub(super) schedule: Schedule,
}

impl Workbench {
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = &Entry> + ExactSizeIterator {
        self.sequence.runs()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Entry> {
        self.sequence.with_role(role)
    }

    pub fn entry(&self, id: RunId) -> Option<&Entry> {
        self.sequence.run(id)
    }

    pub fn entry_mut(&mut self, id: RunId) -> Option<&mut Entry> {
        self.sequence.run_mut(id)
    }

    pub fn current(&self) -> Option<&Entry> {
        self.entry(self.selected?)
    }

    pub fn current_mut(&mut self) -> Option<&mut Entry> {
        self.entry_mut(self.selected?)
    }

    /// Whether the runs are the simulated example's.
    pub fn is_example(&self) -> bool {
        self.is_example
    }

    pub fn calibrated(&self) -> Option<&Calibrated> {
        self.sequence.calibrated()
    }

    pub fn column(&self) -> Option<&ColumnCalibration> {
        self.sequence.column().map(Arc::as_ref)
    }

    /// Every setting of a run's analysis.
    pub fn method(&self, entry: &Entry) -> Method {
        self.sequence.method(entry)
    }

    pub fn notify(&mut self, file: &str, text: impl ToString) {
        self.notices.push(Notice { file: file.to_owned(), text: text.to_string() });
    }

    /// Whether nothing has been added or entered.
    pub fn is_blank(&self) -> bool {
        self.entries().len() == 0 && self.shared() == Shared::default()
    }

    pub(super) fn select_if_none(&mut self) {
        if self.current().is_none() {
            let first = self.with_role(Role::Sample).chain(self.entries()).next().map(|entry| entry.id);
            self.selected = first;
        }
    }
}
