//! EZStart and EZChrom ASCII: lines of `Key:` and a value for each channel, then one number a line, channel after channel.

use crate::import::points::{self, LEAST_POINT_COUNT, Point};
use crate::import::tables::headings;
use crate::import::text::cells;
use crate::import::{Export, GREATEST_POINT_COUNT, ImportError};
use crate::text::parse_number;
use crate::trace::AxisUnit;

const KIND: &str = "EZStart export";
const MOST_HEADER_LINES: usize = 100;
const MOST_CHANNELS: usize = 64;
/// What a spreadsheet may leave around a cell.
const PADDING: [char; 5] = [' ', '\t', '"', ',', ';'];

/// The cells after a key's colon.
fn values<'a>(lines: &[&'a str], key: &str) -> Option<Vec<&'a str>> {
    lines.iter().take(MOST_HEADER_LINES).find_map(|line| {
        let (name, rest) = line.split_once(':')?;
        let rest = rest.strip_prefix('"').unwrap_or(rest);
        let delimiter = rest.chars().next().filter(|c| matches!(c, '\t' | ',' | ';')).unwrap_or(' ');
        let filled = || cells(rest, delimiter).into_iter().filter(|cell| !cell.is_empty()).collect();
        name.trim_matches(PADDING).eq_ignore_ascii_case(key).then(filled)
    })
}

fn numbers(lines: &[&str], key: &str) -> Vec<f64> {
    values(lines, key).unwrap_or_default().into_iter().map_while(parse_number).collect()
}

pub fn recognises(lines: &[&str]) -> bool {
    values(lines, "Sampling Rate").is_some() && values(lines, "Total Data Points").is_some()
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let [rates, counts, multipliers] =
        ["Sampling Rate", "Total Data Points", "Y Axis Multiplier"].map(|key| numbers(lines, key));
    let units = values(lines, "Y Axis Title").unwrap_or_default();
    let first_line =
        lines.iter().take(MOST_HEADER_LINES).rposition(|line| line.contains(':')).map_or(0, |last| last + 1);
    let rows = (1..).zip(lines).skip(first_line).map(|(line, text)| (line, text.trim_matches(PADDING)));
    let mut rows = rows.filter(|(_, text)| !text.is_empty());

    let mut export = Export { format: "ezstart", ..Export::default() };
    for (channel, &count) in counts.iter().enumerate().take(MOST_CHANNELS).filter(|(_, count)| **count > 0.0) {
        if count > GREATEST_POINT_COUNT as f64 {
            return Err(ImportError::TooManyPoints);
        }
        let name = format!("Channel {}", channel + 1);
        let rate = rates.get(channel).filter(|rate| (1e-4..1e6).contains(*rate));
        let rate = rate.ok_or_else(|| ImportError::damaged(KIND, format!("{name} has no usable sampling rate")))?;
        let multiplier =
            if values(lines, "Y Axis Multiplier").is_some() { multipliers.get(channel) } else { Some(&1.0) };
        let multiplier = multiplier.filter(|factor| (1e-20..1e9).contains(&factor.abs()));
        let multiplier =
            multiplier.ok_or_else(|| ImportError::damaged(KIND, format!("{name} has no usable multiplier")))?;

        let (mut found, mut skipped) = (Vec::new(), Vec::new());
        // The axis's title and multiplier are those of the screen. The rate alone gives the times, in seconds.
        for (i, (line, text)) in rows.by_ref().take(count as usize).enumerate() {
            match parse_number(text) {
                Some(value) => found.push(Point { line, position: i as f64 / rate, signal: value * multiplier }),
                None => skipped.push(line),
            }
        }
        if found.len() < LEAST_POINT_COUNT {
            export.notices.push(format!("{name} has too few points, and was left out. The file may be cut short."));
            continue;
        }
        points::report_skipped(&skipped, &mut export.notices);
        let mut detector = points::detector(&name, found, &mut export.notices)?;
        detector.role = headings::role_of_unit(units.get(channel).unwrap_or(&""));
        points::report_shortfall(&detector, Some(count - skipped.len() as f64), &mut export.notices);
        export.run.detectors.push(detector);
    }
    if let Some((line, _)) = rows.find(|(_, text)| parse_number(text).is_some()) {
        // The channels would be cut apart at the wrong lines.
        return Err(ImportError::damaged(KIND, format!("from line {line} it has more points than it states")));
    }
    if export.run.detectors.is_empty() {
        return Err(ImportError::NoTrace("EZStart".into()));
    }
    export.run.sample_name = values(lines, "Sample ID").map(|words| words.join(" ")).filter(|name| !name.is_empty());
    export.run.unit = Some(AxisUnit::Seconds);
    Ok(export)
}
