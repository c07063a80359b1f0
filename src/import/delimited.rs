//! A table of numbers in plain text, with or without a header.

use std::ops::Range;

use super::points::{self, LEAST_POINT_COUNT, Point};
use super::text::cells;
use super::{Export, ImportError};
use crate::numeric::parse_number;
use crate::trace::{AxisUnit, Run};

const GREATEST_COLUMN_COUNT: usize = 500;

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let delimiter = delimiter(lines);
    let block = data_block(lines, delimiter)?;
    let mut columns: Vec<Vec<Option<f64>>> = Vec::new();
    let rows: Vec<usize> = block.clone().filter(|&row| !is_blank(lines[row])).collect();
    let width = rows.iter().take(20).map(|&row| cells(lines[row], delimiter).len()).max().unwrap_or(0);
    columns.resize(width.min(GREATEST_COLUMN_COUNT), Vec::new());
    for &row in &rows {
        let cells = cells(lines[row], delimiter);
        for (i, column) in columns.iter_mut().enumerate() {
            column.push(cells.get(i).and_then(|cell| parse_number(cell)));
        }
    }
    let filled: Vec<usize> =
        (0..columns.len()).filter(|&i| columns[i].iter().flatten().count() >= LEAST_POINT_COUNT).collect();
    let headings = headings(&lines[..block.start], delimiter, &filled, width);
    let first_column = *filled.first().ok_or(ImportError::NoTable)?;
    if is_molar_mass(&headings[first_column]) {
        return Err(ImportError::Distribution);
    }

    let mut axes: Vec<usize> = filled.iter().copied().filter(|&i| is_axis(&headings[i])).collect();
    if axes.is_empty() {
        axes.push(first_column);
    }
    let signals: Vec<usize> = filled.iter().copied().filter(|i| !axes.contains(i)).collect();
    // Each signal runs along the nearest axis to its left. Where time and volume stand side by
    // side, the volume needs no flow.
    let is_volume = |axis: usize| unit(&headings[axis]) == Some(AxisUnit::Millilitres);
    if axes.iter().any(|&axis| is_volume(axis)) {
        axes.retain(|&axis| is_volume(axis));
    }
    let run_unit = unit(&headings[axes[0]]);

    let mut export = Export { format: "delimited", run: Run { unit: run_unit, ..Run::default() }, ..Export::default() };
    for (number, &signal) in signals.iter().enumerate() {
        let axis = axes.iter().copied().rfind(|&axis| axis < signal).unwrap_or(axes[0]);
        let scale =
            unit(&headings[axis]).zip(run_unit).map_or(1.0, |(own, run)| own.millilitres(1.0) / run.millilitres(1.0));
        let point = |i: usize| {
            Some(Point { line: rows[i] + 1, position: columns[axis][i]? * scale, signal: columns[signal][i]? })
        };
        // A column with an axis of its own may simply be shorter than the others.
        let absent = |i: usize| axes.len() > 1 && columns[axis][i].is_none() && columns[signal][i].is_none();
        let skipped: Vec<usize> =
            (0..rows.len()).filter(|&i| point(i).is_none() && !absent(i)).map(|i| rows[i] + 1).collect();
        points::report_skipped(&skipped, &mut export.notices);
        let name = match headings[signal].as_str() {
            "" if signals.len() == 1 => "Signal".to_owned(),
            "" => format!("Signal {}", number + 1),
            heading => heading.to_owned(),
        };
        let detector = points::detector(&name, (0..rows.len()).filter_map(point).collect(), &mut export.notices)?;
        export.run.detectors.push(detector);
    }
    if export.run.detectors.is_empty() {
        return Err(ImportError::NoTable);
    }
    if lines.get(block.end).is_some_and(|line| cells(line, delimiter).iter().any(|cell| parse_number(cell).is_some())) {
        export
            .notices
            .push(format!("Line {} is incomplete and was left out. The file may be cut short.", block.end + 1));
    }
    points::distinguish(&mut export.run.detectors);
    Ok(export)
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
}

/// The share of a line's filled cells that are numbers, or zero unless two are.
fn numeric_share(line: &str, delimiter: char) -> f64 {
    let cells: Vec<&str> = cells(line, delimiter).into_iter().filter(|cell| !cell.is_empty()).collect();
    let numbers = cells.iter().filter(|cell| parse_number(cell).is_some()).count();
    if numbers >= 2 { numbers as f64 / cells.len() as f64 } else { 0.0 }
}

/// The delimiter that makes the most numbers. A comma yields to the others, since it may be a
/// decimal mark.
fn delimiter(lines: &[&str]) -> char {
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

/// The lines of the one table. A few bad lines do not end it; numbers among the titles, set off
/// from it by text, are no part of it.
fn data_block(lines: &[&str], delimiter: char) -> Result<Range<usize>, ImportError> {
    let mut blocks: Vec<(Range<usize>, usize)> = Vec::new();
    let (mut interruptions, mut heading_since) = (0, false);
    for (row, line) in lines.iter().enumerate().filter(|(_, line)| !is_blank(line)) {
        if numeric_share(line, delimiter) < 0.5 {
            let has_number = cells(line, delimiter).first().is_some_and(|cell| parse_number(cell).is_some());
            interruptions += usize::from(!has_number);
            heading_since |= !has_number;
            continue;
        }
        match blocks.last_mut().filter(|(_, count)| interruptions <= 2 && (!heading_since || *count >= 3)) {
            Some((block, count)) => (block.end, *count) = (row + 1, *count + 1),
            None => blocks.push((row..row + 1, 1)),
        }
        (interruptions, heading_since) = (0, false);
    }
    blocks.retain(|(_, count)| *count >= LEAST_POINT_COUNT);
    match &blocks[..] {
        [] => Err(ImportError::NoTable),
        [(block, _)] => Ok(block.clone()),
        [(first, _), (second, _), ..] => Err(ImportError::SeveralTables(first.start + 1, second.start + 1)),
    }
}

/// Each column's heading, joined with the unit in a row below it. Empty without a header.
fn headings(above: &[&str], delimiter: char, filled: &[usize], width: usize) -> Vec<String> {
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
    let mut nearest = rows.next().unwrap_or_default();
    let is_bare_unit =
        |cell: &String| unit(cell).is_some() && words(cell).len() == 1 && !words(cell)[0].starts_with("vol");
    if nearest.iter().any(is_bare_unit)
        && let Some(names) = rows.next().filter(|row| named(row) >= 2)
    {
        nearest.resize(names.len(), String::new());
        let join = |(name, unit): (&String, &String)| match unit.trim_matches(['(', ')', '[', ']']) {
            "" => name.clone(),
            unit => format!("{name} ({unit})"),
        };
        nearest = names.iter().zip(&nearest).map(join).collect();
    }
    if named(&nearest) < 2 || (delimiter == ' ' && nearest.len() != width) {
        // Spaces within headings hide which column each belongs to; the axis comes first.
        let whole = nearest.join(" ");
        nearest = if delimiter == ' ' && is_axis(&whole) { vec![whole] } else { Vec::new() };
    }
    nearest.resize(width, String::new());
    nearest
}

fn words(heading: &str) -> Vec<String> {
    heading
        .to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

fn has_word(heading: &str, keys: &[&str]) -> bool {
    words(heading).iter().any(|word| keys.contains(&word.as_str()))
}

fn is_axis(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let only_unit = words(heading).len() <= 2 && unit(heading).is_some() && !lower.contains("/m");
    ["time", "volume", "zeit"].iter().any(|key| lower.contains(key))
        || has_word(heading, &["rt", "vol"])
        || (only_unit
            && words(heading).iter().all(|word| word.len() <= 2 || unit(word).is_some())
            && !has_word(heading, &["ri", "uv", "ls", "dp", "mv"]))
}

fn is_molar_mass(heading: &str) -> bool {
    !is_axis(heading) && has_word(heading, &["molar", "molecular", "logm", "logmw", "log", "mw"])
}

fn unit(heading: &str) -> Option<AxisUnit> {
    if has_word(heading, &["min", "mins", "minute", "minutes"]) {
        Some(AxisUnit::Minutes)
    } else if has_word(heading, &["s", "sec", "secs", "second", "seconds"]) {
        Some(AxisUnit::Seconds)
    } else {
        has_word(heading, &["ml", "volume", "volumen", "vol"]).then_some(AxisUnit::Millilitres)
    }
}
