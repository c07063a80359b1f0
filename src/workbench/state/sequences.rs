//! Renaming, merging and splitting sequences, and the calibrations that the library keeps for them.

use super::{Entry, Workbench};
use crate::analysis::{ColumnCalibration, Finding};
use crate::sequence::{Role, RunId};
use crate::text::day_number;

impl Workbench {
    /// To the sequence at that `place`, or without one to a new sequence.
    pub fn move_runs(&mut self, ids: &[RunId], place: Option<usize>) {
        self.sequences.move_runs(ids, place);
        self.sequences.shorten_names();
    }

    pub fn merge_sequences(&mut self, from: usize, into: usize) {
        self.sequences.merge(from, into);
        self.sequences.shorten_names();
    }

    pub fn rename_sequence(&mut self, place: usize, name: &str) {
        self.sequences.rename(place, name);
        self.sequences.shorten_names();
    }

    /// Keeps the shown sequence's calibration in the library. `now` is in seconds since 1970.
    pub fn keep_calibration(&mut self, now: f64) {
        if let Some(calibration) = self.recorded_column(now) {
            self.library.keep_calibration(calibration);
        }
    }

    /// Whether a sample has no calibration, or one that it does not fit.
    fn lacks_calibration(&self, entry: &Entry) -> bool {
        let sequence = self.sequences.of(entry.id);
        let mut findings = entry.prepared().into_iter().flat_map(|prepared| &prepared.findings);
        entry.role == Role::Sample
            && !sequence.uses_own_calibration(entry)
            && sequence.is_resolved()
            && (sequence.column().is_none() || findings.any(|finding| matches!(finding, Finding::ForeignRun(_))))
    }

    fn fits(&self, entry: &Entry, calibration: &ColumnCalibration) -> bool {
        let sequence = self.sequences.of(entry.id);
        let mut own = sequence.profile_of(entry);
        if sequence.stated_flow(entry).is_none() && entry.is_timed() {
            own = own.stretched(calibration.flow.unwrap_or(1.0) / sequence.calibrated_flow().unwrap_or(1.0));
        }
        calibration.profile.as_ref().is_none_or(|profile| profile.differences(&own).is_empty())
    }

    /// The places of the library's calibrations that the selected sample fits, if it needs one. The nearest in date
    /// comes first, or else the latest.
    pub fn offered_calibrations(&self) -> Vec<usize> {
        let Some(entry) = self.current().filter(|entry| self.lacks_calibration(entry)) else { return Vec::new() };
        let kept = &self.library.calibrations;
        let mut places: Vec<usize> = (0..kept.len()).filter(|place| self.fits(entry, &kept[*place])).collect();
        let day = |place: &usize| kept[*place].logbook.date.as_deref().and_then(day_number).unwrap_or(0);
        places.sort_by_key(|place| day(place).abs_diff(entry.date.unwrap_or(u32::MAX)));
        places
    }

    /// Calibrates the shown sequence with one of the library's. If the selected sample is a stranger there, it goes to
    /// a new sequence first, with the other strangers that fit that calibration.
    pub fn use_kept_calibration(&mut self, place: usize) {
        let Some(calibration) = self.library.calibrations.get(place).cloned() else { return };
        if self.column().is_some() && self.current().is_some_and(|entry| self.lacks_calibration(entry)) {
            let strangers =
                self.shown().runs().filter(|entry| self.lacks_calibration(entry) && self.fits(entry, &calibration));
            let ids: Vec<RunId> = strangers.map(|entry| entry.id).chain(self.selection.run).collect();
            self.move_runs(&ids, None);
        }
        self.shown_mut().adopt_calibration("From the library", calibration);
    }
}
