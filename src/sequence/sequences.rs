//! All sequences of a project. Each run belongs to one, and is known by its id across them.

use std::collections::BTreeMap;

use super::{
    AlreadyOpen, Assignment, Conclusion, Injection, Inspected, KitRemark, Role, RunId, RunName, Sequence, Setup, Step,
    StepOutcome, Summary,
};
use crate::analysis::{Finding, Method, Reporting};
use crate::import::{Export, base_name};

/// There is always one, although it may have no runs. Any further one has some.
#[derive(Debug)]
pub struct Sequences<T> {
    pub(super) all: Vec<Sequence<T>>,
    /// What is reported of every sample, in whichever sequence.
    pub reporting: Reporting,
    last_id: RunId,
}

impl<T> Default for Sequences<T> {
    fn default() -> Self {
        Self { all: vec![Sequence::default()], reporting: Reporting::default(), last_id: RunId::default() }
    }
}

impl<T> Sequences<T> {
    pub fn all(&self) -> &[Sequence<T>] {
        &self.all
    }

    /// The place of a run's sequence among them. Without a run it is the first.
    pub fn place_of(&self, run: Option<RunId>) -> usize {
        run.and_then(|id| self.all.iter().position(|sequence| sequence.run(id).is_some())).unwrap_or(0)
    }

    pub fn of(&self, run: impl Into<Option<RunId>>) -> &Sequence<T> {
        &self.all[self.place_of(run.into())]
    }

    pub fn of_mut(&mut self, run: impl Into<Option<RunId>>) -> &mut Sequence<T> {
        let place = self.place_of(run.into());
        &mut self.all[place]
    }

    pub fn new_id(&mut self) -> RunId {
        self.last_id.0 += 1;
        self.last_id
    }

    /// Whether a file of that name and content is among the runs.
    pub fn holds(&self, file: &str, summary: &Summary) -> bool {
        let mut runs = self.all.iter().flat_map(Sequence::runs);
        runs.any(|run| run.summary.digest == summary.digest && base_name(&run.file) == base_name(file))
    }

    /// Adds a file's run, with the role and the masses that its names suggest. It waits in the first sequence until
    /// `take_in` sorts it.
    pub fn add(&mut self, id: RunId, file: &str, summary: Summary, state: T) -> Result<&mut Injection<T>, AlreadyOpen> {
        if self.holds(file, &summary) {
            return Err(AlreadyOpen);
        }
        let mut run = Injection::new(id, file.to_owned(), summary, state);
        if let Some(template) = self.all[0].setup.template.as_ref().filter(|_| run.role == Role::Sample) {
            run.method = template.clone();
        }
        Ok(self.insert(0, run))
    }

    /// Adds a run as it is to the sequence at that `place`.
    pub fn insert(&mut self, place: usize, run: Injection<T>) -> &mut Injection<T> {
        self.last_id = self.last_id.max(run.id);
        let last = self.all.len() - 1;
        self.all[place.min(last)].insert(run)
    }

    /// Gives it a sequence for each of the `setups`, and hands over the runs that it had. What has been worked out
    /// for a sequence stays until its runs outdate it.
    pub fn reset(&mut self, setups: Vec<Setup>) -> BTreeMap<RunId, Injection<T>> {
        let runs = self.all.iter_mut().flat_map(|sequence| std::mem::take(&mut sequence.injections)).collect();
        self.all.resize_with(setups.len().max(1), Sequence::default);
        for (sequence, setup) in self.all.iter_mut().zip(setups) {
            sequence.setup = setup;
        }
        runs
    }

    pub fn remove(&mut self, ids: &[RunId]) {
        self.all.iter_mut().for_each(|sequence| sequence.remove(ids));
        self.tidy();
    }

    /// Moves runs to the sequence at that `place`, or without one to a new sequence. That settles where they belong.
    pub fn move_runs(&mut self, ids: &[RunId], place: Option<usize>) {
        let place =
            place.filter(|place| *place < self.all.len()).unwrap_or_else(|| self.add_beside(ids.first().copied()));
        for mut run in self.lift(ids) {
            run.rival = None;
            self.all[place].insert(run);
        }
        self.tidy();
    }

    /// The sequence `into` keeps its name and its settings, and gains what the other knew of its standards.
    pub fn merge(&mut self, from: usize, into: usize) {
        if from == into || from.max(into) >= self.all.len() {
            return;
        }
        self.join(from, into);
        self.tidy();
    }

    pub(super) fn join(&mut self, from: usize, into: usize) {
        let other = std::mem::take(&mut self.all[from]);
        let settings = &mut self.all[into].setup.calibration.settings;
        let mut certificates = other.setup.calibration.settings.certificates;
        certificates.retain(|new| settings.certificates.iter().all(|own| own.mp != new.mp));
        settings.certificates.extend(certificates);
        settings.material = settings.material.take().or(other.setup.calibration.settings.material);
        self.all[into].injections.extend(other.injections);
        self.all.remove(from);
    }

    /// An empty name gives it one from its runs. No two have the same.
    pub fn rename(&mut self, place: usize, name: &str) {
        let Some(sequence) = self.all.get_mut(place) else { return };
        let old = std::mem::take(&mut sequence.setup.name);
        let wanted = if name.is_empty() { sequence.proposed_name() } else { Some(name.to_owned()) };
        let numbered = |number: usize| match &wanted {
            Some(name) if number == 1 => name.clone(),
            Some(name) => format!("{name} ({number})"),
            None => format!("Sequence {number}"),
        };
        let is_free = |name: &String| self.all.iter().all(|other| other.setup.name != *name);
        let name = (1..).map(numbered).find(is_free).unwrap_or_default();
        for run in self.runs_mut().filter(|run| run.rival.as_ref() == Some(&old)) {
            run.rival = Some(name.clone());
        }
        self.all[place].setup.name = name;
    }

    /// Adds an empty sequence that evaluates samples as that run's does. Returns its place.
    pub(super) fn add_beside(&mut self, run: Option<RunId>) -> usize {
        self.all.push(Sequence { setup: self.of(run).setup.for_another_column(), ..Sequence::default() });
        self.all.len() - 1
    }

    /// Takes runs out of their sequences, in the order of their ids.
    pub(super) fn lift(&mut self, ids: &[RunId]) -> Vec<Injection<T>> {
        let mut runs: Vec<_> = ids.iter().filter_map(|id| self.of_mut(*id).injections.remove(id)).collect();
        runs.sort_by_key(|run| run.id);
        runs
    }

    /// Drops the sequences that have lost their runs, names the new ones, and lets go of what now lies in another.
    pub(super) fn tidy(&mut self) {
        if self.all.iter().all(|sequence| sequence.injections.is_empty()) {
            self.all.truncate(1);
            return self.all[0].setup.name.clear();
        }
        self.all.retain(|sequence| !sequence.injections.is_empty());
        for place in 0..self.all.len() {
            if self.all[place].setup.name.is_empty() {
                self.rename(place, "");
            }
        }
        let names: Vec<String> = self.all.iter().map(|sequence| sequence.setup.name.clone()).collect();
        for sequence in &mut self.all {
            let ids: Vec<RunId> = sequence.injections.keys().copied().collect();
            for run in sequence.injections.values_mut() {
                run.blank.take_if(|blank| !ids.contains(blank));
                run.rival.take_if(|rival| !names.contains(rival) || *rival == sequence.setup.name);
            }
        }
    }

    /// In the order of their arrival.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = &Injection<T>> + ExactSizeIterator {
        let mut runs: Vec<&Injection<T>> = self.all.iter().flat_map(Sequence::runs).collect();
        runs.sort_by_key(|run| run.id);
        runs.into_iter()
    }

    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Injection<T>> {
        let mut runs: Vec<&mut Injection<T>> = self.all.iter_mut().flat_map(Sequence::runs_mut).collect();
        runs.sort_by_key(|run| run.id);
        runs.into_iter()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Injection<T>> {
        self.runs().filter(move |run| run.role == role)
    }

    pub fn run(&self, id: RunId) -> Option<&Injection<T>> {
        self.of(id).run(id)
    }

    pub fn run_mut(&mut self, id: RunId) -> Option<&mut Injection<T>> {
        self.of_mut(id).run_mut(id)
    }

    /// Of several files of that name, the one with the same content.
    pub fn named(&self, name: &RunName) -> Option<&Injection<T>> {
        self.all.iter().filter_map(|sequence| sequence.named(name)).max_by_key(|run| run.summary.digest == name.digest)
    }

    /// Every setting of a run's analysis.
    pub fn method(&self, run: &Injection<T>) -> Method {
        let mut reporting = self.reporting.clone();
        if let Some(own) = &run.specification {
            reporting.set_specification(own.clone());
        }
        Method { reporting, ..self.of(run.id).method(run) }
    }

    pub fn findings_on(&self, run: &Injection<T>) -> Vec<Finding> {
        self.of(run.id).findings_on(run)
    }

    /// The first step that any sequence still needs. See `Sequence::next_step`.
    pub fn next_step(&mut self) -> Option<Step> {
        let steps: Vec<Step> = self.all.iter_mut().filter_map(Sequence::next_step).collect();
        steps.into_iter().next()
    }

    /// An outcome that no sequence needs any more is dropped, unless there is only one that it can be of.
    pub fn accept(&mut self, step: Step, outcome: StepOutcome) {
        let is_alone = self.all.len() == 1;
        let place = self.all.iter_mut().position(|sequence| is_alone || sequence.next_step().as_ref() == Some(&step));
        if let Some(place) = place {
            self.all[place].accept(step, outcome);
        }
    }

    /// Performs every step at once, for a front end that holds the exports itself.
    pub fn resolve<'a>(&mut self, export_of: &dyn Fn(RunId) -> &'a Export) {
        self.all.iter_mut().for_each(|sequence| sequence.resolve(export_of));
    }

    pub fn is_resolved(&self) -> bool {
        self.all.iter().all(Sequence::is_resolved)
    }

    pub fn conclude(&mut self, inspected: Inspected) -> Conclusion {
        self.of_mut(inspected.member).conclude(inspected)
    }

    /// Makes the runs standards, with their vials' masses. Returns what a kit certifies but cannot be true.
    pub fn apply_assignment(&mut self, assignment: &Assignment) -> Vec<(String, KitRemark)> {
        self.of_mut(assignment.matches.first().map(|found| found.run)).apply_assignment(assignment)
    }

    pub fn describe(&self, assignment: &Assignment) -> String {
        self.of(assignment.matches.first().map(|found| found.run)).describe(assignment)
    }

    /// Reads the `targets` with the detector of that place in the run `source`, or with one that measures the same.
    /// Returns the targets that have neither, and so keep theirs.
    pub fn set_detector(&mut self, source: RunId, index: usize, targets: &[RunId]) -> Vec<RunId> {
        let Some(summary) = self.run(source).map(|run| &run.summary) else { return Vec::new() };
        let Some(detector) = summary.detectors.get(index).cloned() else { return Vec::new() };
        let measures = summary.measured_by(&detector);
        let runs = self.runs_mut().filter(|run| targets.contains(&run.id) && !run.summary.is_distribution);
        runs.filter_map(|run| (!run.read_detector_like(&detector, measures)).then_some(run.id)).collect()
    }
}
