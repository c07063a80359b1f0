//! From bytes to text, and from lines to cells.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ImportError;

/// The text, with every kind of line end turned into `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, ImportError> {
    let head = &bytes[..bytes.len().min(1000)];
    let zeros_from = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if 5 * zeros_from(1) > 2 * head.len() => UTF_16LE,
        None if 5 * zeros_from(0) > 2 * head.len() => UTF_16BE,
        None if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.trim().is_empty() {
        return Err(ImportError::Empty);
    }
    if text.chars().take(4000).any(|c| c < '\t' || ('\u{e}'..'\u{1a}').contains(&c)) {
        return Err(ImportError::Binary);
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// The trimmed, unquoted cells of one line. A space as `delimiter` stands for any run of blanks.
///
/// Line by line, so that a stray quote in a title cannot swallow the table below it.
pub fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let splits = |c: char| if delimiter == ' ' { c.is_whitespace() } else { c == delimiter };
    let mut quoted = false;
    let parts = line.split(|c| {
        quoted ^= c == '"';
        !quoted && splits(c)
    });
    parts.filter(|part| delimiter != ' ' || !part.is_empty()).map(|part| part.trim().trim_matches('"').trim()).collect()
}
