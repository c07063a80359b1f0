//! Tails that stop falling, and the shelf that a worn column or an unswept volume makes every peak trail.

use crate::numeric::{Interval, median};
use crate::trace::{Peak, Survey, Trace};

/// A tail has stalled where it keeps this share of its height over half its peak's width.
const STALLED: f64 = 0.75;
/// In shares of a standard's height. A tail that stalls lower is baseline, and one that stalls higher is a second peak.
const SHELF_HEIGHTS: Interval = Interval { from: 0.02, to: 0.25 };
/// A standard shows whether it trails a shelf only if the solvent follows it by so many of its widths.
const ROOM: f64 = 3.0;
/// Two standards can have a low tail of their own. So many hardly have the same.
const FEWEST_STANDARDS: usize = 3;

/// Where a `tail`, which starts at the apex of a peak of that `width`, stops falling between two `heights`. It must not
/// rise above them again.
pub(super) fn stalls_at(tail: &Trace, width: f64, heights: Interval) -> Option<f64> {
    let reach = width / 2.0;
    let (last_above, _) = tail.points().rfind(|(_, y)| *y > heights.to)?;
    let has_stalled = |&(volume, y): &(f64, f64)| {
        (last_above..tail.end() - reach).contains(&volume) && y > heights.from && tail.at(volume + reach) > STALLED * y
    };
    tail.points().find(has_stalled).map(|(volume, _)| volume)
}

/// The height of the shelf that most standards trail, as a share of their own. Each run comes with its last
/// standard's peak, and the solvent's peaks begin at `front`.
pub fn shared_shelf(runs: &[(&Survey, Peak)], front: Option<f64>) -> Option<f64> {
    let share = |&(survey, peak): &(&Survey, Peak)| {
        let (trace, end) = (&survey.smoothed, peak.apex + ROOM * peak.width());
        if end > front.unwrap_or(trace.end()) {
            return None;
        }
        let foot = trace.at(peak.onset() - peak.width());
        let tail = trace.crop([peak.apex, end]).map(|_, y| (y - foot) / (trace.at(peak.apex) - foot));
        Some(stalls_at(&tail, peak.width(), SHELF_HEIGHTS).map_or(0.0, |volume| tail.at(volume)))
    };
    let shares: Vec<f64> = runs.iter().filter_map(share).collect();
    (shares.len() >= FEWEST_STANDARDS).then(|| median(shares)).filter(|share| *share > SHELF_HEIGHTS.from)
}
