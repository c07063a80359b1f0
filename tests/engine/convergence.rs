//! A fit that did not converge says so, and one that did says nothing. The inversions' warning is in `warnings`.

use elugram::analysis::multidetector::{KnownStandard, fit_detectors};
use elugram::analysis::{CalibrationSettings, simulated_run};
use elugram::broadening::{Correction, Inversion, Kernel, Rule, Weight, invert};
use elugram::numeric::{Interval, Line, Stop};
use elugram::simulate::{Component, Polymer, Scenario, as_export};
use elugram::text::Named;
use elugram::trace::Trace;

use crate::command::Folder;
use crate::support::{calibrated, exported, worn_column};

#[test]
fn the_verdict_of_a_standard_says_that_its_fit_did_not_converge() {
    // These Gaussians overlap, and leave the fit free to trade each one's tail against its neighbour.
    let bell = |volume: f64, k: u8| 100.0 * (-0.5 * ((volume - 13.0 - 0.4 * f64::from(k)) / 0.15).powi(2)).exp();
    let crowded = Trace::sample(8.0, 1.0 / 60.0, 1024, |volume| (0..4).map(|k| bell(volume, k)).sum());
    let folder = Folder::new();
    folder.write("mix.csv", as_export(&crowded));
    let command = "calibrate --standard mix.csv=400000,100000,25000,6000 --estimator direct-fit --output column.json";
    let point = &folder.json(command)["points"][0];
    assert_eq!(point["verdict"], "used; the fit did not converge");
    assert_eq!(point["fit"]["stop"], "out-of-iterations");
    assert!(folder.run(command).2.contains("400000 g/mol did not converge"));
}

#[test]
fn ordinary_standards_converge() {
    let run = |mp: f64| (exported(&worn_column().inject(&Polymer::Poisson { mp }, 1)), vec![mp]);
    let report = calibrated(&[400e3, 100e3, 25e3, 6e3].map(run), &CalibrationSettings::default());
    assert_eq!(report.rows.iter().map(|row| row.verdict()).collect::<Vec<_>>(), ["used"; 4]);
}

#[test]
fn every_inversion_converges_on_an_ordinary_run_under_every_rule() {
    let column = elugram::simulate::Instrument { drift: 0.0, solvent: Vec::new(), ..worn_column() };
    let run = column.inject(&Polymer::Schulz { mn: 40e3, dispersity: 1.1 }, 1);
    for inversion in Inversion::all() {
        for rule in Rule::all().filter(|rule| *rule != Rule::Evidence || inversion.suits_evidence()) {
            let settings = Correction { inversion, weight: Weight::Rule(rule), ..Correction::default() };
            let solution = invert(&run, Interval::new(13.0, 20.0), &column.kernel, &settings).unwrap();
            assert_eq!(solution.stop, Stop::Converged, "{}", solution.description);
        }
    }
}

#[test]
fn a_weight_that_does_not_settle_has_not_converged() {
    let lorentzian = Trace::sample(8.0, 1.0 / 60.0, 1024, |volume| 100.0 / (1.0 + ((volume - 15.0) / 0.2).powi(2)));
    let settings = Correction {
        inversion: Inversion::LogSmooth,
        weight: Weight::Rule(Rule::SelfConsistent),
        ..Correction::default()
    };
    let solution =
        invert(&lorentzian, Interval::new(8.0, 25.0), &Kernel::emg(Line::constant(0.19), Line::ZERO), &settings)
            .unwrap();
    assert_eq!(solution.stop, Stop::OutOfIterations);
}

/// The extra broadening has no tail, so the fit has to follow the bound τ = 0.
#[test]
fn ordinary_alignments_converge() {
    for seed in 1..=20 {
        let components = vec![Component { mn: 30e3, dispersity: 1.03, ..Component::default() }];
        let scenario = Scenario { components, viscometer: false, noise: 0.05, seed, ..Scenario::default() };
        let (_, mut export, method) = simulated_run(&scenario).unwrap();
        let wider = simulated_run(&Scenario { sigma: Line::constant(0.25_f64.hypot(0.1)), ..scenario }).unwrap().0;
        let refractometer = &mut export.run.detectors[0];
        refractometer.signal = refractometer.axis.iter().map(|volume| wider.traces[0].1.at(*volume)).collect();
        let notes = fit_detectors(&export, &method, &KnownStandard::default()).unwrap().1.join(" ");
        assert!(!notes.contains("did not converge"), "seed {seed}: {notes}");
    }
}

#[test]
fn the_notes_name_a_detector_whose_alignment_did_not_converge() {
    // One peak is six times as wide as the other, which is more than the broadening's coarse sum can draw smoothly.
    let bell = |volume: f64, sd: f64| (-0.5 * ((volume - 15.0) / sd).powi(2)).exp();
    let row = |volume: f64| format!("{volume},{},{}", bell(volume, 0.6), bell(volume, 0.1));
    let rows: Vec<String> = (0..1021).map(|slice| row(8.0 + f64::from(slice) / 60.0)).collect();
    let folder = Folder::new();
    folder.write("run.csv", format!("Volume (mL),RI,LS\n{}", rows.join("\n")));
    let (_, output, errors) = folder.run("fit-detectors run.csv --baseline zero --limits 13,19 --output method.json");
    assert!((output + &errors).contains("The fit of “LS” did not converge"), "{errors}");
}

#[test]
fn every_command_that_inverts_says_that_it_did_not_converge() {
    let column = elugram::simulate::Instrument { drift: 0.0, solvent: Vec::new(), ..worn_column() };
    let folder = Folder::new();
    folder.write("run.csv", as_export(&column.inject(&Polymer::Schulz { mn: 40e3, dispersity: 1.2 }, 1)));
    for (weight, is_expected) in [("1e-12", true), ("noise", false)] {
        let settings = format!("run.csv --sigma 0.19 --tau 0.24 --inversion mem --weight {weight}");
        for command in [
            format!("deconvolve {settings} --baseline auto --limits auto"),
            format!("compare {settings} --coefficients 10.2,-0.35 --json"),
            format!("reinject {settings} --cut 15.5,15.6"),
            format!("calibrate-broad {settings} --averages 40000,48000 --output broad.json"),
            "analyze run.csv --calibration broad.json --json".to_owned(),
        ] {
            let (succeeded, output, errors) = folder.run(&command);
            assert!(succeeded, "{errors}");
            assert_eq!((output + &errors).contains("did not converge"), is_expected, "{command}");
        }
    }
}
