//! Work on the selected run beyond its results, done only while the page asks for it.

use serde::{Deserialize, Serialize};

use super::{Entry, Simulated, Stamp, Workbench};
use crate::analysis::multidetector::{KnownStandard, RemedyComparison};
use crate::analysis::{
    AnalysisError, Approach, CalibrationSettings, Compared, Intervals, Method, PeakEstimate, PeakFacts, Reinjection,
    Uncertainty,
};
use crate::detectors::Aligned;
use crate::numeric::Interval;
use crate::saved::SimulatorSetup;
use crate::sequence::{Role, RunId};
use crate::workbench::Job;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StudyKind {
    Comparison,
    SinglePeak,
    Reinjection,
    /// The detectors, aligned.
    Channels,
    /// They, and every correction of their ratios.
    Remedies,
    Simulator,
}

/// What the user has asked for and entered, and the answers.
#[derive(Debug, Default)]
pub struct Studies {
    pub open: Option<StudyKind>,
    /// Whether the user has turned the intervals off.
    pub skips_intervals: bool,
    pub facts: PeakFacts,
    /// The volumes between which a fraction was collected, and its run.
    pub cut: [Option<f64>; 2],
    pub fraction: Option<RunId>,
    pub known: KnownStandard,
    pub(in crate::workbench) results: StudyResults,
    /// The simulator's latest answer, with the settings that it answers.
    pub(in crate::workbench) simulated: Option<(SimulatorSetup, Simulated)>,
}

/// One step of a study.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Compare(Approach),
    SinglePeak(PeakFacts, CalibrationSettings),
    Reinjection(Interval, Option<(RunId, Box<Method>)>),
    Channels,
    Remedies,
    /// The next repeat.
    Intervals(Uncertainty),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum StudyResult {
    Compared(Compared),
    Estimates(Vec<PeakEstimate>),
    Reinjection(Reinjection),
    Channels(Vec<Aligned>),
    Remedies(RemedyComparison),
    /// The repeats done so far.
    Progress(usize),
    Intervals(Box<Intervals>),
    Failure(AnalysisError),
}

/// A job, and what its answer is to be filed under.
pub(in crate::workbench) type Asked = (Job, (RunId, Stamp), Question);

/// The answers for one run and one set of its settings.
#[derive(Debug, Default)]
pub(in crate::workbench) struct StudyResults {
    subject: Option<(RunId, Stamp)>,
    answers: Vec<(Question, StudyResult)>,
    /// The latest, which stay on show while the next are worked out.
    channels: Option<(RunId, Vec<Aligned>)>,
}

impl StudyResults {
    pub fn file(&mut self, subject: (RunId, Stamp), question: Question, result: StudyResult) {
        let is_replaced = |old: &Question| match (old, &question) {
            (Question::Compare(_), _) => *old == question,
            _ => std::mem::discriminant(old) == std::mem::discriminant(&question),
        };
        if let StudyResult::Channels(channels) = &result {
            self.channels = Some((subject.0, channels.clone()));
        }
        let is_same_subject =
            self.subject.as_ref().is_some_and(|(id, stamp)| *id == subject.0 && stamp.gives_same_results(&subject.1));
        self.answers.retain(|(old, _)| is_same_subject && !is_replaced(old));
        self.answers.push((question, result));
        self.subject = Some(subject);
    }
}

impl Workbench {
    /// Only one that matches the selected run and its settings.
    fn result(&self, question: &Question) -> Option<&StudyResult> {
        let (entry, (id, stamp)) = self.current().zip(self.studies.results.subject.as_ref())?;
        let is_current = entry.id == *id && self.sequences.still_holds(stamp, entry);
        self.studies.results.answers.iter().find(|(asked, _)| is_current && asked == question).map(|(_, result)| result)
    }

    /// The selected run's, with its concentration detector first.
    pub fn channels(&self) -> Option<&[Aligned]> {
        self.studies
            .results
            .channels
            .as_ref()
            .filter(|(id, _)| Some(*id) == self.selection.run)
            .map(|(_, channels)| &channels[..])
    }

    /// Those that are done so far.
    pub fn comparison(&self) -> Vec<(Approach, &Compared)> {
        let found = |approach| match self.result(&Question::Compare(approach))? {
            StudyResult::Compared(compared) => Some((approach, compared)),
            _ => None,
        };
        Approach::all().filter_map(found).collect()
    }

    /// The open study's, unless that is the comparison.
    pub fn study_result(&self) -> Option<&StudyResult> {
        self.result(self.questions().first()?)
    }

    fn questions(&self) -> Vec<Question> {
        let has_results = self.current().is_some_and(|entry| entry.results().is_some());
        match self.studies.open {
            Some(StudyKind::Comparison) if has_results && self.is_corrected() => {
                Approach::all().map(Question::Compare).collect()
            }
            Some(StudyKind::SinglePeak) => {
                let settings = CalibrationSettings {
                    material: self.shown().material(),
                    ..self.shown().setup.calibration.settings.clone()
                };
                let certified =
                    self.current().filter(|entry| entry.standards.len() == 1 && entry.role == Role::Standard);
                let mp = self.studies.facts.mp.or(certified.map(|entry| entry.standards[0].mp));
                vec![Question::SinglePeak(PeakFacts { mp, ..self.studies.facts.clone() }, settings)]
            }
            Some(StudyKind::Reinjection) => {
                let fraction = self
                    .studies
                    .fraction
                    .and_then(|id| self.entry(id))
                    .map(|entry| (entry.id, Box::new(self.method(entry))));
                match self.studies.cut {
                    [Some(from), Some(to)] => vec![Question::Reinjection(Interval::new(from, to), fraction)],
                    _ => Vec::new(),
                }
            }
            Some(StudyKind::Channels) => vec![Question::Channels],
            Some(StudyKind::Remedies) => vec![Question::Remedies, Question::Channels],
            _ => Vec::new(),
        }
    }

    /// Whether a kernel applies to the selected run.
    pub fn is_corrected(&self) -> bool {
        self.current().is_some_and(|entry| self.method(entry).corrects())
    }

    pub(in crate::workbench) fn next_question(&self) -> Option<Asked> {
        let entry = self.current().filter(|_| !self.selection.is_dragging)?;
        let question = self.questions().into_iter().find(|question| self.result(question).is_none());
        match question {
            Some(question) => Some(self.ask(entry, question)),
            None => self.next_repeat(entry),
        }
    }

    pub(super) fn ask(&self, entry: &Entry, question: Question) -> Asked {
        let job = Job::Study { id: entry.id, method: Box::new(self.method(entry)), question: question.clone() };
        (job, (entry.id, self.sequences.stamp(entry)), question)
    }
}
