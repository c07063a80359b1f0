//! What the engines should do next.
//!
//! Each engine has a lane, and one job at a time. The next is chosen only when that returns, from
//! the settings as they then stand, so edits never pile up behind a slow job. Every answer is filed
//! with the inputs that it answers, and counts as stale once they differ. The engine of lane 0 holds
//! the runs and does everything; the others help with a batch, and are sent each run's bytes.

use super::{Job, Outstanding};
use crate::sequence::{Role, Step};
use crate::workbench::state::{Entry, Freshness, StudyKind, Workbench};

/// Fewer samples are not worth starting another engine for.
const LEAST_BATCH: usize = 8;

impl Workbench {
    /// For lane 0. Call it after every edit and every answer. `None` while a job is out, or if all is current.
    pub fn next_job(&mut self) -> Option<Job> {
        let mut step = self.sequences.next_step();
        if self.apply_waiting_settings() {
            step = self.sequences.next_step();
        }
        self.record_edit();
        if step.is_none() && self.arriving() == 0 {
            self.sequences.stamp_records();
        }
        if self.jobs.lanes.contains_key(&0) || self.jobs.has_given_up() {
            return None;
        }
        let (outstanding, job) = self.choose_job(step)?;
        self.jobs.lanes.insert(0, outstanding);
        Some(job)
    }

    fn choose_job(&mut self, step: Option<Step>) -> Option<(Outstanding, Job)> {
        if let Some(job) = self.supply().or_else(|| self.jobs.queue.pop_front()) {
            return Some((Outstanding::of_queued(&job), job));
        }
        if self.arriving() > 0 {
            return None;
        }
        let is_simulated = self.simulated().is_some_and(|(_, is_current)| is_current);
        if self.studies.open == Some(StudyKind::Simulator) && !is_simulated {
            let setup = Box::new(self.simulator.clone());
            return Some((Outstanding::Simulation(setup.clone()), Job::Simulate(setup)));
        }
        if let Some(step) = step {
            return Some((Outstanding::Step(step.clone()), Job::Step(step)));
        }
        if let Some((entry, wanted)) = self.most_urgent() {
            let method = self.method(entry);
            let (id, correct) =
                (entry.id, wanted == Freshness::Current || !(method.corrects() || method.components.is_some()));
            let stamp = Box::new(self.sequences.stamp(entry));
            return Some((
                Outstanding::Analysis { id, stamp, correct },
                Job::Analyze { id, method: Box::new(method.into()), correct },
            ));
        }
        // A report needs the results that the other lanes are still working on.
        if self.jobs.lanes.is_empty() {
            if let Some(request) = self.plate_request().filter(|_| self.plates().is_none()).map(Box::new) {
                return Some((Outstanding::Plates(request.clone()), Job::Plates(request)));
            }
            if let Some((job, subject, question)) = self.next_repeat_for_report() {
                return Some((Outstanding::Study(Box::new((subject, question))), job));
            }
            if self.further_channels() == 0
                && let Some(job) = self.report_job()
            {
                return Some((Outstanding::Request, job));
            }
        }
        if !self.jobs.has_helpers
            && let Some(work) = self.next_channels()
        {
            return Some(work);
        }
        let (job, subject, question) = self.next_question()?;
        Some((Outstanding::Study(Box::new((subject, question))), job))
    }

    /// For any other lane, after `next_job`. These work through the samples from the last.
    pub fn next_batch_job(&mut self, lane: usize) -> Option<Job> {
        if !self.jobs.lanes.contains_key(&lane)
            && let Some((outstanding, job)) = self.next_channels()
        {
            self.jobs.lanes.insert(lane, outstanding);
            return Some(job);
        }
        let jobs = &self.jobs;
        let must_wait =
            !self.sequences.is_resolved() || self.arriving() > 0 || jobs.is_cancelled || self.selection.is_dragging;
        if must_wait
            || jobs.losses > 0
            || jobs.lanes.contains_key(&lane)
            || self.with_role(Role::Sample).count() < LEAST_BATCH
        {
            return None;
        }
        let is_open = |entry: &&Entry| {
            entry.role == Role::Sample && Some(entry.id) != self.selection.run && self.lacks(entry, Freshness::Current)
        };
        let entry = self.entries().rev().find(is_open)?;
        let outstanding =
            Outstanding::Analysis { id: entry.id, stamp: Box::new(self.sequences.stamp(entry)), correct: true };
        let job = Job::AnalyzeSource {
            file: entry.file.clone(),
            source: self.source_in_use(entry).clone(),
            method: Box::new(self.method(entry)),
        };
        self.jobs.lanes.insert(lane, outstanding);
        Some(job)
    }

    /// Whether any result is yet to come.
    pub fn is_busy(&self) -> bool {
        !self.jobs.has_given_up() && (!self.jobs.lanes.is_empty() || self.is_reading() || self.selection.is_dragging)
    }

    /// Whether files are being read, or runs other than the selected one analysed.
    pub fn is_in_batch(&self) -> bool {
        let is_other =
            |out: &Outstanding| matches!(out, Outstanding::Analysis { id, .. } if Some(*id) != self.selection.run);
        self.arriving() > 0 || self.jobs.lanes.values().any(is_other)
    }

    /// Whether the runs' results match the settings, whatever study is still going on.
    pub fn is_settled(&self) -> bool {
        let only_studies =
            self.jobs.lanes.values().all(|out| matches!(out, Outstanding::Study(_) | Outstanding::Channels { .. }));
        let is_left =
            || self.jobs.is_cancelled && self.with_role(Role::Sample).any(|entry| !self.sequences.is_current(entry));
        only_studies
            && self.arriving() == 0
            && !self.selection.is_dragging
            && !is_left()
            && self.most_urgent().is_none()
    }

    /// It grows when new results have come in, and is `None` while more are to come.
    pub fn results_revision(&self) -> Option<u64> {
        let is_analysing = |out: &Outstanding| matches!(out, Outstanding::Step(_) | Outstanding::Analysis { .. });
        (!self.selection.is_dragging && !self.jobs.lanes.values().any(is_analysing))
            .then_some(self.jobs.results_revision)
    }

    /// Until it is called with `false`, only the selected run is analysed. Files not yet read are left out.
    pub fn set_cancelled(&mut self, is_cancelled: bool) {
        self.jobs.is_cancelled = is_cancelled;
        if is_cancelled {
            self.skip_unread_files();
        }
    }

    /// Whether it needs an analysis to be that fresh, and none is under way.
    fn lacks(&self, entry: &Entry, wanted: Freshness) -> bool {
        let is_out = |out: &Outstanding| matches!(out, Outstanding::Analysis { id, .. } if *id == entry.id);
        let must_wait =
            (wanted == Freshness::Current && self.selection.is_dragging) || self.jobs.lanes.values().any(is_out);
        !must_wait && self.sequences.freshness(entry) < wanted
    }

    /// The selected run comes first, and a quick uncorrected result before a slow corrected one.
    fn most_urgent(&self) -> Option<(&Entry, Freshness)> {
        const STAGES: [Freshness; 2] = [Freshness::Uncorrected, Freshness::Current];
        let applied = self.jobs.settings_to_apply.as_ref().map(|(source, _)| *source);
        let is_wanted = |entry: &&Entry| {
            Some(entry.id) == applied
                || (!self.jobs.is_cancelled && (entry.state.overlay || entry.role != Role::Standard))
        };
        let selected = STAGES.into_iter().filter_map(|stage| Some((self.current()?, stage)));
        let rest =
            STAGES.into_iter().flat_map(|stage| self.entries().filter(is_wanted).map(move |entry| (entry, stage)));
        selected.chain(rest).find(|(entry, stage)| self.lacks(entry, *stage))
    }
}
