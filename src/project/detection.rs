//! The detectors' settings on the workbench.

use super::{Entry, Job, Notice, Workbench};
use crate::detectors::{Detectors, Measures};

impl Workbench {
    /// A simulated run brings its own instrument: calibration, kernel and detectors.
    pub(super) fn has_own_instrument(&self, entry: &Entry) -> bool {
        entry.is_simulated && entry.own_calibration != Some(false)
    }

    /// Those by which the selected run is read.
    pub fn detectors(&self) -> &Detectors {
        self.current().filter(|entry| entry.is_simulated).map_or(&self.detectors, |entry| &entry.method.detectors)
    }

    pub fn detectors_mut(&mut self) -> &mut Detectors {
        let entry = self.selected.and_then(|id| self.entries.get_mut(&id));
        entry.filter(|entry| entry.is_simulated).map_or(&mut self.detectors, |entry| &mut entry.method.detectors)
    }

    /// The standards' Mark-Houwink constants, as the selected run takes them.
    pub fn set_standards_constants(&mut self, pair: Option<crate::calibration::MarkHouwink>) {
        let is_own = self.current().is_some_and(|entry| self.has_own_instrument(entry));
        match self.current_mut().filter(|_| is_own) {
            Some(entry) => entry.method.conversion.standards = pair,
            None => self.quality.conversion.standards = pair,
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
        let job =
            self.current().map(|entry| Job::FitDetectors(entry.id, Box::new(self.method(entry)), self.studies.known));
        self.schedule.queue.extend(job);
    }

    pub(super) fn accept_fit(&mut self, id: super::RunId, fit: Result<(Detectors, Vec<String>), String>) {
        let Some(entry) = self.entries.get_mut(&id) else { return };
        let texts = match fit {
            Ok((detectors, notes)) => {
                *if entry.is_simulated { &mut entry.method.detectors } else { &mut self.detectors } = detectors;
                notes
            }
            Err(cause) => vec![format!("Nothing was fitted. {cause}")],
        };
        self.notices = texts.into_iter().map(|text| Notice { file: entry.summary.name.clone(), text }).collect();
    }
}
