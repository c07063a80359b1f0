//! Everything on the page, as a plain value. The page edits it and shows it; `schedule` says
//! what the engine must do to bring its results up to date.

use std::collections::BTreeMap;

use super::engine::Table;
use super::history::History;
use super::quality::{QualitySetup, QualityState};
use super::schedule::Schedule;
use super::studies::{Finding, Findings, StudySetup};
use super::{
    CalibrationSetup, CalibrationSource, CorrectionSetup, Entry, Job, Link, Role, RunId, SimulatorSetup, Stored,
};
use crate::analysis::{CalibrationReport, CalibrationRow, ColumnCalibration, Marker, Method, Polarity};
use crate::broadening::Kernel;
use crate::detectors::Detectors;
use crate::figure::OverlaySetup;
use crate::import::Layouts;
use crate::report::{RunResults, results_csv};

/// Something that the user should know about a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub file: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Download {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Download {
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: content.into() }
    }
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
    pub simulator: SimulatorSetup,
    pub(super) detectors: Detectors,
    pub quality: QualitySetup,
    pub quality_state: QualityState,
    pub layouts: Layouts,
    pub overlay: OverlaySetup,
    /// The one that was asked for, until the user has seen it.
    pub link: Option<Link>,
    /// A method that was opened, for the samples that are added later.
    pub(super) template: Option<Method>,
    pub(super) history: History,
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
        self.entries.values_mut().for_each(|entry| entry.blank = entry.blank.filter(|blank| !ids.contains(blank)));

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
        self.has_own_instrument(entry)
            || (entry.summary.has_calibration && entry.own_calibration.unwrap_or_else(|| !is_replaced()))
    }

    /// How a run is read: its own settings, and the shared flow if it needs one.
    pub(super) fn reading(&self, entry: &Entry) -> Method {
        let flow = entry.method.flow.or(self.flow.filter(|_| entry.summary.flow.is_none()));
        if matches!(entry.role, Role::Blank | Role::Marker) {
            return Method {
                flow,
                marker: Marker::Off,
                polarity: Polarity::Positive,
                blank: None,
                ..entry.method.clone()
            };
        }
        let blank = entry
            .blank
            .and_then(|id| self.entry(id))
            .filter(|blank| blank.role == Role::Blank)
            .and_then(|blank| blank.as_blank.clone());
        Method { flow, blank: blank.or_else(|| entry.method.blank.clone()), ..entry.method.clone() }
    }

    /// Whether a blank is taken off it.
    pub fn is_less_a_blank(&self, entry: &Entry) -> bool {
        self.reading(entry).blank.is_some()
    }

    /// Sets the flow of one run, or the shared one. Volumes that were set by hand follow their peaks.
    pub fn set_flow(&mut self, run: Option<RunId>, flow: Option<f64>) {
        let flow_of = |bench: &Self, entry: &Entry| {
            let calibrated = bench
                .column()
                .filter(|_| bench.calibration.source == CalibrationSource::Saved)
                .and_then(|column| column.flow);
            bench.reading(entry).flow.or(entry.summary.flow).or(calibrated).filter(|_| entry.is_timed()).unwrap_or(1.0)
        };
        let (before, shared): (Vec<f64>, _) = (self.entries().map(|entry| flow_of(self, entry)).collect(), self.flow);
        match run.and_then(|id| self.entries.get_mut(&id)) {
            Some(entry) => entry.method.flow = flow,
            None => self.flow = flow,
        }
        let factors: Vec<f64> =
            self.entries().zip(before).map(|(entry, before)| flow_of(self, entry) / before).collect();
        let standards_moved =
            self.entries().zip(&factors).any(|(entry, factor)| entry.role == Role::Standard && *factor != 1.0);
        self.entries
            .values_mut()
            .zip(factors)
            .filter(|(_, factor)| *factor != 1.0)
            .for_each(|(entry, factor)| entry.scale_volumes(factor));
        if let Some(marker) = self.calibration.settings.marker.as_mut().filter(|_| standards_moved) {
            *marker *= self.flow.unwrap_or(1.0) / shared.unwrap_or(1.0);
        }
    }

    /// Removes every run and every setting.
    pub fn clear(&mut self) {
        self.restore(super::document::Shared::default(), std::iter::empty(), None);
        self.studies.wants_intervals = false;
        self.notices.clear();
    }

    /// Every setting of a run's analysis.
    pub fn method(&self, entry: &Entry) -> Method {
        let (shared, own) = (&self.schedule.shared, self.reading(entry));
        let Method { calibration, kernel, conversion, .. } =
            if self.has_own_instrument(entry) { &own } else { shared }.clone();
        let calibration = calibration.filter(|_| self.has_own_instrument(entry) || !self.uses_own_calibration(entry));
        let detectors = if entry.is_simulated { &own } else { shared }.detectors.clone();
        let (correction, reporting) = (shared.correction, shared.reporting.clone());
        Method {
            calibration,
            kernel,
            correction,
            conversion,
            reporting,
            detectors,
            uncertainty: self.correction.uncertainty,
            ..own
        }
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
            let results = results.and_then(|results| Ok((entry.prepared().ok_or("")?, results)));
            let intervals = match self.intervals().filter(|_| Some(entry.id) == self.selected) {
                Some(Finding::Intervals(intervals)) => Some(&**intervals),
                _ => None,
            };
            Some(RunResults {
                name: &entry.summary.name,
                file: &entry.file,
                results,
                intervals,
                note: entry.note.as_deref(),
            })
        });
        let text = format!("\u{feff}{}", results_csv(rows));
        self.downloads.push(Download::new("elugram-results.csv", text));
    }

    pub fn save_slices(&mut self) {
        self.save_table(Table::Slices, "slices");
    }

    pub fn save_detector_slices(&mut self) {
        self.save_table(Table::Detectors, "detector slices");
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
        self.downloads.extend(text.map(|text| Download::new("elugram-method.json", text)));
    }
}
