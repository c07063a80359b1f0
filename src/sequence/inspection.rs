//! A look at the traces of a drop, for what the names leave open: which standards are too broad to be any, and which
//! vial of which kit each run is.
//!
//! Like a step, an inspection is a plain value that a worker can perform. Its findings change roles and masses once,
//! and the user can change them back.

use serde::{Deserialize, Serialize};

use super::breadth::{NamedPeak, too_broad};
use super::kits::{Assignment, Candidates, Kit, KitRemark, assign};
use super::{Injection, Role, RunId, Sequence};
use crate::analysis::{Analyser, PeakSketch, Reading, RoleRemark, RunToSketch, sketch_peaks};
use crate::calibration::StandardSet;
use crate::import::Export;

/// No narrow standards are made of this polymer.
const BROAD_MATERIAL: &str = "dextran";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inspection {
    /// Any run of the sequence that is inspected.
    member: RunId,
    runs: Vec<InspectedRun>,
    kits: Vec<Kit>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct InspectedRun {
    pub id: RunId,
    reading: Reading,
    /// Those that it has as a standard, heaviest first.
    pub masses: Vec<f64>,
    is_standard: bool,
    /// Whether only its name makes it a narrow standard.
    is_in_doubt: bool,
    pub candidates: Candidates,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Inspected {
    pub(super) member: RunId,
    /// The apexes of each run's standards, for each number of them that it may hold.
    apexes: Vec<(RunId, Vec<Vec<f64>>)>,
    broad: Vec<RunId>,
    kits: Vec<Kit>,
    /// The best, and any that are close to it.
    assignments: Vec<Assignment>,
}

/// What the user must be told, or asked, after an inspection.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Conclusion {
    /// Each with the name of its kit.
    pub remarks: Vec<(String, KitRemark)>,
    /// The assignments between which only the user can choose. None of them has been applied.
    pub open: Vec<Assignment>,
}

impl<T> Sequence<T> {
    /// What is to be looked at after these runs have `arrived`, with the kits that were `given`. The `remembered` kits
    /// serve runs that get no masses otherwise. It is `None` if the names settle everything, unless the sequence
    /// `needs_apexes` to be compared with another.
    pub(super) fn inspection(
        &self,
        arrived: &[RunId],
        given: &[StandardSet],
        remembered: &[StandardSet],
        needs_apexes: bool,
    ) -> Option<Inspection> {
        let kits = self.kits_to_try(given, remembered);
        let mut candidates = self.candidates(arrived, &kits);
        let mut runs = Vec::new();
        for run in self.runs().filter(|run| !run.is_simulated) {
            let candidates = candidates.remove(&run.id).unwrap_or_default();
            let is_standard = run.role == Role::Standard;
            if is_standard || !candidates.is_empty() {
                runs.push(InspectedRun {
                    id: run.id,
                    reading: self.reading(run),
                    masses: if is_standard { run.masses() } else { Vec::new() },
                    is_standard,
                    is_in_doubt: arrived.contains(&run.id) && run.should_have_one_narrow_peak(),
                    candidates,
                });
            }
        }
        let is_needed =
            needs_apexes || !given.is_empty() || runs.iter().any(|run| run.is_in_doubt || !run.candidates.is_empty());
        is_needed.then_some(Inspection { member: self.runs().next()?.id, runs, kits })
    }

    pub(super) fn conclude(&mut self, Inspected { broad, kits, assignments, apexes, .. }: Inspected) -> Conclusion {
        for (id, sketches) in apexes {
            if let Some(run) = self.run_mut(id) {
                run.sketches = sketches;
            }
        }
        for run in self.runs_mut().filter(|run| broad.contains(&run.id)) {
            run.role = Role::Sample;
            run.remark = Some(RoleRemark::TooBroad);
        }
        self.settle_kits(&kits, assignments)
    }
}

impl<T> Injection<T> {
    fn should_have_one_narrow_peak(&self) -> bool {
        self.role == Role::Standard && self.standards.len() <= 1 && self.material != Some(BROAD_MATERIAL)
    }
}

impl Inspection {
    pub fn perform<'a>(&self, export_of: &dyn Fn(RunId) -> &'a Export, analyser: &Analyser) -> Inspected {
        let mut to_sketch = Vec::new();
        for run in &self.runs {
            let mut counts = run.candidates.counts(&self.kits);
            if run.is_standard {
                counts.push(run.masses.len().max(1));
            }
            to_sketch.push(RunToSketch { export: export_of(run.id), reading: &run.reading, counts });
        }
        let sketches = sketch_peaks(&to_sketch, analyser);
        let mut runs: Vec<(&InspectedRun, &PeakSketch)> = self.runs.iter().zip(&sketches).collect();
        let apexes = runs.iter().map(|(run, sketch)| (run.id, sketch.apexes())).collect();
        let broad = broad_runs(&runs);
        runs.retain(|(run, _)| !broad.contains(&run.id));
        Inspected {
            member: self.member,
            apexes,
            broad,
            assignments: assign(&runs, &self.kits),
            kits: self.kits.clone(),
        }
    }
}

fn broad_runs(runs: &[(&InspectedRun, &PeakSketch)]) -> Vec<RunId> {
    let (mut single, mut peaks) = (Vec::new(), Vec::new());
    for (run, sketch) in runs {
        // A run without masses that has a vial may well be a cocktail, and the vial's kit vouches for it.
        let is_single = run.masses.len() == 1 || (run.masses.is_empty() && run.candidates.is_empty());
        if let Some(&[peak]) = sketch.standards(1).filter(|_| run.is_standard && is_single) {
            single.push(run);
            peaks.push(NamedPeak { peak, mass: run.masses.first().copied(), solvent_width: sketch.solvent_width });
        }
    }
    let verdicts = single.into_iter().zip(too_broad(&peaks));
    verdicts.filter(|(run, is_broad)| run.is_in_doubt && *is_broad).map(|(run, _)| run.id).collect()
}
