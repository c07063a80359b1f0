//! Taking files onto the workbench. Those that are announced together are one drop.

mod channels;
mod further_channels;
mod inspection;
mod opening;
mod runs;
mod simulated;
mod tables;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::analysis::Method;

use crate::import::{Channel, ChannelFile, ImportError};
use crate::saved::{LinkError, Project, SettingsFile, Stored, StoredError, Target};
use crate::sequence::{AlreadyOpen, Arrivals, Assignment, DropStage, Effect, Role, RunId, folder_of};
use crate::suitability::Specification;
use crate::text::natural_order;
use crate::workbench::{Job, Workbench};
use further_channels::FurtherChannels;
use opening::Latecomer;
pub use tables::TableQuestion;

/// Why a file of a drop added nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FileError {
    #[error("The browser could not read it. Check that it is not open elsewhere, and add it again.")]
    Unreadable,
    #[error("The browser could not open this folder. Use Add folder.")]
    UnreadableFolder,
    #[error("The page holds 1,000 runs at most. Remove some, or use the command line.")]
    TooManyRuns,
    #[error("Only one project can be open, and another came with it. Open this one on its own.")]
    SecondProject,
    #[error("The files that had not been read were left out. Add them again to go on.")]
    Cancelled,
    #[error("The calculation stopped on this. Your work is kept: change a setting, or try again.")]
    Interrupted,
    #[error(transparent)]
    AlreadyOpen(#[from] AlreadyOpen),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    Stored(#[from] StoredError),
    #[error(transparent)]
    Link(#[from] LinkError),
}

#[derive(Debug, Default)]
pub(super) struct Intake {
    /// Files announced or queued that have not become runs or notices yet.
    expected: usize,
    drop: OpenDrop,
    /// `Some` while a project is being read.
    latecomers: Option<Vec<Latecomer>>,
    questions: Vec<TableQuestion>,
    /// The ways in which the kits fit, between which the user must choose.
    assignments: Vec<Assignment>,
    pasted: Vec<RunId>,
    folders: BTreeMap<RunId, String>,
    /// The methods of the simulated runs that are arriving.
    simulated_methods: BTreeMap<RunId, Method>,
    /// The example as it arrived.
    example: Option<Project>,
    specification_before_example: Specification,
    /// Whether the runs are the simulated example's.
    pub is_example: bool,
    generation: u32,
    pub replacements: u32,
    pub further: FurtherChannels,
}

/// What has come so far of the files that are arriving.
#[derive(Debug, Default)]
struct OpenDrop {
    runs: Vec<RunId>,
    /// What has yet to take effect.
    arrivals: Arrivals,
    /// They still count as expected.
    channels: Vec<ChannelFile<RunId>>,
    has_kits: bool,
    /// The tables that wait for the user's word.
    questions: Vec<RunId>,
    has_project: bool,
    /// Whether its tables are to be previewed.
    is_under_review: bool,
    example_runs: Option<Range<RunId>>,
}

impl Workbench {
    /// Announces files that will follow, each through `add_file`. Nothing is computed before the last.
    pub fn expect_files(&mut self, count: usize) {
        if self.intake.expected == 0 {
            self.outbox.notices.clear();
            self.set_cancelled(false);
        }
        self.intake.expected += count;
    }

    /// The number of files still being read.
    pub fn arriving(&self) -> usize {
        self.intake.expected
    }

    /// A run, a certificate or anything that Elugram saved; or why the file could not be read.
    pub fn add_file(&mut self, file: &str, bytes: Result<Vec<u8>, FileError>) {
        self.add_file_at(file, file, bytes);
    }

    /// As `add_file`. The folders of its `path` tell its sequence, and the other channels of its injection.
    pub fn add_file_at(&mut self, path: &str, file: &str, bytes: Result<Vec<u8>, FileError>) {
        if self.jobs.is_cancelled() {
            return self.skip_file();
        }
        if let Some(latecomers) = &mut self.intake.latecomers {
            return latecomers.push(Latecomer::File { path: path.to_owned(), file: file.to_owned(), bytes });
        }
        let bytes = match bytes {
            Ok(bytes) => bytes,
            Err(error) => return self.refuse(file, error),
        };
        if Project::is_claimed_by(&bytes) {
            return self.add_project(file, bytes);
        }
        match SettingsFile::read(&bytes) {
            Some(Ok(settings)) => {
                self.add_settings(path, settings);
                self.arrived();
            }
            Some(Err(error)) => self.refuse(file, error.into()),
            None => match Channel::of(path, &bytes) {
                Some(channel) => self.hold_channel(path, file, channel, bytes),
                None => {
                    let id = self.id_for(path);
                    self.queue_import(id, file, bytes);
                }
            },
        }
    }

    pub fn open_link(&mut self, fragment: &str) {
        let bytes = match Target::of(fragment) {
            Ok(Target::Nothing) => return,
            Ok(Target::Example) => return self.load_example(),
            Ok(Target::Simulator(setup)) => {
                self.simulator = *setup;
                return;
            }
            Ok(Target::SavedFile(bytes)) => Ok(bytes),
            Err(error) => Err(error.into()),
        };
        self.expect_files(1);
        self.add_file("The link", bytes);
    }

    /// A new id, under which the folders of a file's `path` are remembered until it has been read.
    fn id_for(&mut self, path: &str) -> RunId {
        let id = self.sequences.new_id();
        self.intake.folders.insert(id, folder_of(path).to_owned());
        id
    }

    fn queue_import(&mut self, id: RunId, file: &str, bytes: Vec<u8>) {
        self.jobs.request(Job::Import { id, file: file.to_owned(), bytes, layouts: self.layouts.clone() });
    }

    pub(super) fn accept_members(&mut self, mut members: Vec<(String, Result<Vec<u8>, ImportError>)>) {
        members.sort_by_cached_key(|(file, _)| natural_order(file));
        self.expect_files(members.len());
        for (file, bytes) in members {
            self.add_file(&file, bytes.map_err(FileError::from));
        }
        self.arrived();
    }

    /// Leaves out the files that are queued to be read for the first time.
    pub(super) fn skip_unread_files(&mut self) {
        // An injection that lacks some of its channels could be read with the wrong detector.
        let held = std::mem::take(&mut self.intake.drop.channels).len();

        let is_open = |id: &RunId| self.sequences.run(*id).is_some();
        let queued = self.jobs.withdraw(|job| matches!(job, Job::Import { id, .. } if !is_open(id)));
        for _ in 0..queued + held {
            self.skip_file();
        }
    }

    fn skip_file(&mut self) {
        self.outbox.notify_once("Cancelled", FileError::Cancelled);
        self.arrived();
    }

    pub(super) fn refuse(&mut self, file: &str, error: FileError) {
        self.outbox.notify(file, error);
        self.arrived();
    }

    /// Counts one file as dealt with.
    fn arrived(&mut self) {
        self.intake.expected = self.intake.expected.saturating_sub(1);
        self.release_channels();
        if self.intake.expected > 0 {
            return;
        }
        let drop = &mut self.intake.drop;
        if !drop.arrivals.kits().is_empty() {
            drop.has_kits = true;
            self.intake.assignments.clear();
        }
        if self.entries().len() == 0 {
            for kit in self.intake.drop.arrivals.kits().to_vec() {
                self.outbox.notify(
                    &kit.name,
                    "This kit is now in the library. Its standards get their masses when you add them.",
                );
            }
        }
        match self.sequences.take_in(&mut self.intake.drop.arrivals, &self.library.sets, self.selection.run) {
            DropStage::Inspect(inspection) => {
                // It counts as one more of the drop's files.
                self.intake.expected += 1;
                self.jobs.request(Job::Inspect(Box::new(inspection)));
            }
            DropStage::Done(effects) => self.finish_drop(effects),
        }
    }

    fn finish_drop(&mut self, effects: Vec<(String, Effect)>) {
        let drop = std::mem::take(&mut self.intake.drop);
        let is_folder = drop.runs.len() > 1 && drop.example_runs.is_none();
        self.selection.shows_injections |= is_folder || drop.has_kits || !self.open_assignments().is_empty();
        self.sequences.colour_runs(&drop.runs);
        self.sequences.shorten_names();
        let first = self.with_role(Role::Sample).map(|entry| entry.id).find(|id| drop.runs.contains(id));
        // A certificate may have made a standard of the run that was shown.
        let kept = self.current().filter(|entry| !drop.has_kits || entry.role == Role::Sample).map(|entry| entry.id);
        self.selection.settle_on(first.or(kept), &self.sequences);
        for (file, effect) in effects {
            self.outbox.notify(&file, effect);
        }
        if drop.example_runs.is_some() {
            self.intake.example = Some(self.project_without_results());
        }
    }

    fn add_settings(&mut self, file: &str, settings: SettingsFile) {
        let arrivals = &mut self.intake.drop.arrivals;
        match settings {
            SettingsFile::Calibration(calibration) => arrivals.calibrations.push((file.to_owned(), *calibration)),
            SettingsFile::Method(saved) => arrivals.methods.push((file.to_owned(), saved.method, saved.acceptance)),
            SettingsFile::Library(library) => self.merge_library(file, library),
            SettingsFile::Simulation(setup) => self.simulator = *setup,
        }
    }
}
