//! Adding a run that the engine has read.

use std::sync::Arc;

use super::{FileError, TableQuestion};
use crate::saved::{MOST_RUNS, Source};
use crate::sequence::{AlreadyOpen, RunId, Summary};
use crate::workbench::{RunState, Workbench};

impl Workbench {
    pub(in crate::workbench) fn accept_run(&mut self, id: RunId, file: &str, summary: Summary, source: Arc<Source>) {
        let preview = self.preview_to_confirm(id, &summary);
        let was_open = self.entry(id).is_some();
        if let Some(entry) = self.entry_mut(id) {
            // The table was read anew, so what was set for its old columns is void.
            (entry.method.reading.detector, entry.method.reading.unit) = (None, None);
            (entry.summary, entry.state.source, entry.state.first_channel) = (summary.clone(), source.clone(), None);
        }
        if let Some(preview) = preview {
            self.accept_question(TableQuestion { id, file: file.to_owned(), cause: None, preview, source });
        } else if was_open {
            self.arrived();
        } else {
            match self.add_run(id, file, summary, source) {
                Ok(()) => self.arrived(),
                Err(error) => self.refuse(file, error),
            }
        }
    }

    fn add_run(&mut self, id: RunId, file: &str, summary: Summary, source: Arc<Source>) -> Result<(), FileError> {
        if self.sequences.holds(file, &summary) {
            return Err(AlreadyOpen.into());
        }
        let simulated = self.intake.simulated_methods.remove(&id);
        let is_example = self.intake.drop.example_runs.as_ref().is_some_and(|ids| ids.contains(&id))
            || (self.intake.is_example && simulated.is_some());
        if self.intake.is_example && !is_example {
            // Simulated standards must never calibrate a measured sample.
            self.remove(&self.entries().map(|entry| entry.id).collect::<Vec<_>>());
        }
        if self.entries().len() >= MOST_RUNS {
            return Err(FileError::TooManyRuns);
        }
        self.intake.is_example = is_example;
        let entry = self.sequences.add(id, file, summary, RunState::new(source))?;
        if let Some(folder) = self.intake.folders.remove(&id).filter(|folder| !folder.is_empty()) {
            entry.set_folder(&folder);
        }
        if let Some(method) = simulated {
            (entry.method, entry.is_simulated) = (method, true);
        }
        self.intake.drop.runs.push(id);
        self.intake.drop.arrivals.runs.push(id);
        Ok(())
    }
}
