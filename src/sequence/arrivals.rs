//! The one order in which the files of a drop take effect, in the page and in the command.

use super::traits::{folders, is_within, shared_depth};
use super::{CalibrationSource, Injection, Inspection, Role, RunId, Sequence, Sequences, distinguished, folder_of};
use crate::analysis::{Acceptance, ColumnCalibration, Method};
use crate::calibration::StandardSet;

/// What a drop has brought. Its runs have been added already, and all else waits here with its file's path.
#[derive(Debug, Default)]
pub struct Arrivals {
    pub runs: Vec<RunId>,
    /// The kits of its certificates.
    kits: Vec<StandardSet>,
    /// The texts of calibration tables.
    pub tables: Vec<(String, String)>,
    pub calibrations: Vec<(String, ColumnCalibration)>,
    pub methods: Vec<(String, Method, Option<Acceptance>)>,
    /// The runs that have been sorted, those of them that came with a calibration, and the inspections yet to be made.
    sorted: Vec<RunId>,
    seeded: Vec<RunId>,
    inspections: Vec<Inspection>,
}

impl Arrivals {
    /// Returns the kit, under a name that no other kit of the drop has. One that is given twice is one kit.
    pub fn add_kit(&mut self, kit: StandardSet) -> StandardSet {
        if self.kits.contains(&kit) {
            return kit;
        }
        let kit = distinguished(kit, &self.kits);
        self.kits.push(kit.clone());
        kit
    }

    pub fn kits(&self) -> &[StandardSet] {
        &self.kits
    }
}

/// What became of a file of a drop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Effect {
    #[error(
        "This calibration table is not used, because the runs of the standards give the curve, and a kernel as well."
    )]
    TablePassedOver,
    #[error(
        "Its calibration is not used, because the standards that came with it lie on another curve. They give the calibration."
    )]
    CalibrationPassedOver,
    #[error("The method applies to the samples that are open ({0}), and to those that you add.")]
    MethodApplied(usize),
}

pub enum DropStage {
    /// The front end performs it, gives its outcome to `Sequences::conclude`, and calls `take_in` again.
    Inspect(Inspection),
    /// Each effect comes with the name of its file.
    Done(Vec<(String, Effect)>),
}

impl<T> Sequences<T> {
    /// Runs are sorted into sequences first. Roles follow and then kits, of which the `remembered` ones serve runs that
    /// get no masses otherwise. Tables and saved calibrations come next, and a method last, so that its calibration is
    /// the one that holds. What comes without runs is for the sequence of the `shown` run.
    pub fn take_in(&mut self, arrivals: &mut Arrivals, remembered: &[StandardSet], shown: Option<RunId>) -> DropStage {
        let (mut runs, kits) = (std::mem::take(&mut arrivals.runs), std::mem::take(&mut arrivals.kits));
        runs.extend(self.recall_companions(&runs));
        if !runs.is_empty() || !kits.is_empty() {
            self.sort_in(&runs, arrivals, &[&kits, remembered].concat(), shown);
            let has_saved = !arrivals.calibrations.is_empty() || !arrivals.methods.is_empty();
            arrivals.inspections.extend(self.inspections(&runs, &kits, remembered, shown, has_saved));
            arrivals.sorted.extend(runs);
        }
        if let Some(inspection) = arrivals.inspections.pop() {
            return DropStage::Inspect(inspection);
        }
        let sorted = std::mem::take(&mut arrivals.sorted);
        self.settle(&sorted, &std::mem::take(&mut arrivals.seeded), shown);

        let mut effects = Vec::new();
        for (file, text) in arrivals.tables.drain(..) {
            if !self.of_mut(self.nearest(&file, &sorted).or(shown)).adopt_table(text) {
                effects.push((file, Effect::TablePassedOver));
            }
        }
        for (file, calibration) in arrivals.calibrations.drain(..) {
            let sequence = self.of_mut(self.nearest(&file, &sorted).or(shown));
            if sequence.outdates(&calibration, &sorted) {
                effects.push((file, Effect::CalibrationPassedOver));
            } else {
                sequence.adopt_calibration(&file, calibration);
            }
        }
        for (file, mut method, acceptance) in arrivals.methods.drain(..) {
            let own = self.place_of(self.nearest(&file, &sorted).or(shown));
            if method.supplied.calibration.take_if(|saved| self.all[own].outdates(saved, &sorted)).is_some() {
                effects.push((file.clone(), Effect::CalibrationPassedOver));
            }
            self.reporting = method.reporting.clone();
            let adopt = |(place, sequence): (usize, &mut Sequence<T>)| {
                sequence.adopt_method(&file, method.clone(), acceptance.as_ref(), place == own)
            };
            let count = self.all.iter_mut().enumerate().map(adopt).sum();
            effects.push((file, Effect::MethodApplied(count)));
        }
        DropStage::Done(effects)
    }

    /// Standards found sequences, and so do tables and saved calibrations that come with runs. The other runs join.
    fn sort_in(&mut self, arrived: &[RunId], arrivals: &mut Arrivals, kits: &[StandardSet], shown: Option<RunId>) {
        let is_standard = |run: &Injection<T>| {
            !run.is_simulated && (run.role == Role::Standard || kits.iter().any(|kit| run.may_be_vial_of(kit)))
        };
        let (standards, mut others): (Vec<_>, Vec<_>) = self.lift(arrived).into_iter().partition(is_standard);
        let standards_folders: Vec<String> = standards.iter().map(|run| run.folder.clone()).collect();
        let strays = self.found(standards, others.iter().any(|run| run.role == Role::Sample));
        let has_founded = strays.len() < standards_folders.len();
        others.extend(strays);
        others.sort_by_key(|run| (run.role != Role::Standard, run.id));

        let tables = arrivals.tables.iter().map(|(file, text)| (file, Some(text), None));
        let mut curves: Vec<_> =
            tables.chain(arrivals.calibrations.iter().map(|(file, saved)| (file, None, Some(saved)))).collect();
        curves.sort_by_key(|(file, ..)| std::cmp::Reverse(folders(file).count()));
        for (file, table, saved) in curves {
            let folder = folder_of(file);
            let has_runs = others.iter().any(|run| is_within(&run.folder, folder));
            if has_founded && (!has_runs || standards_folders.iter().any(|own| is_within(own, folder))) {
                continue;
            }
            let is_its = |sequence: &Sequence<T>| {
                let setup = &sequence.setup.calibration;
                match setup.source {
                    CalibrationSource::Table => table == Some(&setup.table),
                    CalibrationSource::Saved => saved == setup.saved.as_ref().map(|(_, own)| own),
                    _ => false,
                }
            };
            if let Some(place) = self.seed(folder, &mut others, &arrivals.seeded, is_its) {
                arrivals.seeded.extend(self.all[place].runs().map(|run| run.id));
            }
        }
        for run in others {
            self.place(run, shown);
        }
    }

    /// A kit that is `given` goes to the sequences whose runs are named for it, or else to those of the drop.
    fn inspections(
        &mut self,
        arrived: &[RunId],
        given: &[StandardSet],
        remembered: &[StandardSet],
        shown: Option<RunId>,
        has_saved_curve: bool,
    ) -> Vec<Inspection> {
        self.all.iter_mut().for_each(|sequence| sequence.settle_roles(arrived));
        let has_new_standards =
            self.with_role(Role::Standard).any(|run| arrived.contains(&run.id)) || !given.is_empty();
        let needs_apexes = has_new_standards && (self.all.len() > 1 || has_saved_curve);
        let inspection = |(place, sequence): (usize, &Sequence<T>)| {
            let is_of_drop = if arrived.is_empty() {
                place == self.place_of(shown)
            } else {
                sequence.runs().any(|run| arrived.contains(&run.id))
            };
            let is_for_it = |kit: &&StandardSet| {
                let is_named_in = |sequence: &Sequence<T>| sequence.runs().any(|run| run.may_be_vial_of(kit));
                let is_named_in_drop = self.runs().any(|run| arrived.contains(&run.id) && run.may_be_vial_of(kit));
                if self.all.iter().any(is_named_in) {
                    is_named_in(sequence) && (is_of_drop || !is_named_in_drop)
                } else {
                    is_of_drop
                }
            };
            let kits: Vec<StandardSet> = given.iter().filter(is_for_it).cloned().collect();
            sequence.inspection(arrived, &kits, remembered, needs_apexes && sequence.has_enough_standards())
        };
        self.all.iter().enumerate().rev().filter_map(inspection).collect()
    }

    /// Now that the standards are known, joins those that agree and places the other runs again. Earlier samples
    /// get a second chance if new standards have come.
    fn settle(&mut self, sorted: &[RunId], seeded: &[RunId], shown: Option<RunId>) {
        self.join_replicates(sorted);
        self.tidy();
        if self.all.len() > 1 {
            let is_open = |run: &&Injection<T>| {
                let sequence = self.of(run.id);
                let is_own_standard = run.role == Role::Standard && sequence.has_enough_standards();
                // A run that founded a sequence by what its file states is where it belongs.
                let is_settled = !sequence.has_calibration() && run.summary.profile.origin.software.is_some();
                sorted.contains(&run.id) && !seeded.contains(&run.id) && !is_own_standard && !is_settled
            };
            let mut open: Vec<RunId> = self.runs().filter(is_open).map(|run| run.id).collect();
            open.extend(self.misplaced(sorted).into_iter().filter(|id| !seeded.contains(id)));
            let runs = self.lift(&open);
            self.tidy();
            for run in runs {
                self.place(run, shown);
            }
            self.tidy();
        }
        self.all.iter_mut().for_each(|sequence| sequence.settle_roles(sorted));
    }

    /// The run of a drop whose folder is nearest to that `file`'s. A sample goes before a standard.
    fn nearest(&self, file: &str, arrived: &[RunId]) -> Option<RunId> {
        let runs = self.runs().filter(|run| arrived.contains(&run.id));
        let closeness = |run: &&Injection<T>| {
            (shared_depth(&run.folder, folder_of(file)), !self.of(run.id).has_calibration(), run.role == Role::Sample)
        };
        runs.rev().max_by_key(closeness).map(|run| run.id)
    }
}

impl<T> Sequence<T> {
    /// Returns whether the table calibrates, which it does unless runs of standards do. Its text is kept either way.
    fn adopt_table(&mut self, text: String) -> bool {
        let masses: usize = self.with_role(Role::Standard).map(|run| run.standards.len()).sum();
        let setup = &mut self.setup.calibration;
        setup.table = text;
        if masses < 2 || setup.source != CalibrationSource::Standards {
            setup.source = CalibrationSource::Table;
        }
        setup.source == CalibrationSource::Table
    }
}
