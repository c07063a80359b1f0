//! A project: everything that the user has entered, with the files that it is about.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::quality::QualitySetup;
use super::{
    CalibrationSetup, CorrectionSetup, Download, Entry, Role, RunId, SimulatorSetup, Source, Stored, Summary, Workbench,
};
use crate::analysis::detection::KnownStandard;
use crate::analysis::{Method, PeakFacts, Standard};
use crate::detectors::Detectors;
use crate::figure::OverlaySetup;
use crate::import::Layouts;

/// The settings of no one run. See the fields of `Workbench` and `StudySetup`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Shared {
    pub flow: Option<f64>,
    pub calibration: CalibrationSetup,
    pub correction: CorrectionSetup,
    pub detectors: Detectors,
    pub quality: QualitySetup,
    pub simulator: SimulatorSetup,
    pub overlay: OverlaySetup,
    pub template: Option<Method>,
    pub facts: PeakFacts,
    pub known: KnownStandard,
    pub cut: [Option<f64>; 2],
    pub fraction: Option<RunId>,
    pub is_example: bool,
}

/// See the fields of `Entry`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RunSettings {
    pub id: RunId,
    pub file: String,
    /// A key of `Project::sources`.
    pub source: String,
    pub layouts: Layouts,
    pub role: Role,
    pub colour: [u8; 3],
    pub overlay: bool,
    pub standards: Vec<Standard>,
    pub method: Method,
    pub blank: Option<RunId>,
    pub own_calibration: Option<bool>,
    pub note: Option<String>,
    pub is_simulated: bool,
    pub label: Option<String>,
    pub value: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    pub(super) shared: Shared,
    pub(super) runs: Vec<RunSettings>,
    pub(super) selected: Option<RunId>,
    /// Each file, deflated and in base64.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) sources: BTreeMap<String, String>,
}

impl Stored for Project {
    const KIND: &'static str = "project";
    const VERSION: u64 = 1;
}

impl Entry {
    pub(super) fn settings(&self) -> RunSettings {
        let Self { id, role, colour, overlay, blank, own_calibration, is_simulated, value, .. } = *self;
        let (file, note, label) = (self.file.clone(), self.note.clone(), self.label.clone());
        let (source, layouts) = (self.summary.source.key.clone(), self.summary.source.layouts.clone());
        let (standards, method) = (self.standards.clone(), self.method.clone());
        RunSettings {
            id,
            file,
            source,
            layouts,
            role,
            colour,
            overlay,
            standards,
            method,
            blank,
            own_calibration,
            note,
            is_simulated,
            label,
            value,
        }
    }

    fn with_settings(self, settings: RunSettings) -> Self {
        let RunSettings {
            role,
            colour,
            overlay,
            standards,
            method,
            blank,
            own_calibration,
            note,
            is_simulated,
            label,
            value,
            ..
        } = settings;
        Self {
            role,
            colour,
            overlay,
            standards,
            method,
            blank,
            own_calibration,
            note,
            is_simulated,
            label,
            value,
            ..self
        }
    }
}

impl Workbench {
    pub(super) fn shared(&self) -> Shared {
        Shared {
            flow: self.flow,
            calibration: self.calibration.clone(),
            correction: self.correction,
            detectors: self.detectors.clone(),
            quality: self.quality.clone(),
            simulator: self.simulator.clone(),
            overlay: self.overlay.clone(),
            template: self.template.clone(),
            facts: self.studies.facts.clone(),
            known: self.studies.known,
            cut: self.studies.cut,
            fraction: self.studies.fraction,
            is_example: self.is_example,
        }
    }

    /// Replaces every setting and run. A run that stays keeps its results until they are outdated.
    pub(super) fn restore(
        &mut self,
        shared: Shared,
        runs: impl Iterator<Item = (RunSettings, Summary)>,
        selected: Option<RunId>,
    ) {
        let Shared {
            flow,
            calibration,
            correction,
            detectors,
            quality,
            simulator,
            overlay,
            template,
            facts,
            known,
            cut,
            fraction,
            is_example,
        } = shared;
        (self.flow, self.calibration, self.correction, self.detectors) = (flow, calibration, correction, detectors);
        (self.quality, self.simulator, self.overlay, self.template) = (quality, simulator, overlay, template);
        (self.studies.facts, self.studies.known, self.studies.cut, self.studies.fraction) =
            (facts, known, cut, fraction);
        let mut old = std::mem::take(&mut self.entries);
        for (settings, summary) in runs {
            let earlier = old.remove(&settings.id);
            let is_same = |entry: &Entry| entry.summary.source == summary.source && entry.file == settings.file;
            if earlier.as_ref().is_some_and(|entry| !is_same(entry)) {
                self.schedule.forget_answers();
                self.schedule.replacements += 1;
            }
            let entry =
                earlier.filter(is_same).unwrap_or_else(|| Entry::new(settings.id, settings.file.clone(), summary));
            self.schedule.reserve(entry.id);
            self.entries.insert(entry.id, entry.with_settings(settings));
        }
        (self.is_example, self.selected) = (is_example, selected);
        self.select_if_none();
    }

    /// Grows whenever a run takes the id of another, as when a project is opened.
    pub fn replacements(&self) -> u32 {
        self.schedule.replacements
    }

    /// Without the files, which are `sources`.
    pub fn project(&self) -> Project {
        let runs = self.entries().map(Entry::settings).collect();
        Project { shared: self.shared(), runs, selected: self.selected, sources: BTreeMap::new() }
    }

    pub fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.entries().map(|entry| &entry.summary.source)
    }

    /// Whether nothing has been added or entered.
    pub fn is_blank(&self) -> bool {
        self.entries.is_empty() && self.shared() == Shared::default()
    }

    /// The work in a few words.
    pub fn gist(&self) -> String {
        let first = self.with_role(Role::Sample).chain(self.entries()).next();
        match (first, self.entries.len()) {
            (None, _) => "Settings without runs".to_owned(),
            (Some(only), 1) => only.summary.name.clone(),
            (Some(first), count) => format!("{count} runs: {}, …", first.summary.name),
        }
    }

    pub fn save_project(&mut self) {
        let sources = self.sources().map(|source| (source.key.clone(), source.text())).collect();
        self.downloads.push(Download::new("elugram-project.json", Project { sources, ..self.project() }.to_json()));
    }
}
