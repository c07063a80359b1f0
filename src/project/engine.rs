//! The workbench's heavy work. In the page it runs in a worker, and jobs and answers are messages.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Analysis, RunId, Summary};
use crate::analysis::{
    CalibrationReport, CalibrationSettings, Method, Outcome, Prepared, Results, Standard, StandardRun, analyze,
    calibrate, evaluate, prepare,
};
use crate::import::{Export, import};
use crate::report::slices_csv;
use crate::simulate::example_files;

/// More points than this cannot be told apart on a screen.
const MOST_POINTS_SHOWN: usize = 6000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CalibrationRequest {
    pub runs: Vec<(RunId, Method, Vec<Standard>)>,
    pub settings: CalibrationSettings,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    Import {
        id: RunId,
        file: String,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
    },
    Example,
    Forget(Vec<RunId>),
    Calibrate(CalibrationRequest),
    Analyze {
        id: RunId,
        method: Box<Method>,
        correct: bool,
    },
    /// The slice table as CSV, to be saved under the name `file`.
    Slices {
        id: RunId,
        method: Box<Method>,
        file: String,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    Imported {
        id: RunId,
        file: String,
        summary: Result<Summary, String>,
    },
    /// The names and texts of the example's files.
    Example(Vec<(String, String)>),
    Forgotten,
    Calibrated(Box<CalibrationReport>),
    Analysed(Analysis),
    File {
        name: String,
        text: Result<String, String>,
    },
}

#[derive(Default)]
pub struct Engine {
    exports: BTreeMap<RunId, Export>,
    /// Stands in for a run that is not there, and has no detector.
    missing: Export,
}

impl Engine {
    pub fn answer(&mut self, job: Job) -> Answer {
        match job {
            Job::Import { id, file, bytes } => {
                let summary = import(&bytes).map_err(|error| error.to_string()).map(|export| {
                    let summary = Summary::of(&export, &file);
                    self.exports.insert(id, export);
                    summary
                });
                Answer::Imported { id, file, summary }
            }
            Job::Example => Answer::Example(example_files()),
            Job::Forget(ids) => {
                self.exports.retain(|id, _| !ids.contains(id));
                Answer::Forgotten
            }
            Job::Calibrate(CalibrationRequest { runs, settings }) => {
                let runs = runs.iter().map(|(id, method, standards)| StandardRun {
                    export: self.export(*id),
                    method,
                    standards,
                });
                Answer::Calibrated(Box::new(calibrate(&runs.collect::<Vec<_>>(), &settings)))
            }
            Job::Analyze { id, method, correct } => Answer::Analysed(analysis(self.export(id), &method, correct)),
            Job::Slices { id, method, file } => {
                let text = analyze(self.export(id), &method).map(|(_, results)| slices_csv(&results));
                Answer::File { name: file, text: text.map_err(|error| error.to_string()) }
            }
        }
    }

    fn export(&self, id: RunId) -> &Export {
        self.exports.get(&id).unwrap_or(&self.missing)
    }
}

fn analysis(export: &Export, method: &Method, correct: bool) -> Analysis {
    let prepared = prepare(export, method);
    let results =
        prepared.as_ref().map_err(Clone::clone).and_then(|prepared| evaluate(export, prepared, method, correct));
    let thin = |prepared: Prepared| Prepared { trace: prepared.trace.bin_to_at_most(MOST_POINTS_SHOWN), ..prepared };
    Analysis {
        prepared: prepared.ok().map(thin).map(Arc::new),
        results: results.map(thin_results).map(Arc::new).map_err(|error| error.to_string()),
    }
}

/// The averages stay those of every slice.
fn thin_results(mut results: Results) -> Results {
    let stride = results.slices.count().div_ceil(MOST_POINTS_SHOWN);
    let thin = |Outcome { distribution: curve, .. }: &mut Outcome| {
        for values in [&mut curve.log_mass, &mut curve.density, &mut curve.cumulative] {
            *values = values.iter().copied().step_by(stride).collect();
        }
    };
    results.slices = results.slices.bin(stride);
    thin(&mut results.uncorrected);
    if let Some(corrected) = &mut results.corrected {
        corrected.solution.sharp = corrected.solution.sharp.bin(stride);
        thin(&mut corrected.outcome);
    }
    results
}
