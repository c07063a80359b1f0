//! Each finding has one input that raises it, and one much like it that does not.
//!
//! An input is the arguments of `elugram analyze`. Its first word names a run of `inputs`. A run of several
//! detectors gets its own method, and any other gets a straight calibration unless it is given one.

mod inputs;

use elugram::analysis::{Cause, Finding};

use crate::command::Folder;

struct Pair {
    /// A variant of `Finding`, or the code of one kind of `Doubt`.
    variant: &'static str,
    raising: &'static str,
    quiet: &'static str,
}

/// Makes `PAIRS`, and a match that stops compiling when `Finding` gains a variant that has no pair. A new
/// cause of doubt needs one in `DOUBTS`.
macro_rules! pairs {
    ($($variant:ident: $raising:literal, $quiet:literal;)*) => {
        const PAIRS: &[Pair] = &[$(Pair { variant: stringify!($variant), raising: $raising, quiet: $quiet }),*];
        const _: fn(Finding) = |warning| match warning {
            $(Finding::$variant { .. } => (),)*
            // These have tests of their own.
            Finding::NoResult(_)
            | Finding::Role(_)
            | Finding::Simulated
            | Finding::ForeignRun(_)
            | Finding::UnsureSequence { .. }
            | Finding::OldCalibration { .. }
            | Finding::RecordDiffers { .. }
            | Finding::AsymmetricSolute
            | Finding::FileCurveConverted { .. }
            | Finding::CorrectedTwice
            | Finding::Adsorbed
            | Finding::StandardsDisagree { .. }
            | Finding::LimitOnUncounted { .. }
            | Finding::CalibrationNotConverged => (),
            Finding::Doubt(doubt) => match doubt.cause {
                Cause::UncountedPeak { .. }
                | Cause::CountedPeak { .. }
                | Cause::Baseline
                | Cause::FaintPeak { .. }
                | Cause::LaterEnd { .. }
                | Cause::Shelf { .. }
                | Cause::Spikes
                | Cause::Detector { .. } => (),
            },
        };
    };
}

pairs! {
    Import: "gap", "plain";
    LikeBlank: "plain --method like-blank.json", "plain --method unlike-blank.json";
    AssumedUnit: "unitless", "unitless --unit ml";
    AssumedFlow: "timed", "timed --flow 1";
    FlowDiffers: "timed --calibration column.json --flow 1.02", "timed --calibration column.json --flow 1.002";
    FlowCorrected: "marker --marker 23.5", "marker --marker 23.1";
    Inverted: "negative", "negative --polarity negative";
    Spikes: "spike", "spike --despike";
    BlankShorter: "plain --blank short-blank.csv", "plain --blank blank.csv";
    BlankDetector: "plain --blank uv-blank.csv", "plain --blank blank.csv";

    StandardMisses: "plain --calibration mistyped.json", "plain --calibration table.json";
    OutsideCalibration: "plain --range 11,15.7", "plain --range 11,16.2";
    NearExclusion: "early --preset mixed-c", "plain --preset mixed-c";
    UnusualConstants:
        "plain --standards-constants 1.41e-4,dL/g,0.7 --sample-constants 7.56e-5,mL/g,0.731",
        "plain --standards-constants 1.41e-4,dL/g,0.7 --sample-constants 7.56e-5,dL/g,0.731";
    ImpossibleMass: "plain --coefficients 4.2,-0.35 --limits 13,17", "plain --limits 13,17";
    Gap: "holed", "gap";
    LimitNotChecked: "plain --require mv=..1e6", "plain --require mw=..1e6";
    BridgedPeak: "plain --exclude 14.4,15.6", "plain --exclude 14.9,15.1";
    UncountedLowMass: "additive", "additive --low-mass-end 200";
    OwnLimits: "plain --limits 13,17 --low-mass-end 500", "plain --low-mass-end 500";
    Saturated: "clipped", "plain";
    FewPoints: "coarse", "plain";
    WeakPeak: "weak", "noisy";
    LimitOnPeak: "plain --limits 13,15.9", "plain --limits 13,16.3";
    CutOff: "cut --baseline zero", "plain --limits 13,15.6";
    MarkerMissing: "plain --marker 23.1", "marker --marker 23.1";
    DoubtfulMarker: "negative-marker --marker 23.5", "negative-marker --marker 23.02";
    DoubtfulPolarity: "peak-and-dip", "peak-and-dip --polarity positive";
    OnlySmallMolecules: "monomer", "late";
    BeyondRun: "plain --baseline 12,30", "plain --baseline 12,25";
    BelowBaseline: "dip --baseline zero --limits 13,17.2", "dip --baseline zero --limits 13,16.1";
    HigherAveragesUndefined:
        "early-dip --baseline zero --limits 11.5,17",
        "early-dip --baseline zero --limits 11.5,17 --negative-slices zero";

    NotCorrected: "plain --sigma 0.8", "plain --sigma 0.2";
    OutsideKernel: "late --calibration column.json", "plain --calibration column.json";
    Misfit: "sharp-rider --sigma 0.2", "sharp-rider --sigma 0.04";
    WidthChanged: "plain --sigma 0.37", "plain --sigma 0.3";
    NarrowerThanKernel: "plain --sigma 0.41", "plain --sigma 0.37";
    TungDamping:
        "plain --sigma 0.2 --inversion tung --passes 2 --damping 0.5",
        "plain --sigma 0.2 --inversion tung --passes 2 --damping 0.25";
    NegativeLobes:
        "narrow --sigma 0.19 --inversion reg2 --limits 14.2,15.8",
        "narrow --sigma 0.19 --inversion reg2 --limits 14.2,15.8 --non-negative";
    UnderSmoothed:
        "plain --sigma 0.2 --inversion reg0 --weight evidence",
        "plain --sigma 0.2 --inversion reg2 --weight evidence";
    NotConverged: "plain --sigma 0.19 --inversion mem --weight 1e-12", "plain --sigma 0.19 --inversion mem";

    NoComponents: "plain --sigma 0.2 --components 9", "plain --sigma 0.2 --components 1";
    OpenSplit: "plain --sigma 0.2 --components 3", "plain --sigma 0.2 --components auto";
    ComponentsMiss: "two-modes --sigma 0.1 --components 1", "two-modes --sigma 0.1 --components 2";
    ComponentsBroadened: "plain --components 1", "plain --sigma 0.2 --components 1";

    OtherDetectors: "triple --channel LS:delay=50", "triple";
    Recovery: "triple --route triple --concentration 1.3", "triple --route triple --concentration 1.05";
    UnlikelyExponent: "triple-narrow --route triple --channel DP:delay=-0.3", "triple-narrow --route triple";
    MassesFitted: "triple-noisy --route light-scattering", "triple --route light-scattering";
    CopolymerMasses: "copolymer --route light-scattering", "copolymer";
    NotALine:
        "triple-broad --route light-scattering --channel LS:delay=0.9",
        "triple-broad --route light-scattering";
    ShiftForNarrow:
        "triple-narrow --route light-scattering --detector-correction shift",
        "triple-broad --route light-scattering --detector-correction shift";
    ShiftForViscometry:
        "triple-broad --route viscometry --detector-correction shift",
        "triple-broad --route light-scattering --detector-correction shift";
    SplitShift:
        "triple-broad --route viscometry --detector-correction split-shift",
        "triple-broad --route viscometry --detector-correction shift";
}

/// One for each `Cause` of a doubt.
const DOUBTS: &[Pair] = &[
    Pair { variant: "PeakOutsideLimits", raising: "small-peak --range 14,18", quiet: "small-peak" },
    Pair { variant: "DoubtfulPeak", raising: "faint-peak", quiet: "small-peak" },
    Pair { variant: "DoubtfulBaseline", raising: "wander", quiet: "plain" },
    Pair { variant: "DoubtfulTail", raising: "resin", quiet: "resin --low-mass-end 500" },
    Pair { variant: "DoubtfulTail", raising: "shelf", quiet: "shelf --limits 13,17" },
    Pair { variant: "DoubtfulSpikes", raising: "tall-spike", quiet: "spike" },
    Pair { variant: "DetectorsDisagree", raising: "end-group --detector UV", quiet: "end-group --detector RI" },
];

fn codes(folder: &Folder, input: &str) -> Vec<String> {
    let mut words: Vec<String> = input.split(' ').map(str::to_owned).collect();
    if input.starts_with("triple") || input.starts_with("copolymer") {
        words.push(format!("--method {}.json", words[0]));
    } else if !input.contains("--calibration") && !input.contains("--coefficients") {
        words.push("--coefficients 10.2,-0.35".to_owned());
    }
    words[0] += ".csv";
    let mut line = folder.json(&format!("analyze {} --json", words.join(" ")));
    serde_json::from_value(line["warning_codes"].take()).unwrap()
}

#[test]
fn each_is_raised_by_one_input_and_not_by_its_neighbour() {
    let folder = inputs::folder();
    let mut faults = Vec::new();
    for Pair { variant, raising, quiet } in PAIRS.iter().chain(DOUBTS) {
        for (input, is_expected) in [(raising, true), (quiet, false)] {
            let found = codes(&folder, input);
            // A code is its variant's name, with hyphens between the words.
            if found.iter().any(|code| code.replace('-', "").eq_ignore_ascii_case(variant)) != is_expected {
                faults.push(format!("{variant}: “{input}” gives {found:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_good_run_raises_none() {
    let folder = inputs::folder();
    for input in ["plain", "plain --sigma 0.15 --tau 0.1", "triple", "triple --route triple"] {
        assert_eq!(codes(&folder, input), [""; 0], "{input}");
    }
}
