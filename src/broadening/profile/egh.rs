//! The exponential-Gaussian hybrid, exp(−x²/(2σ² + τx)). Its σ and τ are not the EMG's.

use crate::numeric::Interval;
use crate::trace::Trace;

/// In mL. Its moments have no closed form, and are summed once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Egh {
    sigma: f64,
    tau: f64,
    /// Of the curve of unit height with its apex at zero.
    pub area: f64,
    pub mean: f64,
    pub variance: f64,
    pub third_moment: f64,
}

impl Egh {
    pub fn new(sigma: f64, tau: f64) -> Self {
        let bare = Self { sigma, tau, area: 1.0, mean: 0.0, variance: 0.0, third_moment: 0.0 };
        let Interval { from, to } = bare.above(-25.0);
        let trace = Trace::sample(from, (to - from) / 400.0, 401, |x| bare.density(x));
        let (mean, variance) = trace.moments();
        let third_moment = trace.map(|x, y| y * (x - mean).powi(3)).area() / trace.area();
        Self { area: trace.area(), mean, variance, third_moment, ..bare }
    }

    /// At `x` from the apex.
    pub fn density(&self, x: f64) -> f64 {
        let denominator = 2.0 * self.sigma.powi(2) + self.tau * x;
        if denominator > 0.0 { (-x * x / denominator).exp() / self.area } else { 0.0 }
    }

    /// The offsets between which the logarithm of the relative height exceeds `level`.
    pub fn above(&self, level: f64) -> Interval {
        let middle = -level * self.tau / 2.0;
        let half = (middle * middle - 2.0 * level * self.sigma.powi(2)).sqrt();
        Interval::new(middle - half, middle + half)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn area_and_moments() {
        let egh = Egh::new(0.15, 0.2);
        for (got, expected) in [(egh.area, 0.432_14), (egh.mean, 0.161_82), (egh.variance, 0.055_72)] {
            assert!((got - expected).abs() < 1e-5, "{got}");
        }
    }
}
