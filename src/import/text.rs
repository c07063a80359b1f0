//! From bytes to text, and from lines to cells.

use std::borrow::Cow;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::import::ImportError;

const MOST_CELLS: usize = 1000;
/// Room for several traces of the greatest length, one below the other.
const MOST_LINES: usize = 10_000_000;

/// The text, with every kind of line end turned into `\n`.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ImportError> {
    let head = &bytes[..bytes.len().min(1000)];
    let zeros_from = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if 5 * zeros_from(1) > 2 * head.len() => UTF_16LE,
        None if 5 * zeros_from(0) > 2 * head.len() => UTF_16BE,
        None if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None if is_japanese(bytes) => SHIFT_JIS,
        None => WINDOWS_1252,
    };
    let mut text = encoding.decode(bytes).0;
    let length = text.trim_end_matches(['\0', '\u{1a}']).len();
    if length < text.len() {
        text.to_mut().truncate(length);
    }
    if text.trim().is_empty() {
        return Err(ImportError::Empty);
    }
    if text.chars().take(4000).any(|c| c < '\t' || ('\u{e}'..'\u{1a}').contains(&c)) {
        return Err(ImportError::Binary);
    }
    let text = if text.is_ascii() { text } else { text.chars().map(narrow).collect() };
    Ok(if text.contains('\r') { with_line_feeds(&text).into() } else { text })
}

/// East Asian keyboards type a wide minus, point and digits.
fn narrow(character: char) -> char {
    match character {
        '\u{ff0d}' | '\u{ff0e}' | '\u{ff10}'..='\u{ff19}' => {
            char::from_u32(character as u32 - 0xfee0).unwrap_or(character)
        }
        _ => character,
    }
}

/// A line may end in LF, CR, CR LF or CR CR LF.
fn with_line_feeds(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some((line, after)) = rest.split_once('\r') {
        text.push_str(line);
        text.push('\n');
        rest = after.strip_prefix("\r\n").or(after.strip_prefix('\n')).unwrap_or(after);
    }
    text + rest
}

/// The trimmed, unquoted cells of one line. A space as `delimiter` stands for any run of blanks.
///
/// Line by line, so that a stray quote in a title cannot swallow the table below it.
pub fn cells(line: &str, delimiter: char) -> Vec<&str> {
    each_cell(line, delimiter).collect()
}

/// As `cells`.
pub fn each_cell(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let splits = move |c: char| if delimiter == ' ' { c.is_whitespace() } else { c == delimiter };
    let mut rest = Some(line);
    let cells = std::iter::from_fn(move || {
        let (text, mut quoted) = (rest?, false);
        // Most cells hold no blank or quote, and need no more than this look at their bytes.
        let is_bare = |byte: &u8| (b'#'..=b'~').contains(byte) && char::from(*byte) != delimiter;
        let (bare, after) = text.split_at(text.bytes().take_while(is_bare).count());
        if after.bytes().next().is_none_or(|byte| char::from(byte) == delimiter) {
            rest = after.get(1..);
            return Some((bare, bare));
        }
        let split = text.split_once(|c: char| {
            quoted ^= c == '"';
            !quoted && splits(c)
        });
        rest = split.map(|(_, after)| after);
        let part = split.map_or(text, |(part, _)| part);
        Some((part, part.trim().trim_matches('"').trim()))
    });
    cells.filter(move |(part, _)| delimiter != ' ' || !part.is_empty()).map(|(_, cell)| cell).take(MOST_CELLS)
}

/// A text that ends with a line end gets a last, empty line.
pub fn lines(text: &str) -> Result<Vec<&str>, ImportError> {
    Some(text.split('\n').take(MOST_LINES + 1).collect::<Vec<_>>())
        .filter(|lines| lines.len() <= MOST_LINES)
        .ok_or(ImportError::TooManyPoints)
}

/// The value of the first line near the top that is `key`, a separator and a value.
pub fn field<'a>(lines: &[&'a str], key: &str) -> Option<&'a str> {
    let value = |line: &&'a str| {
        let (start, rest) = line.trim_start_matches(['"', ' ', '\t']).split_at_checked(key.len())?;
        let rest = rest.trim_start_matches('"');
        let is_separated = rest.starts_with(['\t', ',', ';'])
            || (rest.starts_with(' ') && !line.contains('\t') && !rest.ends_with(':'));
        (start.eq_ignore_ascii_case(key) && is_separated).then(|| rest.trim_matches(['\t', ',', ';', ' ', '"']))
    };
    lines.iter().take(300).find_map(value).filter(|value| !value.is_empty())
}

/// Accented letters in Windows-1252 can pass for Shift-JIS, but only as lone characters.
pub fn is_japanese(bytes: &[u8]) -> bool {
    let is_wide = |c: char| matches!(c, '\u{3000}'..='\u{9fff}' | '\u{ff01}'..='\u{ff5e}');
    let text = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).unwrap_or_default();
    text.chars().zip(text.chars().skip(1)).any(|(a, b)| is_wide(a) && is_wide(b))
        || text.contains(['\u{2212}', '\u{ff0d}'])
}
