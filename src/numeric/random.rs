//! Seeded random numbers, the same on every machine.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    /// Noise of unit SD with the given correlation between neighbours.
    pub fn correlated(&mut self, correlation: f64) -> impl FnMut() -> f64 {
        let mut last = self.normal();
        move || {
            last = correlation * last + (1.0 - correlation * correlation).sqrt() * self.normal();
            last
        }
    }
}
