//! The exponentially modified Gaussian (Schnöll-Bitai 2007, Eq 1).

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, SQRT_2, TAU};

use errorfunctions::RealErrorFunctions;

use crate::numeric::{Interval, false_position};

/// A Gaussian of SD σ about `centre`, convolved with an exponential of mean τ. All in mL.
/// Its mean is centre + τ and its variance σ² + τ². A negative τ mirrors it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emg {
    pub sigma: f64,
    pub tau: f64,
    pub centre: f64,
}

impl Emg {
    /// With its apex at zero.
    pub fn at_apex(sigma: f64, tau: f64) -> Self {
        Self { sigma, tau, centre: -Self { sigma, tau, centre: 0.0 }.apex() }
    }

    fn is_gaussian(&self) -> bool {
        self.tau.abs() < 1e-6 * self.sigma
    }

    /// g = (1/2τ)·exp(σ²/2τ² − x/τ)·erfc(z), with z = (σ/τ − x/σ)/√2 and x from the centre.
    pub fn density(&self, volume: f64) -> f64 {
        let (sigma, tau) = (self.sigma, self.tau.abs());
        let x = (volume - self.centre) * self.tau.signum();
        let bell = || (-0.5 * (x / sigma).powi(2)).exp();
        if self.is_gaussian() {
            return bell() / (sigma * TAU.sqrt());
        }
        let z = (sigma / tau - x / sigma) / SQRT_2;
        // The scaled form cannot overflow where the plain one would.
        let product =
            if z >= 0.0 { bell() * z.erfcx() } else { (0.5 * (sigma / tau).powi(2) - x / tau).exp() * libm::erfc(z) };
        product / (2.0 * tau)
    }

    /// `density` at `count` volumes that are `step` apart, several times as fast.
    ///
    /// With b the bell and e = exp(σ²/2τ² − x/τ), 2τ·g is b·erfcx(z) for z ≥ 0, and 2e − b·erfcx(−z)
    /// beyond. On an even grid, b and e each follow from their last value by multiplication.
    pub fn densities(&self, first: f64, step: f64, count: usize) -> Vec<f64> {
        let Self { sigma, tau, centre } = *self;
        if tau < 0.0 {
            let mirrored = Self { sigma, tau: -tau, centre: -centre };
            let mut values = mirrored.densities(-first - step * (count as f64 - 1.0), step, count);
            values.reverse();
            return values;
        }
        // In units of σ.
        let (start, stride, ratio) = ((first - centre) / sigma, step / sigma, sigma / tau);
        // A bell that has once underflowed would never rise again.
        if start < -30.0 || stride > 10.0 {
            return (0..count).map(|i| self.density(first + i as f64 * step)).collect();
        }
        let (mut bell, mut growth) = ((-0.5 * start * start).exp(), (-stride * (start + 0.5 * stride)).exp());
        let (slowing, decay, is_gaussian) = ((-stride * stride).exp(), (-stride * ratio).exp(), self.is_gaussian());
        let scale = if is_gaussian { 1.0 / (sigma * TAU.sqrt()) } else { 0.5 / tau };
        let (mut values, mut tail) = (vec![0.0; count], None);
        for (i, value) in values.iter_mut().enumerate() {
            let x = start + i as f64 * stride;
            let z = (ratio - x) * FRAC_1_SQRT_2;
            *value = scale
                * if is_gaussian {
                    bell
                } else if z >= 0.0 {
                    bell * z.erfcx()
                } else {
                    let twice =
                        *tail.insert(tail.map_or_else(|| 2.0 * (ratio * (0.5 * ratio - x)).exp(), |last| last * decay));
                    // From there on erfc(z) is 2 to twelve digits.
                    if z > -5.0 { twice - bell * (-z).erfcx() } else { twice }
                };
            (bell, growth) = if x < 30.0 { (bell * growth, growth * slowing) } else { (0.0, 0.0) };
        }
        values
    }

    /// centre + σ²/τ − √2·σ·z, where erfcx(z) = (τ/σ)·√(2/π).
    pub fn apex(&self) -> f64 {
        let ratio = self.tau.abs() / self.sigma;
        if ratio < 1e-3 {
            return self.centre + self.tau;
        }
        let excess = |z: f64| (z.erfcx() / (ratio * FRAC_2_SQRT_PI / SQRT_2)).ln();
        // The logarithm is smooth and monotonic between these ends, so the search converges.
        let z = false_position(excess, [-6.0, 1.0 / ratio].map(|z| (z, excess(z))), 1e-11).x;
        self.centre + self.tau.signum() * self.sigma * (1.0 / ratio - SQRT_2 * z)
    }

    pub fn sd(&self) -> f64 {
        self.sigma.hypot(self.tau)
    }

    /// The volumes outside which about a hundred-thousandth of the area lies.
    pub fn reach(&self) -> Interval {
        let side = |tau: f64| (4.5 * self.sigma + 2.0 * tau).max(self.sigma + 11.5 * tau);
        Interval::new(self.centre - side((-self.tau).max(0.0)), self.centre + side(self.tau.max(0.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Trace;

    #[test]
    fn closed_form_values() {
        let emg = Emg { sigma: 0.15, tau: 0.2, centre: 0.0 };
        assert!((emg.density(0.0) - 1.501_162).abs() < 1e-6);
        assert!((emg.density(0.2) - 1.754_903).abs() < 1e-6);
        assert!((emg.apex() - 0.123_934).abs() < 1e-6);
    }

    #[test]
    fn the_recurrence_gives_the_closed_form() {
        for tau in [-0.3, 0.0, 1e-5, 0.02, 0.2, 3.0] {
            let emg = Emg::at_apex(0.15, tau);
            for (first, step, count) in [(-1.0, 0.002, 2001), (-8.0, 0.03, 900), (0.4, 0.4, 30), (-2.0, 2.0, 3)] {
                for (i, got) in emg.densities(first, step, count).into_iter().enumerate() {
                    assert!((got - emg.density(first + i as f64 * step)).abs() < 1e-9, "τ = {tau}, from {first}");
                }
            }
        }
    }

    #[test]
    fn moments_and_apex_hold_for_any_tail() {
        for tau in [-0.3, 0.0, 1e-5, 1e-3, 0.02, 0.2, 1.0] {
            let emg = Emg::at_apex(0.15, tau);
            let trace = Trace::sample(-8.0, 0.005, 7000, |volume| emg.density(volume));
            let (mean, variance) = trace.moments();
            assert!((trace.area() - 1.0).abs() < 1e-6, "τ = {tau}");
            assert!((mean - emg.centre - tau).abs() < 1e-6 && (variance - emg.sd().powi(2)).abs() < 1e-6, "τ = {tau}");
            assert!(emg.density(0.0) > emg.density(1e-4).max(emg.density(-1e-4)), "τ = {tau}");
        }
    }
}
