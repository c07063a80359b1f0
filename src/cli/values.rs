//! Reading the values of options.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use elugram::analysis::{Marker, Span};
use elugram::broadening::Named;

use crate::Outcome;

pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::all().map(T::name)).try_map(|name| T::named(&name))
}

pub fn number(text: &str) -> Outcome<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| format!("“{text}” is not a number"))
}

fn numbers(text: &str) -> Outcome<Vec<f64>> {
    text.split(',').map(number).collect()
}

pub fn pair(text: &str) -> Outcome<[f64; 2]> {
    numbers(text)?.try_into().map_err(|_| "give two volumes, as in 12.5,19".to_owned())
}

pub fn span(text: &str) -> Outcome<Span> {
    if text == "auto" { Ok(Span::Auto) } else { pair(text).map(Span::Between) }
}

pub fn line(text: &str) -> Outcome<[f64; 2]> {
    match numbers(text)?[..] {
        [constant] => Ok([constant, 0.0]),
        [intercept, slope] => Ok([intercept, slope]),
        _ => Err("give a constant, or an intercept and a slope, as in 0.26,-0.006".to_owned()),
    }
}

pub fn marker(text: &str) -> Outcome<Marker> {
    if text == "off" {
        return Ok(Marker::Off);
    }
    match numbers(text)?[..] {
        [reference] => Ok(Marker::Near(reference)),
        [reference, observed] => Ok(Marker::Given { reference, observed }),
        _ => Err("give one volume or two".to_owned()),
    }
}

pub fn standard(text: &str) -> Outcome<(PathBuf, Vec<f64>)> {
    let (file, masses) = text.rsplit_once('=').ok_or("give a file and its masses, as in run.arw=459000,41400")?;
    let masses = numbers(masses)?;
    match masses.iter().find(|mass| !(10.0..1e10).contains(*mass)) {
        Some(mass) => Err(format!("{mass} is not a molar mass; give g/mol without thousands separators")),
        None => Ok((file.into(), masses)),
    }
}
