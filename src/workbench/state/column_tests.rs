//! The workbench's plate count, checks and column history.

use serde::{Deserialize, Serialize};

use super::{Entry, Workbench};
use crate::analysis::{
    AnalysisError, ColumnCalibration, History, Method, PlateRun, PlateSettings, Replicates, Results, dilution,
};
use crate::saved::Stored;
use crate::sequence::{CalibrationSource, Role, RunId, RunName};
use crate::suitability::{Check, Evidence};
use crate::text::date_at;

#[derive(Debug, Default)]
pub struct ColumnTests {
    /// The run of the test solute; `None` takes the one in the role of marker.
    pub plate_run: Option<RunName>,
    pub plates: PlateSettings,
    /// Runs, each with its repeat at half the concentration.
    pub halves: Vec<(RunName, RunName)>,
    /// Other calibrations, with their names, for the overlay and the column's history.
    pub history: Vec<(String, ColumnCalibration)>,
    /// The latest plate count, with what it answers.
    pub(in crate::workbench) counted: Option<(PlateRequest, Result<PlateRun, AnalysisError>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlateRequest {
    pub id: RunId,
    fingerprint: u32,
    pub file: String,
    pub method: Method,
    pub settings: PlateSettings,
}

impl Workbench {
    pub fn plate_run(&self) -> Option<&Entry> {
        let chosen = self.column_tests.plate_run.as_ref().and_then(|name| self.shown().named(name));
        chosen.or_else(|| self.shown().with_role(Role::Marker).next())
    }

    pub(in crate::workbench) fn plate_request(&self) -> Option<PlateRequest> {
        let entry = self.plate_run()?;
        let mut settings = self.column_tests.plates;
        if entry.role != Role::Marker {
            settings.near = settings.near.or(self.shown().marker());
        }
        let (file, method) = (entry.file.clone(), self.sequences.of(entry.id).method_to_read(entry));
        Some(PlateRequest { id: entry.id, fingerprint: entry.summary.fingerprint, file, method, settings })
    }

    /// `None` without a run, and until the count matches the settings.
    pub fn plates(&self) -> Option<Result<&PlateRun, &AnalysisError>> {
        let (request, outcome) = self.column_tests.counted.as_ref()?;
        (self.plate_request().as_ref() == Some(request)).then_some(outcome.as_ref())
    }

    /// The run that repeats `entry` at half its concentration.
    pub fn half_of(&self, entry: &Entry) -> Option<&Entry> {
        let is_entry = |name: &RunName| self.sequences.named(name).is_some_and(|full| full.id == entry.id);
        let (_, half) = self.column_tests.halves.iter().rfind(|(full, _)| is_entry(full))?;
        self.sequences.named(half).filter(|half| half.id != entry.id)
    }

    /// For the selected run.
    pub fn set_half(&mut self, half: Option<RunName>) {
        let Some(full) = self.current().map(RunName::of) else { return };
        self.column_tests.halves.retain(|(other, _)| *other != full);
        self.column_tests.halves.extend(half.map(|half| (full, half)));
    }

    /// Those of the selected run, and of the column.
    pub fn checks(&self) -> Vec<Check> {
        let results = self.current().and_then(Entry::results);
        let half = self.current().and_then(|entry| self.half_of(entry)?.results());
        let plates = self.plates().and_then(Result::ok).map(|run| run.test.count);
        let evidence = results.map_or_else(Evidence::default, |results| results.assessment.evidence.clone());
        evidence.checks_with(plates, results.zip(half).map(|(full, half)| dilution(full, half)))
    }

    /// Those of the selected run.
    pub fn replicates(&self) -> Option<Replicates> {
        fn member(entry: &Entry) -> Option<(&str, &Results)> {
            Some((entry.method.conditions.group_of(entry.name()), entry.results()?))
        }
        let (group, shown) = member(self.current().filter(|entry| entry.role == Role::Sample)?)?;
        let members = self
            .with_role(Role::Sample)
            .filter_map(member)
            .filter(|(name, results)| *name == group && results.basis == shown.basis);
        Replicates::of(&members.collect::<Vec<_>>()).pop()
    }

    /// Gives every sample the selected run's temperature, concentration and injected volume.
    pub fn share_conditions(&mut self) {
        let Some(source) = self.current().map(|entry| entry.method.conditions.clone()) else { return };
        let halves: Vec<RunId> = self.entries().filter_map(|entry| Some(self.half_of(entry)?.id)).collect();
        for entry in self.sequences.runs_mut().filter(|entry| entry.role == Role::Sample) {
            let conditions = &mut entry.method.conditions;
            (conditions.temperature, conditions.injection_volume) = (source.temperature, source.injection_volume);
            // A run at half concentration keeps its own.
            if !halves.contains(&entry.id) {
                conditions.concentration = source.concentration;
            }
        }
    }

    /// As it is saved: with the plate count, and dated `now`, in seconds since 1970, if it is new
    /// and has no date.
    pub(super) fn recorded_column(&self, now: f64) -> Option<ColumnCalibration> {
        let mut column = self.column()?.clone();
        column.plates = self.plates().and_then(Result::ok).map(|run| run.test.clone()).or(column.plates);
        if self.shown().setup.calibration.source != CalibrationSource::Saved {
            column.logbook.date.get_or_insert_with(|| date_at(now));
        }
        Some(column)
    }

    pub fn save_column(&mut self, now: f64) {
        if let Some(column) = self.recorded_column(now) {
            self.outbox.save("elugram-calibration.json", column.to_json());
        }
    }

    /// The calibrations that were added, and the present one.
    pub fn history(&self, now: f64) -> History {
        let present = self
            .recorded_column(now)
            .filter(|present| self.column_tests.history.iter().all(|(_, other)| other != present));
        History::of(
            &[self.column_tests.history.clone(), Vec::from_iter(present.map(|column| ("Present".to_owned(), column)))]
                .concat(),
        )
    }

    pub fn keep_column(&mut self, now: f64) {
        let Some(column) = self.recorded_column(now) else { return };
        let name = format!(
            "{} · {}",
            self.column_tests.history.len() + 1,
            column.curve.form().map_or("table".to_owned(), |form| form.to_string())
        );
        self.add_to_history(name, column);
    }

    pub fn open_other_column(&mut self, file: &str, bytes: &[u8]) {
        match ColumnCalibration::from_json(bytes) {
            Ok(column) => self.add_to_history(file.trim_end_matches(".json").to_owned(), column),
            Err(error) => self.outbox.notify(file, error),
        }
    }

    fn add_to_history(&mut self, name: String, column: ColumnCalibration) {
        self.column_tests.history.retain(|(_, other)| *other != column);
        self.column_tests.history.push((name, column));
    }
}
