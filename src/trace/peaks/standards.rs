//! Telling a standard's peaks from the solvent's, which are often taller.

use super::{Peak, Survey};
use crate::trace::SharedPeak;
use crate::trace::regions::{SAME_PLACE, is_bubble};

/// Two runs can have a peak in the same place by chance. So many hardly can.
const FEWEST_RUNS_THAT_SHARE: usize = 3;
/// In shares of its volume. A wider peak is a hump of the baseline,
const WIDEST_STANDARD: f64 = 0.25;
/// unless it has this share of the tallest peak's height: then it is a broad standard.
const LEAST_BROAD_HEIGHT: f64 = 0.05;
/// The solvent's first peak is in more than this share of the runs, since some hide it under a light standard.
const SHARING_RUNS: f64 = 2.0 / 3.0;
/// More than this share of the runs have all their standards before it. One failed injection must not hide it.
const COMPLETE_RUNS: f64 = 0.8;
/// A dip of this share of the weakest standard's height is the solvent's.
const SOLVENT_DIP: f64 = 0.5;
/// A peak may be the dimer of the next if that is this many times as tall,
const PARENT_HEIGHT: f64 = 5.0;
/// and follows within so many of its widths.
const PARENT_DISTANCE: f64 = 4.0;
/// What it costs a choice of standards to pass over a peak as tall as its lowest,
const PASSING_COST: f64 = 2.0;
/// to have heights that differ by a factor e,
const UNEVENNESS_COST: f64 = 0.5;
/// and to end with what may be a dimer.
const DIMER_COST: f64 = 0.4;

/// The peaks before the solvent's `front` that all runs have. The runs must not all hold one same standard. Each
/// comes with its number of standards.
pub fn shared_peaks(runs: &[(&Survey, usize)], front: Option<f64>) -> Vec<SharedPeak> {
    let peaks: Vec<Vec<Peak>> = runs.iter().map(|(survey, _)| survey.substantial_peaks()).collect();
    if runs.len() < FEWEST_RUNS_THAT_SHARE {
        return Vec::new();
    }
    let early = peaks[0].iter().filter(|peak| front.is_none_or(|front| peak.apex < front));
    let mut shared: Vec<SharedPeak> = early.map(SharedPeak::of).collect();
    shared.retain(|shared| peaks.iter().all(|run| run.iter().any(|peak| shared.is_like_peak(peak))));
    // Standards of like mass can lie within one width of each other, and then no others remain.
    let remaining =
        |run: &[Peak]| run.iter().filter(|peak| !shared.iter().any(|shared| shared.is_like_peak(peak))).count();
    if peaks.iter().zip(runs).all(|(run, (_, count))| remaining(run) >= *count) { shared } else { Vec::new() }
}

/// The volume from which the solvent's peaks elute, found as the first peak or dip that the
/// runs share although their standards differ. Each run comes with its number of standards.
pub fn shared_solvent_front(runs: &[(&Survey, usize)]) -> Option<f64> {
    if runs.len() < 2 {
        return None;
    }
    let narrow: Vec<Vec<Peak>> = runs.iter().map(|(survey, _)| narrow_peaks(survey)).collect();
    let features = |run: usize| narrow[run].iter().chain(&runs[run].0.dips);
    let is_front = |feature: &&Peak| {
        let coincides =
            |other: &Peak| (other.apex - feature.apex).abs() < SAME_PLACE * other.width().min(feature.width());
        let sharing = (0..runs.len()).filter(|&run| features(run).any(coincides)).count();
        let before = |peaks: &[Peak]| peaks.iter().filter(|peak| peak.apex < feature.flanks.from).count();
        let complete = narrow.iter().zip(runs).filter(|(peaks, (_, count))| before(peaks) >= *count).count();
        let share = |count: usize| count as f64 / runs.len() as f64;
        share(sharing) > SHARING_RUNS && share(complete) > COMPLETE_RUNS
    };
    (0..runs.len()).flat_map(features).filter(is_front).map(|feature| feature.flanks.from).reduce(f64::min)
}

/// The `count` peaks that are standards, in order of elution; or all candidates, if too few.
pub fn standard_peaks(survey: &Survey, count: usize, shared_front: Option<f64>, shared: &[SharedPeak]) -> Vec<Peak> {
    let mut peaks = survey.substantial_peaks();
    peaks.retain(|peak| {
        shared_front.is_none_or(|front| peak.apex < front)
            && !shared.iter().any(|shared| shared.is_like_peak(peak))
            && !is_bubble(survey, peak)
    });
    let tallest = Peak::tallest(&peaks);
    peaks.retain(|peak| is_narrow(peak) || peak.prominence > LEAST_BROAD_HEIGHT * tallest);
    let chosen = earliest_alike(&peaks, count);
    // Whatever follows the run's own solvent front is no standard, even if one is missing.
    let Some(first) = chosen.first() else { return chosen };
    let weakest = chosen.iter().map(|peak| peak.prominence).fold(f64::MAX, f64::min);
    let front = survey.dips.iter().find(|dip| dip.apex > first.apex && dip.prominence > SOLVENT_DIP * weakest);
    if let Some(front) = front {
        peaks.retain(|peak| peak.apex < front.apex);
    }
    earliest_alike(&peaks, count)
}

fn narrow_peaks(survey: &Survey) -> Vec<Peak> {
    let mut peaks = survey.substantial_peaks();
    peaks.retain(is_narrow);
    peaks
}

fn is_narrow(peak: &Peak) -> bool {
    peak.width() < WIDEST_STANDARD * peak.apex
}

/// Polymer elutes first, and the standards of a cocktail are of like height. So of the sets
/// "the first `count` peaks above some height", take the one that is most even and passes over
/// the least. A peak with a far taller, lone one on its heels is that one's dimer.
fn earliest_alike(peaks: &[Peak], count: usize) -> Vec<Peak> {
    let mut best = (f64::MAX, peaks.to_vec());
    for threshold in peaks.iter().map(|peak| peak.prominence) {
        let chosen: Vec<usize> = (0..peaks.len()).filter(|&i| peaks[i].prominence >= threshold).take(count).collect();
        let Some(&last) = chosen.last().filter(|_| chosen.len() == count) else { continue };
        let heights = || chosen.iter().map(|&i| peaks[i].prominence);
        let (lowest, highest) = (heights().fold(f64::MAX, f64::min), heights().fold(0.0, f64::max));
        let passed_over: f64 = (0..last).filter(|i| !chosen.contains(i)).map(|i| peaks[i].prominence / lowest).sum();
        let on_heels =
            |i: usize| peaks.get(i + 1).filter(|next| next.apex - peaks[i].apex < PARENT_DISTANCE * next.width());
        let dimer = on_heels(last).is_some_and(|next| next.prominence > PARENT_HEIGHT * highest)
            && on_heels(last + 1).is_none();
        let cost = PASSING_COST * passed_over
            + UNEVENNESS_COST * (highest / lowest).ln()
            + if dimer { DIMER_COST } else { 0.0 };
        if cost < best.0 {
            best = (cost, chosen.iter().map(|&i| peaks[i]).collect());
        }
    }
    best.1
}
