//! Cytiva UNICORN text: curves side by side, each with its own axis and length, below a row of names and a row of units.
//! Some curves hold text, such as the logbook's.

use crate::import::points::{self, LEAST_POINT_COUNT, Point};
use crate::import::tables::headings::{self, has_word};
use crate::import::text::cells;
use crate::import::{Export, ImportError};
use crate::text::parse_number;
use crate::trace::{AxisUnit, Detector, DetectorRole};

/// The names and units of the curves that mark events.
const EVENTS: [&str; 7] = ["injection", "injections", "inject", "logbook", "log", "fraction", "fractions"];
const MOST_CURVES: usize = 100;

fn axis_unit(cell: &str) -> Option<AxisUnit> {
    [("ml", AxisUnit::Millilitres), ("min", AxisUnit::Minutes)]
        .into_iter()
        .find_map(|(name, unit)| cell.eq_ignore_ascii_case(name).then_some(unit))
}

/// The row of units, below rows that hold a name which only this software gives.
fn unit_line<'a>(lines: &[&'a str]) -> Option<usize> {
    let cells = |line| cells(line, ['\t', ';'].into_iter().find(|c| str::contains(line, *c)).unwrap_or(','));
    let has_units =
        |line: &&'a str| cells(*line).into_iter().find(|cell| !cell.is_empty()).and_then(axis_unit).is_some();
    let line = lines.iter().take(10).position(has_units)?;
    let is_typical = |line: &&'a str| {
        let names = cells(*line);
        // Names stand above the axes alone. In a plain table, the signals have theirs too.
        names.windows(2).all(|pair| pair[0].is_empty() || pair[1].is_empty())
            && (has_word(line, &["chrom", "cond", "logbook"]) || names.iter().any(|name| name.contains("_UV")))
    };
    lines[..line].iter().any(is_typical).then_some(line)
}

pub fn recognises(lines: &[&str]) -> bool {
    unit_line(lines).is_some()
}

/// Older versions write `run:10_UV1_280nm`. Returns the run's name and the curve's.
fn parted(title: &str) -> (Option<&str>, &str) {
    match title.rsplit_once(':') {
        Some((run, curve)) => {
            (Some(run), curve.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start_matches('_'))
        }
        None => (None, title),
    }
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let top = unit_line(lines).ok_or(ImportError::NoTable)?;
    let units = cells(lines[top], '\t');
    let mut above = lines[..top].iter().rev().filter(|line| !line.trim().is_empty()).map(|line| cells(line, '\t'));
    let (titles, runs) = (above.next().unwrap_or_default(), above.next().unwrap_or_default());
    let title = |axis: usize| parted(titles.get(axis).copied().unwrap_or_default());
    let unit = units.iter().find_map(|cell| axis_unit(cell));
    let is_curve = |axis: &usize| {
        let is_event = has_word(title(*axis).1, &EVENTS) || has_word(units[axis + 1], &EVENTS);
        axis_unit(units[*axis]) == unit && !title(*axis).1.is_empty() && !is_event
    };
    let axes: Vec<usize> = (0..units.len().saturating_sub(1)).filter(is_curve).take(MOST_CURVES).collect();

    let mut curves: Vec<(Vec<Point>, Vec<usize>)> = vec![Default::default(); axes.len()];
    for (line, text) in (1..).zip(lines).skip(top + 1) {
        let row = cells(text, '\t');
        for (axis, (found, skipped)) in axes.iter().zip(&mut curves) {
            let pair = [*axis, axis + 1].map(|column| row.get(column).copied().unwrap_or_default());
            match pair.map(parse_number) {
                [Some(position), Some(signal)] => found.push(Point { line, position, signal }),
                _ if pair == ["", ""] => {}
                _ => skipped.push(line),
            }
        }
    }

    let mut export = Export { format: "unicorn", ..Export::default() };
    for (axis, (found, skipped)) in axes.iter().zip(curves).filter(|(_, (found, _))| found.len() >= LEAST_POINT_COUNT) {
        let name = title(*axis).1;
        let role = role(name, units[axis + 1]);
        if role == DetectorRole::Auxiliary {
            // A fault in a reading that is never integrated is no reason to refuse the run.
            let detector = points::detector(name, found, &mut Vec::new());
            export.run.detectors.extend(detector.map(|detector| Detector { role, ..detector }));
        } else {
            points::report_skipped(&skipped, &mut export.notices);
            let detector = points::detector(name, found, &mut export.notices)?;
            export.run.detectors.push(Detector { role, ..detector });
        }
    }
    let first =
        axes.first().filter(|_| !export.run.detectors.is_empty()).ok_or(ImportError::NoTrace("UNICORN".into()))?;
    points::distinguish(&mut export.run.detectors);
    // `Chrom.1` is what the software calls every chromatogram.
    let name =
        title(*first).0.or(runs.get(*first).copied()).filter(|name| !name.is_empty() && !has_word(name, &["chrom"]));
    export.run.sample_name = name.map(String::from);
    export.run.unit = unit;
    Ok(export)
}

fn role(name: &str, unit: &str) -> DetectorRole {
    // The software's own baselines and cuts are named after the curve that they come from.
    let is_derived = name.contains('@') || has_word(name, &["cut", "basem", "basec", "baseline"]);
    match (DetectorRole::from_name(name), headings::role_of_unit(unit)) {
        _ if is_derived || has_word(name, &["path"]) => DetectorRole::Auxiliary,
        (DetectorRole::Unknown, DetectorRole::Unknown) if !has_word(unit, &["mv"]) => DetectorRole::Auxiliary,
        (DetectorRole::Unknown, role) | (role, _) => role,
    }
}
