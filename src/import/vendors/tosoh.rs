//! Tosoh EcoSEC text: pairs of columns headed `X:` and `Y:`, in minutes. A title above each says whether it is a
//! chromatogram, as in `name (Chromatogram RI)`, or the calibration's log₁₀M, as in `Calibration Curve RI`.

use crate::import::side_by_side::{Block, runs_of};
use crate::import::tables::{columns, tabulated_curve};
use crate::import::text::cells;
use crate::import::{Export, ImportError, points};
use crate::trace::{AxisUnit, Detector, DetectorRole};

const SOFTWARE: &str = "EcoSEC";
const CHROMATOGRAM: &str = "chromatogram";
const CURVE: &str = "calibration curve";

/// What stands above one pair of columns.
#[derive(Clone, Copy, Default)]
struct Title<'a> {
    run: &'a str,
    channel: &'a str,
    /// `None` if it does not say.
    is_curve: Option<bool>,
}

impl<'a> Title<'a> {
    fn of(text: &'a str) -> Self {
        let lower = text.to_ascii_lowercase();
        let Some((at, mark)) = [CURVE, CHROMATOGRAM].into_iter().find_map(|mark| Some((lower.rfind(mark)?, mark)))
        else {
            return Self { run: text, ..Self::default() };
        };
        Self {
            run: text[..at].trim_end_matches([' ', '(', '"']),
            channel: text[at + mark.len()..].trim_matches([' ', ')', '"']),
            is_curve: Some(mark == CURVE),
        }
    }

    fn channel(self) -> &'a str {
        if self.channel.is_empty() { "Signal" } else { self.channel }
    }

    /// The software numbers its results, as in `RSLT0111`. That is no sample's name.
    fn sample(self) -> Option<&'a str> {
        let is_serial = self.run.trim_end_matches(|c: char| c.is_ascii_digit()).eq_ignore_ascii_case("rslt");
        Some(self.run).filter(|run| !run.is_empty() && !is_serial)
    }
}

fn heading_line(lines: &[&str]) -> Option<usize> {
    let is_heading = |line: &&str| {
        let mut words = line.split(['"', ' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        ["x:", "y:"].iter().all(|key| words.next().is_some_and(|word| word.eq_ignore_ascii_case(key)))
    };
    lines.iter().take(20).position(is_heading)
}

pub fn recognises(lines: &[&str]) -> bool {
    heading_line(lines).is_some()
}

/// One for each pair, as far as there are any.
fn titles<'a>(above: &[&'a str]) -> Vec<Title<'a>> {
    let of_line = |line: &&'a str| -> Vec<Title<'a>> {
        // Where spaces stand for tabs, two of them part the titles.
        let parts = cells(line, '\t').into_iter().flat_map(|cell| cell.split("  "));
        parts.map(|part| part.trim_matches([' ', '"'])).filter(|part| !part.is_empty()).map(Title::of).collect()
    };
    let rows: Vec<Vec<Title>> = above.iter().map(of_line).filter(|row| !row.is_empty()).collect();
    let marked = rows.iter().find(|row| row.iter().any(|title| title.is_curve.is_some()));
    marked.or(rows.last()).cloned().unwrap_or_default()
}

/// A pair without a title is the curve if it never rises, and stays between the values at which the software clamps it.
fn looks_like_curve(pair: &Detector) -> bool {
    let (low, high) = pair.extremes();
    low >= 0.0 && high <= 9.0 && high - low > 1.0 && pair.signal.is_sorted_by(|a, b| a >= b)
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let top = heading_line(lines).unwrap_or(0);
    let titles = titles(&lines[..top]);
    let mut export = Export { format: "tosoh", ..columns::read_known(&lines[top..], top)? };
    export.run.unit = Some(AxisUnit::Minutes);

    let (mut traces, mut blocks): (Vec<(Title, Detector)>, Vec<Block>) = (Vec::new(), Vec::new());
    for (i, pair) in std::mem::take(&mut export.run.detectors).into_iter().enumerate() {
        let title = titles.get(i).copied().unwrap_or_default();
        let is_curve = if titles.len() > 1 { title.is_curve } else { None };
        if !is_curve.unwrap_or_else(|| i > 0 && looks_like_curve(&pair)) {
            let run = Some(title.run.to_owned()).filter(|run| !run.is_empty());
            let signals = vec![(title.channel().to_owned(), traces.len())];
            blocks.push(Block { title: run, signals, notices: export.notices.clone(), calibration: None });
            traces.push((title, pair));
            continue;
        }
        // A curve belongs to the last chromatogram of its channel.
        let owner =
            traces.iter().rposition(|(trace, _)| trace.channel == title.channel).or(traces.len().checked_sub(1));
        let Some(block) = owner.map(|owner| &mut blocks[owner]) else { continue };
        block.calibration = tabulated_curve::through(&pair.axis, &pair.signal);
        if block.calibration.is_none() {
            let notice = "The file's calibration cannot be used, because its masses do not fall.";
            block.notices.push(notice.to_owned());
            points::notify(&mut export.notices, notice.to_owned());
        }
    }

    let first = traces.first().ok_or(ImportError::NoTrace(SOFTWARE.into()))?.0;
    let is_one_run = traces.iter().all(|(title, _)| title.run == first.run);
    for (title, mut detector) in traces {
        detector.name =
            if is_one_run { title.channel().to_owned() } else { format!("{} {}", title.run, title.channel()) };
        detector.role = DetectorRole::from_name(title.channel);
        export.run.detectors.push(detector);
    }
    points::distinguish(&mut export.run.detectors);
    export.run.sample_name = first.sample().filter(|_| is_one_run).map(String::from);
    export.vendor.calibration.clone_from(&blocks[0].calibration);
    export.vendor.is_curve_timed = true;
    export.side_by_side = runs_of(blocks, &export.run.detectors);
    Ok(export)
}
