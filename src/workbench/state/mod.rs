//! Everything on the page, and what is read from it.

mod batch_table;
mod column_tests;
mod downloads;
mod entry;
mod injection_table;
mod intervals;
mod links;
mod on_demand;
mod outbox;
mod overlay;
mod project;
mod records;
mod reports;
mod selection;
mod sequences;
mod simulator;

use std::sync::Arc;

use super::edits::History;
use super::intake::Intake;
use super::jobs::Jobs;
use crate::analysis::{ColumnCalibration, Method};

use crate::figure::OverlaySetup;
use crate::import::Layouts;
use crate::saved::{Library, Preferences, Shared, SimulatorSetup};
use crate::sequence::{Calibrated, Role, RunId, Sequence};
pub use batch_table::{BatchRow, NUMBER_COLUMNS, Progress, Sorting};
pub use column_tests::{ColumnTests, PlateRequest};
pub use downloads::Table;
pub(super) use entry::Stamp;
pub use entry::{Analysis, Entry, Freshness, RunState, Runs};
pub use injection_table::InjectionRow;
pub use links::{Carries, Link};
pub use on_demand::{Question, Studies, StudyKind, StudyResult};
pub use outbox::{Download, Notice, Outbox};
pub use reports::{ReportRequest, ReportSetup};
pub use selection::Selection;
pub use simulator::{Destination, Simulated};

/// Each part owns its state. The workbench's own methods are the edits and questions that span several.
#[derive(Debug, Default)]
pub struct Workbench {
    pub sequences: Runs,
    pub selection: Selection,
    pub history: History,
    pub jobs: Jobs,
    pub outbox: Outbox,
    pub studies: Studies,
    pub simulator: SimulatorSetup,
    pub column_tests: ColumnTests,
    pub report: ReportSetup,
    pub overlay: OverlaySetup,
    /// These three are kept between visits, and not with a project.
    pub layouts: Layouts,
    pub preferences: Preferences,
    pub library: Library,
    pub(super) intake: Intake,
}

impl Workbench {
    /// The sequence of the selected run, which the tabs show and edit.
    pub fn shown(&self) -> &Sequence<RunState> {
        self.sequences.of(self.selection.run)
    }

    pub fn shown_mut(&mut self) -> &mut Sequence<RunState> {
        self.sequences.of_mut(self.selection.run)
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = &Entry> + ExactSizeIterator {
        self.sequences.runs()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Entry> {
        self.sequences.with_role(role)
    }

    pub fn entry(&self, id: RunId) -> Option<&Entry> {
        self.sequences.run(id)
    }

    pub fn entry_mut(&mut self, id: RunId) -> Option<&mut Entry> {
        self.sequences.run_mut(id)
    }

    pub fn current(&self) -> Option<&Entry> {
        self.entry(self.selection.run?)
    }

    pub fn current_mut(&mut self) -> Option<&mut Entry> {
        self.entry_mut(self.selection.run?)
    }

    /// Whether the runs are the simulated example's.
    pub fn is_example(&self) -> bool {
        self.intake.is_example
    }

    pub fn calibrated(&self) -> Option<&Calibrated> {
        self.shown().calibrated()
    }

    pub fn column(&self) -> Option<&ColumnCalibration> {
        self.shown().column().map(Arc::as_ref)
    }

    /// Every setting of a run's analysis.
    pub fn method(&self, entry: &Entry) -> Method {
        self.sequences.method(entry)
    }

    /// Whether nothing has been added or entered.
    pub fn is_blank(&self) -> bool {
        self.entries().len() == 0 && self.shared() == Shared::default()
    }
}
