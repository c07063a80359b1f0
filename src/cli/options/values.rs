//! Reading the values of options.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use elugram::analysis::{BaselineKind, EndPlace, Marker, Polarity, Span, Splits, check_amount, check_temperature};
use elugram::calibration::{MarkHouwink, ViscosityUnit};
use elugram::import::{Column, DecimalMark};
use elugram::numeric::{Interval, Line};
use elugram::saved::Paper;
use elugram::suitability::{Limit, Quantity, check_column_length};
use elugram::text::{Named, NumberError, NumberKind};
use elugram::trace::DetectorRole;

use crate::Outcome;

pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::all().map(T::name)).try_map(|name| T::named(&name))
}

pub fn decimal(text: &str) -> Outcome<f64> {
    NumberKind::Decimal.read(text).map_err(|error| error.to_string())
}

pub fn mass(text: &str) -> Outcome<f64> {
    match NumberKind::Mass.read(text) {
        // Scripts give exact masses such as 162.271. Only a needless last zero suggests thousands here.
        Err(NumberError::Ambiguous { .. }) if !text.trim().ends_with('0') && decimal(text).is_ok() => decimal(text),
        read => read.map_err(|error| error.to_string()),
    }
}

pub fn count(text: &str) -> Outcome<u32> {
    NumberKind::Count.read(text).map(|count| count as u32).map_err(|error| error.to_string())
}

pub fn size(text: &str) -> Outcome<usize> {
    count(text).map(|count| count as usize)
}

/// A place among several, which the user counts from 1, as an index.
pub fn place(text: &str) -> Outcome<usize> {
    size(text)?.checked_sub(1).ok_or_else(|| "the first is number 1; give 1 or more".to_owned())
}

/// In an option that takes several values, every comma parts two of them.
fn numbers(text: &str) -> Outcome<Vec<f64>> {
    text.split(',').map(decimal).collect()
}

fn masses(text: &str) -> Outcome<Vec<f64>> {
    text.split(',').map(mass).collect()
}

pub fn pair(text: &str) -> Outcome<[f64; 2]> {
    numbers(text)?.try_into().map_err(|_| "give two volumes, as in 12.5,19".to_owned())
}

pub fn low_mass_end(text: &str) -> Result<EndPlace, String> {
    EndPlace::Mass(mass(text)?).check().map_err(|error| error.to_string())
}

pub fn interval(text: &str) -> Outcome<Interval> {
    pair(text).map(Interval::from)
}

pub fn span(text: &str) -> Outcome<Span> {
    if text == "auto" { Ok(Span::Auto) } else { interval(text).map(Span::Between) }
}

/// Its ends, and the points between them. `zero` leaves both to the file.
pub fn baseline(text: &str) -> Outcome<(BaselineKind, Vec<f64>)> {
    if text == "zero" {
        return Ok((BaselineKind::Zero, Vec::new()));
    }
    let mut volumes = if text == "auto" { Vec::new() } else { numbers(text)? };
    volumes.sort_by(f64::total_cmp);
    match volumes[..] {
        [] => Ok((BaselineKind::Auto, Vec::new())),
        [first, ref via @ .., last] => Ok((BaselineKind::straight([first, last]), via.to_vec())),
        [_] => Err("give two or more volumes, as in 12.5,19".to_owned()),
    }
}

pub fn splits(text: &str) -> Outcome<Splits> {
    if text == "auto" { Ok(Splits::Valleys) } else { numbers(text).map(Splits::At) }
}

/// Where the flow marker elutes on a column that is being calibrated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reference {
    /// In mL.
    Near(f64),
    Detected,
}

impl Reference {
    pub fn volume(self) -> Option<f64> {
        if let Self::Near(volume) = self { Some(volume) } else { None }
    }
}

pub fn reference(text: &str) -> Outcome<Reference> {
    if text == "auto" { Ok(Reference::Detected) } else { decimal(text).map(Reference::Near) }
}

pub fn polarity(text: &str) -> Outcome<Polarity> {
    serde_json::from_value(text.into()).map_err(|_| "give auto, positive or negative".to_owned())
}

pub fn decimal_mark(text: &str) -> Outcome<DecimalMark> {
    serde_json::from_value(text.into()).map_err(|_| "give point or comma".to_owned())
}

pub fn column(text: &str) -> Outcome<Column> {
    match (text, DetectorRole::from_name(text)) {
        ("axis", _) => Ok(Column::Axis),
        ("skip", _) => Ok(Column::Skip),
        (_, role) if text == "signal" || role != DetectorRole::Unknown => Ok(Column::Signal(role)),
        _ => Err("give axis, signal, ri, uv, ir, ls, dp or skip".to_owned()),
    }
}

pub fn line(text: &str) -> Outcome<Line> {
    match numbers(text)?[..] {
        [constant] => Ok(Line::constant(constant)),
        [intercept, slope] => Ok(Line::new(intercept, slope)),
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
    let (file, listed) = text.rsplit_once('=').ok_or("give a file and its masses, as in run.arw=459000,41400")?;
    let masses = masses(listed)?;
    match masses.iter().find(|mass| !(10.0..1e10).contains(*mass)) {
        Some(mass) => Err(format!("{mass} is not a molar mass; give g/mol without thousands separators")),
        None => Ok((file.into(), masses)),
    }
}

pub fn constants(text: &str) -> Outcome<MarkHouwink> {
    const FORM: &str = "give K, its unit (dL/g or mL/g) and a, as in 1.41e-4,dL/g,0.7";
    let [k, unit, a] = text.split(',').collect::<Vec<_>>()[..] else { return Err(FORM.to_owned()) };
    let unit =
        ViscosityUnit::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(unit.trim())).ok_or(FORM)?;
    let constants = MarkHouwink { k: decimal(k)?, unit, a: decimal(a)? };
    constants.check().map(|()| constants).map_err(|error| error.to_string())
}

pub fn amount(text: &str) -> Outcome<f64> {
    check_amount(decimal(text)?).map_err(|error| error.to_string())
}

pub fn temperature(text: &str) -> Outcome<f64> {
    check_temperature(decimal(text)?).map_err(|error| error.to_string())
}

pub fn length(text: &str) -> Outcome<f64> {
    check_column_length(decimal(text)?).map_err(|error| error.to_string())
}

fn argument_of(quantity: fn(f64) -> Quantity, value: f64) -> Outcome<f64> {
    quantity(value).check().map(|_| value).map_err(|error| error.to_string())
}

pub fn cut(text: &str) -> Outcome<f64> {
    argument_of(Quantity::Below, mass(text)?)
}

pub fn percentile(text: &str) -> Outcome<f64> {
    argument_of(Quantity::Percentile, decimal(text)?)
}

pub fn limit(text: &str) -> Outcome<Limit> {
    let (name, range) = text.split_once('=').unwrap_or((text, ""));
    let (least, greatest) =
        range.split_once("..").ok_or("give a quantity and a range, as in mw=40000..60000 or dispersity=..1.5")?;
    let name = match name.split_once(':') {
        Some(("percentile", percent)) => serde_json::json!({ "percentile": decimal(percent)? }),
        Some((name, argument)) => serde_json::json!({ name: mass(argument)? }),
        None => name.to_lowercase().into(),
    };
    let quantity: Quantity = serde_json::from_value(name)
        .map_err(|_| "give mn, mw, mz, mp, mv, dispersity, below:M, above:M or percentile:P")?;
    let read = if quantity.kind() == NumberKind::Mass { mass } else { decimal };
    let end = |text: &str| Some(text).filter(|text| !text.is_empty()).map(read).transpose();
    Limit::new(quantity, end(least)?, end(greatest)?).map_err(|error| error.to_string())
}

pub fn averages(text: &str) -> Outcome<[f64; 2]> {
    masses(text)?.try_into().map_err(|_| "give Mn and Mw in g/mol, as in 137000,258000".to_owned())
}

/// A standard's mass, and a number for it.
pub fn of_mass(text: &str) -> Outcome<[f64; 2]> {
    let (standard, value) = text.split_once('=').ok_or("give a standard's mass and its value, as in 88500=1.03")?;
    Ok([mass(standard)?, decimal(value)?])
}

pub fn paper(text: &str) -> Outcome<Paper> {
    serde_json::from_value(text.to_lowercase().into()).map_err(|_| "give a4 or letter".to_owned())
}
