//! The workbench's report: which runs it holds, its preview and its files.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Reply, ReportFormat, RunName, Task, render, reported_run};
use crate::analysis::quality::{Input, PlateRun, dilution, time_at};
use crate::analysis::{Method, Prepared, Results};
use crate::project::entry::Stamp;
use crate::project::{Engine, Entry, Job, Role, RunId, Workbench};
use crate::report::{Heading, Report, ReportedRun, html};
use crate::suitability::Dilution;

/// All on which the preview depends.
#[derive(Debug, PartialEq)]
pub(super) struct ReportSubject {
    runs: Vec<(RunId, String, Stamp)>,
    halves: Vec<[RunName; 2]>,
    heading: Heading,
    plates: Option<PlateRun>,
    opened: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct RunRequest {
    id: RunId,
    name: String,
    file: String,
    method: Method,
    done: Option<(Arc<Prepared>, Arc<Results>)>,
    blank: Option<(RunId, String)>,
    half: Option<(RunId, String, Dilution)>,
    note: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReportRequest {
    heading: Heading,
    made: String,
    runs: Vec<RunRequest>,
    plates: Option<PlateRun>,
}

impl Workbench {
    /// Every sample but the run for the plate count, if it gives no result; or the selected run.
    pub fn reported(&self) -> impl Iterator<Item = &Entry> {
        let solute = self.plate_run().filter(|entry| entry.results().is_none()).map(|entry| entry.id);
        self.entries().filter(move |entry| match self.quality.reports_one {
            true => Some(entry.id) == self.selected,
            false => entry.role == Role::Sample && Some(entry.id) != solute,
        })
    }

    /// The report as HTML, once it is made.
    pub fn preview(&self) -> Option<&str> {
        self.quality_state.preview.as_ref().filter(|_| self.reported().next().is_some())?.1.as_deref()
    }

    /// `now` is in seconds since 1970.
    pub fn save_report(&mut self, format: ReportFormat, now: f64) {
        self.quality_state.wanted.push((format, now));
    }

    /// Computes a report's runs again from the files that are open.
    pub fn verify_report(&mut self, file: &str, bytes: &[u8]) {
        let (text, runs) = (String::from_utf8_lossy(bytes).into_owned(), self.entries.keys().copied().collect());
        self.quality_state.verified = None;
        self.schedule.queue.push_back(Job::Quality(Box::new(Task::Verify { file: file.to_owned(), text, runs })));
    }

    pub(super) fn report_task(&mut self) -> Option<Task> {
        if let Some((format, now)) = self.quality_state.wanted.pop() {
            // The page's copies of long runs are thinned, and a workbook needs every slice.
            return Some(Task::Report(self.report_request(now, format != ReportFormat::Xlsx), Some(format)));
        }
        let opened = self.quality_state.report_opened.filter(|_| self.reported().next().is_some())?;
        let involved = self.reported().flat_map(|entry| [Some(entry), self.half_of(entry)]).flatten();
        let subject = ReportSubject {
            runs: involved.map(|entry| (entry.id, entry.summary.name.clone(), self.stamp(entry))).collect(),
            halves: self.quality.halves.clone(),
            heading: self.quality.heading.clone(),
            plates: self.plates().and_then(Result::ok).cloned(),
            opened,
        };
        if self.quality_state.preview.as_ref().is_some_and(|(shown, _)| *shown == subject) {
            return None;
        }
        // The last one stays in view until this one comes.
        let last = self.quality_state.preview.take().and_then(|(_, html)| html);
        self.quality_state.preview = Some((subject, last));
        Some(Task::Report(self.report_request(opened, true), None))
    }

    fn report_request(&self, now: f64, reuses_results: bool) -> Box<ReportRequest> {
        let column = self.named_column();
        let run = |entry: &Entry| {
            let method = self.method(entry);
            let analysis = entry.analysis.clone().filter(|_| reuses_results && self.is_current(entry)[1]);
            let half = self
                .half_of(entry)
                .and_then(|half| Some((half.id, half.file.clone(), dilution(entry.results()?, half.results()?))));
            RunRequest {
                id: entry.id,
                name: entry.summary.name.clone(),
                file: entry.file.clone(),
                done: analysis.and_then(|analysis| analysis.prepared.zip(analysis.results.ok())),
                blank: entry
                    .blank
                    .and_then(|id| self.entry(id))
                    .filter(|blank| blank.role == Role::Blank)
                    .map(|blank| (blank.id, blank.file.clone())),
                half,
                note: entry
                    .note
                    .clone()
                    .or((self.is_example() || entry.is_simulated).then(|| "This run is simulated.".to_owned())),
                method: Method { calibration: method.calibration.as_ref().and(column.clone()), ..method },
            }
        };
        let plates = self.plates().and_then(Result::ok).cloned();
        Box::new(ReportRequest {
            heading: self.quality.heading.clone(),
            made: time_at(now),
            runs: self.reported().map(run).collect(),
            plates,
        })
    }
}

impl Engine {
    pub(super) fn report(
        &self,
        ReportRequest { heading, made, runs, plates }: ReportRequest,
        format: Option<ReportFormat>,
    ) -> Reply {
        let input = |id: RunId, file: &str| Input::new(file, self.export(id));
        let reported = |run: RunRequest| ReportedRun {
            name: run.name,
            blank: run.blank.map(|(id, file)| input(id, &file)),
            half: run.half.map(|(id, file, dilution)| (input(id, &file), dilution)),
            note: run.note,
            ..reported_run(&run.file, self.export(run.id), run.method, run.done)
        };
        let report = Report { heading, made, runs: runs.into_iter().map(reported).collect(), plates };
        let Some(format) = format else { return Reply::Preview(html(&report, "null")) };
        let file = format!("elugram-report.{}", format.extension());
        match render(&report, format) {
            Ok(bytes) => Reply::File(file, bytes.into()),
            Err(text) => Reply::Failure { file, text },
        }
    }
}
