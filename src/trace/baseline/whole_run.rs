//! One baseline for a whole run.
//!
//! It rests on the quiet stretches, and bends between them as far as the wander before the first peak
//! suggests. A quiet stretch that does not fit the others, such as a flat shoulder, is left out.

use std::ops::Range;

use super::quiet::{CELLS, Rest, rests};
use super::wander::{Comparison, Level, Wander};
use crate::numeric::Interval;
use crate::numeric::{extremes, median, quantile};
use crate::trace::{Noise, Trace};

/// In SDs. A quiet stretch that lies further from the others' baseline is no baseline.
const MISFIT: f64 = 3.5;
/// Where polymer can elute, rests are tested this many at a time: about the width of a minor mode.
const GROUP: usize = 3;
/// A peak's foot may reach past the gap that the peak leaves in the rests, by this share of the gap.
const FOOT_REACH: f64 = 0.2;
/// In SDs of a slice's noise. A baseline is stiff where it is known so well without the rests on a foot.
const STIFF: f64 = 1.0;
/// In the same SDs. A lower foot is lost in the noise.
const LOST_IN_NOISE: f64 = 5.0;
/// Rests that scatter by less than this many times their noise show no wander.
const EXPLAINED_SCATTER: f64 = 1.4;
/// In ripples. A peak rises steeply, so a lower foot before it is more likely a bend of the baseline.
const HIGH_FRONT: f64 = 5.0;
/// In SDs of the baseline there. However low it is, a foot that stands out so far is no bend of that baseline.
const UNMISTAKABLE: f64 = 100.0;
/// Fewer rests than this say too little about the wander.
const FEWEST_RESTS: usize = 6;
/// Even in a run that goes on long after the solvent, no polymer has eluted by this share of it.
const EARLY_SHARE: f64 = 0.1;
/// In an export that was cropped to it, a peak takes up this share at least,
const FILLING_SHARE: f64 = 0.25;
/// and follows less than this share of its own width, which says nothing of the wander beneath it.
const SHORT_START: f64 = 0.5;
/// In this first share of a run the detector recovers from the injection, which is no wander.
const INJECTION_SHARE: f64 = 0.03;
/// The noise is at least this share of the run's range, so that a run without any can be fitted.
const LEAST_NOISE: f64 = 1e-7;
/// No detector is steadier than this share of a polymer's height. Below it, a peak's far foot would pass for wander.
const LEAST_RIPPLE: f64 = 2e-5;

/// The course of the baseline under a trace.
#[derive(Clone, Debug)]
pub struct Course {
    pub heights: Trace,
    /// The SD of each height.
    pub uncertainty: Trace,
    /// The cells in which it rests on the trace, in order.
    pub rests: Vec<Interval>,
    /// Where no wander could be seen: the heights if the quiet feet of the peak are wander after all.
    pub wandering: Option<Trace>,
    wander: Wander,
}

impl Course {
    /// The SD by which wander alone lifts the trace off a chord that reaches `reach` mL each way.
    pub fn bend(&self, reach: f64) -> f64 {
        self.wander.bend(reach / self.heights.span().width())
    }
}

struct Foot {
    rests: Vec<usize>,
    /// Whether it follows its peak.
    is_tail: bool,
}

/// The quiet stretches of a run, and how its baseline wanders.
pub struct QuietStretches {
    run: Interval,
    rests: Vec<Rest>,
    /// The rests that are never left out: those that show the wander, or else both ends of a cropped export.
    held: Vec<Range<usize>>,
    /// Whether the export holds little more than the peak.
    is_cropped: bool,
    polymer: Option<Interval>,
    wander: Wander,
    least_noise: f64,
    /// The SD of the noise in one slice.
    slice_noise: f64,
    rounding: f64,
}

impl QuietStretches {
    /// `level` is a run without its drift, `polymer` is where polymer can elute, and `rounding` is the SD
    /// that the digitiser adds.
    pub fn of(level: &Trace, polymer: Option<Interval>, rounding: f64) -> Self {
        let run = Interval { from: level.start, to: level.end() };
        let mut rests = rests(level, polymer.unwrap_or(run));
        rests.retain(|rest| rest.volume > INJECTION_SHARE * run.to);
        if rests.is_empty() {
            let (volume, level) = (run.from.midpoint(run.to), median(level.signal.iter().copied()));
            rests.push(Rest { volume, level, stretch: 0, cell: Interval { from: volume, to: volume } });
        }
        let [lowest, highest] = extremes(level.signal.iter().copied());
        let noise = Noise::estimate(&level.signal);
        let of_rest = noise_of_rest(noise, (level.count() / CELLS).max(1), &rests);
        let of_polymer = polymer.map_or(0.0, |polymer| {
            let [lowest, highest] = extremes(level.signal[level.slices(polymer)].iter().copied());
            LEAST_RIPPLE * (highest - lowest)
        });
        let floors = [LEAST_NOISE * (highest - lowest), of_polymer, rounding, of_rest];
        let least_noise = floors.into_iter().fold(f64::MIN_POSITIVE.sqrt(), f64::max);
        let is_cropped = is_cropped(run, &rests);
        let (held, wander, least_noise) = if is_cropped {
            // The longest quiet stretch may be the peak's own tail. Nothing shows a wander, so none is assumed.
            let (count, least_noise) = (rests.len(), least_noise.max(noise.sd));
            (vec![0..GROUP.min(count), count.saturating_sub(GROUP)..count], Wander::stiff(least_noise), least_noise)
        } else {
            let early = polymer.map_or(0.0, |polymer| polymer.from).max(EARLY_SHARE * run.to);
            let lead = early_rests(&rests, early).unwrap_or_else(|| longest_stretch(&rests));
            let wander = Wander::of(&levels(run, &rests[lead.clone()]), least_noise);
            (vec![lead], wander, least_noise)
        };
        Self { run, rests, held, is_cropped, polymer, wander, least_noise, slice_noise: noise.sd, rounding }
    }

    /// The baseline while it is not known which way the polymer points.
    pub fn first_course(&self) -> Course {
        self.course_through(&self.consistent_rests(None), self.wander)
    }

    /// The baseline under a polymer of that `sign`. A quiet stretch on the other side of it cannot be
    /// polymer, and so is baseline. So is one that lies within `ripple` of it.
    pub fn course(&self, sign: f64, ripple: f64) -> Course {
        let mut is_kept = self.consistent_rests(Some(sign));
        if self.is_cropped {
            let wander = Wander::of(&levels(self.run, &self.rests), self.least_noise);
            let wandering = self.course_through(&vec![true; self.rests.len()], wander).heights;
            return Course { wandering: Some(wandering), ..self.course_through(&is_kept, self.wander) };
        }
        // A digitiser's step is √12 times the SD of its rounding.
        let ripple = ripple.max(12f64.sqrt() * self.rounding);
        let rough = self.course_through(&is_kept, self.wander).heights;
        for (rest, is_kept) in self.rests.iter().zip(&mut is_kept) {
            *is_kept |= (rest.level - rough.at(rest.volume)).abs() < ripple;
        }
        let wander_of = |is_kept: &[bool]| Wander::of(&levels(self.run, &self.kept(is_kept)), self.least_noise);
        let mut wander = wander_of(&is_kept);
        let on_feet = self.on_feet(&is_kept, sign, wander, ripple);
        if !on_feet.is_empty() {
            for rest in on_feet {
                is_kept[rest] = false;
            }
            wander = wander_of(&is_kept);
        }
        self.course_through(&is_kept, wander)
    }

    /// The foot of a peak is quiet, and so low that it fits the other rests, yet it lifts the baseline. It is left out
    /// in two cases. Where the baseline is stiff and the foot is lost in noise, the baseline does not need it. And a
    /// smooth baseline would follow the slope of a tail, or of a high front, up under the peak.
    fn on_feet(&self, is_kept: &[bool], sign: f64, wander: Wander, ripple: f64) -> Vec<usize> {
        let feet = self.feet(is_kept);
        let mut is_clear = is_kept.to_vec();
        for &rest in feet.iter().flat_map(|foot| &foot.rests) {
            is_clear[rest] = false;
        }
        let clear = self.course_through(&is_clear, self.wander);
        let height = |rest: usize| sign * (self.rests[rest].level - clear.heights.at(self.rests[rest].volume));
        let is_needless = |&rest: &usize| {
            clear.uncertainty.at(self.rests[rest].volume) < STIFF * self.slice_noise
                && height(rest).abs() < LOST_IN_NOISE * self.slice_noise
        };
        let mut on_feet = Vec::new();
        for Foot { rests, is_tail } in feet {
            let is_high = |&rest: &usize| {
                let sd = clear.uncertainty.at(self.rests[rest].volume).hypot(self.wander.noise);
                height(rest) > (HIGH_FRONT * ripple).min(UNMISTAKABLE * sd)
            };
            if rests.iter().all(is_needless) {
                on_feet.extend(rests);
            } else if wander.is_smooth() && (is_tail || rests.iter().any(is_high)) {
                on_feet.extend(rests.into_iter().filter(|&rest| height(rest) > MISFIT * self.wander.noise));
            }
        }
        on_feet
    }

    /// The rests on each side of the gaps that polymer may have left. The far end of each stretch is no foot, so that
    /// the baseline keeps its hold there.
    fn feet(&self, is_kept: &[bool]) -> Vec<Foot> {
        let kept: Vec<usize> = (0..self.rests.len()).filter(|&rest| is_kept[rest]).collect();
        let are_neighbours = |a: &usize, b: &usize| a + 1 == *b && self.rests[*a].stretch == self.rests[*b].stretch;
        let stretches: Vec<&[usize]> = kept.chunk_by(are_neighbours).collect();
        let mut feet = Vec::new();
        for pair in stretches.windows(2) {
            let (before, after) = (pair[0], pair[1]);
            let gap = Interval::new(self.rests[before[before.len() - 1]].volume, self.rests[after[0]].volume);
            let reach = FOOT_REACH * gap.width();
            let is_near = |rest: &usize| (gap.from - reach..gap.to + reach).contains(&self.rests[*rest].volume);
            let foot =
                |rests: &[usize], is_tail| Foot { rests: rests.iter().copied().filter(is_near).collect(), is_tail };
            if self.polymer.is_some_and(|polymer| polymer.contains(gap.middle())) {
                feet.push(foot(&before[1..], false));
            }
            if self.may_be_polymer(after[0]) {
                feet.push(foot(&after[..after.len() - 1], true));
            }
        }
        feet
    }

    fn kept(&self, is_kept: &[bool]) -> Vec<Rest> {
        self.rests.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(rest, _)| *rest).collect()
    }

    fn course_through(&self, is_kept: &[bool], wander: Wander) -> Course {
        let kept = self.kept(is_kept);
        let levels = levels(self.run, &kept);
        let estimates = wander.estimates(&levels, (0..=CELLS).map(|k| k as f64 / CELLS as f64));
        let trace = |signal| Trace { start: self.run.from, step: self.run.width() / CELLS as f64, signal };
        Course {
            heights: trace(estimates.iter().map(|estimate| estimate.height).collect()),
            uncertainty: trace(estimates.iter().map(|estimate| estimate.sd).collect()),
            rests: kept.iter().map(|rest| rest.cell).collect(),
            wandering: None,
            wander,
        }
    }

    /// Which rests remain when the group that fits worst is left out, until all fit.
    fn consistent_rests(&self, sign: Option<f64>) -> Vec<bool> {
        let mut comparison = Comparison::new(self.wander, &levels(self.run, &self.rests));
        let mut groups = self.groups();
        let mut is_kept = vec![true; self.rests.len()];
        loop {
            let misfit = |group: &Range<usize>| {
                let offset = comparison.offset(group.clone());
                sign.filter(|_| self.may_be_polymer(group.start)).map_or(offset.abs(), |sign| sign * offset)
            };
            let worst = groups.iter().map(misfit).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((worst, _)) = worst.filter(|(_, misfit)| *misfit > MISFIT) else { return is_kept };
            for rest in groups.swap_remove(worst) {
                comparison.leave_out(rest);
                is_kept[rest] = false;
            }
        }
    }

    fn may_be_polymer(&self, rest: usize) -> bool {
        self.polymer.is_some_and(|polymer| polymer.contains(self.rests[rest].volume))
    }

    /// Each quiet stretch; short pieces of those among the polymer; and all that follows the polymer,
    /// since the solvent can leave a step.
    fn groups(&self) -> Vec<Range<usize>> {
        let count = self.rests.len();
        let mut groups = stretches(&self.rests);
        for stretch in stretches(&self.rests) {
            let starts = stretch.clone().filter(|&rest| self.may_be_polymer(rest));
            groups.extend(starts.map(|first| first..(first + GROUP).min(stretch.end)));
        }
        if let Some(polymer) = self.polymer {
            groups.push(self.rests.partition_point(|rest| rest.cell.from <= polymer.to)..count);
        }
        let is_free =
            |group: &Range<usize>| self.held.iter().all(|held| group.end <= held.start || group.start >= held.end);
        groups.retain(|group| !group.is_empty() && is_free(group));
        groups
    }
}

/// The SD that `noise` gives the mean of a `cell` of so many slices, if that alone explains how the `rests` scatter about
/// the drift. Without this bound, correlated noise would be taken for wander. Otherwise there is no bound.
fn noise_of_rest(noise: Noise, cell: usize, rests: &[Rest]) -> f64 {
    // Of a normal variable, four fifths lie within 1.28 SD.
    let scatter = quantile(rests.iter().map(|rest| rest.level.abs()), 0.8) / 1.28;
    let of_rest = noise.of_mean(cell);
    if scatter < EXPLAINED_SCATTER * of_rest { of_rest } else { 0.0 }
}

fn levels(run: Interval, rests: &[Rest]) -> Vec<Level> {
    let length = run.width().max(f64::MIN_POSITIVE);
    rests.iter().map(|rest| Level { place: (rest.volume - run.from) / length, height: rest.level }).collect()
}

fn stretches(rests: &[Rest]) -> Vec<Range<usize>> {
    let mut end = 0;
    let range = |stretch: &[Rest]| {
        end += stretch.len();
        end - stretch.len()..end
    };
    rests.chunk_by(|a, b| a.stretch == b.stretch).map(range).collect()
}

/// The last rests of a stretch may lie on the foot of the next peak.
fn without_foot(stretch: &Range<usize>) -> Range<usize> {
    stretch.start..stretch.end - stretch.len() / 8
}

/// The quiet stretches that begin before the volume `early`, if they are long enough to show the wander.
fn early_rests(rests: &[Rest], early: f64) -> Option<Range<usize>> {
    let last = stretches(rests).iter().rfind(|stretch| rests[stretch.start].volume < early).map(without_foot)?;
    (last.end >= FEWEST_RESTS).then_some(0..last.end)
}

/// Whether the export begins long after the injection, and just before a peak that takes up much of it.
fn is_cropped(run: Interval, rests: &[Rest]) -> bool {
    let is_peak_at_start = |pair: &[Rest]| {
        let gap = Interval::new(pair[0].volume, pair[1].volume);
        gap.width() > FILLING_SHARE * run.width() && gap.from - run.from < SHORT_START * gap.width()
    };
    run.from > EARLY_SHARE * run.to && rests.windows(2).any(is_peak_at_start)
}

fn longest_stretch(rests: &[Rest]) -> Range<usize> {
    // A clipped peak is quiet too, but lies far from the drift.
    let usual = median(rests.iter().map(|rest| rest.level.abs()));
    let length =
        |stretch: &&Range<usize>| rests[(*stretch).clone()].iter().filter(|rest| rest.level.abs() <= usual).count();
    stretches(rests).iter().max_by_key(length).map_or(0..rests.len(), without_foot)
}
