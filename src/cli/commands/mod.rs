//! The commands, a file for each.

mod analyze;
mod calibrate;
mod calibrate_broad;
mod compare;
mod deconvolve;
mod fit_detectors;
mod history;
mod inspect;
mod kernel;
mod plates;
mod reinject;
mod report;
mod sequence;
mod simulate;
mod verify;

use clap::{Parser, Subcommand};

use crate::Outcome;

const EXAMPLES: &str = "Examples:
  elugram sequence exports/
  elugram calibrate --standard a.arw=459000,41400 --standard b.arw=217000,12800 --output column.json
  elugram analyze samples/ --calibration column.json --csv > results.csv
  elugram analyze --help";

/// Size-exclusion chromatography (SEC/GPC) analysis with band-broadening correction.
/// Volumes are in mL and masses in g/mol.
#[derive(Parser)]
#[command(name = "elugram", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Analyse a folder of standards and samples, as the page does with the same files
    #[command(after_help = "Examples:\n  elugram sequence exports/\n  elugram sequence exports/ method.json --json")]
    Sequence(Box<sequence::Arguments>),
    /// Print a file's format and detectors as JSON
    #[command(after_help = "Example:\n  elugram inspect sample.arw")]
    Inspect(Box<inspect::Arguments>),
    /// Fit a calibration and a broadening kernel to narrow standards
    #[command(
        after_help = "Example:\n  elugram calibrate --standard a.arw=459000,41400 --standard b.arw=217000,12800 --output column.json"
    )]
    Calibrate(Box<calibrate::Arguments>),
    /// Print molar mass averages, uncorrected and corrected
    #[command(
        after_help = "Examples:\n  elugram analyze sample.arw --calibration column.json\n  elugram analyze samples/ --method method.json --csv > results.csv"
    )]
    Analyze(Box<analyze::Arguments>),
    /// Print a trace corrected for band broadening as CSV; no baseline or limits apply unless given
    #[command(after_help = "Example:\n  elugram deconvolve sample.csv --sigma 0.15 --tau 0.2 --baseline auto")]
    Deconvolve(Box<deconvolve::Arguments>),
    /// Print a run's averages under every correction
    #[command(after_help = "Example:\n  elugram compare sample.arw --calibration column.json")]
    Compare(Box<compare::Arguments>),
    /// Estimate the kernel from one run's peak in every way, as JSON
    #[command(after_help = "Example:\n  elugram kernel standard.arw --calibration column.json --mp 88500")]
    Kernel(Box<kernel::Arguments>),
    /// Predict the peak of a collected fraction and set the measured one against it, as JSON
    #[command(
        after_help = "Example:\n  elugram reinject broad.csv --cut 15.0,15.2 --fraction cut.csv --calibration column.json"
    )]
    Reinject(Box<reinject::Arguments>),
    /// Fit the detectors' delays, extra broadening and constants to one narrow standard
    #[command(after_help = "Example:\n  elugram fit-detectors bsa.csv --mw 66400 --output detectors.json")]
    FitDetectors(Box<fit_detectors::Arguments>),
    /// Simulate a run, and print its true, uncorrected and corrected averages as JSON
    #[command(
        after_help = "Examples:\n  elugram simulate --polymer flory-schulz:50000,2 --sigma 0.2 --output run.csv\n  elugram simulate --paper jackson"
    )]
    Simulate(Box<simulate::Arguments>),
    /// Print a peak's plate count by the tangent method, as JSON
    #[command(after_help = "Example:\n  elugram plates solute.csv --column-length 300")]
    Plates(Box<plates::Arguments>),
    /// Fit a calibration to one broad standard
    #[command(
        after_help = "Example:\n  elugram calibrate-broad broad.csv --averages 137000,258000 --output column.json"
    )]
    CalibrateBroad(Box<calibrate_broad::Arguments>),
    /// Print plates, resolution, σ and τ across saved calibrations
    History(Box<history::Arguments>),
    /// Write a report with the ASTM D5296 checks, as HTML, xlsx, CSV or JSON
    #[command(after_help = "Example:\n  elugram report sample.arw --calibration column.json --output report.html")]
    Report(Box<report::Arguments>),
    /// Compute a report again from its inputs, and check its numbers, verdicts and printed text
    #[command(after_help = "Example:\n  elugram verify report.html exports/")]
    Verify(Box<verify::Arguments>),
}

impl Arguments {
    pub fn run(&self) -> Outcome {
        match &self.command {
            Command::Analyze(arguments) => analyze::run(arguments),
            Command::Calibrate(arguments) => calibrate::run(arguments),
            Command::CalibrateBroad(arguments) => calibrate_broad::run(arguments),
            Command::Compare(arguments) => compare::run(arguments),
            Command::Deconvolve(arguments) => deconvolve::run(arguments),
            Command::FitDetectors(arguments) => fit_detectors::run(arguments),
            Command::History(arguments) => history::run(arguments),
            Command::Inspect(arguments) => inspect::run(arguments),
            Command::Kernel(arguments) => kernel::run(arguments),
            Command::Plates(arguments) => plates::run(arguments),
            Command::Reinject(arguments) => reinject::run(arguments),
            Command::Report(arguments) => report::run(arguments),
            Command::Sequence(arguments) => sequence::run(arguments),
            Command::Simulate(arguments) => simulate::run(arguments),
            Command::Verify(arguments) => verify::run(arguments),
        }
    }
}
