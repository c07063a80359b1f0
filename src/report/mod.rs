//! Results as tables, and the report: for the screen, for print, and as xlsx, CSV and JSON.

mod batch;
mod changes;
pub mod column;
pub mod components;
mod detectors;
mod files;
mod grid;
mod html;
mod method;
mod model;
mod printed;
mod record;
pub mod run;
mod spreadsheet;
mod table;

mod verify;
mod xlsx;

pub use batch::replicates_grid;
pub use changes::changed_choices;
pub use files::{ReportFormat, is_report, render};
pub use grid::{Cell, Grid};
pub use html::html;
pub use model::{Report, ReportedRun};
pub use record::{plates_json, results_json, sentences};
pub use spreadsheet::{RunResults, curves_csv, deconvolution_csv, detector_slices_csv, results_csv, slices_csv};
pub use table::ResultsTable;
pub use verify::{Audit, Verified, verify};
pub use xlsx::WorkbookError;
