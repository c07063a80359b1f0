//! What the heading of a column says: its quantity and its unit.

use crate::trace::{AxisUnit, DetectorRole};

/// In lower case, without digits and punctuation.
pub fn words(heading: &str) -> Vec<String> {
    let lower = heading.to_lowercase();
    lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(String::from).collect()
}

pub fn has_word(heading: &str, keys: &[&str]) -> bool {
    words(heading).iter().any(|word| keys.contains(&word.as_str()))
}

/// In lower case, with letters, digits, `/` and `%` alone, so that `dW/d(log M)` and `dw/dlogM` are equal.
pub fn squeezed(heading: &str) -> String {
    heading.to_lowercase().chars().filter(|c| c.is_alphanumeric() || matches!(c, '/' | '%')).collect()
}

/// The unit of an axis, as a multiple of one that a run can have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub unit: AxisUnit,
    /// So many of the column's units make one of `unit`.
    pub divisor: f64,
}

const SCALES: [(&[&str], AxisUnit, f64); 6] = [
    (&["min", "mins", "minute", "minutes", "minuten", "minutos", "minuti", "分"], AxisUnit::Minutes, 1.0),
    (&["s", "sec", "secs", "second", "seconds", "sek", "sekunden", "secondes", "秒"], AxisUnit::Seconds, 1.0),
    (&["ms", "msec", "msecs", "millisecond", "milliseconds", "millisekunden"], AxisUnit::Seconds, 1000.0),
    (&["h", "hr", "hrs", "hour", "hours", "stunden"], AxisUnit::Minutes, 1.0 / 60.0),
    (&["µl", "μl", "ul", "microliter", "microliters", "microlitre", "microlitres"], AxisUnit::Millilitres, 1000.0),
    (&["ml", "milliliter", "milliliters", "millilitre", "millilitres", "cc", "ccm"], AxisUnit::Millilitres, 1.0),
];

pub fn scale(heading: &str) -> Option<Scale> {
    let words = words(heading);
    // Anywhere but at the end, an h is part of something else, such as H2O or h:mm:ss.
    let counts = |(i, word): &(usize, &String)| *word != "h" || i + 1 == words.len();
    let has = |keys: &[&str]| words.iter().enumerate().filter(counts).any(|(_, word)| keys.contains(&word.as_str()));
    let named = SCALES.iter().find(|(keys, ..)| has(keys)).map(|&(_, unit, divisor)| Scale { unit, divisor });
    let is_volume = has(&["vol", "ve", "vr"]) || words.iter().any(|word| word.contains("volum"));
    named.or(is_volume.then_some(Scale { unit: AxisUnit::Millilitres, divisor: 1.0 }))
}

pub fn unit(heading: &str) -> Option<AxisUnit> {
    scale(heading).map(|scale| scale.unit)
}

/// Whether it heads the times or the volumes of a run.
pub fn is_axis(heading: &str) -> bool {
    let (lower, words) = (heading.to_lowercase(), words(heading));
    if has_word(heading, &["step"]) {
        return false;
    }
    // On its own, `mS` is a conductivity, `MS` a spectrometer and `H` a height.
    let is_bare_unit = words.len() <= 2
        && unit(heading).is_some()
        && !lower.contains("/m")
        && words.iter().all(|word| word.len() <= 2 || unit(word).is_some())
        && !has_word(heading, &["ri", "uv", "ls", "dp", "mv"])
        && (!has_word(heading, &["ms", "h"]) || has_word(heading, &["t", "tr", "x"]) || heading == "ms");
    ["time", "volume", "zeit", "temps", "tiempo", "時間"].iter().any(|key| lower.contains(key))
        || has_word(heading, &["rt", "vol"])
        || is_bare_unit
}

/// The kind of detector whose signal has this unit.
pub fn role_of_unit(unit: &str) -> DetectorRole {
    if words(unit).iter().any(|word| word.ends_with("riu") && word.chars().count() <= 4) {
        DetectorRole::RefractiveIndex
    } else if has_word(unit, &["mau", "µau", "μau", "absorbance"]) || unit.trim() == "AU" {
        DetectorRole::Ultraviolet
    } else {
        DetectorRole::Unknown
    }
}

/// How the numbers of a column stand for molar masses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MassScale {
    /// The base, if they are logarithms.
    pub base: Option<f64>,
    /// The g/mol in one of their unit, if the heading names one.
    pub unit: Option<f64>,
}

impl MassScale {
    pub fn of(heading: &str) -> Self {
        let words = words(heading);
        let has_function = |name: &str| {
            let arguments = ["", "m", "mw", "mp", "mm"];
            words.iter().any(|word| word.strip_prefix(name).is_some_and(|rest| arguments.contains(&rest)))
        };
        let base = if has_function("ln") {
            Some(std::f64::consts::E)
        } else {
            (has_function("log") || has_function("lg")).then_some(10.0)
        };
        Self { base, unit: mass_unit(heading) }
    }

    /// In g/mol.
    pub fn mass(self, number: f64) -> f64 {
        self.unit.unwrap_or(1.0) * self.base.map_or(number, |base| base.powf(number))
    }

    /// log₁₀ of the mass in g/mol.
    pub fn log_mass(self, number: f64) -> f64 {
        self.unit.unwrap_or(1.0).log10() + self.base.map_or(number.log10(), |base| number * base.log10())
    }
}

/// The g/mol in the unit of molar mass that a text names.
pub fn mass_unit(text: &str) -> Option<f64> {
    let plain = text.to_lowercase().replace([' ', ',', '(', ')'], "").replace(['×', '*', '·'], "x");
    let has_factor = |spellings: &[&str]| spellings.iter().any(|spelling| plain.contains(spelling));
    if has_word(text, &["kda", "kd", "kg", "kgmol", "k", "kilodalton", "kilodaltons", "kdalton"])
        || has_factor(&["x1000", "/1000", "10^3", "10³", "x10^-3", "x10-3", "x10⁻³"])
    {
        Some(1e3)
    } else if has_word(text, &["mda"]) || has_factor(&["10^6", "10⁶"]) {
        Some(1e6)
    } else if has_factor(&["10^4", "10⁴"]) {
        Some(1e4)
    } else {
        (has_word(text, &["da", "dalton", "daltons", "gmol"]) || has_factor(&["g/mol", "gxmol", "g.mol"]))
            .then_some(1.0)
    }
}

/// Whether it heads molar masses or their logarithms.
pub fn is_mass(heading: &str) -> bool {
    const KEYS: [&str; 19] = [
        "molar",
        "molecular",
        "mol",
        "mass",
        "m",
        "mw",
        "mp",
        "mn",
        "mwt",
        "molwt",
        "molmasse",
        "molmass",
        "molarmass",
        "molecularweight",
        "molekulargewicht",
        "molaire",
        "da",
        "kda",
        "分子量",
    ];
    let lower = heading.to_lowercase();
    let is_share = ["dw", "fraction", "cumul", "/d(", "/dm", "/dln", "%"].iter().any(|key| lower.contains(key))
        || lower.split(|c: char| !c.is_alphabetic() && c != '(').any(|word| word.starts_with("w("));
    !is_share
        && !squeezed(heading).contains("/dlog")
        && (has_word(heading, &KEYS) || MassScale::of(heading).base.is_some())
}
