//! Waters Empower `.arw`: quoted fields, then minutes and signal.
//!
//! The fields come as a key and a value on each line, or as one line of keys over one of values. A diode array's
//! export then has a line of wavelengths, and a signal for each.

use crate::import::tables::columns;
use crate::import::tables::numbers::is_number;
use crate::import::text::cells;
use crate::import::{Export, ImportError};
use crate::trace::{AxisUnit, DetectorRole};

/// The fields by which an export is recognised.
const KEYS: [&str; 5] = ["samplename", "sample set name", "channel", "channel description", "instrument method name"];
/// Further fields that are often exported. They only help to tell a line of keys from a key and its value.
const OTHER_KEYS: [&str; 16] = [
    "vial",
    "injection",
    "injection id",
    "injection volume",
    "date acquired",
    "system name",
    "run time",
    "sample type",
    "sample set id",
    "channel id",
    "channel name",
    "channel type",
    "acquired by",
    "acq method set",
    "label",
    "comments",
];
/// Empower names a channel after the detector's model.
const REFRACTOMETERS: [&str; 3] = ["410", "2410", "2414"];
const PHOTOMETERS: [&str; 9] = ["484", "486", "490", "2487", "2489", "996", "2996", "2998", "tuv"];

/// A line's cells, from its first filled one to its last.
fn split(line: &str) -> Vec<&str> {
    let mut cells = cells(line, if line.contains('\t') { '\t' } else { ' ' });
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

fn is_key(cell: &str) -> bool {
    KEYS.iter().chain(&OTHER_KEYS).any(|key| key.eq_ignore_ascii_case(cell))
}

fn is_data(line: &str) -> bool {
    let mut parts = line.split(['\t', ' ', ',', ';', '"']).filter(|part| !part.is_empty());
    parts.clone().count() >= 2 && parts.all(is_number)
}

/// The lines before the first of numbers alone.
fn top<'a>(lines: &'a [&'a str]) -> &'a [&'a str] {
    &lines[..lines.iter().take(200).position(|line| is_data(line)).unwrap_or(0)]
}

pub fn recognises(lines: &[&str]) -> bool {
    top(lines).iter().map(|line| line.to_lowercase()).any(|line| {
        KEYS.iter().any(|key| line.contains(&format!("\"{key}\"")))
            || line.split(|c: char| !c.is_alphabetic()).any(|word| word == KEYS[0])
    })
}

#[derive(Default)]
struct Header<'a> {
    fields: Vec<(&'a str, &'a str)>,
    wavelengths: Vec<&'a str>,
    /// The number of its lines.
    length: usize,
}

impl<'a> Header<'a> {
    fn of(lines: &[&'a str]) -> Self {
        let mut header = Self::default();
        let mut rows = (0..lines.len().min(200)).filter(|i| !split(lines[*i]).is_empty());
        while let Some(i) = rows.next().filter(|i| !is_data(lines[*i])) {
            header.length = i + 1;
            let row = split(lines[i]);
            let indent = row.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
            let below: Vec<&str> = rows.clone().take(2).map(|i| lines[i]).collect();
            if row[indent].eq_ignore_ascii_case("wavelength") && row.len() > indent + 2 {
                header.wavelengths = row[indent + 1..].to_vec();
            } else if header.fields.is_empty() && !lists_pairs(lines) && is_line_of_keys(&row[indent..], &below) {
                header.fields = row.into_iter().zip(split(below[0])).collect();
                header.length = rows.next().map_or(header.length, |i| i + 1);
            } else if let [key, value, ..] = row[indent..] {
                header.fields.push((key, value));
            }
        }
        header
    }

    fn field(&self, key: &str) -> Option<&'a str> {
        self.fields
            .iter()
            .find(|(name, value)| name.eq_ignore_ascii_case(key) && !value.is_empty())
            .map(|field| field.1)
    }
}

/// Whether the first of the two lines `below` holds the values of these cells. Values may look like anything, data too.
fn is_line_of_keys(cells: &[&str], below: &[&str]) -> bool {
    let [values, next] = below else { return false };
    let is_like_the_data = is_data(values) && values.contains('"') == next.contains('"');
    let ends_fields =
        is_data(next) || next.trim_start_matches(['"', ' ', '\t']).to_lowercase().starts_with("wavelength");
    match cells {
        [key] => is_key(key) && !is_data(values),
        // With a second cell that is no known key, it may as well be a key and its value.
        [key, other] => is_key(other) || (is_key(key) && ends_fields && !is_like_the_data),
        _ => cells.iter().any(|cell| is_key(cell)),
    }
}

/// Whether several lines begin with a key, so that each holds one field.
fn lists_pairs(lines: &[&str]) -> bool {
    top(lines).iter().filter(|line| split(line).into_iter().find(|cell| !cell.is_empty()).is_some_and(is_key)).count()
        > 1
}

fn role_of(channel: &str) -> DetectorRole {
    let lower = channel.to_lowercase();
    let model = lower.split([' ', '_']).next().unwrap_or_default().trim_start_matches('w');
    match DetectorRole::from_name(channel) {
        DetectorRole::Unknown if REFRACTOMETERS.contains(&model) => DetectorRole::RefractiveIndex,
        DetectorRole::Unknown if PHOTOMETERS.contains(&model) || lower.ends_with("nm") => DetectorRole::Ultraviolet,
        role => role,
    }
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let header = Header::of(lines);
    let mut export = columns::read_known(&lines[header.length..], header.length)?;
    export.format = "waters-arw";
    export.run.sample_name = header.field("SampleName").map(String::from);
    export.run.sequence = header.field("Sample Set Name").map(String::from);
    export.run.origin.instrument = header.field("System Name").map(String::from);
    export.run.origin.date = header.field("Date Acquired").map(String::from);
    export.run.unit = Some(AxisUnit::Minutes);
    let channels: Vec<&str> =
        ["Channel Description", "Channel", "Channel Name"].iter().filter_map(|key| header.field(key)).collect();
    match &mut export.run.detectors[..] {
        detectors if detectors.len() == header.wavelengths.len() => {
            for (detector, wavelength) in detectors.iter_mut().zip(&header.wavelengths) {
                (detector.name, detector.role) = (format!("{wavelength} nm"), DetectorRole::Ultraviolet);
            }
        }
        [detector] if !channels.is_empty() => {
            let mut roles = channels.iter().map(|channel| role_of(channel));
            detector.role = roles.find(|role| *role != DetectorRole::Unknown).unwrap_or(DetectorRole::Unknown);
            channels[0].clone_into(&mut detector.name);
        }
        _ => {}
    }
    Ok(export)
}
