//! Detector noise as a first-order autoregression: eᵢ = ρ·eᵢ₋₁ + innovation.
//!
//! Real noise has ρ from 0.3 to 0.99, so differences of neighbours alone understate it.

use crate::numeric::{dot, mean, median, quantile, rms};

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
        let blocks: Vec<Vec<f64>> = signal.chunks_exact(length).map(detrend).collect();
        let quiet = 2.0 * quantile(blocks.iter().map(|block| rms(block)), 0.2);
        let (mut squares, mut products, mut count) = (0.0, 0.0, 0.0);
        for block in blocks.iter().filter(|block| rms(block) <= quiet) {
            squares += dot(block, block);
            products += dot(block, &block[1..]);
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
        let third = signal.windows(4).map(|w| (w[3] - 3.0 * w[2] + 3.0 * w[1] - w[0]).abs());
        let ceiling = 8.0 * median(third) / 0.6745 / 20f64.sqrt() + quantum(signal);
        Self { sd: innovation.min(ceiling) / (1.0 - correlation * correlation).sqrt(), correlation }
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
    let steps = signal.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    steps.filter(|&step| step > 0.0).reduce(f64::min).unwrap_or(0.0)
}

fn detrend(block: &[f64]) -> Vec<f64> {
    let position: Vec<f64> = (0..block.len()).map(|i| i as f64 - (block.len() - 1) as f64 / 2.0).collect();
    let (level, slope) = (mean(block), dot(&position, block) / dot(&position, &position).max(1.0));
    block.iter().zip(&position).map(|(y, x)| y - level - slope * x).collect()
}
