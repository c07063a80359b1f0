//! What each finding means: its code, its severity, the quantities that it affects, and its scope.

use serde::{Deserialize, Serialize};

use super::Finding;
use super::rules::LARGE_SHARE;
use crate::analysis::AnalysisError;
use crate::suitability::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    /// It records an assumption, or a limit of the method.
    Note,
    /// A number may be wrong.
    Review,
    /// There is no number.
    Stop,
}

/// An average stands for its uncorrected and its corrected value. `Corrected` stands for every corrected one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Affected {
    Mn,
    Mw,
    Mz,
    Dispersity,
    /// All else that is read from the distribution: fractions, percentiles, Mp and Mv.
    Shares,
    Corrected,
    Components,
}

impl From<Quantity> for Affected {
    fn from(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Mn => Self::Mn,
            Quantity::Mw => Self::Mw,
            Quantity::Mz => Self::Mz,
            Quantity::Dispersity => Self::Dispersity,
            _ => Self::Shares,
        }
    }
}

const EVERYTHING: &[Affected] = &[Affected::Mn, Affected::Mw, Affected::Mz, Affected::Dispersity, Affected::Shares];
const LIGHT_END: &[Affected] = &[Affected::Mn, Affected::Dispersity];
const HEAVY_END: &[Affected] = &[Affected::Mw, Affected::Mz, Affected::Dispersity];
const CORRECTED: &[Affected] = &[Affected::Corrected];
const COMPONENTS: &[Affected] = &[Affected::Components];

/// Which ends of the distribution are in doubt, by the averages that they govern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Doubted {
    pub mn: bool,
    pub mw: bool,
}

impl Doubted {
    fn affects(self) -> &'static [Affected] {
        match (self.mn, self.mw) {
            (true, true) => EVERYTHING,
            (true, false) => LIGHT_END,
            (false, true) => HEAVY_END,
            (false, false) => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    Run,
    /// It holds for every run on the same calibration and shared settings.
    Sequence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    /// A stable name, by which programs and stored acceptances know the finding.
    pub code: &'static str,
    pub severity: Severity,
    pub affects: &'static [Affected],
    pub scope: Scope,
}

fn note(code: &'static str) -> Kind {
    Kind { code, severity: Severity::Note, affects: &[], scope: Scope::Run }
}

fn review(code: &'static str, affects: &'static [Affected]) -> Kind {
    Kind { severity: Severity::Review, affects, ..note(code) }
}

impl Kind {
    /// A review that is a mere note unless it `matters`.
    fn only_if(self, matters: bool) -> Self {
        if matters { self } else { note(self.code) }
    }

    fn about(self, affects: &'static [Affected]) -> Self {
        Self { affects, ..self }
    }

    fn of_sequence(self) -> Self {
        Self { scope: Scope::Sequence, ..self }
    }
}

impl Finding {
    pub fn kind(&self) -> Kind {
        match self {
            Self::NoResult(error) => Kind { severity: Severity::Stop, ..review(error.code(), EVERYTHING) },
            Self::Role(_) => note("role"),
            Self::ForeignRun(_) => review("foreign-run", EVERYTHING),
            Self::UnsureSequence { .. } => review("unsure-sequence", EVERYTHING),
            Self::OldCalibration { .. } => note("old-calibration"),
            Self::Simulated => note("simulated"),
            Self::RecordDiffers { .. } => note("record-differs"),

            Self::Import(_) => note("import"),
            Self::AssumedUnit => note("assumed-unit"),
            Self::AssumedFlow => note("assumed-flow"),
            Self::FlowDiffers { .. } => review("flow-differs", EVERYTHING),
            Self::FlowCorrected { .. } => note("flow-corrected"),
            Self::MarkerMissing { .. } => review("marker-missing", EVERYTHING),
            Self::DoubtfulMarker { .. } => review("doubtful-marker", EVERYTHING),
            Self::BlankShorter => note("blank-shorter"),
            Self::BlankDetector(_) => review("blank-detector", EVERYTHING),
            Self::Inverted => note("inverted"),
            Self::DoubtfulPolarity => review("doubtful-polarity", EVERYTHING),

            Self::Doubt(doubt) => review(doubt.code(), doubt.doubted().affects()),
            Self::OnlySmallMolecules => review("only-small-molecules", EVERYTHING),
            Self::LikeBlank => review("like-blank", EVERYTHING),
            Self::Adsorbed => review("adsorbed", EVERYTHING),
            Self::UncountedLowMass { .. } => note("uncounted-low-mass").about(&[Affected::Shares]),
            Self::OwnLimits => note("own-limits"),
            Self::Saturated => review("saturated", EVERYTHING),
            Self::WeakPeak { .. } => review("weak-peak", EVERYTHING),
            Self::CutOff { .. } => review("cut-off", EVERYTHING),
            Self::Gap { .. } => review("gap", EVERYTHING),
            Self::BridgedPeak { .. } => review("bridged-peak", EVERYTHING),
            Self::BeyondRun { .. } => review("beyond-run", EVERYTHING),
            Self::BelowBaseline { .. } => review("below-baseline", EVERYTHING),
            Self::FewPoints { .. } => note("few-points"),
            Self::LimitOnPeak { .. } => note("limit-on-peak"),
            Self::Spikes => note("spikes"),
            Self::HigherAveragesUndefined => note("higher-averages-undefined"),
            Self::AsymmetricSolute => note("asymmetric-solute"),

            Self::OutsideCalibration { doubted, .. } => {
                review("outside-calibration", doubted.affects()).only_if(doubted.mn || doubted.mw)
            }
            Self::ImpossibleMass { .. } => review("impossible-mass", EVERYTHING),
            Self::NearExclusion { share } => review("near-exclusion", HEAVY_END).only_if(*share >= LARGE_SHARE),
            Self::StandardMisses { .. } => review("standard-misses", EVERYTHING).of_sequence(),
            Self::StandardsDisagree { .. } => review("standards-disagree", EVERYTHING).of_sequence(),
            Self::CalibrationNotConverged => review("calibration-not-converged", EVERYTHING).of_sequence(),
            Self::UnusualConstants { converts, .. } => {
                review("unusual-constants", EVERYTHING).only_if(*converts).of_sequence()
            }
            Self::FileCurveConverted { .. } => note("file-curve-converted"),

            Self::NotCorrected(AnalysisError::KernelNotFitted(_)) => {
                note("not-corrected").about(CORRECTED).of_sequence()
            }
            Self::NotCorrected(_) => note("not-corrected").about(CORRECTED),
            Self::CorrectedTwice => review("corrected-twice", CORRECTED).of_sequence(),
            Self::OutsideKernel { .. } => note("outside-kernel").about(CORRECTED),
            Self::Misfit { is_wide, .. } => review("misfit", CORRECTED).only_if(*is_wide).about(CORRECTED),
            Self::WidthChanged { .. } => note("width-changed").about(CORRECTED),
            Self::NarrowerThanKernel => note("narrower-than-kernel").about(CORRECTED),
            Self::TungDamping { .. } => review("tung-damping", CORRECTED),
            Self::NegativeLobes { .. } => note("negative-lobes").about(CORRECTED),
            Self::UnderSmoothed => note("under-smoothed").about(CORRECTED),
            Self::NotConverged => review("not-converged", CORRECTED),

            Self::OtherDetectors(_) => note("other-detectors"),
            Self::Recovery { .. } => review("recovery", EVERYTHING),
            Self::UnlikelyExponent { .. } => note("unlikely-exponent"),
            Self::MassesFitted { .. } => note("masses-fitted"),
            Self::CopolymerMasses => note("copolymer-masses"),
            Self::NotALine { .. } => review("not-a-line", CORRECTED),
            Self::ShiftForNarrow => note("shift-for-narrow").about(CORRECTED),
            Self::ShiftForViscometry => note("shift-for-viscometry").about(CORRECTED),
            Self::SplitShift => note("split-shift").about(CORRECTED),

            Self::LimitOnUncounted { .. } => review("limit-not-checked", &[Affected::Shares]),
            Self::LimitNotChecked { lacks_correction: true, .. } => review("limit-not-checked", CORRECTED),
            Self::LimitNotChecked { limit, .. } => review(
                "limit-not-checked",
                if limit.quantity == Quantity::Mz { &[Affected::Mz] } else { &[Affected::Shares] },
            ),

            Self::NoComponents(_) => note("no-components").about(COMPONENTS),
            Self::OpenSplit(_) => review("open-split", COMPONENTS),
            Self::ComponentsMiss { .. } => review("components-miss", COMPONENTS),
            Self::ComponentsBroadened => note("components-broadened").about(COMPONENTS),
        }
    }

    pub fn code(&self) -> &'static str {
        self.kind().code
    }

    pub fn is_review(&self) -> bool {
        self.kind().severity == Severity::Review
    }

    pub fn affects(&self, quantity: Affected) -> bool {
        self.kind().affects.contains(&quantity)
    }
}
