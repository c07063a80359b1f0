//! Masses and coefficients as people type or paste them.

use super::CalibrationError;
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
    fn typed_coefficients() {
        for text in ["10.2,-0.35", "10,2; −0,35", "10.2\n-0.35", "10.2, -0.35"] {
            assert_eq!(parse_coefficients(text), Ok(vec![10.2, -0.35]), "{text}");
        }
    }
}
