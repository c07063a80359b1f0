//! Waters Empower `.arw`: quoted fields, then minutes and signal.
//!
//! The fields come as a key and a value on each line, or as one line of keys over one of values.

use crate::import::tables::columns;
use crate::import::text::cells;
use crate::import::{Export, ImportError};
use crate::trace::{AxisUnit, DetectorRole};

const KEYS: [&str; 5] = ["samplename", "sample set name", "channel", "channel description", "instrument method name"];

/// The lines before the first of numbers alone.
fn header<'a>(lines: &'a [&'a str]) -> &'a [&'a str] {
    let is_data = |line: &&str| {
        line.contains(|c: char| c.is_ascii_digit())
            && !line.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'))
    };
    &lines[..lines.iter().take(200).position(is_data).unwrap_or(0)]
}

fn is_key(cell: &str) -> bool {
    KEYS.contains(&cell.to_lowercase().as_str())
}

pub fn recognises(lines: &[&str]) -> bool {
    let is_own = |line: &&str| KEYS.iter().any(|key| line.to_lowercase().contains(&format!("\"{key}\"")));
    header(lines)
        .iter()
        .any(|line| is_own(line) || line.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| word == KEYS[0]))
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let header = header(lines);
    let split = |line: &&'_ str| -> Vec<String> {
        let cells = cells(line, if line.contains('\t') { '\t' } else { ' ' });
        let filled = |cell: &&str| !cell.is_empty();
        cells[cells.iter().position(filled).unwrap_or(0)..cells.iter().rposition(filled).map_or(0, |last| last + 1)]
            .iter()
            .map(|cell| (*cell).to_owned())
            .collect()
    };
    let owned: Vec<Vec<String>> = header
        .iter()
        .map(split)
        .filter(|row| !row.is_empty())
        .skip_while(|row| row.len() == 1 && !is_key(&row[0]))
        .collect();
    let rows: Vec<Vec<&str>> = owned.iter().map(|row| row.iter().map(String::as_str).collect()).collect();
    let fields: Vec<(&str, &str)> = match &rows[..] {
        [keys, values] if keys.len() != 2 || is_key(keys[1]) || !is_key(values[0]) => {
            keys.iter().copied().zip(values.iter().copied()).collect()
        }
        _ => rows.iter().filter_map(|row| Some((*row.first()?, *row.get(1)?))).collect(),
    };
    let field = |key: &str| {
        let found = fields.iter().find(|(name, value)| name.eq_ignore_ascii_case(key) && !value.is_empty());
        found.map(|(_, value)| (*value).to_owned())
    };

    let mut export = columns::read_known(&lines[header.len()..], header.len())?;
    export.format = "waters-arw";
    export.run.sample_name = field("SampleName");
    export.run.sequence = field("Sample Set Name");
    export.run.unit = Some(AxisUnit::Minutes);
    if let [detector] = &mut export.run.detectors[..]
        && let Some(channel) = field("Channel Description").or_else(|| field("Channel"))
    {
        // Empower names a channel after the detector's model; these are its refractometers.
        let is_refractometer = ["410", "2410", "2414", "W410", "W2414"].contains(&channel.as_str());
        detector.role =
            if is_refractometer { DetectorRole::RefractiveIndex } else { DetectorRole::from_name(&channel) };
        detector.name = channel;
    }
    Ok(export)
}
