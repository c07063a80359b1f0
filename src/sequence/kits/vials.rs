//! Which vials of a kit a run could be, by its name.

use crate::calibration::{Material, StandardSet, Vial};
use crate::sequence::names::{COLOURS, Word, stem, words, words_without_dates};
use crate::sequence::{Injection, Role};

/// A mass in a name is the certified one, rounded by at most this share.
const ROUNDING: f64 = 0.1;

/// What is compared with a kit's vials.
pub(super) struct Label {
    /// The words of the sample's name, and those of its file's.
    names: [Vec<Word>; 2],
    masses: Vec<f64>,
    material: Option<&'static str>,
    is_standard: bool,
}

impl Label {
    pub fn of<T>(run: &Injection<T>) -> Self {
        let is_standard = run.role == Role::Standard;
        Self {
            names: [run.summary.name.as_str(), stem(&run.file)].map(words_without_dates),
            masses: run.standards.iter().map(|standard| standard.mp).collect(),
            material: run.material,
            is_standard,
        }
    }

    /// The places in the kit of the vials that fit best: by name, else by colour, else by the masses in the name.
    pub fn vials_in(&self, kit: &StandardSet) -> Vec<usize> {
        let of_kit = kit.material.as_deref().and_then(Material::named);
        if self.material.zip(of_kit).is_some_and(|(named, of_kit)| named != of_kit.name) {
            return Vec::new();
        }
        let fits: [fn(&Self, &Vial) -> Option<f64>; 3] = [Self::fit_of_name, Self::fit_of_colour, Self::fit_of_masses];
        for fit in fits {
            let scores: Vec<Option<f64>> = kit.vials.iter().map(|vial| fit(self, vial)).collect();
            if let Some(best) = scores.iter().flatten().copied().reduce(f64::max) {
                return (0..scores.len()).filter(|&index| scores[index] == Some(best)).collect();
            }
        }
        Vec::new()
    }

    /// Whether its name leaves no doubt that it is a standard, which `Nile red` does not.
    pub fn is_surely(&self, vial: &Vial) -> bool {
        let is_vials_name = |name: &Vec<Word>| texts(name) == texts(&words(&vial.name));
        // A colour is a common word, and a product's code is not.
        let is_code = vial.name.contains(|c: char| c.is_ascii_digit());
        self.is_standard || is_code || self.names.iter().any(is_vials_name)
    }

    /// Whether its name has a word of that kit's title which the other's title lacks.
    pub fn prefers(&self, kit: &StandardSet, other: &StandardSet) -> bool {
        let (title, other_title) = (words(&kit.name), words(&other.name));
        let is_telling = |word: &&Word| {
            // A short number in a name counts the injections.
            !texts(&other_title).contains(&word.text.as_str())
                && Material::named(&word.text).is_none()
                && (!word.is_digits() || word.text.len() > 4)
        };
        title
            .iter()
            .filter(is_telling)
            .any(|word| self.names.iter().any(|name| texts(name).contains(&word.text.as_str())))
    }

    /// The more of the name a vial's name explains, the better. `F-10` is in `PS_Tosoh_F10`, and `F-1` is not.
    fn fit_of_name(&self, vial: &Vial) -> Option<f64> {
        let vial_name = words(&vial.name);
        let wanted = texts(&vial_name);
        // Any sample's name may hold a bare number, or a single letter.
        let is_plain = vial_name.iter().all(Word::is_digits) || vial.name.chars().count() < 2;
        let is_in = |name: &Vec<Word>| texts(name).windows(wanted.len()).any(|part| part == wanted);
        if wanted.is_empty() || (is_plain && !(self.is_standard && self.masses.is_empty())) {
            return None;
        }
        // The sample's name goes first, since the file's may end in the injection's number.
        let place = self.names.iter().position(is_in)?;
        Some(wanted.len() as f64 - 0.5 * place as f64)
    }

    fn fit_of_colour(&self, vial: &Vial) -> Option<f64> {
        let has = |words: &[Word], colour: &[&str]| words.iter().any(|word| word.is_among(colour));
        let colour = COLOURS.into_iter().find(|colour| has(&words(&vial.name), colour))?;
        self.names.iter().any(|name| has(name, colour)).then_some(1.0)
    }

    fn fit_of_masses(&self, vial: &Vial) -> Option<f64> {
        if !self.is_standard || self.masses.len() != vial.standards.len() {
            return None;
        }
        let misses = super::masses_of(vial)
            .into_iter()
            .zip(&self.masses)
            .map(|(certified, named)| (named / certified - 1.0).abs());
        misses.reduce(f64::max).filter(|miss| *miss < ROUNDING).map(|miss| -miss)
    }
}

/// Numbers lose their leading zeros, so that `vial 03` is vial 3.
fn texts(words: &[Word]) -> Vec<&str> {
    words.iter().map(|word| word.text.trim_start_matches('0')).collect()
}
