//! Where a region fades into the baseline, and where a tail ends that never does.

use super::bands::{Band, Net};
use super::kinds::LOW_VALLEY;
use super::shelf::stalls_at;
use crate::numeric::Interval;
use crate::trace::Trace;

/// The share of the polymer's height below which a tail counts as baseline.
pub(super) const NEGLIGIBLE: f64 = 5e-4;
/// In SDs of the baseline's wander across the polymer's width. A lower tail cannot be told from that wander.
const LOST_IN_WANDER: f64 = 2.0;
/// However the baseline wanders, a tail above this share of the polymer's height has not faded.
const HIGHEST_FADED: f64 = 0.05;
/// A tail below this share of its peak's height may as well be baseline.
pub(super) const FAINT_TAIL: f64 = 0.005;
/// Such a tail has become baseline where it stalls, if it stands so many SDs above the noise that this is no chance.
const STALLED_IN_NOISE: f64 = 3.0;
/// A tail is level where it falls by less than this share of its fall at half height.
const LEVEL: f64 = 0.1;
/// A tail plunges where it falls by more than this share of it.
const PLUNGING: f64 = 0.2;
/// A tail has levelled out where it is this many times as high as at its end,
const SHELF_MARGIN: f64 = 1.25;
/// and higher by no more than this share of the polymer's height.
const GREATEST_SHELF_MARGIN: f64 = 0.02;

/// The part of `stretch` around `core` in which the trace stays further than `level` from the baseline.
pub(super) fn above(net: &Trace, stretch: Interval, core: Interval, level: f64) -> Interval {
    let is_faded = |(_, y): &(f64, f64)| y.abs() <= level;
    let from = net.crop([stretch.from, core.from]).points().rev().find(is_faded);
    let to = net.crop([core.to, stretch.to]).points().find(is_faded);
    Interval::new(from.map_or(stretch.from, |point| point.0), to.map_or(stretch.to, |point| point.0))
}

/// The height at which a region has faded, beside the polymer's `main` band. Smoothed noise soon crosses
/// half its SD, so the end does not stray far along a noisy baseline.
pub(super) fn faded(net: &Net, main: Option<Band>) -> f64 {
    let beside = |main: Band| {
        let wander = LOST_IN_WANDER * net.course.bend(main.width());
        wander.min(HIGHEST_FADED * main.height).max(NEGLIGIBLE * main.height)
    };
    main.map_or(0.0, beside).max(0.5 * net.noise)
}

/// The polymer's last tail.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    /// Where it fades, or meets the next peak or dip.
    pub end: f64,
    /// Its height there.
    pub shelf: f64,
    /// Where the polymer is taken to end.
    pub limit: f64,
    /// Whether the baseline is raised to rest on its end.
    pub is_rested_on: bool,
}

impl Tail {
    /// A tail that runs into the next peak or dip never shows its end. If it lies in a low valley there,
    /// the baseline rests on it, as an operator would draw it. Otherwise it ends where it levels out.
    /// It runs from the apex of the polymer's `last` band, at most to the volume `furthest`.
    pub fn of(net: &Net, last: Band, furthest: f64, main: Band, dip_follows: bool) -> Self {
        let stretch = Interval::new(last.apex, furthest);
        let faint = Interval { from: STALLED_IN_NOISE * net.noise, to: FAINT_TAIL * main.height };
        // A broad mode falls slowly without having stalled.
        if let Some(end) = stalls_at(&net.trace.crop(stretch), main.width().max(last.width()), faint) {
            return Self { end, shelf: net.trace.at(end), limit: end, is_rested_on: true };
        }
        let brink = if dip_follows { Brink::of(&net.trace.crop(stretch)) } else { None };
        let end = brink.map_or(stretch.to, |brink| brink.volume);
        let shelf = net.trace.at(end);
        let tail = Self { end, shelf, limit: end, is_rested_on: false };
        if shelf <= faded(net, Some(main)) || end >= net.trace.end() {
            tail
        } else if brink.is_some_and(|brink| !brink.is_level) {
            Self { limit: stretch.to, ..tail }
        } else if shelf < LOW_VALLEY * main.height && !dip_follows {
            Self { is_rested_on: true, ..tail }
        } else {
            let level = (SHELF_MARGIN * shelf).min(shelf + GREATEST_SHELF_MARGIN * main.height);
            let apex = Interval::new(stretch.from, stretch.from);
            Self { limit: above(&net.trace, Interval::new(stretch.from, end), apex, level).to, ..tail }
        }
    }
}

/// Where a tail that plunges into a dip is flattest before it does.
#[derive(Clone, Copy)]
struct Brink {
    volume: f64,
    is_level: bool,
}

impl Brink {
    /// The `tail` starts at its apex.
    fn of(tail: &Trace) -> Option<Self> {
        let falls: Vec<f64> = tail.signal.windows(2).map(|pair| pair[0] - pair[1]).collect();
        let half = tail.signal.iter().position(|y| *y < 0.5 * tail.signal[0])?;
        let steep = *falls.get(half)?;
        let flattest = (half..falls.len()).min_by(|&a, &b| falls[a].total_cmp(&falls[b]))?;
        let plunges = falls.last().is_some_and(|last| *last > PLUNGING * steep);
        plunges.then(|| Self { volume: tail.volume(flattest), is_level: falls[flattest] < LEVEL * steep })
    }
}
