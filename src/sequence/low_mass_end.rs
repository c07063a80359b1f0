//! A sequence's low-mass end. Once it has been proposed it is a setting, so a run that comes or goes changes no other's result.

use serde::{Deserialize, Serialize};

use super::steps::RunToRead;
use super::{Injection, Role, Sequence, Sequences, Step};
use crate::analysis::{ColumnCalibration, EndPlace, LowMassEnd, Method, Span};
use crate::numeric::Interval;

/// So many samples, taken evenly from all, show where their polymer ends.
const MOST_OVERLAID: usize = 40;
/// A proposal outlives a new fit of the curve that moves its light end by less than this share of the volume.
const SAME_CURVE: f64 = 0.005;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct EndSetup {
    /// The user's own, which overrules the proposal.
    pub set: Option<EndPlace>,
    proposed: Option<EndPlace>,
    /// Where the sequence's calibration put 1,000 g/mol when the proposal was made, in mL.
    proposed_on: Option<f64>,
}

impl EndSetup {
    /// Whether there is neither a setting nor a proposal.
    pub fn is_open(&self) -> bool {
        *self == Self::default()
    }

    pub fn take_proposal_of(&mut self, other: &Self) {
        *self = Self { set: self.set, ..*other };
    }
}

fn light_end(calibration: &ColumnCalibration) -> Option<f64> {
    let curve = &calibration.curve;
    curve.volume_of(1000.0, Interval::new(0.0, curve.range().map_or(100.0, |range| 2.0 * range.to)))
}

impl<T> Sequence<T> {
    /// A simulated run is of another instrument, and so is a sequence of one.
    pub(super) fn low_mass_end_of(&self, run: &Injection<T>) -> Option<LowMassEnd> {
        let EndSetup { set, proposed, .. } = self.setup.low_mass_end;
        let proposed = proposed.filter(|_| run.role == Role::Sample && !run.has_own_instrument());
        set.map(LowMassEnd::Set).or(proposed.map(LowMassEnd::Proposed))
    }

    /// Takes a saved method's end. One that was only proposed holds for the `calibration` that it was proposed on.
    pub(super) fn adopt_low_mass_end(&mut self, end: Option<LowMassEnd>, calibration: Option<&ColumnCalibration>) {
        let own = &mut self.setup.low_mass_end;
        match (end, calibration) {
            (Some(LowMassEnd::Set(place)), _) => own.set = Some(place),
            (Some(LowMassEnd::Proposed(place)), Some(calibration)) => {
                *own = EndSetup { set: None, proposed: Some(place), proposed_on: light_end(calibration) };
            }
            _ => {}
        }
    }

    /// An end is proposed when the first samples come, and again only for another calibration.
    pub(super) fn next_low_mass_end(&mut self) -> Option<Step> {
        if self.with_role(Role::Sample).next().is_none() {
            self.setup.low_mass_end.take_proposal_of(&EndSetup::default());
        }
        let EndSetup { set, proposed, proposed_on } = self.setup.low_mass_end;
        let is_same_curve = match (proposed_on, self.column().and_then(|column| light_end(column))) {
            (Some(then), Some(now)) => (now / then - 1.0).abs() < SAME_CURVE,
            (then, now) => then == now,
        };
        if set.is_some() || (proposed.is_some() && is_same_curve) {
            return None;
        }
        let mut samples: Vec<&Injection<T>> = self.with_role(Role::Sample).filter(|run| self.has_say(run)).collect();
        let profile = self.column().and_then(|column| column.profile.as_ref());
        samples.retain(|run| profile.is_none_or(|profile| profile.differences(&self.profile_of(run)).is_empty()));
        samples.sort_by_key(|run| (&run.summary.name, &run.summary.digest));
        let to_read = |run: &&Injection<T>| {
            let mut method = Method { components: None, ..self.method(run) };
            method.supplied.low_mass_end = None;
            RunToRead::new(run, method)
        };
        let runs = samples.iter().step_by(samples.len().div_ceil(MOST_OVERLAID).max(1)).map(to_read).collect();
        Some(Step::LowMassEnd(runs))
            .filter(|step| !samples.is_empty() && self.resolution.fruitless.as_ref() != Some(step))
    }

    /// Whether a sample's result will depend on the end.
    fn has_say(&self, run: &Injection<T>) -> bool {
        let has_result =
            self.column().is_some() || run.summary.has_calibration || run.method.evaluation.route.scatters();
        let has_files_limits = run.method.integration.limits == Span::File && run.summary.has_limits;
        has_result && !has_files_limits && !run.has_own_instrument() && !run.summary.is_distribution
    }

    pub(super) fn accept_low_mass_end(&mut self, step: Step, proposed: Option<EndPlace>) {
        if self.next_step().as_ref() == Some(&step) {
            let proposed_on = proposed.and(self.column()).and_then(|column| light_end(column));
            self.setup.low_mass_end = EndSetup { set: None, proposed, proposed_on };
            self.resolution.fruitless = proposed.is_none().then_some(step);
        }
    }
}

impl<T> Sequences<T> {
    pub fn set_low_mass_ends(&mut self, place: EndPlace) {
        self.all.iter_mut().for_each(|sequence| sequence.setup.low_mass_end.set = Some(place));
    }
}
