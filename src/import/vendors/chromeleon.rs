//! Chromeleon text: named values, then time, step and signal.

use crate::import::tables::{columns, headings};
use crate::import::text::field;
use crate::import::{Export, ImportError, points};
use crate::text::parse_number;
use crate::trace::{AxisUnit, DetectorRole};

/// What the versions of the software call the injection's name.
const NAME_KEYS: [&str; 5] = ["Injection Name", "Sample Name", "Injection", "Name", "Sample"];

fn data_line(lines: &[&str]) -> Option<usize> {
    let opens = |line: &&str| {
        ["chromatogram data:", "raw data:"]
            .iter()
            .any(|key| line.trim_start_matches(['"', ' ']).to_lowercase().starts_with(key))
    };
    lines.iter().take(500).position(opens)
}

pub fn recognises(lines: &[&str]) -> bool {
    data_line(lines).is_some_and(|end| field(&lines[..end], "Channel").is_some())
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let (header, data) = lines.split_at(data_line(lines).unwrap_or(0));
    let mut export = Export { format: "chromeleon", ..columns::read_known(data, header.len())? };
    // The signal comes last; where spaces hide the headings, the step is taken for one too.
    let mut detector = export.run.detectors.pop().ok_or(ImportError::NoTable)?;
    let channel = field(header, "Channel").unwrap_or("Signal");
    detector.role = match DetectorRole::from_name(channel) {
        // The signal's heading holds its unit.
        DetectorRole::Unknown => headings::role_of_unit(field(header, "Signal Unit").unwrap_or(&detector.name)),
        role => role,
    };
    channel.clone_into(&mut detector.name);
    points::report_shortfall(&detector, field(header, "Data Points").and_then(parse_number), &mut export.notices);
    export.run.detectors = vec![detector];
    export.run.origin.date = field(header, "Injection Date").map(String::from);
    export.run.sample_name = NAME_KEYS.iter().find_map(|key| field(header, key)).map(String::from);
    export.run.unit = export.run.unit.or(Some(AxisUnit::Minutes));
    Ok(export)
}
