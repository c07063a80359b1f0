//! What is read from a distribution: fractions, percentiles, Mv and the number distribution.

use super::Distribution;
use crate::numeric::interpolate;

impl Distribution {
    /// The share of the mass below `mass` g/mol, in %. Negative slices cannot take it out of 0 to 100.
    pub fn percent_below(&self, mass: f64) -> f64 {
        match (mass.log10(), self.log_mass.first(), self.log_mass.last()) {
            (log, Some(first), _) if log < *first => 0.0,
            (log, _, Some(last)) if log > *last => 100.0,
            (log, ..) => 100.0 * interpolate(&self.log_mass, &self.cumulative, log).clamp(0.0, 1.0),
        }
    }

    /// The least mass below which `percent` lies.
    pub fn percentile(&self, percent: f64) -> Option<f64> {
        let above = self.cumulative.iter().position(|fraction| 100.0 * fraction >= percent)?;
        let pair = above.saturating_sub(1)..=above;
        Some(10f64.powf(interpolate(&self.cumulative[pair.clone()], &self.log_mass[pair], percent / 100.0)))
    }

    /// Mv = (Σ w·Mᵃ)^(1/a), for the Mark-Houwink exponent `a`.
    pub fn viscosity_average(&self, a: f64) -> Option<f64> {
        // The cumulative is that at each slice's middle, so a step in it holds half of two slices.
        let powers: Vec<f64> = self.log_mass.iter().map(|log| 10f64.powf(a * log)).collect();
        let steps = self.cumulative.windows(2).zip(powers.windows(2)).map(|(w, m)| (w[1] - w[0]) * m[0].midpoint(m[1]));
        let ends = self.cumulative.first()? * powers.first()? + (1.0 - self.cumulative.last()?) * powers.last()?;
        Some((steps.sum::<f64>() + ends).powf(1.0 / a)).filter(|mv| mv.is_finite() && *mv > 0.0)
    }

    /// dn/dlog₁₀M = (Mn/M)·dw/dlog₁₀M, which also has unit area.
    pub fn number_density(&self, mn: f64) -> Vec<f64> {
        self.log_mass.iter().zip(&self.density).map(|(log, density)| density * mn / 10f64.powf(*log)).collect()
    }
}
