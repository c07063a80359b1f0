//! A polymer as a list of species.

use super::{Component, Family};

#[derive(Clone, Copy)]
pub struct Species {
    /// In g/mol.
    pub mass: f64,
    /// Its share of the sample's mass.
    pub weight: f64,
    pub share_a: f64,
}

impl Component {
    /// ln of the mass fraction at `n` repeat units, but for a constant.
    fn ln_weight(&self, n: f64, mean: f64) -> f64 {
        match self.family {
            Family::LogNormal => {
                -(n / (mean * self.dispersity.sqrt())).ln().powi(2) / (2.0 * self.dispersity.ln()) - n.ln()
            }
            Family::Poisson => n.ln() + (n - 1.0) * (mean - 1.0).ln() - libm::lgamma(n),
            // n − 1 is negative binomial. For Đ = 2 that is Flory's n·(1 − p)²·pⁿ⁻¹.
            Family::FlorySchulz => {
                let k = 1.0 / (self.dispersity - 1.0);
                n.ln() + libm::lgamma(n - 1.0 + k) - libm::lgamma(n)
                    + (n - 1.0) * ((mean - 1.0) / (mean - 1.0 + k)).ln()
            }
        }
    }

    /// Short chains are listed one by one, and long ones in narrow groups. The weights sum to `parts`.
    pub(super) fn species(&self, repeat_unit: f64) -> Vec<Species> {
        let mean = self.mn / repeat_unit;
        let spread = if self.family == Family::Poisson { mean.sqrt().recip() } else { self.dispersity.ln().sqrt() };
        let growth = (spread / 40.0).min(0.01);
        let ends = [(-16.0 * spread).exp().max(1e-6) * mean, (spread * (8.0 + 3.0 * spread)).exp() * mean];
        let is_whole = self.family != Family::LogNormal;
        let next = |n: &f64| Some(n + if is_whole { (n * growth).round().max(1.0) } else { n * growth });
        let first = if is_whole { ends[0].floor().max(1.0) } else { ends[0] };
        let lengths: Vec<f64> = std::iter::successors(Some(first), next).take_while(|n| *n < ends[1]).collect();
        let top = self.ln_weight(mean, mean);
        let one = |(i, &n): (usize, &f64)| {
            let width = (next(&n).unwrap_or(n)
                - i.checked_sub(1).map_or(n - if is_whole { 1.0 } else { 0.0 }, |i| lengths[i]))
                / 2.0;
            Species {
                mass: n * repeat_unit,
                weight: width * (self.ln_weight(n, mean) - top).exp(),
                share_a: self.percent_a / 100.0,
            }
        };
        let mut species: Vec<Species> = lengths.iter().enumerate().map(one).collect();
        let total: f64 = species.iter().map(|own| own.weight).sum();
        // What matters neither to Mn nor to Mz is dropped.
        species.retain(|own| own.weight * (self.mn / own.mass).max((own.mass / self.mn).powi(2)) > 1e-10 * total);
        species.iter_mut().for_each(|own| own.weight *= self.parts / total);
        species
    }
}
