//! Why a file gives no run.

use crate::import::Preview;
use crate::text::Phrase;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum ImportError {
    #[error("The file is empty. Export the run again.")]
    Empty,
    #[error("The file is larger than 100 MB, or unpacks to more. Export one run to a file, or fewer points.")]
    TooLarge,
    #[error("A trace has more than 2 million points. Export it at a lower rate.")]
    TooManyPoints,
    #[error("The archive holds more than 10,000 files. Pack fewer.")]
    TooManyFiles,
    #[error("This is a binary file of no known kind. Export the chromatogram as text, CSV or AIA/ANDI netCDF.")]
    Binary,
    #[error("This is {kind}, which Elugram cannot read. {remedy}.")]
    Foreign { kind: Phrase, remedy: Phrase },
    #[error("This {kind} is damaged or cut short ({cause}). Export or copy it again.")]
    Damaged { kind: Phrase, cause: String },
    #[error(
        "No chromatogram found: the file has no table with a time or volume and a signal in at least ten rows. \
         Export the raw trace as text or CSV, with plain numbers and with units only in the headings."
    )]
    NoTable,
    #[error("This {0} is locked by a password. Open it with that, save a copy without one, and add the copy.")]
    Password(Phrase),
    #[error("This table lists masses with their times or volumes, and has no signal. Give it as a calibration table.")]
    OnlyCalibration,
    /// The user must say how to read a table.
    #[error("{cause}")]
    Ambiguous { cause: String, preview: Box<Preview> },
    #[error("The time or volume turns back at line {0}. Check that the file holds one run, in order.")]
    AxisTurns(usize),
    #[error("Line {0} holds a number too large to be a measurement. Mend that line, or export the run again.")]
    Magnitude(usize),
    #[error("This {0} export has no raw trace. Export it again with the chromatogram included.")]
    NoTrace(Phrase),
    #[error("The columns of this {0} export cannot be told apart, because spaces stand for its tabs. Export it again.")]
    Spaced(Phrase),
}

impl ImportError {
    pub(crate) fn damaged(kind: &'static str, cause: impl ToString) -> Self {
        Self::Damaged { kind: kind.into(), cause: cause.to_string() }
    }
}
