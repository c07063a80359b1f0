//! The tables among a drop's files that describe standards: a kit's certificate, or a calibration.

use serde::{Deserialize, Serialize};

use crate::calibration::StandardSet;
use crate::import::{StandardsTable, TableError, read_certificate, standards_table, table_text};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum StandardsFile {
    Certificate {
        kit: StandardSet,
        /// What was passed over or assumed.
        notices: Vec<String>,
    },
    /// The text of a table of masses with their times or volumes.
    Calibration(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum StandardsFileError {
    #[error(
        "“{cell}” in line {line} may be {} or {} g/mol. Write the masses with nothing between the thousands, and add \
         the certificate again.", masses[0], masses[1]
    )]
    DecimalMark { line: usize, cell: String, masses: [String; 2] },
    #[error(transparent)]
    Table(TableError),
}

impl From<TableError> for StandardsFileError {
    fn from(error: TableError) -> Self {
        match error {
            TableError::DecimalMark { line, cell, masses } => Self::DecimalMark { line, cell, masses },
            other => Self::Table(other),
        }
    }
}

impl StandardsFile {
    /// `None` for a run, and for anything else that is no such table.
    pub fn read(file: &str, bytes: &[u8]) -> Option<Result<Self, StandardsFileError>> {
        Some(match standards_table(bytes)? {
            StandardsTable::Certificate => Self::certificate(file, bytes),
            StandardsTable::Calibration => table_text(bytes).map(Self::Calibration).map_err(Into::into),
        })
    }

    /// For a file that the user has called a certificate.
    pub fn certificate(file: &str, bytes: &[u8]) -> Result<Self, StandardsFileError> {
        let certificate = read_certificate(file, bytes, None)?;
        Ok(Self::Certificate { kit: certificate.kit, notices: certificate.notices })
    }
}
