//! The command line's commands.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use elugram::broadening::Reversal;

use crate::calibrate::CalibrateArguments;
use crate::options::{AnalysisArguments, MethodArguments, TableArguments};
use crate::values::{named, number, pair};

const EXAMPLES: &str = "Examples:
  elugram calibrate --standard a.arw=459000,41400 --standard b.arw=217000,12800 --output column.json
  elugram analyze samples/ --calibration column.json --csv > results.csv
  elugram analyze --help";

/// Size-exclusion chromatography (SEC/GPC) analysis with band-broadening correction.
/// Volumes are in mL and masses in g/mol.
#[derive(Parser)]
#[command(name = "elugram", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a file's format and detectors as JSON
    #[command(after_help = "Example:\n  elugram inspect sample.arw")]
    Inspect {
        /// A file, a folder or a zip archive
        file: PathBuf,
        #[command(flatten)]
        table: TableArguments,
    },
    /// Fit a calibration and a broadening kernel to narrow standards
    #[command(
        after_help = "Example:\n  elugram calibrate --standard a.arw=459000,41400 --standard b.arw=217000,12800 --output column.json"
    )]
    Calibrate(CalibrateArguments),
    /// Print molar mass averages, uncorrected and corrected
    #[command(
        after_help = "Examples:\n  elugram analyze sample.arw --calibration column.json\n  elugram analyze samples/ --method method.json --csv > results.csv"
    )]
    Analyze(AnalyzeArguments),
    /// Print a trace corrected for band broadening as CSV; no baseline or limits apply unless given
    #[command(after_help = "Example:\n  elugram deconvolve sample.csv --sigma 0.15 --tau 0.2 --baseline auto")]
    Deconvolve {
        file: PathBuf,
        #[command(flatten)]
        method: MethodArguments,
        /// Correct every detector with the one kernel; each gets three columns
        #[arg(long, conflicts_with = "detector")]
        all_detectors: bool,
    },
    /// Print a run's averages under every correction
    #[command(after_help = "Example:\n  elugram compare sample.arw --calibration column.json")]
    Compare(CompareArguments),
    /// Estimate the kernel from one run's peak in every way, as JSON
    #[command(after_help = "Example:\n  elugram kernel standard.arw --calibration column.json --mp 88500")]
    Kernel(KernelArguments),
    /// Predict the peak of a collected fraction and set the measured one against it, as JSON
    #[command(
        after_help = "Example:\n  elugram reinject broad.csv --cut 15.0,15.2 --fraction cut.csv --calibration column.json"
    )]
    Reinject(ReinjectArguments),
    /// Fit the detectors' delays, extra broadening and constants to one narrow standard
    #[command(after_help = "Example:\n  elugram fit-detectors bsa.csv --mw 66400 --output detectors.json")]
    FitDetectors(crate::detectors::FitArguments),
    /// Simulate a run, and print its true, uncorrected and corrected averages as JSON
    #[command(
        after_help = "Examples:\n  elugram simulate --polymer flory-schulz:50000,2 --sigma 0.2 --output run.csv\n  elugram simulate --paper jackson"
    )]
    Simulate(crate::simulate::SimulateArguments),
    #[command(flatten)]
    Quality(crate::quality::Command),
}

#[derive(Args)]
pub struct AnalyzeArguments {
    /// Files, folders or zip archives
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub analysis: AnalysisArguments,
    /// Add 95 % intervals for Mn, Mw and Đ, from simulated repeats
    #[arg(long)]
    pub intervals: bool,
    /// The seed of those repeats [default: 1]
    #[arg(long, value_name = "N", requires = "intervals")]
    pub seed: Option<u32>,
    /// The uncertainty of a typed or preset kernel's σ and τ, in % [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = number, requires = "intervals")]
    pub kernel_uncertainty: Option<f64>,
    /// Print one line of JSON for each file
    #[arg(long)]
    pub json: bool,
    /// Print one row of CSV for each file
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
}

#[derive(Args)]
pub struct CompareArguments {
    pub file: PathBuf,
    #[command(flatten)]
    pub analysis: AnalysisArguments,
    /// Print one line of JSON for each method
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct KernelArguments {
    pub file: PathBuf,
    /// The standard's peak mass [default: from the calibration]
    #[arg(long, value_parser = number)]
    pub mp: Option<f64>,
    /// The mass of its repeat unit [default: the calibration's, else 104.15]
    #[arg(long, value_name = "M0", value_parser = number)]
    pub repeat_unit: Option<f64>,
    /// The smoothing for Schnöll-Bitai's methods, in mL [default: 0.05]
    #[arg(long, value_name = "SD", value_parser = number)]
    pub smoothing: Option<f64>,
    /// The sample's true dispersity, if it is known
    #[arg(long, value_name = "D", value_parser = number)]
    pub dispersity: Option<f64>,
    /// The τ/σ to assume with it
    #[arg(long, value_name = "R", default_value = "0", value_parser = number, requires = "dispersity")]
    pub tail_ratio: f64,
    /// This is a reverse-flow run, and the flow was reversed there
    #[arg(long, value_name = "WHERE", value_parser = named::<Reversal>())]
    pub reversal: Option<Reversal>,
    #[command(flatten)]
    pub analysis: AnalysisArguments,
}

#[derive(Args)]
pub struct ReinjectArguments {
    /// The broad sample
    pub file: PathBuf,
    /// The volumes between which the fraction was collected
    #[arg(long, value_name = "A,B", value_parser = pair)]
    pub cut: [f64; 2],
    /// The run of the reinjected fraction
    #[arg(long, value_name = "FILE")]
    pub fraction: Option<PathBuf>,
    #[command(flatten)]
    pub analysis: AnalysisArguments,
}
