//! The mean and the scatter of a sample's replicate runs.

use serde::Serialize;

use crate::analysis::Results;
use crate::distribution::Averages;
use crate::numeric::mean;
use crate::suitability::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Spread {
    pub mean: f64,
    /// The sample SD (with n − 1) over the mean, in %.
    pub rsd: f64,
}

impl Spread {
    /// `None` unless every run has the value.
    fn of(values: impl Iterator<Item = Option<f64>>) -> Option<Self> {
        let values: Vec<f64> = values.collect::<Option<_>>()?;
        let mean = mean(&values);
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64;
        Some(Self { mean, rsd: 100.0 * variance.sqrt() / mean })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Replicates {
    pub group: String,
    pub count: usize,
    /// Each quantity, uncorrected and corrected.
    pub spreads: Vec<(Quantity, Option<Spread>, Option<Spread>)>,
}

impl Replicates {
    /// One for each group with two runs or more. Results on different bases are never averaged.
    pub fn of(runs: &[(&str, &Results)]) -> Vec<Self> {
        let mut groups: Vec<(&str, Vec<&Results>)> = Vec::new();
        for &(group, results) in runs {
            match groups.iter_mut().find(|(name, members)| *name == group && members[0].basis == results.basis) {
                Some((_, members)) => members.push(results),
                None => groups.push((group, vec![results])),
            }
        }
        let of_group = |(group, members): (&str, Vec<&Results>)| {
            let spread = |quantity, pick: fn(&Averages) -> Option<f64>| {
                let corrected = members.iter().map(|results| pick(&results.corrected.as_ref()?.outcome.averages));
                (
                    quantity,
                    Spread::of(members.iter().map(|results| pick(&results.uncorrected.averages))),
                    Spread::of(corrected),
                )
            };
            let spreads = vec![
                spread(Quantity::Mn, |averages| Some(averages.mn)),
                spread(Quantity::Mw, |averages| Some(averages.mw)),
                spread(Quantity::Mz, |averages| averages.mz),
                spread(Quantity::Mp, |averages| Some(averages.mp)),
                spread(Quantity::Dispersity, |averages| Some(averages.dispersity)),
            ];
            Self { group: group.to_owned(), count: members.len(), spreads }
        };
        groups.into_iter().filter(|(_, members)| members.len() > 1).map(of_group).collect()
    }
}
