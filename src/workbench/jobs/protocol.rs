//! What the workbench asks of an engine, and what comes back. In the page both are messages to and from a worker.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::analysis::multidetector::KnownStandard;
use crate::analysis::{AnalysisError, Method, PlateRun};
use crate::components::ComponentSettings;
use crate::detectors::Detectors;
use crate::import::{ImportError, Layouts, Preview};
use crate::report::{ReportFormat, WorkbookError};
use crate::saved::{MethodFile, Project, SimulatorSetup, Source, StoredError};
use crate::sequence::{Inspected, Inspection, RunId, StandardsFile, StandardsFileError, Step, StepOutcome, Summary};
use crate::simulate::Scenario;
use crate::workbench::state::{
    Analysis, Destination, PlateRequest, Question, ReportRequest, Simulated, StudyResult, Table,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    Import {
        id: RunId,
        file: String,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
        layouts: Layouts,
    },
    /// A run that was imported before.
    Load {
        id: RunId,
        file: String,
        source: Arc<Source>,
    },
    /// All files of one injection, each with its path. The engine reads them, and does not keep them.
    Complete {
        files: Vec<(String, ByteBuf)>,
        layouts: Layouts,
    },
    Forget(Vec<RunId>),
    /// A project, which replaces every run. Without a file's name it is the work that a browser kept.
    Open {
        file: Option<String>,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
    },
    Example,
    /// A look at the traces of a drop.
    Inspect(Box<Inspection>),
    /// A step that the sequence needs before its methods are known.
    Step(Step),
    /// Its method travels as files hold it, so that the benchmarks can send a saved one.
    Analyze {
        id: RunId,
        method: Box<MethodFile>,
        correct: bool,
    },
    /// A run that this engine need not hold, with its correction.
    AnalyzeSource {
        file: String,
        source: Arc<Source>,
        method: Box<Method>,
    },
    Study {
        id: RunId,
        method: Box<Method>,
        question: Question,
    },
    /// The components that these runs share.
    Series(Vec<(RunId, Method)>, ComponentSettings),
    FitDetectors(RunId, Box<Method>, KnownStandard),
    Plates(Box<PlateRequest>),
    Simulate(Box<SimulatorSetup>),
    SimulatedRun(Box<Scenario>, Destination),
    /// CSV, to be saved under the name `file`.
    Table {
        id: RunId,
        method: Box<Method>,
        table: Table,
        file: String,
    },
    Preview(Box<ReportRequest>),
    Report(Box<ReportRequest>, ReportFormat),
    Verify {
        file: String,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
    },
    /// With each run's whole method.
    Link(Box<Project>, Vec<Method>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    Done,
    Imported {
        id: RunId,
        file: String,
        summary: Box<Summary>,
        source: Arc<Source>,
    },
    /// A table that cannot be read without the user's word.
    Unsure {
        id: RunId,
        file: String,
        cause: String,
        preview: Box<Preview>,
        source: Arc<Source>,
    },
    /// A certificate or a calibration table.
    Standards {
        id: RunId,
        file: String,
        content: Result<StandardsFile, StandardsFileError>,
    },
    /// The files in an archive.
    Unpacked(Vec<(String, Result<ByteBuf, ImportError>)>),
    NotImported {
        file: String,
        error: ImportError,
    },
    /// With the data of each of its runs.
    Opened {
        file: Option<String>,
        project: Box<Project>,
        runs: Vec<(Summary, Arc<Source>)>,
    },
    NotOpened {
        file: Option<String>,
        error: StoredError,
    },
    /// The names and texts of the example's files.
    Example(Vec<(String, String)>),
    Inspected(Box<Inspected>),
    Stepped(StepOutcome),
    Analysed(Analysis),
    Studied(StudyResult),
    Shared(Vec<RunId>, Result<ComponentSettings, AnalysisError>),
    /// An injection with all its channels, and whether any of them gave a notice.
    Completed(Result<(Box<Summary>, Arc<Source>, bool), ImportError>),
    Fitted(RunId, Result<(Detectors, Vec<String>), AnalysisError>),
    Counted(Result<Box<PlateRun>, AnalysisError>),
    Simulated(Box<Simulated>),
    SimulatedRun(Destination, Result<(String, Box<Method>), AnalysisError>),
    /// The report as HTML.
    Preview(String),
    /// The study_results as HTML.
    Verified(String),
    /// A fragment.
    Link(String),
    File {
        name: String,
        bytes: ByteBuf,
    },
    /// A file could not be made or verified.
    Failed {
        file: String,
        error: JobError,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum JobError {
    #[error(transparent)]
    Analysis(#[from] AnalysisError),
    #[error(transparent)]
    Stored(#[from] StoredError),
    #[error(transparent)]
    Workbook(#[from] WorkbookError),
}
