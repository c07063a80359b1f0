//! Which way a run's polymer points.

use crate::numeric::Interval;
use crate::trace::{Peak, Survey};

/// Whether the first thing to elute `within` those volumes is a dip and not a peak.
pub fn points_down(upright: &Survey, turned: &Survey, within: Option<Interval>) -> bool {
    let peaks = |survey: &Survey| {
        let mut peaks = survey.substantial_peaks();
        peaks.retain(|peak| within.is_none_or(|within| within.contains(peak.apex)));
        peaks
    };
    let mut down = peaks(turned);
    // A valley between peaks, or a sagging baseline, is no peak upside down.
    down.retain(|dip| turned.smoothed.at(dip.apex) > 0.6 * dip.prominence && dip.width() < 0.3 * dip.apex);
    let up = peaks(upright);
    let dwarfs =
        |dip: &Peak, peak: &Peak| dip.area() > 30.0 * peak.area() && dip.width() > peak.width() && within.is_some();
    down.iter().take(1).any(|dip| {
        up.first().is_none_or(|peak| {
            (dip.apex < peak.apex && dip.area() > 0.2 * peak.area()) || up.iter().all(|peak| dwarfs(dip, peak))
        })
    })
}
