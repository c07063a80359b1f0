//! Opening a project. It is read whole before it replaces anything, and the other files of its drop then join it.

use std::sync::Arc;

use super::FileError;
use crate::saved::{Project, Source};
use crate::sequence::Summary;
use crate::workbench::{Job, Workbench};

/// What is added while a project is being read waits for it. The project brings its own ids and settings,
/// which would displace it.
#[derive(Debug)]
pub(in crate::workbench::intake) enum Latecomer {
    File { path: String, file: String, bytes: Result<Vec<u8>, FileError> },
    Paste(String),
}

impl Workbench {
    /// The work that a browser kept. It is no edit, and cannot be undone.
    pub fn resume(&mut self, bytes: Vec<u8>) {
        self.intake.expected += 1;
        self.queue_project(None, bytes);
    }

    pub(in crate::workbench::intake) fn add_project(&mut self, file: &str, bytes: Vec<u8>) {
        if self.intake.drop.has_project {
            self.refuse(file, FileError::SecondProject);
        } else {
            self.queue_project(Some(file.to_owned()), bytes);
        }
    }

    fn queue_project(&mut self, file: Option<String>, bytes: Vec<u8>) {
        self.intake.latecomers.get_or_insert_default();
        self.jobs.request(Job::Open { file, bytes });
    }

    /// Grows whenever what is open stops being the work that was kept so far, which must then
    /// not be overwritten.
    pub fn generation(&self) -> u32 {
        self.intake.generation
    }

    /// Grows whenever a run takes the id of another, as when a project is opened.
    pub fn replacements(&self) -> u32 {
        self.intake.replacements
    }

    /// A project without a file's name is the work that the browser kept.
    pub(in crate::workbench) fn accept_project(
        &mut self,
        file: Option<String>,
        project: Project,
        runs: Vec<(Summary, Arc<Source>)>,
    ) {
        let forerunners = self.withdraw_forerunners();
        if let Some(file) = &file {
            self.intake.drop.has_project = true;
            if !self.is_blank() {
                self.intake.generation += 1;
                self.outbox.notify(file, "It has replaced what was open. Undo brings that back.");
            }
        }
        self.intake.questions.clear();
        self.intake.assignments.clear();
        for entry in self.sequences.runs_mut() {
            entry.state.record = None;
        }
        let runs = project.runs.iter().zip(runs).map(|(settings, (summary, source))| (settings, summary, source));
        self.restore(project.shared, runs, project.selected);
        self.renumber_channels();
        self.intake.expected += forerunners.len();
        self.arrived();
        if file.is_none() {
            self.forget_history();
        }
        self.admit_latecomers(forerunners);
    }

    pub(in crate::workbench) fn refuse_project(&mut self, file: Option<String>, error: FileError) {
        if file.is_none() {
            self.intake.generation += 1;
        }
        self.refuse(file.as_deref().unwrap_or("The work kept in this browser"), error);
        self.admit_latecomers(Vec::new());
    }

    /// Takes back the files that came before the project in its drop, so that they can be added after it.
    fn withdraw_forerunners(&mut self) -> Vec<Latecomer> {
        let drop = &mut self.intake.drop;
        drop.arrivals.runs.clear();
        let (run_ids, question_ids) = (std::mem::take(&mut drop.runs), std::mem::take(&mut drop.questions));
        let runs = run_ids.iter().filter_map(|id| self.entry(*id)).map(|entry| (&entry.file, &entry.state.source));
        let tables = self.intake.questions.iter().filter(|question| question_ids.contains(&question.id));
        let files = runs.chain(tables.map(|question| (&question.file, &question.source)));
        let again = |(file, source): (&String, &Arc<Source>)| Latecomer::File {
            path: file.clone(),
            file: file.clone(),
            bytes: source.bytes().ok_or(FileError::Unreadable),
        };
        let forerunners = files.map(again).collect();
        // The project's runs may take their ids.
        self.intake.replacements += u32::from(!run_ids.is_empty());
        self.sequences.remove(&run_ids);
        forerunners
    }

    fn admit_latecomers(&mut self, forerunners: Vec<Latecomer>) {
        for latecomer in forerunners.into_iter().chain(self.intake.latecomers.take().unwrap_or_default()) {
            match latecomer {
                Latecomer::File { path, file, bytes } => self.add_file_at(&path, &file, bytes),
                Latecomer::Paste(text) => self.add_pasted(text),
            }
        }
    }
}
