//! Why a table gives no standards.

use serde::{Deserialize, Serialize};

use crate::import::ImportError;
use crate::text::Phrase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum TableError {
    #[error("The table is empty. Give a standard on each line.")]
    Empty,
    #[error("This is no text and no Excel sheet. Copy the table into one, or paste it.")]
    NoText,
    #[error(transparent)]
    File(Box<ImportError>),
    #[error("The table has more than 5,000 lines. Check that it lists standards, and is no run.")]
    TooLong,
    #[error("No column of molar masses was found. Give them below the heading Mp.")]
    NoMasses,
    #[error("No heading says which columns hold the molar mass and {0}. Add headings, such as {1}.")]
    Columns(Phrase, Phrase),
    #[error("Line {line} of the table, “{text}”, is not {expected} and a molar mass. Give both on each line.")]
    Line { line: usize, text: String, expected: Phrase },
    #[error(
        "Line {line}, “{text}”, has more numbers than the table has headings, so they cannot be told apart. Part the \
         columns with tabs or semicolons."
    )]
    Overfull { line: usize, text: String },
    #[error(
        "“{cell}” in line {line} is no molar mass from 50 to 10¹⁰ g/mol. Mend it, or name the unit in the heading, \
         as in Mp (kDa) or log M."
    )]
    Mass { line: usize, cell: String },
    /// The user must say which the decimal mark is.
    #[error("“{cell}” in line {line} may be {} or {} g/mol. Say which the decimal mark is.", masses[0], masses[1])]
    DecimalMark { line: usize, cell: String, masses: [String; 2] },
    #[error("The shares must rise or fall steadily with the mass, between 0 and 100 %. Check the table.")]
    CumulativeOrder,
}

impl From<ImportError> for TableError {
    fn from(error: ImportError) -> Self {
        match error {
            ImportError::Empty => Self::Empty,
            ImportError::Binary => Self::NoText,
            other => Self::File(Box::new(other)),
        }
    }
}
