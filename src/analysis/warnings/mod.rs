//! Reasons to doubt a result that could still be computed.

pub(super) mod doubts;
pub(super) mod rules;

use serde::{Deserialize, Serialize};

use super::AnalysisError;
use crate::components::Rival;
pub use doubts::{Cause, Doubt, DoubtedAverage};

/// Shares are in %.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum Warning {
    #[error("{0}")]
    Import(String),
    #[error("The file names no unit for its axis; minutes are assumed.")]
    AssumedUnit,
    #[error("The file gives no flow; 1 mL/min is assumed.")]
    AssumedFlow,
    #[error("The flow is {run} mL/min, but the calibration was made at {calibration} mL/min. Check both.")]
    FlowDiffers { run: f64, calibration: f64 },
    #[error("{share:.0} % of the sample lies outside the calibrated range, where the curve is extrapolated.")]
    OutsideCalibration { share: f64 },
    #[error(
        "{share:.0} % of the sample elutes near total exclusion, where the column hardly separates and peaks tail more."
    )]
    NearExclusion { share: f64 },
    #[error("The peak's top is flat: the detector seems saturated. Inject less.")]
    Saturated,
    #[error("Only {points} points lie across the peak at half height. Export at a higher rate.")]
    FewPoints { points: usize },
    #[error("The peak is only {ratio:.0} times the noise, so the averages are uncertain.")]
    WeakPeak { ratio: f64 },
    #[error(
        "The signal at a limit is still {share:.0} % of the peak's height, so the averages depend on where it is set."
    )]
    LimitOnPeak { share: f64 },
    #[error("{0}")]
    Doubt(Doubt),
    #[error(
        "No flow marker elutes near {reference:.2} mL, so the flow is not corrected. Check that the sample holds the marker, or turn the correction off."
    )]
    MarkerMissing { reference: f64 },
    #[error("The peak or dip at {volume:.2} mL is taken for the flow marker. Check that it is not the solvent's.")]
    DoubtfulMarker { volume: f64 },
    #[error("A peak and a dip of like size could each be the polymer. Set which way its peak points.")]
    DoubtfulPolarity,
    #[error("No peak lies above 1,000 g/mol, so small molecules are counted. Check that they are the sample.")]
    OnlySmallMolecules,
    #[error("The blank has this run's main peak too. Check that the peak is polymer, and that the blank holds none.")]
    LikeBlank,
    #[error("Negative slices leave Mz or Mz+1 undefined. Narrow the limits, or zero negative slices.")]
    HigherAveragesUndefined,
    #[error("Not corrected. {0}")]
    NotCorrected(AnalysisError),
    #[error(
        "{share:.0} % of the sample elutes beyond the standards that gave the kernel, which is held constant there."
    )]
    OutsideKernel { share: f64 },
    #[error(
        "The corrected trace, broadened again, misses the measurement by {share:.1} % of its height, {ratio:.0} times \
         the noise. The kernel or the baseline does not fully describe this peak."
    )]
    Misfit { share: f64, ratio: f64 },
    #[error(
        "The correction narrows the peak by {share:.0} %, so the result depends strongly on the kernel and the limits."
    )]
    WidthChanged { share: f64 },
    #[error(
        "The peak is no wider than the kernel. The corrected dispersity is at its floor, and its true value is not resolved."
    )]
    NarrowerThanKernel,
    #[error(
        "The peak is cut off by the end of the run at {volume:.2} mL. What elutes beyond is missing from the result; record a longer run."
    )]
    CutOff { volume: f64 },
    #[error(
        "These passes and this damping remove {share:.0} % of the kernel's variance. Only passes × damping = 0.5 is right."
    )]
    TungDamping { share: f64 },
    #[error(
        "The corrected trace has negative lobes of {share:.0} % of its area. They are artefacts: choose an inversion that stays positive."
    )]
    NegativeLobes { share: f64 },
    #[error(
        "With this inversion the evidence smooths too little, and leaves ripples of noise. Choose the self-consistent weight."
    )]
    UnderSmoothed,
    #[error(
        "The inversion did not converge, so the corrected result may be off. Choose a heavier weight or another inversion, and compare."
    )]
    NotConverged,
    #[error("The blank is shorter than the run; its ends are held level beyond it.")]
    BlankShorter,
    #[error("The blank is of another detector, “{0}”. Choose the same one for both.")]
    BlankDetector(String),
    #[error("The polymer's peak points down, so the trace is turned over. Set the polarity if that is wrong.")]
    Inverted,
    #[error("There are spikes between the limits, which count as polymer. Turn on their removal.")]
    Spikes,
    #[error(
        "The flow marker scales this run's volumes by {percent:+.1} %. Check that the peak found is the marker, and check the pump."
    )]
    FlowCorrected { percent: f64 },
    #[error(
        "A baseline point or limit at {volume:.2} mL lies outside the run, whose end is used instead. Check it and the flow."
    )]
    BeyondRun { volume: f64 },
    #[error(
        "The trace dips below the baseline between the limits, by {share:.0} % of the peak's area. Check the baseline and the limits."
    )]
    BelowBaseline { share: f64 },
    #[error(
        "The calibration misses the standard of {mp} g/mol by {percent:.0} %. Check its mass and apex, or leave it out."
    )]
    StandardMisses { mp: String, percent: f64 },
    #[error("The other detectors are not evaluated. {0}")]
    OtherDetectors(AnalysisError),
    #[error(
        "{percent:.0} % of the injected mass is recovered. Check dn/dc, the concentration and the limits; the column may hold polymer back."
    )]
    Recovery { percent: f64 },
    #[error(
        "The uncorrected {name} is {value:.2}, which no chain has. Check the detectors’ delays and constants; Rg also needs coils above about 10 nm."
    )]
    UnlikelyExponent { name: String, value: f64 },
    #[error("{share:.0} % of the sample elutes where a detector is too noisy for a ratio. Its masses come from a fit.")]
    MassesFitted { share: f64 },
    #[error("These masses take one dn/dc for every slice, so they are only apparent where the composition varies.")]
    CopolymerMasses,
    #[error(
        "The Vega-Meira line changes the weight average by {percent:+.0} %, which broadening cannot. The sample does not follow one line: deconvolve each detector instead."
    )]
    NotALine { percent: f64 },
    #[error(
        "Below a dispersity of 1.2 the right shift depends strongly on the sample, so one shift cannot serve narrow and broad ones (Jackson 1999)."
    )]
    ShiftForNarrow,
    #[error(
        "Under universal calibration a shift leaves the masses about 10 % high, and K and a wrong (Jackson 1999). Prefer a deconvolution."
    )]
    ShiftForViscometry,
    #[error(
        "Jackson found the split shift by trial on one distribution, and advises against it in practice. Prefer a deconvolution."
    )]
    SplitShift,
    #[error("No components are given. {0}")]
    NoComponents(AnalysisError),
    #[error("{0}")]
    OpenSplit(Rival),
    #[error(
        "The components misplace {share:.0} % of the mass, so their shares may be wrong. Add one, or free what is fixed."
    )]
    ComponentsMiss { share: f64 },
    #[error(
        "There is no kernel, so the components’ widths include the column’s, and its tail may count as a component."
    )]
    ComponentsBroadened,
}

impl Warning {
    /// A review says that the number may be wrong, and what to do. Any other warning is a note, which records an
    /// assumption or a limit of the method.
    pub fn is_review(&self) -> bool {
        matches!(
            self,
            Self::Doubt(_)
                | Self::MarkerMissing { .. }
                | Self::DoubtfulMarker { .. }
                | Self::DoubtfulPolarity
                | Self::OnlySmallMolecules
                | Self::LikeBlank
                | Self::CutOff { .. }
                | Self::Saturated
                | Self::WeakPeak { .. }
                | Self::FlowDiffers { .. }
                | Self::BlankDetector(_)
                | Self::BeyondRun { .. }
                | Self::BelowBaseline { .. }
                | Self::StandardMisses { .. }
                | Self::Recovery { .. }
                | Self::NotALine { .. }
                | Self::TungDamping { .. }
                | Self::OpenSplit(_)
                | Self::ComponentsMiss { .. }
        )
    }

    /// Whether it comes from the fit of components.
    pub fn is_of_components(&self) -> bool {
        matches!(
            self,
            Self::NoComponents(_) | Self::OpenSplit(_) | Self::ComponentsMiss { .. } | Self::ComponentsBroadened
        )
    }

    /// A stable name, for programs.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Import(_) => "import",
            Self::AssumedUnit => "assumed-unit",
            Self::AssumedFlow => "assumed-flow",
            Self::FlowDiffers { .. } => "flow-differs",
            Self::OutsideCalibration { .. } => "outside-calibration",
            Self::NearExclusion { .. } => "near-exclusion",
            Self::Saturated => "saturated",
            Self::FewPoints { .. } => "few-points",
            Self::WeakPeak { .. } => "weak-peak",
            Self::LimitOnPeak { .. } => "limit-on-peak",
            Self::Doubt(doubt) => doubt.code(),
            Self::MarkerMissing { .. } => "marker-missing",
            Self::DoubtfulMarker { .. } => "doubtful-marker",
            Self::DoubtfulPolarity => "doubtful-polarity",
            Self::OnlySmallMolecules => "only-small-molecules",
            Self::LikeBlank => "like-blank",
            Self::HigherAveragesUndefined => "higher-averages-undefined",
            Self::NotCorrected(_) => "not-corrected",
            Self::OutsideKernel { .. } => "outside-kernel",
            Self::Misfit { .. } => "misfit",
            Self::WidthChanged { .. } => "width-changed",
            Self::NarrowerThanKernel => "narrower-than-kernel",
            Self::CutOff { .. } => "cut-off",
            Self::TungDamping { .. } => "tung-damping",
            Self::NegativeLobes { .. } => "negative-lobes",
            Self::UnderSmoothed => "under-smoothed",
            Self::NotConverged => "not-converged",
            Self::BlankShorter => "blank-shorter",
            Self::BlankDetector(_) => "blank-detector",
            Self::Inverted => "inverted",
            Self::Spikes => "spikes",
            Self::FlowCorrected { .. } => "flow-corrected",
            Self::BeyondRun { .. } => "beyond-run",
            Self::BelowBaseline { .. } => "below-baseline",
            Self::StandardMisses { .. } => "standard-misses",
            Self::OtherDetectors(_) => "other-detectors",
            Self::Recovery { .. } => "recovery",
            Self::UnlikelyExponent { .. } => "unlikely-exponent",
            Self::MassesFitted { .. } => "masses-fitted",
            Self::CopolymerMasses => "copolymer-masses",
            Self::NotALine { .. } => "not-a-line",
            Self::ShiftForNarrow => "shift-for-narrow",
            Self::ShiftForViscometry => "shift-for-viscometry",
            Self::SplitShift => "split-shift",
            Self::NoComponents(_) => "no-components",
            Self::OpenSplit(_) => "open-split",
            Self::ComponentsMiss { .. } => "components-miss",
            Self::ComponentsBroadened => "components-broadened",
        }
    }
}
