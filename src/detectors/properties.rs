//! What several detectors tell of the whole sample, beyond its molar mass averages.

use serde::{Deserialize, Serialize};

use super::{Branching, Ratio, Slices};
use crate::numeric::Polynomial;

/// Slices below this share of the peak's height stay out of a power law's fit.
const FAINTEST: f64 = 3e-4;
/// In decades. Over a smaller range of mass an exponent means nothing.
const LEAST_RANGE: f64 = 0.1;

/// y = k·M^exponent
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PowerLaw {
    pub k: f64,
    pub exponent: f64,
}

impl PowerLaw {
    fn fit(slices: &Slices, mass: &Ratio, values: &Ratio) -> Option<Self> {
        let used =
            || (0..mass.log.len()).filter(|&i| mass.is_measured(i) && values.is_measured(i)).map(|i| mass.log[i]);
        Self::through(slices, mass, values)
            .filter(|_| used().fold(f64::MIN, f64::max) - used().fold(f64::MAX, f64::min) >= LEAST_RANGE)
    }

    /// By weighted least squares in the logarithms, over the slices where both were measured.
    pub(crate) fn through(slices: &Slices, mass: &Ratio, values: &Ratio) -> Option<Self> {
        let (heights, least) = (&slices.concentration.signal, FAINTEST * slices.concentration.height());
        let weight = |i: usize| if heights[i] > least { mass.weight[i].min(values.weight[i]) } else { 0.0 };
        let weights: Vec<f64> = (0..heights.len()).map(weight).collect();

        let line = Polynomial::fit_weighted(&mass.log, &values.log, &weights, 1)?;
        Some(Self { k: 10f64.powf(line.value(0.0)), exponent: line.slope(0.0) })
    }
}

/// Averages are by mass, but for the radius of gyration's, which is the z-average.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Properties {
    /// In mg.
    pub eluted_mass: Option<f64>,
    /// In %.
    pub recovery: Option<f64>,
    pub implied_dn_dc: Option<f64>,
    pub intrinsic_viscosity: Option<f64>,
    /// Its k is in dL/g.
    pub mark_houwink: Option<PowerLaw>,
    pub hydrodynamic_radius: Option<f64>,
    pub radius_of_gyration: Option<f64>,
    pub conformation: Option<PowerLaw>,
    pub g_prime: Option<f64>,
    pub g: Option<f64>,
    pub osmotic_mn: Option<f64>,
    /// Unit A's share of a copolymer's mass, in %.
    pub percent_a: Option<f64>,
}

impl Slices {
    /// g′ = [η]/[η]_linear and g = Rg²/Rg²_linear, at equal mass.
    pub(crate) fn compare_with(&mut self, linear: &Branching) {
        let Some(mass) = &self.mass else { return };
        self.g_prime = linear.viscosity.zip(self.viscosity.as_ref()).map(|(pair, viscosity)| {
            Self::combined(mass, viscosity, |m, eta| eta - pair.intrinsic_viscosity(10f64.powf(m)).log10())
        });
        let by_radius = linear.radius[0].zip(linear.radius[1]).zip(self.radius.as_ref());
        self.g = match (by_radius, linear.exponent.zip(self.g_prime.as_ref())) {
            (Some(((k, nu), radius)), _) => Some(Self::combined(mass, radius, |m, rg| 2.0 * (rg - k.log10() - nu * m))),
            (None, by_viscosity) => {
                by_viscosity.map(|(exponent, ratio)| Self::combined(mass, ratio, |_, g| g / exponent))
            }
        };
    }

    pub(crate) fn properties(&self) -> Properties {
        let mean = |ratio: &Option<Ratio>| {
            ratio.as_ref().map(|ratio| self.mean(|i| ratio.value(i))).filter(|value| *value > 0.0 && value.is_finite())
        };
        let law = |values: &Option<Ratio>| PowerLaw::fit(self, self.mass.as_ref()?, values.as_ref()?);
        let z_average = |(mass, radius): (&Ratio, &Ratio)| {
            (self.mean(|i| mass.value(i) * radius.value(i).powi(2)) / self.mean(|i| mass.value(i))).sqrt()
        };
        Properties {
            intrinsic_viscosity: mean(&self.viscosity),
            mark_houwink: law(&self.viscosity),
            hydrodynamic_radius: mean(&self.hydrodynamic_radius()),
            radius_of_gyration: self
                .mass
                .as_ref()
                .zip(self.radius.as_ref())
                .map(z_average)
                .filter(|radius| radius.is_finite()),
            conformation: law(&self.radius),
            g_prime: mean(&self.g_prime),
            g: mean(&self.g),
            ..Properties::default()
        }
    }
}
