//! Sorting the runs of a drop into sequences: by what their files state, then by folders and dates, then by the traces.
//!
//! Standards are first parted wherever anything suggests it. Sets that turn out to lie on one curve are joined again.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{stem, words_without_dates};
use super::standards_agreement::agree;
use super::traits::{folders, is_within, shared_depth};
use super::{CalibrationSource, Injection, Role, RunId, Sequence, Sequences};
use crate::analysis::RoleRemark;
use crate::text::day_number;
use crate::trace::Profile;

/// So many standards make a calibration, and so may found a sequence.
const FEWEST_STANDARDS: usize = 3;
/// A solvent that is nearer to one sequence's by this share of its volume decides for that one.
const NEARER_SOLVENT: f64 = 0.003;

type Batch<T> = Vec<Injection<T>>;
/// Gives each run of a batch a key. Runs with different keys may be of different sequences.
type KeysOf<T> = fn(&Batch<T>) -> Vec<String>;

/// A run whose masses are not known yet counts as one standard.
fn can_found<'a, T: 'a>(runs: impl IntoIterator<Item = &'a Injection<T>>) -> bool {
    let (mut masses, mut unknown) = (BTreeSet::new(), 0);
    for run in runs {
        masses.extend(run.masses().into_iter().map(f64::to_bits));
        unknown += usize::from(run.standards.is_empty());
    }
    masses.len() + unknown >= FEWEST_STANDARDS
}

/// Parts a batch by the `keys` of its runs, if two parts or more can each found a sequence. The rest goes to `strays`.
fn parted<T, Key: Ord>(batch: Batch<T>, keys: Vec<Key>, strays: &mut Batch<T>) -> Vec<Batch<T>> {
    let mut parts: BTreeMap<Key, Batch<T>> = BTreeMap::new();
    for (run, key) in batch.into_iter().zip(keys) {
        parts.entry(key).or_default().push(run);
    }
    let (founding, small): (Vec<_>, Vec<_>) = parts.into_values().partition(|part| can_found(part));
    if founding.len() < 2 {
        return vec![founding.into_iter().chain(small).flatten().collect()];
    }
    strays.extend(small.into_iter().flatten());
    founding
}

/// Of each run, the deepest folder that holds several of the batch. Some instruments give each injection its own.
fn home_folders<T>(batch: &Batch<T>) -> Vec<String> {
    let home = |run: &Injection<T>| {
        let mut depths: Vec<usize> = batch.iter().map(|other| shared_depth(&run.folder, &other.folder)).collect();
        depths.sort_unstable();
        let depth = depths[depths.len().saturating_sub(FEWEST_STANDARDS)];
        folders(&run.folder).take(depth).collect::<Vec<_>>().join("/")
    };
    batch.iter().map(home).collect()
}

/// Of each run, how many before it have the same masses.
fn repeats<T>(batch: &Batch<T>) -> Vec<usize> {
    let earlier = |(place, run): (usize, &Injection<T>)| {
        batch[..place].iter().filter(|other| !run.standards.is_empty() && other.masses() == run.masses()).count()
    };
    batch.iter().enumerate().map(earlier).collect()
}

/// Keeps the `places` whose score is within `margin` of the best. A score that any of them lacks decides nothing.
fn keep_best(places: &mut Vec<usize>, margin: f64, score: impl Fn(usize) -> Option<f64>) {
    let Some(scores) = places.iter().map(|place| score(*place)).collect::<Option<Vec<f64>>>() else { return };
    let best = scores.iter().copied().fold(f64::MIN, f64::max);
    *places = places.iter().zip(scores).filter(|(_, score)| *score >= best - margin).map(|(place, _)| *place).collect();
}

impl<T> Sequence<T> {
    pub(super) fn has_enough_standards(&self) -> bool {
        can_found(self.with_role(Role::Standard))
    }

    fn is_fitted_by(&self, run: &Injection<T>) -> bool {
        self.profile().is_none_or(|profile| profile.differences(&self.profile_of(run)).is_empty())
    }

    fn has_stated_difference(&self, profile: &Profile) -> bool {
        self.profile().is_some_and(|own| !own.origin.differences(&profile.origin).is_empty())
    }

    fn days_from(&self, run: &Injection<T>) -> Option<f64> {
        let setup = &self.setup.calibration;
        let saved = setup.saved.as_ref().filter(|_| setup.source == CalibrationSource::Saved);
        let dated =
            saved.map_or(&*setup.settings.logbook, |(_, saved)| &saved.logbook).date.as_deref().and_then(day_number);
        let dates = self.speakers().into_iter().filter_map(|speaker| speaker.date).chain(dated);
        Some(f64::from(dates.filter_map(|date| Some(date.abs_diff(run.date?))).min()?))
    }

    /// With how many folders a run's path begins like that of any of its speakers.
    fn shared_folders(&self, run: &Injection<T>) -> Option<usize> {
        self.speakers().iter().map(|speaker| shared_depth(&speaker.folder, &run.folder)).max()
    }

    /// How many words of a run's file name all its speakers have in theirs.
    fn shared_words(&self, run: &Injection<T>) -> usize {
        let words = |run: &Injection<T>| words_without_dates(stem(&run.file)).into_iter().map(|word| word.text);
        let speakers = self.speakers();
        words(run).filter(|word| speakers.iter().all(|speaker| words(speaker).any(|own| own == *word))).count()
    }

    /// The least distance between a run's solvent and its own, as a share of the volume.
    fn solvent_distance(&self, run: &Injection<T>) -> Option<f64> {
        let [own, usual] = self.profile()?.nearest_solvents(&self.profile_of(run))?;
        Some((own / usual - 1.0).abs())
    }
}

impl<T> Sequences<T> {
    /// Gives each set of `standards` its sequence, and returns the runs that belong to none. `has_samples` says
    /// whether the drop brought any.
    pub(super) fn found(&mut self, standards: Batch<T>, has_samples: bool) -> Batch<T> {
        let mut strays = Vec::new();
        let mut batches = self.by_instrument(standards);
        let keys: [KeysOf<T>; 4] = [
            |batch| batch.iter().map(|run| run.summary.sequence.clone().unwrap_or_default()).collect(),
            home_folders,
            |batch| batch.iter().map(|run| format!("{:010}", run.date.unwrap_or(0))).collect(),
            |batch| repeats(batch).iter().map(ToString::to_string).collect(),
        ];
        for keys_of in keys {
            let part = |batch: Batch<T>| {
                let keys = keys_of(&batch);
                parted(batch, keys, &mut strays)
            };
            batches = batches.into_iter().flat_map(part).collect();
        }
        let mut taken = Vec::new();
        for batch in batches {
            if !can_found(&batch) {
                strays.extend(batch);
                continue;
            }
            let waiting =
                (0..self.all.len()).find(|place| !taken.contains(place) && self.waits_for(*place, &batch, has_samples));
            let place = waiting.unwrap_or_else(|| self.add_beside(None));
            let calibration = &mut self.all[place].setup.calibration;
            if matches!(calibration.source, CalibrationSource::Saved | CalibrationSource::Table) {
                calibration.source = CalibrationSource::Standards;
            }
            self.all[place].injections.extend(batch.into_iter().map(|run| (run.id, run)));
            taken.push(place);
        }
        strays
    }

    /// Standards may come one at a time, and the first ones cannot found a sequence. Returns the earlier runs that can
    /// found one together with those that have `arrived`. They are standards again, and are to be sorted with them.
    pub(super) fn recall_companions(&mut self, arrived: &[RunId]) -> Vec<RunId> {
        let new: Vec<&Injection<T>> = self.with_role(Role::Standard).filter(|run| arrived.contains(&run.id)).collect();
        let mut recalled: Vec<&Injection<T>> = Vec::new();
        for sequence in self.all.iter().filter(|_| !new.is_empty() && !can_found(new.iter().copied())) {
            let old = || sequence.runs().filter(|run| !arrived.contains(&run.id));
            let standards: Vec<&Injection<T>> = old().filter(|run| run.role == Role::Standard).collect();
            let is_latecomer = |&(place, run): &(usize, &&Injection<T>)| {
                let (first, earlier) = (standards[0], &standards[..place]);
                let repeats = !run.standards.is_empty() && earlier.iter().any(|other| other.masses() == run.masses());
                can_found(earlier.iter().copied()) && (repeats || run.date != first.date)
            };
            recalled.extend(standards.iter().enumerate().filter(is_latecomer).map(|(_, run)| *run));
            recalled.extend(old().filter(|run| run.remark == Some(RoleRemark::OtherSequence)));
        }
        let is_alike = |run: &Injection<T>, other: &Injection<T>| {
            let [own, others] = [run, other].map(|run| self.all[0].profile_of(run));
            run.date == other.date
                && run.summary.sequence == other.summary.sequence
                && own.differences(&others).is_empty()
        };
        recalled.retain(|run| new.iter().any(|other| is_alike(run, other)));
        if !can_found(recalled.iter().chain(&new).copied()) {
            return Vec::new();
        }
        let ids: Vec<RunId> = recalled.iter().map(|run| run.id).collect();
        for run in self.runs_mut().filter(|run| ids.contains(&run.id)) {
            (run.role, run.remark) = (Role::Standard, None);
        }
        ids
    }

    /// Runs that differ in what they state, in their length or in their solvent's place go to different batches.
    fn by_instrument(&self, runs: Batch<T>) -> Vec<Batch<T>> {
        let mut batches: Vec<Batch<T>> = Vec::new();
        for run in runs {
            let own = self.all[0].profile_of(&run);
            let is_alike = |other: &Injection<T>| self.all[0].profile_of(other).differences(&own).is_empty();
            match batches.iter_mut().find(|batch| batch.iter().any(is_alike)) {
                Some(batch) => batch.push(run),
                None => batches.push(vec![run]),
            }
        }
        batches
    }

    /// Whether the sequence at that `place` lacks standards, and its runs fit those of the `batch`. Standards that
    /// bring their own samples leave other samples on the calibration that they have.
    fn waits_for(&self, place: usize, batch: &Batch<T>, has_samples: bool) -> bool {
        let sequence = &self.all[place];
        if sequence.injections.is_empty() {
            return true;
        }
        let source = sequence.setup.calibration.source;
        if sequence.has_enough_standards()
            || (has_samples && matches!(source, CalibrationSource::Saved | CalibrationSource::Table))
        {
            return false;
        }
        let profile = Profile::shared(&batch.iter().map(|run| sequence.profile_of(run)).collect::<Vec<_>>());
        let fits = |run: &&Injection<T>| {
            profile.as_ref().is_some_and(|own| own.differences(&sequence.profile_of(run)).is_empty())
        };
        2 * sequence.runs().filter(fits).count() >= sequence.injections.len()
    }

    /// Gives the `runs` under the `folder` of a table or a saved calibration a sequence for it, unless standards came
    /// there too. If that folder holds none of them, all are meant. A sequence with runs that were `seeded` before is
    /// taken. Returns the sequence's place.
    pub(super) fn seed(
        &mut self,
        folder: &str,
        runs: &mut Batch<T>,
        seeded: &[RunId],
        is_its: impl Fn(&Sequence<T>) -> bool,
    ) -> Option<usize> {
        let holds_any = runs.iter().any(|run| is_within(&run.folder, folder));
        let own: Batch<T> = runs.extract_if(.., |run| !holds_any || is_within(&run.folder, folder)).collect();
        let first = own.first()?;
        let is_free = |sequence: &Sequence<T>| {
            let is_taken = sequence.has_calibration() || sequence.runs().any(|run| seeded.contains(&run.id));
            sequence.injections.is_empty() || (!is_taken && sequence.is_fitted_by(first))
        };
        let place = self.all.iter().position(is_its).or_else(|| self.all.iter().position(is_free));
        let place = place.unwrap_or_else(|| self.add_beside(None));
        self.all[place].injections.extend(own.into_iter().map(|run| (run.id, run)));
        Some(place)
    }

    /// Puts a run into the sequence that it fits best. Between equals it takes that of the `shown` run, or the latest.
    pub(super) fn place(&mut self, mut run: Injection<T>, shown: Option<RunId>) {
        let all = &self.all;
        let mut places: Vec<usize> = (0..all.len()).collect();
        let yes = |test: bool| Some(f64::from(u8::from(test)));
        let speakers = |place: usize| all[place].speakers().into_iter();
        let is_of_its_set =
            |speaker: &Injection<T>| run.summary.sequence.is_some() && speaker.summary.sequence == run.summary.sequence;
        keep_best(&mut places, 0.0, |place| yes(!all[place].has_stated_difference(&run.summary.profile)));
        keep_best(&mut places, 0.0, |place| yes(all[place].is_fitted_by(&run)));
        keep_best(&mut places, 0.0, |place| yes(speakers(place).any(is_of_its_set)));
        keep_best(&mut places, 0.0, |place| yes(all[place].has_calibration()));
        keep_best(&mut places, 0.0, |place| Some(all[place].shared_folders(&run)? as f64));
        keep_best(&mut places, 0.0, |place| Some(-all[place].days_from(&run)?));
        let lacks_its_masses =
            |place: usize| all[place].with_role(Role::Standard).all(|own| own.masses() != run.masses());
        keep_best(&mut places, 0.0, |place| yes(run.role != Role::Standard || lacks_its_masses(place)));
        keep_best(&mut places, 0.0, |place| Some(all[place].shared_words(&run) as f64));
        keep_best(&mut places, NEARER_SOLVENT, |place| Some(-all[place].solvent_distance(&run)?));
        let mut place = shown
            .map(|id| self.place_of(Some(id)))
            .filter(|place| places.contains(place))
            .or(places.last().copied())
            .unwrap_or(0);

        let chosen = &all[place];
        let rival = places.iter().find(|other| **other != place && all[**other].has_calibration());
        let needs_curve = run.role == Role::Sample && !run.summary.has_calibration && !run.summary.is_distribution;
        run.rival = rival.filter(|_| needs_curve).map(|other| all[*other].name().to_owned());
        if chosen.has_stated_difference(&run.summary.profile)
            && (run.summary.has_calibration || !chosen.has_calibration())
        {
            // It needs nothing of that sequence, or would get nothing from it.
            run.rival = None;
            place = self.add_beside(shown);
        } else if run.role == Role::Standard && chosen.has_enough_standards() && !chosen.is_fitted_by(&run) {
            (run.role, run.remark) = (Role::Sample, Some(RoleRemark::OtherSequence));
        }
        self.all[place].insert(run);
    }

    /// Joins each sequence that has `new` standards with an earlier one whose standards agree with them.
    pub(super) fn join_replicates(&mut self, new: &[RunId]) {
        let is_replicate = |earlier: &Sequence<T>, later: &Sequence<T>| {
            let has_new = |sequence: &Sequence<T>| sequence.with_role(Role::Standard).any(|run| new.contains(&run.id));
            (has_new(later) || has_new(earlier))
                && later.profile().is_some_and(|profile| !earlier.has_stated_difference(&profile))
                && earlier.material().zip(later.material()).is_none_or(|(first, second)| first == second)
                && agree(&earlier.sketched_points(), &later.sketched_points())
        };
        let mut later = 1;
        while later < self.all.len() {
            match (0..later).find(|&earlier| is_replicate(&self.all[earlier], &self.all[later])) {
                Some(earlier) => self.join(later, earlier),
                None => later += 1,
            }
        }
    }

    /// The samples that do not fit the sequence where they are, or whose folder or date is nearer to another that they
    /// fit and that has `new` standards.
    pub(super) fn misplaced(&self, new: &[RunId]) -> Vec<RunId> {
        let has_new = |sequence: &&Sequence<T>| sequence.with_role(Role::Standard).any(|run| new.contains(&run.id));
        let renewed: Vec<&Sequence<T>> = self.all.iter().filter(has_new).collect();
        let is_misplaced = |run: &&Injection<T>| {
            let own = self.of(run.id);
            let is_nearer = |other: &&Sequence<T>| {
                let is_nearer_in_date =
                    other.days_from(run).zip(own.days_from(run)).is_some_and(|(new, old)| new < old);
                other.is_fitted_by(run) && (other.shared_folders(run) > own.shared_folders(run) || is_nearer_in_date)
            };
            !own.is_fitted_by(run) || renewed.iter().any(is_nearer)
        };
        let samples = self.with_role(Role::Sample).filter(|run| !run.summary.has_calibration && !run.is_simulated);
        samples.filter(|_| !renewed.is_empty()).filter(is_misplaced).map(|run| run.id).collect()
    }
}
