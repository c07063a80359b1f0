//! Detector noise as a first-order autoregression: eᵢ = ρ·eᵢ₋₁ + innovation.
//!
//! Real noise has ρ from 0.3 to 0.99, so differences of neighbours alone understate it.

use crate::numeric::{add_scaled, capped_median, dot, quantile, rms};

const GREATEST_CORRELATION: f64 = 0.98;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    pub sd: f64,
    /// ρ, between neighbouring slices.
    pub correlation: f64,
}

impl Noise {
    /// From the quietest stretches of a whole run, each with its own drift removed.
    pub fn estimate(signal: &[f64]) -> Self {
        let length = (signal.len() / 16).max(12).min(signal.len().max(1));
        let blocks = lagged_sums(signal, length);
        // Within twice the rms of a quiet one.
        let quiet = 4.0 * quantile(blocks.iter().map(|(squares, _)| *squares), 0.2);
        let (mut squares, mut products, mut count) = (0.0, 0.0, 0.0);
        for block in blocks.iter().filter(|(squares, _)| *squares <= quiet) {
            squares += block.0;
            products += block.1;
            count += length as f64;
        }
        if squares <= 0.0 {
            return Self { sd: 0.0, correlation: 0.0 };
        }
        // Fitting a line to a short block lowers its correlation by about (2 + 4ρ)/length.
        let seen = products / squares;
        let correlation = (seen + (2.0 + 4.0 * seen) / length as f64).clamp(0.0, GREATEST_CORRELATION);
        let innovation = (squares / count * (1.0 - seen * seen)).sqrt();

        // Without any baseline the blocks hold only signal, which third differences ignore.
        let factor = 8.0 / 0.6745 / 20f64.sqrt();
        let ceiling = factor * jitter(signal, innovation / factor);
        let innovation = if ceiling < innovation { innovation.min(ceiling + quantum(signal)) } else { innovation };
        Self { sd: innovation / (1.0 - correlation * correlation).sqrt(), correlation }
    }

    /// The noise that would explain the residuals of a fit.
    pub fn of_residuals(residuals: &[f64]) -> Self {
        let squares = dot(residuals, residuals);
        let correlation = if squares > 0.0 { dot(residuals, &residuals[1..]) / squares } else { 0.0 };
        Self { sd: rms(residuals), correlation: correlation.clamp(0.0, GREATEST_CORRELATION) }
    }

    /// With white noise of SD `floor` added.
    #[must_use]
    pub fn with_floor(self, floor: f64) -> Self {
        let sd = self.sd.hypot(floor);
        Self { sd, correlation: if sd > 0.0 { self.correlation * (self.sd / sd).powi(2) } else { 0.0 } }
    }

    /// The SD of the mean of `count` neighbouring slices.
    pub fn of_mean(self, count: usize) -> f64 {
        self.sd * ((1.0 + self.correlation) / (1.0 - self.correlation) / count as f64).min(1.0).sqrt()
    }
}

/// The smallest step between neighbouring values: a digitiser's resolution, if it shows.
pub fn quantum(signal: &[f64]) -> f64 {
    let least = steps(signal).fold(f64::MAX, |least, step| if step < least && step > 0.0 { step } else { least });
    if least < f64::MAX { least } else { 0.0 }
}

/// The sizes of the differences between neighbours.
pub fn steps(signal: &[f64]) -> impl Iterator<Item = f64> + Clone {
    (1..signal.len()).map(|i| (signal[i] - signal[i - 1]).abs())
}

/// The median size of the third differences, up to `cap`.
pub fn jitter(signal: &[f64], cap: f64) -> f64 {
    let third = |i: usize| (signal[i] - 3.0 * signal[i - 1] + 3.0 * signal[i - 2] - signal[i - 3]).abs();
    capped_median((3..signal.len()).map(third), cap)
}

/// Σeᵢ² and Σeᵢ·eᵢ₊₁ for each block of `length` slices, e being the block less its straight line.
fn lagged_sums(signal: &[f64], length: usize) -> Vec<(f64, f64)> {
    let position: Vec<f64> = (0..length).map(|i| i as f64 - (length - 1) as f64 / 2.0).collect();
    let (ones, spread) = (vec![1.0; length], dot(&position, &position).max(1.0));
    let sums = |block: &[f64]| {
        let mut rest = block.to_vec();
        add_scaled(&mut rest, -dot(&ones, block) / length as f64, &ones);
        add_scaled(&mut rest, -dot(&position, block) / spread, &position);
        (dot(&rest, &rest), dot(&rest, &rest[1..]))
    };
    signal.chunks_exact(length).map(sums).collect()
}
