//! Waters Empower `.arw`: quoted fields, then minutes and signal.
//!
//! The fields come as a key and a value on each line, or as one line of keys over one of values.

use super::text::cells;
use super::{Export, ImportError, delimited};
use crate::numeric::parse_number;
use crate::trace::{AxisUnit, DetectorRole};

const KEYS: [&str; 5] = ["samplename", "sample set name", "channel", "channel description", "instrument method name"];

fn header<'a>(lines: &[&'a str]) -> Vec<Vec<&'a str>> {
    let starts_with_number = |row: &Vec<&str>| row.iter().all(|cell| cell.is_empty() || parse_number(cell).is_some());
    let rows = lines.iter().take(200).filter(|line| !line.trim().is_empty()).map(|line| cells(line, '\t'));
    rows.take_while(|row| !starts_with_number(row)).collect()
}

fn is_key(cell: &str) -> bool {
    KEYS.contains(&cell.to_lowercase().as_str())
}

pub fn recognises(lines: &[&str]) -> bool {
    let is_quoted = lines.iter().find(|line| !line.trim().is_empty()).is_some_and(|line| line.starts_with('"'));
    header(lines).iter().flatten().any(|cell| cell.eq_ignore_ascii_case(KEYS[0]) || (is_quoted && is_key(cell)))
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let rows = header(lines);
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

    // Blanking the header keeps the line numbers of any notice right.
    let mut data = lines.to_vec();
    data.iter_mut().filter(|line| !line.trim().is_empty()).take(rows.len()).for_each(|line| *line = "");
    let mut export = delimited::read(&data)?;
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
