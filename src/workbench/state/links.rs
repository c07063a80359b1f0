//! Making a link to the shown runs, to their method, or to the simulator's settings.

use super::{Entry, Workbench};
use crate::analysis::{ColumnCalibration, Method};
use crate::saved::{MethodFile, Project, RunSettings, Shared, SimulatorSetup, packed};
use crate::sequence::{CalibrationSetup, CalibrationSource, KernelSource, RunId, Setup};
use crate::text::Named;
use crate::workbench::Job;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carries {
    Data,
    Method,
    /// The example, or the simulator's settings.
    NoData,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// `None` if it would be too long.
    pub fragment: Option<String>,
    pub carries: Carries,
}

impl Link {
    /// Browsers take more characters, but mail and chat programs cut longer links short.
    pub(in crate::workbench) const LONGEST: usize = 32_000;

    pub(in crate::workbench) fn new(fragment: String, carries: Carries) -> Self {
        Self { fragment: Some(fragment).filter(|fragment| fragment.len() <= Self::LONGEST), carries }
    }
}

impl Workbench {
    /// To the selected run and those laid over it. The calibration goes as its result, without the
    /// standards' runs.
    pub fn make_link(&mut self) {
        if self.is_untouched_example() {
            self.outbox.link = Some(Link::new("example".to_owned(), Carries::NoData));
            return;
        }
        let shown = self.entries().filter(|entry| entry.state.overlay || Some(entry.id) == self.selection.run);
        let ids: Vec<RunId> = shown.flat_map(|entry| entry.blank.into_iter().chain([entry.id])).collect();
        let entries = || self.entries().filter(|entry| ids.contains(&entry.id));
        let mut places: Vec<usize> = entries().map(|entry| self.sequences.place_of(Some(entry.id))).collect();
        places.sort_unstable();
        places.dedup();
        let run = |entry: &Entry| RunSettings {
            folder: String::new(),
            sequence: places.partition_point(|place| *place < self.sequences.place_of(Some(entry.id))),
            own_calibration: Some(self.sequences.of(entry.id).uses_own_calibration(entry)),
            recorded: self.sequences.record_to_save(entry),
            ..self.sequences.settings(entry)
        };
        let setup = |place: &usize| {
            let sequence = &self.sequences.all()[*place];
            let saved = sequence.column().map(|column| ("From a link".to_owned(), ColumnCalibration::clone(column)));
            let source = if saved.is_some() { CalibrationSource::Saved } else { CalibrationSource::default() };
            let calibration = CalibrationSetup { source, saved, ..CalibrationSetup::default() };
            let kernel =
                sequence.setup.template.as_ref().filter(|_| sequence.setup.correction.source == KernelSource::Method);
            let template = kernel.map(|method| Method { broadening: method.broadening.clone(), ..Method::default() });
            Setup { calibration, template, ..sequence.setup.clone() }
        };
        let Shared { overlay, facts, known, cut, fraction, is_example, .. } = self.shared();
        let of_sequences = Shared::of(places.iter().map(setup), self.sequences.reporting.clone());
        let shared = Shared { overlay, facts, known, cut, fraction, is_example, ..of_sequences };
        let project = Project { shared, runs: entries().map(run).collect(), ..self.project_without_results() };
        let method_for = |entry: &Entry| {
            let mut method = self.method(entry);
            // A blank needs the detector that its sample reads, unless it has one of its own.
            if let Some(sample) = entries().find(|other| other.blank == Some(entry.id)) {
                method.reading.detector = method.reading.detector.or(sample.method.reading.detector.clone());
            }
            method
        };
        let job = Job::Link(Box::new(project), entries().map(method_for).collect());
        self.jobs.request(job);
    }

    /// Without any blank or measured component, which are data.
    pub fn make_method_link(&mut self) {
        let Some(mut method) = self.current().map(|entry| self.method(entry)) else { return };
        (method.supplied.blank, method.supplied.rival) = (None, None);
        method.components.take_if(|settings| settings.given.iter().any(|given| given.measured.is_some()));
        self.outbox.link = Some(Link::new(packed("d", &MethodFile::from(method)), Carries::Method));
    }

    pub fn make_simulator_link(&mut self) {
        let fragment = match self.simulator.paper {
            Some(paper) if self.simulator == SimulatorSetup::of(paper) => paper.name().to_owned(),
            _ if self.simulator == SimulatorSetup::default() => "simulator".to_owned(),
            _ => packed("simulator", &self.simulator),
        };
        self.outbox.link = Some(Link::new(fragment, Carries::NoData));
    }
}
