//! The options that several commands share, and the method that they describe.

mod broadening;
mod calibration;
mod components;
mod csv;
mod detectors;
mod method;
mod reading;
mod sample;
mod solute;
pub mod values;

pub use calibration::{CertificateArguments, LogbookArguments};
pub use csv::CsvArguments;
pub use method::{AnalysisArguments, MethodArguments};
pub use reading::{ReadingArguments, TableArguments};
pub use solute::SoluteArguments;
