//! A baseline as a straight line plus a smooth random wander.
//!
//! This is Gaussian-process regression. With x the share of the run, the levels y of two rests have
//! the covariance
//!
//!   K(x, x′) = σ²·[δ(x, x′) + a²·ρ(|x − x′|/ℓ) + b²·(1 + (x − ½)(x′ − ½))],
//!
//! where σ is the noise, a the size of the wander against it, ℓ its length, ρ its `Texture`, and b so
//! large that the line is free. The baseline at x is k(x)ᵀK⁻¹y, and its variance is K(x, x) − k(x)ᵀK⁻¹k(x), without δ.

use std::ops::Range;

use crate::numeric::{add_scaled, dot};

/// The lengths ℓ that are tried. Anything shorter cannot be told from a peak.
const LENGTHS: [f64; 3] = [0.1, 0.2, 0.4];
/// The sizes a that are tried.
const SIZES: [f64; 7] = [0.3, 1.5, 5.0, 15.0, 50.0, 200.0, 1000.0];
/// The ratio b/a.
const FREE_LINE: f64 = 300.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    /// As a share of the run.
    pub place: f64,
    pub height: f64,
}

/// A smooth wander carries its slope on under a peak. A rough one does not, and is bridged almost straight.
#[derive(Clone, Copy, Debug)]
enum Texture {
    /// ρ(r) = (1 + r²/4)⁻²
    Smooth,
    /// ρ(r) = (1 + r/4)⁻²
    Rough,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Wander {
    texture: Texture,
    length: f64,
    size: f64,
    /// σ, in signal units.
    pub noise: f64,
}

impl Wander {
    /// The wander under which `levels` are most likely. Its noise is at least `least_noise`.
    pub fn of(levels: &[Level], least_noise: f64) -> Self {
        let mut best =
            (f64::MAX, Self { texture: Texture::Rough, length: LENGTHS[0], size: SIZES[0], noise: least_noise });
        // The line takes two degrees of freedom, and its prior's width is no evidence.
        let freedom = levels.len().saturating_sub(2).max(1) as f64;
        let heights: Vec<f64> = levels.iter().map(|level| level.height).collect();
        // Over a run, the length of a rough wander only trades against its size.
        let shapes = LENGTHS.map(|length| (Texture::Smooth, length)).into_iter().chain([(Texture::Rough, LENGTHS[1])]);
        for wander in shapes.flat_map(|(texture, length)| SIZES.map(|size| Self { texture, length, size, noise: 1.0 }))
        {
            let factor = wander.factor(levels);
            let white = whiten(&factor, &heights);
            let squares = dot(&white, &white);
            let noise = (squares / freedom).sqrt().max(least_noise);
            let volume: f64 = factor.iter().enumerate().map(|(i, row)| row[i].ln()).sum();
            let cost = 0.5 * squares / (noise * noise) + freedom * noise.ln() + volume - 2.0 * wander.size.ln();
            if cost < best.0 {
                best = (cost, Self { noise, ..wander });
            }
        }
        best.1
    }

    /// The least wander: the baseline is all but a straight line.
    pub fn stiff(noise: f64) -> Self {
        Self { texture: Texture::Rough, length: LENGTHS[1], size: SIZES[0], noise }
    }

    pub fn is_smooth(self) -> bool {
        matches!(self.texture, Texture::Smooth)
    }

    /// K/σ², without δ.
    fn covariance(self, a: f64, b: f64) -> f64 {
        self.size * self.size * (self.correlation(a - b) + FREE_LINE * FREE_LINE * (1.0 + (a - 0.5) * (b - 0.5)))
    }

    fn correlation(self, distance: f64) -> f64 {
        let lengths = distance.abs() / self.length;
        let decay = match self.texture {
            Texture::Smooth => 1.0 + lengths * lengths / 4.0,
            Texture::Rough => 1.0 + lengths / 4.0,
        };
        1.0 / (decay * decay)
    }

    /// The SD by which the baseline lies off its own chord, which reaches that share of the run each way.
    pub fn bend(self, reach: f64) -> f64 {
        let variance = 1.5 - 2.0 * self.correlation(reach) + 0.5 * self.correlation(2.0 * reach);
        self.noise * self.size * variance.max(0.0).sqrt()
    }

    /// The rows of L in K/σ² = L·Lᵀ.
    fn factor(self, levels: &[Level]) -> Vec<Vec<f64>> {
        let mut rows: Vec<Vec<f64>> =
            (0..levels.len()).map(|i| self.covariances(&levels[..=i], levels[i].place)).collect();
        for (i, level) in levels.iter().enumerate() {
            let (done, later) = rows.split_at_mut(i + 1);
            done[i][i] = (1.0 + self.variance(&done[i][..i], level.place)).sqrt();
            whiten_next(&done[i], later);
        }
        rows
    }

    /// k(x)
    fn covariances(self, levels: &[Level], place: f64) -> Vec<f64> {
        levels.iter().map(|level| self.covariance(level.place, place)).collect()
    }

    fn variance(self, whitened: &[f64], place: f64) -> f64 {
        (self.covariance(place, place) - dot(whitened, whitened)).max(0.0)
    }

    /// The baseline through `levels` at each of `places`.
    pub fn estimates(self, levels: &[Level], places: impl Iterator<Item = f64>) -> Vec<Estimate> {
        let factor = self.factor(levels);
        let white = whiten(&factor, &levels.iter().map(|level| level.height).collect::<Vec<_>>());
        let places: Vec<f64> = places.collect();
        let whitened = whiten_each(&factor, places.iter().map(|place| self.covariances(levels, *place)).collect());
        let estimate = |(whitened, place): (&Vec<f64>, f64)| Estimate {
            height: dot(whitened, &white),
            sd: self.noise * self.variance(whitened, place).sqrt(),
        };
        whitened.iter().zip(places).map(estimate).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub height: f64,
    pub sd: f64,
}

/// L⁻¹·values
fn whiten(factor: &[Vec<f64>], values: &[f64]) -> Vec<f64> {
    whiten_each(factor, vec![values.to_vec()]).remove(0)
}

/// L⁻¹ times each of the `vectors`.
fn whiten_each(factor: &[Vec<f64>], mut vectors: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for row in factor {
        whiten_next(row, &mut vectors);
    }
    vectors
}

/// One step of forward substitution, with the next `row` of L. Each step waits for the one before, so many vectors take
/// theirs together, which the processor can overlap.
fn whiten_next(row: &[f64], vectors: &mut [Vec<f64>]) {
    let i = row.len() - 1;
    for vector in vectors {
        vector[i] = (vector[i] - dot(row, &vector[..i])) / row[i];
    }
}

/// Tests groups of levels against the baseline through all the others.
pub(super) struct Comparison {
    /// P = σ²K⁻¹. The rows and columns of levels that were left out are zero.
    precision: Vec<Vec<f64>>,
    heights: Vec<f64>,
    noise: f64,
}

impl Comparison {
    pub fn new(wander: Wander, levels: &[Level]) -> Self {
        let (factor, count) = (wander.factor(levels), levels.len());
        let unit = |k: usize| (0..count).map(|i| f64::from(u8::from(i == k))).collect::<Vec<_>>();
        let columns = whiten_each(&factor, (0..count).map(unit).collect());
        let precision = columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
        Self { precision, heights: levels.iter().map(|level| level.height).collect(), noise: wander.noise }
    }

    /// How many SDs the `group` lies above the others' baseline: uᵀPy/(σ·√(uᵀPu)), u being 1 on the group.
    pub fn offset(&self, group: Range<usize>) -> f64 {
        let rows = &self.precision[group.clone()];
        let weight: f64 = rows.iter().flat_map(|row| &row[group.clone()]).sum();
        let pull: f64 = rows.iter().map(|row| dot(row, &self.heights)).sum();
        if weight > 0.0 { pull / (self.noise * weight.sqrt()) } else { 0.0 }
    }

    pub fn leave_out(&mut self, level: usize) {
        let pivot_row = self.precision[level].clone();
        for row in &mut self.precision {
            if pivot_row[level] > 0.0 {
                let factor = -row[level] / pivot_row[level];
                add_scaled(row, factor, &pivot_row);
            }
            row[level] = 0.0;
        }
        self.precision[level].fill(0.0);
    }
}
