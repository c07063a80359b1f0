//! The short tables that describe standards: a kit's certificate, a calibration, and a broad standard's distribution.
//!
//! They are decoded and split into cells as runs are, and their headings and numbers are read by the same rules.

mod calibration_table;
mod certificate;
mod columns;
mod error;
mod quantities;
mod records;

pub use calibration_table::{CalibrationTable, read_calibration_table, read_cumulative_table, table_text};
pub use certificate::{Certificate, read_certificate};
pub use error::TableError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardsTable {
    /// Masses by vial, for `read_certificate`.
    Certificate,
    /// Masses with their times or volumes, for `read_calibration_table`.
    Calibration,
}

/// What a file holds, if it describes standards and holds no run. Reading it may still find a fault or an ambiguity.
pub fn standards_table(bytes: &[u8]) -> Option<StandardsTable> {
    let sheets = records::Records::of_file(bytes).ok()?;
    // A sheet with more rows holds a run, or its slices.
    if sheets.iter().any(|sheet| !sheet.is_short()) {
        return None;
    }
    if sheets.iter().any(calibration_table::is_held_by) {
        Some(StandardsTable::Calibration)
    } else {
        sheets.iter().any(certificate::is_held_by).then_some(StandardsTable::Certificate)
    }
}
