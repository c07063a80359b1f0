//! The distributions that a component can have, as one family.
//!
//! With z = ln(M/Mp)/s, the mass in each unit of ln M is proportional to exp(−(e^(qz) − 1 − qz)/q²): a generalised gamma
//! distribution. It is log-normal for q = 0 and Schulz-Zimm for q = s. For q = 2s it has the mean, the dispersity and the
//! skew of a Poisson distribution.

use std::f64::consts::TAU;

use crate::broadening::{Profile, Shape};
use crate::text::choices;

choices!(ComponentShape, "component shape":
    SchulzZimm "schulz-zimm" "Schulz-Zimm",
    LogNormal "log-normal" "Log-normal",
    Poisson "poisson" "Poisson",
    Flory "flory" "Flory (most probable)");

/// Below this q the closed forms lose their digits, and the distribution is log-normal to more than those.
const LEAST_SKEW: f64 = 1e-3;

impl ComponentShape {
    /// The Đ that the shape itself fixes. A Poisson distribution's follows from the chains' length.
    pub fn dispersity(self, mn: f64, repeat_unit: f64) -> Option<f64> {
        let length = (mn / repeat_unit).max(3.0);
        match self {
            Self::SchulzZimm | Self::LogNormal => None,
            Self::Poisson => Some(1.0 + (length - 1.0) / (length * length)),
            Self::Flory => Some(2.0),
        }
    }

    pub fn has_own_width(self) -> bool {
        matches!(self, Self::SchulzZimm | Self::LogNormal)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// At the top of dw/dlog M, before any tail.
    pub ln_mp: f64,
    /// s and q.
    pub width: f64,
    skew: f64,
    /// The mean, in ln M, of an exponential tail towards low mass through which the distribution is seen.
    pub tail: f64,
}

impl Mode {
    pub fn new(shape: ComponentShape, mn: f64, dispersity: f64) -> Self {
        let (spread, ln_dispersity) = (((dispersity - 1.0) / dispersity).sqrt(), dispersity.ln());
        let (width, skew) = match shape {
            ComponentShape::SchulzZimm | ComponentShape::Flory => (spread, spread),
            ComponentShape::LogNormal => (ln_dispersity.sqrt(), 0.0),
            ComponentShape::Poisson => {
                let width = (ln_dispersity / (1.0 + 2.0 * ln_dispersity)).sqrt();
                (width, 2.0 * width)
            }
        };
        let at_unit_mp = Self { ln_mp: 0.0, width, skew, tail: 0.0 };
        Self { ln_mp: mn.ln() + at_unit_mp.ln_moment(-1.0), ..at_unit_mp }
    }

    /// With the same Mn and Đ, of whose SD that `share` lies in a tail. One of mean b divides ⟨Mᵗ⟩ by 1 + t·b.
    pub fn trailing(shape: ComponentShape, mn: f64, dispersity: f64, share: f64) -> Self {
        let tail = share * (1.0 - 1.0 / dispersity).sqrt();
        Self { tail, ..Self::new(shape, mn / (1.0 - tail), dispersity * (1.0 - tail * tail)) }
    }

    /// With `change` added to q, as far as Mn and Mw stay finite.
    #[must_use]
    pub fn skewed(self, change: f64) -> Self {
        let most = (0.9 / self.width).max(self.skew);
        Self { skew: (self.skew + change).clamp(-most, most), ..self }
    }

    /// ln⟨Mᵗ⟩ by mass: M is Mp·(G/a)^(s/q), where G has a gamma distribution of order a = 1/q².
    fn ln_moment(self, power: f64) -> f64 {
        if self.skew.abs() < LEAST_SKEW {
            return power * self.ln_mp + (power * self.width).powi(2) / 2.0;
        }
        let (order, step) = (self.skew.powi(-2), power * self.width / self.skew);
        power * self.ln_mp - step * order.ln() + libm::lgamma(order + step) - libm::lgamma(order)
    }

    pub fn mn(self) -> f64 {
        (-self.ln_moment(-1.0)).exp() * (1.0 - self.tail)
    }

    pub fn mw(self) -> f64 {
        self.ln_moment(1.0).exp() / (1.0 + self.tail)
    }

    /// A tail moves the top as it does that of a Gaussian.
    pub fn mp(self) -> f64 {
        (self.ln_mp - self.tail + Profile::new(Shape::Emg, self.width, self.tail).mean()).exp()
    }

    /// dw/dln M, before any tail, at each of `ln_masses`, with `blur` added to the width so that a grid can carry it.
    pub fn densities(self, ln_masses: &[f64], blur: f64) -> impl Iterator<Item = f64> {
        let (width, skew) = (self.width.hypot(blur), self.skew * self.width / self.width.hypot(blur));
        let order = skew.powi(-2);
        let area = if skew.abs() < 0.05 {
            TAU.sqrt() * (1.0 + skew * skew / 12.0)
        } else {
            (libm::lgamma(order) + order - order * order.ln()).exp() / skew.abs()
        };
        ln_masses.iter().map(move |ln_mass| {
            let z = (ln_mass - self.ln_mp) / width;
            let u = (skew * z).min(30.0);
            if z.abs() > 6.0 + 20.0 * skew.abs() {
                return 0.0;
            }
            let fall = if u.abs() < 1e-3 { z * z / 2.0 * (1.0 + u / 3.0) } else { (u.exp_m1() - u) * order };
            if fall < 25.0 { (-fall).exp() / (width * area) } else { 0.0 }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_has_unit_area_and_the_averages_that_it_was_given() {
        let ln_masses: Vec<f64> = (0..12_000).map(|k| -4.0 + 0.002 * f64::from(k)).collect();
        let poisson = ComponentShape::Poisson.dispersity(5000.0, 100.0).unwrap();
        assert!((poisson - (1.0 + 49.0 / 2500.0)).abs() < 1e-12);
        let cases = [
            (ComponentShape::LogNormal, 1.8),
            (ComponentShape::SchulzZimm, 1.05),
            (ComponentShape::Flory, 2.0),
            (ComponentShape::Poisson, poisson),
        ];
        for (shape, dispersity) in cases {
            let mode = Mode::new(shape, 5000.0, dispersity);
            let moment = |power: f64| -> f64 {
                mode.densities(&ln_masses, 0.0).zip(&ln_masses).map(|(w, x)| 0.002 * w * (power * x).exp()).sum()
            };
            for (found, expected) in
                [(moment(0.0), 1.0), (1.0 / moment(-1.0), 5000.0), (moment(1.0), 5000.0 * dispersity)]
            {
                assert!((found / expected - 1.0).abs() < 1e-3, "{shape:?}: {found} for {expected}");
            }
            assert!((mode.mw() / mode.mn() - dispersity).abs() < 1e-4, "{shape:?}");
        }
    }
}
