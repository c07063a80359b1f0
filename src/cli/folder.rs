//! The files of one drop as sequences.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use elugram::analysis::Analyser;
use elugram::calibration::StandardSet;
use elugram::import::{Export, Layout};
use elugram::saved::{Library, Project, RecordedResult, SettingsFile, Stored};
use elugram::sequence::{Arrivals, DropStage, Effect, Inspection, KitRemark, RunId, Sequences, StandardsFile, Summary};
use rayon::prelude::*;

use crate::Outcome;
use crate::batch::files_of_drop;
use crate::channels::with_channels_joined;
use crate::files::{about, export_of, read, runs_within};
use crate::output::warn;

#[derive(Default)]
pub struct Folder {
    /// Each run comes with the result that a project recorded for it, if any.
    pub sequences: Sequences<Option<RecordedResult>>,
    pub exports: BTreeMap<RunId, Export>,
    pub file_count: usize,
    /// The number of files that could not be read.
    pub failures: usize,
    /// Why the certificates gave the runs no masses.
    pub kit_problem: Option<String>,
    arrivals: Arrivals,
    /// The kits of the libraries among the files.
    remembered: Vec<StandardSet>,
}

/// What one file of a drop holds.
enum Content {
    Run(Box<Export>),
    /// Runs that stand side by side, each with the path that leads to it.
    Runs(Vec<(PathBuf, Export)>),
    Settings(SettingsFile),
    Standards(StandardsFile),
}

impl Folder {
    /// A project is opened first, and the other files join it.
    pub fn open(paths: &[PathBuf], certificates: &[PathBuf]) -> Outcome<Self> {
        let mut folder = Self::default();
        for file in certificates {
            folder.add_certificate(file, &read(file)?)?;
        }
        let (projects, others): (Vec<_>, Vec<_>) =
            files_of_drop(paths).into_iter().partition(|(_, bytes)| bytes.as_deref().is_ok_and(Project::is_claimed_by));
        let others = with_channels_joined(others);
        folder.file_count = projects.len() + others.len();
        let mut has_project = false;
        for (file, bytes) in projects {
            let outcome = if has_project {
                Err(about(&file, "Only one project can be open, and another came with it. Give this one on its own."))
            } else {
                bytes.and_then(|bytes| folder.open_project(&file, &bytes))
            };
            has_project |= outcome.is_ok();
            folder.note_failure(outcome);
        }

        let read_one = |(file, bytes): (PathBuf, Outcome<Vec<u8>>)| {
            let content = bytes.and_then(|bytes| content_of(&file, &bytes));
            (file, content)
        };
        let mut side_by_side = Vec::new();
        for (file, content) in others.into_par_iter().map(read_one).collect::<Vec<_>>() {
            match content {
                Ok(Content::Run(export)) => folder.add_run(&file, *export),
                Ok(Content::Runs(runs)) => side_by_side.extend(runs),
                Ok(Content::Settings(read)) => folder.add_settings(&file, read),
                Ok(Content::Standards(read)) => folder.add_standards(&file, read),
                Err(reason) => folder.note_failure(Err(reason)),
            }
        }
        // The page takes them apart after it has read the other files.
        for (file, export) in side_by_side {
            folder.add_run(&file, export);
        }
        folder.take_in();
        Ok(folder)
    }

    fn note_failure(&mut self, outcome: Outcome) {
        if let Err(reason) = outcome {
            eprintln!("error: {reason}");
            self.failures += 1;
        }
    }

    fn open_project(&mut self, file: &Path, bytes: &[u8]) -> Outcome {
        let (project, runs) = Project::open(bytes).map_err(|error| about(file, error))?;
        self.sequences.reset(project.shared.setups());
        self.sequences.reporting = project.shared.further.reporting;
        for (settings, run) in project.runs.iter().zip(runs) {
            let recorded = settings.recorded.as_deref().cloned();
            self.sequences
                .insert(settings.sequence, settings.injection(Summary::of(&run.export, &settings.file), recorded));
            self.exports.insert(settings.id, run.export);
        }
        Ok(())
    }

    /// A file that is given twice is one run.
    fn add_run(&mut self, file: &Path, export: Export) {
        let (id, name) = (self.sequences.new_id(), file.to_string_lossy());
        if let Err(twice) = self.sequences.add(id, &name, Summary::of(&export, &name), None) {
            return warn(file, &[twice]);
        }
        self.exports.insert(id, export);
        self.arrivals.runs.push(id);
    }

    fn add_certificate(&mut self, file: &Path, bytes: &[u8]) -> Outcome {
        if Library::is_claimed_by(bytes) {
            for kit in Library::from_json(bytes).map_err(|error| about(file, error))?.sets {
                self.arrivals.add_kit(kit);
            }
        } else {
            let read =
                StandardsFile::certificate(&file.to_string_lossy(), bytes).map_err(|error| about(file, error))?;
            self.add_standards(file, read);
        }
        Ok(())
    }

    /// A certificate that is among the paths and is also given by the option is one kit.
    fn add_standards(&mut self, file: &Path, read: StandardsFile) {
        match read {
            StandardsFile::Certificate { kit, .. } if self.arrivals.kits().contains(&kit) => {}
            StandardsFile::Certificate { kit, notices } => {
                warn(file, &notices);
                self.arrivals.add_kit(kit);
            }
            StandardsFile::Calibration(text) => self.arrivals.tables.push((file.display().to_string(), text)),
        }
    }

    fn take_in(&mut self) {
        let (kits, mut unused) = (self.arrivals.kits().len(), BTreeSet::new());
        loop {
            match self.sequences.take_in(&mut self.arrivals, &self.remembered, None) {
                DropStage::Inspect(inspection) => unused.extend(self.inspect(&inspection)),
                DropStage::Done(effects) => {
                    for (file, effect) in
                        effects.iter().filter(|(_, effect)| !matches!(effect, Effect::MethodApplied(_)))
                    {
                        warn(Path::new(file), &[effect]);
                    }
                    break;
                }
            }
        }
        if kits > 0 && unused.len() == kits {
            self.kit_problem.get_or_insert(
                "No certificate gave a run its masses. Check that they are of these standards.".to_owned(),
            );
        }
    }

    /// Returns the names of the kits that were given in vain.
    fn inspect(&mut self, inspection: &Inspection) -> Vec<String> {
        let conclusion = self.sequences.conclude(inspection.perform(&|id| &self.exports[&id], &Analyser::default()));
        for (kit, remark) in &conclusion.remarks {
            eprintln!("warning: {kit}: {remark}");
        }
        if !conclusion.open.is_empty() {
            let ways: Vec<String> =
                conclusion.open.iter().map(|assignment| self.sequences.describe(assignment)).collect();
            self.kit_problem = Some(format!(
                "The kits fit the runs in {} ways, and each gives a smooth curve: {}. Give only the certificates of the \
                 kits that were injected, or choose in the page.",
                ways.len(),
                ways.join(". Or ")
            ));
        }
        let unused = conclusion.remarks.into_iter().filter(|(_, remark)| matches!(remark, KitRemark::Unused(_)));
        unused.map(|(kit, _)| kit).collect()
    }

    fn add_settings(&mut self, file: &Path, settings: SettingsFile) {
        let name = file.display().to_string();
        match settings {
            SettingsFile::Calibration(calibration) => self.arrivals.calibrations.push((name, *calibration)),
            SettingsFile::Method(saved) => self.arrivals.methods.push((name, saved.method, saved.acceptance)),
            SettingsFile::Library(library) => self.remembered.extend(library.sets),
            SettingsFile::Simulation(_) => warn(file, &["Left out. It bears on no run."]),
        }
    }
}

fn content_of(file: &Path, bytes: &[u8]) -> Outcome<Content> {
    if let Some(read) = SettingsFile::read(bytes) {
        return read.map(Content::Settings).map_err(|error| about(file, error));
    }
    if let Some(read) = StandardsFile::read(&file.to_string_lossy(), bytes) {
        return read.map(Content::Standards).map_err(|error| about(file, error));
    }
    let export = export_of(file, bytes, &Layout::default())?;
    let Some(runs) = runs_within(file, &export) else { return Ok(Content::Run(Box::new(export))) };
    let one_run =
        |(file, bytes): (PathBuf, Vec<u8>)| export_of(&file, &bytes, &Layout::default()).map(|export| (file, export));
    runs.into_iter().map(one_run).collect::<Outcome<_>>().map(Content::Runs)
}
