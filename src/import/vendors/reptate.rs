//! RepTate's `.gpc`: a line of parameters such as `Mn=161;Mw=255`, in kg/mol, then M and dw/dlog M.

use crate::import::points::{self, Point};
use crate::import::tables::distribution;
use crate::import::text::cells;
use crate::import::{Export, ImportError};
use crate::numeric::interpolate;
use crate::text::parse_number;
use crate::trace::Trace;

/// In the parameters' unit. A larger Mw is in g/mol, since no polymer that elutes has so many kg/mol.
const GREATEST_KILOGRAMS: f64 = 10_000.0;
/// Uneven rows are joined by straight lines, and cut into so many slices.
const SLICES: usize = 2000;

fn parameter(lines: &[&str], name: &str) -> Option<f64> {
    let mut pairs =
        lines.iter().find(|line| !line.trim().is_empty())?.split(';').filter_map(|pair| pair.split_once('='));
    let (_, value) = pairs.find(|(key, _)| key.trim_matches([' ', '"']).eq_ignore_ascii_case(name))?;
    parse_number(value.trim_matches([' ', '\t', '"', ',']))
}

/// The numbers of a line that holds nothing else.
fn numbers(line: &str) -> Option<Vec<f64>> {
    let delimiter = ['\t', ';'].into_iter().find(|c| line.contains(*c));
    let delimiter = delimiter.unwrap_or(if line.trim().contains(' ') { ' ' } else { ',' });
    cells(line, delimiter).into_iter().filter(|cell| !cell.is_empty()).map(parse_number).collect()
}

/// The program's rheological files have such parameters too, but further columns. A run has a heading or small numbers.
pub fn recognises(lines: &[&str]) -> bool {
    let Some(average) = parameter(lines, "Mw").or_else(|| parameter(lines, "Mn")) else { return false };
    let rows = || lines.iter().filter_map(|line| numbers(line)).filter(|row| !row.is_empty());
    let has_axis = lines.iter().take(5).skip(1).any(|line| crate::import::tables::headings::is_axis(line));
    let is_mass = |row: Vec<f64>| row[0] > average;
    !has_axis && rows().all(|row| row.len() == 2 && row[0] > 0.0) && rows().any(is_mass)
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let (mut found, mut skipped) = (Vec::new(), Vec::new());
    for (line, text) in (1..).zip(lines).filter(|(_, text)| !text.trim().is_empty()).skip(1) {
        match numbers(text).as_deref() {
            Some(&[position, signal]) => found.push(Point { line, position, signal }),
            _ if found.is_empty() => {}
            _ => skipped.push(line),
        }
    }
    let mut notices = Vec::new();
    points::report_skipped(&skipped, &mut notices);
    // The column is meant to be in g/mol. One that lies about the stated average is in that average's kg/mol.
    let average = parameter(lines, "Mw").or_else(|| parameter(lines, "Mn")).unwrap_or(0.0);
    let apex = found.iter().max_by(|a, b| a.signal.total_cmp(&b.signal)).map_or(0.0, |point| point.position);
    let is_in_kilograms = average < GREATEST_KILOGRAMS && apex < 30.0 * average;
    if is_in_kilograms {
        notices.push("Its masses are read as kg/mol, the unit of the averages in its first line.".to_owned());
    }
    let mass_heading = if is_in_kilograms { "M (kg/mol)" } else { "M (g/mol)" };
    let mut export = distribution::read(mass_heading, "dw/dlog M", found, notices)?;
    // The rows are often a few points read off a figure. On slices as wide as those, the outer two would reach well
    // beyond the table.
    let table = &mut export.run.detectors[0];
    if Trace::from_points(&table.axis, &table.signal).signal != table.signal && table.axis.len() < SLICES {
        let (start, end) = (table.axis[0], table.axis[table.axis.len() - 1]);
        let fine = Trace::sample(start, (end - start) / (SLICES - 1) as f64, SLICES, |x| {
            interpolate(&table.axis, &table.signal, x)
        });
        (table.axis, table.signal) = fine.points().unzip();
    }
    Ok(export)
}
