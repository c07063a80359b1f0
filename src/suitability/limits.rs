//! Limits that a sample must meet.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Check, SuitabilityError};
use crate::distribution::{Averages, Distribution};
use crate::text::{NumberKind, grouped, significant};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quantity {
    Mn,
    Mw,
    Mz,
    Mp,
    Mv,
    Dispersity,
    /// The share of the mass below this many g/mol, in %.
    Below(f64),
    Above(f64),
    /// The mass below which this many % lie.
    Percentile(f64),
}

impl Quantity {
    pub fn check(self) -> Result<Self, SuitabilityError> {
        let is_possible = match self {
            Self::Below(mass) | Self::Above(mass) => mass > 0.0,
            Self::Percentile(percent) => percent > 0.0 && percent < 100.0,
            _ => true,
        };
        if is_possible { Ok(self) } else { Err(SuitabilityError::Quantity) }
    }

    /// How a typed limit of this quantity is read.
    pub fn kind(self) -> NumberKind {
        match self {
            Self::Dispersity | Self::Below(_) | Self::Above(_) => NumberKind::Decimal,
            Self::Mn | Self::Mw | Self::Mz | Self::Mp | Self::Mv | Self::Percentile(_) => NumberKind::Mass,
        }
    }

    /// `exponent` is the sample's Mark-Houwink a.
    pub fn of(self, averages: &Averages, distribution: &Distribution, exponent: Option<f64>) -> Option<f64> {
        match self.check().ok()? {
            Self::Mn => Some(averages.mn),
            Self::Mw => Some(averages.mw),
            Self::Mz => averages.mz,
            Self::Mp => Some(averages.mp),
            Self::Mv => distribution.viscosity_average(exponent?),
            Self::Dispersity => Some(averages.dispersity),
            Self::Below(mass) => Some(distribution.percent_below(mass)),
            Self::Above(mass) => Some(100.0 - distribution.percent_below(mass)),
            Self::Percentile(percent) => distribution.percentile(percent),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Dispersity => f.write_str("Đ"),
            Self::Below(mass) => write!(f, "% below {}", grouped(mass)),
            Self::Above(mass) => write!(f, "% above {}", grouped(mass)),
            Self::Percentile(percent) => write!(f, "M at {percent} %"),
            average => write!(f, "{average:?}"),
        }
    }
}

/// The limits that a product must meet, under its name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Specification {
    pub name: String,
    pub limits: Vec<Limit>,
    /// Whether the limits are for the corrected results, and not the uncorrected ones.
    pub judge_corrected: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Limit {
    pub quantity: Quantity,
    pub least: Option<f64>,
    pub greatest: Option<f64>,
}

impl Limit {
    pub fn new(quantity: Quantity, least: Option<f64>, greatest: Option<f64>) -> Result<Self, SuitabilityError> {
        if least.or(greatest).is_none() || least.zip(greatest).is_some_and(|(least, greatest)| least > greatest) {
            return Err(SuitabilityError::Bounds);
        }
        Ok(Self { quantity: quantity.check()?, least, greatest })
    }

    pub fn range(&self) -> String {
        match [self.least, self.greatest].map(|end| end.map(grouped)) {
            [Some(least), Some(greatest)] => format!("{least} to {greatest}"),
            [Some(least), None] => format!("≥ {least}"),
            [None, greatest] => greatest.map_or("any".to_owned(), |greatest| format!("≤ {greatest}")),
        }
    }

    /// The unrounded `value` is judged.
    pub fn judge(&self, value: Option<f64>) -> Check {
        let is_within =
            |value: f64| self.least.is_none_or(|end| value >= end) && self.greatest.is_none_or(|end| value <= end);
        let shown = |value: f64| match self.quantity {
            Quantity::Below(_) | Quantity::Above(_) => format!("{value:.2}"),
            _ => significant(value, 4),
        };
        let observed = value.map(|value| (shown(value), is_within(value))).ok_or("no value");
        Check::new("", &self.quantity.to_string(), &self.range(), observed)
    }
}
