//! Peaks among the polymer that are known not to be any: bubbles, and those that the standards or a blank have too.

use super::bubbles::{REACH, bubbles};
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
    let is_heavy = |peak: &Peak| (landmarks.earliest..landmarks.certain).contains(&peak.apex);
    let is_of_standards = |peak: &Peak| evidence.shared_peaks.iter().any(|shared| shared.is_like_peak(peak));
    let has_own = peaks.iter().any(|peak| landmarks.polymer().contains(peak.apex) && !evidence.explains(peak));
    let mut is_like_blank = false;
    for peak in peaks.iter().filter(|peak| evidence.explains(peak) && peak.apex < landmarks.solvent) {
        let may_be_carried_over = is_heavy(peak) && !is_of_standards(peak);
        if may_be_carried_over && !has_own {
            is_like_blank = true;
            continue;
        }
        let stretch = Interval::new(peak.apex - REACH * peak.width(), peak.apex + REACH * peak.width());
        let region = Region::left_out(RegionKind::Solvent, stretch, peak.apex);
        strays.push(Stray { region, height: peak.prominence, is_doubtful: may_be_carried_over });
    }
    (strays, is_like_blank)
}
