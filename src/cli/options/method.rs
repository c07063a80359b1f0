//! The options that make a whole method.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use elugram::analysis::{
    BaselineKind, ColumnCalibration, EndPlace, KernelChoice, LowMassEnd, Marker, Method, NegativeSlices, Span, Splits,
};
use elugram::calibration::Calibration;
use elugram::import::Layout;
use elugram::numeric::Interval;
use elugram::saved::MethodFile;

use super::broadening::CorrectionArguments;
use super::components::ComponentArguments;
use super::detectors::DetectorArguments;
use super::sample::SampleArguments;
use crate::Outcome;
use crate::files::read_stored;
use crate::options::ReadingArguments;
use crate::options::values::{baseline, decimal, interval, low_mass_end, marker, span, splits};

#[derive(Args)]
pub struct AnalysisArguments {
    #[command(flatten)]
    method: MethodArguments,
    /// log₁₀M in ascending powers of V
    #[arg(help_heading = "Masses", long, value_name = "C0,C1,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = decimal, conflicts_with = "calibration")]
    coefficients: Vec<f64>,
    /// The volumes between which the coefficients hold; the curve follows its tangents beyond
    #[arg(help_heading = "Masses", long, value_name = "A,B", value_parser = interval, requires = "coefficients")]
    range: Option<Interval>,
    /// What to do with slices below the baseline [default: as the file's software does, else keep]
    #[arg(help_heading = "Masses", long, value_name = "WHAT")]
    negative_slices: Option<Negatives>,
    #[command(flatten)]
    detectors: DetectorArguments,
    #[command(flatten)]
    sample: SampleArguments,
    #[command(flatten)]
    components: ComponentArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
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
    /// The volumes, two or more, at which the baseline meets the trace; zero if the file has had it taken off
    #[arg(long, value_name = "A,B[,…]|auto|zero", allow_hyphen_values = true, value_parser = baseline)]
    baseline: Option<(BaselineKind, Vec<f64>)>,
    /// Give results for each peak, parted at these volumes or at the valleys
    #[arg(long, value_name = "V[,V…]|auto", value_parser = splits)]
    split: Option<Splits>,
    /// The integration limits
    #[arg(long, value_name = "A,B|auto", allow_hyphen_values = true, value_parser = span)]
    limits: Option<Span>,
    /// Count down to this mass, in g/mol [default: where the polymer gives way to the solvent]
    #[arg(long, value_name = "M", value_parser = low_mass_end)]
    low_mass_end: Option<EndPlace>,
    #[command(flatten)]
    correction: CorrectionArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Negatives {
    Keep,
    Zero,
}

impl MethodArguments {
    fn saved(&self) -> Outcome<MethodFile> {
        Ok(self.method.as_deref().map(read_stored).transpose()?.unwrap_or_default())
    }

    pub fn method(&self) -> Outcome<Method> {
        let mut method = self.saved()?.method;
        if let Some(file) = &self.calibration {
            let mut calibration: ColumnCalibration = read_stored(file)?;
            calibration.name = calibration.name.or(file.file_stem().map(|stem| stem.to_string_lossy().into_owned()));
            method.supplied.calibration = Some(Arc::new(calibration));
        }
        let integration = &mut method.integration;
        if let Some(baseline) = self.baseline.clone() {
            (integration.baseline, integration.baseline_via) = baseline;
        }
        if let Some(splits) = &self.split {
            integration.splits = splits.clone();
        }
        if let Some(limits) = self.limits {
            integration.set_limits(limits);
        }
        method.supplied.low_mass_end = self.low_mass_end.map(LowMassEnd::Set).or(method.supplied.low_mass_end);
        method.broadening.correction = self.correction.apply(method.broadening.correction)?;
        method.reading.marker = self.marker.unwrap_or(method.reading.marker);
        method = self.reading.apply(method)?;
        if let Some(kernel) = self.correction.kernel(&method, &self.layout())? {
            method.broadening.kernel = KernelChoice::Given(kernel);
        }
        Ok(method)
    }

    pub fn layout(&self) -> Layout {
        self.reading.table.layout()
    }
}

impl AnalysisArguments {
    pub fn layout(&self) -> Layout {
        self.method.layout()
    }

    /// With any acceptance that the saved method holds.
    pub fn method_file(&self) -> Outcome<MethodFile> {
        Ok(MethodFile { method: self.method()?, ..self.method.saved()? })
    }

    pub fn method(&self) -> Outcome<Method> {
        let mut method = self.detectors.apply(self.method.method()?)?;
        if !self.coefficients.is_empty() {
            let curve =
                Calibration::from_coefficients(&self.coefficients, self.range).map_err(|error| error.to_string())?;
            method.supplied.calibration = Some(curve.into());
        }
        method.integration.negative_slices = match self.negative_slices {
            Some(Negatives::Keep) => Some(NegativeSlices::Keep),
            Some(Negatives::Zero) => Some(NegativeSlices::Zero),
            None => method.integration.negative_slices,
        };
        self.components.apply(self.sample.apply(method)?, &self.layout())
    }
}
