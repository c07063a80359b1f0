//! The work on traces that must be done before the runs' methods are known.
//!
//! A step is a plain value, so that the page can send it to a worker. Equal steps have equal outcomes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Injection, RunId};
use crate::analysis::{
    Analyser, AnalysisError, Blank, CalibrationReport, CalibrationSettings, EndPlace, Known, Method, Standard,
    StandardRun, blank_of, blank_peaks, calibrate_broad, calibrate_with, is_marker_added, is_spoiled_by_marker,
    propose_end, reference_marker,
};
use crate::import::Export;
use crate::trace::SharedPeak;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    /// Reads a run as a blank.
    Blank(RunToRead),
    /// Finds the peaks of a blank, as evidence of what is no polymer.
    BlankPeaks(RunToRead),
    /// Finds the reference volume in a run of the flow marker.
    Marker(MarkerRun),
    NarrowStandards(Box<NarrowStandards>),
    BroadStandard(Box<BroadStandard>),
    /// Lays samples over one another, to propose their low-mass end.
    LowMassEnd(Vec<RunToRead>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum StepOutcome {
    Blank(Arc<Blank>),
    BlankPeaks(Vec<SharedPeak>),
    Marker(Option<f64>),
    Calibration(Box<CalibrationReport>),
    LowMassEnd(Option<EndPlace>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunToRead {
    pub(super) id: RunId,
    /// It changes when the run's table is read anew, and so outdates the step.
    fingerprint: u32,
    name: String,
    file: String,
    method: Box<Method>,
}

impl RunToRead {
    pub(super) fn new<T>(run: &Injection<T>, method: impl Into<Method>) -> Self {
        let (name, file) = (run.summary.name.clone(), run.file.clone());
        Self { id: run.id, fingerprint: run.summary.fingerprint, name, file, method: Box::new(method.into()) }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MarkerRun {
    pub(super) run: RunToRead,
    /// Runs that have the marker's peak, if it was added to the sequence's vials.
    pub(super) witnesses: Vec<RunToRead>,
    /// Their curve must not be the worse for it.
    pub(super) standards: Box<NarrowStandards>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NarrowStandards {
    pub(super) runs: Vec<(RunToRead, Vec<Standard>)>,
    pub(super) settings: CalibrationSettings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BroadStandard {
    pub(super) run: Option<(RunToRead, Method)>,
    pub(super) known: Known,
    pub(super) settings: CalibrationSettings,
    /// `None` does without a kernel. These runs give one, unless the method does.
    pub(super) narrow: Option<NarrowStandards>,
}

/// Gives the export of each run.
type Exports<'a, 'b> = &'b dyn Fn(RunId) -> &'a Export;

impl Step {
    pub fn perform(&self, export_of: Exports, analyser: &Analyser) -> StepOutcome {
        match self {
            Self::Blank(run) => match blank_of(&run.name, export_of(run.id), &run.method.reading, None) {
                Ok(blank) => StepOutcome::Blank(Arc::new(blank)),
                Err(_) => self.interrupted(),
            },
            Self::BlankPeaks(run) => {
                StepOutcome::BlankPeaks(blank_peaks(export_of(run.id), &run.method.reading).unwrap_or_default())
            }
            Self::Marker(run) => StepOutcome::Marker(run.reference(export_of, analyser)),
            Self::NarrowStandards(standards) => {
                StepOutcome::Calibration(Box::new(standards.calibrate(export_of, analyser)))
            }
            Self::LowMassEnd(runs) => {
                let runs: Vec<_> = runs.iter().map(|run| (export_of(run.id), &*run.method)).collect();
                // The analyser that is given remembers the standards, which these runs would push out.
                StepOutcome::LowMassEnd(propose_end(&runs, &Analyser::default()))
            }
            Self::BroadStandard(standard) => {
                StepOutcome::Calibration(Box::new(standard.calibrate(export_of, analyser)))
            }
        }
    }

    /// What stands for its outcome if it cannot be finished.
    pub fn interrupted(&self) -> StepOutcome {
        match self {
            Self::Blank(run) => StepOutcome::Blank(Arc::new(Blank::unreadable(&run.name))),
            Self::BlankPeaks(_) => StepOutcome::BlankPeaks(Vec::new()),
            Self::Marker(_) => StepOutcome::Marker(None),
            Self::LowMassEnd(_) => StepOutcome::LowMassEnd(None),
            Self::NarrowStandards(_) | Self::BroadStandard(_) => {
                StepOutcome::Calibration(Box::new(CalibrationReport::bare(Err(AnalysisError::Interrupted))))
            }
        }
    }
}

impl MarkerRun {
    fn reference(&self, export_of: Exports, analyser: &Analyser) -> Option<f64> {
        let marker_run = (export_of(self.run.id), &self.run.method.reading);
        let reference = reference_marker(marker_run.0, marker_run.1).ok()?;
        let witnesses: Vec<_> = self.witnesses.iter().map(|run| (export_of(run.id), &run.method.reading)).collect();
        let is_spoiling = || is_spoiled_by_marker(&self.standards.read(export_of), reference, analyser);
        (is_marker_added(reference, marker_run, &witnesses) && !is_spoiling()).then_some(reference)
    }
}

impl NarrowStandards {
    fn read<'a, 'export: 'a>(&'a self, export_of: Exports<'export, '_>) -> Vec<StandardRun<'a>> {
        let mut runs = Vec::new();
        for (run, standards) in &self.runs {
            runs.push(StandardRun { file: &run.file, export: export_of(run.id), method: &run.method, standards });
        }
        runs
    }

    fn calibrate(&self, export_of: Exports, analyser: &Analyser) -> CalibrationReport {
        calibrate_with(&self.read(export_of), &self.settings, analyser)
    }
}

impl BroadStandard {
    fn calibrate(&self, export_of: Exports, analyser: &Analyser) -> CalibrationReport {
        let Some((run, mut method)) = self.run.clone() else {
            return CalibrationReport::bare(Err(AnalysisError::NoBroadStandard));
        };
        if let Some(narrow) = &self.narrow {
            method.supplied.calibration = narrow.calibrate(export_of, analyser).calibration.ok().map(Arc::new);
            if method.kernel().is_none() {
                return CalibrationReport::bare(Err(AnalysisError::NoKernelForBroadStandard));
            }
        }
        calibrate_broad(&run.file, export_of(run.id), &method, &self.known, &self.settings)
    }
}
