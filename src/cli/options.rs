//! The options that several commands share, and the method that they describe.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use elugram::analysis::{
    CalibrationSettings, KernelChoice, Marker, Method, NegativeSlices, PeakFacts, Polarity, Span, Splits, blank_of,
    estimate_from_peak,
};
use elugram::broadening::{Correction, Filter, Inversion, Kernel, Named, Preset, Shape, Weight};
use elugram::calibration::Calibration;
use elugram::import::{Column, DecimalMark, Layout};
use elugram::trace::AxisUnit;

use crate::Outcome;
use crate::files::{about, read_export, read_stored};
use crate::values::{baseline, column, decimal_mark, line, marker, named, number, pair, polarity, span, splits};

#[derive(Args)]
pub struct AnalysisArguments {
    #[command(flatten)]
    method: MethodArguments,
    /// log₁₀M in ascending powers of V
    #[arg(help_heading = "Masses", long, value_name = "C0,C1,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = number, conflicts_with = "calibration")]
    coefficients: Vec<f64>,
    /// The volumes between which the coefficients hold; the curve follows its tangents beyond
    #[arg(help_heading = "Masses", long, value_name = "A,B", value_parser = pair, requires = "coefficients")]
    range: Option<[f64; 2]>,
    /// What to do with slices below the baseline [default: as the file's software does, else keep]
    #[arg(help_heading = "Masses", long, value_name = "WHAT")]
    negative_slices: Option<Negatives>,
    #[command(flatten)]
    detectors: crate::detectors::DetectorArguments,
    #[command(flatten)]
    quality: crate::quality::Options,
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
    /// A run of solvent alone, to subtract
    #[arg(long, value_name = "FILE")]
    blank: Option<PathBuf>,
    /// Which way the polymer's peak points [default: auto]
    #[arg(long, value_name = "WAY", value_parser = polarity)]
    polarity: Option<Polarity>,
    /// Remove spikes of up to three points
    #[arg(long)]
    despike: bool,
    /// Bridge the trace between two volumes; may be repeated
    #[arg(long, value_name = "A,B", value_parser = pair)]
    exclude: Vec<[f64; 2]>,
    #[command(flatten)]
    pub table: TableArguments,
}

#[derive(Args)]
pub struct TableArguments {
    /// For a plain table, the role of each column of numbers: axis, signal, ri, uv, ir, ls, dp or skip
    #[arg(long, value_name = "ROLE,…", value_delimiter = ',', value_parser = column)]
    columns: Vec<Column>,
    /// Its decimal mark: point or comma [default: as the numbers show]
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    decimal: Option<DecimalMark>,
    /// Which of a file's tables or sheets to read, from 1
    #[arg(long, value_name = "N")]
    table_number: Option<std::num::NonZeroUsize>,
}

impl TableArguments {
    pub fn layout(&self) -> Layout {
        Layout {
            table: self.table_number.map(|number| number.get() - 1),
            columns: self.columns.clone(),
            unit: None,
            decimal: self.decimal,
        }
    }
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
    baseline: Option<(Span, Vec<f64>)>,
    /// Give results for each peak, parted at these volumes or at the valleys
    #[arg(long, value_name = "V[,V…]|auto", value_parser = splits)]
    split: Option<Splits>,
    /// The integration limits
    #[arg(long, value_name = "A,B|auto", allow_hyphen_values = true, value_parser = span)]
    limits: Option<Span>,
    #[command(flatten)]
    correction: CorrectionArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Band broadening")]
struct CorrectionArguments {
    /// The kernel's Gaussian width, σ = A + B·V
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line, group = "kernel")]
    sigma: Option<[f64; 2]>,
    /// The kernel's tail, τ = A + B·V [default: 0]
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line, requires = "sigma")]
    tau: Option<[f64; 2]>,
    /// The shape of the kernel that --sigma or --kernel-from gives [default: emg]
    #[arg(long, value_name = "NAME", value_parser = named::<Shape>(), requires = "kernel", conflicts_with = "preset")]
    shape: Option<Shape>,
    /// Fit the kernel to the peak of this ultra-narrow standard
    #[arg(long, value_name = "FILE", group = "kernel")]
    kernel_from: Option<PathBuf>,
    /// The published kernel of a column
    #[arg(long, value_name = "NAME", value_parser = named::<Preset>(), group = "kernel")]
    preset: Option<Preset>,
    /// How the kernel is taken out [default: auto]
    #[arg(long, value_name = "NAME", value_parser = named::<Inversion>())]
    inversion: Option<Inversion>,
    /// noise, self-consistent, evidence, or a number: λ, the passes, or tung's smoothing in mL [default: the inversion's usual rule]
    #[arg(long, value_name = "RULE|NUMBER")]
    weight: Option<Weight>,
    /// For tung: the number of passes [default: 0.5 over the damping, else 6]
    #[arg(long, value_name = "N")]
    passes: Option<u32>,
    /// For tung: the damping of each pass [default: 0.5 over the passes]
    #[arg(long, value_name = "D", value_parser = number)]
    damping: Option<f64>,
    /// For svf [default: heaviside]
    #[arg(long, value_name = "NAME", value_parser = named::<Filter>())]
    filter: Option<Filter>,
    /// For reg2, local-reg2 and tung: allow no negative value
    #[arg(long)]
    non_negative: bool,
    /// The detector's response falls as 1/(1 + K·signal)
    #[arg(long, value_name = "K", allow_hyphen_values = true, value_parser = number)]
    response: Option<f64>,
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

impl ReadingArguments {
    pub fn apply(&self, method: Method) -> Outcome<Method> {
        let unit = self.unit.map(|unit| match unit {
            Unit::Ml => AxisUnit::Millilitres,
            Unit::Min => AxisUnit::Minutes,
            Unit::S => AxisUnit::Seconds,
        });
        let mut method = Method {
            unit: unit.or(method.unit),
            flow: self.flow.or(method.flow),
            detector: self.detector.clone().or(method.detector),
            polarity: self.polarity.unwrap_or(method.polarity),
            despike: self.despike || method.despike,
            excluded: if self.exclude.is_empty() { method.excluded } else { self.exclude.clone() },
            ..method
        };
        if let Some(file) = &self.blank {
            let blank = blank_of(&file.to_string_lossy(), &read_export(file, &self.table.layout())?, &method);
            method.blank = Some(blank.map_err(|error| about(file, error))?.into());
        }
        Ok(method)
    }
}

impl CorrectionArguments {
    /// `reading` says how to read the run of --kernel-from.
    fn kernel(&self, reading: &Method, layout: &Layout) -> Outcome<Option<Kernel>> {
        let shape = self.shape.unwrap_or_default();
        let Some(file) = &self.kernel_from else {
            let typed = self.sigma.map(|sigma| Kernel::Linear { shape, sigma, tau: self.tau.unwrap_or_default() });
            return Ok(typed.or(self.preset.map(Kernel::Preset)));
        };
        let method = Method { baseline: Span::Auto, limits: Span::Auto, ..reading.reading() };
        let estimates = estimate_from_peak(
            &read_export(file, layout)?,
            &method,
            &PeakFacts::default(),
            &CalibrationSettings::default(),
        );
        let fit = estimates
            .map_err(|error| about(file, error))?
            .into_iter()
            .find(|estimate| estimate.name == format!("{}-fit", shape.name()));
        let widths = fit
            .map_or(Err(String::new()), |fit| fit.widths)
            .map_err(|reason| about(file, format!("Its peak gives no kernel: {reason}.")))?;
        Ok(Some(Kernel::Linear { shape, sigma: [widths.sigma, 0.0], tau: [widths.tau, 0.0] }))
    }

    fn apply(&self, saved: Correction) -> Outcome<Correction> {
        let inversion = self.inversion.unwrap_or(saved.inversion);
        let own = [
            (
                self.passes.is_some() || self.damping.is_some(),
                inversion == Inversion::Tung,
                "--passes and --damping are for --inversion tung",
            ),
            (self.filter.is_some(), inversion == Inversion::Svf, "--filter is for --inversion svf"),
            (
                self.non_negative,
                inversion.can_be_bounded(),
                "--non-negative is for --inversion reg2, local-reg2 or tung",
            ),
        ];
        if let Some((.., rule)) = own.iter().find(|(is_given, applies, _)| *is_given && !applies) {
            return Err(format!("{rule}. Choose that inversion, or leave the option out."));
        }
        let correction = Correction {
            inversion,
            // One inversion's weight means nothing to another.
            weight: self.weight.unwrap_or(if inversion == saved.inversion { saved.weight } else { Weight::Auto }),
            passes: self.passes.or(saved.passes),
            damping: self.damping.or(saved.damping),
            filter: self.filter.unwrap_or(saved.filter),
            non_negative: self.non_negative || saved.non_negative,
            response: self.response.unwrap_or(saved.response),
        };
        correction.check().map(|()| correction).map_err(|error| error.to_string())
    }
}

impl MethodArguments {
    pub fn method(&self) -> Outcome<Method> {
        let saved: Method = self.method.as_deref().map(read_stored).transpose()?.unwrap_or_default();
        let method = Method {
            calibration: self.calibration.as_deref().map(read_stored).transpose()?.or(saved.calibration),
            marker: self.marker.unwrap_or(saved.marker),
            baseline: self.baseline.as_ref().map_or(saved.baseline, |(ends, _)| *ends),
            zero_baseline: self.baseline.as_ref().map_or(saved.zero_baseline, |(ends, _)| *ends == Span::File),
            baseline_via: self.baseline.clone().map_or(saved.baseline_via, |(_, via)| via),
            splits: self.split.clone().unwrap_or(saved.splits),
            limits: self.limits.unwrap_or(saved.limits),
            correction: self.correction.apply(saved.correction)?,
            ..saved
        };
        let method = self.reading.apply(method)?;
        Ok(Method {
            kernel: self.correction.kernel(&method, &self.layout())?.map_or(method.kernel, KernelChoice::Given),
            ..method
        })
    }

    pub fn layout(&self) -> Layout {
        self.reading.table.layout()
    }
}

impl AnalysisArguments {
    pub fn layout(&self) -> Layout {
        self.method.layout()
    }

    pub fn method(&self) -> Outcome<Method> {
        let mut method = self.detectors.apply(self.method.method()?)?;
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
        self.quality.apply(method)
    }
}
