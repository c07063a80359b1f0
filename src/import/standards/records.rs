//! A short table as rows of cells. Unlike a run's, its cells may be names, or numbers with their units.

use super::TableError;
use super::columns::Role;
use super::quantities::{Quantity, is_unit};
use crate::import::containers::workbook;
use crate::import::text;

/// A vendor's slice table can serve as a calibration, and has up to some thousands of rows.
const MOST_ROWS: usize = 5000;
/// No kit and no calibration has more standards, and no run has so few points.
const MOST_STANDARDS: usize = 100;
const MOST_COLUMNS: usize = 100;
/// Of a text. It allows `MOST_ROWS` long lines.
const GREATEST_SIZE: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Delimiter {
    Character(char),
    /// A list as in a sentence, perhaps after a colon. Commas within numbers are left alone.
    CommaAndSpace,
    /// Single spaces within names and headings are left alone.
    SeveralSpaces,
}

/// Of those that fit equally well, the first is taken. A comma comes last, since it may be a decimal mark.
const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Character('\t'),
    Delimiter::Character(';'),
    Delimiter::Character('|'),
    Delimiter::CommaAndSpace,
    Delimiter::SeveralSpaces,
    Delimiter::Character(' '),
    Delimiter::Character(','),
];

#[derive(Clone, Debug)]
pub struct Record {
    /// In the file, counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Record {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn has_number(&self, column: usize) -> bool {
        Quantity::of(self.cell(column)).is_some()
    }

    pub fn count_numbers(&self) -> usize {
        count_numbers(&self.cells)
    }

    /// Whether it sums or averages the rows above it.
    pub fn is_summary(&self) -> bool {
        let label = self.filled().next().unwrap_or_default().trim_end_matches(':');
        ["total", "sum", "mean", "average", "summe", "mittelwert"].iter().any(|word| word.eq_ignore_ascii_case(label))
    }

    /// For a message.
    pub fn text(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" ").chars().take(80).collect()
    }
}

/// The rows of one sheet that are not empty.
pub struct Records {
    pub rows: Vec<Record>,
    /// Whether the delimiter also occurs within numbers or names, so that a row may have been split too often.
    pub is_delimiter_weak: bool,
    is_cut: bool,
}

impl Records {
    /// One for each sheet of a workbook, or one for a text.
    pub fn of_file(bytes: &[u8]) -> Result<Vec<Self>, TableError> {
        Ok(Self::texts(bytes)?.iter().map(|text| Self::of(text)).collect())
    }

    pub fn texts(bytes: &[u8]) -> Result<Vec<String>, TableError> {
        Ok(match workbook::read(bytes)? {
            Some(sheets) => sheets.iter().map(workbook::Sheet::text).collect::<Result<_, _>>()?,
            None if bytes.len() > 2 * GREATEST_SIZE => return Err(TableError::TooLong),
            None => vec![text::decode(bytes)?.into_owned()],
        })
    }

    pub fn of(text: &str) -> Self {
        let lines = (1..).zip(text.split('\n')).filter(|(_, line)| line.contains(char::is_alphanumeric));
        let lines: Vec<(usize, &str)> = lines.take(MOST_ROWS + 1).collect();
        if lines.len() > MOST_ROWS || text.len() > GREATEST_SIZE {
            return Self { rows: Vec::new(), is_delimiter_weak: false, is_cut: true };
        }
        let sample: Vec<&str> = lines.iter().take(MOST_STANDARDS).map(|(_, line)| *line).collect();
        let delimiter = delimiter_of(&sample);
        let record = |&(line, text): &(usize, &str)| {
            let mut cells = split(text, delimiter);
            // A row that was typed by hand may have a delimiter of its own.
            if cells.len() == 1 && count_numbers(&cells) == 0 {
                cells = Some(split(text, delimiter_of(&[text]))).filter(|own| count_numbers(own) >= 2).unwrap_or(cells);
            }
            Record { line, cells }
        };
        let mut rows: Vec<Record> = lines.iter().map(record).collect();
        if delimiter == Delimiter::Character(' ') {
            join_thousands(&mut rows);
        }
        Self { rows, is_delimiter_weak: matches!(delimiter, Delimiter::Character(' ' | ',')), is_cut: false }
    }

    pub fn check_length(&self) -> Result<(), TableError> {
        if self.is_cut { Err(TableError::TooLong) } else { Ok(()) }
    }

    pub fn is_short(&self) -> bool {
        !self.is_cut && self.rows.iter().filter(|row| row.count_numbers() > 0).count() <= MOST_STANDARDS
    }

    /// A row with a cell such as `98300; 13100; 1390` becomes a row for each of those numbers.
    pub fn with_lists_unfolded(&self) -> Self {
        let mut rows = Vec::new();
        for row in &self.rows {
            let Some(column) = row.cells.iter().position(|cell| is_list(cell)) else {
                rows.push(row.clone());
                continue;
            };
            for number in row.cell(column).split(';').take(MOST_STANDARDS) {
                let cell =
                    |(index, cell): (usize, &String)| if index == column { number.trim() } else { cell }.to_owned();
                rows.push(Record {
                    line: row.line,
                    cells: row.cells.iter().enumerate().take(MOST_COLUMNS).map(cell).collect(),
                });
            }
        }
        let is_cut = self.is_cut || rows.len() > MOST_ROWS;
        Self { rows: if is_cut { Vec::new() } else { rows }, is_cut, ..*self }
    }

    /// A table whose headings stand in its first column, turned so that they stand on top. Rows of fewer than three
    /// cells are titles, and stay as they are.
    pub fn transposed(&self) -> Self {
        let (body, titles): (Vec<&Record>, Vec<&Record>) = self.rows.iter().partition(|row| row.filled().count() >= 3);
        let width = body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let turned = (0..width).map(|column| Record {
            line: body[0].line,
            cells: body.iter().take(MOST_COLUMNS).map(|row| row.cell(column).to_owned()).collect(),
        });
        let rows = titles.into_iter().cloned().chain(turned).filter(|row| row.filled().next().is_some()).collect();
        Self { rows, is_delimiter_weak: false, is_cut: self.is_cut }
    }
}

fn count_numbers(cells: &[String]) -> usize {
    cells.iter().filter(|cell| Quantity::of(cell).is_some()).count()
}

fn is_list(cell: &str) -> bool {
    cell.contains(';') && cell.split(';').all(|part| Quantity::of(part.trim()).is_some())
}

/// The one that gives the most rows two numbers, and parts the headings.
fn delimiter_of(lines: &[&str]) -> Delimiter {
    let score = |delimiter: Delimiter| {
        let rows: Vec<Vec<String>> =
            lines.iter().map(|line| split(line, delimiter)).filter(|row| row.len() > 1).collect();
        let is_heading = |row: &Vec<String>| row.iter().filter(|cell| Role::of(cell) != Role::Other).count() >= 2;
        let count = |row: &Vec<String>| count_numbers(row) + row.iter().filter(|cell| is_list(cell)).count();
        let numbers: usize = rows.iter().map(|row| count(row).min(2)).sum();
        let score = numbers + if numbers > 0 && rows.iter().take(30).any(is_heading) { 3 } else { 0 };
        // These occur in no number and in few names.
        if matches!(delimiter, Delimiter::Character('\t' | ';' | '|')) { 2 * score } else { score }
    };
    let scores = DELIMITERS.map(score);
    // A title that happens to hold a number must not outweigh the rows.
    let enough = scores.iter().max().map_or(0, |best| best - best / 5);
    DELIMITERS.into_iter().zip(scores).find(|(_, score)| *score >= enough).map_or(DELIMITERS[0], |(first, _)| first)
}

fn split(line: &str, delimiter: Delimiter) -> Vec<String> {
    let line = line.strip_prefix('#').unwrap_or(line);
    let cells = |line: &str, delimiter: char| -> Vec<String> {
        text::each_cell(line, delimiter).take(MOST_COLUMNS).map(|cell| cell.chars().take(200).collect()).collect()
    };
    let without_empty = |mut cells: Vec<String>| {
        cells.retain(|cell| !cell.is_empty());
        cells
    };
    match delimiter {
        Delimiter::Character(' ') => join_words(cells(&line.replace(", ", " "), ' ')),
        Delimiter::Character(character) => cells(line, character),
        Delimiter::CommaAndSpace => cells(&line.replace(", ", "\t").replace(": ", "\t"), '\t'),
        Delimiter::SeveralSpaces => without_empty(cells(&line.replace("  ", "\t"), '\t')),
    }
}

/// Where single spaces part the cells, a unit belongs to its number, and a word to the heading or the name before it.
fn join_words(words: Vec<String>) -> Vec<String> {
    let has_numbers = count_numbers(&words) > 0;
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        let belongs_to = |last: &str| match (has_numbers, Quantity::of(last)) {
            (true, Some(_)) => is_unit(&word),
            (true, None) => Quantity::of(&word).is_none(),
            (false, _) => continues_heading(last, &word),
        };
        match cells.last_mut().filter(|last| belongs_to(last)) {
            Some(last) => *last = format!("{last} {word}"),
            None => cells.push(word),
        }
    }
    cells
}

fn continues_heading(heading: &str, word: &str) -> bool {
    const OPENING: [&str; 11] =
        ["log", "log10", "lg", "ln", "retention", "elution", "peak", "molar", "molecular", "mol", "in"];
    const CLOSING: [&str; 9] = ["code", "name", "colour", "color", "no", "no.", "number", "in", "wt"];
    let last = heading.rsplit(' ').next().unwrap_or(heading).to_lowercase();
    let is_open = heading.matches(['(', '[']).count() > heading.matches([')', ']']).count();
    is_open
        || word.starts_with(['(', '[', '/'])
        || heading.ends_with('/')
        || OPENING.contains(&last.as_str())
        || CLOSING.contains(&word.to_lowercase().as_str())
        || (is_unit(word) && word.len() > 1 && !is_unit(heading))
}

/// Joins `459` and `000` in the rows that have more cells than there are headings, or more than two numbers.
fn join_thousands(rows: &mut [Record]) {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
    let is_group = |pair: &[String]| {
        let lead = pair[0].split(' ').next().unwrap_or_default();
        is_digits(&pair[0]) && lead.len() <= 3 && is_digits(&pair[1]) && pair[1].len() == 3
    };
    let mut width = None;
    for row in rows {
        if row.count_numbers() == 0 {
            let is_heading = row.cells.iter().filter(|cell| Role::of(cell) != Role::Other).count() >= 2;
            width = if is_heading { Some(row.cells.len()) } else { width };
        }
        while width.map_or(row.count_numbers() > 2, |width| row.cells.len() > width)
            && let Some(first) = row.cells.windows(2).position(is_group)
        {
            let group = row.cells.remove(first + 1);
            row.cells[first] = format!("{} {group}", row.cells[first]);
        }
    }
}
