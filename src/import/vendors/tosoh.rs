//! Tosoh EcoSEC text: `name (Chromatogram RI)` over `X:` and `Y:`, in minutes. Several
//! chromatograms stand side by side.

use crate::import::tables::columns;
use crate::import::text::cells;
use crate::import::{Export, ImportError, points};
use crate::trace::{AxisUnit, DetectorRole};

const MARK: &str = "(chromatogram";

fn title<'a>(lines: &[&'a str]) -> Option<&'a str> {
    lines.iter().take(20).find(|line| line.to_ascii_lowercase().contains(MARK)).copied()
}

pub fn recognises(lines: &[&str]) -> bool {
    title(lines).is_some()
        && lines
            .iter()
            .take(20)
            .any(|line| line.trim_start_matches(['"', ' ', '\t', ',', ';']).to_lowercase().starts_with("x:"))
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let mut export = Export { format: "tosoh", ..columns::read_known(lines, 0)? };
    let titles = cells(title(lines).unwrap_or_default(), '\t').into_iter().filter_map(|title| {
        let (run, rest) = title.split_at(title.to_ascii_lowercase().find(MARK)?);
        Some((run.trim(), rest[MARK.len()..].trim_matches([' ', ')'])))
    });
    let titles: Vec<(&str, &str)> = titles.collect();
    let is_one_run = titles.iter().all(|(run, _)| *run == titles[0].0);
    for (detector, (run, channel)) in export.run.detectors.iter_mut().zip(&titles) {
        detector.name = if is_one_run { (*channel).to_owned() } else { format!("{run} {channel}") };
        detector.role = DetectorRole::from_name(channel);
    }
    points::distinguish(&mut export.run.detectors);
    // The title is only a serial number, so the file's name stays the sample's.
    export.run.unit = Some(AxisUnit::Minutes);
    Ok(export)
}
