//! The command line's grammar, and the method that it describes.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use elugram::analysis::{KernelChoice, Marker, Method, NegativeSlices, Span};
use elugram::broadening::{Inversion, Kernel, Weight};
use elugram::calibration::Calibration;
use elugram::trace::AxisUnit;

use crate::Outcome;
use crate::files::read_stored;

/// Size-exclusion chromatography (SEC/GPC) analysis with band-broadening correction.
/// Volumes are in mL and masses in g/mol.
#[derive(Parser)]
#[command(name = "elugram", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a file's format and detectors as JSON
    Inspect { file: PathBuf },
    /// Fit a calibration and a broadening kernel to narrow standards
    #[command(
        after_help = "Example:\n  elugram calibrate --standard a.arw=459000,41400 --standard b.arw=217000,12800 --output column.json"
    )]
    Calibrate(CalibrateArguments),
    /// Print molar mass averages, uncorrected and corrected
    #[command(after_help = "Example:\n  elugram analyze sample.arw --calibration column.json")]
    Analyze(AnalyzeArguments),
    /// Print a trace corrected for band broadening as CSV; no baseline or limits apply unless given
    #[command(after_help = "Example:\n  elugram deconvolve sample.csv --sigma 0.15 --tau 0.2 --baseline auto")]
    Deconvolve {
        file: PathBuf,
        #[command(flatten)]
        method: MethodArguments,
    },
}

#[derive(Args)]
pub struct CalibrateArguments {
    /// A run and the peak masses of the standards in it
    #[arg(long, value_name = "FILE=MP[,MP…]", required_unless_present = "table", value_parser = standard)]
    pub standard: Vec<(PathBuf, Vec<f64>)>,
    /// A text file of volumes and masses, in place of runs; it gives no kernel
    #[arg(long, value_name = "FILE", conflicts_with = "standard")]
    pub table: Option<PathBuf>,
    /// The polynomial's order, 1 to 7 [default: 3 with six or more masses, else 1]
    #[arg(long, value_name = "N")]
    pub order: Option<usize>,
    /// Leave the standards of these masses out of the fit
    #[arg(long, value_name = "MP[,MP…]", value_delimiter = ',', value_parser = number)]
    pub leave_out: Vec<f64>,
    /// The standards' polymer [default: from the sample names]
    #[arg(long, value_name = "NAME")]
    pub material: Option<String>,
    /// The mass of its repeat unit [default: the material's, else 104.15]
    #[arg(long, value_name = "M0", value_parser = number)]
    pub repeat_unit: Option<f64>,
    /// Correct every run's flow by the marker that elutes near this volume
    #[arg(long, value_name = "V", value_parser = number)]
    pub marker: Option<f64>,
    #[command(flatten)]
    pub reading: ReadingArguments,
    /// Where to save the calibration
    #[arg(long, value_name = "CAL")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct AnalyzeArguments {
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub method: MethodArguments,
    /// log₁₀M in ascending powers of V
    #[arg(long, value_name = "C0,C1,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = number, conflicts_with = "calibration")]
    coefficients: Vec<f64>,
    /// The volumes between which the coefficients hold; the curve follows its tangents beyond
    #[arg(long, value_name = "A,B", value_parser = pair, requires = "coefficients")]
    range: Option<[f64; 2]>,
    /// What to do with slices below the baseline [default: as the file's software does, else keep]
    #[arg(long, value_name = "WHAT")]
    negative_slices: Option<Negatives>,
    /// How masses are found
    #[arg(long, value_name = "NAME", default_value = "conventional")]
    route: Route,
    /// Print one line of JSON for each file
    #[arg(long)]
    pub json: bool,
    /// Print one row of CSV for each file
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
}

#[derive(Args)]
pub struct ReadingArguments {
    /// The flow in mL/min, for a time axis [default: the file's, else the calibration's, else 1]
    #[arg(long, value_name = "F", value_parser = number)]
    flow: Option<f64>,
    /// The unit of the file's axis [default: the file's, else min]
    #[arg(long)]
    unit: Option<Unit>,
    /// The detector's name, or RI or UV [default: the first concentration detector]
    #[arg(long, value_name = "NAME")]
    detector: Option<String>,
}

#[derive(Args)]
pub struct MethodArguments {
    /// A saved method; other options override its settings
    #[arg(long, value_name = "FILE")]
    method: Option<PathBuf>,
    /// A saved calibration, with its kernel [default: the file's own]
    #[arg(long, value_name = "CAL")]
    calibration: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingArguments,
    /// The flow marker's reference volume, and its volume in the run unless that is to be found
    #[arg(long, value_name = "V[,V]|off", value_parser = marker)]
    marker: Option<Marker>,
    /// The volumes at which the baseline meets the trace
    #[arg(long, value_name = "A,B|auto", allow_hyphen_values = true, value_parser = span)]
    baseline: Option<Span>,
    /// The integration limits
    #[arg(long, value_name = "A,B|auto", allow_hyphen_values = true, value_parser = span)]
    limits: Option<Span>,
    /// The kernel's Gaussian width, σ = A + B·V
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line)]
    sigma: Option<[f64; 2]>,
    /// The kernel's exponential tail, τ = A + B·V [default: 0]
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line, requires = "sigma")]
    tau: Option<[f64; 2]>,
    /// auto or log-smooth [default: auto]
    #[arg(long, value_name = "NAME")]
    inversion: Option<Inversion>,
    /// The smoothing weight: evidence, or a number [default: evidence]
    #[arg(long, value_name = "RULE|NUMBER")]
    weight: Option<Weight>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unit {
    Ml,
    Min,
    S,
}

#[derive(Clone, Copy, ValueEnum)]
enum Negatives {
    Keep,
    Zero,
}

#[derive(Clone, Copy, ValueEnum)]
enum Route {
    /// From the calibration curve
    Conventional,
}

impl ReadingArguments {
    pub fn apply(&self, method: Method) -> Method {
        let unit = self.unit.map(|unit| match unit {
            Unit::Ml => AxisUnit::Millilitres,
            Unit::Min => AxisUnit::Minutes,
            Unit::S => AxisUnit::Seconds,
        });
        Method {
            unit: unit.or(method.unit),
            flow: self.flow.or(method.flow),
            detector: self.detector.clone().or(method.detector),
            ..method
        }
    }
}

impl MethodArguments {
    pub fn method(&self) -> Outcome<Method> {
        let saved = self.reading.apply(self.method.as_deref().map(read_stored).transpose()?.unwrap_or_default());
        let kernel =
            self.sigma.map(|sigma| KernelChoice::Given(Kernel::Linear { sigma, tau: self.tau.unwrap_or_default() }));
        Ok(Method {
            calibration: self.calibration.as_deref().map(read_stored).transpose()?.or(saved.calibration),
            marker: self.marker.unwrap_or(saved.marker),
            baseline: self.baseline.unwrap_or(saved.baseline),
            limits: self.limits.unwrap_or(saved.limits),
            kernel: kernel.unwrap_or(saved.kernel),
            inversion: self.inversion.unwrap_or(saved.inversion),
            weight: self.weight.unwrap_or(saved.weight),
            ..saved
        })
    }
}

impl AnalyzeArguments {
    pub fn method(&self) -> Outcome<Method> {
        let Route::Conventional = self.route;
        let mut method = self.method.method()?;
        if !self.coefficients.is_empty() {
            let curve =
                Calibration::from_coefficients(&self.coefficients, self.range).map_err(|error| error.to_string())?;
            method.calibration = Some(curve.into());
        }
        method.negative_slices = match self.negative_slices {
            Some(Negatives::Keep) => Some(NegativeSlices::Keep),
            Some(Negatives::Zero) => Some(NegativeSlices::Zero),
            None => method.negative_slices,
        };
        Ok(method)
    }
}

fn number(text: &str) -> Outcome<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| format!("“{text}” is not a number"))
}

fn numbers(text: &str) -> Outcome<Vec<f64>> {
    text.split(',').map(number).collect()
}

fn pair(text: &str) -> Outcome<[f64; 2]> {
    numbers(text)?.try_into().map_err(|_| "give two volumes, as in 12.5,19".to_owned())
}

fn span(text: &str) -> Outcome<Span> {
    if text == "auto" { Ok(Span::Auto) } else { pair(text).map(Span::Between) }
}

fn line(text: &str) -> Outcome<[f64; 2]> {
    match numbers(text)?[..] {
        [constant] => Ok([constant, 0.0]),
        [intercept, slope] => Ok([intercept, slope]),
        _ => Err("give a constant, or an intercept and a slope, as in 0.26,-0.006".to_owned()),
    }
}

fn marker(text: &str) -> Outcome<Marker> {
    if text == "off" {
        return Ok(Marker::Off);
    }
    match numbers(text)?[..] {
        [reference] => Ok(Marker::Near(reference)),
        [reference, observed] => Ok(Marker::Given { reference, observed }),
        _ => Err("give one volume or two".to_owned()),
    }
}

fn standard(text: &str) -> Outcome<(PathBuf, Vec<f64>)> {
    let (file, masses) = text.rsplit_once('=').ok_or("give a file and its masses, as in run.arw=459000,41400")?;
    let masses = numbers(masses)?;
    match masses.iter().find(|mass| !(10.0..1e10).contains(*mass)) {
        Some(mass) => Err(format!("{mass} is not a molar mass; give g/mol without thousands separators")),
        None => Ok((file.into(), masses)),
    }
}
