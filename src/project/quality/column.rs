//! The workbench's plate count, checks and column history.

use serde::{Deserialize, Serialize};

use super::{RunName, Task};
use crate::analysis::quality::{History, PlateRun, PlateSettings, Replicates, date_at, dilution, test_plates};
use crate::analysis::{ColumnCalibration, Method};
use crate::project::{CalibrationSource, Download, Engine, Entry, Notice, Role, RunId, Stored, Workbench};
use crate::suitability::{Check, Evidence};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlateRequest {
    id: RunId,
    file: String,
    method: Method,
    settings: PlateSettings,
}

impl Engine {
    pub(super) fn plates(&self, request: &PlateRequest) -> Result<PlateRun, String> {
        test_plates(&request.file, self.export(request.id), &request.method, request.settings)
    }
}

impl Workbench {
    pub fn plate_run(&self) -> Option<&Entry> {
        self.quality
            .plate_run
            .as_ref()
            .and_then(|name| self.named(name))
            .or_else(|| self.with_role(Role::Marker).next())
    }

    fn plate_request(&self) -> Option<PlateRequest> {
        let entry = self.plate_run()?;
        let settings = PlateSettings {
            near: self.quality.plates.near.or(self.marker().filter(|_| entry.role != Role::Marker)),
            ..self.quality.plates
        };
        Some(PlateRequest { id: entry.id, file: entry.file.clone(), method: self.reading(entry).reading(), settings })
    }

    pub(super) fn plate_task(&self) -> Option<Task> {
        self.plate_request().filter(|_| self.plates().is_none()).map(Box::new).map(Task::Plates)
    }

    /// `None` without a run, and until the count matches the settings.
    pub fn plates(&self) -> Option<Result<&PlateRun, &String>> {
        let (request, outcome) = self.quality_state.plates.as_ref()?;
        (self.plate_request().as_ref() == Some(request)).then_some(outcome.as_ref())
    }

    /// The run that repeats `entry` at half its concentration.
    pub fn half_of(&self, entry: &Entry) -> Option<&Entry> {
        let is_own = |pair: &&[RunName; 2]| self.named(&pair[0]).is_some_and(|full| full.id == entry.id);
        self.named(&self.quality.halves.iter().rfind(is_own)?[1]).filter(|half| half.id != entry.id)
    }

    /// For the selected run.
    pub fn set_half(&mut self, half: Option<RunName>) {
        let Some(full) = self.current().map(RunName::of) else { return };
        self.quality.halves.retain(|pair| pair[0] != full);
        self.quality.halves.extend(half.map(|half| [full, half]));
    }

    /// Those of the selected run, and of the column.
    pub fn checks(&self) -> Vec<Check> {
        let results = self.current().and_then(Entry::results);
        let half = self.current().and_then(|entry| self.half_of(entry)?.results());
        let plates = self.plates().and_then(Result::ok).map(|run| run.test.count);
        let evidence = results.map_or_else(Evidence::default, |results| results.details.evidence.clone());
        evidence.checks_with(plates, results.zip(half).map(|(full, half)| dilution(full, half)))
    }

    /// Those of the selected run.
    pub fn replicates(&self) -> Option<Replicates> {
        fn member(entry: &Entry) -> Option<(&str, &crate::analysis::Results)> {
            Some((entry.method.conditions.group_of(&entry.summary.name), entry.results()?))
        }
        let (group, own) = member(self.current().filter(|entry| entry.role == Role::Sample)?)?;
        let members = self
            .with_role(Role::Sample)
            .filter_map(member)
            .filter(|(name, results)| *name == group && results.basis == own.basis);
        Replicates::of(&members.collect::<Vec<_>>()).pop()
    }

    /// Gives every sample the selected run's temperature, concentration and injected volume.
    pub fn share_conditions(&mut self) {
        let Some(source) = self.current().map(|entry| entry.method.conditions.clone()) else { return };
        let halves: Vec<RunId> = self.entries().filter_map(|entry| Some(self.half_of(entry)?.id)).collect();
        for entry in self.entries.values_mut().filter(|entry| entry.role == Role::Sample) {
            let own = &mut entry.method.conditions;
            (own.temperature, own.injection_volume) = (source.temperature, source.injection_volume);
            // A run at half concentration keeps its own.
            if !halves.contains(&entry.id) {
                own.concentration = source.concentration;
            }
        }
    }

    /// The calibration with the names of its files, which the engine does not know.
    pub(super) fn named_column(&self) -> Option<ColumnCalibration> {
        let mut column = self.column()?.clone();
        for (input, entry) in column.inputs.iter_mut().zip(self.calibrated()?.runs.iter().map(|id| self.entry(*id))) {
            entry.inspect(|entry| input.name.clone_from(&entry.file));
        }
        Some(column)
    }

    /// As it is saved: with the plate count, and dated `now`, in seconds since 1970, if it is new
    /// and has no date.
    fn recorded_column(&self, now: f64) -> Option<ColumnCalibration> {
        let mut column = self.named_column()?;
        column.plates = self.plates().and_then(Result::ok).map(|run| run.test.clone()).or(column.plates);
        if self.calibration.source != CalibrationSource::Saved {
            column.logbook.date.get_or_insert_with(|| date_at(now));
        }
        Some(column)
    }

    pub fn save_column(&mut self, now: f64) {
        let text = self.recorded_column(now).map(|column| column.to_json());
        self.downloads.extend(text.map(|text| Download::new("elugram-calibration.json", text)));
    }

    /// The calibrations that were added, and the present one.
    pub fn history(&self, now: f64) -> History {
        let present =
            self.recorded_column(now).filter(|own| self.quality.history.iter().all(|(_, other)| other != own));
        History::of(
            &[self.quality.history.clone(), Vec::from_iter(present.map(|column| ("Present".to_owned(), column)))]
                .concat(),
        )
    }

    pub fn keep_column(&mut self, now: f64) {
        let Some(column) = self.recorded_column(now) else { return };
        let name = format!(
            "{} · {}",
            self.quality.history.len() + 1,
            column.curve.form().map_or("table".to_owned(), |form| form.to_string())
        );
        self.add_to_history(name, column);
    }

    pub fn open_other_column(&mut self, file: &str, bytes: &[u8]) {
        match ColumnCalibration::from_json(bytes) {
            Ok(column) => self.add_to_history(file.trim_end_matches(".json").to_owned(), column),
            Err(error) => self.notices.push(Notice { file: file.to_owned(), text: error.to_string() }),
        }
    }

    fn add_to_history(&mut self, name: String, column: ColumnCalibration) {
        self.quality.history.retain(|(_, other)| *other != column);
        self.quality.history.push((name, column));
    }
}
