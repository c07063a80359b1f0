//! What the engines should do next.
//!
//! Each engine has a lane, and one job at a time. The next is chosen only when that returns, from
//! the settings as they then stand, so edits never pile up behind a slow job. Every answer is filed
//! with the inputs that it answers, and counts as stale once they differ. The engine of lane 0 holds
//! the runs and does everything; the others help with a batch, and are sent each run's bytes.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::document::{RunSettings, Shared};
use super::engine::CalibrationRequest;
use super::entry::Stamp;
use super::opening::Latecomer;
use super::studies::Question;
use super::{
    Analysis, Answer, Calibrated, CalibrationSetup, CalibrationSource, Download, Entry, Job, Notice, Role, RunId,
    Simulated, SimulatorSetup, Source, StudyKind, TableQuestion, Workbench,
};
use crate::analysis::{Blank, CalibrationSettings, Method};

/// Fewer samples are not worth starting another engine for.
const LEAST_BATCH: usize = 8;

#[derive(Debug)]
pub(super) enum Outstanding {
    Calibration(CalibrationRequest),
    Analysis { id: RunId, stamp: Box<Stamp>, correct: bool },
    Study(Box<((RunId, Stamp), Question)>),
    Simulation(Box<SimulatorSetup>),
    Other,
}

/// The inputs of the calibration that is shown.
#[derive(Debug, Default, PartialEq)]
enum CalibrationInputs {
    #[default]
    None,
    Runs(CalibrationRequest),
    Entered(Box<CalibrationSetup>),
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    pub queue: VecDeque<Job>,
    /// Files announced or queued that have not become runs or notices yet.
    pub expected: usize,
    /// The runs and the method among the files that are arriving.
    pub batch: Vec<RunId>,
    pub opened_method: Option<(String, Method)>,
    /// `Some` while a project is being read.
    pub latecomers: Option<Vec<Latecomer>>,
    pub questions: Vec<TableQuestion>,
    pub pasted: Vec<RunId>,
    /// Whether the tables that are arriving are to be previewed.
    pub reviewing: bool,
    /// The example's runs, while they arrive.
    pub example_runs: Option<std::ops::Range<RunId>>,
    /// The example as it arrived.
    pub example: Option<(Shared, Vec<RunSettings>)>,
    pub simulated: Option<(SimulatorSetup, Simulated)>,
    /// Of the simulated runs that are arriving.
    pub simulated_methods: BTreeMap<RunId, Method>,
    /// The calibration and the correction.
    pub shared: Method,
    pub is_cancelled: bool,
    pub generation: u32,
    pub replacements: u32,
    /// What the engine of lane 0 holds.
    pub loaded: BTreeMap<RunId, Arc<Source>>,
    /// Each job that is out, with what stands for its answer if its engine dies.
    pub lanes: BTreeMap<usize, (Outstanding, Answer)>,
    /// Engines that have died since the last result.
    pub losses: u32,
    shared_revision: u64,
    calibrated_from: CalibrationInputs,
    is_calibrating: bool,
    ids: u32,
}

impl Schedule {
    /// Makes every result stale, for a change that no setting shows.
    pub fn forget_answers(&mut self) {
        self.shared_revision += 1;
        self.calibrated_from = CalibrationInputs::None;
    }

    pub fn new_id(&mut self) -> RunId {
        self.ids += 1;
        RunId(self.ids)
    }

    /// No new run gets this id, or a lower one.
    pub fn reserve(&mut self, id: RunId) {
        self.ids = self.ids.max(id.0);
    }

    fn send(&mut self, lane: usize, (outstanding, job): (Outstanding, Job)) -> Job {
        self.lanes.insert(lane, (outstanding, job.failure()));
        job
    }
}

impl Workbench {
    /// For lane 0. Call it after every edit and every answer. `None` while a job is out, or if all is current.
    pub fn next_job(&mut self) -> Option<Job> {
        self.record();
        let request = self.settle();
        self.schedule.is_calibrating = request.is_some();
        if self.schedule.lanes.contains_key(&0) || self.has_given_up() {
            return None;
        }
        let next = if let Some(job) = self.supply().or_else(|| self.schedule.queue.pop_front()) {
            (Outstanding::Other, job)
        } else if self.schedule.expected > 0 {
            return None;
        } else if self.studies.open == Some(StudyKind::Simulator)
            && !self.simulated().is_some_and(|(_, is_current)| is_current)
        {
            let setup = Box::new(self.simulator.clone());
            (Outstanding::Simulation(setup.clone()), Job::Simulate(setup))
        } else if let Some(request) = request {
            (Outstanding::Calibration(request.clone()), Job::Calibrate(request))
        } else if let Some((entry, correct)) = self.most_urgent() {
            let method = Box::new(self.method(entry));
            let (id, stamp, correct) = (entry.id, Box::new(self.stamp(entry)), correct || !method.corrects());
            (
                Outstanding::Analysis { id, stamp, correct },
                Job::Analyze { id, method, correct, whole: entry.role == Role::Blank },
            )
        } else if let Some(task) = self.schedule.lanes.is_empty().then(|| self.next_task()).flatten() {
            (Outstanding::Other, Job::Quality(Box::new(task)))
        } else {
            let (job, subject, question) = self.next_question()?;
            (Outstanding::Study(Box::new((subject, question))), job)
        };
        Some(self.schedule.send(0, next))
    }

    /// For any other lane, after `next_job`. These work through the samples from the last.
    pub fn next_batch_job(&mut self, lane: usize) -> Option<Job> {
        let schedule = &self.schedule;
        let must_wait = schedule.is_calibrating || schedule.expected > 0 || schedule.is_cancelled || self.dragging;
        if must_wait
            || schedule.losses > 0
            || schedule.lanes.contains_key(&lane)
            || self.with_role(Role::Sample).count() < LEAST_BATCH
        {
            return None;
        }
        let is_open =
            |entry: &&Entry| entry.role == Role::Sample && Some(entry.id) != self.selected && self.lacks(entry, true);
        let entry = self.entries.values().rev().find(is_open)?;
        let outstanding = Outstanding::Analysis { id: entry.id, stamp: Box::new(self.stamp(entry)), correct: true };
        let job = Job::AnalyzeSource {
            file: entry.file.clone(),
            source: entry.summary.source.clone(),
            method: Box::new(self.method(entry)),
        };
        Some(self.schedule.send(lane, (outstanding, job)))
    }

    pub fn accept(&mut self, answer: Answer) {
        self.accept_in(0, answer);
    }

    pub fn accept_in(&mut self, lane: usize, answer: Answer) {
        let outstanding = self.schedule.lanes.remove(&lane).map(|(outstanding, _)| outstanding);
        if !matches!(answer, Answer::Done) {
            self.schedule.losses = 0;
        }
        match (outstanding, answer) {
            (_, Answer::Imported { id, file, summary }) => self.accept_run(id, &file, summary.map(|summary| *summary)),
            (_, Answer::Unsure { id, file, cause, preview }) => {
                self.accept_question(TableQuestion { id, file, cause: Some(cause), preview })
            }
            (_, Answer::Unpacked(members)) => self.accept_members(
                members.into_iter().map(|(file, bytes)| (file, bytes.map(ByteBuf::into_vec))).collect(),
            ),
            (_, Answer::Opened(file, opened)) => self.accept_project(file, opened),
            (_, Answer::Link(fragment)) => self.accept_link(fragment),
            (_, Answer::Quality(reply)) => self.accept_reply(*reply),
            (_, Answer::SimulatedRun(destination, files)) => self.accept_simulated_run(destination, files),
            (_, Answer::Fitted(id, fit)) => self.accept_fit(id, fit),
            (_, Answer::Example(files)) => self.accept_example(files),
            (_, Answer::File { name, text: Ok(text) }) => self.downloads.push(Download::new(name, text)),
            (_, Answer::File { name, text: Err(text) }) => self.notices.push(Notice { file: name, text }),
            (Some(Outstanding::Simulation(setup)), Answer::Simulated(answer)) => {
                self.schedule.simulated = Some((*setup, *answer))
            }
            (Some(Outstanding::Calibration(request)), Answer::Calibrated(report)) => {
                self.calibrated =
                    Some(Calibrated { runs: request.runs.iter().map(|run| run.0).collect(), report: *report });
                self.schedule.calibrated_from = CalibrationInputs::Runs(request);
            }
            (Some(Outstanding::Analysis { id, stamp, correct }), Answer::Analysed(analysis)) => {
                self.entry_mut(id)
                    .into_iter()
                    .zip([analysis])
                    .for_each(|(entry, analysis)| entry.file_analysis(analysis, &stamp, correct));
            }
            (Some(Outstanding::Study(asked)), Answer::Studied(finding)) => {
                self.findings.file(asked.0, asked.1, finding)
            }
            _ => {}
        }
    }

    /// Whether any result is yet to come.
    pub fn is_busy(&self) -> bool {
        !self.has_given_up() && (!self.schedule.lanes.is_empty() || self.schedule.expected > 0 || self.dragging)
    }

    /// Whether files are being read, or runs other than the selected one analysed.
    pub fn is_in_batch(&self) -> bool {
        let is_other = |(out, _): &(Outstanding, Answer)| matches!(out, Outstanding::Analysis { id, .. } if Some(*id) != self.selected);
        self.schedule.expected > 0 || self.schedule.lanes.values().any(is_other)
    }

    /// Whether the runs' results match the settings, whatever study is still going on.
    pub fn is_settled(&self) -> bool {
        let is_studying =
            self.schedule.lanes.values().all(|(outstanding, _)| matches!(outstanding, Outstanding::Study(_)));
        let is_left = self.schedule.is_cancelled && self.progress()[0] < self.progress()[1];
        is_studying && self.schedule.expected == 0 && !self.dragging && !is_left && self.most_urgent().is_none()
    }

    /// The number of files still being read.
    pub fn arriving(&self) -> usize {
        self.schedule.expected
    }

    /// Whether a run's uncorrected results, and whether its corrected ones, match the settings.
    pub fn is_current(&self, entry: &Entry) -> [bool; 2] {
        match &entry.answered {
            Some((stamp, is_complete))
                if !self.schedule.is_calibrating
                    && stamp.shared_revision == self.schedule.shared_revision
                    && *stamp == self.stamp(entry) =>
            {
                [true, *is_complete]
            }
            _ => [false; 2],
        }
    }

    pub(super) fn stamp(&self, entry: &Entry) -> Stamp {
        let own_calibration = self.uses_own_calibration(entry);
        Stamp { method: self.reading(entry), own_calibration, shared_revision: self.schedule.shared_revision }
    }

    /// Whether it needs such an analysis, and none is under way.
    fn lacks(&self, entry: &Entry, correct: bool) -> bool {
        let is_out = self
            .schedule
            .lanes
            .values()
            .any(|(out, _)| matches!(out, Outstanding::Analysis { id, .. } if *id == entry.id));
        !(is_out || (correct && self.dragging) || self.is_current(entry)[usize::from(correct)])
    }

    /// The selected run comes first, and a quick uncorrected result before a slow corrected one.
    fn most_urgent(&self) -> Option<(&Entry, bool)> {
        let is_wanted = |entry: &&Entry| {
            entry.role == Role::Blank
                || (!self.schedule.is_cancelled && (entry.overlay || entry.role != Role::Standard))
        };
        let selected = [false, true].into_iter().filter_map(|correct| Some((self.current()?, correct)));
        let rest = [false, true]
            .into_iter()
            .flat_map(|correct| self.entries().filter(is_wanted).map(move |entry| (entry, correct)));
        selected.chain(rest).find(|(entry, correct)| self.lacks(entry, *correct))
    }

    /// Updates what needs no engine. Returns the calibration that the engine must make, if any.
    fn settle(&mut self) -> Option<CalibrationRequest> {
        let mut request = None;
        let settings = CalibrationSettings { marker: self.marker(), ..self.calibration.settings.clone() };
        if self.calibration.source == CalibrationSource::Standards {
            let run = |entry: &Entry| (entry.id, self.reading(entry).reading(), entry.standards.clone());
            let runs: Vec<_> = self.with_role(Role::Standard).map(run).collect();
            let wanted =
                CalibrationRequest { runs, settings: CalibrationSettings { material: self.material(), ..settings } };
            if wanted.runs.is_empty() {
                (self.calibrated, self.schedule.calibrated_from) = (None, CalibrationInputs::None);
            } else if !matches!(&self.schedule.calibrated_from, CalibrationInputs::Runs(done) if *done == wanted) {
                request = Some(wanted);
            }
        } else {
            let setup = CalibrationSetup { settings, ..self.calibration.clone() };
            if !matches!(&self.schedule.calibrated_from, CalibrationInputs::Entered(done) if **done == setup) {
                self.calibrated = setup.report().map(|report| Calibrated { runs: Vec::new(), report });
                self.schedule.calibrated_from = CalibrationInputs::Entered(Box::new(setup));
            }
        }

        let shared = Method {
            calibration: self.column().cloned(),
            kernel: self.correction.kernel(),
            correction: self.correction.settings,
            conversion: self.quality.conversion.clone(),
            detectors: self.detectors.clone(),
            reporting: self.quality.reporting.clone(),
            ..Method::default()
        };
        if shared != self.schedule.shared {
            self.schedule.shared = shared;
            self.schedule.shared_revision += 1;
        }
        request
    }
}

impl Entry {
    fn file_analysis(&mut self, mut analysis: Analysis, stamp: &Stamp, correct: bool) {
        let is_complete = correct || analysis.results.is_err();
        // The last trace stays, so that a handle dragged too far can be dragged back.
        let earlier = self.analysis.take();
        analysis.prepared = analysis.prepared.or_else(|| earlier.as_ref()?.prepared.clone());
        // So does the last correction, marked as stale, so that the page does not flicker.
        if let (false, Ok(results), Some(Analysis { results: Ok(earlier), .. })) =
            (is_complete, &mut analysis.results, earlier)
        {
            let results = Arc::make_mut(results);
            (results.corrected, results.warnings) = (earlier.corrected.clone(), earlier.warnings.clone());
        }
        let blank = analysis.prepared.as_ref().filter(|_| self.role == Role::Blank).map(|run| Blank {
            name: self.summary.name.clone(),
            detector: run.acquisition.detector.clone(),
            trace: run.trace.clone(),
        });
        (self.as_blank, self.analysis, self.answered) =
            (blank.map(Arc::new), Some(analysis), Some((stamp.clone(), is_complete)));
    }
}
