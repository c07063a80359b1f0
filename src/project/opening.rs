//! Opening a project. It is read whole before it replaces anything.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::intake::MOST_RUNS;
use super::{Engine, Job, Notice, Project, RunId, Source, Stored, StoredError, Summary, Workbench};

/// With one summary for each run.
pub(super) type Opened = Result<(Box<Project>, Vec<Summary>), String>;

/// What is added while a project is being read waits for it. The project brings its own ids and settings,
/// which would displace it.
#[derive(Debug)]
pub(super) enum Latecomer {
    File(String, Result<Vec<u8>, String>),
    Paste(String),
}

impl Engine {
    pub(super) fn open(&mut self, bytes: &[u8]) -> Opened {
        let mut project = Project::from_json(bytes).map_err(|error| error.to_string())?;
        let damaged = |cause: String| StoredError::Damaged { kind: Project::KIND, cause }.to_string();
        let is_listed_well =
            project.runs.is_sorted_by(|a, b| a.id < b.id) && project.runs.iter().all(|run| run.id < RunId(1 << 30));
        if project.runs.len() > MOST_RUNS || !is_listed_well {
            return Err(damaged("its runs are too many, or out of order".to_owned()));
        }
        let (mut fresh, sources) = (Self::default(), std::mem::take(&mut project.sources));
        let mut summaries = Vec::new();
        for run in &project.runs {
            let source =
                sources.get(&run.source).and_then(|text| Source::from_text(&run.source, text, run.layouts.clone()));
            let source = source.ok_or_else(|| damaged(format!("the data of “{}” is missing or altered", run.file)))?;
            summaries.push(
                fresh
                    .load(run.id, &run.file, Arc::new(source))
                    .map_err(|cause| damaged(format!("“{}” cannot be read ({cause})", run.file)))?,
            );
        }
        *self = fresh;
        Ok((Box::new(project), summaries))
    }
}

impl Workbench {
    /// The work that a browser kept. It is no edit, and cannot be undone.
    pub fn resume(&mut self, bytes: Vec<u8>) {
        self.queue_project(None, bytes);
    }

    pub(super) fn queue_project(&mut self, file: Option<String>, bytes: Vec<u8>) {
        self.schedule.expected += 1;
        self.schedule.latecomers.get_or_insert_default();
        self.schedule.queue.push_back(Job::Open { file, bytes });
    }

    /// Grows whenever what is open stops being the work that was kept so far, which must then
    /// not be overwritten.
    pub fn generation(&self) -> u32 {
        self.schedule.generation
    }

    pub(super) fn accept_project(&mut self, file: Option<String>, opened: Opened) {
        let (is_resumed, was_blank) = (file.is_none(), self.is_blank());
        let file = file.unwrap_or("The work kept in this browser".to_owned());
        self.schedule.generation += u32::from(if is_resumed { opened.is_err() } else { opened.is_ok() && !was_blank });
        let outcome = opened.map(|(project, summaries)| {
            let Project { shared, runs, selected, .. } = *project;
            let loaded = runs.iter().zip(&summaries).map(|(run, summary)| (run.id, summary.source.clone()));
            self.schedule.loaded = loaded.collect::<BTreeMap<_, _>>();
            self.schedule.batch.clear();
            self.schedule.questions.clear();
            self.restore(shared, runs.into_iter().zip(summaries), selected);
            let text = "It has replaced what was open. Undo brings that back.".to_owned();
            self.notices.extend((!was_blank).then(|| Notice { file: file.clone(), text }));
        });
        self.arrived(&file, outcome);
        if is_resumed {
            self.forget_history();
        }
        for latecomer in self.schedule.latecomers.take().unwrap_or_default() {
            match latecomer {
                Latecomer::File(file, bytes) => self.add_file(&file, bytes),
                Latecomer::Paste(text) => self.add_pasted(text),
            }
        }
    }
}
