//! The sharp trace of an ideal anionic standard (Schnöll-Bitai 2007).

use std::f64::consts::LN_10;

use crate::broadening::Profile;
use crate::numeric::maximise;
use crate::trace::Trace;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PoissonStandard {
    /// The degree of polymerisation at the apex.
    apex_length: f64,
    /// B = −dlnM/dV, per mL.
    steepness: f64,
}

impl PoissonStandard {
    /// `slope` is the calibration's dlog₁₀M/dV at the standard.
    pub fn new(mp: f64, repeat_unit: f64, slope: f64) -> Self {
        Self { apex_length: (mp / repeat_unit).max(3.5), steepness: slope.abs() * LN_10 }
    }

    /// One whose own width is nothing beside the kernel's.
    #[must_use]
    pub fn ultra_narrow(self) -> Self {
        Self { apex_length: 1e7, ..self }
    }

    pub fn steepness(&self) -> f64 {
        self.steepness
    }

    /// λ = Mp/M₀ − 2.5 (Eq 3).
    pub fn lambda(&self) -> f64 {
        self.apex_length - 2.5
    }

    /// The logarithm of n²·λⁿ⁻¹/Γ(n), less a constant, for chains of `length` n.
    pub fn ln_height(&self, length: f64) -> f64 {
        let at = |n: f64| 2.0 * n.ln() + n * self.lambda().ln() - libm::lgamma(n);
        at(length) - at(self.apex_length)
    }

    /// The SD of the sharp trace in mL, to first order.
    pub fn sd(&self) -> f64 {
        1.0 / (self.apex_length.sqrt() * self.steepness)
    }

    /// The trace as offsets from its apex and weights that sum to one, close enough together
    /// to be convolved with a Gaussian of SD `resolution`.
    pub fn nodes(&self, resolution: f64) -> Vec<(f64, f64)> {
        let spacing = (0.8 * self.sd().min(resolution)).max(self.sd() / 8.0);
        if self.sd() < 0.01 * resolution {
            return vec![(0.0, 1.0)];
        }
        let reach = (7.0 * self.sd() / spacing) as i32;
        let node = |k: i32| {
            let offset = f64::from(k) * spacing;
            (offset, self.ln_height(self.apex_length * (-self.steepness * offset).exp()).exp())
        };
        let nodes: Vec<(f64, f64)> = (-reach..=reach).map(node).filter(|(_, height)| *height > 1e-5).collect();
        let total: f64 = nodes.iter().map(|(_, height)| height).sum();
        nodes.into_iter().map(|(offset, height)| (offset, height / total)).collect()
    }

    /// The trace on slices that are `step` apart, with weights that sum to one. It starts at an offset from its apex.
    pub fn on_slices(&self, step: f64) -> Trace {
        let reach = (5.0 * self.sd() / step).ceil();
        let height = |offset: f64| self.ln_height(self.apex_length * (-self.steepness * offset).exp()).exp();
        let trace = Trace::sample(-reach * step, step, (2.4 * reach) as usize + 1, height);
        let total: f64 = trace.signal.iter().sum();
        trace.map(|_, height| height / total)
    }

    /// How far broadening by `kernel` moves the standard's apex, in mL.
    pub fn apex_shift(&self, kernel: &Profile) -> f64 {
        let (nodes, reach) = (self.nodes(kernel.sigma), kernel.sd() + self.sd());
        maximise(|volume| broadened(&nodes, kernel, volume), -reach, reach)
    }
}

/// The trace of `nodes` convolved with `kernel`, at `volume`.
pub fn broadened(nodes: &[(f64, f64)], kernel: &Profile, volume: f64) -> f64 {
    nodes.iter().map(|(offset, weight)| weight * kernel.density(volume - offset)).sum()
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::broadening::Shape;

    /// A standard and its peak near 20 mL, at 45 slices to the mL and 0.22 decades to the mL. It
    /// is built slice by slice from the Poisson weights, apart from `nodes`.
    pub fn simulated(sigma: f64, tau: f64, lambda: f64) -> (PoissonStandard, Trace) {
        let (profile, apex_length) = (Profile::new(Shape::Emg, sigma, tau), lambda + 2.5);
        let standard = PoissonStandard::new(apex_length * 104.15, 104.15, -0.22);
        let sharp = Trace::sample(18.0, 0.004, 1200, |v| {
            standard.ln_height(apex_length * 10f64.powf(-0.22 * (v - 20.0))).exp()
        });
        (
            standard,
            Trace::sample(5.0, 1.0 / 45.0, 1400, |v| sharp.points().map(|(u, x)| x * profile.density(v - u)).sum()),
        )
    }

    /// The series (1/λ − 2.5/λ²)/B²; the second-order term of the paper's Eq 5 is wrong here.
    #[test]
    fn variance_at_lambda_200() {
        let nodes = PoissonStandard::new(202.5 * 104.15, 104.15, -0.22).nodes(0.2);
        let mean: f64 = nodes.iter().map(|(offset, weight)| offset * weight).sum();
        let variance: f64 = nodes.iter().map(|(offset, weight)| (offset - mean).powi(2) * weight).sum();
        assert!((variance - 0.019_243).abs() < 1e-5, "{variance}");
    }
}
