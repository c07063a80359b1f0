//! From the bytes of an export to a run. Formats are recognised by content.

mod delimited;
mod points;
mod text;
mod vendor;
mod waters;
mod wingpc;

pub use vendor::{VendorAnalysis, VendorResults};

use crate::trace::Run;

pub const GREATEST_FILE_SIZE: usize = 100_000_000;
const GREATEST_POINT_COUNT: usize = 2_000_000;

/// What one file holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Export {
    pub format: &'static str,
    pub run: Run,
    pub vendor: VendorAnalysis,
    /// What had to be mended or passed over.
    pub notices: Vec<String>,
}

impl Export {
    /// The sample's name, or failing one the file's without its extension.
    pub fn name(&self, file_name: &str) -> String {
        let is_extension = |text: &str| text.len() <= 4 && text.starts_with(char::is_alphabetic);
        let stem = file_name.rsplit_once('.').filter(|(stem, end)| !stem.is_empty() && is_extension(end));
        let own = self.run.sample_name.as_deref().filter(|name| !name.is_empty());
        own.unwrap_or(stem.map_or(file_name, |(stem, _)| stem)).to_owned()
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ImportError {
    #[error("The file is empty. Export the run again.")]
    Empty,
    #[error("The file is larger than 100 MB. Export one run to a file, or fewer points.")]
    TooLarge,
    #[error("A trace has more than 2 million points. Export it at a lower rate.")]
    TooManyPoints,
    #[error("This is a binary file, not text. Export the chromatogram as text, CSV or Waters .arw.")]
    Binary,
    #[error(
        "No chromatogram found: the file has no table with a time or volume and a signal in at least ten rows. \
         Export the raw trace as text or CSV."
    )]
    NoTable,
    #[error("The file holds several tables (at lines {0} and {1}). Export each chromatogram to a file of its own.")]
    SeveralTables(usize, usize),
    #[error("This table is a molar mass distribution, not a chromatogram. Export the raw trace instead.")]
    Distribution,
    #[error(
        "The time or volume turns back at line {0}. Check that it is the first column, and that the file holds one run."
    )]
    AxisTurns(usize),
    #[error("Line {0} holds a number too large to be a measurement. Mend that line, or export the run again.")]
    Magnitude(usize),
    #[error("This WinGPC export has no raw data. Export it again with raw data included.")]
    NoRawBlock,
}

pub fn import(bytes: &[u8]) -> Result<Export, ImportError> {
    if bytes.len() > GREATEST_FILE_SIZE {
        return Err(ImportError::TooLarge);
    }
    let text = text::decode(bytes)?;
    let lines: Vec<&str> = text.lines().collect();
    if wingpc::recognises(&lines) {
        wingpc::read(&lines)
    } else if waters::recognises(&lines) {
        waters::read(&lines)
    } else {
        delimited::read(&lines)
    }
}
