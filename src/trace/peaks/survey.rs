//! Every peak and dip in a run, before any is called polymer or solvent.

use super::apex::crossings;
use crate::numeric::{Interval, Polynomial, extremes, quantile, smooth};
use crate::trace::baseline::{drift, wander_before};
use crate::trace::clean::{mended_spikes, with_slices};
use crate::trace::noise::quantum;
use crate::trace::{Noise, Trace, locate_apex};

/// Noise alone reaches a prominence of about six SDs in a run.
const SIGNIFICANCE: f64 = 9.0;
/// What shows in the first tenth of a run is the injection valve,
const DEAD_SHARE: f64 = 0.1;
/// unless the run goes on long after its last peak. A column's void is more than this share of any peak's volume.
const LEAST_VOID: f64 = 0.25;
/// A peak under this share of the tallest may be the baseline's wander.
const SLIGHT: f64 = 0.03;
/// The share of the peak's height below which a tail counts as baseline.
const NEGLIGIBLE: f64 = 5e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    pub apex: f64,
    /// The height above the higher of the two valleys that part it from taller peaks.
    pub prominence: f64,
    /// The volumes at half its prominence.
    pub flanks: Interval,
    /// Whether its top is cut flat by the detector's ceiling.
    pub clipped: bool,
}

impl Peak {
    /// The greatest prominence among `peaks`, or zero.
    pub fn tallest<'a>(peaks: impl IntoIterator<Item = &'a Self>) -> f64 {
        peaks.into_iter().map(|peak| peak.prominence).fold(0.0, f64::max)
    }

    pub fn width(&self) -> f64 {
        self.flanks.width()
    }

    pub fn spans(&self, volume: f64) -> bool {
        (self.flanks.from..=self.flanks.to).contains(&volume)
    }

    /// Where a Gaussian front of this width rises out of the baseline.
    pub fn onset(&self) -> f64 {
        self.apex - 3.0 * (self.apex - self.flanks.from)
    }
}

#[derive(Clone, Debug)]
pub struct Survey {
    pub drift: Polynomial,
    /// The trace less that drift.
    pub level: Trace,
    /// The same, lightly smoothed.
    pub smoothed: Trace,
    /// The noise SD of `smoothed`.
    pub noise: f64,
    /// In order of elution.
    pub peaks: Vec<Peak>,
    /// Narrow negative peaks, in order of elution.
    pub dips: Vec<Peak>,
    /// The volumes of the slices that are spikes, and how far each stands out.
    pub spikes: Vec<(f64, f64)>,
    /// The peaks of the trace upside down.
    pub troughs: Vec<Peak>,
    /// Nothing can have passed through the column before this volume.
    pub dead_volume: f64,
    resolution: f64,
}

impl Survey {
    pub fn of(trace: &Trace) -> Self {
        let resolution = quantum(&trace.signal);
        let mended = mended_spikes(trace, resolution);
        let spikes = mended.iter().map(|&(i, y)| (trace.volume(i), (trace.signal[i] - y).abs())).collect();
        let binned = with_slices(trace, &mended).bin_to_at_most(4000);
        let drift = drift(&binned);
        let level = binned.map(|volume, y| y - drift.value(volume));
        let smoothed = level.with_signal(smooth(&level.signal, smoothing(&level)));
        let tallest = level.signal.iter().fold(0.0, |tallest: f64, y| tallest.max(y.abs()));
        let floor = (0.15 * resolution).min(1e-3 * tallest).max(1e-6 * tallest);
        let noise = Noise::estimate(&smoothed.signal).sd.min(spread_of_quiet_blocks(&smoothed)).max(floor);
        let [mut peaks, mut troughs] =
            [1.0, -1.0].map(|sign| prominent(&smoothed.map(|_, y| sign * y), SIGNIFICANCE * noise));
        let dead = dead_volume(&peaks, &troughs, smoothed.end());
        peaks.retain(|peak| peak.apex >= dead);
        troughs.retain(|trough| trough.apex >= dead);
        Self { drift, level, smoothed, noise, peaks, dips: Vec::new(), spikes, troughs, dead_volume: dead, resolution }
            .judged(trace)
    }

    /// The survey of `turned`, which is this one's trace upside down.
    #[must_use]
    pub fn turned(&self, turned: &Trace) -> Self {
        let drift = Polynomial { coefficients: self.drift.coefficients.iter().map(|c| -c).collect(), ..self.drift };
        let [level, smoothed] = [&self.level, &self.smoothed].map(|trace| trace.map(|_, y| -y));
        Self { drift, level, smoothed, peaks: self.troughs.clone(), troughs: self.peaks.clone(), ..self.clone() }
            .judged(turned)
    }

    /// The survey of the same trace with every volume multiplied by `factor`.
    #[must_use]
    pub fn stretched(mut self, factor: f64) -> Self {
        let peaks = self.peaks.iter_mut().chain(&mut self.dips).chain(&mut self.troughs);
        let of_peaks = peaks.flat_map(|Peak { apex, flanks: Interval { from, to }, .. }| [apex, from, to]);
        let volumes = of_peaks.chain(self.spikes.iter_mut().map(|(volume, _)| volume));
        volumes
            .chain([&mut self.drift.centre, &mut self.drift.scale, &mut self.dead_volume])
            .for_each(|volume| *volume *= factor);
        Self { level: self.level.stretched(factor), smoothed: self.smoothed.stretched(factor), ..self }
    }

    /// With its dips, and with the peaks marked that are clipped in `trace`.
    fn judged(mut self, trace: &Trace) -> Self {
        for peak in &mut self.peaks {
            peak.clipped = is_clipped(trace, peak, self.resolution);
        }
        Self {
            dips: self.troughs.iter().filter_map(|trough| as_dip(&self.smoothed, trough, self.noise)).collect(),
            ..self
        }
    }

    /// The peaks and dips that are large enough to disturb the baseline of a peak of that `height`.
    pub fn obstacles(&self, height: f64) -> impl Iterator<Item = &Peak> {
        self.peaks.iter().chain(&self.dips).filter(move |other| other.prominence > 0.02 * height)
    }

    /// The volume from which no dip disturbs the baseline before the `first` of some peaks of that `height`.
    pub fn clear_from(&self, first: &Peak, height: f64) -> f64 {
        let previous = self.dips.iter().rfind(|dip| dip.apex < first.flanks.from && dip.prominence > 0.05 * height);
        previous.map_or(self.smoothed.start, |dip| (dip.flanks.to + dip.width()).min(first.onset()).max(dip.apex))
    }

    /// How close to the baseline, in signal units, the tail of a peak of that `height` must come to have ended.
    pub fn tolerance(&self, height: f64) -> f64 {
        self.noise.max(NEGLIGIBLE * height)
    }

    /// The peaks that are more than baseline wander beside the rest.
    pub fn substantial_peaks(&self) -> Vec<Peak> {
        let tallest = Peak::tallest(&self.peaks);
        let least = (SLIGHT * tallest).min(50.0 * self.noise).max(5e-4 * tallest);
        let mut peaks: Vec<Peak> = Vec::new();
        for peak in self.peaks.iter().filter(|peak| peak.prominence >= least) {
            let lead_ends = peaks.first().unwrap_or(peak).onset();
            if peak.prominence > 0.2 * tallest || peak.prominence > 8.0 * self.wander(lead_ends, peak.width()) {
                peaks.push(*peak);
            }
        }
        peaks
    }

    /// How far the baseline before `end` lies off a chord that reaches `reach` mL each way, in signal units, after noise
    /// is averaged out.
    pub fn wander(&self, end: f64, reach: f64) -> f64 {
        let after_injection = self.level.crop([self.dead_volume.min(end / 2.0), end]);
        wander_before(&after_injection, reach, self.noise.max(f64::MIN_POSITIVE.sqrt()) / 3.0)
    }

    /// The SD of the error that the digitiser's steps add. Steps of over a thirtieth of the run's range
    /// are not the digitiser's, but those of a peak with few slices.
    pub fn rounding(&self) -> f64 {
        let [lowest, highest] = extremes(self.level.signal.iter().copied());
        if self.resolution < (highest - lowest) / 30.0 { self.resolution / 12f64.sqrt() } else { 0.0 }
    }

    /// The width of `peak` at half height, less what smoothing adds.
    pub fn unsmoothed_width(&self, peak: &Peak) -> f64 {
        let added = 2.355 * smoothing(&self.level) * self.level.step;
        (peak.width().powi(2) - added.powi(2)).max(0.0).sqrt()
    }

    /// The apex of `peak`, read from the unsmoothed signal.
    pub fn precise_apex(&self, peak: &Peak) -> f64 {
        if peak.clipped {
            return peak.flanks.middle();
        }
        let foot = self.smoothed.at(peak.apex) - peak.prominence;
        locate_apex(&self.level.crop(peak.flanks).map(|_, y| y - foot))
    }
}

/// The SD, in slices, by which a trace is smoothed for its survey.
fn smoothing(trace: &Trace) -> f64 {
    (trace.count() as f64 / 900.0).max(1.0)
}

/// Smoothed noise is no autoregression, and that model can overstate it; this bounds it by
/// what the quiet stretches show directly.
fn spread_of_quiet_blocks(trace: &Trace) -> f64 {
    let length = (trace.count() / 16).max(4);
    let spreads = trace.signal.chunks_exact(length).map(|block| {
        let slope = (block[length - 1] - block[0]) / (length - 1) as f64;
        let rest = || block.iter().enumerate().map(|(i, y)| y - slope * i as f64);
        (quantile(rest(), 0.9) - quantile(rest(), 0.1)) / 2.56
    });
    1.5 * quantile(spreads, 0.25)
}

/// The volume before which nothing can have passed through the column, in a run that has this `end`.
fn dead_volume(peaks: &[Peak], troughs: &[Peak], end: f64) -> f64 {
    let usual = DEAD_SHARE * end;
    let least = SLIGHT * Peak::tallest(peaks);
    let is_narrow = |trough: &&Peak| trough.width() < LEAST_VOID * trough.apex;
    let later = peaks
        .iter()
        .chain(troughs.iter().filter(is_narrow))
        .filter(|peak| peak.apex >= usual && peak.prominence > least);
    let tallest = later.max_by(|a, b| a.prominence.total_cmp(&b.prominence));
    usual.min(LEAST_VOID * tallest.map_or(usual, |peak| peak.apex))
}

fn prominent(trace: &Trace, least: f64) -> Vec<Peak> {
    let y = &trace.signal;
    let tops = (1..y.len().saturating_sub(1)).filter(|&i| y[i] > y[i - 1] && y[i] >= y[i + 1]);
    let lower = |low: f64, &y: &f64| if y < low { y } else { low };
    let peak = |top: usize| {
        let left = y[..top].iter().rev().take_while(|&&other| other < y[top]).fold(y[top], lower);
        let right = || y[top..].iter().take_while(|&&other| other <= y[top]).fold(y[top], lower);
        let prominence = y[top] - if y[top] - left > least { left.max(right()) } else { left };
        (prominence > least).then(|| Peak {
            apex: trace.volume(top),
            prominence,
            flanks: crossings(y, top, y[top] - prominence / 2.0).map(|i| trace.start + i * trace.step),
            clipped: false,
        })
    };
    let peaks = tops.filter_map(peak);
    // Between two dips the baseline itself stands out, but it does not rise above its level.
    peaks.filter(|peak| trace.at(peak.apex) - surrounding_level(trace, peak.apex) > 0.0).collect()
}

/// The baseline's level near `volume`: the higher of the two sides' low quantiles would follow
/// a broad peak, so the lower one is taken.
fn surrounding_level(trace: &Trace, volume: f64) -> f64 {
    let reach = 0.25 * volume.abs().max(trace.step);
    let side = |between| quantile(trace.crop(between).signal, 0.3);
    side([volume - reach, volume]).min(side([volume, volume + reach]))
}

/// A trough is a dip if it is narrow and lies below the baseline, unlike a valley between peaks.
fn as_dip(trace: &Trace, trough: &Peak, noise: f64) -> Option<Peak> {
    let bottom = trace.slice_at(trough.apex);
    let depth = surrounding_level(trace, trough.apex) - trace.signal[bottom];
    if depth < (SIGNIFICANCE * noise).max(0.02 * trough.prominence) {
        return None;
    }
    let upside_down: Vec<f64> = trace.signal.iter().map(|y| -y).collect();
    let flanks = crossings(&upside_down, bottom, upside_down[bottom] - depth / 2.0);
    let dip =
        Peak { prominence: depth, flanks: flanks.map(|i| trace.start + i * trace.step), clipped: false, ..*trough };
    (dip.width() < 0.1 * dip.apex).then_some(dip)
}

fn is_clipped(trace: &Trace, peak: &Peak, resolution: f64) -> bool {
    let upper_half = trace.crop(peak.flanks);
    let ceiling = upper_half.height() - 5e-4 * peak.prominence;
    let flat = upper_half.signal.iter().filter(|&&y| y >= ceiling).count();
    // A coarse digitiser flattens the top of any small peak, but no peak rises above a ceiling.
    let is_at_ceiling = || trace.height() - upper_half.height() < 0.02 * peak.prominence;
    flat >= 3
        && flat * 6 > upper_half.count()
        && is_at_ceiling()
        && peak.prominence > (30.0 * resolution).min(0.5 * upper_half.height())
}
