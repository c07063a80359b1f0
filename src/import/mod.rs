//! From the bytes of an export to a run. Formats are recognised by content.

mod channels;
mod containers;
mod error;
mod linked_run;
mod points;
mod side_by_side;
mod standards;
mod tables;
mod text;
mod unreadable;
mod vendors;

pub use channels::{Channel, ChannelFile, InjectionFile, base_name, injections, large_injections};
pub use containers::archive::{Member, is_clutter, unpack};
pub use error::ImportError;
pub use linked_run::compact;
pub use standards::{
    CalibrationTable, Certificate, StandardsTable, TableError, read_calibration_table, read_certificate,
    read_cumulative_table, standards_table, table_text,
};
pub use tables::layout::{Column, Layout, Layouts, Preview};
pub use tables::numbers::DecimalMark;
pub use vendors::evaluation::{VendorAnalysis, VendorResults};

use std::borrow::Cow;

use sha2::{Digest, Sha256};

use crate::trace::{Detector, DetectorRole, Run};
use containers::workbook;
use side_by_side::JoinedBlocks;
use tables::{columns, detection, distribution};
use vendors::{
    agilent, andi, chromeleon, ezstart, jcamp, polymer_char, reptate, shimadzu, tosoh, unicorn, waters, wingpc,
};

pub const GREATEST_FILE_SIZE: usize = 100_000_000;
const GREATEST_POINT_COUNT: usize = 2_000_000;

/// Whether some lines are of a vendor's format, and how they are read.
type Format = (fn(&[&str]) -> bool, fn(&[&str]) -> Result<Export, ImportError>);

/// These part their lines by rules of their own.
const FORMATS_OF_LINES: [Format; 3] =
    [(jcamp::recognises, jcamp::read), (ezstart::recognises, ezstart::read), (reptate::recognises, reptate::read)];
/// These are read with tabs in place of whatever parts their cells.
const FORMATS_OF_CELLS: [Format; 6] = [
    (wingpc::recognises, wingpc::read),
    (shimadzu::recognises, shimadzu::read),
    (chromeleon::recognises, chromeleon::read),
    (tosoh::recognises, tosoh::read),
    (unicorn::recognises, unicorn::read),
    (waters::recognises, waters::read),
];

/// The formats that only one vendor's software writes, with its name.
const SOFTWARE: [(&str, &str); 9] = [
    ("agilent-gpc", "Agilent GPC/SEC"),
    ("chromeleon", "Chromeleon"),
    ("ezstart", "EZStart"),
    ("polymer-char", "GPC One"),
    ("shimadzu", "LabSolutions"),
    ("tosoh", "EcoSEC"),
    ("unicorn", "UNICORN"),
    ("waters-arw", "Empower"),
    ("wingpc", "WinGPC"),
];

/// What one file holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Export {
    pub format: &'static str,
    pub run: Run,
    pub vendor: VendorAnalysis,
    /// What had to be mended or passed over.
    pub notices: Vec<String>,
    /// How a plain table was read.
    pub preview: Option<Preview>,
    /// Of the file, in hexadecimal.
    pub sha256: String,
    /// The names and checksums of the files that hold its other channels.
    pub channel_files: Vec<(String, String)>,
    /// The runs among the detectors, if the file holds several.
    pub side_by_side: Vec<JoinedBlocks>,
}

impl Export {
    /// The sample's name, or failing one the file's without its extension.
    pub fn name(&self, file_name: &str) -> String {
        let sample = self.run.sample_name.as_deref().filter(|name| !name.is_empty());
        sample.unwrap_or(stem(file_name)).to_owned()
    }

    /// The concentration detector: the one that the file names or evaluates, else the refractometer, else the first.
    pub fn usual_detector(&self) -> Option<&Detector> {
        let is_named = |detector: &Detector| match &self.vendor.detector {
            Some(name) => *name == detector.name,
            None => self.vendor.results.iter().any(|results| results.detector == detector.name),
        };
        let detectors = self.run.detectors.iter();
        let candidates = detectors
            .filter(|detector| detector.role.measures_concentration() || detector.role == DetectorRole::Unknown);
        candidates.min_by_key(|detector| {
            let role = detector.role;
            (!is_named(detector), role != DetectorRole::RefractiveIndex, role == DetectorRole::Unknown)
        })
    }

    /// Whether it is a finished distribution, whose axis only stands for molar mass.
    pub fn is_distribution(&self) -> bool {
        self.format == distribution::FORMAT
    }
}

/// A file's name without its extension.
fn stem(file_name: &str) -> &str {
    let is_extension = |text: &str| text.len() <= 4 && text.starts_with(char::is_alphabetic);
    let parts = file_name.rsplit_once('.').filter(|(stem, end)| !stem.is_empty() && is_extension(end));
    parts.map_or(file_name, |(stem, _)| stem)
}

/// Of a file without a name, and with nothing said about its columns.
pub fn import(bytes: &[u8]) -> Result<Export, ImportError> {
    import_file("", bytes, &|_| Layout::default())
}

/// `name` serves only to say what a file that cannot be read is. `layout` gives the user's
/// choices for a plain table of some shape.
pub fn import_file(name: &str, bytes: &[u8], layout: &dyn Fn(&str) -> Layout) -> Result<Export, ImportError> {
    if let Some(rest) = bytes.strip_prefix(linked_run::MAGIC) {
        return linked_run::read(rest);
    }
    if let Some(rest) = bytes.strip_prefix(channels::MAGIC) {
        return channels::read(rest, layout);
    }
    let mut export = read(name, bytes, layout)?;
    export.run.origin.software =
        SOFTWARE.iter().find(|(format, _)| *format == export.format).map(|(_, name)| (*name).to_owned());
    Ok(Export { sha256: hexadecimal(&Sha256::digest(bytes)), ..export })
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn read(name: &str, bytes: &[u8], layout: &dyn Fn(&str) -> Layout) -> Result<Export, ImportError> {
    if bytes.len() > GREATEST_FILE_SIZE {
        return Err(ImportError::TooLarge);
    }
    if bytes.starts_with(b"CDF") && bytes.get(3).is_some_and(|version| *version < 9) {
        return andi::read(bytes);
    }
    if let Some(sheets) = workbook::read(bytes)? {
        if polymer_char::recognises(&sheets) {
            return polymer_char::read(&sheets);
        }
        if agilent::recognises(&sheets) {
            return agilent::read(&sheets);
        }
        let texts: Vec<(&str, Cow<str>)> = sheets
            .iter()
            .map(|sheet| Ok((sheet.name.as_str(), sheet.text()?.into())))
            .collect::<Result<_, ImportError>>()?;
        return read_text(&texts, true, layout);
    }
    let refusal = |error| unreadable::refusal(name, bytes).unwrap_or(error);
    let text = text::decode(bytes).map_err(refusal)?;
    read_text(&[("", text)], false, layout)
        .map_err(|error| if error == ImportError::NoTable { refusal(error) } else { error })
}

/// A vendor's export is recognised also after a spreadsheet has saved it again.
fn read_text(
    sheets: &[(&str, Cow<str>)],
    is_workbook: bool,
    layout: &dyn Fn(&str) -> Layout,
) -> Result<Export, ImportError> {
    let sheets: Vec<(&str, Vec<&str>)> =
        sheets.iter().map(|(name, text)| Ok((*name, text::lines(text)?))).collect::<Result<_, ImportError>>()?;
    if let Some((_, lines)) = sheets.first() {
        let recognised = |formats: &[Format], lines: &[&str]| {
            formats.iter().find(|(recognises, _)| recognises(lines)).map(|(_, read)| *read)
        };
        if let Some(read) = recognised(&FORMATS_OF_LINES, lines) {
            return read(lines);
        }
        if let Some(read) = recognised(&FORMATS_OF_CELLS, lines) {
            let delimiter = detection::delimiter(lines);
            if matches!(delimiter, '\t' | ' ') {
                return read(lines);
            }
            let with_tabs: Vec<String> = lines.iter().map(|line| text::cells(line, delimiter).join("\t")).collect();
            return read(&with_tabs.iter().map(String::as_str).collect::<Vec<_>>());
        }
    }
    columns::read(&sheets, is_workbook, layout)
}
