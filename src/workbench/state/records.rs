//! The results that an opened project recorded, and whether today's are the same.

use std::sync::Arc;

use super::{Entry, Runs, Stamp, Workbench};
use crate::saved::RecordedResult;
use crate::sequence::Role;

#[derive(Clone, Debug)]
pub(in crate::workbench) struct KeptRecord {
    result: Arc<RecordedResult>,
    /// The inputs as the project gave them. They are known once its calibration has been made again.
    stamp: Option<Stamp>,
}

impl KeptRecord {
    pub fn new(result: Arc<RecordedResult>) -> Self {
        Self { result, stamp: None }
    }
}

impl Runs {
    /// Ties the records of a project that was just opened to the runs' methods, which must be final.
    pub(in crate::workbench) fn stamp_records(&mut self) {
        let is_new = |entry: &&Entry| entry.state.record.as_ref().is_some_and(|record| record.stamp.is_none());
        let stamps: Vec<_> = self.runs().filter(is_new).map(|entry| (entry.id, self.stamp(entry))).collect();
        for (id, stamp) in stamps {
            if let Some(record) = self.run_mut(id).and_then(|entry| entry.state.record.as_mut()) {
                record.stamp = Some(stamp);
            }
        }
    }

    /// A record says nothing about a run whose settings have been edited since.
    fn standing_record<'a>(&self, entry: &'a Entry) -> Option<&'a Arc<RecordedResult>> {
        let record = entry.state.record.as_ref()?;
        record.stamp.as_ref().is_none_or(|stamp| self.still_holds(stamp, entry)).then_some(&record.result)
    }

    /// What the project recorded for a run, if the same settings now give other numbers, or none.
    pub fn changed_record<'a>(&self, entry: &'a Entry) -> Option<&'a RecordedResult> {
        let record = self.standing_record(entry).filter(|_| self.is_current(entry))?;
        let agrees = entry.results().is_some_and(|results| record.agrees_with(results));
        (!agrees).then_some(record.as_ref())
    }

    /// What a project holds of a run's results. A record that differs stays until the user has accepted the change.
    pub(in crate::workbench) fn record_to_save(&self, entry: &Entry) -> Option<Arc<RecordedResult>> {
        if entry.role != Role::Sample {
            return None;
        }
        if !self.is_current(entry) || self.changed_record(entry).is_some() {
            return self.standing_record(entry).cloned();
        }
        Some(Arc::new(RecordedResult::of(entry.prepared()?, entry.results()?, &self.method(entry))))
    }
}

impl Workbench {
    /// Lets today's results take the place of the recorded ones.
    pub fn accept_changed_results(&mut self) {
        let changed: Vec<_> = self
            .entries()
            .filter(|entry| self.sequences.changed_record(entry).is_some())
            .map(|entry| entry.id)
            .collect();
        for entry in self.sequences.runs_mut().filter(|entry| changed.contains(&entry.id)) {
            entry.state.record = None;
        }
        self.jobs.note_new_results();
    }
}
