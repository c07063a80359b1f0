//! Results as tables, and the report: for the screen, for print, and as xlsx, CSV and JSON.

mod batch;
pub mod column;
mod detectors;
mod grid;
mod html;
mod method;
mod model;
mod record;
pub mod run;
mod spreadsheet;
mod table;
mod xlsx;

pub use batch::{is_report_csv, replicates_grid, report_csv};
pub use grid::{Cell, Grid};
pub use html::html;
pub use model::{Heading, Paper, Report, ReportedRun};
pub use record::{Record, RecordedRun, plates_json};
pub use spreadsheet::{RunResults, deconvolution_csv, detector_slices_csv, results_csv, slices_csv};
pub use table::ResultsTable;
pub use xlsx::{is_report_xlsx, xlsx};

const PROGRAM: &str = concat!("Elugram ", env!("CARGO_PKG_VERSION"));
