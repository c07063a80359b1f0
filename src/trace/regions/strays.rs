//! Peaks that are taken not to be polymer: bubbles, those that come far too early, and those that the standards or a blank have too.

use super::bubbles::{REACH, bubbles};
use super::explanation::MARKED;
use super::{Evidence, Region, RegionKind};
use crate::numeric::Interval;
use crate::trace::{Peak, Survey};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stray {
    pub region: Region,
    pub height: f64,
    /// Whether it may be polymer after all.
    pub is_doubtful: bool,
}

/// The strays of a run, and whether its only peak of polymer is one that the blank has too. That one is no stray: a
/// blank may carry polymer over from another run, or be no blank at all.
pub(super) fn strays(survey: &Survey, evidence: &Evidence) -> (Vec<Stray>, bool) {
    let mut strays = bubbles(survey, evidence);
    let Some(landmarks) = evidence.landmarks else { return (strays, false) };
    let peaks = survey.substantial_peaks();
    let polymer = || peaks.iter().filter(|peak| landmarks.polymer().contains(peak.apex));
    if !landmarks.are_calibrated {
        // The peak by which the landmarks were set is wanted, however narrow it is.
        strays.retain(|stray| {
            !landmarks.polymer().contains(stray.region.apex) || stray.height < Peak::tallest(polymer())
        });
        return (strays, false);
    }
    let around = |peak: &Peak| Interval::new(peak.apex - REACH * peak.width(), peak.apex + REACH * peak.width());
    // A separate peak that is heavier than any curve can be trusted may still be an aggregate.
    let front = polymer().map(Peak::onset).reduce(f64::min).unwrap_or(f64::MIN);
    let is_early =
        |peak: &&Peak| (landmarks.heaviest..landmarks.earliest).contains(&peak.apex) && around(peak).to < front;
    for peak in peaks.iter().filter(is_early) {
        if !strays.iter().any(|stray| stray.region.stretch.contains(peak.apex)) {
            let region = Region::left_out(RegionKind::Disturbance, around(peak), peak.apex);
            strays.push(Stray {
                region,
                height: peak.prominence,
                is_doubtful: peak.prominence > MARKED * Peak::tallest(polymer()),
            });
        }
    }
    let is_heavy = |peak: &Peak| (landmarks.earliest..landmarks.certain).contains(&peak.apex);
    let is_of_standards = |peak: &Peak| evidence.shared_peaks.iter().any(|shared| shared.is_like_peak(peak));
    let has_own = polymer().any(|peak| !evidence.explains(peak));
    let mut is_like_blank = false;
    for peak in peaks.iter().filter(|peak| evidence.explains(peak) && peak.apex < landmarks.solvent) {
        let may_be_carried_over = is_heavy(peak) && !is_of_standards(peak);
        if may_be_carried_over && !has_own {
            is_like_blank = true;
            continue;
        }
        let region = Region::left_out(RegionKind::Solvent, around(peak), peak.apex);
        strays.push(Stray { region, height: peak.prominence, is_doubtful: may_be_carried_over });
    }
    (strays, is_like_blank)
}
