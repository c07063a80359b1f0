//! Excel 95 and 97 workbooks: BIFF5 and BIFF8 records in a compound file.
//!
//! Older Polymer Char software writes a container that breaks the format's rules, which
//! validating readers refuse. This one follows only the workbook's own chain of sectors.

use encoding_rs::WINDOWS_1252;

use crate::import::ImportError;
use crate::import::containers::workbook::{Cell, Sheet};

const SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// The kinds of record that are read, by their names in [MS-XLS] 2.3.
mod kind {
    pub const FORMULA: usize = 0x06;
    pub const EOF: usize = 0x0A;
    pub const FILE_PASS: usize = 0x2F;
    pub const CONTINUE: usize = 0x3C;
    pub const BOUND_SHEET: usize = 0x85;
    pub const MUL_RK: usize = 0xBD;
    pub const R_STRING: usize = 0xD6;
    pub const XF: usize = 0xE0;
    pub const SST: usize = 0xFC;
    pub const LABEL_SST: usize = 0xFD;
    pub const NUMBER: usize = 0x203;
    pub const LABEL: usize = 0x204;
    pub const BOOL_ERR: usize = 0x205;
    pub const STRING: usize = 0x207;
    pub const RK: usize = 0x27E;
    pub const FORMAT: usize = 0x41E;
    pub const BOF: usize = 0x809;
}

/// The built-in number formats that show a time and no date, such as `mm:ss`.
const TIME_FORMATS: [usize; 7] = [18, 19, 20, 21, 45, 46, 47];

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
    if !bytes.starts_with(SIGNATURE) {
        return Ok(None);
    }
    let locked = ImportError::Password("workbook".into());
    // A newer workbook with a password is wrapped in this older container.
    if stream_named(bytes, &["EncryptedPackage"]).is_some() {
        return Err(locked);
    }
    let Some(stream) = stream_named(bytes, &["Workbook", "Book"]) else { return Ok(None) };
    let globals: Vec<Record> = records(&stream).take_while(|(kind, _)| *kind != kind::EOF).collect();
    if globals.iter().any(|(kind, _)| *kind == kind::FILE_PASS) {
        return Err(locked);
    }
    let sheets = sheets(&stream, &globals);
    sheets.map(Some).ok_or_else(|| ImportError::damaged("workbook", "it is incomplete, or older than Excel 95"))
}

/// The stream that has the first of `names` which any has.
fn stream_named(file: &[u8], names: &[&str]) -> Option<Vec<u8>> {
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
    let name_of = |entry: &[u8]| -> String {
        entry[..64].iter().step_by(2).map(|byte| char::from(*byte)).take_while(|c| *c != '\0').collect()
    };
    let named = |name: &&str| directory.chunks_exact(128).find(|entry| name_of(entry).eq_ignore_ascii_case(name));
    let entry = names.iter().find_map(named)?;
    if long(entry, 120)? >= 4096 {
        return Some(stream(long(entry, 116)?));
    }
    let small_next: Vec<usize> = longs(&stream(long(file, 60)?)).collect();
    Some(chain(&stream(long(&directory, 116)?), 64, &small_next, long(entry, 116)?))
}

/// Its kind and its body.
type Record<'a> = (usize, &'a [u8]);

fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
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

/// What all the sheets of a workbook share.
struct Book {
    /// Excel 95 writes texts as bytes, without the flags that say how wide their characters are.
    is_old: bool,
    strings: Vec<String>,
    /// For each cell style, whether it shows a time.
    shows_time: Vec<bool>,
}

impl Book {
    fn of(globals: &[Record]) -> Option<Self> {
        let version = short(globals.first()?.1, 0).filter(|version| [0x500, 0x600].contains(version))?;
        let table = globals.iter().skip_while(|(kind, _)| *kind != kind::SST);
        let parts: Vec<&[u8]> =
            table.take_while(|(kind, _)| [kind::SST, kind::CONTINUE].contains(kind)).map(|record| record.1).collect();
        let strings = if parts.is_empty() { Vec::new() } else { shared_strings(&parts)? };
        let mut book = Self { is_old: version == 0x500, strings, shows_time: Vec::new() };

        let of_kind = |wanted: usize| globals.iter().filter(move |(kind, _)| *kind == wanted).map(|record| record.1);
        let time_format = |body: &[u8]| {
            let code = if book.is_old {
                book.text(body.get(3..)?, (*body.get(2)?).into())?
            } else {
                book.counted_text(body.get(2..)?)?
            };
            short(body, 0).filter(|_| is_time_format(&code))
        };
        let formats: std::collections::BTreeSet<usize> =
            of_kind(kind::FORMAT).filter_map(time_format).chain(TIME_FORMATS).collect();
        book.shows_time =
            of_kind(kind::XF).map(|body| short(body, 2).is_some_and(|format| formats.contains(&format))).collect();
        Some(book)
    }

    /// Of so many characters.
    fn text(&self, bytes: &[u8], count: usize) -> Option<String> {
        if self.is_old {
            return Some(WINDOWS_1252.decode(&bytes[..count.min(200).min(bytes.len())]).0.into_owned());
        }
        let (flags, rest) = bytes.split_first()?;
        Some(characters(rest, flags & 1 != 0, count))
    }

    /// Of bytes that begin with its length.
    fn counted_text(&self, bytes: &[u8]) -> Option<String> {
        self.text(bytes.get(2..)?, short(bytes, 0)?)
    }

    /// A time is stored in days, which must not be taken for minutes.
    fn number(&self, value: f64, style: Option<usize>) -> Cell {
        let is_time = style.and_then(|style| self.shows_time.get(style)) == Some(&true);
        is_time.then(|| Cell::of_time(value)).flatten().unwrap_or(Cell::Number(value))
    }

    /// The cells of the sheet whose records begin `stream`. Each takes up `room`.
    fn cells(&self, stream: &[u8], room: &mut usize) -> Option<Vec<(usize, usize, Cell)>> {
        let (mut cells, mut depth, mut formula) = (Vec::new(), 0, None);
        for (kind, body) in records(stream) {
            let number = || Some(self.number(f64::from_le_bytes(bytes_at(body, 6)?), short(body, 4)));
            let packed =
                |cell: &[u8]| Some(self.number(packed(u32::from_le_bytes(bytes_at(cell, 2)?)), short(cell, 0)));
            let unreadable = || Some(Cell::Text("?".to_owned()));
            let mut place = short(body, 0).zip(short(body, 2));
            let contents: Vec<Option<Cell>> = match kind {
                kind::EOF if depth <= 1 => return Some(cells),
                kind::BOF | kind::EOF => {
                    depth += if kind == kind::BOF { 1 } else { -1 };
                    continue;
                }
                // A chart within the sheet keeps copies of its values, in records like those of cells.
                _ if depth > 1 => continue,
                kind::NUMBER => vec![number()],
                // A formula holds its last result. One that is a text follows in a record of its own.
                kind::FORMULA => match (short(body, 12), body.get(6)) {
                    (Some(0xFFFF), Some(0)) => {
                        formula = place;
                        continue;
                    }
                    (Some(0xFFFF), Some(3)) => continue,
                    (Some(0xFFFF), _) => vec![unreadable()],
                    _ => vec![number()],
                },
                kind::STRING if formula.is_some() => {
                    place = formula.take();
                    vec![self.counted_text(body).map(Cell::Text)]
                }
                kind::RK | kind::MUL_RK => body.get(4..)?.chunks_exact(6).map(packed).collect(),
                kind::LABEL_SST => vec![self.strings.get(long(body, 6)?).cloned().map(Cell::Text)],
                kind::LABEL | kind::R_STRING => vec![Some(Cell::Text(self.counted_text(body.get(6..)?)?))],
                kind::BOOL_ERR => vec![unreadable()],
                _ => continue,
            };
            *room = room.checked_sub(contents.len())?;
            let (row, first) = place?;
            cells.extend((first..).zip(contents).filter_map(|(column, cell)| Some((row, column, cell?))));
        }
        None
    }
}

/// Whether a number format such as `[mm]:ss.0` shows a time and no date.
fn is_time_format(code: &str) -> bool {
    let unquoted: String = code.to_lowercase().split('"').step_by(2).collect();
    let shows_date = unquoted.split(['[', ']']).step_by(2).any(|part| part.contains(['d', 'y']));
    ["h:m", "m:s", "h]", "m]", "s]", "ss.0"].iter().any(|pattern| unquoted.contains(pattern)) && !shows_date
}

fn sheets(stream: &[u8], globals: &[Record]) -> Option<Vec<Sheet>> {
    let book = Book::of(globals)?;
    let (mut sheets, mut room) = (Vec::new(), 4_000_000_usize);
    // The other kinds of sheet hold charts and macros.
    let is_worksheet = |(kind, header): &&Record| *kind == kind::BOUND_SHEET && header.get(5) == Some(&0);
    for (_, header) in globals.iter().filter(is_worksheet).take(50) {
        let name = book.text(header.get(7..)?, header[6].into())?;
        sheets.push(Sheet { name, cells: book.cells(stream.get(long(header, 0)?..)?, &mut room)? });
    }
    Some(sheets)
}
