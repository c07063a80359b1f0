//! A run's name as words and groups of digits, without the dates and clock times that instruments put in it.

use std::ops::RangeInclusive;

use crate::text::day_number;

/// A date in a name is of these years.
const YEARS: RangeInclusive<u32> = 1990..=2059;
/// A number that stands alone is taken for a year only if it is one of these, since standards have such masses too.
const RECENT_YEARS: RangeInclusive<u32> = 2011..=2039;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A run of letters, in lower case, or a run of digits.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::sequence) struct Word {
    pub text: String,
    /// What stands between it and the word before.
    pub gap: String,
}

impl Word {
    pub fn is_digits(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit())
    }

    pub fn is_among(&self, list: &[&str]) -> bool {
        list.contains(&self.text.as_str())
    }

    /// Its value, if it has so many digits.
    fn number_of(&self, digits: RangeInclusive<usize>) -> Option<u32> {
        self.text.parse().ok().filter(|_| digits.contains(&self.text.len()))
    }

    fn is_month(&self) -> bool {
        self.text.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(&self.text))
    }
}

pub(in crate::sequence) fn words(text: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut gap = String::new();
    for character in text.to_lowercase().chars() {
        if !character.is_alphabetic() && !character.is_ascii_digit() {
            gap.push(character);
            continue;
        }
        match words.last_mut() {
            Some(last) if gap.is_empty() && last.is_digits() == character.is_ascii_digit() => last.text.push(character),
            _ => words.push(Word { text: character.into(), gap: std::mem::take(&mut gap) }),
        }
    }
    words
}

/// The words of a name that say something about the sample.
pub(in crate::sequence) fn words_without_dates(name: &str) -> Vec<Word> {
    let all = words(name);
    let (mut kept, mut rest) = (Vec::new(), &all[..]);
    let mut follows_date = false;
    while let Some(first) = rest.first() {
        let date = date_length(rest);
        if date > 0 {
            rest = &rest[date..];
            rest = &rest[time_length(rest)..];
        } else {
            // What stood on the two sides of a date must not be read as one number.
            let gap = if follows_date { "_".to_owned() } else { first.gap.clone() };
            kept.push(Word { text: first.text.clone(), gap });
            rest = &rest[1..];
        }
        follows_date = date > 0;
    }
    kept
}

/// The first whole date in a text, in days since 1970. Of a day and a month that could be either, the day comes first,
/// except between slashes before a time with AM or PM.
pub fn date_in(text: &str) -> Option<u32> {
    let all = words(text);
    let is_american = all.iter().any(|word| word.is_among(&["am", "pm"]));
    (0..all.len()).find_map(|start| {
        let words = &all[start..start + date_length(&all[start..])];
        let number = |word: &Word| word.text.parse::<u32>().ok();
        let month =
            |word: &Word| (1..).zip(MONTHS).find(|(_, name)| name.starts_with(&word.text)).map(|(number, _)| number);
        let [year, month, day] = match words {
            [year, month, day] if year.text.len() == 4 && year.is_digits() => {
                [number(year)?, number(month)?, number(day)?]
            }
            [name, day, year] if name.is_month() => [number(year)?, month(name)?, number(day)?],
            [day, name, year] if name.is_month() => [number(year)?, month(name)?, number(day)?],
            // Three pairs of digits with hyphens or underscores usually begin with the year.
            [year, month, day] if day.text.len() == 2 && ["-", "_"].contains(&day.gap.as_str()) => {
                [number(year)?, number(month)?, number(day)?]
            }
            [month, day, year] if is_american && day.gap == "/" => [number(year)?, number(month)?, number(day)?],
            [day, month, year] => [number(year)?, number(month)?, number(day)?],
            [stamp] if stamp.text.len() >= 8 => {
                let part = |from: usize, to: usize| stamp.text[from..to].parse::<u32>().ok();
                if YEARS.contains(&part(0, 4)?) && part(4, 6)? <= 12 {
                    [part(0, 4)?, part(4, 6)?, part(6, 8)?]
                } else {
                    [part(4, 8)?, part(2, 4)?, part(0, 2)?]
                }
            }
            _ => return None,
        };
        let (month, day) = if month > 12 { (day, month) } else { (month, day) };
        day_number(&format!("{}-{month}-{day}", if year < 100 { 2000 + year } else { year }))
    })
}

/// How many of the first words are a date.
fn date_length(words: &[Word]) -> usize {
    let is_year = |word: &Word| word.number_of(4..=4).is_some_and(|year| YEARS.contains(&year));
    let is_short = |word: &Word| word.number_of(1..=2).is_some();
    let is_day_and_month = |first: &Word, second: &Word| {
        first.number_of(1..=2).zip(second.number_of(1..=2)).is_some_and(|(a, b)| is_day_and_month(a, b))
    };
    match words {
        [a, b, c, ..] if b.gap == c.gap && is_year(a) && is_day_and_month(b, c) => 3,
        [a, b, c, ..] if b.gap == c.gap && is_day_and_month(a, b) && is_year(c) => 3,
        [a, b, c, ..] if b.gap == c.gap && b.gap != " " && is_two_digit_date([a, b, c]) => 3,
        [day, month, year, ..] if is_short(day) && month.is_month() && (is_year(year) || is_short(year)) => 3,
        [month, day, year, ..] if month.is_month() && is_short(day) && is_year(year) => 3,
        [month, year, ..] if month.is_month() && is_year(year) => 2,
        [year, month, ..] if is_year(year) && month.is_month() => 2,
        [stamp, next @ ..] if is_stamp(&stamp.text) && !next.first().is_some_and(is_unit_of_mass) => 1,
        _ => 0,
    }
}

fn is_unit_of_mass(word: &Word) -> bool {
    word.is_among(&["da", "g"])
}

/// In either order.
fn is_day_and_month(a: u32, b: u32) -> bool {
    (1..=12).contains(&a.min(b)) && a.max(b) <= 31
}

fn is_two_digit_date(parts: [&Word; 3]) -> bool {
    match parts.map(|part| part.number_of(2..=2)) {
        [Some(a), Some(b), Some(c)] => is_day_and_month(a, b) || is_day_and_month(b, c),
        _ => false,
    }
}

/// Whether these digits alone are a year, a date or a clock time. A mass of six digits nearly always ends in 00.
fn is_stamp(digits: &str) -> bool {
    let part = |from: usize, to: usize| digits.get(from..to).and_then(|part| part.parse::<u32>().ok());
    let is_date_at =
        |from: usize| part(from, from + 2).zip(part(from + 2, from + 4)).is_some_and(|(a, b)| is_day_and_month(a, b));
    let is_year_at = |from: usize| part(from, from + 4).is_some_and(|year| YEARS.contains(&year));
    match digits.len() {
        4 => part(0, 4).is_some_and(|year| RECENT_YEARS.contains(&year) && year % 10 != 0),
        6 => !digits.ends_with("00") && (is_date_at(0) || is_date_at(2) || is_clock_time(digits)),
        8 | 12 | 14 => (is_year_at(0) && is_date_at(4)) || (is_date_at(0) && is_year_at(4)),
        _ => false,
    }
}

/// Of hhmm or hhmmss.
fn is_clock_time(digits: &str) -> bool {
    let is_below = |from: usize, limit: u32| {
        digits.get(from..from + 2).and_then(|pair| pair.parse::<u32>().ok()).is_some_and(|value| value < limit)
    };
    is_below(0, 24) && is_below(2, 60) && (digits.len() == 4 || (digits.len() == 6 && is_below(4, 60)))
}

/// How many of the words after a date are its clock time.
fn time_length(words: &[Word]) -> usize {
    let start = usize::from(words.first().is_some_and(|word| word.text == "t"));
    let pairs = words[start..].iter().take(3).take_while(|word| word.number_of(2..=2).is_some_and(|pair| pair < 60));
    match (pairs.count(), words.get(start)) {
        (count @ (2 | 3), _) => start + count,
        (_, Some(word)) if is_clock_time(&word.text) => start + 1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(name: &str) -> String {
        words_without_dates(name).iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn dates_and_clock_times_go_in_every_usual_spelling() {
        let stamps = [
            "2025-03-14",
            "2025_03_14",
            "14.03.2025",
            "3/14/2025",
            "25-03-14",
            "20250314",
            "14032025",
            "250314",
            "140325",
            "14Mar2025",
            "March 14 2025",
            "Mar 2025",
            "2025",
            "20260312 100400",
            "2026-03-12T10-29-43",
            "2026-03-12 1029",
            "20260312102943",
            "102943",
        ];
        for stamp in stamps {
            assert_eq!(kept(&format!("{stamp}_PS_580")), "ps 580", "{stamp}");
            assert_eq!(kept(&format!("PS 580 {stamp}")), "ps 580", "{stamp}");
        }
    }

    #[test]
    fn a_whole_date_is_read() {
        for text in [
            "2025_03_14_PS",
            "lot 7 14.03.2025",
            "3/14/2025 7:14:27 PM EDT",
            "Friday 14/03/25 15:43:47",
            "25-03-14",
            "20250314 102943",
            "14032025",
            "14 Mar 2025",
            "March 14, 2025",
        ] {
            assert_eq!(date_in(text), day_number("2025-03-14"), "{text}");
        }
        assert_eq!(date_in("8/2/2022 7:14:27 PM"), day_number("2022-08-02"));
        assert_eq!(date_in("02/08/2022 17:08:21"), day_number("2022-08-02"));
        assert_eq!(["PS 2025", "250314", "PS 280 000"].map(date_in), [None; 3]);
    }

    #[test]
    fn masses_that_look_like_them_stay() {
        for mass in ["2000", "2030", "1990", "120000", "100400", "184990", "12000000", "120312 da"] {
            assert_eq!(kept(&format!("PS {mass}")), format!("ps {mass}"));
        }
    }
}
