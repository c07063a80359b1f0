//! Reports and checks of masses that are not read straight from a calibration.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use elugram::analysis::{Method, simulated_run};
use elugram::detectors::Route;
use elugram::report::{Report, ReportFormat, ReportedRun, render, verify};
use elugram::saved::{Heading, Record};
use elugram::simulate::{INJECTION, Scenario};
use elugram::suitability::CheckOutcome;
use serde_json::Value;

use crate::command::{Folder, number};
use crate::support::{assert_within, log_normal, results, whole_peak};

#[test]
fn a_report_of_triple_detection_states_its_route_constants_and_properties() {
    let scenario = Scenario { route: Route::Triple, noise: 0.0, ..Scenario::default() };
    let (truth, export, method) = simulated_run(&scenario).unwrap();
    let runs = vec![ReportedRun::new("simulated.csv", &export, method.clone().into(), Vec::new(), None)];
    let report = Report { heading: Heading::default(), made: "today".to_owned(), runs, plates: None };
    let html = String::from_utf8(render(&report, ReportFormat::Html).unwrap()).unwrap();
    let printed = html.split_once("<script").unwrap().0;
    let dn_dc = format!("dn/dc</th><td>{} mL/g", method.evaluation.dn_dc.unwrap());
    for text in [
        "Route</th><td>Triple detection",
        &dn_dc,
        ">1e-8<",
        "Rayleigh ratio",
        "Rh (nm)",
        "not ASTM D5296 results",
        "not read from this curve",
    ] {
        assert!(printed.contains(text), "{text}");
    }
    assert!(!printed.contains("quote the uncorrected"));

    let mut workbook = Xlsx::new(Cursor::new(render(&report, ReportFormat::Xlsx).unwrap())).unwrap();
    let sheet = workbook.worksheet_range("Results").unwrap();
    let value = |heading: &str| match sheet[(1, sheet[0].iter().position(|own| own == heading).unwrap())] {
        Data::Float(value) => value,
        ref other => panic!("{other:?}"),
    };
    assert_within(value("Mw, uncorrected"), truth.averages.mw, 0.5, "Mw");
    assert_within(value("Mark-Houwink a, corrected"), scenario.mark_houwink.a, 1.0, "a");
    assert!(workbook.worksheet_range("Detectors 1").unwrap()[0].contains(&Data::from("uncorrected_rh_nm")));

    let mut record = Record::open(html.as_bytes()).unwrap();
    assert_eq!(verify(&record, &record.runs[0], Some(&export)).outcome, CheckOutcome::Pass);
    record.runs[0].results["detectors"]["uncorrected"]["hydrodynamic_radius"] = 99.into();
    assert_eq!(verify(&record, &record.runs[0], Some(&export)).outcome, CheckOutcome::Fail);
}

#[test]
fn only_the_standards_own_curve_passes_as_the_source_of_the_masses() {
    let (_, export, mut method) = simulated_run(&Scenario::default()).unwrap();
    std::sync::Arc::make_mut(method.supplied.calibration.as_mut().unwrap()).material = Some("PS".to_owned());
    for (route, source, polymer) in [
        (Route::Conventional, CheckOutcome::Pass, CheckOutcome::Pass),
        (Route::Viscometry, CheckOutcome::Fail, CheckOutcome::Pass),
        (Route::LightScattering, CheckOutcome::Fail, CheckOutcome::NotChecked),
    ] {
        method.evaluation.route = route;
        let checks = results(&export, &method).assessment.evidence.checks();
        let verdict = |name: &str| checks.iter().find(|check| check.name == name).unwrap().verdict;
        assert_eq!((verdict("Source of the masses"), verdict("Standards’ polymer")), (source, polymer), "{route:?}");
    }
    let mut conversion = method.conversion;
    conversion.sample = conversion.standards;
    let converted = results(&log_normal(), &Method { conversion, ..whole_peak() }).assessment.evidence.checks();
    assert_eq!((converted[0].value.as_str(), converted[0].verdict), ("Mark-Houwink conversion", CheckOutcome::Fail));
}

#[test]
fn the_command_takes_the_injection_and_the_standards_constants_for_viscometry() {
    let folder = Folder::new();
    folder.json("simulate --polymer log-normal:80000,1.25 --noise 0 --output run.csv");
    let (_, _, method) = simulated_run(&Scenario::default()).unwrap();
    let constant =
        |name: &str| format!("--channel {name}:constant={}", method.detectors.channel(name).constant.unwrap());
    let pair = Scenario::default().mark_houwink;
    let options = format!(
        "run.csv --route viscometry --coefficients 10.2,-0.35 --sigma 0.25 --tau 0.3 {} {} --concentration {} --injection-volume {}",
        constant("DP"),
        constant("IP"),
        INJECTION[0],
        INJECTION[1]
    );
    assert!(folder.run(&format!("analyze {options}")).2.contains("Mark-Houwink K and a"));
    let options = format!("{options} --standards-constants {},{},{}", pair.k, pair.unit.name(), pair.a);
    let line: Value = folder.json(&format!("analyze {options} --json"));
    assert_within(number(&line["corrected"]["mw"]), 100_000.0, 2.0, "Mw");
    // K·⟨Mᵃ⟩ of a log-normal.
    let viscosity = pair.intrinsic_viscosity(100_000.0 * 1.25f64.powf((pair.a - 1.0) / 2.0));
    assert_within(number(&line["detectors"]["uncorrected"]["intrinsic_viscosity"]), viscosity, 1.0, "[η]");
    assert!(folder.run(&format!("report {options} --output r.html")).0 && folder.run("verify r.html").0);
}
