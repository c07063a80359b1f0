//! Evidence from the sequence's blanks: a peak that a run shares with solvent alone is no polymer.
//!
//! What the standards share is found with the calibration. What only samples share proves nothing, since the samples
//! of a series often hold the same polymer.

use super::steps::RunToRead;
use super::{Injection, Role, Sequence, Step};
use crate::trace::SharedPeak;

impl<T> Sequence<T> {
    /// The peaks of the blank that speaks for `run`, once they have been found.
    pub(super) fn blank_peaks(&self, run: &Injection<T>) -> Vec<SharedPeak> {
        let wanted = self.witness(run, self.with_role(Role::Blank));
        let known = self.resolution.blank_peaks.iter().find(|(read, _)| Some(read) == wanted.as_ref());
        known.map(|(_, peaks)| peaks.clone()).unwrap_or_default()
    }

    pub(super) fn next_blank_peaks(&mut self) -> Option<Step> {
        let blanks: Vec<&Injection<T>> = self.with_role(Role::Blank).collect();
        let wanted: Vec<RunToRead> = self.runs().filter_map(|run| self.witness(run, blanks.iter().copied())).collect();
        let known = &mut self.resolution.blank_peaks;
        known.retain(|(read, _)| wanted.contains(read));
        wanted.into_iter().find(|run| known.iter().all(|(read, _)| read != run)).map(Step::BlankPeaks)
    }

    /// The first of the `blanks` from the same instrument, which has the least carried over from other runs.
    fn witness<'a>(
        &'a self,
        run: &Injection<T>,
        mut blanks: impl Iterator<Item = &'a Injection<T>>,
    ) -> Option<RunToRead> {
        if !run.role.holds_polymer() || run.has_own_instrument() || run.summary.is_distribution {
            return None;
        }
        let is_alike = |blank: &&Injection<T>| {
            blank.summary.format == run.summary.format && blank.summary.detectors == run.summary.detectors
        };
        Some(self.read_beside(blanks.find(is_alike)?, run))
    }
}
