//! The simulator's latest answer, and what becomes of its run.

use serde::{Deserialize, Serialize};

use super::Workbench;
use crate::analysis::{AnalysisError, Chart, Method, Simulation};
use crate::saved::{MethodFile, Stored};
use crate::workbench::Job;

const FILE: &str = "Simulated run.csv";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulated {
    pub simulation: Result<Simulation, AnalysisError>,
    pub charts: Result<Vec<Chart>, AnalysisError>,
}

/// What becomes of a simulated run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Destination {
    Workbench,
    RunFile,
    MethodFile,
}

impl Workbench {
    /// The latest, and whether it matches the settings.
    pub fn simulated(&self) -> Option<(&Simulated, bool)> {
        self.studies.simulated.as_ref().map(|(setup, answer)| (answer, *setup == self.simulator))
    }

    pub fn send_simulated_run(&mut self, destination: Destination) {
        self.jobs.request(Job::SimulatedRun(Box::new(self.simulator.scenario.clone()), destination));
    }

    /// `files` are the scenario's export and its method.
    pub(in crate::workbench) fn accept_simulated_run(
        &mut self,
        destination: Destination,
        files: Result<(String, Box<Method>), AnalysisError>,
    ) {
        match (files, destination) {
            (Err(error), _) => self.outbox.notify(FILE, error),
            (Ok((text, _)), Destination::RunFile) => self.outbox.save(FILE, text),
            (Ok((_, method)), Destination::MethodFile) => {
                self.outbox.save("Simulated method.json", MethodFile::from(*method).to_json());
            }
            (Ok((text, method)), Destination::Workbench) => self.add_simulated_run(text, *method),
        }
    }
}
