//! JCAMP-DX: records of `##LABEL=value`, among them a table for each trace. A file may link several blocks of records.

use std::collections::BTreeMap;

use crate::import::containers::asdf;
use crate::import::points::{self, LEAST_POINT_COUNT, Point};
use crate::import::side_by_side::{Block, runs_of};
use crate::import::tables::distribution;
use crate::import::tables::headings::{self, Scale, has_word};
use crate::import::{Export, GREATEST_POINT_COUNT, ImportError};
use crate::text::parse_number;
use crate::trace::{AxisUnit, DetectorRole};

const KIND: &str = "JCAMP-DX file";
const MOST_TABLES: usize = 100;
/// No block has more records that the standard defines. Those of a vendor's own are not kept.
const MOST_RECORDS: usize = 200;

/// A label is compared in capitals, without spaces, dashes, slashes and underscores.
fn record(line: &str) -> Option<(String, &str)> {
    let (label, value) = line.trim_start().strip_prefix("##")?.split_once('=')?;
    Some((label.replace([' ', '-', '/', '_'], "").to_uppercase(), without_comment(value)))
}

fn without_comment(text: &str) -> &str {
    text.split("$$").next().unwrap_or(text).trim()
}

pub fn recognises(lines: &[&str]) -> bool {
    lines.iter().take(50).filter_map(|line| record(line)).any(|(label, _)| label == "JCAMPDX")
}

/// A table, with the records of its block that come before it.
struct Table<'a> {
    records: BTreeMap<String, &'a str>,
    /// Such as `(X++(Y..Y))` or `(XY..XY)`.
    form: &'a str,
    lines: Vec<(usize, &'a str)>,
}

fn tables<'a>(lines: &[&'a str]) -> Vec<Table<'a>> {
    let (mut tables, mut records, mut is_in_table) = (Vec::<Table>::new(), BTreeMap::new(), false);
    for (line, text) in (1..).zip(lines) {
        let Some((label, value)) = record(text) else {
            let table = tables.last_mut().filter(|_| is_in_table && !without_comment(text).is_empty());
            if let Some(table) = table {
                table.lines.push((line, without_comment(text)));
            }
            continue;
        };
        if label == "TITLE" {
            records.clear();
        }
        is_in_table = matches!(label.as_str(), "XYDATA" | "XYPOINTS" | "DATATABLE") && tables.len() < MOST_TABLES;
        if is_in_table {
            tables.push(Table { records: records.clone(), form: value, lines: Vec::new() });
        } else if records.len() < MOST_RECORDS && !label.starts_with('$') {
            records.insert(label, value);
        }
    }
    tables
}

impl<'a> Table<'a> {
    fn text(&self, label: &str) -> Option<&'a str> {
        self.records.get(label).copied().filter(|value| !value.is_empty())
    }

    /// A property of the axis (0) or the signal (1). A block of pages lists it for all its variables in one record.
    fn property(&self, variable: usize, label: &str, listed: &str) -> Option<&'a str> {
        let in_list = || {
            let mut symbols: Vec<char> =
                self.form.split(',').next()?.chars().filter(char::is_ascii_alphabetic).collect();
            symbols.dedup();
            let symbol = symbols.get(variable)?.to_string();
            let column = self.text("SYMBOL")?.split(',').position(|other| other.trim() == symbol)?;
            self.text(listed)?.split(',').nth(column).map(str::trim).filter(|value| !value.is_empty())
        };
        in_list().or(self.text(label))
    }

    fn number(&self, variable: usize, label: &str, listed: &str) -> Option<f64> {
        parse_number(self.property(variable, label, listed)?)
    }

    fn axis_unit(&self) -> &'a str {
        self.property(0, "XUNITS", "UNITS").unwrap_or_default()
    }

    fn signal_unit(&self) -> &'a str {
        self.property(1, "YUNITS", "UNITS").unwrap_or_default()
    }

    fn is_chromatogram(&self) -> bool {
        let unit = self.axis_unit();
        let is_declared = self.text("DATATYPE").is_some_and(|kind| kind.to_uppercase().contains("CHROMATOG"));
        // The time of a free induction decay is no elution time.
        let is_decay = self.text("DATATYPE").is_some_and(|kind| has_word(kind, &["nmr", "fid"]));
        let is_open = unit.is_empty() || has_word(unit, &["arbitrary"]);
        (headings::is_axis(unit) && !is_decay) || (is_declared && is_open)
    }

    fn points(&self, notices: &mut Vec<String>) -> Result<Vec<Point>, ImportError> {
        let stated = self.number(0, "NPOINTS", "VARDIM");
        let (axis_factor, factor) = (self.number(0, "XFACTOR", "FACTOR"), self.number(1, "YFACTOR", "FACTOR"));
        let point = |position: f64, (line, value): (usize, f64)| Point {
            line,
            position,
            signal: value * factor.unwrap_or(1.0),
        };
        let mut found: Vec<Point> = if self.form.contains("++") {
            let values = asdf::ordinates(&self.lines)?;
            let ends = self.number(0, "FIRSTX", "FIRST").zip(self.number(0, "LASTX", "LAST"));
            let (first, last) = ends.ok_or_else(|| ImportError::damaged(KIND, "it lacks FIRSTX or LASTX"))?;
            let count = stated.unwrap_or(values.len() as f64);
            if values.len() as f64 > count {
                return Err(ImportError::damaged(KIND, format!("it has {} points, and states {count}", values.len())));
            }
            (0..)
                .zip(values)
                .map(|(i, value)| point(first + (last - first) * f64::from(i) / (count - 1.0), value))
                .collect()
        } else {
            let values = asdf::plain_values(&self.lines)?;
            values.as_chunks().0.iter().map(|[(_, x), y]| point(x * axis_factor.unwrap_or(1.0), *y)).collect()
        };
        if let Some(stated) = stated.filter(|stated| *stated > found.len() as f64) {
            points::notify(
                notices,
                format!("A trace has {} of {stated} points: the file may be cut short.", found.len()),
            );
        }
        let is_missing = |point: &mut Point| point.position.is_nan() || point.signal.is_nan();
        let mut missing: Vec<usize> = found.extract_if(.., is_missing).map(|point| point.line).collect();
        missing.dedup();
        points::report_skipped(&missing, notices);
        Ok(found)
    }

    /// The words in it that name a kind of detector, if any do.
    fn channel(&self) -> (&'a str, DetectorRole) {
        let named = ["PAGE", "YLABEL", "TITLE"].into_iter().filter_map(|label| self.text(label));
        let mut named = named.chain([self.signal_unit()]).chain(self.text("DATATYPE"));
        let role = |text: &str| match DetectorRole::from_name(text) {
            DetectorRole::Unknown | DetectorRole::Auxiliary => headings::role_of_unit(text),
            role => role,
        };
        let found = named.find(|text| role(text) != DetectorRole::Unknown);
        (self.text("PAGE").or(found).unwrap_or("Signal"), found.map_or(DetectorRole::Unknown, role))
    }
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let tables = tables(lines);
    let title = lines.iter().take(50).filter_map(|line| record(line)).find(|(label, _)| label == "TITLE");
    let sample_name = title.map(|(_, title)| title.to_owned()).filter(|title| !title.is_empty());
    let traces: Vec<&Table> = tables.iter().filter(|table| table.is_chromatogram()).collect();
    let mut export = match (
        &traces[..],
        tables.iter().find(|table| headings::is_mass(table.axis_unit()) && !table.axis_unit().contains("/Z")),
    ) {
        ([], Some(table)) => {
            let mut notices = Vec::new();
            distribution::read(table.axis_unit(), table.signal_unit(), table.points(&mut notices)?, notices)?
        }
        ([], None) if tables.is_empty() => return Err(ImportError::NoTrace("JCAMP-DX".into())),
        ([], None) => {
            let remedy = "Export the chromatogram, with its time or volume in XUNITS".into();
            return Err(ImportError::Foreign { kind: "a JCAMP-DX spectrum".into(), remedy });
        }
        _ => read_traces(&traces)?,
    };
    export.run.sample_name = sample_name;
    Ok(export)
}

fn read_traces(traces: &[&Table]) -> Result<Export, ImportError> {
    let mut export = Export { format: "jcamp-dx", ..Export::default() };
    let is_time = |scale: Option<Scale>| scale.is_none_or(|scale| scale.unit != AxisUnit::Millilitres);
    let first = headings::scale(traces[0].axis_unit());
    let (mut blocks, mut room) = (Vec::new(), 5 * GREATEST_POINT_COUNT);
    for table in traces {
        let (name, role) = table.channel();
        let scale = headings::scale(table.axis_unit()).or(first);
        let mut notices = Vec::new();
        let mut found = table.points(&mut notices)?;
        // Counts let a few bytes stand for millions of points.
        room = room.checked_sub(found.len()).ok_or(ImportError::TooLarge)?;
        if found.len() < LEAST_POINT_COUNT || is_time(scale) != is_time(first) {
            export.notices.push(format!("{name} has too few points or another kind of axis, and was left out."));
            continue;
        }
        if let Some((scale, first)) = scale.zip(first) {
            for point in &mut found {
                point.position *= scale.unit.millilitres(1.0) / first.unit.millilitres(1.0) / scale.divisor;
            }
        }
        let mut detector = points::detector(name, found, &mut notices)?;
        detector.role = role;
        export.notices.extend(notices.iter().cloned());
        // A title that names the detector is no sample's.
        let title = table.text("TITLE").filter(|title| *title != name).map(String::from);
        blocks.push(Block {
            title,
            signals: vec![(name.to_owned(), export.run.detectors.len())],
            notices,
            calibration: None,
        });
        export.run.detectors.push(detector);
    }
    if export.run.detectors.is_empty() {
        return Err(ImportError::NoTrace("JCAMP-DX".into()));
    }
    export.side_by_side = runs_of(blocks, &export.run.detectors);
    points::distinguish(&mut export.run.detectors);
    export.run.unit = first.map(|scale| scale.unit);
    Ok(export)
}
