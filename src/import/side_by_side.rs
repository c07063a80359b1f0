//! Runs that stand side by side in one file, each on an axis of its own.
//!
//! Such a file is read whole, with every signal as a detector. A front end then takes it apart as it would an archive.

use sha2::{Digest, Sha256};

use crate::calibration::Calibration;
use crate::import::tables::headings::words;
use crate::import::{Export, VendorAnalysis, linked_run, points, stem};
use crate::trace::{Detector, DetectorRole, Run};

pub(super) const FORMAT: &str = "side-by-side";

/// A heading of these words alone says nothing of the sample or the detector.
const GENERIC_WORDS: [&str; 22] = [
    "intensity",
    "signal",
    "response",
    "value",
    "data",
    "height",
    "counts",
    "detector",
    "y",
    "mv",
    "v",
    "µv",
    "au",
    "a",
    "u",
    "raw",
    "normalized",
    "normalised",
    "norm",
    "intensität",
    "wert",
    "unnamed",
];
/// With one of these words, a heading or a title names one channel of a run.
const CHANNEL_WORDS: [&str; 12] =
    ["channel", "ch", "nm", "elsd", "cad", "cond", "conductivity", "ph", "fluorescence", "fld", "baseline", "fit"];

/// An axis with the signals that run along it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Block {
    /// What stands above it.
    pub title: Option<String>,
    /// Each signal's heading, and its index among the file's detectors.
    pub signals: Vec<(String, usize)>,
    pub calibration: Option<Calibration>,
    pub notices: Vec<String>,
}

/// The blocks of one run, joined.
#[derive(Clone, Debug, PartialEq)]
pub struct JoinedBlocks(Block);

/// Without what stands in round brackets at its end, such as a unit.
pub(super) fn without_unit(heading: &str) -> &str {
    heading.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')).map_or(heading, |(name, _)| name).trim()
}

fn is_generic(heading: &str) -> bool {
    let is_number = !heading.is_empty() && !heading.contains(char::is_alphabetic);
    !is_number && words(heading).iter().all(|word| GENERIC_WORDS.contains(&word.as_str()))
}

fn names_channel(text: &str) -> bool {
    DetectorRole::from_name(text) != DetectorRole::Unknown
        || words(text).iter().any(|word| CHANNEL_WORDS.contains(&word.as_str()))
}

/// The runs that the blocks make up. There are none unless there are several.
///
/// Blocks of one title are one run's channels, as are neighbours without titles, until a signal comes a second time.
pub(super) fn runs_of(mut blocks: Vec<Block>, detectors: &[Detector]) -> Vec<JoinedBlocks> {
    blocks.retain(|block| !block.signals.is_empty());
    let role = |index: usize| detectors[index].role;
    let is_channel =
        |(heading, index): &(String, usize)| role(*index) != DetectorRole::Unknown || names_channel(heading);
    let has_channels = blocks.iter().flat_map(|block| &block.signals).any(is_channel);
    let title_roles: Vec<Option<DetectorRole>> = blocks
        .iter()
        .map(|block| block.title.as_deref().filter(|title| names_channel(title)).map(DetectorRole::from_name))
        .collect();
    if !has_channels && title_roles.iter().all(Option::is_some) && title_roles.windows(2).any(|pair| pair[0] != pair[1])
    {
        // The titles are those of one run's detectors.
        return Vec::new();
    }
    // A run has one refractometer. A repeated heading may have been numbered, as in `UV.1`.
    let key = |(heading, index): &(String, usize)| match role(*index) {
        DetectorRole::RefractiveIndex => "ri".to_owned(),
        DetectorRole::Unknown if is_generic(heading) => String::new(),
        _ => heading
            .rsplit_once('.')
            .filter(|(_, number)| number.parse::<u16>().is_ok())
            .map_or(&heading[..], |(name, _)| name)
            .to_lowercase(),
    };

    let mut runs: Vec<Block> = Vec::new();
    for mut block in blocks {
        if let [(heading, _)] = &mut block.signals[..]
            && block.title.is_none()
            && !has_channels
            && !is_generic(heading)
        {
            block.title = Some(without_unit(&std::mem::take(heading)).to_owned());
        }
        let is_same_run = |run: &Block| {
            run.title == block.title
                && !run.signals.iter().any(|old| block.signals.iter().any(|new| key(old) == key(new)))
        };
        let first_candidate = if block.title.is_some() { 0 } else { runs.len().saturating_sub(1) };
        match runs[first_candidate..].iter_mut().rfind(|run| is_same_run(run)) {
            Some(run) => {
                run.signals.append(&mut block.signals);
                run.notices.append(&mut block.notices);
                run.calibration = run.calibration.take().or(block.calibration);
            }
            None => runs.push(block),
        }
    }
    for run in runs.iter_mut().filter(|run| run.title.is_none()) {
        let refractometer = run.signals.iter().find(|(_, index)| role(*index) == DetectorRole::RefractiveIndex);
        run.title = refractometer.and_then(|(heading, _)| sample_in(heading));
    }
    if runs.len() > 1 { runs.into_iter().map(JoinedBlocks).collect() } else { Vec::new() }
}

/// What a heading such as `lot 7 RI (mV)` holds beside the detector and the unit.
fn sample_in(heading: &str) -> Option<String> {
    let parts = without_unit(heading).split([' ', '_']).filter(|part| !part.is_empty() && !names_channel(part));
    let name = parts.collect::<Vec<_>>().join(" ");
    (!words(&name).iter().all(|word| GENERIC_WORDS.contains(&word.as_str()) || word == "index")).then_some(name)
}

impl Export {
    /// If the file holds several runs: each one's name within the file, and bytes that `import_file` reads as that run
    /// alone. A run without a name is numbered, after the `file`'s name.
    pub fn runs_side_by_side(&self, file: &str) -> Option<Vec<(String, Vec<u8>)>> {
        let file = stem(file.rsplit(['/', '\\']).next().unwrap_or(file));
        let mut members: Vec<(String, Vec<u8>)> = Vec::new();
        for (number, JoinedBlocks(block)) in (1..).zip(&self.side_by_side) {
            let name =
                block.title.clone().filter(|title| !title.is_empty()).unwrap_or_else(|| format!("{file} run {number}"));
            // It becomes part of a path, and no two runs may share one.
            let mut member = name.replace(['/', '\\'], "-").trim_start_matches('.').to_owned();
            if member.is_empty() || members.iter().any(|(other, _)| *other == member) {
                member = format!("{member} (run {number})");
            }
            members.push((member, linked_run::compact(&self.one_run(block, name, number), |_| true)));
        }
        Some(members).filter(|members| !members.is_empty())
    }

    fn one_run(&self, block: &Block, name: String, number: usize) -> Self {
        let detector = |(heading, index): &(String, usize)| Detector {
            name: if heading.is_empty() { "Signal".to_owned() } else { heading.clone() },
            ..self.run.detectors[*index].clone()
        };
        let mut detectors: Vec<Detector> = block.signals.iter().map(detector).collect();
        points::distinguish(&mut detectors);
        let Run { unit, flow, .. } = self.run;
        Self {
            format: FORMAT,
            run: Run {
                sample_name: Some(name),
                sequence: self.run.sequence.clone(),
                origin: self.run.origin.clone(),
                unit,
                flow,
                detectors,
            },
            vendor: VendorAnalysis { calibration: block.calibration.clone(), ..self.vendor.clone() },
            notices: block.notices.clone(),
            // Reports find a run by this, so it must differ from its neighbours' and never change.
            sha256: super::hexadecimal(&Sha256::digest(format!("{} {number}", self.sha256))),
            ..Self::default()
        }
    }
}
