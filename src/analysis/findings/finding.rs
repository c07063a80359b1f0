//! Everything that can be said about a result.

use serde::{Deserialize, Serialize};

use super::{Doubt, Doubted};
use crate::analysis::AnalysisError;
use crate::calibration::MarkHouwink;
use crate::components::Rival;
use crate::suitability::{Limit, Quantity};
use crate::text::significant;
use crate::trace::Difference;

/// A code with its data. It becomes a sentence only when it is shown. Shares are in %.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum Finding {
    #[error("{0}")]
    NoResult(AnalysisError),
    #[error("{0}")]
    Role(RoleRemark),
    #[error(
        "This run does not fit its calibration: {}. Add the standards that were run with it, or move it to its sequence.",
        .0.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
    )]
    ForeignRun(Vec<Difference>),
    #[error(
        "This run fits the sequence “{rival}” just as well, and no date or folder decides. Move it there if it was run with that one."
    )]
    UnsureSequence { rival: String },
    #[error(
        "The calibration was made {} days {} this run.", days.unsigned_abs(), if *days > 0 { "before" } else { "after" }
    )]
    OldCalibration { days: i64 },
    #[error("This run is simulated.")]
    Simulated,
    #[error(
        "The results are not those that {program} recorded in the project, whose uncorrected Mn and Mw were {} and {}.",
        significant(*mn, 4), significant(*mw, 4)
    )]
    RecordDiffers { program: String, mn: f64, mw: f64 },
    #[error("{0}")]
    Import(String),
    #[error("The file names no unit for its axis; minutes are assumed.")]
    AssumedUnit,
    #[error("The file gives no flow; 1 mL/min is assumed.")]
    AssumedFlow,
    #[error("The flow is {run} mL/min, but the calibration was made at {calibration} mL/min. Check both.")]
    FlowDiffers { run: f64, calibration: f64 },
    #[error("{share:.0} % of the sample lies outside the calibrated range, where the curve is extrapolated.")]
    OutsideCalibration { share: f64, doubted: Doubted },
    #[error(
        "{name} is {} g/mol, which no polymer has. Check the calibration, the axis's unit, the flow and the limits.",
        significant(*mass, 4)
    )]
    ImpossibleMass { name: String, mass: f64 },
    #[error(
        "The file has no values from {from:.2} to {to:.2} mL, within the peak, where a straight line stands in. Export the run again."
    )]
    Gap { from: f64, to: f64 },
    #[error(
        "The excluded stretch from {from:.2} to {to:.2} mL takes much of the peak, for which a straight line stands in. Narrow it."
    )]
    BridgedPeak { from: f64, to: f64 },
    #[error(
        "Repeats of the same standards lie {percent:.0} % apart in mass, so they are not of one calibration. Move one set to a sequence of its own, or leave it out."
    )]
    StandardsDisagree { percent: f64 },
    #[error(
        "The limit on {} was not checked, because {}.", limit.quantity,
        if *lacks_correction { "there is no corrected result. Give a kernel, or judge the uncorrected results" }
        else if limit.quantity == Quantity::Mv { "Mv needs the sample’s Mark-Houwink constants. Give them" }
        else { "this run gives no such value. Check its baseline and limits" }
    )]
    LimitNotChecked { limit: Limit, lacks_correction: bool },
    #[error(
        "The limit on {} is not decided: {percent:.1} % of what elutes before the solvent is not counted, and its outcome \
         depends on that. Move the low-mass end or the last limit to count it, or accept the result if it is not the sample's.",
        limit.quantity
    )]
    LimitOnUncounted { limit: Limit, percent: f64 },
    #[error(
        "{percent:.0} % of what elutes before the solvent is lighter than the mass down to which this run is counted. \
         The averages and the fractions leave it out."
    )]
    UncountedLowMass { percent: f64 },
    #[error(
        "This run has limits of its own, so the low-mass end does not apply to it. Make its limits automatic to use that end."
    )]
    OwnLimits,
    #[error(
        "The polymer is still eluting after the solvent, so it sticks to the column: it is adsorbed, and is not separated \
         by size alone. Its masses are too low. Try another eluent, or add a salt or a modifier."
    )]
    Adsorbed,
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
    Misfit { share: f64, ratio: f64, is_wide: bool },
    #[error(
        "The correction narrows the peak by {share:.0} %, so the result depends strongly on the kernel and the limits."
    )]
    WidthChanged { share: f64 },
    #[error(
        "The peak is no wider than the kernel. The corrected dispersity is at its floor, and its true value is not resolved."
    )]
    NarrowerThanKernel,
    #[error(
        "The peak is cut off at {volume:.2} mL, where the run's values begin or end. What elutes beyond is missing from the result. Export or record the whole run."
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
        "The calibration misses the standard of {} g/mol by {percent:.0} %. Check its mass and apex, or leave it out.",
        significant(*mp, 4)
    )]
    StandardMisses { mp: f64, percent: f64 },
    #[error(
        "{constants} give [η] = {} dL/g at 100,000 g/mol, which is unusual. Check the unit of K.",
        significant(constants.intrinsic_viscosity(1e5), 3)
    )]
    UnusualConstants { constants: MarkHouwink, converts: bool },
    #[error(
        "The file’s own curve is converted, and its masses are “{basis}”. The standards’ constants must be those of that polymer."
    )]
    FileCurveConverted { basis: String },
    #[error(
        "This broad-standard calibration already makes up for band broadening, so the corrected results do it twice. \
         Calibrate with the kernel, or turn the correction off."
    )]
    CorrectedTwice,
    #[error(
        "The inversion of the broad standard did not converge, so the calibration may be off. Calibrate again with \
         a heavier weight or another inversion."
    )]
    CalibrationNotConverged,
    #[error("The peak is far from symmetrical. The plate count assumes a Gaussian, and is only a guide here.")]
    AsymmetricSolute,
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

/// Why a run's role is not what its name suggests, or how the run differs from the standards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "kebab-case")]
pub enum RoleRemark {
    #[error(
        "This run is named like a standard, but its peak is too broad for a narrow one, so it is taken for a sample. \
         If it is a standard, give it that role."
    )]
    TooBroad,
    #[error(
        "This run is named like a standard but is of another polymer than the standards, so it is taken for a sample. \
         Their calibration holds for it only if the column and conditions were the same."
    )]
    OtherPolymer,
    #[error(
        "This run is named like a standard but comes from another sequence than the standards, so it is taken for a \
         sample. Their calibration holds for it only if the column and conditions were the same."
    )]
    OtherSequence,
    #[error(
        "This run is read by its absorbance, but the standards by the refractometer. That may see only an end group, \
         and sees it at another time. Add the refractometer's file with this one, if there is one."
    )]
    ReadByAbsorbance,
    #[error("It corrects no flow: the other runs lack its peak, or their curve is better without it.")]
    IdleMarker,
}
