//! Results as tables: for the screen, and as CSV.

mod spreadsheet;
mod table;

pub use spreadsheet::{RunResults, deconvolution_csv, results_csv, slices_csv};
pub use table::ResultsTable;
