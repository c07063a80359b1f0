//! The one reader of the numbers that people type, in a field of the page or an option of the command.
//!
//! A point or a comma may mark decimals or thousands. Most spellings allow only one reading. For those
//! that allow both, such as `25,000`, the kind of quantity decides, or else the spelling is refused.

use serde::{Deserialize, Serialize};

use super::grouped;

/// These set off thousands, and never decimals.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NumberKind {
    /// A volume, a ratio, or anything else that may have decimals. `1.250` is 1.25, and `1,250` is refused.
    #[default]
    Decimal,
    /// A molar mass in g/mol, which may bear a unit. `25,000` is as the page prints it, and `25.000` is refused.
    Mass,
    /// A whole number from 0 to 2³² − 1. Its thousands are read as a mass's are.
    Count,
    /// A coefficient of a calibration curve. It has no thousands, so either mark is the decimal one.
    Coefficient,
}

/// Each holds the text that was refused.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum NumberError {
    #[error("“{0}” is not a number. Type one such as 12.5.")]
    NoNumber(String),
    #[error("“{0}” is not a molar mass. Type one in g/mol, such as 88500, 88,500 or 88.5k.")]
    NoMass(String),
    #[error("“{0}” is not a molar mass. Type one from 50 to 10¹⁰ g/mol, such as 88500 or 88.5k.")]
    ImpossibleMass(String),
    #[error("“{0}” is not a whole number from 0 to 4,294,967,295. Type one such as 12.")]
    NoCount(String),
    #[error("“{text}” has two readings. Type {with_thousands} or {with_decimals}.")]
    Ambiguous { text: String, with_thousands: String, with_decimals: String },
    #[error(
        "“{0}” looks like the end of a larger mass. Where commas part a list, write each mass without them, as in 25000."
    )]
    StrayThousands(String),
    #[error("It is not clear where each mass in “{0}” ends. Put semicolons between them, as in 474 500; 110 000.")]
    UnclearList(String),
}

/// The g/mol in one of a unit of mass, which is given in lower case.
pub fn multiplier(unit: &str) -> Option<f64> {
    power_of_unit(unit).map(|power| 10f64.powi(power))
}

fn power_of_unit(unit: &str) -> Option<i32> {
    match unit {
        "da" | "g" | "g/mol" => Some(0),
        "k" | "kd" | "kda" | "kg" | "kg/mol" => Some(3),
        "m" | "mda" => Some(6),
        _ => None,
    }
}

impl NumberKind {
    /// The finite number that `text` spells.
    pub fn read(self, text: &str) -> Result<f64, NumberError> {
        let text = text.trim();
        let refusal = || match self {
            Self::Decimal | Self::Coefficient => NumberError::NoNumber(text.to_owned()),
            Self::Mass => NumberError::NoMass(text.to_owned()),
            Self::Count => NumberError::NoCount(text.to_owned()),
        };
        let plain = text.replace('−', "-");
        let parts = Parts::of(&plain, self).ok_or_else(refusal)?;
        if self == Self::Mass && parts.digits.starts_with('0') && is_group(parts.digits) {
            return Err(NumberError::StrayThousands(text.to_owned()));
        }
        let with_thousands = without_thousands(parts.digits).filter(|_| self != Self::Coefficient);
        let digits = match (with_thousands, with_decimal_point(parts.digits)) {
            (Some(thousands), Some(decimals)) => match (self, parts.digits.contains(',')) {
                // Nobody sets off thousands before an exponent.
                _ if !parts.exponent.is_empty() => decimals,
                (Self::Mass | Self::Count, true) if parts.unit_power == 0 => thousands,
                (Self::Decimal, false) => decimals,
                _ => return Err(parts.ambiguity(text, self, &thousands, &decimals)),
            },
            (Some(digits), None) | (None, Some(digits)) => digits,
            (None, None) => return Err(refusal()),
        };
        let is_count = |value: f64| value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value);
        parts.value(&digits).filter(|value| self != Self::Count || is_count(*value)).ok_or_else(refusal)
    }

    /// A spelling that shows what was understood, and that `read` accepts. A typed value keeps all its
    /// digits, and a computed one, which has more than ten, is rounded to six.
    pub fn write(self, value: f64) -> String {
        let rounded = |decimals: usize| format!("{value:.decimals$e}").parse().unwrap_or(value);
        let value = if self == Self::Coefficient || rounded(9) == value { value } else { rounded(5) };
        if value != 0.0 && !(1e-4..1e10).contains(&value.abs()) {
            return format!("{value:e}");
        }
        let text = if self == Self::Mass { grouped(value) } else { value.to_string() };
        // A fourth decimal tells 162.271 from 162,271.
        if matches!(self.read(&text), Err(NumberError::Ambiguous { .. })) { text + "0" } else { text }
    }
}

/// A spelling taken apart, as `-`, `88,5`, `2` and `kDa` in `-88,5e2 kDa`.
struct Parts<'a> {
    sign: &'a str,
    /// With their marks.
    digits: &'a str,
    exponent: &'a str,
    unit: &'a str,
    unit_power: i32,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str, kind: NumberKind) -> Option<Self> {
        let (number, unit) = text.split_at(text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/').len());
        let unit_power = match unit {
            "" => 0,
            _ if kind == NumberKind::Mass => power_of_unit(&unit.to_lowercase())?,
            _ => return None,
        };
        let (sign, number) = number.trim_end().split_at(usize::from(number.starts_with(['-', '+'])));
        let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, ""));
        let lacks_exponent = digits.len() < number.len() && exponent.is_empty();
        (!lacks_exponent).then_some(Self { sign, digits, exponent, unit, unit_power })
    }

    /// The unit goes into the exponent, because 1.1 × 1000 is not exactly 1100 in floating point.
    fn value(&self, digits: &str) -> Option<f64> {
        let exponent: i32 = if self.exponent.is_empty() { 0 } else { self.exponent.parse().ok()? };
        let value: f64 = format!("{}{digits}e{}", self.sign, exponent.checked_add(self.unit_power)?).parse().ok()?;
        value.is_finite().then_some(value)
    }

    fn ambiguity(&self, text: &str, kind: NumberKind, thousands: &str, decimals: &str) -> NumberError {
        let mut decimals = decimals.trim_end_matches('0').trim_end_matches('.').to_owned();
        if kind != NumberKind::Decimal && without_thousands(&decimals).is_some() {
            decimals.push('0');
        }
        let spelt = |digits: &str| format!("{}{digits}{}", self.sign, self.unit);
        NumberError::Ambiguous {
            text: text.to_owned(),
            with_thousands: spelt(thousands),
            with_decimals: spelt(&decimals),
        }
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` can stand before the first mark of thousands.
pub(super) fn is_leading_group(text: &str) -> bool {
    (1..=3).contains(&text.len()) && is_digits(text) && !text.starts_with('0')
}

/// Whether `text` can stand after a mark of thousands.
pub(super) fn is_group(text: &str) -> bool {
    text.len() == 3 && is_digits(text)
}

/// The digits with a decimal point, if they have at most one mark and that can be the decimal one.
fn with_decimal_point(digits: &str) -> Option<String> {
    let (whole, decimals) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
    let is_number = is_digits(whole) && is_digits(decimals) && whole.len() + decimals.len() > 0;
    is_number.then(|| format!("{whole}.{decimals}"))
}

/// The digits without their marks of thousands, if their first mark can be one. Another kind of mark may follow, for decimals.
fn without_thousands(digits: &str) -> Option<String> {
    let mark = digits.chars().find(|c| !c.is_ascii_digit()).filter(|c| ['.', ','].contains(c) || GAPS.contains(c))?;
    let (whole, decimals) = digits.split_once(|c| c != mark && ['.', ','].contains(&c)).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(mark).collect();
    let is_grouped = is_leading_group(groups[0]) && groups[1..].iter().all(|group| is_group(group));
    let point = if decimals.is_empty() { "" } else { "." };
    (is_grouped && is_digits(decimals)).then(|| format!("{}{point}{decimals}", groups.concat()))
}
