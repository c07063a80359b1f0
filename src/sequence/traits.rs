//! What a sequence is known by: its name, its date, its folders and the profile of its runs.

use std::sync::Arc;

use super::{CalibrationSource, Injection, Role, Sequence};
use crate::calibration::Calibration;
use crate::text::date_of_day;
use crate::trace::{AxisUnit, Profile};

/// So many of a sequence's first runs speak for it, so that later ones change nothing.
const MOST_SPEAKERS: usize = 15;
/// In g/mol. Whatever is heavier is not the solvent.
const HEAVIEST_SOLVENT: f64 = 1000.0;
/// Folders that say what is in them, and not where it was measured.
const PLAIN_FOLDERS: [&str; 10] =
    ["", ".", "..", "runs", "samples", "standards", "stds", "calibration", "data", "exports"];

impl<T> Sequence<T> {
    pub fn name(&self) -> &str {
        if self.setup.name.is_empty() { "Sequence 1" } else { &self.setup.name }
    }

    /// Its standards, or without any its first runs.
    pub(super) fn speakers(&self) -> Vec<&Injection<T>> {
        let has_standards = self.with_role(Role::Standard).next().is_some();
        let speaks =
            |run: &&Injection<T>| !run.summary.is_distribution && (!has_standards || run.role == Role::Standard);
        self.runs().filter(speaks).take(MOST_SPEAKERS).collect()
    }

    /// Whether it has anything to calibrate with.
    pub(super) fn has_calibration(&self) -> bool {
        self.setup.calibration.source != CalibrationSource::Standards || self.with_role(Role::Standard).next().is_some()
    }

    /// That of its latest speaker, in days since 1970.
    pub(super) fn date(&self) -> Option<u32> {
        self.speakers().iter().filter_map(|run| run.date).max()
    }

    /// A run's profile in mL, as this sequence reads it.
    pub fn profile_of(&self, run: &Injection<T>) -> Profile {
        let unit = run.method.reading.unit.or(run.summary.unit).unwrap_or(AxisUnit::Minutes);
        run.summary.profile.stretched(unit.millilitres(self.stated_flow(run).or(self.calibrated_flow()).unwrap_or(1.0)))
    }

    /// What a run must fit to belong here. It is `None` while nothing is known.
    pub(super) fn profile(&self) -> Option<Profile> {
        let setup = &self.setup.calibration;
        let saved = setup.saved.as_ref().filter(|_| setup.source == CalibrationSource::Saved);
        let of_speakers =
            || Profile::shared(&self.speakers().iter().map(|run| self.profile_of(run)).collect::<Vec<_>>());
        let table = self.column().filter(|_| setup.source == CalibrationSource::Table);
        let given = saved.map(|(_, saved)| saved).or(table.map(Arc::as_ref));
        given.and_then(|calibration| calibration.profile.clone()).or_else(of_speakers)
    }

    /// For a `curve` that came without runs: the profile of the earliest run with which most others agree. Samples
    /// share their polymer too, so the curve says what can be the solvent.
    pub(super) fn profile_of_samples(&self, curve: &Calibration) -> Option<Profile> {
        let on_curve = self.runs().filter(|run| !run.summary.is_distribution && !self.uses_own_calibration(run));
        let profiles: Vec<Profile> = on_curve.take(MOST_SPEAKERS).map(|run| self.profile_of(run)).collect();
        let mut candidates = profiles.clone();
        for profile in &mut candidates {
            profile.solvent.retain(|peak| curve.mass(peak.middle()) < HEAVIEST_SOLVENT);
        }
        // A profile without a solvent objects to few runs, and would win for that alone.
        let support = |profile: &Profile| {
            (!profile.solvent.is_empty(), profiles.iter().filter(|run| profile.differences(run).is_empty()).count())
        };
        candidates.into_iter().rev().max_by_key(support)
    }

    /// What its files call it, or else its instrument or its folder, with its date.
    pub(super) fn proposed_name(&self) -> Option<String> {
        let speakers = self.speakers();
        let first = speakers.first()?;
        if let Some(name) = &first.summary.sequence {
            return Some(name.clone());
        }
        let depth = speakers.iter().map(|run| shared_depth(&run.folder, &first.folder)).min()?;
        let folders = folders(&first.folder).take(depth);
        let folder = folders.filter(|name| !PLAIN_FOLDERS.contains(&name.to_lowercase().as_str())).last();
        let origin = &first.summary.profile.origin;
        let place = origin.instrument.as_deref().or(folder).or(origin.software.as_deref());
        match (place, self.date().map(date_of_day)) {
            (Some(place), Some(date)) if !place.contains(&date) => Some(format!("{place} {date}")),
            (place, date) => place.map(String::from).or(date),
        }
    }
}

pub(super) fn folders(path: &str) -> impl Iterator<Item = &str> {
    path.split(['/', '\\']).filter(|name| !name.is_empty())
}

/// The number of folders with which both paths begin.
pub(super) fn shared_depth(first: &str, second: &str) -> usize {
    folders(first).zip(folders(second)).take_while(|(a, b)| a == b).count()
}

pub(super) fn is_within(path: &str, folder: &str) -> bool {
    shared_depth(path, folder) == folders(folder).count()
}
