//! Where each number ends in a typed list. Semicolons always part numbers; spaces and commas do where
//! they cannot belong to one.

use super::typed_number::{is_group, is_leading_group};
use super::{NumberError, NumberKind, multiplier};

/// In g/mol.
const POSSIBLE_MASSES: std::ops::Range<f64> = 50.0..1e10;
/// No standard is this heavy, in g/mol, so `580 370 162` may well be three masses.
const DOUBTFUL_MASS: f64 = 1e8;

impl NumberKind {
    /// The numbers in `text`, in the order in which they stand. Masses must be ones that a molecule can have.
    pub fn read_list(self, text: &str) -> Result<Vec<f64>, NumberError> {
        let mut values = Vec::new();
        for piece in text.split([';', '\t', '\n']).flat_map(|piece| piece.split(", ")) {
            let piece = piece.trim().trim_end_matches(',');
            if self == Self::Mass {
                for word in mass_words(piece)? {
                    values.push(check_mass(self.read(&word)?)?);
                }
            } else {
                for word in piece.split_whitespace().flat_map(decimal_words) {
                    values.push(self.read(word)?);
                }
            }
        }
        Ok(values)
    }

    pub fn write_list(self, values: &[f64]) -> String {
        values.iter().map(|value| self.write(*value)).collect::<Vec<_>>().join("; ")
    }
}

/// The masses of standards, in g/mol and descending, from text such as `459,000; 88.5k 1100`.
pub fn read_masses(text: &str) -> Result<Vec<f64>, NumberError> {
    let mut masses = NumberKind::Mass.read_list(text)?;
    masses.sort_by(|a, b| b.total_cmp(a));
    Ok(masses)
}

/// Refuses a mass, in g/mol, that no standard or fraction can have.
pub fn check_mass(mass: f64) -> Result<f64, NumberError> {
    if POSSIBLE_MASSES.contains(&mass) {
        Ok(mass)
    } else {
        Err(NumberError::ImpossibleMass(NumberKind::Mass.write(mass)))
    }
}

/// `14,2` is one number, but `14.2,17` and `10,50,90` are several.
fn decimal_words(word: &str) -> Vec<&str> {
    if NumberKind::Coefficient.read(word).is_ok() { vec![word] } else { word.split(',').collect() }
}

/// The masses in a `piece` that has no semicolon.
fn mass_words(piece: &str) -> Result<Vec<String>, NumberError> {
    if is_one_mass(piece) {
        return Ok(vec![piece.to_owned()]);
    }
    let mut words: Vec<String> = Vec::new();
    for word in piece.split(' ').filter(|word| !word.is_empty()) {
        match words.last_mut() {
            Some(number) if multiplier(&word.to_lowercase()).is_some() => number.push_str(word),
            _ if is_one_mass(word) => words.push(word.to_owned()),
            _ => words.extend(word.split(',').map(str::to_owned)),
        }
    }
    // Where spaces or commas part the masses, they cannot also be trusted to set off thousands.
    if words.windows(2).any(|pair| is_leading_group(&pair[0]) && is_group(&pair[1])) {
        return Err(NumberError::UnclearList(piece.to_owned()));
    }
    Ok(words)
}

fn is_one_mass(text: &str) -> bool {
    // As a list `500,1000` is likely, and as 500.1 g/mol it is not.
    let is_pair = text.split_once(',').is_some_and(|(first, second)| {
        let is_whole_mass = |part: &str| part.parse::<u32>().is_ok_and(|mass| mass >= 100);
        is_whole_mass(first) && is_whole_mass(second) && !(is_leading_group(first) && is_group(second))
    });
    match NumberKind::Mass.read(text) {
        Ok(mass) => !is_pair && (mass < DOUBTFUL_MASS || !text.contains(' ')),
        Err(error) => matches!(error, NumberError::Ambiguous { .. }),
    }
}
