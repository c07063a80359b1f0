//! Excel 97 workbooks: BIFF8 records in a compound file.
//!
//! Older Polymer Char software writes a container that breaks the format's rules, which
//! validating readers refuse. This one follows only the workbook's own chain of sectors.

use crate::import::ImportError;
use crate::import::containers::workbook::{Cell, Sheet};

const SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

fn bytes_at<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

fn short(bytes: &[u8], at: usize) -> Option<usize> {
    bytes_at(bytes, at).map(|bytes| u16::from_le_bytes(bytes).into())
}

fn long(bytes: &[u8], at: usize) -> Option<usize> {
    bytes_at(bytes, at).map(|bytes| u32::from_le_bytes(bytes) as usize)
}

fn longs(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.as_chunks().0.iter().map(|bytes| u32::from_le_bytes(*bytes) as usize)
}

/// `None` unless it is a compound file with a workbook in it.
pub fn read(bytes: &[u8]) -> Result<Option<Vec<Sheet>>, ImportError> {
    let Some(stream) = bytes.starts_with(SIGNATURE).then(|| workbook_stream(bytes)).flatten() else { return Ok(None) };
    sheets(&stream).map(Some).ok_or_else(|| {
        ImportError::damaged("workbook", "it is incomplete, locked by a password, or older than Excel 97")
    })
}

fn workbook_stream(file: &[u8]) -> Option<Vec<u8>> {
    let size = if short(file, 30)? == 12 { 4096 } else { 512 };
    let count = file.len() / size + 1;
    let sector =
        |index: usize| file.get(index.checked_add(1)?.checked_mul(size)?..).map(|rest| &rest[..size.min(rest.len())]);
    let more =
        std::iter::successors(sector(long(file, 68)?), |list| sector(long(list, size - 4)?)).take(count / 100 + 1);
    let lists = longs(file.get(76..512)?).chain(more.flat_map(|list| longs(list).take(size / 4 - 1)));
    let next: Vec<usize> = lists.filter_map(sector).flat_map(longs).take(count).collect();
    let chain = |blocks: &[u8], size: usize, next: &[usize], first: usize| -> Vec<u8> {
        let indices =
            std::iter::successors(Some(first), |index| next.get(*index).copied()).take(blocks.len() / size + 1);
        indices.map_while(|index| blocks.chunks(size).nth(index)).flatten().copied().collect()
    };
    let stream = |first: usize| chain(file.get(size..).unwrap_or_default(), size, &next, first);

    let directory = stream(long(file, 48)?);
    let is_workbook = |entry: &&[u8]| {
        let name: String =
            entry[..18].iter().step_by(2).map(|byte| char::from(*byte)).take_while(|c| *c != '\0').collect();
        name.eq_ignore_ascii_case("workbook") || name.eq_ignore_ascii_case("book")
    };
    let entry = directory.chunks_exact(128).find(is_workbook)?;
    if long(entry, 120)? >= 4096 {
        return Some(stream(long(entry, 116)?));
    }
    let small_next: Vec<usize> = longs(&stream(long(file, 60)?)).collect();
    Some(chain(&stream(long(&directory, 116)?), 64, &small_next, long(entry, 116)?))
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, (body, rest)) = (short(stream, 0)?, stream.get(4..)?.split_at_checked(short(stream, 2)?)?);
        stream = rest;
        Some((kind, body))
    })
}

/// Up to 200 of `count` characters, which are bytes or pairs of bytes.
fn characters(bytes: &[u8], is_wide: bool, count: usize) -> String {
    let units = bytes.chunks_exact(1 + usize::from(is_wide)).take(count.min(200));
    String::from_utf16_lossy(
        &units.map(|unit| u16::from_le_bytes([unit[0], *unit.get(1).unwrap_or(&0)])).collect::<Vec<_>>(),
    )
}

/// The table of strings runs on through continuation records, each of which may change a
/// string's width midway.
fn shared_strings(parts: &[&[u8]]) -> Option<Vec<String>> {
    let mut parts = parts.iter().copied();
    let (mut rest, mut strings) = (parts.next()?.get(8..)?, Vec::new());
    loop {
        if rest.is_empty() {
            let Some(next) = parts.next() else { return Some(strings) };
            rest = next;
        }
        let (mut left, flags) = (short(rest, 0)?, *rest.get(2)?);
        let (runs, extra) = (2 * usize::from(flags & 8 != 0), 4 * usize::from(flags & 4 != 0));
        let mut skipped = (if runs > 0 { 4 * short(rest, 3)? } else { 0 }).saturating_add(if extra > 0 {
            long(rest, 3 + runs)?
        } else {
            0
        });
        let (mut text, mut is_wide) = (String::new(), flags & 1 != 0);
        rest = rest.get(3 + runs + extra..)?;
        loop {
            let here = left.min(rest.len() >> usize::from(is_wide));
            text += &characters(rest, is_wide, here.min(200_usize.saturating_sub(text.len())));
            (left, rest) = (left - here, &rest[here << usize::from(is_wide)..]);
            if left == 0 {
                break;
            }
            let (width, more) = parts.next()?.split_first()?;
            (is_wide, rest) = (width & 1 != 0, more);
        }
        while skipped > rest.len() {
            (skipped, rest) = (skipped - rest.len(), parts.next()?);
        }
        rest = &rest[skipped..];
        strings.push(text);
    }
}

/// A number packed into 30 bits, as an integer or the top of a float, and perhaps in hundredths.
fn packed(bits: u32) -> f64 {
    let value =
        if bits & 2 != 0 { f64::from(bits.cast_signed() >> 2) } else { f64::from_bits(u64::from(bits & !3) << 32) };
    if bits & 1 != 0 { value / 100.0 } else { value }
}

fn sheets(stream: &[u8]) -> Option<Vec<Sheet>> {
    const END: usize = 0x0A;
    let globals: Vec<(usize, &[u8])> = records(stream).take_while(|(kind, _)| *kind != END).collect();
    if short(globals.first()?.1, 0)? != 0x600 || globals.iter().any(|(kind, _)| *kind == 0x2F) {
        return None;
    }
    let parts: Vec<&[u8]> = globals
        .iter()
        .skip_while(|(kind, _)| *kind != 0xFC)
        .take_while(|(kind, _)| [0xFC, 0x3C].contains(kind))
        .map(|record| record.1)
        .collect();
    let strings = if parts.is_empty() { Vec::new() } else { shared_strings(&parts)? };

    let (mut sheets, mut room) = (Vec::new(), 4_000_000_usize);
    for (_, header) in globals.iter().filter(|(kind, _)| *kind == 0x85).take(50) {
        let mut sheet =
            Sheet { name: characters(header.get(8..)?, header[7] & 1 != 0, header[6].into()), cells: Vec::new() };
        let mut records = records(stream.get(long(header, 0)?..)?);
        loop {
            let (kind, body) = records.next()?;
            let number = |at: usize| Some(Cell::Number(f64::from_le_bytes(bytes_at(body, at)?)));
            let contents: Vec<Option<Cell>> = match kind {
                END => break,
                0x203 => vec![number(6)],
                // A formula, with its last result if that was a number.
                0x06 => vec![number(6).filter(|_| short(body, 12) != Some(0xFFFF))],
                0x27E | 0xBD => body
                    .get(4..)?
                    .chunks_exact(6)
                    .map(|cell| Some(Cell::Number(packed(u32::from_le_bytes(bytes_at(cell, 2)?)))))
                    .collect(),
                0xFD => vec![strings.get(long(body, 6)?).cloned().map(Cell::Text)],
                0x204 => vec![Some(Cell::Text(characters(body.get(9..)?, body[8] & 1 != 0, short(body, 6)?)))],
                _ => continue,
            };
            room = room.checked_sub(contents.len())?;
            let (row, first) = (short(body, 0)?, short(body, 2)?);
            sheet.cells.extend((first..).zip(contents).filter_map(|(column, cell)| Some((row, column, cell?))));
        }
        sheets.push(sheet);
    }
    Some(sheets)
}
