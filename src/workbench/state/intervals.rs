//! The intervals of the selected run and of a report's runs, which are worked out when all else is done.

use super::on_demand::Asked;
use super::{Entry, Progress, Question, Stamp, StudyResult, Workbench};
use crate::analysis::{Intervals, Uncertainty};
use crate::detectors::Route;
use crate::sequence::RunId;

/// Their progress, their failure or themselves, with what they were asked for.
#[derive(Clone, Debug)]
pub(super) struct KeptIntervals {
    stamp: Stamp,
    uncertainty: Uncertainty,
    result: StudyResult,
}

impl Workbench {
    /// Intervals are defined only for a chromatogram that is read with a curve.
    pub fn wants_intervals(&self, entry: &Entry) -> bool {
        let is_conventional = entry.results().is_some_and(|results| results.route == Route::Conventional);
        !self.studies.skips_intervals && is_conventional && !entry.summary.is_distribution
    }

    fn kept_intervals<'a>(&self, entry: &'a Entry) -> Option<&'a StudyResult> {
        let kept = entry.state.intervals.as_ref().filter(|_| self.wants_intervals(entry))?;
        let holds = kept.uncertainty == self.sequences.of(entry.id).setup.correction.uncertainty
            && self.sequences.still_holds(&kept.stamp, entry);
        holds.then_some(&kept.result)
    }

    /// The selected run's progress, failure or intervals.
    pub fn intervals(&self) -> Option<&StudyResult> {
        self.kept_intervals(self.current()?)
    }

    pub fn intervals_of<'a>(&self, entry: &'a Entry) -> Option<&'a Intervals> {
        if let StudyResult::Intervals(intervals) = self.kept_intervals(entry)? { Some(intervals) } else { None }
    }

    fn lacks_intervals(&self, entry: &Entry) -> bool {
        self.wants_intervals(entry) && matches!(self.kept_intervals(entry), None | Some(StudyResult::Progress(_)))
    }

    pub(super) fn next_repeat(&self, entry: &Entry) -> Option<Asked> {
        let question = Question::Intervals(self.sequences.of(entry.id).setup.correction.uncertainty);
        self.lacks_intervals(entry).then(|| self.ask(entry, question))
    }

    /// For a report that is looked at, which waits for them.
    pub(in crate::workbench) fn next_repeat_for_report(&self) -> Option<Asked> {
        self.report.opened.and_then(|_| self.reported().find_map(|entry| self.next_repeat(entry)))
    }

    /// How many of the report's runs have their intervals.
    pub fn report_progress(&self) -> Progress {
        Progress {
            done: self.reported().filter(|entry| !self.lacks_intervals(entry)).count(),
            all: self.reported().count(),
        }
    }

    pub(in crate::workbench) fn file_intervals(
        &mut self,
        (id, stamp): (RunId, Stamp),
        uncertainty: Uncertainty,
        result: StudyResult,
    ) {
        if let Some(entry) = self.entry_mut(id) {
            entry.state.intervals = Some(KeptIntervals { stamp, uncertainty, result });
        }
    }
}
