//! Each check of ASTM D5296-19 passes, fails, differs from advice, or says what it lacks. `plates` tests 12.1.3.

use elugram::analysis::{CalibrationSettings, Conditions, Logbook, Method, Supplied, dilution};
use elugram::calibration::Certified;
use elugram::detectors::Route;
use elugram::import::import;
use elugram::numeric::Interval;
use elugram::suitability::{Check, CheckKind, CheckOutcome, Evidence};

use crate::support::{calibrated, exported, gaussians, line, measured, results};

const MARKER: [f64; 3] = [25.0, 0.1, 150.0];

/// The checks of a sample at `volume`, whose flow marker is `late` by a factor.
fn checks(
    settings: &CalibrationSettings,
    sd: f64,
    conditions: Conditions,
    [volume, late, diluted]: [f64; 3],
) -> Vec<Check> {
    let masses: Vec<f64> = settings.certificates.iter().map(|certified| certified.mp).collect();
    let peaks = masses.iter().map(|mass| [line().volume_of(*mass, Interval::new(5.0, 27.0)).unwrap(), sd, 100.0]);
    let cocktail = exported(&gaussians(&peaks.chain([MARKER]).collect::<Vec<_>>()));
    let method = Method {
        supplied: Supplied::of(calibrated(&[(cocktail, masses)], settings).calibration.unwrap()),
        conditions,
        ..Method::default()
    };
    let run =
        |volume: f64, height| exported(&gaussians(&[[volume * late, 0.5, height], [MARKER[0] * late, 0.1, 150.0]]));
    let full = results(&run(volume, 100.0), &method);
    let half = results(&run(volume * diluted, 50.0), &Method { conditions: Conditions::default(), ..method });
    full.assessment.evidence.checks_with(None, Some(dilution(&full, &half)))
}

fn settings(material: &str, masses: &[f64], dispersity: f64, concentration: f64) -> CalibrationSettings {
    CalibrationSettings {
        material: Some(material.to_owned()),
        marker: Some(MARKER[0]),
        certificates: masses.iter().map(|&mp| Certified { mp, dispersity: Some(dispersity), weight: None }).collect(),
        logbook: Box::new(Logbook {
            temperature: Some(30.2),
            concentration: Some(concentration),
            injection_volume: Some(100.0),
            ..Logbook::default()
        }),
        ..CalibrationSettings::default()
    }
}

fn conditions(temperature: f64, concentration: f64) -> Conditions {
    Conditions {
        temperature: Some(temperature),
        concentration: Some(concentration),
        injection_volume: Some(200.0),
        ..Conditions::default()
    }
}

#[track_caller]
fn assert_all_but_plates(checks: &[Check], verdict: CheckOutcome) {
    for check in checks {
        assert_eq!(
            check.verdict,
            if check.clause == "12.1.3" { CheckOutcome::NotChecked } else { verdict },
            "{check:?}"
        );
    }
}

/// Of polystyrene standards and a sample that do all that the standard asks.
fn sound() -> Vec<Check> {
    checks(&settings("PS", &[1e6, 1e5, 1e4], 1.04, 0.5), 0.2, conditions(33.2, 1.0), [15.0, 1.002, 0.998])
}

/// Of three PMMA standards on a broad column, and a light, overloaded sample whose flow is 0.4 % off.
fn poor() -> Vec<Check> {
    checks(&settings("PMMA", &[3e5, 2e4, 1.9e3], 1.1, 0.6), 0.55, conditions(26.9, 3.0), [19.2, 0.996, 0.995])
}

#[track_caller]
fn named<'a>(checks: &'a [Check], name: &str) -> &'a Check {
    checks.iter().find(|check| check.name == name).unwrap()
}

/// Each test holds a check to its clause, and to the verdict that the poor run gets.
macro_rules! verdicts {
    ($($(#[$reason:meta])* $test:ident: $name:literal, $clause:literal, $verdict:ident;)*) => {$(
        $(#[$reason])*
        #[test]
        fn $test() {
            let (sound, poor) = (sound(), poor());
            let (met, missed) = (named(&sound, $name), named(&poor, $name));
            assert_eq!((met.clause.as_str(), met.verdict, missed.verdict), ($clause, CheckOutcome::Pass, CheckOutcome::$verdict));
            assert_eq!(missed.kind == CheckKind::Advice, missed.verdict == CheckOutcome::Differs);
        }
    )*};
}

verdicts! {
    /// 1.1 limits the method to samples whose elution lies within that of the standards.
    clause_1_1_requires_the_calibrated_range: "Within the calibration", "1.1", Fail;
    /// 1.1 gives its range of masses as what such standards generally span.
    clause_1_1_advises_a_range_of_standards: "Range of the standards", "1.1, 12.2.1", Differs;
    /// 5.2 makes the averages relative to polystyrene.
    clause_5_2_requires_polystyrene: "Standards’ polymer", "5.2", Fail;
    /// 7.4 asks its precision of the pump only where volumes are not corrected, which 10.3 allows by a marker.
    clause_7_4_is_met_by_a_corrected_flow: "Flow, from the marker", "7.4, 10.3", Pass;
    /// A note is no requirement.
    clause_7_7_only_notes_the_refractometers_limit: "Mn with an RI detector", "7.7, Note 4", Differs;
    clause_8_2_prefers_narrow_standards: "Dispersity of the standards", "8.2", Differs;
    clause_10_2_requires_the_calibrations_temperature: "Temperature", "10.2", Fail;
    clause_11_1_gives_a_typical_concentration: "Concentration", "11.1", Differs;
    clause_11_5_gives_a_typical_injected_mass: "Injected mass", "11.5", Differs;
    clause_11_5_advises_a_run_at_half_concentration: "Apex at half concentration", "11.5", Differs;
    clause_12_2_1_requires_a_resolution_of_1_7: "Least resolution, Eq 3", "12.2.1", Fail;
    clause_12_2_1_limits_the_standards_injection: "Injection of the standards", "12.2.1", Fail;
    clause_12_2_2_requires_baseline_separation: "Baseline separation", "12.2.2", Fail;
    clause_12_2_3_offers_another_measure_of_resolution: "Resolution, Eq 4", "12.2.3", Differs;
}

#[test]
fn a_sound_run_passes_every_check() {
    assert_all_but_plates(&sound(), CheckOutcome::Pass);
}

/// 1.1 and 5.2 define the masses by the calibration itself.
#[test]
fn clause_5_2_is_not_met_by_converted_masses() {
    let verdict = |is_converted| {
        let checks = Evidence { route: Some(Route::Conventional), is_converted, ..Evidence::default() }.checks();
        named(&checks, "Source of the masses").verdict
    };
    assert_eq!([verdict(false), verdict(true)], [CheckOutcome::Pass, CheckOutcome::Fail]);
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn clause_5_2_is_not_met_by_a_polymer_char_curve_that_is_converted() {
    let file = std::fs::read_dir(measured("polymer-char")).unwrap().map(|entry| entry.unwrap().path()).min().unwrap();
    let checks =
        results(&import(&std::fs::read(file).unwrap()).unwrap(), &Method::default()).assessment.evidence.checks();
    assert_eq!(named(&checks, "Source of the masses").verdict, CheckOutcome::Fail);
}

#[test]
fn without_evidence_nothing_passes() {
    let checks = Evidence::default().checks();
    assert_eq!(checks.len(), 16);
    assert_all_but_plates(&checks, CheckOutcome::NotChecked);
    assert!(checks.iter().all(|check| check.value.starts_with("needs") && !check.limit.is_empty()));
}
