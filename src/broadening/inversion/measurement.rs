//! What every inversion starts from: the peak cropped, binned and scaled, and its errors.

use super::whitening::Whitening;
use crate::broadening::{BroadeningError, Kernel, Profile};
use crate::numeric::{Interval, argmax, median, quantile, smooth};
use crate::trace::{Noise, Trace, half_height_width};

/// Slices to one σ, at least.
const DENSITY: f64 = 4.0;
/// Only a peak hundreds of σ wide reaches this, and it is all but unbroadened.
const MOST_SLICES: f64 = 1000.0;
/// No kernel is known well enough to explain a peak to less than this share of its height.
const NOISE_FLOOR: f64 = 1e-4;

#[derive(Clone)]
pub struct Measurement<'a> {
    pub kernel: &'a Kernel,
    /// The kernel at the apex, and its least σ across the peak.
    pub profile: Profile,
    pub sigma: f64,
    /// y, in units of `scale`.
    pub data: Trace,
    pub scale: f64,
    /// What binning added to the peak's variance.
    pub binning_variance: f64,
    pub noise: Noise,
    pub whitening: Whitening,
    /// The peak's width at half height, over the kernel's.
    pub relative_width: f64,
    /// The χ² of a residual that is all error.
    pub expected_misfit: f64,
    misfit: Option<f64>,
}

impl<'a> Measurement<'a> {
    pub fn new(run: &Trace, limits: Interval, kernel: &'a Kernel) -> Result<Self, BroadeningError> {
        let inside = run.crop(limits);
        if inside.count() < 8 {
            return Err(BroadeningError::TooFewPoints);
        }
        let apex = inside.volume(argmax(&inside.signal));
        kernel.check(Interval::new(apex, apex))?;
        let profile = kernel.at(apex);
        let span = significant_span(run, limits, profile.sd().min((inside.end() - inside.start) / 20.0))?;
        kernel.check_apex(apex)?;
        kernel.check(span)?;
        let sigma = kernel.widths(span.from).0.min(kernel.widths(span.to).0).max(profile.sigma / 2.0);

        let length = span.to - span.from;
        let factor = ((sigma / DENSITY).max(length / MOST_SLICES).min(length / 16.0) / run.step).max(1.0) as usize;
        let data = run.crop(span).bin(factor);
        let scale = data.height();
        if scale <= 0.0 || data.count() < 6 {
            return Err(BroadeningError::NoPeak);
        }
        let relative_width = relative_width(&data, &profile)?;
        let noise = Noise::estimate(&run.bin(factor).map(|_, y| y / scale).signal).with_floor(NOISE_FLOOR);
        Ok(Self {
            kernel,
            profile,
            sigma,
            scale,
            binning_variance: (data.step.powi(2) - run.step.powi(2)) / 12.0,
            noise,
            relative_width,
            expected_misfit: data.count() as f64,
            misfit: None,
            whitening: Whitening::of_noise(noise, data.count()),
            data: data.map(|_, y| y / scale),
        })
    }

    /// Sets negative peaks to zero, for a method that could answer them only by distorting the rest.
    pub fn flatten_dips(&mut self) {
        let deep = -5.0 * self.noise.sd;
        for stretch in self
            .data
            .signal
            .chunk_by_mut(|a, b| (*a < 0.0) == (*b < 0.0))
            .filter(|stretch| stretch.iter().any(|y| *y < deep.min(-0.02)))
        {
            stretch.fill(0.0);
        }
    }

    /// That of the peaks, without any dips.
    pub fn area(&self) -> f64 {
        self.data.map(|_, y| y.max(-2.0 * self.noise.sd)).area().max(self.data.step)
    }

    /// The mean and the variance that the sharp trace must roughly have.
    pub fn sharp_moments(&self) -> (f64, f64) {
        let (mean, variance) = self.data.map(|_, y| if y > 2.0 * self.noise.sd.min(0.1) { y } else { 0.0 }).moments();
        let least = (0.25 * self.profile.variance()).max(self.data.step.powi(2) / 4.0);
        (mean - self.profile.mean(), (variance - self.profile.variance()).max(least))
    }

    /// Where the kernel cannot explain the peak, a solution would chase what is left with spikes.
    /// Counting that `misfit` among the errors keeps it as smooth as the data warrant.
    pub fn allow_for(&mut self, misfit: f64) {
        let alike = (2.0 * self.profile.sigma / self.data.step).max(1.0);
        self.whitening = Whitening::of_misfit(&self.data.signal, self.noise, misfit, alike);
        (self.misfit, self.expected_misfit) = (Some(misfit), self.expected_misfit / alike);
    }

    /// Whether a limit, or the end of the run, cuts into the peak.
    pub fn is_cut(&self) -> bool {
        self.data.signal[0].max(self.data.signal[self.data.count() - 1]) > (4.0 * self.noise.sd).max(0.02)
    }

    /// Continued beyond both ends by what the `sharp` trace gives there, as that is faded out.
    #[must_use]
    pub fn continued(&self, sharp: &Trace) -> Self {
        let Self { data, profile, .. } = self;
        let (unit, ceiling) = (profile.sd(), 3.0 * sharp.crop([data.start, data.end()]).height());
        let beyond = |volume: f64| ((data.start - volume).max(volume - data.end()) / unit - 3.0).max(0.0);
        let faded = sharp.map(|volume, x| x.min(ceiling) * (-beyond(volume).powi(2) / 8.0).exp());
        let pad = (12.0 * unit / data.step) as usize;
        let grid = Trace::sample(data.start - pad as f64 * data.step, data.step, data.count() + 2 * pad, |_| 0.0);
        let mut longer = self.kernel.broaden_by_core(&faded, &grid);
        longer.signal[pad..pad + data.count()].copy_from_slice(&data.signal);
        let mut continued =
            Self { whitening: Whitening::of_noise(self.noise, longer.count()), data: longer, ..self.clone() };
        self.misfit.inspect(|misfit| continued.allow_for(*misfit));
        // What was added has no errors.
        Self { expected_misfit: self.expected_misfit, ..continued }
    }
}

/// A peak a little narrower than the kernel is corrected, with a warning; this refuses the rest.
fn relative_width(data: &Trace, profile: &Profile) -> Result<f64, BroadeningError> {
    let kernel = profile.half_height_width();
    let peak = half_height_width(&data.with_signal(smooth(&data.signal, (profile.sigma / 6.0 / data.step).min(1.0))));
    let is_whole = data.signal[0].max(data.signal[data.count() - 1]) < 0.5 * data.height();
    if peak < 0.75 * kernel && (is_whole || data.end() - data.start < kernel) {
        Err(BroadeningError::TooWide { kernel, peak })
    } else {
        Ok(if is_whole { peak / kernel } else { f64::MAX })
    }
}

/// The part of the limits in which there is signal, with room for tails below the noise.
fn significant_span(run: &Trace, limits: Interval, kernel_sd: f64) -> Result<Interval, BroadeningError> {
    let coarse = run.bin(((kernel_sd / 4.0 / run.step) as usize).max(run.count() / 4000));
    let width = (kernel_sd / coarse.step).max(1.0);
    let noise = Noise::estimate(&coarse.signal).of_mean((3.5 * width) as usize);
    let inside = coarse.crop(limits);
    let smoothed = inside.with_signal(smooth(&inside.signal, width));
    // The smoothing window narrows at the ends, where single slices would pass for signal.
    let edge = |volume: f64| ((volume - inside.start).min(inside.end() - volume) / kernel_sd).clamp(0.1, 1.0);
    let tapered = smoothed.map(|volume, y| y * edge(volume));
    let (height, lowest) = (tapered.height(), -smoothed.map(|_, y| -y).height());
    let level = quantile(smoothed.signal.iter().copied(), 0.1).max(0.0);
    // Very slow noise passes for less than it is, but then no hump stands out from the others.
    let whole = smooth(&coarse.signal, width);
    let middle = median(whole.iter().copied());
    let stands_out = height - middle > 9.0 * median(whole.iter().map(|y| (y - middle).abs()));
    if height - level < if stands_out { 8.0 } else { 25.0 } * noise
        || height - lowest <= 1e-6 * height.abs()
        || height <= 0.0
    {
        return Err(BroadeningError::NoPeak);
    }
    let threshold = (4.0 * noise).clamp(2e-4 * height, 0.05 * height);
    let mut above = tapered.points().filter(|(_, y)| *y >= threshold).map(|(volume, _)| volume);
    let first = above.next().ok_or(BroadeningError::NoPeak)?;
    let last = above.next_back().unwrap_or(first);
    let room = 3.0 * kernel_sd + 0.25 * (last - first) + 4.0 * coarse.step;
    Ok(Interval::new((first - room).max(limits.from).max(run.start), (last + room).min(limits.to).min(run.end())))
}
