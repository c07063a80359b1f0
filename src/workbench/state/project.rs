//! The workbench as a project, and back.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::records::KeptRecord;
use super::{Entry, RunState, Runs, Workbench};
use crate::saved::{FurtherSettings, MethodFile, Project, RunSettings, Shared, Source, Stored};
use crate::sequence::{Role, RunId, Summary};

impl Runs {
    /// Without its results.
    pub(in crate::workbench) fn settings(&self, entry: &Entry) -> RunSettings {
        let mut method = entry.method.clone();
        method.supplied.rival.clone_from(&entry.rival);
        RunSettings {
            id: entry.id,
            file: entry.file.clone(),
            folder: entry.folder.clone(),
            sequence: self.place_of(Some(entry.id)),
            source: entry.state.source.key.clone(),
            layouts: entry.state.source.layouts.clone(),
            role: entry.role,
            colour: entry.state.colour,
            overlay: entry.state.overlay,
            standards: entry.standards.clone(),
            method: MethodFile { method, acceptance: entry.acceptance.clone() },
            blank: entry.blank,
            own_calibration: entry.own_calibration,
            note: entry.remark,
            specification: entry.specification.clone(),
            is_simulated: entry.is_simulated,
            label: entry.state.label.clone(),
            value: entry.state.value,
            recorded: None,
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.runs().map(|entry| &entry.state.source)
    }

    /// The work in a few words.
    pub fn gist(&self) -> String {
        let first = self.with_role(Role::Sample).chain(self.runs()).next();
        match (first, self.runs().len()) {
            (None, _) => "Settings without runs".to_owned(),
            (Some(only), 1) => only.name().to_owned(),
            (Some(first), count) => format!("{count} runs: {}, …", first.name()),
        }
    }
}

impl Workbench {
    pub(in crate::workbench) fn shared(&self) -> Shared {
        let of_sequence = Shared::of(
            self.sequences.all().iter().map(|sequence| sequence.setup.clone()),
            self.sequences.reporting.clone(),
        );
        Shared {
            further: FurtherSettings {
                plate_run: self.column_tests.plate_run.clone(),
                plates: self.column_tests.plates,
                halves: self.column_tests.halves.clone(),
                history: self.column_tests.history.clone(),
                heading: self.report.heading.clone(),
                reports_one: self.report.reports_one,
                ..of_sequence.further
            },
            simulator: self.simulator.clone(),
            overlay: self.overlay.clone(),
            facts: self.studies.facts.clone(),
            known: self.studies.known,
            cut: self.studies.cut,
            fraction: self.studies.fraction,
            is_example: self.intake.is_example,
            ..of_sequence
        }
    }

    /// Replaces every setting and run. A run that stays keeps its results until they are outdated.
    pub(in crate::workbench) fn restore<'a>(
        &mut self,
        shared: Shared,
        runs: impl Iterator<Item = (&'a RunSettings, Summary, Arc<Source>)>,
        selected: Option<RunId>,
    ) {
        let mut old = self.sequences.reset(shared.setups());
        self.sequences.reporting = shared.further.reporting;
        self.column_tests.plate_run = shared.further.plate_run;
        self.column_tests.plates = shared.further.plates;
        self.column_tests.halves = shared.further.halves;
        self.column_tests.history = shared.further.history;
        self.report.heading = shared.further.heading;
        self.report.reports_one = shared.further.reports_one;
        self.simulator = shared.simulator;
        self.overlay = shared.overlay;
        self.studies.facts = shared.facts;
        self.studies.known = shared.known;
        self.studies.cut = shared.cut;
        self.studies.fraction = shared.fraction;
        self.intake.is_example = shared.is_example;

        for (settings, summary, source) in runs {
            let mut state = match old.remove(&settings.id) {
                Some(same) if same.state.source == source && same.file == settings.file => same.state,
                Some(_) => {
                    self.intake.replacements += 1;
                    RunState::new(source)
                }
                None => RunState::new(source),
            };
            state.colour = settings.colour;
            state.overlay = settings.overlay;
            state.label.clone_from(&settings.label);
            state.value = settings.value;
            if let Some(result) = &settings.recorded {
                state.record = Some(KeptRecord::new(result.clone()));
            }
            self.sequences.insert(settings.sequence, settings.injection(summary, state));
        }

        self.sequences.shorten_names();
        self.selection.settle_on(selected, &self.sequences);
    }

    /// Only what the user has entered.
    pub fn project_without_results(&self) -> Project {
        let runs = self.entries().map(|entry| self.sequences.settings(entry)).collect();
        Project { shared: self.shared(), runs, selected: self.selection.run, sources: BTreeMap::new() }
    }

    /// Without the files, which are `sources`.
    pub fn project(&self) -> Project {
        let mut project = self.project_without_results();
        for (run, entry) in project.runs.iter_mut().zip(self.entries()) {
            run.recorded = self.sequences.record_to_save(entry);
        }
        project
    }

    pub fn save_project(&mut self) {
        let sources = self.sequences.sources().map(|source| (source.key.clone(), source.text())).collect();
        self.outbox.save("elugram-project.json", Project { sources, ..self.project() }.to_json());
    }
}
