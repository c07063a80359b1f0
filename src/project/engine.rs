//! The workbench's heavy work. In the page it runs in a worker, and jobs and answers are messages.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::opening::Opened;
use super::studies::{Finding, Question};
use super::{Analysis, Destination, Project, RunId, Simulated, SimulatorSetup, Source, Summary};
use crate::analysis::detection::{KnownStandard, aligned, compare_remedies, fit_detectors};
use crate::analysis::{
    AnalysisError, CalibrationReport, CalibrationSettings, Compared, IntervalStudy, Method, Outcome, Prepared, Results,
    Span, Standard, StandardRun, analyze, calibrate, compare, deconvolve_all, estimate_from_peak, evaluate, prepare,
    prepare_with, reinject,
};
use crate::detectors::Detectors;
use crate::distribution::Distribution;
use crate::import::{Export, ImportError, Layouts, Preview, import_file, unpack};
use crate::report::{deconvolution_csv, detector_slices_csv, slices_csv};
use crate::simulate::{Scenario, example_files};
use crate::trace::Surveyor;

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
        /// `None` reads a table again, with other layouts.
        #[serde(with = "serde_bytes")]
        bytes: Option<Vec<u8>>,
        layouts: Layouts,
    },
    Example,
    /// A run that was imported before.
    Load {
        id: RunId,
        file: String,
        source: Arc<Source>,
    },
    /// A project, which replaces every run. Without a file's name it is the work that a browser kept.
    Open {
        file: Option<String>,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
    },
    /// With each run's whole method.
    Link(Box<Project>, Vec<Method>),
    /// A run that this engine need not hold, with its correction.
    AnalyzeSource {
        file: String,
        source: Arc<Source>,
        method: Box<Method>,
    },
    Forget(Vec<RunId>),
    Simulate(Box<SimulatorSetup>),
    SimulatedRun(Box<Scenario>, Destination),
    FitDetectors(RunId, Box<Method>, KnownStandard),
    Quality(Box<super::quality::Task>),
    Calibrate(CalibrationRequest),
    Analyze {
        id: RunId,
        method: Box<Method>,
        correct: bool,
        /// Whether its trace is wanted for more than a plot.
        #[serde(default)]
        whole: bool,
    },
    Study {
        id: RunId,
        method: Box<Method>,
        question: Question,
    },
    /// CSV, to be saved under the name `file`.
    Table {
        id: RunId,
        method: Box<Method>,
        table: Table,
        file: String,
    },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Table {
    Slices,
    /// Every detector, measured and corrected.
    Traces,
    Detectors,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    Imported {
        id: RunId,
        file: String,
        summary: Result<Box<Summary>, String>,
    },
    Unsure {
        id: RunId,
        file: String,
        cause: String,
        preview: Preview,
    },
    /// The files in an archive.
    Unpacked(Vec<(String, Result<ByteBuf, String>)>),
    /// The names and texts of the example's files.
    Example(Vec<(String, String)>),
    Done,
    Opened(Option<String>, Opened),
    /// A fragment.
    Link(String),
    Simulated(Box<Simulated>),
    SimulatedRun(Destination, Result<(String, Box<Method>), String>),
    Fitted(RunId, Result<(Detectors, Vec<String>), String>),
    Quality(Box<super::quality::Reply>),
    Calibrated(Box<CalibrationReport>),
    Analysed(Analysis),
    Studied(Finding),
    File {
        name: String,
        text: Result<String, String>,
    },
}

#[derive(Default)]
pub struct Engine {
    exports: BTreeMap<RunId, Export>,
    /// The bytes of plain tables, which the user may want read otherwise.
    tables: BTreeMap<RunId, Vec<u8>>,
    /// Stands in for a run that is not there, and has no detector.
    missing: Export,
    /// The intervals that are under way.
    intervals: Option<(RunId, Method, IntervalStudy)>,
    surveyor: Surveyor,
}

impl Engine {
    pub fn answer(&mut self, job: Job) -> Answer {
        match job {
            Job::Import { id, file, bytes, layouts } => self.import(id, file, bytes, &layouts),
            Job::Quality(task) => Answer::Quality(Box::new(self.perform(*task))),
            Job::Simulate(setup) => Answer::Simulated(Box::new(setup.answer())),
            Job::SimulatedRun(scenario, destination) => {
                Answer::SimulatedRun(destination, super::simulator::files(&scenario))
            }
            Job::FitDetectors(id, method, known) => {
                Answer::Fitted(id, fit_detectors(self.export(id), &method, &known).map_err(|error| error.to_string()))
            }
            Job::Load { id, file, source } => {
                // It was read before. Should it fail now, its analysis says that it has no detector.
                let _ = self.load(id, &file, source);
                Answer::Done
            }
            Job::Open { file, bytes } => Answer::Opened(file, self.open(&bytes)),
            Job::Link(project, methods) => Answer::Link(self.link(*project, &methods)),
            Job::AnalyzeSource { file, source, method } => Answer::Analysed(analysis(
                &read(&file, &source).map(|(export, _)| export).unwrap_or_default(),
                &method,
                &mut self.surveyor,
                true,
                false,
            )),
            Job::Example => Answer::Example(example_files()),
            Job::Forget(ids) => {
                self.exports.retain(|id, _| !ids.contains(id));
                self.tables.retain(|id, _| !ids.contains(id));
                self.surveyor = Surveyor::default();
                Answer::Done
            }
            Job::Calibrate(CalibrationRequest { runs, settings }) => {
                let runs = runs.iter().map(|(id, method, standards)| StandardRun {
                    export: self.export(*id),
                    method,
                    standards,
                });
                Answer::Calibrated(Box::new(calibrate(&runs.collect::<Vec<_>>(), &settings)))
            }
            Job::Analyze { id, method, correct, whole } => {
                let export = self.exports.get(&id).unwrap_or(&self.missing);
                Answer::Analysed(analysis(export, &method, &mut self.surveyor, correct, whole))
            }
            Job::Study { id, method, question } => Answer::Studied(
                self.study(id, *method, question).unwrap_or_else(|error| Finding::Failure(error.to_string())),
            ),
            Job::Table { id, method, table, file } => {
                let text = match table {
                    Table::Slices => analyze(self.export(id), &method).map(|(_, results)| slices_csv(&results)),
                    Table::Detectors => {
                        analyze(self.export(id), &method).map(|(_, results)| detector_slices_csv(&results))
                    }
                    Table::Traces => traces_csv(self.export(id), &method),
                };
                Answer::File { name: file, text: text.map_err(|error| error.to_string()) }
            }
        }
    }

    pub(super) fn load(&mut self, id: RunId, file: &str, source: Arc<Source>) -> Result<Summary, String> {
        let (export, bytes) = read(file, &source)?;
        let summary = Summary::of(&export, file, source);
        self.tables.extend(export.preview.is_some().then_some((id, bytes)));
        self.exports.insert(id, export);
        self.intervals = None;
        Ok(summary)
    }

    fn import(&mut self, id: RunId, file: String, bytes: Option<Vec<u8>>, layouts: &Layouts) -> Answer {
        let bytes = bytes.or_else(|| self.tables.remove(&id)).unwrap_or_default();
        let used = RefCell::new(Layouts::default());
        let layout = |shape: &str| {
            let chosen = layouts.shapes.get(shape).cloned();
            used.borrow_mut().shapes.extend(chosen.clone().map(|layout| (shape.to_owned(), layout)));
            chosen.unwrap_or_default()
        };
        // An archive within an archive is not unpacked, so that unpacking always ends.
        let outcome = match unpack(&file, &bytes).filter(|_| !file.contains('/')) {
            Some(Ok(members)) => {
                let member = |(name, bytes): crate::import::Member| {
                    (format!("{file}/{name}"), bytes.map(ByteBuf::from).map_err(|error| error.to_string()))
                };
                return Answer::Unpacked(members.into_iter().map(member).collect());
            }
            Some(Err(error)) => Err(error),
            None => import_file(&file, &bytes, &layout),
        };
        let (answer, is_table) = match outcome {
            Ok(export) => {
                let summary = Summary::of(&export, &file, Arc::new(Source::new(&bytes, used.take())));
                let is_table = export.preview.is_some();
                self.exports.insert(id, export);
                (Answer::Imported { id, file, summary: Ok(Box::new(summary)) }, is_table)
            }
            Err(ImportError::Ambiguous { cause, preview }) => {
                (Answer::Unsure { id, file, cause, preview: *preview }, true)
            }
            Err(error) => {
                (Answer::Imported { id, file, summary: Err(error.to_string()) }, self.exports.contains_key(&id))
            }
        };
        self.tables.extend(is_table.then_some((id, bytes)));
        answer
    }

    fn study(&mut self, id: RunId, method: Method, question: Question) -> Result<Finding, AnalysisError> {
        let export = self.export(id);
        Ok(match question {
            Question::Compare(approach) => {
                let compared = method
                    .require_conventional("The inversions are compared")
                    .and_then(|()| prepare(export, &method))
                    .and_then(|run| compare(&run, &evaluate(export, &run, &method, false)?, &method, approach));
                let mut compared = compared.unwrap_or_else(|error| Compared::failed(&error));
                compared.distribution.iter_mut().for_each(thin_distribution);
                Finding::Compared(compared)
            }
            Question::SinglePeak(facts, settings) => {
                Finding::Estimates(estimate_from_peak(export, &method, &facts, &settings)?)
            }
            Question::Reinjection(cut, fraction) => {
                let fraction = fraction.map(|(id, method)| prepare(self.export(id), &method)).transpose()?;
                Finding::Reinjection(reinject(&prepare(export, &method)?, &method, cut, fraction.as_ref())?)
            }
            Question::Channels => {
                let mut channels = aligned(export, &prepare(export, &method)?, &method)?;
                channels.iter_mut().for_each(|own| own.trace = own.trace.bin_to_at_most(MOST_POINTS_SHOWN));
                Finding::Channels(channels)
            }
            Question::Remedies => Finding::Remedies(compare_remedies(export, &prepare(export, &method)?, &method)?),
            Question::Intervals(_) => {
                let mut study =
                    match self.intervals.take().filter(|(run, settings, _)| *run == id && *settings == method) {
                        Some((.., study)) => study,
                        None => IntervalStudy::new(self.export(id), &method)?,
                    };
                if let Some(intervals) = study.advance() {
                    return Ok(Finding::Intervals(Box::new(intervals?)));
                }
                Finding::Progress(self.intervals.insert((id, method, study)).2.done())
            }
        })
    }

    pub(super) fn export(&self, id: RunId) -> &Export {
        self.exports.get(&id).unwrap_or(&self.missing)
    }
}

fn read(file: &str, source: &Source) -> Result<(Export, Vec<u8>), String> {
    let bytes = source.bytes().ok_or("its data is damaged")?;
    let export = import_file(file, &bytes, &|shape| source.layouts.shapes.get(shape).cloned().unwrap_or_default());
    Ok((export.map_err(|error| error.to_string())?, bytes))
}

fn analysis(export: &Export, method: &Method, surveyor: &mut Surveyor, correct: bool, whole: bool) -> Analysis {
    let prepared = prepare_with(export, method, surveyor);
    let results =
        prepared.as_ref().map_err(Clone::clone).and_then(|prepared| evaluate(export, prepared, method, correct));
    let thin = |prepared: Prepared| Prepared {
        trace: prepared.trace.bin_to_at_most(if whole { usize::MAX } else { MOST_POINTS_SHOWN }),
        ..prepared
    };
    Analysis {
        prepared: prepared.ok().map(thin).map(Arc::new),
        results: results.map(thin_results).map(Arc::new).map_err(|error| error.to_string()),
    }
}

/// The averages stay those of every slice.
fn thin_results(mut results: Results) -> Results {
    let thin = |Outcome { distribution, .. }: &mut Outcome| thin_distribution(distribution);
    results.slices = results.slices.bin_to_at_most(MOST_POINTS_SHOWN);
    thin(&mut results.uncorrected);
    results.detected.iter_mut().for_each(|detected| detected.thin(MOST_POINTS_SHOWN));
    if let Some(corrected) = &mut results.corrected {
        corrected.solution.sharp = corrected.solution.sharp.bin_to_at_most(MOST_POINTS_SHOWN);
        thin(&mut corrected.outcome);
    }
    results
}

fn thin_distribution(curve: &mut Distribution) {
    let stride = curve.log_mass.len().div_ceil(MOST_POINTS_SHOWN);
    for values in [&mut curve.log_mass, &mut curve.density, &mut curve.cumulative] {
        *values = values.iter().copied().step_by(stride).collect();
    }
}

/// With the run's baseline and limits. A detector that shows no peak there is left out.
fn traces_csv(export: &Export, method: &Method) -> Result<String, AnalysisError> {
    let prepared = prepare(export, method)?;
    let method = Method {
        baseline: Span::Between(prepared.baseline.volumes),
        limits: Span::Between(prepared.limits),
        ..method.clone()
    };
    let (done, failed): (Vec<_>, Vec<_>) =
        deconvolve_all(export, &method).into_iter().map(|(_, outcome)| outcome).partition(Result::is_ok);
    let outcomes = if done.is_empty() { failed } else { done };
    Ok(deconvolution_csv(&outcomes.into_iter().collect::<Result<Vec<_>, _>>()?))
}
