//! From files to injections and sequences, and from those to roles, masses, the polymer, blanks, the flow and each run's method.
//!
//! Every decision that changes a number is made here, so that the page and the command agree. A front end adds the
//! files of a drop, performs the inspection and the steps that the sequence asks for, and then analyses each run with
//! its `method`.

mod arrivals;
mod blank_peaks;
mod breadth;
mod flow;
mod injection;
mod inspection;
mod kits;
mod low_mass_end;
mod methods;
mod names;
mod resolution;
mod roles;
mod sequences;
mod setup;
mod sorting;
mod specifications;
mod standards_agreement;
mod standards_file;
mod steps;
mod traits;

use std::collections::BTreeMap;

pub use arrivals::{Arrivals, DropStage, Effect};
pub use injection::{Injection, Role, RunId, RunName, Summary, folder_of};
pub use inspection::{Conclusion, Inspected, Inspection};
use kits::distinguished;
pub use kits::{Assignment, KitRemark, VialMatch};
pub use low_mass_end::EndSetup;
pub use names::{date_in, drop_order, material_named_in};
pub use resolution::Calibrated;
use resolution::Resolution;
pub use sequences::Sequences;
pub use setup::{
    BroadKnowledge, BroadSetup, CalibrationSetup, CalibrationSource, CorrectionSetup, KernelSource, Setup,
};
pub use standards_file::{StandardsFile, StandardsFileError};
pub use steps::{Step, StepOutcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("It is already open.")]
pub struct AlreadyOpen;

/// The runs of one column set, eluent and stretch of time, with their calibration. `T` is what a front end keeps with each.
#[derive(Debug)]
pub struct Sequence<T> {
    pub setup: Setup,
    /// Their ids are in the order of their arrival.
    injections: BTreeMap<RunId, Injection<T>>,
    resolution: Resolution,
}

impl<T> Default for Sequence<T> {
    fn default() -> Self {
        Self { setup: Setup::default(), injections: BTreeMap::new(), resolution: Resolution::default() }
    }
}

impl<T> Sequence<T> {
    /// Adds a run as it is, such as one that a project holds.
    fn insert(&mut self, run: Injection<T>) -> &mut Injection<T> {
        self.injections.remove(&run.id);
        self.injections.entry(run.id).or_insert(run)
    }

    fn remove(&mut self, ids: &[RunId]) {
        self.injections.retain(|id, _| !ids.contains(id));
        for run in self.injections.values_mut() {
            run.blank.take_if(|blank| ids.contains(blank));
        }
    }

    pub fn runs(&self) -> impl DoubleEndedIterator<Item = &Injection<T>> + ExactSizeIterator {
        self.injections.values()
    }

    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Injection<T>> {
        self.injections.values_mut()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Injection<T>> {
        self.runs().filter(move |run| run.role == role)
    }

    pub fn run(&self, id: RunId) -> Option<&Injection<T>> {
        self.injections.get(&id)
    }

    pub fn run_mut(&mut self, id: RunId) -> Option<&mut Injection<T>> {
        self.injections.get_mut(&id)
    }

    /// Of several files of that name, the one with the same content.
    pub fn named(&self, name: &RunName) -> Option<&Injection<T>> {
        self.runs().filter(|run| run.file == name.file).max_by_key(|run| run.summary.digest == name.digest)
    }
}
