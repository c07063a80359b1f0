//! The automatic baseline and integration limits.

use super::{Baseline, Peak, Survey, Trace};
use crate::numeric::{Polynomial, argmax, rms, smooth};

/// The share of the peak's height below which a tail counts as baseline.
const NEGLIGIBLE: f64 = 5e-4;
/// Baselines wander by this share of a peak's height, so a lower valley may well lie on one.
const LOW_VALLEY: f64 = 0.07;

/// The part of a run that holds the polymer.
#[derive(Clone, Debug)]
pub struct Region {
    /// In order of elution; never empty.
    pub peaks: Vec<Peak>,
    /// Where the baseline touches the trace.
    pub anchors: [f64; 2],
    /// How far the baseline curves above the straight line between them.
    pub bow: f64,
    pub limits: [f64; 2],
}

/// What a calibration says about where polymer elutes, in mL.
#[derive(Clone, Copy, Debug)]
pub struct PolymerVolumes {
    pub possible: [f64; 2],
    /// No solvent elutes before this.
    pub certain_until: f64,
}

/// The polymer's peaks.
pub fn polymer_peaks(survey: &Survey, polymer: Option<PolymerVolumes>) -> Vec<Peak> {
    let mut all = survey.substantial_peaks();
    let is_inside = |peak: &Peak| {
        polymer.is_some_and(|PolymerVolumes { possible: [from, to], .. }| (from..to).contains(&peak.apex))
    };
    let is_certain = |peak: &Peak| is_inside(peak) && polymer.is_some_and(|polymer| peak.apex < polymer.certain_until);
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
        let valley = lowest_between(&survey.smoothed, peaks[peaks.len() - 1].apex, peak.apex);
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
        let (foot, anchor) = foot(trace, half, trace.start, width, survey.noise.max(NEGLIGIBLE * top));
        let anchors =
            [(anchor - 6.0 * width).max(trace.start + 0.1 * (anchor - trace.start)), anchor].map(to_microlitre);
        (is_on_flank && anchors[1] - anchors[0] > 0.5 * width).then(|| Self {
            peaks: peaks.to_vec(),
            bow: 0.0,
            anchors,
            limits: [foot, trace.end()].map(to_microlitre),
        })
    }

    /// `None` without peaks.
    pub fn around(survey: &Survey, peaks: Vec<Peak>) -> Option<Self> {
        let (first, last, height) = (*peaks.first()?, *peaks.last()?, Peak::tallest(&peaks));
        let trace = &survey.smoothed;
        if let Some(region) = Self::cut_off(survey, &peaks) {
            return Some(region);
        }
        let tolerance = survey.noise.max(NEGLIGIBLE * height);
        let obstacles = || survey.peaks.iter().chain(&survey.dips).filter(|other| other.prominence > 0.02 * height);
        let next = obstacles().filter(|other| other.apex > last.flanks[1]).min_by(|a, b| a.apex.total_cmp(&b.apex));
        // A broad, shallow dip is only the baseline sagging between two peaks.
        let is_valley = next.is_some_and(|next| {
            !survey.dips.contains(next)
                || (next.prominence < 0.2 * height && next.onset() < last.flanks[1] + 0.5 * last.width())
        });
        let previous = survey.dips.iter().rfind(|dip| dip.apex < first.flanks[0] && dip.prominence > 0.05 * height);
        let start = previous.map_or(trace.start, |dip| (dip.flanks[1] + dip.width()).min(first.onset()).max(dip.apex));
        let end = next.map_or(trace.end(), |next| match is_valley {
            true => lowest_between(trace, last.flanks[1], next.apex),
            false => next.onset().max(last.flanks[1].midpoint(next.flanks[0])),
        });
        let width = peaks.iter().map(Peak::width).fold(f64::MAX, f64::min);
        let (left_foot, left_anchor) = foot(trace, first.flanks[0], start, first.width(), tolerance);
        let (right_foot, mut right_anchor) = foot(trace, last.flanks[1], end, last.width(), tolerance);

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

        let after = obstacles().filter(|other| other.apex > right_anchor).map(Peak::onset).fold(trace.end(), f64::min);
        let bow = bow(survey, [start, left_anchor, right_anchor, after], tolerance);
        let net = Baseline::through_levels(&survey.level, [left_anchor, right_anchor])
            .bowed(bow - bow_of(&survey.drift, left_anchor, right_anchor))
            .subtract_from(&survey.level);
        let net = net.with_signal(smooth(&net.signal, width / 12.0 / net.step));
        let faint = NEGLIGIBLE * height;
        let left = net.crop([left_foot, first.flanks[0]]).points().rev().find(|(_, y)| *y <= faint);
        // Where it meets a neighbour, the last and flattest part of a tail is as much that one's.
        let is_crowded = next.is_some() && end - right_foot < 0.5 * last.width();
        let tail = net.crop([last.flanks[1], right_foot]);
        let shelf =
            shelf.map_or(0.0, |at_foot| plateau(&tail, height).filter(|_| is_crowded).unwrap_or(0.0).max(at_foot));
        let level = (1.25 * shelf).min(shelf + 0.02 * height).max(if is_crowded { 8.0 * faint } else { faint });
        let right = tail.points().find(|(_, y)| *y <= level);
        let limits = [left.map_or(left_foot, |point| point.0), right.map_or(right_foot, |point| point.0)];
        Some(Self {
            peaks,
            bow,
            anchors: [left_anchor, right_anchor].map(to_microlitre),
            limits: limits.map(to_microlitre),
        })
    }
}

fn bow_of(curve: &Polynomial, left: f64, right: f64) -> f64 {
    curve.value(left.midpoint(right)) - curve.value(left).midpoint(curve.value(right))
}

/// The bow of the parabola through the baseline on both sides of the peak, where that fits far
/// better than a line and leaves next to nothing. Otherwise that of the run's drift.
fn bow(survey: &Survey, [start, left, right, end]: [f64; 4], tolerance: f64) -> f64 {
    let (trace, span) = (survey.smoothed.map(|volume, y| y + survey.drift.value(volume)), right - left);
    let overall = Some(bow_of(&survey.drift, left, right)).filter(|bow| bow.abs() > 3.0 * tolerance).unwrap_or(0.0);
    let sides = [
        [(left - 0.7 * span).max(start).max(0.1 * trace.end()).min(left), left],
        [right, (right + 0.7 * span).min(end).max(right)],
    ];
    let (volumes, heights): (Vec<f64>, Vec<f64>) =
        sides.iter().flat_map(|side| trace.crop(*side).points().collect::<Vec<_>>()).unzip();
    let fit = |order: usize| {
        let curve = Polynomial::fit(&volumes, &heights, order)?;
        Some((
            rms(&volumes.iter().zip(&heights).map(|(volume, y)| y - curve.value(*volume)).collect::<Vec<_>>()),
            curve,
        ))
    };
    let Some(((straight_miss, _), (miss, curve))) = fit(1).zip(fit(2)) else { return overall };
    let bow = bow_of(&curve, left, right);
    let is_seen = (sides[0][1] - sides[0][0]) + (sides[1][1] - sides[1][0]) > 0.4 * span;
    if is_seen && miss < 0.5 * straight_miss && miss < 2.0 * tolerance && bow.abs() > 3.0 * tolerance {
        bow
    } else {
        overall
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

/// Rounded, so that typing the volume shown gives the same result.
pub fn to_microlitre(volume: f64) -> f64 {
    (volume * 1e3).round() / 1e3
}

pub fn lowest_between(trace: &Trace, from: f64, to: f64) -> f64 {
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
