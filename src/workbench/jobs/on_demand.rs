//! The engine's answers to the questions of the selected run's studies.

use super::Engine;
use super::thinning::{MOST_POINTS_SHOWN, thin_distribution};
use crate::analysis::multidetector::{aligned, compare_remedies};
use crate::analysis::{
    AnalysisError, Approach, Compared, IntervalStudy, Method, compare, estimate_from_peak, reinject,
};
use crate::sequence::RunId;
use crate::workbench::state::{Question, StudyResult};

impl Engine {
    pub(in crate::workbench) fn study(
        &mut self,
        id: RunId,
        method: Method,
        question: Question,
    ) -> Result<StudyResult, AnalysisError> {
        let export = self.export(id);
        let prepare = || self.analyser.prepare(export, &method);
        Ok(match question {
            Question::Compare(approach) => {
                let mut compared = self.compare(id, &method, approach).unwrap_or_else(|error| Compared::failed(&error));
                if let Some(distribution) = &mut compared.distribution {
                    thin_distribution(distribution);
                }
                StudyResult::Compared(compared)
            }
            Question::SinglePeak(facts, settings) => {
                StudyResult::Estimates(estimate_from_peak(export, &method, &facts, &settings)?)
            }
            Question::Reinjection(cut, fraction) => {
                let fraction =
                    fraction.map(|(id, method)| self.analyser.prepare(self.export(id), &method)).transpose()?;
                StudyResult::Reinjection(reinject(&prepare()?, &method, cut, fraction.as_ref())?)
            }
            Question::Channels => {
                let mut channels = aligned(export, &prepare()?, &method, &self.analyser)?;
                for channel in &mut channels {
                    channel.trace = channel.trace.bin_to_at_most(MOST_POINTS_SHOWN);
                }
                StudyResult::Channels(channels)
            }
            Question::Remedies => StudyResult::Remedies(compare_remedies(export, &prepare()?, &method)?),
            Question::Intervals(_) => return self.repeat_once(id, method),
        })
    }

    fn compare(&self, id: RunId, method: &Method, approach: Approach) -> Result<Compared, AnalysisError> {
        method.require_conventional("The inversions are compared")?;
        let prepared = self.analyser.prepare(self.export(id), method)?;
        compare(&prepared, &self.analyser.evaluate(self.export(id), &prepared, method, false)?, method, approach)
    }

    /// The intervals advance one repeat at a time, so that an edit never waits for them.
    fn repeat_once(&mut self, id: RunId, method: Method) -> Result<StudyResult, AnalysisError> {
        let mut study = match self.intervals.take() {
            Some((run, settings, study)) if run == id && settings == method => study,
            _ => IntervalStudy::new(self.export(id), &method, &self.analyser)?,
        };
        if let Some(intervals) = study.advance() {
            return Ok(StudyResult::Intervals(Box::new(intervals?)));
        }
        let done = study.done();
        self.intervals = Some((id, method, study));
        Ok(StudyResult::Progress(done))
    }
}
