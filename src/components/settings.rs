//! What the user asks of a fit.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{ComponentError, ComponentShape};
use crate::calibration::Calibration;
use crate::distribution::Averages;
use crate::trace::{Trace, locate_apex};

pub const MOST_COMPONENTS: usize = 8;
/// Two calibrations of one column agree within this share, even on different days.
const SAME_CALIBRATION: f64 = 0.1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ComponentSettings {
    /// `None` takes the fewest that the data demand. There are never fewer than are `given`.
    pub count: Option<usize>,
    /// `None` takes the one that fits best.
    pub shape: Option<ComponentShape>,
    /// What is known of the first components.
    pub given: Vec<GivenComponent>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GivenComponent {
    pub mass: MassRule,
    /// `None` leaves it to the fit, or to the shape.
    pub dispersity: Option<f64>,
    /// In place of the one that all have.
    pub shape: Option<ComponentShape>,
    /// A run that is only scaled. The other fields then do not count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measured: Option<Arc<MeasuredComponent>>,
}

/// Masses are Mn, in g/mol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MassRule {
    #[default]
    Free,
    /// Free, and sought from there.
    Near(f64),
    Fixed(f64),
    /// That `factor` times the Mn of the given component at that place, counted from 0.
    Tied {
        to: usize,
        factor: f64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MeasuredComponent {
    pub name: String,
    /// Between its limits, less its baseline.
    pub trace: Trace,
    /// The mass at its apex by the curve with which it was read.
    pub apex_mass: f64,
    /// The corrected ones, if it has those.
    pub averages: Averages,
}

impl MeasuredComponent {
    fn check(&self, curve: &Calibration) -> Result<(), ComponentError> {
        let Trace { start, step, signal } = &self.trace;
        let is_whole = signal.len() > 3 && start.abs() < 1e6 && (1e-9..1e3).contains(step) && self.averages.mn > 0.0;
        if !(is_whole && (f64::MIN_POSITIVE..f64::MAX).contains(&self.trace.area())) {
            return Err(ComponentError::Damaged(self.name.clone()));
        }
        let difference = (curve.mass(locate_apex(&self.trace)) / self.apex_mass - 1.0).abs();
        if difference < SAME_CALIBRATION {
            Ok(())
        } else {
            Err(ComponentError::OtherCalibration { name: self.name.clone(), percent: (100.0 * difference).min(1e6) })
        }
    }
}

impl ComponentSettings {
    /// Whether nothing is left to search for, so that one quick fit will do.
    pub fn is_settled(&self) -> bool {
        let is_placed = |given: &GivenComponent| given.mass != MassRule::Free || given.measured.is_some();
        self.shape.is_some() && self.count == Some(self.given.len()) && self.given.iter().all(is_placed)
    }

    pub(super) fn check(&self, curve: &Calibration) -> Result<(), ComponentError> {
        let count = self.count.unwrap_or(1).max(self.given.len());
        if !(1..=MOST_COMPONENTS).contains(&count) {
            return Err(ComponentError::Count(count));
        }
        for (number, given) in (1..).zip(&self.given) {
            if let Some(measured) = &given.measured {
                measured.check(curve)?;
                continue;
            }
            let is_plain =
                |other: &GivenComponent| other.measured.is_none() && !matches!(other.mass, MassRule::Tied { .. });
            match given.mass {
                MassRule::Tied { to, .. } if !self.given.get(to).is_some_and(is_plain) => {
                    Err(ComponentError::Tie(number))
                }
                MassRule::Tied { factor, .. } if !(0.01..=100.0).contains(&factor) => Err(ComponentError::Mass(number)),
                MassRule::Near(mn) | MassRule::Fixed(mn) if !(50.0..=1e9).contains(&mn) => {
                    Err(ComponentError::Mass(number))
                }
                _ if given.dispersity.is_some_and(|value| !(value > 1.0 && value <= 20.0)) => {
                    Err(ComponentError::Dispersity(number))
                }
                _ => Ok(()),
            }?;
        }
        Ok(())
    }
}
