//! What is read from a run's distribution beyond its averages: Mv, fractions and percentiles.

use serde::{Deserialize, Serialize};

use super::{Method, Outcome};
use crate::detectors::Route;
use crate::suitability::Quantity;

/// The mass between two molar masses; `None` leaves that side open.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fraction {
    pub from: Option<f64>,
    pub to: Option<f64>,
    pub percent: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Percentile {
    pub percent: f64,
    pub mass: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shares {
    /// With the sample's Mark-Houwink constants.
    pub mv: Option<f64>,
    /// K·Mvᵃ in dL/g, once the masses are the sample's own.
    pub intrinsic_viscosity: Option<f64>,
    pub fractions: Vec<Fraction>,
    pub percentiles: Vec<Percentile>,
}

impl Shares {
    pub(super) fn of(Outcome { distribution, .. }: &Outcome, method: &Method, route: Route) -> Self {
        let ascending = |values: &[f64], quantity: fn(f64) -> Quantity| {
            let mut values: Vec<f64> =
                values.iter().copied().filter(|value| quantity(*value).check().is_ok()).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            values.into_iter()
        };
        let cuts = ascending(&method.reporting.cuts, Quantity::Below).map(Some);
        let edges: Vec<Option<f64>> = [None].into_iter().chain(cuts).chain([None]).collect();
        let below = |edge: Option<f64>, open: f64| edge.map_or(open, |mass| distribution.percent_below(mass));
        let fraction = |pair: &[Option<f64>]| Fraction {
            from: pair[0],
            to: pair[1],
            percent: (below(pair[1], 100.0) - below(pair[0], 0.0)).max(0.0),
        };
        let constants = method.conversion.sample;
        let mv = constants.and_then(|constants| distribution.viscosity_average(constants.a));
        Self {
            mv,
            intrinsic_viscosity: constants
                .zip(mv)
                .filter(|_| method.converts_on(route))
                .map(|(constants, mv)| constants.intrinsic_viscosity(mv)),
            fractions: edges.windows(2).filter(|_| edges.len() > 2).map(fraction).collect(),
            percentiles: ascending(&method.reporting.percentiles, Quantity::Percentile)
                .map(|percent| Percentile { percent, mass: distribution.percentile(percent) })
                .collect(),
        }
    }
}
