//! Masses, tables and coefficients as people type, paste or name them.

use super::{CalibrationError, CalibrationPoint};
use crate::numeric::parse_number;

/// A polymer from which narrow standards are made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub name: &'static str,
    /// The molar mass of its repeat unit, in g/mol.
    pub repeat_unit: f64,
    spellings: &'static [&'static str],
}

impl Material {
    pub const POLYSTYRENE: Self = Self { name: "PS", repeat_unit: 104.15, spellings: &["ps", "polystyrene"] };
    const ALL: [Self; 5] = [
        Self::POLYSTYRENE,
        Self { name: "PMMA", repeat_unit: 100.12, spellings: &["pmma"] },
        Self { name: "PEG", repeat_unit: 44.05, spellings: &["peg", "peo"] },
        Self { name: "pullulan", repeat_unit: 162.14, spellings: &["pullulan", "pul"] },
        Self { name: "dextran", repeat_unit: 162.14, spellings: &["dextran", "dxt"] },
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|material| material.spellings.contains(&name.trim().to_lowercase().as_str()))
    }
}

/// What a sample name such as `PMMA88.5kDa` or `PS std 500k 50k 5k` says about a standard.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StandardName {
    pub material: Option<Material>,
    /// In g/mol, descending.
    pub masses: Vec<f64>,
    /// Whether the name holds a material or a word like "standard", masses, and nothing else.
    pub is_standard: bool,
}

impl StandardName {
    pub fn read(name: &str) -> Self {
        const LABELS: [&str; 8] = ["std", "standard", "cal", "calib", "calibration", "narrow", "mix", "cocktail"];
        const FILLERS: [&str; 10] = ["mp", "mw", "mol", "simulated", "ri", "thf", "dmf", "inj", "run", "in"];
        let tokens = tokens(&name.to_lowercase());
        let mut found = Self::default();
        let (mut labelled, mut foreign) = (false, false);
        for (i, token) in tokens.iter().enumerate() {
            if let Some(number) = ungrouped(token) {
                let unit = tokens.get(i + 1).and_then(|unit| multiplier(unit));
                // A bare number can be a vial, or a date.
                let plausible = unit.is_some() || (!token.starts_with('0') && number < 1.9e7);
                found
                    .masses
                    .extend(Some(number * unit.unwrap_or(1.0)).filter(|m| plausible && (150.0..1e8).contains(m)));
            } else if let Some(material) = Material::named(token) {
                foreign |= found.material.is_some_and(|other| other != material);
                found.material = Some(material);
            } else if LABELS.contains(&token.as_str()) {
                labelled = true;
            } else {
                foreign |= multiplier(token).is_none() && !FILLERS.contains(&token.as_str()) && token.len() > 1;
            }
        }
        found.masses.sort_by(|a, b| b.total_cmp(a));
        found.is_standard = !found.masses.is_empty() && (labelled || (found.material.is_some() && !foreign));
        found
    }
}

/// Runs of letters and runs of digits. A point or comma between digits stays with them.
fn tokens(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let digit = |i: usize| characters.get(i).is_some_and(char::is_ascii_digit);
    let numeric = |i: usize| digit(i) || (matches!(characters[i], '.' | ',') && i > 0 && digit(i - 1) && digit(i + 1));
    let mut tokens: Vec<String> = Vec::new();
    for (i, &character) in characters.iter().enumerate().filter(|(i, c)| numeric(*i) || c.is_alphabetic()) {
        let continues = i > 0 && if numeric(i) { numeric(i - 1) } else { characters[i - 1].is_alphabetic() };
        match tokens.last_mut().filter(|_| continues) {
            Some(token) => token.push(character),
            None => tokens.push(character.into()),
        }
    }
    tokens
}

fn multiplier(unit: &str) -> Option<f64> {
    match unit {
        "da" | "g" | "g/mol" => Some(1.0),
        "k" | "kd" | "kda" | "kg" | "kg/mol" => Some(1e3),
        "m" | "mda" => Some(1e6),
        _ => None,
    }
}

/// A number in which commas before groups of three digits separate thousands.
fn ungrouped(text: &str) -> Option<f64> {
    let whole = text.split('.').next().unwrap_or(text);
    let mut groups = whole.split(',');
    let leads = groups.next().is_some_and(|group| (1..=3).contains(&group.len()) && !group.starts_with('0'));
    let grouped = leads && groups.all(|group| group.len() == 3);
    parse_number(&if grouped { text.replace(',', "") } else { text.to_owned() })
}

fn parse_mass(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let factor = if number.len() == text.len() { 1.0 } else { multiplier(&text[number.len()..])? };
    Some(ungrouped(number)? * factor).filter(|mass| (50.0..1e10).contains(mass))
}

/// Masses in g/mol, descending, from text such as `459,000; 88.5k 1100`.
pub fn parse_masses(text: &str) -> Result<Vec<f64>, CalibrationError> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split([';', ' ', '\t']).map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty()) {
        // A unit, or thousands set off by a space, belong to the number before them.
        let attached = multiplier(&word.to_lowercase()).is_some()
            || (word.len() == 3
                && (word.starts_with('0')
                    || words.last().is_some_and(|last| last.len() <= 2)
                        && word.bytes().all(|byte| byte.is_ascii_digit())));
        match words.last_mut().filter(|_| attached) {
            Some(last) => last.push_str(word),
            None => words.push(word.to_owned()),
        }
    }
    let mut masses = Vec::new();
    for word in words {
        // No group of thousands, and no whole part before a decimal comma, starts like this.
        let is_list =
            word.split_once(',').is_some_and(|(first, _)| first.len() > 3 || first.ends_with(char::is_alphabetic));
        let parts: Vec<&str> = if is_list { word.split(',').collect() } else { vec![&word] };
        for part in parts {
            masses.push(parse_mass(part).ok_or_else(|| CalibrationError::Mass(part.to_owned()))?);
        }
    }
    masses.sort_by(|a, b| b.total_cmp(a));
    Ok(masses)
}

/// Splits on the strongest separator present, so that decimal commas survive.
fn fields(line: &str) -> Vec<&str> {
    let line = line.trim();
    let fields: Vec<&str> = match line.contains(['\t', ';']) {
        true => line.split(['\t', ';']).collect(),
        false if line.contains(char::is_whitespace) => line.split_whitespace().collect(),
        false => line.split(',').collect(),
    };
    fields.into_iter().map(|field| field.trim().trim_end_matches(',')).filter(|field| !field.is_empty()).collect()
}

pub fn parse_coefficients(text: &str) -> Result<Vec<f64>, CalibrationError> {
    let line = text.trim().replace('\n', "\t");
    let number = |field: &str| parse_number(field).ok_or_else(|| CalibrationError::Coefficient(field.to_owned()));
    fields(&line).into_iter().map(number).collect()
}

/// Lines of a volume and a mass, in either order, below an optional heading.
pub fn parse_table(text: &str) -> Result<Vec<CalibrationPoint>, CalibrationError> {
    let rows =
        mass_rows(text, |volume| volume > 0.0).map_err(|(line, text)| CalibrationError::TableLine { line, text })?;
    Ok(rows.into_iter().map(|[mass, volume]| CalibrationPoint::new(mass, volume)).collect())
}

/// Masses, each with the fraction below it, from a table in % or in fractions that counts from
/// either end. Rows at none or all of the mass fix no volume, and are dropped.
pub fn parse_cumulative(text: &str) -> Result<Vec<[f64; 2]>, CalibrationError> {
    let mut rows = mass_rows(&text.replace('%', ""), |share| (0.0..=100.0).contains(&share))
        .map_err(|(line, text)| CalibrationError::CumulativeLine { line, text })?;
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let whole = if rows.iter().all(|row| row[1] <= 1.0) { 1.0 } else { 100.0 };
    let falls = rows.first().zip(rows.last()).is_some_and(|(first, last)| first[1] > last[1]);
    rows.iter_mut().for_each(|row| row[1] = if falls { 1.0 - row[1] / whole } else { row[1] / whole });
    rows.retain(|row| row[1] > 0.0 && row[1] < 1.0);
    if rows.is_sorted_by(|a, b| a[1] < b[1]) { Ok(rows) } else { Err(CalibrationError::CumulativeOrder) }
}

/// Each line's mass and its other number; or the number and text of a line that lacks them.
fn mass_rows(text: &str, suits: fn(f64) -> bool) -> Result<Vec<[f64; 2]>, (usize, String)> {
    let mut rows: Vec<(usize, &str)> = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).collect();
    if rows.first().is_some_and(|(_, line)| line.trim().starts_with(char::is_alphabetic) && rows.len() > 1) {
        let is_heading = fields(rows[0].1).iter().all(|field| parse_number(field).is_none());
        rows.drain(..usize::from(is_heading));
    }
    let greatest = |column: usize| {
        let cells = rows.iter().filter_map(|(_, line)| parse_mass(&fields(line).get(column)?.replace(' ', "")));
        cells.fold(0.0, f64::max)
    };
    let mass_first = greatest(0) > greatest(1);
    let point = |line: &str| {
        let [first, second] = fields(line)[..] else { return None };
        let (mass, other) = if mass_first { (first, second) } else { (second, first) };
        Some([parse_mass(&mass.replace(' ', ""))?, parse_number(other).filter(|other| suits(*other))?])
    };
    let row = |&(i, line): &(usize, &str)| point(line).ok_or_else(|| (i + 1, line.trim().to_owned()));
    rows.iter().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_standards_give_their_masses() {
        let cases: [(&str, &[f64]); 5] = [
            ("PMMA88.5kDa", &[88_500.0]),
            ("ps_1,2M", &[1_200_000.0]),
            ("PS 19,760", &[19_760.0]),
            ("Std 3 (5k 500k 50k)", &[500_000.0, 50_000.0, 5_000.0]),
            ("PEG-400", &[400.0]),
        ];
        for (name, masses) in cases {
            let read = StandardName::read(name);
            assert!(read.is_standard, "{name}");
            assert_eq!(read.masses, masses, "{name}");
        }
    }

    #[test]
    fn names_of_samples_are_not_standards() {
        for name in ["pHPA7", "PMMAfourplus", "PS-b-PMMA 40k", "batch 2041", "PS 20240131", "PMMA 20k crude"] {
            assert!(!StandardName::read(name).is_standard, "{name}");
        }
    }

    #[test]
    fn typed_masses() {
        for text in ["459,000; 88.5k 1100", "1100, 88.5 kDa, 459 000", "459000,88500,1100", "459k,88.5k,1.1k"] {
            assert_eq!(parse_masses(text), Ok(vec![459_000.0, 88_500.0, 1_100.0]), "{text}");
        }
        assert_eq!(parse_masses("-5"), Err(CalibrationError::Mass("-5".into())));
    }

    #[test]
    fn pasted_tables() {
        let expected = [(12.5, 100_000.0), (15.25, 9_500.0)].map(|(volume, mp)| CalibrationPoint::new(mp, volume));
        for text in ["V (mL)\tMp\n12,5\t100,000\n15,25\t9500\n", "100000,12.5\n\n9500,15.25", "12.5 100k\n15.25, 9.5k"]
        {
            assert_eq!(parse_table(text).unwrap(), expected, "{text}");
        }
        assert!(matches!(parse_table("12.5 1000\n13 oops"), Err(CalibrationError::TableLine { line: 2, .. })));
    }

    #[test]
    fn typed_coefficients() {
        for text in ["10.2,-0.35", "10,2; −0,35", "10.2\n-0.35", "10.2, -0.35"] {
            assert_eq!(parse_coefficients(text), Ok(vec![10.2, -0.35]), "{text}");
        }
    }
}
