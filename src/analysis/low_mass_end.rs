//! The low-mass end: the one mass down to which a sequence's runs are counted.

use serde::{Deserialize, Serialize};

use super::acquire::{Acquired, acquire};
use super::explain::volume_of;
use super::{Analyser, AnalysisError, Method};
use crate::calibration::Calibration;
use crate::import::Export;
use crate::trace::{EndCosts, to_microlitre};

/// In g/mol. No lighter molecule is told from the solvent, and an end above this range would cut any polymer.
const POSSIBLE_ENDS: std::ops::RangeInclusive<f64> = 10.0..=1e7;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EndPlace {
    /// In g/mol.
    Mass(f64),
    /// In mL, for runs that have no calibration.
    Volume(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LowMassEnd {
    /// From the runs' traces. A mass is the calibration's own, so that the end stays in its valley when masses are converted.
    Proposed(EndPlace),
    /// By the user. A mass is one of the results', after any conversion.
    Set(EndPlace),
}

/// A low-mass end in one run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct EndUsed {
    pub volume: f64,
    /// In the results' masses. It is `None` without a calibration.
    pub mass: Option<f64>,
}

impl EndPlace {
    pub fn check(self) -> Result<Self, AnalysisError> {
        match self {
            Self::Mass(mass) if !POSSIBLE_ENDS.contains(&mass) => Err(AnalysisError::ImpossibleEnd),
            Self::Volume(volume) if !(volume > 0.0 && volume.is_finite()) => Err(AnalysisError::ImpossibleEnd),
            _ => Ok(self),
        }
    }

    /// The mass of that decimal logarithm, to three digits.
    pub fn of_log_mass(log_mass: f64) -> Self {
        let decimals = 2 - log_mass.floor() as i32;
        let digits = 10f64.powf(log_mass + f64::from(decimals)).round();
        Self::Mass(if decimals > 0 { digits / 10f64.powi(decimals) } else { digits * 10f64.powi(-decimals) })
    }
}

/// The end that suits these runs when they are laid over one another. It is `None` if none of them holds polymer.
pub fn propose_end(runs: &[(&Export, &Method)], analyser: &Analyser) -> Option<EndPlace> {
    let acquired =
        runs.iter().filter_map(|&(export, method)| Some((export, method, acquire(export, method, analyser).ok()?)));
    best_end(acquired.filter_map(|(export, method, run)| costs(export, method, &run)).collect())
}

/// A run's costs, and whether they lie over −log M, and not over volume.
fn costs(export: &Export, method: &Method, run: &Acquired) -> Option<(EndCosts, bool)> {
    let costs = run.explanation(export, method).end_costs()?;
    Some(match method.curve(export) {
        Some(curve) => (costs.over(|volume| -curve.log_mass(volume)), true),
        None => (costs.over(|volume| volume), false),
    })
}

fn best_end(runs: Vec<(EndCosts, bool)>) -> Option<EndPlace> {
    let is_by_mass = runs.iter().any(|(_, is_by_mass)| *is_by_mass);
    let alike: Vec<EndCosts> = runs.into_iter().filter(|run| run.1 == is_by_mass).map(|(costs, _)| costs).collect();
    let best = EndCosts::best(&alike)?;
    (if is_by_mass { EndPlace::of_log_mass(-best) } else { EndPlace::Volume(to_microlitre(best)) }).check().ok()
}

/// The calibration's curve in the masses of the results.
pub(super) fn converted_curve(export: &Export, method: &Method) -> Option<Calibration> {
    let curve = method.curve(export)?;
    let converted =
        method.conversion.apply(&curve).ok().flatten().filter(|_| method.converts_on(method.evaluation.route));
    Some(converted.map_or_else(|| curve.into_owned(), |(converted, _)| converted))
}

/// The sequence's end in this run. A run that has none, or one of the other kind, is a sequence of one. So is one
/// whose main peak a proposed end would leave out.
pub(super) fn end_in(export: &Export, method: &Method, run: &Acquired) -> Result<EndUsed, AnalysisError> {
    let (curve, converted, span) = (method.curve(export), converted_curve(export, method), run.trace.span());
    let keeps_main_peak = |place: EndPlace| {
        let volume = match (place, &curve) {
            (EndPlace::Mass(mass), Some(curve)) => volume_of(curve, mass, span),
            (EndPlace::Mass(_), None) => return false,
            (EndPlace::Volume(volume), _) => volume,
        };
        volume > run.explanation(export, method).main_apex()
    };
    let proposed = match (method.supplied.low_mass_end, &converted) {
        (Some(LowMassEnd::Set(place)), _) => match (place.check()?, &converted) {
            (EndPlace::Mass(mass), Some(curve)) => {
                return Ok(EndUsed { volume: volume_of(curve, mass, span), mass: Some(mass) });
            }
            (EndPlace::Mass(_), None) if method.evaluation.route.scatters() => {
                return Err(AnalysisError::EndNeedsCurve);
            }
            (place, _) => Some(place),
        },
        (Some(LowMassEnd::Proposed(place @ EndPlace::Mass(_))), Some(_))
        | (Some(LowMassEnd::Proposed(place @ EndPlace::Volume(_))), None)
            if keeps_main_peak(place) =>
        {
            Some(place)
        }
        _ => best_end(costs(export, method, run).into_iter().collect()),
    };
    let volume = match (proposed, &curve) {
        (Some(EndPlace::Mass(mass)), Some(curve)) if converted.as_ref() == Some(curve) => {
            return Ok(EndUsed { volume: volume_of(curve, mass, span), mass: Some(mass) });
        }
        (Some(EndPlace::Mass(mass)), Some(curve)) => volume_of(curve, mass, span),
        (Some(EndPlace::Volume(volume)), _) => volume,
        _ => span.to,
    };
    Ok(EndUsed { volume, mass: converted.map(|curve| curve.mass(volume)) })
}
