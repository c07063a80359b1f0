//! Each check passes, fails, or says what it lacks.

use elugram::analysis::{CalibrationSettings, Conditions, Logbook, Method, dilution};
use elugram::calibration::Certified;
use elugram::numeric::Interval;
use elugram::suitability::{Check, Evidence, Verdict};

use crate::support::{calibrated, exported, gaussians, line, results};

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
        calibration: calibrated(&[(cocktail, masses)], settings).calibration.ok().map(Into::into),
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
fn assert_all_but_plates(checks: &[Check], verdict: Verdict) {
    for check in checks {
        assert_eq!(check.verdict, if check.clause == "12.1.3" { Verdict::NotChecked } else { verdict }, "{check:?}");
    }
}

#[test]
fn a_sound_run_passes_every_check() {
    let checks = checks(&settings("PS", &[1e6, 1e5, 1e4], 1.04, 0.5), 0.2, conditions(33.2, 1.0), [15.0, 1.002, 0.998]);
    assert_all_but_plates(&checks, Verdict::Pass);
}

#[test]
fn a_poor_run_fails_every_check() {
    let checks =
        checks(&settings("PMMA", &[3e5, 2e4, 1.9e3], 1.1, 0.6), 0.55, conditions(26.9, 3.0), [19.2, 0.996, 0.995]);
    assert_eq!(checks[0].verdict, Verdict::Pass, "it is a conventional calibration");
    assert_all_but_plates(&checks[1..], Verdict::Fail);
}

#[test]
fn without_evidence_nothing_passes() {
    let checks = Evidence::default().checks();
    assert_eq!(checks.len(), 16);
    assert_all_but_plates(&checks, Verdict::NotChecked);
    assert!(checks.iter().all(|check| check.value.starts_with("needs") && !check.limit.is_empty()));
}
