//! The molar masses in a run's name, as people write them. Counts, codes and other quantities are passed over.

use std::ops::Range;

use super::vocabulary::{COUNTERS, MASS_LABELS, OTHER_UNITS, SALTS, STANDARD_HINTS, STANDARD_WORDS};
use super::words::Word;
use crate::calibration::Material;
use crate::text::multiplier;

/// In g/mol. Smaller numbers in a name are nearly always counts.
const MASSES: Range<f64> = 150.0..1e8;
/// What sets off thousands, beside a comma, a point and a space.
const APOSTROPHES_AND_THIN_SPACES: [&str; 5] = ["'", "’", "\u{a0}", "\u{2009}", "\u{202f}"];

/// A number, as the words of a name spell it.
struct Number {
    /// With its unit applied.
    value: f64,
    words: Range<usize>,
    /// Whether a unit, or its spelling, shows that it is a mass.
    is_marked: bool,
}

/// In g/mol, descending.
pub(super) fn masses_in(words: &[Word]) -> Vec<f64> {
    let mut numbers: Vec<Number> = Vec::new();
    let mut start = 0;
    while start < words.len() {
        match number_at(words, start) {
            Some(number) => {
                start = number.words.end;
                numbers.push(number);
            }
            None => start += 1,
        }
    }
    numbers.retain(|number| MASSES.contains(&number.value) && is_mass(number, words));
    if numbers.len() > 1 && numbers.last().is_some_and(|last| is_run_number(last, words)) {
        numbers.pop();
    }
    // In `Mp=120000 Mw=125000` the others describe the same standard.
    let is_labelled =
        |number: &Number, labels: &[&str]| number.words.start > 0 && words[number.words.start - 1].is_among(labels);
    if let Some(best) = MASS_LABELS.iter().position(|label| numbers.iter().any(|number| is_labelled(number, &[label])))
    {
        numbers.retain(|number| !is_labelled(number, &MASS_LABELS[best + 1..]));
    }
    // In `4900 rep2 1430` the masses have ended with the count.
    let follows_count = |number: &Number| matches!(&words[..number.words.start], [.., counter, count] if counter.is_among(COUNTERS) && count.is_digits());
    if let Some(position) = numbers.iter().skip(1).position(|number| !number.is_marked && follows_count(number)) {
        numbers.remove(position + 1);
    }
    let mut masses: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    masses.sort_by(|a, b| b.total_cmp(a));
    masses.dedup();
    masses
}

fn number_at(words: &[Word], start: usize) -> Option<Number> {
    let first = words.get(start).filter(|word| word.is_digits())?;
    let (mut digits, mut end) = (first.text.clone(), start + 1);
    while is_group_of_thousands(words, start, end) {
        digits.push_str(&words[end].text);
        end += 1;
    }
    let is_grouped = end > start + 1 && words[start + 1].gap != " ";
    let digits_at = |index: usize, gaps: &[&str]| {
        words.get(index).filter(|word| word.is_digits() && gaps.contains(&word.gap.as_str()))
    };

    let mut fraction = digits_at(end, &[".", ","]).map(|word| word.text.as_str());
    end += usize::from(fraction.is_some());
    let mut exponent = 0;
    if let Some(power) = digits_at(end + 1, &["", "+"]).filter(|_| words[end].text == "e" && words[end].gap.is_empty())
    {
        exponent = power.text.parse().ok()?;
        end += 2;
    }
    let unit = words.get(end).filter(|word| word.gap.chars().count() <= 1).and_then(|word| multiplier(&word.text));
    if let Some(factor) = unit {
        // In `2k5` and `1M07` the unit stands for the decimal point.
        let is_point = fraction.is_none() && words[end].text.len() == 1 && words[end].gap.is_empty();
        if let Some(decimals) = digits_at(end + 1, &[""]).filter(|word| is_point && word.text.len() <= 2) {
            fraction = Some(&decimals.text);
            end += 1;
        }
        exponent += factor.log10().round() as i32;
        end += 1;
    }
    let value = format!("{digits}.{}e{exponent}", fraction.unwrap_or("0")).parse().ok()?;
    Some(Number { value, words: start..end, is_marked: is_grouped || exponent != 0 || unit.is_some() })
}

/// Whether the word at `index` continues the whole number that begins at `start`.
fn is_group_of_thousands(words: &[Word], start: usize, index: usize) -> bool {
    let Some(group) = words.get(index).filter(|word| word.is_digits() && word.text.len() == 3) else { return false };
    let lead = &words[start].text;
    if lead.len() > 3 || lead.starts_with('0') {
        return false;
    }
    if index > start + 1 {
        return group.gap == words[start + 1].gap && (group.gap != " " || group.text.ends_with('0'));
    }
    let unit = words.get(index + 1).and_then(|word| multiplier(&word.text));
    match group.gap.as_str() {
        "." => unit.is_none_or(|factor| factor == 1.0),
        "," => unit.is_none_or(|factor| factor < 1e6),
        // `Std 3 580` is a count and a mass, and `PS 945 580` is two masses.
        " " => {
            let is_count = lead.len() < 3 && start > 0 && is_counting(&words[start - 1]);
            let is_one_number = group.text.starts_with('0') || group.text.ends_with("00") || lead.len() < 3;
            group.text.ends_with('0') && (group.text == "000" || (is_one_number && !is_count))
        }
        gap => APOSTROPHES_AND_THIN_SPACES.contains(&gap),
    }
}

fn is_counting(word: &Word) -> bool {
    word.is_among(COUNTERS) || word.is_among(STANDARD_WORDS) || word.is_among(STANDARD_HINTS)
}

fn is_mass(number: &Number, words: &[Word]) -> bool {
    let first = &words[number.words.start];
    let before = number.words.start.checked_sub(1).map(|index| &words[index]);
    let after = words.get(number.words.end);
    // `0.1M` and `1M NaCl` are the eluent's salt.
    if first.text.starts_with('0') || after.is_some_and(|word| word.is_among(SALTS)) {
        return false;
    }
    if number.is_marked {
        return true;
    }
    let is_other_quantity = after.is_some_and(|word| word.is_among(OTHER_UNITS) && word.gap.len() <= 1);
    if is_other_quantity || first.gap.contains('#') {
        return false;
    }
    let Some(before) = before.filter(|word| !word.is_digits()) else { return true };
    if before.is_among(MASS_LABELS) {
        return true;
    }
    let names_a_standard = Material::named(&before.text).is_some() || before.is_among(STANDARD_WORDS);
    match first.gap.as_str() {
        // `A1000` and `P-800` are products, and `PS-312` is a page of a notebook.
        "" => names_a_standard,
        "-" => (names_a_standard || multiplier(&before.text).is_some()) && first.text.ends_with('0'),
        _ => !before.is_among(COUNTERS),
    }
}

/// Instruments end a file's name with its place in the sequence.
fn is_run_number(number: &Number, words: &[Word]) -> bool {
    let word = &words[number.words.start];
    !number.is_marked && number.words.end == words.len() && word.gap != " " && !word.text.ends_with(['0', '5'])
}
