//! The workbench's column tests and reports.

mod broad;
mod column;
mod files;
mod library;
mod reports;
mod verify;

use serde::{Deserialize, Serialize};

pub use broad::{BroadKnowledge, BroadSetup};
pub use files::{ReportFormat, is_report, render, reported_run};
pub use verify::{Verified, open_report, verified_grid, verify};

use super::{Download, Engine, Entry, Notice, RunId, Workbench};
use crate::analysis::quality::{PlateRun, PlateSettings, Reporting};
use crate::analysis::{CalibrationReport, ColumnCalibration};
use crate::calibration::{Conversion, Library};
use crate::report::Heading;
use broad::BroadRequest;
use column::PlateRequest;
use reports::{ReportRequest, ReportSubject};

/// Names a run in a way that outlasts a visit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunName {
    file: String,
    digest: u32,
}

impl RunName {
    pub fn of(entry: &Entry) -> Self {
        Self { file: entry.file.clone(), digest: entry.summary.digest }
    }
}

/// What the user has entered. It is saved with a project, and undone like any edit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct QualitySetup {
    pub conversion: Conversion,
    pub reporting: Reporting,
    /// The run of the test solute; `None` takes the one in the role of marker.
    pub plate_run: Option<RunName>,
    pub plates: PlateSettings,
    /// Runs, each with its repeat at half the concentration.
    pub halves: Vec<[RunName; 2]>,
    /// Other calibrations, with their names, for the overlay and the column's history.
    pub history: Vec<(String, ColumnCalibration)>,
    pub heading: Heading,
    /// Whether the report is of the selected run, and not of every sample.
    pub reports_one: bool,
}

/// What was worked out from it, and what is being looked at. It is not saved.
#[derive(Debug, Default)]
pub struct QualityState {
    /// Kept between visits, and not with a project.
    pub library: Library,
    /// While the report is looked at, the seconds from 1970 to when it was opened.
    pub report_opened: Option<f64>,
    /// The table of the last report that was verified, as HTML.
    pub verified: Option<String>,
    plates: Option<(PlateRequest, Result<PlateRun, String>)>,
    preview: Option<(ReportSubject, Option<String>)>,
    /// Files that were asked for, with the time.
    wanted: Vec<(ReportFormat, f64)>,
}

impl QualityState {
    /// A preview that was under way when its engine died must be asked for again.
    pub(super) fn forget_answers(&mut self) {
        self.preview = None;
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {
    Plates(Box<PlateRequest>),
    Broad(Box<BroadRequest>),
    /// Without a format, for the preview.
    Report(Box<ReportRequest>, Option<ReportFormat>),
    Verify {
        file: String,
        text: String,
        runs: Vec<RunId>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Plates(Box<PlateRequest>, Result<Box<PlateRun>, String>),
    Broad(Box<BroadRequest>, Box<CalibrationReport>),
    Preview(String),
    File(String, serde_bytes::ByteBuf),
    Verified(String),
    Failure { file: String, text: String },
}

impl Engine {
    pub(super) fn perform(&self, task: Task) -> Reply {
        match task {
            Task::Plates(request) => Reply::Plates(request.clone(), self.plates(&request).map(Box::new)),
            Task::Broad(request) => Reply::Broad(request.clone(), Box::new(self.broad(&request))),
            Task::Report(request, format) => self.report(*request, format),
            Task::Verify { file, text, runs } => match open_report(text.as_bytes()) {
                Ok(record) => {
                    let export =
                        |sha256: &str| runs.iter().map(|id| self.export(*id)).find(|export| export.sha256 == sha256);
                    let verified: Vec<Verified> =
                        record.runs.iter().map(|run| verify(run, export(&run.input.sha256))).collect();
                    Reply::Verified(verified_grid(&file, &record, &verified).html())
                }
                Err(error) => Reply::Failure { file, text: error.to_string() },
            },
        }
    }
}

impl Workbench {
    /// Asked when the engine is free and every run's results are current.
    pub(super) fn next_task(&mut self) -> Option<Task> {
        self.broad_task().or_else(|| self.plate_task()).or_else(|| self.report_task())
    }

    pub(super) fn accept_reply(&mut self, reply: Reply) {
        match reply {
            Reply::Plates(request, run) => self.quality_state.plates = Some((*request, run.map(|run| *run))),
            Reply::Broad(request, report) => self.accept_broad(*request, *report),
            Reply::Preview(html) => {
                self.quality_state.preview.iter_mut().for_each(|(_, own)| *own = Some(html.clone()))
            }
            Reply::File(name, bytes) => self.downloads.push(Download::new(name, bytes.into_vec())),
            Reply::Verified(html) => self.quality_state.verified = Some(html),
            Reply::Failure { file, text } => self.notices.push(Notice { file, text }),
        }
    }

    pub fn named(&self, name: &RunName) -> Option<&Entry> {
        self.entries().filter(|entry| entry.file == name.file).max_by_key(|entry| entry.summary.digest == name.digest)
    }
}
