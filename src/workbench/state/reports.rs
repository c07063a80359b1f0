//! The workbench's report: which runs it holds, its preview and its files.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Entry, Stamp, Workbench};
use crate::analysis::{Acceptance, Finding, Input, Intervals, PlateRun, Prepared, Results, dilution, test_plates};
use crate::import::Export;
use crate::report::{Report, ReportFormat, ReportedRun, html};
use crate::saved::{Heading, MethodFile};
use crate::sequence::{Role, RunId, RunName};
use crate::suitability::Dilution;
use crate::text::time_at;
use crate::workbench::Job;

#[derive(Debug, Default)]
pub struct ReportSetup {
    pub heading: Heading,
    /// Whether the report is of the selected run, and not of every sample.
    pub reports_one: bool,
    /// While the report is looked at, the seconds from 1970 to when it was opened.
    pub opened: Option<f64>,
    /// The table of the last report that was verified, as HTML.
    pub verified: Option<String>,
    /// What the preview that was last asked for shows.
    pub(in crate::workbench) previewed: Option<ReportSubject>,
    /// The latest preview, which stays in view until the next one comes.
    pub(in crate::workbench) preview: Option<String>,
    /// Files that were asked for, with the time.
    wanted: Vec<(ReportFormat, f64)>,
}

/// All on which the preview depends.
#[derive(Debug, PartialEq)]
pub(in crate::workbench) struct ReportSubject {
    runs: Vec<(RunId, String, Stamp, Option<Acceptance>)>,
    sequences: Vec<String>,
    has_intervals: bool,
    halves: Vec<(RunName, RunName)>,
    heading: Heading,
    plates: Option<PlateRun>,
    opened: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct RunRequest {
    id: RunId,
    name: String,
    sequence: String,
    has_plates: bool,
    file: String,
    method: MethodFile,
    done: Option<(Arc<Prepared>, Arc<Results>)>,
    blank: Option<(RunId, String)>,
    half: Option<(RunId, String, Dilution)>,
    known: Vec<Finding>,
    intervals: Option<Intervals>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReportRequest {
    heading: Heading,
    made: String,
    runs: Vec<RunRequest>,
    plates: Option<PlateRun>,
}

impl ReportSetup {
    pub(in crate::workbench) fn is_asked_for(&self) -> bool {
        self.opened.is_some() || !self.wanted.is_empty()
    }
}

impl ReportRequest {
    /// Analyses the runs whose results it does not carry.
    pub(in crate::workbench) fn report<'a>(self, export_of: impl Fn(RunId) -> &'a Export) -> Report {
        let input = |id: RunId, file: &str| Input::new(file, export_of(id));
        let reported = |run: RunRequest| ReportedRun {
            name: run.name,
            sequence: Some(run.sequence),
            has_plates: run.has_plates,
            blank: run.blank.map(|(id, file)| input(id, &file)),
            half: run.half.map(|(id, file, dilution)| (input(id, &file), dilution)),

            intervals: run.intervals,
            ..ReportedRun::new(&run.file, export_of(run.id), run.method, run.known, run.done)
        };
        let runs = self.runs.into_iter().map(reported).collect();
        Report { heading: self.heading, made: self.made, runs, plates: self.plates }
    }
}

impl Workbench {
    /// Every sample but the run for the plate count, if it gives no result; or the selected run.
    pub fn reported(&self) -> impl Iterator<Item = &Entry> {
        let solute = self.plate_run().filter(|entry| entry.results().is_none()).map(|entry| entry.id);
        self.entries().filter(move |entry| {
            if self.report.reports_one {
                Some(entry.id) == self.selection.run
            } else {
                entry.role == Role::Sample && Some(entry.id) != solute
            }
        })
    }

    /// The report as HTML, once it is made.
    pub fn preview(&self) -> Option<&str> {
        self.report.preview.as_deref().filter(|_| self.reported().next().is_some())
    }

    /// The report as HTML, on the settings as they stand this instant. A browser that prints waits for no worker, so
    /// whatever is out of date is worked out here, apart from the intervals. `now` is in seconds since 1970.
    pub fn report_at_once(&mut self, now: f64) -> Option<String> {
        self.reported().next()?;
        let unread = |entry: &Entry| (entry.id, (entry.file.clone(), entry.state.source.clone(), OnceCell::new()));
        let files: BTreeMap<_, _> = self.entries().map(unread).collect();
        let export_of = |id: RunId| {
            let (file, source, export) = &files[&id];
            export.get_or_init(|| source.export(file).unwrap_or_default())
        };
        self.sequences.resolve(&export_of);
        if let Some(request) = self.plate_request().filter(|_| self.plates().is_none()) {
            let count = test_plates(&request.file, export_of(request.id), &request.method, request.settings);
            self.column_tests.counted = Some((request, count));
        }
        Some(html(&self.report_request(now, true).report(export_of), "null"))
    }

    /// `now` is in seconds since 1970.
    pub fn save_report(&mut self, format: ReportFormat, now: f64) {
        self.report.wanted.push((format, now));
    }

    /// Computes a report's runs again from the files that are open.
    pub fn verify_report(&mut self, file: &str, bytes: &[u8]) {
        self.report.verified = None;
        self.jobs.request(Job::Verify { file: file.to_owned(), bytes: bytes.to_vec() });
    }

    /// A file that was asked for, or else the preview if it is out of date.
    pub(in crate::workbench) fn report_job(&mut self) -> Option<Job> {
        if let Some((format, now)) = self.report.wanted.pop() {
            // The page's copies of long runs are thinned, and a workbook needs every slice.
            return Some(Job::Report(self.report_request(now, format != ReportFormat::Xlsx), format));
        }
        let opened = self.report.opened.filter(|_| self.reported().next().is_some())?;
        let involved = self.reported().flat_map(|entry| [Some(entry), self.half_of(entry)]).flatten();
        let subject = ReportSubject {
            runs: involved
                .map(|entry| (entry.id, entry.name().to_owned(), self.sequences.stamp(entry), entry.acceptance.clone()))
                .collect(),
            halves: self.column_tests.halves.clone(),
            sequences: self.reported().map(|entry| self.sequences.of(entry.id).name().to_owned()).collect(),
            has_intervals: !self.studies.skips_intervals,
            heading: self.report.heading.clone(),
            plates: self.plates().and_then(Result::ok).cloned(),
            opened,
        };
        if self.report.previewed.as_ref() == Some(&subject) {
            return None;
        }
        self.report.previewed = Some(subject);
        Some(Job::Preview(self.report_request(opened, true)))
    }

    fn report_request(&self, now: f64, reuses_results: bool) -> Box<ReportRequest> {
        let run = |entry: &Entry| {
            let analysis = entry.state.analysis.clone().filter(|_| reuses_results && self.sequences.is_current(entry));
            let half = self
                .half_of(entry)
                .filter(|half| self.sequences.is_current(half) && self.sequences.is_current(entry))
                .and_then(|half| Some((half.id, half.file.clone(), dilution(entry.results()?, half.results()?))));
            let is_simulated = self.is_example() || entry.is_simulated;
            RunRequest {
                id: entry.id,
                name: entry.name().to_owned(),
                sequence: self.sequences.of(entry.id).name().to_owned(),
                has_plates: self.shown().run(entry.id).is_some(),
                file: entry.file.clone(),
                method: self.sequences.method_file(entry),
                done: analysis.and_then(|analysis| analysis.prepared.zip(analysis.results.ok())),
                blank: self.sequences.of(entry.id).blank_run(entry).map(|blank| (blank.id, blank.file.clone())),
                half,
                intervals: self.intervals_of(entry).cloned(),
                known: self
                    .sequences
                    .findings_on(entry)
                    .into_iter()
                    .chain(is_simulated.then_some(Finding::Simulated))
                    .collect(),
            }
        };
        Box::new(ReportRequest {
            heading: self.report.heading.clone(),
            made: time_at(now),
            runs: self.reported().map(run).collect(),
            plates: self.plates().and_then(Result::ok).cloned(),
        })
    }
}
