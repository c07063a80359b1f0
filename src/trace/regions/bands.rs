//! All that stands out from the baseline, divided at its valleys.

use std::ops::Range;

use crate::numeric::Interval;
use crate::numeric::{argmax, rms, smooth};
use crate::trace::Trace;
use crate::trace::baseline::Course;

/// The SD of the smoothing, as a share of the run: well below the width of any polymer's peak.
const SMOOTHING: f64 = 1.0 / 600.0;
/// In SDs of the noise and the baseline together. Noise alone reaches this in one run of a thousand.
const VISIBLE: f64 = 4.5;
/// In SDs of the noise. A shallower valley does not divide a band.
const DIVIDING_DEPTH: f64 = 6.0;
/// Nor does one whose depth is less than this share of its height above the baseline.
const DIVIDING_SHARE: f64 = 0.15;
/// The noise is at least this share of the tallest peak, below which a trace is only rounded.
const LEAST_NOISE: f64 = 1e-6;

/// A run less its baseline, lightly smoothed.
pub(super) struct Net {
    pub trace: Trace,
    /// The SD of `trace` where the baseline rests on it.
    pub noise: f64,
    pub course: Course,
}

/// One peak or dip, from valley to valley, or to where it crosses the baseline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub stretch: Interval,
    pub apex: f64,
    /// Negative for a dip, as the area is.
    pub height: f64,
    pub area: f64,
    /// How far it stands out from the higher of its ends.
    pub prominence: f64,
    /// Its height in SDs of the noise and the baseline together.
    pub significance: f64,
}

impl Band {
    /// That of a rectangle of the same height and area: a little more than the width at half height.
    pub fn width(&self) -> f64 {
        self.area / self.height
    }
}

impl Net {
    /// `rounding` is the SD that the digitiser adds, which a flat stretch does not show.
    pub fn of(level: &Trace, course: Course, sign: f64, rounding: f64) -> Self {
        let net = level.map(|volume, y| sign * (y - course.heights.at(volume)));
        let trace = net.with_signal(smooth(&net.signal, (SMOOTHING * net.count() as f64).max(1.0)));
        let quiet: Vec<f64> =
            course.rests.iter().flat_map(|rest| &trace.signal[trace.slices(*rest)]).copied().collect();
        let tallest = trace.signal.iter().fold(0.0, |tallest: f64, y| tallest.max(y.abs()));
        let noise = rms(&quiet).max(rounding).max(LEAST_NOISE * tallest).max(f64::MIN_POSITIVE);
        Self { trace, noise, course }
    }

    /// In order of elution. What stands out by less than `ripple` is no band of its own.
    pub fn bands(&self, ripple: f64) -> Vec<Band> {
        let mut bands = Vec::new();
        let mut start = 0;
        for lobe in self.trace.signal.chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
            let sizes: Vec<f64> = lobe.iter().map(|y| y.abs()).collect();
            let mut first = 0;
            for last in valleys(&sizes, ripple.max(DIVIDING_DEPTH * self.noise)).into_iter().chain([lobe.len() - 1]) {
                bands.push(self.band(start + first..start + last + 1, start + first + argmax(&sizes[first..=last])));
                first = last;
            }
            start += lobe.len();
        }
        bands.retain(|band| band.significance > VISIBLE && band.height.abs() > ripple);
        bands
    }

    /// Whether `next` begins where `band` ends.
    pub fn touch(&self, band: &Band, next: &Band) -> bool {
        next.stretch.from - band.stretch.to < 1.5 * self.trace.step
    }

    fn band(&self, slices: Range<usize>, top: usize) -> Band {
        let (trace, last) = (&self.trace, slices.end - 1);
        let (apex, height) = (trace.volume(top), trace.signal[top]);
        let at_end =
            |slice: usize| if slice == 0 || slice + 1 == trace.count() { 0.0 } else { trace.signal[slice].abs() };
        let area = trace.step * trace.signal[slices.clone()].iter().sum::<f64>();
        // Where the baseline's level is unsure, a band can still be sharper than any wander.
        let reach = area / height;
        let beside = |volume: f64| (height.signum() * trace.at(volume)).max(0.0);
        let above_chord = height.abs() - beside(apex - reach).midpoint(beside(apex + reach));
        let by_shape = above_chord / (1.5 * self.noise).hypot(self.course.bend(reach));
        let by_height = height.abs() / self.noise.hypot(self.course.uncertainty.at(apex));
        Band {
            stretch: Interval { from: trace.volume(slices.start), to: trace.volume(last) },
            apex,
            height,
            prominence: height.abs() - at_end(slices.start).max(at_end(last)),
            area,
            significance: by_height.max(by_shape),
        }
    }
}

/// The lowest slices between tops that rise by more than `depth` on both sides of them.
fn valleys(heights: &[f64], depth: f64) -> Vec<usize> {
    let mut valleys = Vec::new();
    let (mut top, mut bottom) = (0, 0);
    for (i, &height) in heights.iter().enumerate() {
        if heights[top].min(height) - heights[bottom] > depth.max(DIVIDING_SHARE * heights[bottom]) {
            valleys.push(bottom);
            (top, bottom) = (i, i);
        } else if height > heights[top] {
            (top, bottom) = (i, i);
        } else if height < heights[bottom] {
            bottom = i;
        }
    }
    valleys
}
