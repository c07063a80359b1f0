//! What is known of one injection.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Conditions {
    /// In mg/mL.
    pub concentration: Option<f64>,
    /// In µL.
    pub injection_volume: Option<f64>,
    /// The column's, in °C.
    pub temperature: Option<f64>,
    /// Runs of one group are replicates; `None` takes the sample's name.
    pub group: Option<String>,
}

impl Conditions {
    /// For a run of the sample `name`.
    pub fn group_of<'a>(&'a self, name: &'a str) -> &'a str {
        self.group.as_deref().unwrap_or(name)
    }

    /// Whether the two differ in their group at most.
    pub(super) fn is_same_injection(&self, other: &Self) -> bool {
        self.concentration == other.concentration
            && self.injection_volume == other.injection_volume
            && self.temperature == other.temperature
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ConditionError {
    #[error("{0} is not possible. Give a positive amount, in the unit shown.")]
    Amount(f64),
    #[error("{0} °C is not possible. Give −50 to 250 °C.")]
    Temperature(f64),
}

/// For a concentration or an injected volume.
pub fn check_amount(amount: f64) -> Result<f64, ConditionError> {
    if amount > 0.0 && amount < 1e5 { Ok(amount) } else { Err(ConditionError::Amount(amount)) }
}

pub fn check_temperature(celsius: f64) -> Result<f64, ConditionError> {
    if (-50.0..=250.0).contains(&celsius) { Ok(celsius) } else { Err(ConditionError::Temperature(celsius)) }
}
