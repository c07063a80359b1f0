//! Reading the values of these commands' options.

use elugram::analysis::quality::{check_amount, check_temperature};
use elugram::calibration::{MarkHouwink, ViscosityUnit};
use elugram::report::Paper;
use elugram::suitability::{Limit, Quantity, check_column_length};

use crate::Outcome;
use crate::values::number;

pub fn constants(text: &str) -> Outcome<MarkHouwink> {
    const FORM: &str = "give K, its unit (dL/g or mL/g) and a, as in 1.41e-4,dL/g,0.7";
    let [k, unit, a] = text.split(',').collect::<Vec<_>>()[..] else { return Err(FORM.to_owned()) };
    let unit = ViscosityUnit::ALL.into_iter().find(|own| own.name().eq_ignore_ascii_case(unit.trim())).ok_or(FORM)?;
    let constants = MarkHouwink { k: number(k)?, unit, a: number(a)? };
    constants.check().map(|()| constants).map_err(|error| error.to_string())
}

pub fn amount(text: &str) -> Outcome<f64> {
    check_amount(number(text)?)
}

pub fn temperature(text: &str) -> Outcome<f64> {
    check_temperature(number(text)?)
}

pub fn length(text: &str) -> Outcome<f64> {
    check_column_length(number(text)?).map_err(|error| error.to_string())
}

fn argument_of(quantity: fn(f64) -> Quantity, text: &str) -> Outcome<f64> {
    let value = number(text)?;
    quantity(value).check().map(|_| value).map_err(|error| error.to_string())
}

pub fn cut(text: &str) -> Outcome<f64> {
    argument_of(Quantity::Below, text)
}

pub fn percentile(text: &str) -> Outcome<f64> {
    argument_of(Quantity::Percentile, text)
}

pub fn limit(text: &str) -> Outcome<Limit> {
    let (name, range) = text.split_once('=').unwrap_or((text, ""));
    let (least, greatest) =
        range.split_once("..").ok_or("give a quantity and a range, as in mw=40000..60000 or dispersity=..1.5")?;
    let name = match name.split_once(':') {
        Some((name, argument)) => serde_json::json!({ name: number(argument)? }),
        None => name.to_lowercase().into(),
    };
    let quantity = serde_json::from_value(name)
        .map_err(|_| "give mn, mw, mz, mp, mv, dispersity, below:M, above:M or percentile:P")?;
    let end = |text: &str| Some(text).filter(|text| !text.is_empty()).map(number).transpose();
    Limit::new(quantity, end(least)?, end(greatest)?).map_err(|error| error.to_string())
}

pub fn averages(text: &str) -> Outcome<[f64; 2]> {
    crate::values::pair(text).map_err(|_| "give Mn and Mw in g/mol, as in 137000,258000".to_owned())
}

/// A standard's mass, and a number for it.
pub fn of_mass(text: &str) -> Outcome<[f64; 2]> {
    let (mass, value) = text.split_once('=').ok_or("give a standard's mass and its value, as in 88500=1.03")?;
    Ok([number(mass)?, number(value)?])
}

pub fn paper(text: &str) -> Outcome<Paper> {
    serde_json::from_value(text.to_lowercase().into()).map_err(|_| "give a4 or letter".to_owned())
}
