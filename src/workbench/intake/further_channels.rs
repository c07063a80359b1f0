//! The further channels of large injections, which are read after the first results and by the helpers.
//!
//! Such a run arrives with its refractometer alone. The other channels then join its source, so that a project holds
//! them. The first engine goes on reading the refractometer alone until something needs more.

use std::collections::VecDeque;
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::FileError;
use crate::detectors::{Detectors, Evaluation};
use crate::import::{ImportError, base_name};
use crate::saved::Source;
use crate::sequence::{Role, RunId, Summary};
use crate::workbench::jobs::Outstanding;
use crate::workbench::{Entry, Job, StudyKind, Workbench};

#[derive(Debug, Default)]
pub(in crate::workbench) struct FurtherChannels {
    /// The injections whose files are yet to be handed over.
    expected: usize,
    /// Each injection's files with their paths, the refractometer's first.
    waiting: VecDeque<Vec<(String, ByteBuf)>>,
}

impl Workbench {
    /// Announces injections that will each follow through `add_further_channels`.
    pub fn expect_further_channels(&mut self, count: usize) {
        self.intake.further.expected += count;
    }

    /// All files of an injection whose refractometer was added before, with that one first.
    pub fn add_further_channels(&mut self, files: Result<Vec<(String, Vec<u8>)>, FileError>) {
        self.intake.further.expected = self.intake.further.expected.saturating_sub(1);
        match files {
            Ok(files) => {
                self.intake
                    .further
                    .waiting
                    .push_back(files.into_iter().map(|(path, bytes)| (path, bytes.into())).collect());
            }
            Err(error) => self.outbox.notify_once("Further channels", error),
        }
    }

    /// The number of injections that still lack their further channels.
    pub fn further_channels(&self) -> usize {
        let out = self.jobs.outstanding().filter(|out| matches!(out, Outstanding::Channels { .. })).count();
        self.intake.further.expected + self.intake.further.waiting.len() + out
    }

    /// Whether any file is yet to become part of the work.
    pub fn is_reading(&self) -> bool {
        self.arriving() + self.further_channels() > 0
    }

    pub(in crate::workbench) fn next_channels(&mut self) -> Option<(Outstanding, Job)> {
        while self.arriving() == 0
            && let Some(files) = self.intake.further.waiting.pop_front()
        {
            // The run may have been refused or removed, or may have been open with all its channels before.
            let is_its = |entry: &&Entry| files.first().is_some_and(|(path, _)| base_name(path) == entry.file);
            if let Some(entry) = self.entries().filter(is_its).rfind(|entry| entry.summary.detectors.len() == 1) {
                let (first, layouts) = (entry.state.source.clone(), entry.state.source.layouts.clone());
                return Some((Outstanding::Channels { id: entry.id, first }, Job::Complete { files, layouts }));
            }
        }
        None
    }

    pub(in crate::workbench) fn accept_channels(
        &mut self,
        id: RunId,
        first: &Arc<Source>,
        outcome: Result<(Box<Summary>, Arc<Source>, bool), ImportError>,
    ) {
        let (mut summary, source, has_notices) = match outcome {
            Ok(completed) => completed,
            Err(error) => return self.outbox.notify("Further channels", error),
        };
        // A notice belongs among the run's warnings, so its results are then worked out again, from all channels.
        summary.fingerprint = summary.fingerprint.wrapping_add(u32::from(has_notices));
        self.history.complete_run(id, first, &summary, &source);
        if let Some(entry) = self.entry_mut(id).filter(|entry| entry.state.source == *first) {
            entry.state.first_channel = Some(first.clone()).filter(|_| !has_notices);
            (entry.summary, entry.state.source) = (*summary, source);
        }
    }

    /// As much of a run as the work in hand needs.
    pub(in crate::workbench) fn source_in_use<'a>(&self, entry: &'a Entry) -> &'a Arc<Source> {
        entry.state.first_channel.as_ref().filter(|_| !self.needs_all_channels(entry)).unwrap_or(&entry.state.source)
    }

    fn needs_all_channels(&self, entry: &Entry) -> bool {
        let reads_another = |entry: &Entry| {
            entry.method.reading.detector.is_some() && entry.method.reading.detector != entry.summary.usual_detector
        };
        let is_looked_at = matches!(self.studies.open, Some(StudyKind::Channels | StudyKind::Remedies));
        let is_asked_for = |job: &Job| match job {
            Job::Table { id, .. } | Job::FitDetectors(id, ..) => *id == entry.id,
            job => matches!(job, Job::Link(..) | Job::Verify { .. }),
        };
        reads_another(entry)
            || (entry.role == Role::Blank && self.entries().any(reads_another))
            || entry.method.evaluation != Evaluation::default()
            || self.sequences.of(entry.id).setup.detectors != Detectors::default()
            || (is_looked_at && self.selection.run == Some(entry.id))
            || (self.report.is_asked_for() && self.reported().any(|reported| reported.id == entry.id))
            || self.jobs.queued().any(is_asked_for)
    }
}
