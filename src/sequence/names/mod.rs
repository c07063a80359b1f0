//! What a run's name says about it.

mod masses;
mod vocabulary;
mod words;

use super::Role;
use crate::calibration::Material;
use crate::import::base_name;
use crate::text::multiplier;
use crate::text::natural_order;
use masses::masses_in;
pub(super) use vocabulary::COLOURS;
use vocabulary::{
    BLANK_WORDS, CALIBRATION_WORDS, CHECK_WORDS, COLUMN_TESTS, COUNTERS, ELUENTS, FILLERS, JOINING_WORDS, KIT_WORDS,
    MARKER_SUBSTANCES, MARKER_WORDS, MASS_LABELS, OTHER_UNITS, SAMPLE_WORDS, STANDARD_HINTS, STANDARD_WORDS,
    TREATMENTS, WASHES,
};
pub use words::date_in;
pub(super) use words::{Word, words, words_without_dates};

/// The key by which the files of a drop are added. Only the name counts, since a browser may not give the folder.
pub fn drop_order(file: &str) -> String {
    natural_order(base_name(file))
}

/// The polymer that a run's sample name or file name mentions.
pub fn material_named_in(sample_name: &str, file: &str) -> Option<&'static str> {
    Proposal::from_names(sample_name, file).material
}

/// A file's name without its folders and its ending.
pub(super) fn stem(file: &str) -> &str {
    let name = base_name(file);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// What a run is taken for until the user says otherwise.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Proposal {
    pub role: Role,
    /// In g/mol, descending.
    pub masses: Vec<f64>,
    pub material: Option<&'static str>,
}

impl Proposal {
    /// The sample's name comes first. The file's serves where it says more.
    pub fn from_names(sample_name: &str, file: &str) -> Self {
        let (of_sample, of_file) = (Self::from_name(sample_name), Self::from_name(stem(file)));
        let material = of_sample.material.or(of_file.material);
        let mut proposal =
            if of_sample.role == Role::Sample { Self { role: of_file.role, ..of_sample } } else { of_sample };
        if proposal.masses.is_empty() && of_file.role == Role::Standard {
            proposal.masses = of_file.masses;
        }
        Self { material, ..proposal }
    }

    fn from_name(name: &str) -> Self {
        let words = without_prefixes(words_without_dates(name));
        let masses = masses_in(&words);
        let materials: Vec<Material> = words.iter().filter_map(|word| Material::named(&word.text)).collect();
        let has = |list: &[&str]| words.iter().any(|word| word.is_among(list));
        let has_only =
            |is_expected: &dyn Fn(&Word) -> bool| words.iter().all(|word| is_neutral(word) || is_expected(word));
        let is_of_one_standard = |word: &Word| {
            word.is_among(STANDARD_HINTS)
                || [MARKER_WORDS, MARKER_SUBSTANCES, JOINING_WORDS].iter().any(|list| word.is_among(list))
                || Material::named(&word.text).is_some_and(|material| material == materials[0])
        };
        let is_named_by_mass =
            !masses.is_empty() && (!materials.is_empty() || has(STANDARD_HINTS)) && has_only(&is_of_one_standard);

        // Laboratories also write in a sample's name which calibration it belongs to.
        let is_of_a_kit = |word: &Word| {
            is_of_one_standard(word)
                || word.is_among(STANDARD_WORDS)
                || word.is_among(KIT_WORDS)
                || COLOURS.iter().any(|names| word.is_among(names))
        };
        let is_called_standard =
            words.iter().any(|word| word.is_among(STANDARD_WORDS) && !word.is_among(CALIBRATION_WORDS))
                || (has(CALIBRATION_WORDS)
                    && !has(SAMPLE_WORDS)
                    && (has_only(&is_of_a_kit) || !(masses.is_empty() || materials.is_empty())));
        let is_marker_substance = has(MARKER_SUBSTANCES)
            && has_only(&|word| {
                [MARKER_SUBSTANCES, STANDARD_WORDS, COLUMN_TESTS].iter().any(|list| word.is_among(list))
            })
            && is_bare(&words, &masses);

        let role = if names_itself(&words, BLANK_WORDS) {
            Role::Blank
        } else if is_marker_substance {
            Role::Marker
        } else if (is_called_standard && !has(CHECK_WORDS)) || is_named_by_mass {
            Role::Standard
        } else if names_itself(&words, MARKER_WORDS) {
            Role::Marker
        } else if (has(ELUENTS) || has(WASHES))
            && has_only(&|word| word.is_among(WASHES) || word.is_among(COLUMN_TESTS))
            && is_bare(&words, &masses)
        {
            Role::Blank
        } else {
            Role::Sample
        };
        Self { role, masses, material: materials.first().map(|material| material.name) }
    }
}

/// Without what an autosampler's list puts before a name: a vial's place, as in `V0` or `P1-A3`, or a padded count.
fn without_prefixes(mut words: Vec<Word>) -> Vec<Word> {
    loop {
        let length = match &words[..] {
            [plate, number, row, place, _, ..]
                if plate.text == "p"
                    && number.is_digits()
                    && row.text.len() == 1
                    && place.is_digits()
                    && place.gap.is_empty() =>
            {
                4
            }
            [vial, number, _, ..]
                if vial.text == "v" && number.is_digits() && number.gap.is_empty() && number.text.len() <= 3 =>
            {
                2
            }
            [count, next, ..]
                if count.is_digits() && count.text.starts_with('0') && next.gap != "." && next.gap != "," =>
            {
                1
            }
            _ => return words,
        };
        words.drain(..length);
    }
}

/// Whether the word leaves open what a run is: a number, a unit, a single letter or a part of the method.
fn is_neutral(word: &Word) -> bool {
    word.is_digits()
        || word.text.chars().count() == 1
        || multiplier(&word.text).is_some()
        || [COUNTERS, ELUENTS, FILLERS, MASS_LABELS, OTHER_UNITS].iter().any(|list| word.is_among(list))
}

/// Whether the name holds nothing that could be a sample's code, as `A3 THF` and `sample 2 in toluene` do.
fn is_bare(words: &[Word], masses: &[f64]) -> bool {
    let is_code = |word: &Word| {
        word.is_among(&["sample", "batch", "exp", "id"])
            || word.is_among(OTHER_UNITS)
            || if word.is_digits() { word.text.len() > 3 } else { word.text.chars().count() == 1 }
    };
    // In `12 in THF` the number is the sample.
    let is_dissolved = words.windows(2).any(|pair| pair[0].is_digits() && pair[1].text == "in");
    masses.is_empty() && !is_dissolved && !words.iter().any(is_code)
}

/// Whether one of the `role_words` says what the run is, and not what was added to it or taken from it.
fn names_itself(words: &[Word], role_words: &[&str]) -> bool {
    words.iter().enumerate().any(|(index, word)| {
        let is_joined = |word: &Word| word.is_among(JOINING_WORDS) || word.gap.contains('+');
        let is_addition = words[..=index].iter().rev().take(3).any(is_joined);
        let is_treatment = words.get(index + 1).is_some_and(|next| next.is_among(TREATMENTS));
        word.is_among(role_words) && !is_addition && !is_treatment
    })
}

#[cfg(test)]
mod tests;
