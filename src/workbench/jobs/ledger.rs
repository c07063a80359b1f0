//! The jobs that wait, those that are out, and what the first engine holds.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::Job;
use crate::saved::{SimulatorSetup, Source};
use crate::sequence::{RunId, Step};
use crate::workbench::state::{PlateRequest, Question, Stamp};

/// After so many deaths without a result between them, no engine is started again.
const MOST_LOSSES: u32 = 6;

/// What must be remembered of a job that is out, to file its answer or its failure.
#[derive(Debug)]
pub(in crate::workbench) enum Outstanding {
    Step(Step),
    Analysis {
        id: RunId,
        stamp: Box<Stamp>,
        correct: bool,
    },
    Study(Box<((RunId, Stamp), Question)>),
    Plates(Box<PlateRequest>),
    Simulation(Box<SimulatorSetup>),
    Import {
        file: String,
    },
    Project {
        file: Option<String>,
    },
    /// The further channels of the run whose source is `first`.
    Channels {
        id: RunId,
        first: Arc<Source>,
    },
    Example,
    Inspection,
    /// It only keeps the engine's runs in step.
    Upkeep,
    /// The user asked for it once, and is told if it fails.
    Request,
}

impl Outstanding {
    /// For a job that is not chosen from the settings.
    pub(super) fn of_queued(job: &Job) -> Self {
        match job {
            Job::Import { file, .. } => Self::Import { file: file.clone() },
            Job::Open { file, .. } => Self::Project { file: file.clone() },
            Job::Example => Self::Example,
            Job::Inspect(_) => Self::Inspection,
            Job::Load { .. } | Job::Forget(_) => Self::Upkeep,
            _ => Self::Request,
        }
    }
}

#[derive(Debug, Default)]
pub struct Jobs {
    /// Whether there are engines beside the first.
    pub has_helpers: bool,
    pub(super) queue: VecDeque<Job>,
    /// The job that is out in each lane.
    pub(super) lanes: BTreeMap<usize, Outstanding>,
    /// What the engine of lane 0 holds.
    pub(super) loaded: BTreeMap<RunId, Arc<Source>>,
    /// The engines that have died since the last result.
    pub(super) losses: u32,
    pub(super) is_cancelled: bool,
    /// It grows with every change to the results that a project records.
    pub(super) results_revision: u64,
    /// The run whose settings are to be applied once its results are there, and the runs that are to get them.
    pub(in crate::workbench) settings_to_apply: Option<(RunId, Vec<RunId>)>,
}

impl Jobs {
    pub(in crate::workbench) fn request(&mut self, job: Job) {
        self.queue.push_back(job);
    }

    /// Returns how many of the queued jobs were `unwanted`.
    pub(in crate::workbench) fn withdraw(&mut self, unwanted: impl Fn(&Job) -> bool) -> usize {
        let queued = self.queue.len();
        self.queue.retain(|job| !unwanted(job));
        queued - self.queue.len()
    }

    pub(in crate::workbench) fn queued(&self) -> impl Iterator<Item = &Job> {
        self.queue.iter()
    }

    pub(in crate::workbench) fn outstanding(&self) -> impl Iterator<Item = &Outstanding> {
        self.lanes.values()
    }

    pub(in crate::workbench) fn note_new_results(&mut self) {
        self.results_revision += 1;
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.losses >= MOST_LOSSES
    }
}
