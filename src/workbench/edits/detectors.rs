//! The detectors' settings, which are shared except by simulated runs.

use crate::analysis::AnalysisError;
use crate::calibration::MarkHouwink;
use crate::detectors::{Detectors, Measures};
use crate::sequence::RunId;
use crate::workbench::{Entry, Job, Workbench};

impl Workbench {
    /// Those by which the selected run is read.
    pub fn detectors(&self) -> &Detectors {
        match self.current() {
            Some(entry) if entry.is_simulated => &entry.method.detectors,
            _ => &self.shown().setup.detectors,
        }
    }

    pub fn detectors_mut(&mut self) -> &mut Detectors {
        self.sequences.of_mut(self.selection.run).detectors_mut(self.selection.run)
    }

    /// The standards' Mark-Houwink constants, as the selected run takes them.
    pub fn set_standards_constants(&mut self, constants: Option<MarkHouwink>) {
        match self.current_mut().filter(|entry| entry.has_own_instrument()) {
            Some(entry) => entry.method.conversion.standards = constants,
            None => self.shown_mut().setup.conversion.standards = constants,
        }
    }

    /// The selected run's detectors, each with what it measures.
    pub fn roles(&self) -> Vec<(String, Measures)> {
        let Some(Entry { summary, .. }) = self.current() else { return Vec::new() };
        let role = |(name, proposed): (&String, &Measures)| {
            (name.clone(), self.detectors().channel(name).role.unwrap_or(*proposed))
        };
        summary.detectors.iter().zip(&summary.measures).map(role).collect()
    }

    /// Takes the selected run for the narrow standard that `studies.known` describes.
    pub fn fit_detectors(&mut self) {
        if let Some(entry) = self.current() {
            self.jobs.request(Job::FitDetectors(entry.id, Box::new(self.method(entry)), self.studies.known));
        }
    }

    pub(in crate::workbench) fn accept_fit(&mut self, id: RunId, fit: Result<(Detectors, Vec<String>), AnalysisError>) {
        let Some(name) = self.entry(id).map(|entry| entry.summary.name.clone()) else { return };
        self.outbox.notices.clear();
        match fit {
            Ok((detectors, notes)) => {
                *self.sequences.of_mut(id).detectors_mut(Some(id)) = detectors;
                for note in notes {
                    self.outbox.notify(&name, note);
                }
            }
            Err(cause) => self.outbox.notify(&name, format!("Nothing was fitted. {cause}")),
        }
    }
}
