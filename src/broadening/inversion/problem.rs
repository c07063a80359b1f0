//! What every inversion starts from: the peak cropped, binned and scaled, its noise, and G.

use super::whitening::Whitening;
use crate::broadening::{BroadeningError, Kernel};
use crate::numeric::{BandedColumns, argmax, smooth};
use crate::trace::{Noise, Trace};

/// Slices of the sharp trace to one σ, and of the measured one, at least.
const SHARP_DENSITY: f64 = 10.0;
const DATA_DENSITY: f64 = 4.0;
/// Only a peak hundreds of σ wide reaches these, and it is all but unbroadened.
const MOST_SHARP_SLICES: f64 = 1500.0;
const MOST_DATA_SLICES: f64 = 1000.0;
/// No kernel is known well enough to explain a peak to less than this share of its height.
const NOISE_FLOOR: f64 = 1e-4;

/// Find x ≥ 0 with G·x ≈ y.
pub struct Problem {
    /// y, in units of `scale`.
    pub data: Trace,
    pub scale: f64,
    pub noise: Noise,
    pub whitening: Whitening,
    /// The slices of x. They reach beyond the data, because species just outside the limits
    /// spill into them.
    pub grid: Trace,
    pub matrix: BandedColumns,
    /// The kernel's variance, and the offset of its mean, at the peak.
    pub kernel_variance: f64,
    pub kernel_mean: f64,
}

impl Problem {
    pub fn new(run: &Trace, limits: [f64; 2], kernel: &Kernel) -> Result<Self, BroadeningError> {
        let inside = run.crop(limits);
        if inside.count() < 8 {
            return Err(BroadeningError::TooFewPoints);
        }
        let apex = inside.volume(argmax(&inside.signal));
        kernel.check([apex, apex])?;
        let emg = kernel.at(apex);
        if emg.sd() > (run.end() - run.start) / 4.0 {
            return Err(BroadeningError::TooWide { width: emg.sd() });
        }
        let span = significant_span(run, limits, emg.sd())?;
        kernel.check(span)?;
        let sigma = kernel.widths(span[0]).0.min(kernel.widths(span[1]).0).max(emg.sigma / 2.0);

        let length = span[1] - span[0];
        let bin_width = (sigma / DATA_DENSITY).max(length / MOST_DATA_SLICES).min(length / 16.0);
        let factor = (bin_width / run.step).max(1.0) as usize;
        let data = run.crop(span).bin(factor);
        let scale = data.height();
        if scale <= 0.0 {
            return Err(BroadeningError::NoPeak);
        }
        let noise = Noise::estimate(&run.bin(factor).map(|_, y| y / scale).signal).with_floor(NOISE_FLOOR);

        let margin = |tail: f64| 2.0 * emg.sigma + tail.max(0.0);
        let (start, end) = (span[0] - margin(emg.tau), span[1] + margin(-emg.tau));
        let step = (sigma / SHARP_DENSITY).max((end - start) / MOST_SHARP_SLICES);
        let grid = Trace::sample(start, step, ((end - start) / step).ceil() as usize + 1, |_| 0.0);
        // Binning broadens too. And a kernel narrower than the slices of x must still cover them.
        let extra_variance =
            (data.step.powi(2) - run.step.powi(2)) / 12.0 + ((0.7 * step).powi(2) - sigma.powi(2)).max(0.0);
        Ok(Self {
            matrix: kernel.matrix(&grid, &data, extra_variance),
            data: data.map(|_, y| y / scale),
            scale,
            noise,
            whitening: Whitening::of_noise(noise, data.count()),
            grid,
            kernel_variance: emg.sd().powi(2),
            kernel_mean: emg.centre + emg.tau,
        })
    }

    /// y − G·x
    pub fn residuals(&self, sharp: &[f64]) -> Vec<f64> {
        self.data.signal.iter().zip(self.matrix.apply(sharp)).map(|(y, fitted)| y - fitted).collect()
    }
}

/// The part of the limits in which there is signal, with room for tails below the noise.
fn significant_span(run: &Trace, limits: [f64; 2], kernel_sd: f64) -> Result<[f64; 2], BroadeningError> {
    let coarse = run.bin(((kernel_sd / 4.0 / run.step) as usize).max(run.count() / 4000));
    let noise = Noise::estimate(&coarse.signal);
    let width = (kernel_sd / coarse.step).max(1.0);
    let inside = coarse.crop(limits);
    let smoothed = inside.with_signal(smooth(&inside.signal, width));
    if smoothed.height() <= 0.0 {
        return Err(BroadeningError::NoPeak);
    }
    let height = smoothed.height();
    let threshold = (4.0 * noise.of_mean((3.5 * width) as usize)).clamp(2e-4 * height, 0.05 * height);
    // The smoothing window narrows at the ends, where single slices would pass the threshold.
    let edge = |volume: f64| ((volume - inside.start).min(inside.end() - volume) / kernel_sd).clamp(0.1, 1.0);
    let mut above = smoothed.points().filter(|(volume, y)| y * edge(*volume) >= threshold).map(|(volume, _)| volume);
    let first = above.next().ok_or(BroadeningError::NoPeak)?;
    let last = above.next_back().unwrap_or(first);
    let room = 3.0 * kernel_sd + 0.25 * (last - first) + 4.0 * coarse.step;
    Ok([(first - room).max(limits[0]).max(run.start), (last + room).min(limits[1]).min(run.end())])
}
