//! The automatic baseline and integration limits.

use crate::numeric::{Interval, Polynomial, smooth};
use crate::trace::peaks::NEGLIGIBLE;
use crate::trace::{Baseline, Peak, Survey, Trace, bow_under, to_microlitre};

/// Baselines wander by this share of a peak's height, so a lower valley may well lie on one.
const LOW_VALLEY: f64 = 0.07;

/// The part of a run that holds the polymer.
#[derive(Clone, Debug)]
pub struct Region {
    /// In order of elution; never empty.
    pub peaks: Vec<Peak>,
    /// Where the baseline touches the trace.
    pub anchors: Interval,
    /// How far the baseline curves above the straight line between them.
    pub bow: f64,
    pub limits: Interval,
}

/// What a calibration says about where polymer elutes, in mL.
#[derive(Clone, Copy, Debug)]
pub struct PolymerVolumes {
    pub possible: Interval,
    /// No solvent elutes before this.
    pub certain_until: f64,
}

impl PolymerVolumes {
    /// Whether a peak elutes where nothing but polymer can.
    pub fn is_certain(&self, peak: &Peak) -> bool {
        self.possible.contains(peak.apex) && peak.apex < self.certain_until
    }
}

/// The polymer's peaks.
pub fn polymer_peaks(survey: &Survey, polymer: Option<PolymerVolumes>) -> Vec<Peak> {
    let mut all = survey.substantial_peaks();
    let is_inside = |peak: &Peak| polymer.is_some_and(|polymer| polymer.possible.contains(peak.apex));
    let is_certain = |peak: &Peak| polymer.is_some_and(|polymer| polymer.is_certain(peak));
    let largest = all.iter().filter(|peak| is_inside(peak) && !peak.clipped).map(Peak::area).reduce(f64::max);
    if let Some(largest) = largest {
        // A hump in the baseline can have some area, but hardly any height.
        let least = 0.025 * Peak::tallest(all.iter().filter(|peak| is_certain(peak)));
        let first =
            all.iter().position(|peak| is_inside(peak) && peak.area() > 0.01 * largest && peak.prominence > least);
        all.drain(..first.unwrap_or(0));
    }
    let Some(&first) = all.first() else { return all };
    let front = survey.solvent_front(&first).map_or(f64::MAX, |front| front.apex);

    let mut peaks = vec![first];
    for peak in all.iter().skip(1).take_while(|peak| peak.apex < front) {
        let (tallest, area) = (Peak::tallest(&peaks), peaks.iter().map(Peak::area).sum::<f64>());
        let valley = survey.smoothed.lowest_between(peaks[peaks.len() - 1].apex, peak.apex);
        let is_joined = survey.smoothed.at(valley) - survey.smoothed.at(first.onset()) > 0.15 * tallest;
        let like_solvent = !is_certain(peak) && peak.prominence > 2.0 * tallest && peak.width() < 0.5 * first.width();
        if !largest.map_or(is_joined, |_| is_inside(peak)) || like_solvent {
            break;
        }
        if is_joined || peak.area() > 0.08 * area || peak.prominence > 0.15 * tallest {
            peaks.push(*peak);
        }
    }
    peaks
}

impl Region {
    /// Where the run ends on the last peak's flank, the baseline can only be continued from before.
    fn cut_off(survey: &Survey, peaks: &[Peak]) -> Option<Self> {
        let (trace, first, last) = (&survey.smoothed, peaks.first()?, peaks.last()?);
        let top = trace.at(first.apex).max(trace.at(last.apex));
        let front = trace.crop([trace.start, first.apex]);
        let (half, _) = front.points().rev().find(|(_, y)| *y < 0.5 * front.at(first.apex))?;
        let width = 2.0 * (first.apex - half);
        let [before, at_end] = [0.15 * width, 0.0].map(|back| trace.at(trace.end() - back));
        let is_on_flank = trace.end() - last.apex < 1.5 * width && at_end > 0.05 * top && before - at_end > 0.02 * top;
        let (foot, anchor) = foot(trace, half, trace.start, width, survey.tolerance(top));
        let anchors =
            [(anchor - 6.0 * width).max(trace.start + 0.1 * (anchor - trace.start)), anchor].map(to_microlitre);
        (is_on_flank && anchors[1] - anchors[0] > 0.5 * width).then(|| Self {
            peaks: peaks.to_vec(),
            bow: 0.0,
            anchors: anchors.into(),
            limits: Interval::new(foot, trace.end()).map(to_microlitre),
        })
    }

    /// `None` without peaks.
    pub fn around(survey: &Survey, peaks: Vec<Peak>) -> Option<Self> {
        let (first, last, height) = (*peaks.first()?, *peaks.last()?, Peak::tallest(&peaks));
        let trace = &survey.smoothed;
        if let Some(region) = Self::cut_off(survey, &peaks) {
            return Some(region);
        }
        let tolerance = survey.tolerance(height);
        let next = survey
            .obstacles(height)
            .filter(|other| other.apex > last.flanks.to)
            .min_by(|a, b| a.apex.total_cmp(&b.apex));
        // A broad, shallow dip is only the baseline sagging between two peaks.
        let is_valley = next.is_some_and(|next| {
            !survey.dips.contains(next)
                || (next.prominence < 0.2 * height && next.onset() < last.flanks.to + 0.5 * last.width())
        });
        let start = survey.clear_from(&first, height);
        let end = next.map_or(trace.end(), |next| match is_valley {
            true => trace.lowest_between(last.flanks.to, next.apex),
            false => next.onset().max(last.flanks.to.midpoint(next.flanks.from)),
        });
        let width = peaks.iter().map(Peak::width).fold(f64::MAX, f64::min);
        let (left_foot, left_anchor) = foot(trace, first.flanks.from, start, first.width(), tolerance);
        let (right_foot, mut right_anchor) = foot(trace, last.flanks.to, end, last.width(), tolerance);

        // A tail that runs into the solvent's peaks never reaches the baseline. Bridge them
        // instead, if that continues the drift seen before the peak better.
        let mut shelf = None;
        if let Some(beyond) = next.and_then(|next| quiet_after(survey, next, height)) {
            let lead = trace.crop([(left_anchor - 3.0 * first.width()).max(start), left_anchor]);
            let drift = Polynomial::fit(&lead.volumes(), &lead.signal, 1).map_or(0.0, |line| line.slope(0.0));
            let slope_to = |volume: f64| (trace.at(volume) - trace.at(left_anchor)) / (volume - left_anchor);
            let gap = (slope_to(right_foot) - slope_to(beyond)) * (right_foot - left_anchor);
            let least = if is_valley { LOW_VALLEY * height } else { 0.0 }.max(3.0 * tolerance);
            if gap.abs() > least && (slope_to(beyond) - drift).abs() < (slope_to(right_foot) - drift).abs() {
                (right_anchor, shelf) = (beyond, Some(gap.max(0.0)));
            }
        }

        let anchors = Interval::new(left_anchor, right_anchor);
        let bow = bow_under(survey, &peaks, anchors);
        let net = Baseline::through_levels(&survey.level, anchors)
            .bowed(bow - survey.bow_of_drift(anchors))
            .subtract_from(&survey.level);
        let net = net.with_signal(smooth(&net.signal, width / 12.0 / net.step));
        let faint = NEGLIGIBLE * height;
        let left = net.crop([left_foot, first.flanks.from]).points().rev().find(|(_, y)| *y <= faint);
        // Where it meets a neighbour, the last and flattest part of a tail is as much that one's.
        let is_crowded = next.is_some() && end - right_foot < 0.5 * last.width();
        let tail = net.crop([last.flanks.to, right_foot]);
        let shelf =
            shelf.map_or(0.0, |at_foot| plateau(&tail, height).filter(|_| is_crowded).unwrap_or(0.0).max(at_foot));
        let level = (1.25 * shelf).min(shelf + 0.02 * height).max(if is_crowded { 8.0 * faint } else { faint });
        let right = tail.points().find(|(_, y)| *y <= level);
        let limits = [left.map_or(left_foot, |point| point.0), right.map_or(right_foot, |point| point.0)];
        Some(Self {
            peaks,
            bow,
            anchors: anchors.map(to_microlitre),
            limits: Interval::from(limits).map(to_microlitre),
        })
    }
}

/// The level at which a `tail`, which starts at half height, first stops falling, if that is low
/// but well above the baseline.
fn plateau(tail: &Trace, height: f64) -> Option<f64> {
    let falls: Vec<f64> = tail.signal.windows(2).map(|pair| pair[0] - pair[1]).collect();
    let steep = *falls.first()?;
    let flattest = falls.windows(2).position(|pair| pair[0] < 0.1 * steep && (pair[1] > pair[0] || pair[0] <= 0.0))?;
    Some(tail.signal[flattest]).filter(|level| (0.03 * height..0.15 * height).contains(level))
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
        let chord = Baseline::through_points(trace, Interval::new(volume - reach, volume + reach));
        trace.crop(chord.ends()).points().all(|(volume, y)| (y - chord.at(volume)).abs() < tolerance)
    };
    let candidates = (4..).map(|i| first.apex + f64::from(i) * reach / 4.0);
    candidates.take_while(|volume| volume + reach < trace.end()).find(is_quiet)
}
