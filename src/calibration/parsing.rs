//! Masses, tables and coefficients as people type or paste them.

use super::{CalibrationError, CalibrationPoint};
use crate::text::parse_number;

/// The g/mol in one of a unit of mass.
pub fn multiplier(unit: &str) -> Option<f64> {
    match unit {
        "da" | "g" | "g/mol" => Some(1.0),
        "k" | "kd" | "kda" | "kg" | "kg/mol" => Some(1e3),
        "m" | "mda" => Some(1e6),
        _ => None,
    }
}

/// A number in which commas before groups of three digits separate thousands.
pub fn ungrouped(text: &str) -> Option<f64> {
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
