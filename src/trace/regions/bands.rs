//! All that stands out from a baseline, divided at its valleys.

use crate::numeric::{Interval, argmax};
use crate::trace::Trace;

/// One peak or dip, from valley to valley, or to where it crosses the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Band {
    pub stretch: Interval,
    pub apex: f64,
    /// Negative for a dip, as the area is.
    pub height: f64,
    pub area: f64,
}

impl Band {
    pub fn of(net: &Trace) -> Self {
        let top = argmax(&net.map(|_, y| y.abs()).signal);
        Self { stretch: net.span(), apex: net.volume(top), height: net.signal[top], area: net.area() }
    }

    /// That of a rectangle of the same height and area: a little more than the width at half height.
    pub fn width(&self) -> f64 {
        self.area / self.height
    }
}

/// The peaks and dips of a baseline-free trace that stand out by more than `least`, in order of elution.
pub(super) fn bands(net: &Trace, least: f64) -> Vec<Band> {
    let mut bands = Vec::new();
    let mut start = 0;
    // Noise soon crosses a tenth of that height, so no band strays far along the baseline.
    let side = |y: f64| (y.abs() > least / 10.0).then_some(y > 0.0);
    for lobe in net.signal.chunk_by(|a, b| side(*a) == side(*b)) {
        bands.extend(divided(&Trace { start: net.volume(start), step: net.step, signal: lobe.to_vec() }, least, 0.0));
        start += lobe.len();
    }
    bands.retain(|band| band.height.abs() > least);
    bands
}

/// One `lobe`, parted at each valley from which it rises on both sides by more than `depth`, and by more than
/// `factor` times the valley's own height.
pub(super) fn divided(lobe: &Trace, depth: f64, factor: f64) -> Vec<Band> {
    let size = |i: usize| lobe.signal[i].abs();
    let mut ends = vec![lobe.start];
    let (mut top, mut bottom) = (0, 0);
    for i in 0..lobe.count() {
        if size(top).min(size(i)) - size(bottom) > depth.max(factor * size(bottom)) {
            ends.push(lobe.volume(bottom));
            (top, bottom) = (i, i);
        } else if size(i) > size(top) {
            (top, bottom) = (i, i);
        } else if size(i) < size(bottom) {
            bottom = i;
        }
    }
    ends.push(lobe.end());
    ends.windows(2).map(|pair| Band::of(&lobe.crop([pair[0], pair[1]]))).collect()
}
