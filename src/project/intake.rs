//! Taking files onto the workbench.

use super::opening::Latecomer;
use super::{
    CalibrationSource, Entry, Job, KernelSource, Notice, Project, Role, RunId, SimulatorSetup, Stored, Summary,
    TableQuestion, Workbench,
};
use crate::analysis::{ColumnCalibration, KernelChoice, Method};
use crate::broadening::Kernel;
use crate::calibration::Library;

pub(super) const MOST_RUNS: usize = 1000;
/// So many standards of one sequence are a calibration series.
const SERIES: usize = 3;

impl Workbench {
    /// Announces files that will follow, each through `add_file`. Nothing is computed before the last.
    pub fn expect_files(&mut self, count: usize) {
        if self.schedule.expected == 0 {
            self.notices.clear();
            self.schedule.is_cancelled = false;
        }
        self.schedule.expected += count;
    }

    /// A run or anything that Elugram saved; or why the file could not be read.
    pub fn add_file(&mut self, file: &str, bytes: Result<Vec<u8>, String>) {
        if self.schedule.is_cancelled {
            return self.skip_file();
        }
        if let Some(latecomers) = &mut self.schedule.latecomers {
            return latecomers.push(Latecomer::File(file.to_owned(), bytes));
        }
        let outcome = bytes.and_then(|bytes| {
            if Project::is_claimed_by(&bytes) {
                self.queue_project(Some(file.to_owned()), bytes);
            } else if SimulatorSetup::is_claimed_by(&bytes) {
                self.simulator = SimulatorSetup::from_json(&bytes).map_err(|error| error.to_string())?;
            } else if Library::is_claimed_by(&bytes) {
                self.open_library(file, &bytes);
            } else if ColumnCalibration::is_claimed_by(&bytes) {
                self.open_calibration(file, ColumnCalibration::from_json(&bytes).map_err(|error| error.to_string())?);
            } else if Method::is_claimed_by(&bytes) {
                self.schedule.opened_method =
                    Some((file.to_owned(), Method::from_json(&bytes).map_err(|error| error.to_string())?));
            } else {
                let id = self.schedule.new_id();
                self.schedule.expected += 1;
                self.queue_import(id, file, bytes);
            }
            Ok(())
        });
        self.arrived(file, outcome);
    }

    pub(super) fn skip_file(&mut self) {
        let text = "The files that had not been read were left out. Add them again to go on.";
        let is_new = self.notices.iter().all(|notice| notice.text != text);
        self.arrived("Cancelled", if is_new { Err(text.to_owned()) } else { Ok(()) });
    }

    pub(super) fn queue_import(&mut self, id: RunId, file: &str, bytes: Vec<u8>) {
        self.schedule.queue.push_back(Job::Import {
            id,
            file: file.to_owned(),
            bytes: Some(bytes),
            layouts: self.layouts.clone(),
        });
    }

    pub(super) fn accept_members(&mut self, mut members: Vec<(String, Result<Vec<u8>, String>)>) {
        members.sort_by_cached_key(|(file, _)| natural_order(file));
        self.expect_files(members.len());
        members.into_iter().for_each(|(file, bytes)| self.add_file(&file, bytes));
        self.arrived("", Ok(()));
    }

    pub(super) fn accept_question(&mut self, question: TableQuestion) {
        self.schedule.questions.push(question);
        self.arrived("", Ok(()));
    }

    pub fn load_example(&mut self) {
        self.expect_files(1);
        self.schedule.queue.push_back(Job::Example);
    }

    pub(super) fn accept_example(&mut self, files: Vec<(String, String)>) {
        self.expect_files(files.len());
        let first = self.schedule.new_id();
        for (file, text) in files {
            self.add_file(&file, Ok(text.into_bytes()));
        }
        self.schedule.example_runs = Some(first..self.schedule.new_id());
        self.arrived("", Ok(()));
    }

    pub(super) fn accept_run(&mut self, id: RunId, file: &str, summary: Result<Summary, String>) {
        let preview = summary.as_ref().ok().and_then(|summary| self.needs_review(id, summary));
        let is_reread = self.entries.contains_key(&id) && summary.is_ok();
        if let (Some(entry), Ok(summary)) = (self.entries.get_mut(&id), &summary) {
            // What was set for its old columns is void.
            (entry.method.detector, entry.method.unit, entry.summary) = (None, None, summary.clone());
            self.schedule.loaded.insert(id, summary.source.clone());
            self.schedule.forget_answers();
        }
        if let Some(preview) = preview {
            return self.accept_question(TableQuestion { id, file: file.to_owned(), cause: None, preview });
        }
        if is_reread {
            return self.arrived(file, Ok(()));
        }
        let outcome = summary.and_then(|summary| {
            if self.entries().any(|entry| entry.file == file && entry.summary.digest == summary.digest) {
                self.schedule.queue.push_back(Job::Forget(vec![id]));
                return Err("It is already open.".to_owned());
            }
            let simulated = self.schedule.simulated_methods.remove(&id);
            let is_example = self.schedule.example_runs.as_ref().is_some_and(|ids| ids.contains(&id))
                || (self.is_example && simulated.is_some());
            if self.is_example && !is_example {
                // Simulated standards must never calibrate a measured sample.
                self.remove(&self.entries.keys().copied().collect::<Vec<_>>());
            }
            if self.entries.len() >= MOST_RUNS {
                self.schedule.queue.push_back(Job::Forget(vec![id]));
                return Err("The page holds 1,000 runs at most. Remove some, or use the command line.".to_owned());
            }
            self.is_example = is_example;
            self.schedule.loaded.insert(id, summary.source.clone());
            let mut entry = Entry::new(id, file.to_owned(), summary);
            entry.method = self.template.clone().filter(|_| entry.role == Role::Sample).unwrap_or_default();
            if let Some(method) = simulated {
                (entry.method, entry.is_simulated) = (method, true);
            }
            self.entries.insert(id, entry);
            self.schedule.batch.push(id);
            Ok(())
        });
        self.arrived(file, outcome);
    }

    pub(super) fn arrived(&mut self, file: &str, outcome: Result<(), String>) {
        self.notices.extend(outcome.err().map(|text| Notice { file: file.to_owned(), text }));
        self.schedule.expected = self.schedule.expected.saturating_sub(1);
        if self.schedule.expected > 0 {
            return;
        }
        self.schedule.reviewing = false;
        let batch = std::mem::take(&mut self.schedule.batch);
        self.set_strangers_aside(&batch);
        let mut listed: Vec<&mut Entry> = self.entries.values_mut().collect();
        listed.sort_by_key(|entry| entry.role as u8);
        listed
            .into_iter()
            .enumerate()
            .filter(|(_, entry)| batch.contains(&entry.id))
            .for_each(|(rank, entry)| entry.take_colour(rank));
        let first = self.with_role(Role::Sample).map(|entry| entry.id).find(|id| batch.contains(id));
        self.selected = first.or(self.selected);
        self.select_if_none();
        if let Some((file, method)) = self.schedule.opened_method.take() {
            self.open_method(&file, method);
        }
        if self.schedule.example_runs.take().is_some() {
            self.schedule.example = Some((self.shared(), self.project().runs));
        }
    }

    /// A run named like a standard is taken for a sample if it is of another polymer than the
    /// series, or a lone one from another sequence.
    fn set_strangers_aside(&mut self, batch: &[RunId]) {
        let keys: Vec<_> =
            self.with_role(Role::Standard).map(|entry| (entry.summary.sequence.clone(), entry.material)).collect();
        let count = |key: &(Option<String>, Option<&str>)| keys.iter().filter(|other| *other == key).count();
        let Some((sequence, material)) =
            keys.iter().rev().max_by_key(|key| count(key)).filter(|key| count(key) >= SERIES)
        else {
            return;
        };
        for entry in self.entries.values_mut().filter(|entry| entry.role == Role::Standard && batch.contains(&entry.id))
        {
            let is_lone = keys.iter().filter(|(other, _)| *other == entry.summary.sequence).count() < SERIES;
            let difference = if entry.material.zip(*material).is_some_and(|(own, usual)| own != usual) {
                "is of another polymer"
            } else if entry.summary.sequence != *sequence && is_lone {
                "comes from another sequence"
            } else {
                continue;
            };
            entry.role = Role::Sample;
            entry.note = Some(format!(
                "This run is named like a standard but {difference} than the standards, so it is taken for a sample. \
                 Their calibration holds for it only if the column and conditions were the same."
            ));
        }
    }

    fn open_calibration(&mut self, file: &str, calibration: ColumnCalibration) {
        self.calibration.saved = Some((file.to_owned(), calibration));
        self.calibration.source = CalibrationSource::Saved;
    }

    /// Its shared settings replace the workbench's, and its others those of every sample.
    fn open_method(&mut self, file: &str, mut method: Method) {
        let kernel = std::mem::take(&mut method.kernel);
        if let Some(calibration) = method.calibration.take() {
            self.open_calibration(file, calibration);
        }
        self.correction.source = match kernel {
            KernelChoice::Calibration => KernelSource::Standards,
            KernelChoice::Off => KernelSource::Off,
            KernelChoice::Given(Kernel::Linear { shape, sigma, tau }) => {
                (self.correction.shape, self.correction.sigma, self.correction.tau) =
                    (shape, sigma.map(Some), tau.map(Some));
                KernelSource::Typed
            }
            KernelChoice::Given(Kernel::Preset(preset)) => {
                self.correction.preset = preset;
                KernelSource::Preset
            }
            KernelChoice::Given(kernel) => {
                self.calibration
                    .saved
                    .iter_mut()
                    .for_each(|(_, calibration)| calibration.kernel = Some(kernel.clone()));
                KernelSource::Standards
            }
        };
        (self.correction.settings, self.correction.uncertainty) = (method.correction, method.uncertainty);
        (self.quality.conversion, self.quality.reporting) = (method.conversion.clone(), method.reporting.clone());
        self.detectors = std::mem::take(&mut method.detectors);
        let samples = self.entries.values_mut().filter(|entry| entry.role == Role::Sample && !entry.is_simulated);
        let count = samples.map(|entry| entry.method = method.clone()).count();
        let text = format!("The method applies to the samples that are open ({count}), and to those that you add.");
        self.template = Some(method);
        self.notices.push(Notice { file: file.to_owned(), text });
    }
}

/// A key that sorts `run2` before `run10`, in any letter case.
pub fn natural_order(name: &str) -> String {
    let characters: Vec<char> = name.to_lowercase().chars().collect();
    let parts = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    parts
        .map(|part| if part.starts_with(|c: char| c.is_ascii_digit()) { format!("{part:0>20}") } else { part })
        .collect()
}
