//! The simulator's settings and its latest answer.

use serde::{Deserialize, Serialize};

use super::{Download, Job, Notice, Stored, Workbench};
use crate::analysis::{Chart, Method, Paper, Simulation, simulate, simulated_run};
use crate::simulate::Scenario;

pub(super) const FILE: &str = "Simulated run.csv";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SimulatorSetup {
    pub scenario: Scenario,
    /// The one whose figures are shown.
    pub paper: Option<Paper>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulated {
    pub simulation: Result<Simulation, String>,
    pub charts: Result<Vec<Chart>, String>,
}

impl SimulatorSetup {
    pub fn of(paper: Paper) -> Self {
        Self { scenario: paper.scenario(), paper: Some(paper) }
    }

    pub(super) fn answer(&self) -> Simulated {
        let charts = self.paper.map_or(Ok(Vec::new()), |paper| paper.charts(&self.scenario));
        Simulated {
            simulation: simulate(&self.scenario).map_err(|error| error.to_string()),
            charts: charts.map_err(|error| error.to_string()),
        }
    }
}

/// What becomes of a simulated run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Destination {
    Workbench,
    RunFile,
    MethodFile,
}

/// A scenario's export, and its method.
pub(super) fn files(scenario: &Scenario) -> Result<(String, Box<Method>), String> {
    simulated_run(scenario).map(|(run, _, method)| (run.csv(), Box::new(method))).map_err(|error| error.to_string())
}

impl Workbench {
    /// The latest, and whether it matches the settings.
    pub fn simulated(&self) -> Option<(&Simulated, bool)> {
        self.schedule.simulated.as_ref().map(|(setup, answer)| (answer, *setup == self.simulator))
    }

    pub fn send_simulated_run(&mut self, destination: Destination) {
        self.schedule.queue.push_back(Job::SimulatedRun(Box::new(self.simulator.scenario.clone()), destination));
    }

    pub(super) fn accept_simulated_run(
        &mut self,
        destination: Destination,
        files: Result<(String, Box<Method>), String>,
    ) {
        match (files, destination) {
            (Err(text), _) => self.notices.push(Notice { file: FILE.to_owned(), text }),
            (Ok((text, _)), Destination::RunFile) => self.downloads.push(Download::new(FILE, text)),
            (Ok((_, method)), Destination::MethodFile) => {
                self.downloads.push(Download::new("Simulated method.json", method.to_json()))
            }
            (Ok((text, method)), Destination::Workbench) => {
                let (id, number) =
                    (self.schedule.new_id(), self.entries().filter(|entry| entry.is_simulated).count() + 1);
                self.schedule.simulated_methods.insert(id, *method);
                self.expect_files(1);
                self.queue_import(id, &format!("Simulated run {number}.csv"), text.into_bytes());
            }
        }
    }
}
