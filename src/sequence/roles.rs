//! Settling the runs' roles, and the polymer of the standards.

use super::{Injection, Role, RunId, Sequence};
use crate::analysis::RoleRemark;
use crate::detectors::Measures;

/// So many standards of one sequence are a calibration series.
const SERIES: usize = 3;

/// What the standards of one series have in common.
#[derive(Clone, PartialEq)]
struct Origin {
    sequence: Option<String>,
    material: Option<&'static str>,
}

impl<T> Sequence<T> {
    /// Looks at the runs that have `arrived` together with the rest. One that is named like a standard is taken for
    /// a sample if it is of another polymer than the series, or a lone one from another sequence.
    pub(super) fn settle_roles(&mut self, arrived: &[RunId]) {
        self.set_aside_strangers(arrived);
        self.note_other_detectors();
    }

    /// A sample that lacks the standards' refractometer is read by UV, which sees it at another time and weighs it
    /// differently.
    fn note_other_detectors(&mut self) {
        let measures = |run: &Injection<T>| run.summary.measured_by(run.summary.usual_detector.as_deref()?);
        let of_standards: Vec<Option<Measures>> = self.with_role(Role::Standard).map(measures).collect();
        if of_standards.is_empty() || of_standards.iter().any(|other| *other != Some(Measures::RefractiveIndex)) {
            return;
        }
        for run in self.runs_mut().filter(|run| run.role == Role::Sample && !run.summary.has_calibration) {
            if run.remark.is_none() && measures(run) == Some(Measures::Absorbance) {
                run.remark = Some(RoleRemark::ReadByAbsorbance);
            }
        }
    }

    fn set_aside_strangers(&mut self, arrived: &[RunId]) {
        let origins: Vec<Origin> = self
            .with_role(Role::Standard)
            .map(|run| Origin { sequence: run.summary.sequence.clone(), material: run.material })
            .collect();
        let count = |origin: &&Origin| origins.iter().filter(|other| other == origin).count();
        let Some(series) = origins.iter().rev().max_by_key(count).filter(|origin| count(origin) >= SERIES) else {
            return;
        };
        for run in self.runs_mut().filter(|run| run.role == Role::Standard && arrived.contains(&run.id)) {
            let is_lone = origins.iter().filter(|other| other.sequence == run.summary.sequence).count() < SERIES;
            let difference = if run.material.zip(series.material).is_some_and(|(named, usual)| named != usual) {
                RoleRemark::OtherPolymer
            } else if run.summary.sequence != series.sequence && is_lone {
                RoleRemark::OtherSequence
            } else {
                continue;
            };
            run.role = Role::Sample;
            run.remark = Some(difference);
        }
    }

    /// A run that stops being a blank is no longer subtracted. Returns how many runs lose it.
    pub fn set_role(&mut self, id: RunId, role: Role) -> usize {
        let Some(run) = self.run_mut(id) else { return 0 };
        (run.role, run.remark) = (role, None);
        let mut losers = 0;
        for other in self.runs_mut().filter(|other| role != Role::Blank && other.blank == Some(id)) {
            other.blank = None;
            losers += 1;
        }
        losers
    }

    /// The standards' polymer: as chosen, or else as their names have it.
    pub fn material(&self) -> Option<String> {
        let named = || self.with_role(Role::Standard).find_map(|run| run.material).map(String::from);
        self.setup.calibration.settings.material.clone().or_else(named)
    }
}
