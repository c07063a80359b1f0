//! Telling a standard's peaks from the solvent's, which are often taller.

use super::{Peak, Survey};

/// The volume from which the solvent's peaks elute, found as the first peak or dip that the
/// runs share although their standards differ. Each run comes with its number of standards.
pub fn shared_solvent_front(runs: &[(&Survey, usize)]) -> Option<f64> {
    if runs.len() < 2 {
        return None;
    }
    let narrow: Vec<Vec<Peak>> = runs.iter().map(|(survey, _)| narrow_peaks(survey)).collect();
    let features = |run: usize| narrow[run].iter().chain(&runs[run].0.dips);
    let is_front = |feature: &&Peak| {
        let coincides = |other: &Peak| (other.apex - feature.apex).abs() < 0.3 * other.width().min(feature.width());
        let sharing = (0..runs.len()).filter(|&run| features(run).any(coincides)).count();
        let before = |peaks: &[Peak]| peaks.iter().filter(|peak| peak.apex < feature.flanks.from).count();
        let complete = narrow.iter().zip(runs).filter(|(peaks, (_, count))| before(peaks) >= *count).count();
        // One failed injection among many must not hide the front.
        3 * sharing > 2 * runs.len() && 5 * complete > 4 * runs.len()
    };
    (0..runs.len()).flat_map(features).filter(is_front).map(|feature| feature.flanks.from).reduce(f64::min)
}

/// The `count` peaks that are standards, in order of elution; or all candidates, if too few.
pub fn standard_peaks(survey: &Survey, count: usize, shared_front: Option<f64>) -> Vec<Peak> {
    let mut peaks = narrow_peaks(survey);
    if let Some(front) = shared_front {
        peaks.retain(|peak| peak.apex < front);
    }
    let chosen = earliest_alike(&peaks, count);
    // Whatever follows the run's own solvent front is no standard, even if one is missing.
    let Some(first) = chosen.first() else { return chosen };
    let weakest = chosen.iter().map(|peak| peak.prominence).fold(f64::MAX, f64::min);
    let front = survey.dips.iter().find(|dip| dip.apex > first.apex && dip.prominence > 0.5 * weakest);
    if let Some(front) = front {
        peaks.retain(|peak| peak.apex < front.apex);
    }
    earliest_alike(&peaks, count)
}

fn narrow_peaks(survey: &Survey) -> Vec<Peak> {
    let mut peaks = survey.substantial_peaks();
    peaks.retain(|peak| peak.width() < 0.25 * peak.apex);
    peaks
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
        let on_heels = |i: usize| peaks.get(i + 1).filter(|next| next.apex - peaks[i].apex < 4.0 * next.width());
        let dimer = on_heels(last).is_some_and(|next| next.prominence > 5.0 * highest) && on_heels(last + 1).is_none();
        let cost = 2.0 * passed_over + 0.5 * (highest / lowest).ln() + if dimer { 0.4 } else { 0.0 };
        if cost < best.0 {
            best = (cost, chosen.iter().map(|&i| peaks[i]).collect());
        }
    }
    best.1
}
