//! The automatic baseline and integration limits.

use super::standards::earliest_alike;
use super::{Baseline, Peak, Survey, Trace};
use crate::numeric::{Polynomial, argmax, smooth};

/// The share of the peak's height below which a tail counts as baseline.
const NEGLIGIBLE: f64 = 5e-4;

/// The part of a run that holds the polymer.
#[derive(Clone, Debug)]
pub struct Region {
    /// In order of elution; never empty.
    pub peaks: Vec<Peak>,
    /// Where the baseline touches the trace.
    pub anchors: [f64; 2],
    /// Where the polymer's signal levels out or meets a neighbour.
    feet: [f64; 2],
}

impl Region {
    /// `polymer_ends` is the volume beyond which, by the calibration, a peak is a small molecule.
    pub fn find(survey: &Survey, polymer_ends: Option<f64>) -> Option<Self> {
        let all = survey.substantial_peaks();
        let early: Vec<Peak> =
            all.iter().filter(|peak| polymer_ends.is_none_or(|end| peak.apex < end)).copied().collect();
        let first = *earliest_alike(if early.is_empty() { &all } else { &early }, 1).first()?;
        let front = survey.solvent_front(&first).map_or(f64::MAX, |front| front.apex);

        let mut peaks = vec![first];
        for peak in all.iter().filter(|peak| peak.apex > first.apex && peak.apex < front) {
            let tallest = peaks.iter().map(|peak| peak.prominence).fold(0.0, f64::max);
            let previous = peaks[peaks.len() - 1];
            let valley = survey.smoothed.crop([previous.apex, peak.apex]).signal.into_iter().fold(f64::MAX, f64::min);
            let joined = valley > 0.05 * survey.smoothed.at(peak.apex).max(tallest);
            let is_polymer = polymer_ends.map_or(joined, |end| peak.apex < end);
            let like_solvent = peak.prominence > 2.0 * tallest && peak.width() < 0.5 * first.width();
            if !is_polymer || like_solvent {
                break;
            }
            if joined || peak.prominence > 0.05 * tallest {
                peaks.push(*peak);
            }
        }
        Some(Self::around(survey, peaks))
    }

    /// The region of these peaks, of which there is at least one.
    pub fn around(survey: &Survey, peaks: Vec<Peak>) -> Self {
        let (first, last) = (peaks[0], peaks[peaks.len() - 1]);
        let height = peaks.iter().map(|peak| peak.prominence).fold(0.0, f64::max);
        let trace = &survey.smoothed;
        let tolerance = survey.noise.max(NEGLIGIBLE * height);
        let obstacles = || survey.peaks.iter().chain(&survey.dips).filter(|other| other.prominence > 0.05 * height);

        let next = obstacles().filter(|other| other.apex > last.flanks[1]).min_by(|a, b| a.apex.total_cmp(&b.apex));
        let previous = survey.dips.iter().rfind(|dip| dip.apex < first.flanks[0] && dip.prominence > 0.05 * height);
        let start = previous.map_or(trace.start, |dip| (dip.flanks[1] + dip.width()).min(first.onset()).max(dip.apex));
        let end = next.map_or(trace.end(), |next| match survey.dips.contains(next) {
            true => next.onset().max(last.flanks[1].midpoint(next.flanks[0])),
            false => lowest_between(trace, last.apex, next.apex),
        });

        let (left_foot, left_anchor) = foot(trace, first.flanks[0], start, first.width(), tolerance);
        let (right_foot, mut right_anchor) = foot(trace, last.flanks[1], end, last.width(), tolerance);

        // A tail that runs into the solvent's peaks never reaches the baseline. Bridge them
        // instead, if that continues the drift seen before the peak better.
        if let Some(beyond) = next.and_then(|next| quiet_after(survey, next, height)) {
            let lead = trace.crop([(left_anchor - 3.0 * first.width()).max(start), left_anchor]);
            let drift = Polynomial::fit(&lead.volumes(), &lead.signal, 1).map_or(0.0, |line| line.slope(0.0));
            let slope_to = |volume: f64| (trace.at(volume) - trace.at(left_anchor)) / (volume - left_anchor);
            let gap = (slope_to(right_anchor) - slope_to(beyond)).abs() * (right_anchor - left_anchor);
            if gap > 3.0 * tolerance && (slope_to(beyond) - drift).abs() < (slope_to(right_anchor) - drift).abs() {
                right_anchor = beyond;
            }
        }
        Self { peaks, anchors: [left_anchor, right_anchor].map(to_microlitre), feet: [left_foot, right_foot] }
    }

    /// Where the signal above `baseline` fades out, or else the feet.
    pub fn limits(&self, trace: &Trace, baseline: &Baseline) -> [f64; 2] {
        let (first, last) = (self.peaks[0], self.peaks[self.peaks.len() - 1]);
        let net = baseline.subtract_from(&trace.bin_to_at_most(4000));
        let net = net.with_signal(smooth(&net.signal, first.width().min(last.width()) / 12.0 / net.step));
        let faint = NEGLIGIBLE * net.crop([first.apex, last.apex]).height();
        let fades = |(_, y): &(f64, f64)| *y <= faint;
        let left = net.crop([self.feet[0], first.flanks[0]]).points().rev().find(fades);
        let tail = net.crop([last.flanks[1], self.feet[1]]);
        let right = shelf(&tail, last.prominence).or_else(|| tail.points().find(fades));
        [left.map_or(self.feet[0], |point| point.0), right.map_or(self.feet[1], |point| point.0)].map(to_microlitre)
    }
}

/// The point at which a peak's `tail`, which starts at half height, levels out well above the
/// baseline. What follows is too flat to belong to that peak.
fn shelf(tail: &Trace, height: f64) -> Option<(f64, f64)> {
    let falls: Vec<f64> = tail.signal.windows(2).map(|pair| pair[0] - pair[1]).collect();
    let steep = *falls.first()?;
    let flattest = falls.windows(2).position(|pair| pair[0] < 0.1 * steep && (pair[1] > pair[0] || pair[0] <= 0.0))?;
    let level = tail.signal[flattest];
    (0.03 * height..0.15 * height).contains(&level).then(|| (tail.volume(flattest), level))
}

/// Rounded, so that typing the volumes shown gives the same result.
fn to_microlitre(volume: f64) -> f64 {
    (volume * 1e3).round() / 1e3
}

fn lowest_between(trace: &Trace, from: f64, to: f64) -> f64 {
    let between = trace.crop([from, to]).map(|_, y| -y);
    between.volume(argmax(&between.signal))
}

/// Walks from a flank towards `bound` until the trace stops falling, or falls only as steadily
/// as a drifting baseline does. Returns that foot, and a baseline point a little beyond it.
fn foot(trace: &Trace, flank: f64, bound: f64, width: f64, tolerance: f64) -> (f64, f64) {
    let direction = (bound - flank).signum();
    let stride = direction * width.max(3.0 * trace.step);
    let within = |volume: f64| volume.clamp(flank.min(bound), flank.max(bound));
    let level = |volume: f64| {
        let ends = [within(volume - 0.25 * width), within(volume + 0.25 * width)];
        crate::numeric::mean(&trace.signal[trace.slices(ends)])
    };
    let steps = ((bound - flank).abs() / trace.step) as usize;
    let is_foot = |volume: &f64| {
        let [here, near, far] = [0.0, 1.0, 2.0].map(|strides| level(volume + strides * stride));
        let has_room = (bound - volume) * direction > 2.0 * width;
        let steady = has_room && (here - 2.0 * near + far).abs() < tolerance && here - near < 40.0 * tolerance;
        here - near < tolerance || steady
    };
    let foot = (0..steps).map(|i| flank + direction * i as f64 * trace.step).find(is_foot).unwrap_or(bound);
    (foot, foot + direction * (0.5 * width).min((bound - foot).abs() / 2.0))
}

/// The first flat stretch after the cluster of solvent peaks that begins with `first`.
fn quiet_after(survey: &Survey, first: &Peak, height: f64) -> Option<f64> {
    let trace = &survey.smoothed;
    let reach = (1.5 * first.width()).max(3.0 * trace.step);
    let tolerance = (4.0 * survey.noise).max(0.01 * height);
    let is_quiet = |&volume: &f64| {
        let chord = Baseline::through_points(trace, [volume - reach, volume + reach]);
        trace.crop(chord.volumes).points().all(|(volume, y)| (y - chord.at(volume)).abs() < tolerance)
    };
    let candidates = (4..).map(|i| first.apex + f64::from(i) * reach / 4.0);
    candidates.take_while(|volume| volume + reach < trace.end()).find(is_quiet)
}
