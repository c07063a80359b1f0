//! The tables of JCAMP-DX, whose numbers are plain or compressed (McDonald and Wilks, Appl. Spectrosc. 1988, 42, 151).
//!
//! A letter stands for a number's sign and first digit, and says what the number is: a value, the difference from the
//! value before, or how often the last of those occurs in all.

use crate::import::{GREATEST_POINT_COUNT, ImportError};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    /// NaN for `?`, which marks a missing one.
    Value(f64),
    Difference(f64),
    Count(f64),
}

type Kind = fn(f64) -> Token;

/// The kind of token that a letter begins, whether it is negative, and its first digit.
fn letter(byte: u8) -> Option<(Kind, bool, u8)> {
    Some(match byte {
        b'@'..=b'I' => (Token::Value, false, byte - b'@'),
        b'a'..=b'i' => (Token::Value, true, byte - b'a' + 1),
        b'%' => (Token::Difference, false, 0),
        b'J'..=b'R' => (Token::Difference, false, byte - b'J' + 1),
        b'j'..=b'r' => (Token::Difference, true, byte - b'j' + 1),
        b'S'..=b'Z' => (Token::Count, false, byte - b'S' + 1),
        b's' => (Token::Count, false, 9),
        _ => return None,
    })
}

/// `None` for a line with anything else. In a table that `is_plain`, `E` begins an exponent and is no digit 5.
fn tokens(line: &str, is_plain: bool) -> Option<Vec<Token>> {
    let digits = |text: &str| text.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let (mut rest, mut tokens) = (line, Vec::new());
    loop {
        rest = rest.trim_start_matches([' ', '\t', ',', ';', '(', ')']);
        let Some(first) = rest.bytes().next() else { return Some(tokens) };
        let mut length = 1 + digits(rest.get(1..)?);
        if first == b'?' {
            tokens.push(Token::Value(f64::NAN));
        } else if let Some((kind, is_negative, digit)) = letter(first) {
            let size: f64 = format!("{digit}{}", &rest[1..length]).parse().ok()?;
            tokens.push(kind(if is_negative { -size } else { size }));
        } else {
            match rest.as_bytes()[length..] {
                [b'E' | b'e', b'+' | b'-', b'0'..=b'9', ..] => length += 2 + digits(&rest[length + 2..]),
                [b'E' | b'e', b'0'..=b'9', ..] if is_plain => length += 1 + digits(&rest[length + 1..]),
                _ => {}
            }
            tokens.push(Token::Value(rest[..length].parse().ok()?));
        }
        rest = &rest[length..];
    }
}

fn damaged(line: usize, fault: &str) -> ImportError {
    ImportError::damaged("JCAMP-DX file", format!("line {line} {fault}"))
}

/// Every number of a table of pairs, with its line.
pub fn plain_values(lines: &[(usize, &str)]) -> Result<Vec<(usize, f64)>, ImportError> {
    let mut values = Vec::new();
    for &(line, text) in lines {
        for token in tokens(text, true).ok_or_else(|| damaged(line, "holds no numbers"))? {
            let Token::Value(value) = token else { return Err(damaged(line, "holds no plain numbers")) };
            values.push((line, value));
        }
        if values.len() > 2 * GREATEST_POINT_COUNT {
            return Err(ImportError::TooManyPoints);
        }
    }
    Ok(values)
}

/// The signal of a table whose lines each begin with a position, each value with its line.
pub fn ordinates(lines: &[(usize, &str)]) -> Result<Vec<(usize, f64)>, ImportError> {
    // Without any other letter, and with a separator on every line, an E is an exponent's.
    let is_plain = lines.iter().all(|(_, text)| {
        !text.bytes().any(|byte| letter(byte).is_some() && !matches!(byte, b'E' | b'e'))
            && text.trim().contains([' ', '\t', ','])
    });
    let (mut values, mut is_check_due): (Vec<(usize, f64)>, bool) = (Vec::new(), false);
    for &(line, text) in lines {
        let tokens = tokens(text, is_plain).ok_or_else(|| damaged(line, "holds no numbers"))?;
        // What a count repeats: a difference, or with a value no change.
        let mut difference = None;
        for (i, token) in tokens.into_iter().enumerate().skip(1) {
            let last = values.last().map(|(_, value)| *value);
            match (token, last) {
                // After a difference, the next line begins with the same value again, as a check.
                (Token::Value(value), Some(last)) if i == 1 && is_check_due => {
                    if (value - last).abs() > 1e-6 * last.abs().max(1.0) {
                        return Err(damaged(line, "does not continue the line before it"));
                    }
                }
                (Token::Value(value), _) => {
                    values.push((line, value));
                    difference = None;
                }
                (Token::Difference(step), Some(last)) => {
                    values.push((line, last + step));
                    difference = Some(step);
                }
                (Token::Count(count), Some(last)) if count <= GREATEST_POINT_COUNT as f64 => {
                    values.extend((1..count as u32).map(|k| (line, last + f64::from(k) * difference.unwrap_or(0.0))));
                }
                _ => return Err(damaged(line, "holds a difference or a count that cannot be right")),
            }
            if values.len() > GREATEST_POINT_COUNT {
                return Err(ImportError::TooManyPoints);
            }
        }
        is_check_due = difference.is_some();
    }
    Ok(values)
}
