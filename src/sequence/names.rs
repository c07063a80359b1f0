//! What a run's name says about it.

use super::Role;
use crate::calibration::{Material, multiplier, ungrouped};
use crate::text::natural_order;

/// The first words of names that give a run its role.
const ROLE_WORDS: [(Role, &[&str]); 3] = [
    (Role::Standard, &["calib", "calibration", "cocktail", "std", "standard"]),
    (Role::Blank, &["blank"]),
    (Role::Marker, &["marker"]),
];

/// A file's name without its folders.
pub(super) fn base_name(file: &str) -> &str {
    file.rsplit(['/', '\\']).next().unwrap_or(file)
}

/// The key by which the files of a drop are added. A browser knows no folders, so only the name counts.
pub fn drop_order(file: &str) -> String {
    natural_order(base_name(file))
}

/// The polymer that a run's sample name or file name mentions.
pub fn material_named_in(sample_name: &str, file: &str) -> Option<&'static str> {
    Proposal::from_names(sample_name, file).material
}

/// What a run is taken for until the user says otherwise.
pub(super) struct Proposal {
    pub role: Role,
    /// In g/mol, descending.
    pub masses: Vec<f64>,
    pub material: Option<&'static str>,
}

impl Proposal {
    /// The sample's name comes first. The file's serves where only it reads as a standard's, or names a polymer.
    pub fn from_names(sample_name: &str, file: &str) -> Self {
        let file_name = base_name(file);
        let stem = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
        let (of_sample, of_file) = (StandardName::read(sample_name), StandardName::read(stem));
        let (reading, other) =
            if of_file.is_standard && !of_sample.is_standard { (of_file, of_sample) } else { (of_sample, of_file) };
        let first_words = [sample_name, stem].map(first_word);
        let is_named = |words: &[&str]| first_words.iter().any(|word| words.contains(&word.as_str()));
        let role = if reading.is_standard {
            Role::Standard
        } else {
            ROLE_WORDS.iter().find(|(_, words)| is_named(words)).map_or(Role::Sample, |(role, _)| *role)
        };
        let material = reading.material.or(other.material).map(|material| material.name);
        Self { role, masses: reading.masses, material }
    }
}

fn first_word(name: &str) -> String {
    name.to_lowercase().chars().take_while(|letter| letter.is_alphabetic()).collect()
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
}
