//! Why an analysis gives no result.

use serde::{Deserialize, Serialize};

use crate::broadening::BroadeningError;
use crate::calibration::CalibrationError;
use crate::components::ComponentError;
use crate::detectors::DetectorError;
use crate::distribution::DistributionError;
use crate::import::TableError;
use crate::numeric::Interval;
use crate::simulate::ScenarioError;
use crate::suitability::SuitabilityError;
use crate::text::{Phrase, significant};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum AnalysisError {
    #[error("There is no detector “{name}”. Choose one of: {available}.")]
    NoSuchDetector { name: String, available: String },
    #[error("No detector measures concentration. Choose one of: {0}.")]
    NoConcentrationDetector(String),
    #[error("A flow of {0} mL/min is not possible. Give one between 0.0001 and 1000.")]
    Flow(f64),
    #[error("No flow marker elutes within 5 % of {0:.2} mL. Check its volume, or turn the flow correction off.")]
    NoMarker(f64),
    #[error("The flow marker's volumes, {0} and {1} mL, differ by more than a fifth. Check both.")]
    MarkerVolumes(f64, f64),
    #[error(
        "The {what} from {} to {} mL must be a few slices apart, within the run ({:.2} to {:.2} mL). Check them and the flow.",
        ends.from, ends.to, run.from, run.to
    )]
    Span { what: Phrase, ends: Interval, run: Interval },
    #[error(
        "No peak of polymer stands out from the noise. If the run holds any, check the calibration, set the baseline and limits by hand, or choose another detector."
    )]
    NoPeak,
    #[error(
        "The file names no unit for its axis. Its peak at {position:.0} lies outside the calibration if that is minutes, and \
         within it if that is seconds. Set the axis's unit to seconds."
    )]
    AxisInSeconds { position: f64 },
    #[error(
        "The calibration's slope is not negative at the peak ({volume:.2} mL), although heavy chains elute first. Check the \
         signs of its coefficients, their order, and the axis's unit."
    )]
    RisingCurve { volume: f64 },
    #[error(
        "The tallest peak elutes at {volume:.2} mL, where the calibration gives {} g/mol, so it is not taken for polymer. \
         Check the calibration, the axis's unit and the flow, or set the baseline and limits by hand.",
        if (-3.0..12.0).contains(log_mass) { significant(10f64.powf(*log_mass), 2) } else { format!("1e{log_mass:.0}") }
    )]
    NoPolymerMass { volume: f64, log_mass: f64 },
    #[error("There is no calibration. Give standards, a calibration file or coefficients.")]
    NoCalibration,
    #[error("The calibration is not usable. {0}")]
    Unusable(Box<AnalysisError>),
    #[error("A low-mass end must lie between 10 and 10,000,000 g/mol, or be a positive volume. Give one such as 500.")]
    ImpossibleEnd,
    #[error("A low-mass end in g/mol needs a calibration to place it. Give one, or set the limits as volumes.")]
    EndNeedsCurve,
    #[error("There is no kernel. Calibrate with narrow standards, give σ, or choose a preset.")]
    NoKernel,
    /// A saved calibration holds the reason in words.
    #[error("{0}")]
    KernelNotFitted(String),
    #[error("{cause} {count} of the standards' runs gave no point. {first}")]
    RunsWithoutPoints { cause: Box<Self>, count: usize, first: Box<Self> },
    #[error("The range has one end only. Give both, or neither.")]
    HalfRange,
    #[error("Choose the broad standard's run.")]
    NoBroadStandard,
    #[error("There is no kernel. Add runs of narrow standards, type one under Broadening, or do without.")]
    NoKernelForBroadStandard,
    #[error("The calculation stopped on this. Your work is kept: change a setting, or try again.")]
    Interrupted,
    #[error("The blank “{0}” gives no trace. Choose another, or do without.")]
    UnreadableBlank(String),
    #[error("No mass is given for this standard. Type its Mp.")]
    NoMass,
    #[error(
        "{found} of {expected} peaks were found before the solvent's. Check the masses and the detector, or type the apex volumes."
    )]
    MissingPeaks { found: usize, expected: usize },
    #[error("A repeat unit of {0} g/mol is not possible. Give one between 10 and 10,000.")]
    RepeatUnit(f64),
    #[error("A smoothing of {0} mL is not possible. Give one between 0 and 1; 0.04 to 0.08 is usual.")]
    Smoothing(f64),
    #[error("The blank “{0}” covers less than half of this run. Check its unit and flow, or choose another.")]
    Blank(String),
    #[error("This table is already a distribution, and has no elution volumes. Use the raw trace.")]
    NoVolumes,
    #[error(
        "The standards share no peak after the last of them that could be a flow marker. Type its volume, or do without."
    )]
    NoSharedMarker,
    #[error(
        "The cut from {from} to {to} mL holds no polymer, or leaves the run. Give the volumes between which the fraction was collected."
    )]
    EmptyCut { from: f64, to: f64 },
    #[error("The kernel's uncertainty is 0 to 50 %. Give one in that range.")]
    KernelUncertainty,
    #[error(
        "Too many simulated repeats gave no result, so there are no intervals. The averages are very uncertain: check the limits and the kernel."
    )]
    UnstableRepeats,
    #[error("The report's baseline or limits are damaged.")]
    DamagedChoices,
    #[error("{0} only on the conventional route. Choose that route for this run, or do without.")]
    OnlyConventional(Phrase),
    #[error(transparent)]
    Components(#[from] ComponentError),
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Detector(#[from] DetectorError),
    #[error(transparent)]
    Suitability(#[from] SuitabilityError),
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    #[error(transparent)]
    Calibration(#[from] CalibrationError),
    #[error(transparent)]
    Distribution(#[from] DistributionError),
    #[error(transparent)]
    Broadening(#[from] BroadeningError),
}

impl AnalysisError {
    /// A stable name, for programs. The rarer causes share one.
    pub fn code(&self) -> &'static str {
        match self {
            Self::NoPeak => "no-peak",
            Self::AxisInSeconds { .. } => "axis-in-seconds",
            Self::RisingCurve { .. } => "rising-calibration",
            Self::NoPolymerMass { .. } => "no-polymer-mass",
            Self::NoCalibration => "no-calibration",
            Self::NoSuchDetector { .. } | Self::NoConcentrationDetector(_) => "no-detector",
            Self::Calibration(_) | Self::Unusable(_) => "unusable-calibration",
            _ => "no-result",
        }
    }
}
