//! Which specification judges each sample: the shared one, unless the sample was given another.

use super::{Injection, RunId, Sequences};
use crate::suitability::Specification;

impl<T> Sequences<T> {
    pub fn specification_of(&self, run: Option<&Injection<T>>) -> Specification {
        run.and_then(|run| run.specification.clone()).unwrap_or_else(|| self.reporting.specification())
    }

    /// Changes the specification that judges `run`, for every sample that it judges.
    pub fn edit_specification(&mut self, run: Option<RunId>, change: impl FnOnce(&mut Specification)) {
        let run = run.and_then(|id| self.run(id));
        let (own, mut changed) = (run.and_then(|run| run.specification.clone()), self.specification_of(run));
        change(&mut changed);
        if own.is_none() {
            return self.reporting.set_specification(changed);
        }
        for run in self.runs_mut().filter(|run| run.specification == own) {
            run.specification = Some(changed.clone());
        }
    }

    pub fn give_specification(&mut self, specification: &Specification, targets: &[RunId]) {
        let own = Some(specification).filter(|given| **given != self.reporting.specification());
        for run in self.runs_mut().filter(|run| targets.contains(&run.id)) {
            run.specification = own.cloned();
        }
    }

    /// It judges every sample, also those that are added later.
    pub fn share_specification(&mut self, specification: Specification) {
        self.reporting.set_specification(specification);
        for run in self.runs_mut() {
            run.specification = None;
        }
    }
}
