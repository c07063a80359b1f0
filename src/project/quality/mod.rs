//! The workbench's column tests and reports.

use serde::{Deserialize, Serialize};

use super::{Engine, Workbench};
use crate::analysis::quality::Reporting;
use crate::calibration::{Conversion, Library};

/// What the user has entered. It is saved with a project, and undone like any edit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct QualitySetup {
    pub conversion: Conversion,
    pub reporting: Reporting,
}

/// What was worked out from it, and what is being looked at. It is not saved.
#[derive(Debug, Default)]
pub struct QualityState {
    /// Kept between visits, and not with a project.
    pub library: Library,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {}

impl Engine {
    pub(super) fn perform(&self, task: Task) -> Reply {
        match task {}
    }
}

impl Workbench {
    /// Asked when the engine is free and every run's results are current.
    pub(super) fn next_task(&mut self) -> Option<Task> {
        None
    }

    pub(super) fn accept_reply(&mut self, reply: Reply) {
        match reply {}
    }
}
