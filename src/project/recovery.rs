//! Keeping the engine supplied with the runs, and carrying on when one dies.

use super::schedule::Outstanding;
use super::{Analysis, Answer, Finding, Job, Notice, RunId, Workbench};
use crate::analysis::CalibrationReport;

/// After so many deaths without a result between them, no engine is started again.
const MOST_LOSSES: u32 = 6;

impl Job {
    /// What stands for its answer if the engine dies of it.
    pub(super) fn failure(&self) -> Answer {
        let cause = "The calculation stopped on this. Your work is kept: change a setting, or try again.".to_owned();
        match self {
            Self::Import { id, file, .. } => Answer::Imported { id: *id, file: file.clone(), summary: Err(cause) },
            Self::Open { file, .. } => Answer::Opened(file.clone(), Err(cause)),
            Self::Example => Answer::Example(Vec::new()),
            Self::Analyze { .. } | Self::AnalyzeSource { .. } => {
                Answer::Analysed(Analysis { prepared: None, results: Err(cause) })
            }
            Self::Calibrate(_) => Answer::Calibrated(Box::new(CalibrationReport::bare(Err(cause)))),
            Self::Study { .. } => Answer::Studied(Finding::Failure(cause)),
            Self::Simulate(_) => {
                Answer::Simulated(Box::new(super::Simulated { simulation: Err(cause), charts: Ok(Vec::new()) }))
            }
            Self::Forget(_) | Self::Load { .. } => Answer::Done,
            _ => Answer::File { name: "The last request".to_owned(), text: Err(cause) },
        }
    }
}

impl Workbench {
    /// What brings the engine's runs into step with the workbench's, after an undo or a death.
    pub(super) fn supply(&mut self) -> Option<Job> {
        let loaded = &mut self.schedule.loaded;
        let gone: Vec<RunId> = loaded.keys().copied().filter(|id| !self.entries.contains_key(id)).collect();
        if !gone.is_empty() {
            loaded.retain(|id, _| !gone.contains(id));
            return Some(Job::Forget(gone));
        }
        let entry = self.entries.values().find(|entry| loaded.get(&entry.id) != Some(&entry.summary.source))?;
        loaded.insert(entry.id, entry.summary.source.clone());
        Some(Job::Load { id: entry.id, file: entry.file.clone(), source: entry.summary.source.clone() })
    }

    /// The engine in `lane` has died, and a fresh one takes its place. A calculation gets a second try.
    pub fn accept_loss(&mut self, lane: usize, cause: &str) {
        self.schedule.losses += 1;
        let text = if self.has_given_up() {
            format!("It keeps stopping ({cause}). Save the project, and reload the page.")
        } else {
            format!("It stopped ({cause}) and was started again. Your work is kept.")
        };
        let file = "The calculation".to_owned();
        self.notices.retain(|notice| notice.file != file);
        self.notices.push(Notice { file, text });
        if lane == 0 {
            self.schedule.loaded.clear();
            self.quality_state.forget_answers();
        }
        let Some((outstanding, failure)) = self.schedule.lanes.get(&lane) else { return };
        if matches!(outstanding, Outstanding::Other) || self.schedule.losses > 1 {
            let (failure, losses) = (failure.clone(), self.schedule.losses);
            self.accept_in(lane, failure);
            self.schedule.losses = losses;
        }
        self.schedule.lanes.remove(&lane);
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.schedule.losses >= MOST_LOSSES
    }
}
