//! Keeping the engine supplied with the runs, and carrying on when one dies.

use super::{Answer, Job, Outstanding};
use crate::analysis::AnalysisError;
use crate::sequence::RunId;
use crate::workbench::{Analysis, Entry, FileError, Simulated, StudyResult, Workbench};

impl Workbench {
    /// What brings the engine's runs into step with the workbench's, after an undo or a death.
    pub(in crate::workbench) fn supply(&mut self) -> Option<Job> {
        let loaded = &mut self.jobs.loaded;
        let gone: Vec<RunId> = loaded.keys().copied().filter(|id| self.sequences.run(*id).is_none()).collect();
        if !gone.is_empty() {
            loaded.retain(|id, _| !gone.contains(id));
            return Some(Job::Forget(gone));
        }
        let is_missing = |entry: &&Entry| {
            self.jobs
                .loaded
                .get(&entry.id)
                .is_none_or(|held| *held != entry.state.source && held != self.source_in_use(entry))
        };
        let entry = self.entries().find(is_missing)?;
        let (id, file, source) = (entry.id, entry.file.clone(), self.source_in_use(entry).clone());
        self.jobs.loaded.insert(id, source.clone());
        Some(Job::Load { id, file, source })
    }

    /// The engine in `lane` has died, and a fresh one takes its place.
    pub fn accept_loss(&mut self, lane: usize, cause: &str) {
        self.jobs.losses += 1;
        let text = if self.jobs.has_given_up() {
            format!("It keeps stopping ({cause}). Save the project, and reload the page.")
        } else {
            format!("It stopped ({cause}) and was started again. Your work is kept.")
        };
        self.outbox.notify_once("The calculation", text);
        if lane == 0 {
            self.jobs.loaded.clear();
            // A preview that was under way must be asked for again.
            self.report.previewed = None;
        }
        if let Some(outstanding) = self.jobs.lanes.remove(&lane) {
            self.file_interruption(outstanding);
        }
    }

    /// A calculation gets a second try, which the schedule hands out by itself while its answer is missing.
    fn file_interruption(&mut self, outstanding: Outstanding) {
        let error = AnalysisError::Interrupted;
        let answer = match &outstanding {
            Outstanding::Import { file } => return self.refuse(file, FileError::Interrupted),
            Outstanding::Project { file } => return self.refuse_project(file.clone(), FileError::Interrupted),
            Outstanding::Example => return self.refuse("The example", FileError::Interrupted),
            Outstanding::Inspection => return self.refuse("The check of the standards", FileError::Interrupted),
            Outstanding::Request => return self.outbox.notify("The last request", error),
            Outstanding::Upkeep => return,
            Outstanding::Channels { .. } => {
                return self.outbox.notify("A run’s further channels", FileError::Interrupted);
            }
            _ if self.jobs.losses == 1 => return,
            Outstanding::Step(step) => Answer::Stepped(step.interrupted()),
            Outstanding::Analysis { .. } => Answer::Analysed(Analysis::failed(error)),
            Outstanding::Study(_) => Answer::Studied(StudyResult::Failure(error)),
            Outstanding::Plates(_) => Answer::Counted(Err(error)),
            Outstanding::Simulation(_) => {
                Answer::Simulated(Box::new(Simulated { simulation: Err(error), charts: Ok(Vec::new()) }))
            }
        };
        self.file_answer(outstanding, answer);
    }
}
