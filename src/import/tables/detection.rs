//! Finding the tables of numbers in a text, and their headings.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::import::points::LEAST_POINT_COUNT;
use crate::import::tables::headings::{has_word, is_axis, squeezed, unit, words};
use crate::import::tables::numbers::{is_absent, is_number};
use crate::import::text::{cells, each_cell};
use crate::import::{GREATEST_POINT_COUNT, ImportError};
use crate::trace::DetectorRole;

const GREATEST_COLUMN_COUNT: usize = 500;
/// No table of numbers within the size limit has more; only a very sparse one could.
const GREATEST_CELL_COUNT: usize = 30_000_000;
const MOST_TABLES: usize = 200;
const MOST_TITLE_ROWS: usize = 10;

/// Of a table's columns, only those that hold numbers.
pub struct Table<'a> {
    /// Where it is, in words.
    pub place: String,
    /// Empty where there is none.
    pub headings: Vec<String>,
    lines: &'a [&'a str],
    /// The lines of the file before `lines`.
    lines_before: usize,
    block: Range<usize>,
    /// The lines between the table before it and its headings.
    titles: Range<usize>,
    delimiter: char,
    filled: Vec<usize>,
    /// The headings of an axis or a detector whose column holds no numbers.
    unread: Vec<String>,
}

impl<'a> Table<'a> {
    pub fn find(sheet: &str, lines: &'a [&'a str], lines_before: usize) -> Result<Vec<Self>, ImportError> {
        let delimiter = delimiter(lines);
        let mut tables: Vec<Self> = Vec::new();
        for mut block in blocks(lines, delimiter)?.into_iter().take(MOST_TABLES) {
            let mut counts: Vec<usize> = Vec::new();
            let stride = block.len() / 1000 + 1;
            for row in block.clone().filter(|row| row - block.start < 200 || row % stride == 0) {
                let cells = cells(lines[row], delimiter);
                counts.resize(counts.len().max(cells.len()), 0);
                counts.iter_mut().zip(cells).for_each(|(count, cell)| *count += usize::from(is_number(cell)));
            }
            let filled: Vec<usize> =
                (0..counts.len().min(GREATEST_COLUMN_COUNT)).filter(|&i| counts[i] >= LEAST_POINT_COUNT).collect();
            if filled.len() * block.len() > GREATEST_CELL_COUNT {
                return Err(ImportError::TooLarge);
            }
            // A faulty first row is no heading: it stays in the table, and is reported with the others.
            let is_row = |row: &usize| {
                let cells = cells(lines[*row], delimiter);
                let own = || filled.iter().filter_map(|&i| cells.get(i));
                own().any(|cell| is_number(cell))
                    && !own().any(|cell| is_axis(cell))
                    && (delimiter != ' ' || cells.len() <= counts.len())
            };
            let top = tables.last().map_or(0, |table| table.block.end);
            block.start = (top..block.start).rev().take(3).take_while(is_row).last().unwrap_or(block.start);
            let above = &lines[top..block.start];
            let (all, heading_rows) = headings(
                above,
                delimiter,
                &filled,
                if delimiter == ' ' { filled.last().map_or(0, |last| last + 1) } else { counts.len() },
            );
            let filled_rows = (top..block.start).rev().filter(|row| !is_blank(lines[*row]));
            let titles = top..filled_rows.take(heading_rows).last().unwrap_or(block.start);
            let place = format!("line {}", lines_before + block.start + 1)
                + &if sheet.is_empty() { String::new() } else { format!(" of sheet “{sheet}”") };
            let is_wanted = |heading: &str| {
                (is_axis(heading) && unit(heading).is_some())
                    || DetectorRole::from_name(heading) != DetectorRole::Unknown
            };
            let unread =
                (0..all.len()).filter(|i| !filled.contains(i) && is_wanted(&all[*i])).map(|i| all[i].clone()).collect();
            let headings = filled.iter().map(|&i| all[i].chars().take(120).collect()).collect();
            tables.extend((filled.len() >= 2).then_some(Self {
                place,
                headings,
                lines,
                lines_before,
                block,
                titles,
                delimiter,
                filled,
                unread,
            }));
        }
        Ok(tables)
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        self.block.clone().filter(|&row| !is_blank(self.lines[row]))
    }

    /// In the file, counted from 1.
    pub fn line_numbers(&self) -> impl Iterator<Item = usize> {
        self.indices().map(|row| self.lines_before + row + 1)
    }

    /// A cell for each column.
    fn row(&self, row: usize) -> impl Iterator<Item = &'a str> {
        let mut cells = each_cell(self.lines[row], self.delimiter).enumerate();
        self.filled.iter().map(move |column| cells.find(|(i, _)| i == column).map_or("", |(_, cell)| cell))
    }

    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = &'a str>> {
        self.indices().map(|row| self.row(row))
    }

    /// The number of its rows, with any blank ones.
    pub fn height(&self) -> usize {
        self.block.len()
    }

    /// Some hundreds of rows, from all along it.
    pub fn sample(&self) -> impl Iterator<Item = impl Iterator<Item = &'a str>> {
        self.indices().step_by(self.height() / 500 + 1).map(|row| self.row(row))
    }

    /// The names that stand above the blocks of columns which begin at `starts`. One name may span several blocks.
    pub fn titles_above(&self, starts: &[usize]) -> Vec<Option<String>> {
        let is_label = |cell: &&str| {
            let words = words(cell);
            let is_only_label =
                words.iter().all(|word| word == "sample" || word == "name") && !cell.contains(char::is_numeric);
            cell.ends_with(':') || (is_only_label && !words.is_empty())
        };
        let in_row = |row: usize| {
            let cells = cells(self.lines[row], self.delimiter);
            let title = |(i, start): (usize, &usize)| {
                let end = starts.get(i + 1).map_or(cells.len(), |next| self.filled[*next].min(cells.len()));
                let own = cells.get(self.filled[*start]..end).unwrap_or_default().iter().copied();
                own.filter(|cell| !cell.is_empty() && !is_label(cell))
                    .map(|cell| cell.chars().take(120).collect())
                    .next()
            };
            let titles: Vec<Option<String>> = starts.iter().enumerate().map(title).collect();
            (cells.iter().any(|cell| has_word(cell, &["sample", "name"])), titles)
        };
        let rows =
            self.titles.clone().rev().filter(|row| !is_blank(self.lines[*row])).take(MOST_TITLE_ROWS).map(in_row);
        let distinct = |titles: &[Option<String>]| titles.iter().flatten().collect::<BTreeSet<_>>().len();
        // A row that says that it holds names is preferred, and then the one that tells the most blocks apart.
        let best = rows
            .filter(|(_, titles)| titles.iter().flatten().count() > 1)
            .max_by_key(|(is_labelled, titles)| (*is_labelled, distinct(titles)));
        let mut titles = best.map_or(vec![None; starts.len()], |(_, titles)| titles);
        for i in 1..titles.len() {
            titles[i] = titles[i].take().or_else(|| titles[i - 1].clone());
        }
        titles
    }

    /// Whether the text stops within the last number: it has no line end, and fewer decimals
    /// than the rows before it.
    fn is_cut_in_number(&self) -> bool {
        let decimals = |row: usize| {
            self.row(row).last().map_or(0, |cell| cell.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len()))
        };
        let last = self.block.end - 1;
        let before: Vec<usize> = (self.block.start..last).rev().take(20).map(decimals).collect();
        let longer_by = |margin: usize| before.iter().filter(|count| **count >= decimals(last) + margin).count();
        let is_fixed = before.iter().all(|count| *count == before[0]);
        self.block.end == self.lines.len() && ((is_fixed && longer_by(1) == before.len()) || longer_by(2) == 20)
    }

    /// About what was left out of it.
    pub fn notices(&self) -> Vec<String> {
        let starts_with_number = |row: &usize| {
            cells(self.lines[*row], self.delimiter)
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|cell| is_number(cell))
        };
        let after = (self.block.end..self.lines.len())
            .filter(|&row| !is_blank(self.lines[row]))
            .take(4)
            .find(starts_with_number);
        let line = |row: usize| self.lines_before + row + 1;
        let cut = self
            .is_cut_in_number()
            .then(|| format!("Line {} ends abruptly. The file may be cut short.", line(self.block.end - 1)));
        let after = after.map(|row| format!("Line {} is incomplete or apart from the table, and was left out with what follows. The file may be cut short.", line(row)));
        self.unread
            .iter()
            .map(|heading| format!("The column “{heading}” holds no plain numbers and was left out."))
            .chain(after)
            .chain(cut)
            .collect()
    }
}

fn is_blank(line: &str) -> bool {
    !line.as_bytes().first().is_some_and(u8::is_ascii_digit)
        && line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
}

/// The share of a line's filled cells that are numbers, or zero unless two are.
fn numeric_share(line: &str, delimiter: char) -> f64 {
    let cells = each_cell(line, delimiter).filter(|cell| !is_absent(cell));
    let (filled, numbers) =
        cells.fold((0, 0), |(filled, numbers), cell| (filled + 1, numbers + u32::from(is_number(cell))));
    if numbers >= 2 { f64::from(numbers) / f64::from(filled) } else { 0.0 }
}

/// The delimiter that makes the most numbers. A comma yields to the others, since it may be a
/// decimal mark.
pub fn delimiter(lines: &[&str]) -> char {
    let sample = || lines.iter().step_by(lines.len() / 200 + 1);
    let mut best = (0.0, '\t');
    for candidate in ['\t', ';', ',', ' ', '|'] {
        let score: f64 = sample().map(|line| numeric_share(line, candidate)).sum();
        let plain = matches!(candidate, '\t' | ';');
        let score = if plain { 1.6 * score } else { score };
        if score > best.0 {
            best = (score, candidate);
        }
    }
    best.1
}

/// The lines of each table. A few bad lines do not end one; numbers among the titles, set off
/// from it by text, are no part of it.
fn blocks(lines: &[&str], delimiter: char) -> Result<Vec<Range<usize>>, ImportError> {
    let mut blocks: Vec<(Range<usize>, usize)> = Vec::new();
    let (mut interruptions, mut heading_since) = (0, false);
    for (row, line) in lines.iter().enumerate().filter(|(_, line)| !is_blank(line)) {
        if numeric_share(line, delimiter) < 0.34 {
            let has_number = cells(line, delimiter).first().is_some_and(|cell| is_number(cell));
            interruptions += usize::from(!has_number);
            heading_since |= !has_number;
            continue;
        }
        // An axis that starts again after text is another table's.
        let first_number = |row: usize| cells(lines[row], delimiter).into_iter().find_map(crate::text::parse_number);
        let restarts = |block: &Range<usize>| {
            (first_number(row) < first_number(block.end - 1))
                == (first_number(block.start) < first_number(block.end - 1))
        };
        match blocks
            .last_mut()
            .filter(|(block, count)| interruptions <= 2 && (!heading_since || (*count >= 3 && !restarts(block))))
        {
            Some((_, GREATEST_POINT_COUNT..)) => return Err(ImportError::TooManyPoints),
            Some((block, count)) => (block.end, *count) = (row + 1, *count + 1),
            None => blocks.push((row..row + 1, 1)),
        }
        (interruptions, heading_since) = (0, false);
    }
    blocks.retain(|(_, count)| *count >= LEAST_POINT_COUNT);
    Ok(blocks.into_iter().map(|(block, _)| block).collect())
}

/// Each column's heading, joined with the unit in a row below it; and how many rows they take. They are empty without a
/// header.
fn headings(above: &[&str], delimiter: char, filled: &[usize], width: usize) -> (Vec<String>, usize) {
    let split = |line: &&str| -> Vec<String> {
        let mut headings: Vec<String> = Vec::new();
        for cell in cells(line.trim_start_matches(['#', ' ']), delimiter) {
            match headings.last_mut().filter(|_| delimiter == ' ' && cell.starts_with(['(', '[', '/'])) {
                Some(last) => *last = format!("{last} {cell}"),
                None => headings.push(cell.to_owned()),
            }
        }
        headings
    };
    let named = |row: &Vec<String>| filled.iter().filter(|&&i| row.get(i).is_some_and(|cell| !cell.is_empty())).count();
    let mut rows = above.iter().rev().filter(|line| !is_blank(line)).map(split);
    let (mut nearest, mut count) = (rows.next().unwrap_or_default(), 1);
    let is_bare_unit =
        |cell: &String| unit(cell).is_some() && words(cell).len() == 1 && !words(cell)[0].starts_with("vol");
    let is_mass_unit = |cell: &String| ["g/mol", "kg/mol", "da", "kda"].contains(&squeezed(cell).as_str());
    // A row of units may leave most columns empty.
    let is_sparse = named(&nearest) < 2 && delimiter != ' ' && nearest.iter().all(|cell| cell.chars().count() <= 4);
    if (is_sparse || nearest.iter().any(|cell| is_bare_unit(cell) || is_mass_unit(cell)))
        && let Some(names) = rows.next().filter(|row| named(row) >= 2)
    {
        let mut names = names;
        names.resize(names.len().max(nearest.len()), String::new());
        nearest.resize(names.len(), String::new());
        count = 2;
        let join = |(name, unit): (&String, &String)| match unit.trim_matches(['(', ')', '[', ']']) {
            "" | "-" => name.clone(),
            unit => format!("{name} ({unit})").trim().to_owned(),
        };
        nearest = names.iter().zip(&nearest).map(join).collect();
    }
    if named(&nearest) < 2 || (delimiter == ' ' && nearest.len() != width) {
        // Spaces within headings hide which column each belongs to; the axis comes first.
        let whole = nearest.join(" ");
        nearest = if delimiter == ' ' && is_axis(&whole) { vec![whole] } else { Vec::new() };
    }
    let count = if nearest.is_empty() { 0 } else { count };
    nearest.resize(width, String::new());
    (nearest, count)
}
