//! What the engine should do next.
//!
//! One job is out at a time, and the next is chosen only when it returns, from the settings as
//! they then stand. So edits never pile up behind a slow job. Every answer is filed with the
//! inputs that it answers, and counts as stale once they differ.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::TableQuestion;
use super::engine::CalibrationRequest;
use super::entry::Stamp;
use super::studies::Question;
use super::{
    Analysis, Answer, Calibrated, CalibrationSetup, CalibrationSource, Download, Entry, Job, Notice, Role, RunId,
    Simulated, SimulatorSetup, StudyKind, Workbench,
};
use crate::analysis::{Blank, CalibrationSettings, Method};

#[derive(Debug)]
enum Outstanding {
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
    pub questions: Vec<TableQuestion>,
    pub pasted: Vec<RunId>,
    /// Whether the tables that are arriving are to be previewed.
    pub reviewing: bool,
    /// Runs before this one are the example's.
    pub last_example: Option<RunId>,
    pub simulated: Option<(SimulatorSetup, Simulated)>,
    /// Of the simulated runs that are arriving.
    pub simulated_methods: BTreeMap<RunId, Method>,
    /// The calibration and the correction.
    pub shared: Method,
    shared_revision: u64,
    calibrated_from: CalibrationInputs,
    outstanding: Option<Outstanding>,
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
}

impl Workbench {
    /// Call it after every edit and every answer. `None` while a job is out, or if all is current.
    pub fn next_job(&mut self) -> Option<Job> {
        let request = self.settle();
        if self.schedule.outstanding.is_some() {
            return None;
        }
        let (outstanding, job) = if let Some(job) = self.schedule.queue.pop_front() {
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
            (Outstanding::Analysis { id, stamp, correct }, Job::Analyze { id, method, correct })
        } else if let Some(task) = self.next_task() {
            (Outstanding::Other, Job::Quality(Box::new(task)))
        } else {
            let (job, subject, question) = self.next_question()?;
            (Outstanding::Study(Box::new((subject, question))), job)
        };
        self.schedule.outstanding = Some(outstanding);
        Some(job)
    }

    pub fn accept(&mut self, answer: Answer) {
        match (self.schedule.outstanding.take(), answer) {
            (_, Answer::Imported { id, file, summary }) => self.accept_run(id, &file, summary.map(|summary| *summary)),
            (_, Answer::Unsure { id, file, cause, preview }) => {
                self.accept_question(TableQuestion { id, file, cause: Some(cause), preview })
            }
            (_, Answer::Unpacked(members)) => self.accept_members(
                members.into_iter().map(|(file, bytes)| (file, bytes.map(ByteBuf::into_vec))).collect(),
            ),
            (_, Answer::Quality(reply)) => self.accept_reply(*reply),
            (Some(Outstanding::Simulation(setup)), Answer::Simulated(answer)) => {
                self.schedule.simulated = Some((*setup, *answer))
            }
            (_, Answer::SimulatedRun(destination, files)) => self.accept_simulated_run(destination, files),
            (_, Answer::Fitted(id, fit)) => self.accept_fit(id, fit),
            (_, Answer::Example(files)) => self.accept_example(files),
            (_, Answer::File { name, text: Ok(text) }) => self.downloads.push(Download::new(name, text)),
            (_, Answer::File { name, text: Err(text) }) => self.notices.push(Notice { file: name, text }),
            (Some(Outstanding::Calibration(request)), Answer::Calibrated(report)) => {
                self.calibrated =
                    Some(Calibrated { runs: request.runs.iter().map(|run| run.0).collect(), report: *report });
                self.schedule.calibrated_from = CalibrationInputs::Runs(request);
            }
            (Some(Outstanding::Analysis { id, stamp, correct }), Answer::Analysed(mut analysis)) => {
                let is_complete = correct || analysis.results.is_err();
                if let Some(entry) = self.entry_mut(id) {
                    // The last trace stays, so that a handle dragged too far can be dragged back.
                    let earlier = entry.analysis.take();
                    analysis.prepared = analysis.prepared.or_else(|| earlier.as_ref()?.prepared.clone());
                    // So does the last correction, marked as stale, so that the page does not flicker.
                    if let (false, Ok(results), Some(Analysis { results: Ok(earlier), .. })) =
                        (is_complete, &mut analysis.results, earlier)
                    {
                        let results = Arc::make_mut(results);
                        (results.corrected, results.warnings) = (earlier.corrected.clone(), earlier.warnings.clone());
                    }
                    let blank = analysis.prepared.as_ref().filter(|_| entry.role == Role::Blank).map(|run| Blank {
                        name: entry.summary.name.clone(),
                        detector: run.acquisition.detector.clone(),
                        trace: run.trace.clone(),
                    });
                    entry.as_blank = blank.map(Arc::new);
                    entry.analysis = Some(analysis);
                    entry.answered = Some((*stamp, is_complete));
                }
            }
            (Some(Outstanding::Study(asked)), Answer::Studied(finding)) => {
                self.findings.file(asked.0, asked.1, finding)
            }
            _ => {}
        }
    }

    /// Whether any result is yet to come.
    pub fn is_busy(&self) -> bool {
        self.schedule.outstanding.is_some() || self.schedule.expected > 0 || self.dragging
    }

    /// Whether the runs' results match the settings, whatever study is still going on.
    pub fn is_settled(&self) -> bool {
        !self.is_busy()
            || (matches!(self.schedule.outstanding, Some(Outstanding::Study(_))) && self.most_urgent().is_none())
    }

    /// The number of files still being read.
    pub fn arriving(&self) -> usize {
        self.schedule.expected
    }

    /// Whether a run's uncorrected results, and whether its corrected ones, match the settings.
    pub fn is_current(&self, entry: &Entry) -> [bool; 2] {
        let is_calibrating = matches!(self.schedule.outstanding, Some(Outstanding::Calibration(_)));
        match &entry.answered {
            Some((stamp, is_complete)) if !is_calibrating && *stamp == self.stamp(entry) => [true, *is_complete],
            _ => [false; 2],
        }
    }

    pub(super) fn stamp(&self, entry: &Entry) -> Stamp {
        let own_calibration = self.uses_own_calibration(entry);
        Stamp { method: self.reading(entry), own_calibration, shared_revision: self.schedule.shared_revision }
    }

    /// The selected run comes first, and a quick uncorrected result before a slow corrected one.
    fn most_urgent(&self) -> Option<(&Entry, bool)> {
        let others = || self.entries().filter(|entry| entry.overlay || entry.role != Role::Standard);
        let lacks = |entry: &Entry, correct: bool| {
            !(self.is_current(entry)[usize::from(correct)] || (correct && self.dragging))
        };
        let selected = [false, true].into_iter().filter_map(|correct| Some((self.current()?, correct)));
        let rest = [false, true].into_iter().flat_map(|correct| others().map(move |entry| (entry, correct)));
        selected.chain(rest).find(|(entry, correct)| lacks(entry, *correct))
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
