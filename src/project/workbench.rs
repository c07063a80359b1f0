//! Everything on the page, as a plain value. The page edits it and shows it; `schedule` says
//! what the engine must do to bring its results up to date.

use std::collections::BTreeMap;

use super::engine::Table;
use super::schedule::Schedule;
use super::studies::{Findings, StudySetup};
use super::{CalibrationSetup, CalibrationSource, CorrectionSetup, Entry, Job, Role, RunId, Stored};
use crate::analysis::{CalibrationReport, CalibrationRow, ColumnCalibration, Marker, Method};
use crate::broadening::Kernel;
use crate::report::results_csv;

/// Something that the user should know about a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub file: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Download {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Calibrated {
    /// The runs that the report's rows count.
    pub runs: Vec<RunId>,
    pub report: CalibrationReport,
}

impl Calibrated {
    pub fn rows_of(&self, id: RunId) -> impl Iterator<Item = &CalibrationRow> {
        self.report.rows.iter().filter(move |row| self.runs.get(row.run) == Some(&id))
    }

    pub fn problem_of(&self, id: RunId) -> Option<&str> {
        self.report.problems.iter().find(|(run, _)| self.runs.get(*run) == Some(&id)).map(|(_, text)| text.as_str())
    }
}

#[derive(Debug, Default)]
pub struct Workbench {
    pub selected: Option<RunId>,
    /// In mL/min, for the runs whose files give none.
    pub flow: Option<f64>,
    pub calibration: CalibrationSetup,
    pub correction: CorrectionSetup,
    pub studies: StudySetup,
    /// While a handle is held, the slow correction waits.
    pub dragging: bool,
    pub notices: Vec<Notice>,
    /// Files that are ready for the user to save.
    pub downloads: Vec<Download>,
    pub(super) entries: BTreeMap<RunId, Entry>,
    pub(super) is_example: bool,
    pub(super) calibrated: Option<Calibrated>,
    pub(super) findings: Findings,
    pub(super) schedule: Schedule,
}

impl Workbench {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Entry> {
        self.entries().filter(move |entry| entry.role == role)
    }

    pub fn entry(&self, id: RunId) -> Option<&Entry> {
        self.entries.get(&id)
    }

    pub fn entry_mut(&mut self, id: RunId) -> Option<&mut Entry> {
        self.entries.get_mut(&id)
    }

    pub fn current(&self) -> Option<&Entry> {
        self.entry(self.selected?)
    }

    pub fn current_mut(&mut self) -> Option<&mut Entry> {
        self.entry_mut(self.selected?)
    }

    /// Whether the runs are the simulated example's.
    pub fn is_example(&self) -> bool {
        self.is_example
    }

    pub fn calibrated(&self) -> Option<&Calibrated> {
        self.calibrated.as_ref()
    }

    pub fn column(&self) -> Option<&ColumnCalibration> {
        self.calibrated.as_ref()?.report.calibration.as_ref().ok()
    }

    /// The kernel that corrects runs on the shared calibration.
    pub fn kernel(&self) -> Option<&Kernel> {
        self.schedule.shared.kernel()
    }

    pub fn remove(&mut self, ids: &[RunId]) {
        self.entries.retain(|id, _| !ids.contains(id));
        self.schedule.queue.push_back(Job::Forget(ids.to_vec()));
        self.is_example &= !self.entries.is_empty();
        self.select_if_none();
    }

    pub(super) fn select_if_none(&mut self) {
        if self.current().is_none() {
            let first = self.with_role(Role::Sample).chain(self.entries()).next().map(|entry| entry.id);
            self.selected = first;
        }
    }

    /// A file's own calibration serves until one is entered, or made on the same instrument.
    pub fn uses_own_calibration(&self, entry: &Entry) -> bool {
        let is_replaced = || {
            let same_format =
                || self.with_role(Role::Standard).any(|other| other.summary.format == entry.summary.format);
            self.column().is_some() && (self.calibration.source != CalibrationSource::Standards || same_format())
        };
        entry.summary.has_calibration && entry.own_calibration.unwrap_or_else(|| !is_replaced())
    }

    /// How a run is read: its own settings, and the shared flow if it needs one.
    pub(super) fn reading(&self, entry: &Entry) -> Method {
        let flow = entry.method.flow.or(self.flow.filter(|_| entry.summary.flow.is_none()));
        let marker = if entry.role == Role::Marker { Marker::Off } else { entry.method.marker };
        Method { flow, marker, ..entry.method.clone() }
    }

    /// Every setting of a run's analysis.
    pub fn method(&self, entry: &Entry) -> Method {
        let Method { calibration, kernel, correction, .. } = self.schedule.shared.clone();
        let calibration = calibration.filter(|_| !self.uses_own_calibration(entry));
        Method { calibration, kernel, correction, uncertainty: self.correction.uncertainty, ..self.reading(entry) }
    }

    /// The standards' polymer: as chosen, or else as their names have it.
    pub fn material(&self) -> Option<String> {
        let named = || self.with_role(Role::Standard).find_map(|entry| entry.material).map(String::from);
        self.calibration.settings.material.clone().or_else(named)
    }

    /// The flow marker's reference volume: as typed, or else from a run in the role of marker.
    pub fn marker(&self) -> Option<f64> {
        let measured = || self.with_role(Role::Marker).find_map(|entry| entry.prepared()?.tallest_peak);
        self.calibration.settings.marker.or_else(measured)
    }

    /// One row for each sample, and for the selected run.
    pub fn save_results(&mut self) {
        let runs = self.entries().filter(|entry| entry.role == Role::Sample || Some(entry.id) == self.selected);
        let rows = runs.filter_map(|entry| {
            let results = entry.analysis.as_ref()?.results.as_deref().map_err(String::as_str);
            Some((entry.summary.name.as_str(), entry.file.as_str(), results))
        });
        let text = format!("\u{feff}{}", results_csv(rows));
        self.downloads.push(Download { name: "elugram-results.csv".to_owned(), text });
    }

    pub fn save_slices(&mut self) {
        self.save_table(Table::Slices, "slices");
    }

    pub fn save_traces(&mut self) {
        self.save_table(Table::Traces, "corrected");
    }

    fn save_table(&mut self, table: Table, suffix: &str) {
        let Some(entry) = self.current() else { return };
        let file = format!("{} {suffix}.csv", entry.summary.name);
        let job = Job::Table { id: entry.id, method: Box::new(self.method(entry)), table, file };
        self.schedule.queue.push_back(job);
    }

    pub fn save_method(&mut self) {
        let text = self.current().map(|entry| self.method(entry).to_json());
        self.downloads.extend(text.map(|text| Download { name: "elugram-method.json".to_owned(), text }));
    }

    pub fn save_calibration(&mut self) {
        let text = self.column().map(Stored::to_json);
        self.downloads.extend(text.map(|text| Download { name: "elugram-calibration.json".to_owned(), text }));
    }
}
