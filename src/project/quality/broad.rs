//! The workbench's calibration from a broad standard.

use serde::{Deserialize, Serialize};

use super::{RunName, Task};
use crate::analysis::quality::{Known, calibrate_broad};
use crate::analysis::{CalibrationReport, CalibrationSettings, KernelChoice, Method, StandardRun, calibrate};
use crate::calibration::parse_cumulative;
use crate::project::engine::CalibrationRequest;
use crate::project::{CalibrationSource, Engine, Entry, Role, RunId, Workbench};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BroadKnowledge {
    #[default]
    Averages,
    Cumulative,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BroadSetup {
    pub run: Option<RunName>,
    pub knowledge: BroadKnowledge,
    /// Mn and Mw.
    pub averages: [Option<f64>; 2],
    pub cumulative: String,
    pub with_kernel: bool,
    #[serde(skip)]
    outcome: Outcome,
}

/// The engine's last answer. It is no setting, so setups that differ only in it are equal.
#[derive(Clone, Debug, Default)]
struct Outcome(Option<Box<(BroadRequest, CalibrationReport)>>);

impl PartialEq for Outcome {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl BroadSetup {
    /// `None` until it is entered.
    fn known(&self) -> Option<Result<Known, String>> {
        match self.knowledge {
            BroadKnowledge::Averages => Some(Ok(Known::Averages { mn: self.averages[0]?, mw: self.averages[1]? })),
            BroadKnowledge::Cumulative if self.cumulative.trim().is_empty() => None,
            BroadKnowledge::Cumulative => {
                Some(parse_cumulative(&self.cumulative).map(Known::Cumulative).map_err(|error| error.to_string()))
            }
        }
    }

    pub(in crate::project) fn report(&self) -> Option<CalibrationReport> {
        match self.known()? {
            Ok(_) => self.outcome.0.as_ref().map(|answer| answer.1.clone()),
            Err(cause) => Some(CalibrationReport::bare(Err(cause))),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BroadRequest {
    /// With its file's name and its method.
    run: Option<(RunId, String, Method)>,
    known: Known,
    settings: CalibrationSettings,
    /// `None` does without a kernel. Its runs give one, unless the method does.
    narrow: Option<CalibrationRequest>,
}

impl Workbench {
    pub(super) fn broad_task(&self) -> Option<Task> {
        let setup = Some(&self.calibration.broad).filter(|_| self.calibration.source == CalibrationSource::Broad)?;
        let settings = CalibrationSettings { marker: self.marker(), ..self.calibration.settings.clone() };
        let kernel = if setup.with_kernel { self.correction.kernel() } else { KernelChoice::Off };
        let standard = |entry: &Entry| (entry.id, self.reading(entry).reading(), entry.standards.clone());
        let narrow = setup.with_kernel.then(|| CalibrationRequest {
            runs: self
                .with_role(Role::Standard)
                .filter(|_| kernel == KernelChoice::Calibration)
                .map(standard)
                .collect(),
            settings: CalibrationSettings { material: self.material(), order: None, spline: false, ..settings.clone() },
        });
        let run = setup.run.as_ref().and_then(|name| self.named(name)).map(|entry| {
            let method =
                Method { kernel, correction: self.correction.settings, calibration: None, ..self.reading(entry) };
            (entry.id, entry.file.clone(), method)
        });
        let request = BroadRequest { run, known: setup.known()?.ok()?, settings, narrow };
        setup.outcome.0.as_ref().is_none_or(|answer| answer.0 != request).then(|| Task::Broad(Box::new(request)))
    }

    pub(super) fn accept_broad(&mut self, request: BroadRequest, report: CalibrationReport) {
        self.calibration.broad.outcome = Outcome(Some(Box::new((request, report))));
        self.schedule.forget_answers();
    }
}

impl Engine {
    pub(super) fn broad(&self, BroadRequest { run, known, settings, narrow }: &BroadRequest) -> CalibrationReport {
        let refusal = |cause: &str| CalibrationReport::bare(Err(cause.to_owned()));
        let Some((id, file, mut method)) = run.clone() else { return refusal("Choose the broad standard's run.") };
        if let Some(narrow) = narrow {
            let runs = narrow.runs.iter().map(|(id, method, standards)| StandardRun {
                export: self.export(*id),
                method,
                standards,
            });
            method.calibration = calibrate(&runs.collect::<Vec<_>>(), &narrow.settings).calibration.ok();
            if method.kernel().is_none() {
                return refusal(
                    "There is no kernel. Add runs of narrow standards, type one under Broadening, or do without.",
                );
            }
        }
        calibrate_broad(&file, self.export(id), &method, known, settings)
    }
}
