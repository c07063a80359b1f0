//! The peak into which a column smears one species.

mod egh;
mod emg;

use serde::{Deserialize, Serialize};

use crate::numeric::Interval;
use crate::text::Named;
use crate::trace::{Trace, half_height_width};
use egh::Egh;
use emg::Emg;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    Gaussian,
    #[default]
    Emg,
    Egh,
}

impl Named for Shape {
    const KIND: &str = "kernel shape";
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Gaussian, "gaussian", "Gaussian"), (Self::Emg, "emg", "EMG"), (Self::Egh, "egh", "EGH")];
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    /// With its apex at zero.
    Emg(Emg),
    Egh(Egh),
}

/// Of unit area. Positions are in mL, relative to the species.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    pub sigma: f64,
    pub tau: f64,
    pub apex: f64,
    form: Form,
}

impl Profile {
    /// With its apex at zero.
    pub fn new(shape: Shape, sigma: f64, tau: f64) -> Self {
        let (sigma, tau) = (sigma.max(1e-6), if shape == Shape::Gaussian { 0.0 } else { tau });
        let form =
            if shape == Shape::Egh { Form::Egh(Egh::new(sigma, tau)) } else { Form::Emg(Emg::at_apex(sigma, tau)) };
        Self { sigma, tau, apex: 0.0, form }
    }

    #[must_use]
    pub fn with_mean(self, mean: f64) -> Self {
        Self { apex: self.apex + mean - self.mean(), ..self }
    }

    /// With `variance` added to σ², about the same mean.
    #[must_use]
    pub fn widened(self, variance: f64) -> Self {
        let sigma = (self.sigma.powi(2) + variance).sqrt();
        match self.form {
            _ if variance == 0.0 => self,
            Form::Emg(emg) => Self { sigma, form: Form::Emg(Emg { sigma, ..emg }), ..self },
            Form::Egh(_) => Self::new(Shape::Egh, sigma, self.tau).with_mean(self.mean()),
        }
    }

    pub fn density(&self, x: f64) -> f64 {
        match &self.form {
            Form::Emg(emg) => emg.density(x - self.apex),
            Form::Egh(egh) => egh.density(x - self.apex),
        }
    }

    /// At `count` positions that are `step` apart.
    pub(crate) fn densities(&self, first: f64, step: f64, count: usize) -> Vec<f64> {
        match &self.form {
            Form::Emg(emg) => emg.densities(first - self.apex, step, count),
            Form::Egh(_) => Trace::sample(first, step, count, |x| self.density(x)).signal,
        }
    }

    /// The positions outside which about a hundred-thousandth of the area lies.
    pub fn reach(&self) -> Interval {
        match &self.form {
            Form::Emg(emg) => emg.reach(),
            Form::Egh(egh) => egh.above(-11.5),
        }
        .map(|x| x + self.apex)
    }

    /// The mean less the apex, the variance and the third central moment.
    fn moments(&self) -> [f64; 3] {
        match &self.form {
            Form::Emg(emg) => [emg.centre + emg.tau, emg.sd().powi(2), 2.0 * emg.tau.powi(3)],
            Form::Egh(egh) => [egh.mean, egh.variance, egh.third_moment],
        }
    }

    pub fn mean(&self) -> f64 {
        self.apex + self.moments()[0]
    }

    pub fn variance(&self) -> f64 {
        self.moments()[1]
    }

    pub fn sd(&self) -> f64 {
        self.variance().sqrt()
    }

    /// For the EMG, 2τ³/(σ² + τ²)^1.5 (Schnöll-Bitai 2007, Eq 11).
    pub fn skew(&self) -> f64 {
        self.moments()[2] / self.sd().powi(3)
    }

    fn sampled(&self, Interval { from, to }: Interval) -> Trace {
        let step = (to - from) / 2000.0;
        Trace { start: from, step, signal: self.densities(from, step, 2001) }
    }

    pub fn half_height_width(&self) -> f64 {
        half_height_width(&self.sampled(self.reach()))
    }

    /// Λ(s) = ∫ g(x)·e^(−sx) dx. `None` where the tail makes that diverge, for 1 + sτ ≤ 0.
    pub fn laplace(&self, s: f64) -> Option<f64> {
        let bracket = Some(1.0 + s * self.tau).filter(|bracket| *bracket > 0.0)?;
        Some(match &self.form {
            Form::Emg(emg) => ((s * emg.sigma).powi(2) / 2.0 - s * (self.apex + emg.centre)).exp() / bracket,
            Form::Egh(egh) => {
                let reach = egh.above(-25.0 / bracket.clamp(0.05, 1.0)).map(|x| x + self.apex);
                self.sampled(reach).map(|x, y| if y > 0.0 { (y.ln() - s * x).exp() } else { 0.0 }).area()
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skew_and_excess_kurtosis_of_an_emg() {
        let profile = Profile::new(Shape::Emg, 0.15, 0.2);
        let fourth = profile.sampled(Interval::new(-2.0, 8.0)).map(|x, y| y * (x - profile.mean()).powi(4)).area();
        assert!((profile.skew() - 1.024).abs() < 1e-6);
        assert!((fourth / profile.variance().powi(2) - 3.0 - 2.4576).abs() < 1e-6);
    }

    /// Schnöll-Bitai 2007, Tables 1 and 2.
    #[test]
    fn published_skews() {
        let rows = [
            [0.067, 0.407, 1.921],
            [0.021, 0.401, 1.992],
            [0.074, 0.247, 1.759],
            [0.151, 0.138, 0.617],
            [0.171, 0.203, 0.897],
            [0.167, 0.183, 0.804],
            [0.167, 0.206, 0.939],
            [0.073, 0.437, 1.920],
            [0.062, 0.391, 1.926],
            [0.040, 0.379, 1.968],
            [0.197, 0.273, 1.070],
            [0.179, 0.289, 1.231],
            [0.206, 0.166, 0.493],
            [0.170, 0.224, 1.011],
            [0.191, 0.173, 0.606],
            [0.180, 0.161, 0.592],
        ];
        for [sigma, tau, skew] in rows {
            assert!((Profile::new(Shape::Emg, sigma, tau).skew() - skew).abs() < 0.005, "{sigma}, {tau}");
        }
    }

    #[test]
    fn every_shape_has_the_moments_and_transform_of_its_density() {
        for (shape, tau) in [(Shape::Gaussian, 0.2), (Shape::Emg, -0.2), (Shape::Egh, 0.2), (Shape::Egh, -0.1)] {
            let profile = Profile::new(shape, 0.15, tau).with_mean(0.3).widened(0.01);
            let trace = profile.sampled(Interval::new(-6.0, 6.0));
            let (mean, variance) = trace.moments();
            assert!(
                (trace.area() - 1.0).abs() < 1e-6
                    && (mean - 0.3).abs() < 1e-6
                    && (variance - profile.variance()).abs() < 1e-6
            );
            assert!((trace.map(|x, y| y * (0.8 * x).exp()).area() - profile.laplace(-0.8).unwrap()).abs() < 1e-6);
        }
    }
}
