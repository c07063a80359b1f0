//! The top and the width of one peak, read through its noise.

use crate::numeric::{Interval, Polynomial, argmax, maximise, smooth};
use crate::trace::Trace;

/// Where `signal` first falls to `level` on each side of slice `top`, in fractional slices.
pub(super) fn crossings(signal: &[f64], top: usize, level: f64) -> Interval {
    let between = |inner: usize, outer: usize| {
        let fall = signal[inner] - signal[outer];
        let share = if fall > 0.0 { ((signal[inner] - level) / fall).clamp(0.0, 1.0) } else { 0.0 };
        inner as f64 + share * (outer as f64 - inner as f64)
    };
    let left = (0..top).rev().find(|&i| signal[i] <= level).map_or(0.0, |i| between(i + 1, i));
    let right = (top + 1..signal.len()).find(|&i| signal[i] <= level);
    Interval::new(left, right.map_or((signal.len() - 1) as f64, |i| between(i - 1, i)))
}

/// The full width at half height of the tallest peak of a baseline-free trace, in mL.
pub fn half_height_width(trace: &Trace) -> f64 {
    let top = argmax(&trace.signal);
    crossings(&trace.signal, top, trace.signal[top] / 2.0).width() * trace.step
}

/// The apex of the tallest peak of a baseline-free trace: the maximum of a cubic fitted to
/// its top quarter. Unlike the tallest slice, that is steady under noise; unlike a smoothed
/// trace's maximum, it is not pulled towards a tail.
pub fn locate_apex(trace: &Trace) -> f64 {
    let trace = trace.bin_to_at_most(2000);
    let smoothed = smooth(&trace.signal, half_height_width(&trace) / trace.step / 20.0);
    let top = argmax(&smoothed);
    let Interval { from: left, to: right } =
        crossings(&smoothed, top, 0.75 * smoothed[top]).map(|i| trace.start + i * trace.step);
    // A neighbour that keeps one side high must not drag the window with it.
    let apex = trace.volume(top);
    let reach = 2.0 * (apex - left).min(right - apex);
    let window =
        trace.crop([left.max(apex - reach).min(apex - trace.step), right.min(apex + reach).max(apex + trace.step)]);
    let order = if window.count() >= 6 { 3 } else { 2 };
    Polynomial::fit(&window.volumes(), &window.signal, order)
        .map_or(apex, |cap| maximise(|volume| cap.value(volume), window.start, window.end()))
}
