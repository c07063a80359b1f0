//! The engine, which holds the runs' exports and answers one job at a time.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::protocol::JobError;
use super::thinning::{thin_prepared, thin_results};
use super::{Answer, Job};
use crate::analysis::multidetector::{fit_detectors, roles};
use crate::analysis::{
    Analyser, AnalysisError, Effort, IntervalStudy, Method, deconvolve_all, shared_components, simulate, simulated_run,
    test_plates,
};
use crate::detectors::{Measures, Route};
use crate::import::{
    Channel, ChannelFile, Export, ImportError, InjectionFile, Layouts, base_name, compact, import_file, injections,
    unpack,
};
use crate::report::{Audit, deconvolution_csv, detector_slices_csv, html, render, slices_csv};
use crate::saved::{Project, Source, packed};
use crate::sequence::{RunId, StandardsFile, Summary};
use crate::simulate::example_files;
use crate::trace::Detector;
use crate::workbench::state::{Analysis, Link, Simulated, StudyResult, Table};

pub struct Engine {
    exports: BTreeMap<RunId, Export>,
    /// Stands in for a run that is not there, and has no detector.
    missing: Export,
    /// The intervals that are under way.
    pub(in crate::workbench) intervals: Option<(RunId, Method, IntervalStudy)>,
    pub(in crate::workbench) analyser: Analyser,
    /// It is apart, so that a batch of samples does not make it forget the standards.
    standards: Analyser,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            exports: BTreeMap::new(),
            missing: Export::default(),
            intervals: None,
            analyser: Analyser::default(),
            standards: Analyser::for_standards(),
        }
    }
}

impl Engine {
    pub fn answer(&mut self, job: Job) -> Answer {
        match job {
            Job::Import { id, file, bytes, layouts } => self.import(id, file, &bytes, &layouts),
            Job::Load { id, file, source } => {
                // It was read before. Should it fail now, its analysis says that it has no detector.
                self.hold(id, source.export(&file).unwrap_or_default());
                Answer::Done
            }
            Job::Complete { files, layouts } => Answer::Completed(completed(files, &layouts)),
            Job::Forget(ids) => {
                self.exports.retain(|id, _| !ids.contains(id));
                (self.analyser, self.standards) = (Analyser::default(), Analyser::for_standards());
                Answer::Done
            }
            Job::Open { file, bytes } => self.open(file, &bytes),
            Job::Example => Answer::Example(example_files()),
            Job::Inspect(inspection) => {
                Answer::Inspected(Box::new(inspection.perform(&|id| self.export(id), &self.standards)))
            }
            Job::Step(step) => Answer::Stepped(step.perform(&|id| self.export(id), &self.standards)),
            Job::Analyze { id, method, correct } => {
                Answer::Analysed(self.analysis(self.export(id), &method.method, correct))
            }
            Job::AnalyzeSource { file, source, method } => {
                Answer::Analysed(self.analysis(&source.export(&file).unwrap_or_default(), &method, true))
            }
            Job::Study { id, method, question } => {
                Answer::Studied(self.study(id, *method, question).unwrap_or_else(StudyResult::Failure))
            }
            Job::Series(runs, settings) => {
                let series: Vec<_> = runs.iter().map(|(id, method)| (self.export(*id), method)).collect();
                Answer::Shared(
                    runs.iter().map(|(id, _)| *id).collect(),
                    shared_components(&series, &settings, &self.analyser),
                )
            }
            Job::FitDetectors(id, method, known) => Answer::Fitted(id, fit_detectors(self.export(id), &method, &known)),
            Job::Plates(request) => {
                let run = test_plates(&request.file, self.export(request.id), &request.method, request.settings);
                Answer::Counted(run.map(Box::new))
            }
            Job::Simulate(setup) => {
                let charts = setup.paper.map_or(Ok(Vec::new()), |paper| paper.charts(&setup.scenario));
                Answer::Simulated(Box::new(Simulated { simulation: simulate(&setup.scenario), charts }))
            }
            Job::SimulatedRun(scenario, destination) => {
                let files = simulated_run(&scenario).map(|(run, _, method)| (run.csv(), Box::new(method)));
                Answer::SimulatedRun(destination, files)
            }
            Job::Table { id, method, table, file } => made_file(file, self.table(self.export(id), *method, table)),
            Job::Preview(request) => Answer::Preview(html(&request.report(|id| self.export(id)), "null")),
            Job::Report(request, format) => {
                let bytes = render(&request.report(|id| self.export(id)), format);
                made_file(format!("elugram-report.{}", format.extension()), bytes)
            }
            Job::Verify { file, bytes } => self.verify(file, &bytes),
            Job::Link(project, methods) => Answer::Link(self.link(*project, &methods)),
        }
    }

    /// The slow steps of the analyses since a run was last forgotten.
    pub fn effort(&self) -> Effort {
        self.analyser.effort()
    }

    pub(in crate::workbench) fn export(&self, id: RunId) -> &Export {
        self.exports.get(&id).unwrap_or(&self.missing)
    }

    fn hold(&mut self, id: RunId, export: Export) {
        self.exports.insert(id, export);
        self.intervals = None;
    }

    fn import(&mut self, id: RunId, file: String, bytes: &[u8], layouts: &Layouts) -> Answer {
        // An archive within an archive is not unpacked, so that unpacking always ends.
        match unpack(&file, bytes).filter(|_| !file.contains('/')) {
            Some(Ok(members)) => {
                let named =
                    members.into_iter().map(|(name, bytes)| (format!("{file}/{name}"), bytes.map(ByteBuf::from)));
                return Answer::Unpacked(named.collect());
            }
            Some(Err(error)) => return Answer::NotImported { file, error },
            None => {}
        }
        if let Some(content) = StandardsFile::read(&file, bytes) {
            return Answer::Standards { id, file, content };
        }
        // The source keeps only those of the user's choices that bore on its reading.
        let used = RefCell::new(Layouts::default());
        let layout = |shape: &str| {
            let chosen = layouts.shapes.get(shape).cloned();
            used.borrow_mut().shapes.extend(chosen.clone().map(|layout| (shape.to_owned(), layout)));
            chosen.unwrap_or_default()
        };
        let source = || Arc::new(Source::new(bytes, used.take()));
        match import_file(&file, bytes, &layout) {
            Ok(export) => {
                if let Some(runs) = export.runs_side_by_side(&file) {
                    let named =
                        runs.into_iter().map(|(name, bytes)| (format!("{file}/{name}"), Ok(ByteBuf::from(bytes))));
                    return Answer::Unpacked(named.collect());
                }
                let summary = Box::new(Summary::of(&export, &file));
                self.hold(id, export);
                Answer::Imported { id, file, summary, source: source() }
            }
            Err(ImportError::Ambiguous { cause, preview }) => {
                Answer::Unsure { id, file, cause, preview, source: source() }
            }
            Err(error) => Answer::NotImported { file, error },
        }
    }

    fn open(&mut self, file: Option<String>, bytes: &[u8]) -> Answer {
        let (project, data) = match Project::open(bytes) {
            Ok(opened) => opened,
            Err(error) => return Answer::NotOpened { file, error },
        };
        *self = Self::default();
        let mut runs = Vec::new();
        for (settings, run) in project.runs.iter().zip(data) {
            runs.push((Summary::of(&run.export, &settings.file), run.source));
            self.hold(settings.id, run.export);
        }
        Answer::Opened { file, project: Box::new(project), runs }
    }

    fn analysis(&self, export: &Export, method: &Method, correct: bool) -> Analysis {
        match self.analyser.prepare(export, method) {
            Ok(prepared) => Analysis {
                results: self.analyser.evaluate(export, &prepared, method, correct).map(thin_results).map(Arc::new),
                prepared: Some(Arc::new(thin_prepared(prepared))),
            },
            Err(error) => Analysis::failed(error),
        }
    }

    fn table(&self, export: &Export, mut method: Method, table: Table) -> Result<String, AnalysisError> {
        match table {
            Table::Slices => Ok(slices_csv(&self.analyser.analyze(export, &method)?.1)),
            Table::Detectors => Ok(detector_slices_csv(&self.analyser.analyze(export, &method)?.1)),
            Table::Traces => {
                // Every detector gets the run's baseline and limits. One that shows no peak there is left out.
                method.integration = method.integration.pinned(&self.analyser.prepare(export, &method)?);
                let mut outcomes: Vec<_> =
                    deconvolve_all(export, &method).into_iter().map(|(_, outcome)| outcome).collect();
                if outcomes.iter().any(Result::is_ok) {
                    outcomes.retain(Result::is_ok);
                }
                Ok(deconvolution_csv(&outcomes.into_iter().collect::<Result<Vec<_>, _>>()?))
            }
        }
    }

    fn verify(&self, file: String, bytes: &[u8]) -> Answer {
        let audit = match Audit::open(bytes) {
            Ok(audit) => audit,
            Err(error) => return Answer::Failed { file, error: error.into() },
        };
        let export = |sha256: &str| self.exports.values().find(|export| export.sha256 == sha256);
        let runs = audit.record.runs.iter().enumerate();
        let verified: Vec<_> = runs.map(|(place, run)| audit.verify(place, export(&run.input.sha256))).collect();
        Answer::Verified(audit.grid(&file, &verified).html())
    }

    fn link(&self, mut project: Project, methods: &[Method]) -> String {
        for (run, method) in project.runs.iter_mut().zip(methods) {
            let source = Source::new(&with_detectors_in_use(self.export(run.id), method), Layouts::default());
            project.sources.insert(source.key.clone(), source.text());
            (run.source, run.layouts) = (source.key, Layouts::default());
            // The link will be refused for its length, so the other runs need not be packed.
            if project.sources.values().map(String::len).sum::<usize>() > 4 * Link::LONGEST {
                break;
            }
        }
        packed("d", &project)
    }
}

fn completed(
    files: Vec<(String, ByteBuf)>,
    layouts: &Layouts,
) -> Result<(Box<Summary>, Arc<Source>, bool), ImportError> {
    let channel = |(path, bytes): (String, ByteBuf)| {
        Some(ChannelFile {
            place: 0,
            file: base_name(&path).to_owned(),
            channel: Channel::of(&path, &bytes)?,
            bytes: bytes.into_vec(),
        })
    };
    // Files that are too large together do not become one injection.
    let [InjectionFile { file, bytes, .. }] = &injections(files.into_iter().filter_map(channel).collect())[..] else {
        return Err(ImportError::TooLarge);
    };
    let export = import_file(file, bytes, &|shape| layouts.shapes.get(shape).cloned().unwrap_or_default())?;
    Ok((
        Box::new(Summary::of(&export, file)),
        Arc::new(Source::new(bytes, layouts.clone())),
        !export.notices.is_empty(),
    ))
}

fn made_file(name: String, content: Result<impl Into<Vec<u8>>, impl Into<JobError>>) -> Answer {
    match content {
        Ok(content) => Answer::File { name, bytes: ByteBuf::from(content) },
        Err(error) => Answer::Failed { file: name, error: error.into() },
    }
}

/// The run for a link, with only the detectors that its method reads.
fn with_detectors_in_use(export: &Export, method: &Method) -> Vec<u8> {
    let concentration = match &method.reading.detector {
        Some(name) => export.run.detector_named(name),
        None => export.usual_detector(),
    };
    let reads_others = method.evaluation.route != Route::Conventional || method.evaluation.copolymer.is_some();
    let mut others = roles(export, &method.detectors);
    others.retain(|(_, role)| *role == Measures::Osmotic || (reads_others && *role != Measures::Nothing));
    compact(export, |detector: &Detector| {
        concentration.is_none_or(|chosen| chosen.name == detector.name)
            || others.iter().any(|(name, _)| *name == detector.name)
    })
}
