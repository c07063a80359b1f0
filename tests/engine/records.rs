//! Results outlive releases: reports and projects record what was chosen and what came out.

use elugram::analysis::Choices;
use elugram::import::import;
use elugram::report::{changed_choices, verify};
use elugram::saved::{PROGRAM, Record};
use elugram::suitability::CheckOutcome;
use elugram::workbench::{End, SpanKind};
use serde_json::{Value, json};

use crate::command::{Folder, number};
use crate::support::Session;

/// Version 0.1.0 made this report of the two runs, with an automatic baseline, limits, polarity and split lines.
const REPORT: &str = include_str!("../frozen/report-1-automatic/report.json");
const RUNS: [(&str, &str); 2] = [
    ("simulated-curved.csv", include_str!("../frozen/report-1-automatic/simulated-curved.csv")),
    ("simulated-upside-down.csv", include_str!("../frozen/report-1-automatic/simulated-upside-down.csv")),
];

fn folder() -> Folder {
    let folder = Folder::new();
    for (name, text) in RUNS {
        folder.write(name, text);
    }
    folder
}

fn verdicts(report: &Value) -> Vec<CheckOutcome> {
    let record = Record::open(report.to_string().as_bytes()).unwrap();
    let runs = record.runs.iter().zip(RUNS);
    runs.map(|(run, (_, text))| verify(&record, run, Some(&import(text.as_bytes()).unwrap())).outcome).collect()
}

fn scale(value: &mut Value, factor: f64) {
    *value = json!(number(value) * factor);
}

#[test]
fn a_report_of_the_first_release_verifies_and_both_versions_are_named() {
    let folder = folder();
    folder.write("report.json", REPORT);
    let (succeeded, text, errors) = folder.run("verify report.json");
    assert!(succeeded, "{text}{errors}");
    assert_eq!(text.matches(&format!("Made by Elugram 0.1.0, and computed again by {PROGRAM}")).count(), 2, "{text}");
}

#[test]
fn it_is_held_to_its_own_baseline_and_limits_within_half_a_per_cent() {
    let altered = |path: &str, factor: f64| {
        let mut report: Value = serde_json::from_str(REPORT).unwrap();
        scale(report.pointer_mut(&format!("/runs/0/results/{path}")).unwrap(), factor);
        verdicts(&report)[0]
    };
    assert_eq!(altered("uncorrected/mn", 1.004), CheckOutcome::Pass);
    assert_eq!(altered("uncorrected/mn", 1.006), CheckOutcome::Fail);
    assert_eq!(altered("limits/1", 0.93), CheckOutcome::Fail);
    assert_eq!(altered("baseline/1", 0.9), CheckOutcome::Fail);
}

#[test]
fn a_report_records_its_choices_and_verifies_from_them_once_the_automatic_ones_differ() {
    let folder = folder();
    let options = "--coefficients 10.2,-0.35 --sigma 0.15 --tau 0.15 --split auto --marker 24.05";
    assert!(folder.run(&format!("report . {options} --output .report.json")).0);
    let report: Value = serde_json::from_str(&folder.read(".report.json")).unwrap();
    let (curved, turned) = (&report["runs"][0]["choices"], &report["runs"][1]["choices"]);
    assert!(curved["baseline"].as_array().unwrap().len() > 2 && turned["turned_over"] == true);
    assert!((number(&curved["marker"]["observed"]) - 24.0).abs() < 0.01 && turned["splits"][0].is_number());
    assert_eq!((&curved["kernel"]["sigma"], &curved["inversion"]["name"]), (&json!(0.15), &json!("auto")));
    assert_eq!(verdicts(&report), [CheckOutcome::Pass; 2]);

    // A release that chose other volumes would have recorded these choices and results with the same method.
    assert!(folder.run(&format!("report . {options} --baseline 12.5,18.7 --limits 12.7,18.3 --output .other.json")).0);
    let mut other: Value = serde_json::from_str(&folder.read(".other.json")).unwrap();
    for run in 0..2 {
        other["runs"][run]["method"] = report["runs"][run]["method"].clone();
    }
    assert_eq!(verdicts(&other), [CheckOutcome::Pass; 2]);
    scale(&mut other["runs"][0]["results"]["corrected"]["mw"], 1.0001);
    assert_eq!(verdicts(&other), [CheckOutcome::Fail, CheckOutcome::Pass]);
}

#[test]
fn a_report_verifies_on_its_own_detector_once_the_usual_one_differs() {
    let folder = Folder::new();
    let bell = |volume: f64, centre: f64| (-2.0 * (volume - centre).powi(2)).exp();
    let row = |volume: f64| format!("{volume:.2},{:.6},{:.6}\n", bell(volume, 15.5), bell(volume, 15.0));
    let rows: String = (400..1100).map(|step| row(0.02 * f64::from(step))).collect();
    folder.write("run.csv", format!("Volume (mL),UV,RI\n{rows}"));
    assert!(folder.run("report run.csv --coefficients 10.2,-0.35 --detector UV --output report.json").0);

    // Version 0.1.0 took the first concentration detector unasked, and recorded no choices.
    let mut report: Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    report["program"] = json!("Elugram 0.1.0");
    assert_eq!(report["runs"][0]["method"]["detector"].take(), "UV");
    report["runs"][0]["choices"].take();
    folder.write("report.json", report.to_string());
    let (succeeded, text, errors) = folder.run("verify report.json");
    assert!(succeeded, "{text}{errors}");
}

/// The example's project, as if a release with other limits had saved it.
fn project_with_other_results() -> String {
    let mut session = Session::example();
    let mut project: Value = serde_json::from_str(&session.saved_project()).unwrap();
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::From, 15.0);
    session.settle();
    let narrowed: Value = serde_json::from_str(&session.saved_project()).unwrap();
    project["runs"][0]["recorded"] = narrowed["runs"][0]["recorded"].clone();
    project.to_string()
}

fn changed(session: &Session) -> Vec<&str> {
    let entries = session.bench.entries().filter(|entry| session.bench.sequences.changed_record(entry).is_some());
    entries.map(|entry| entry.summary.name.as_str()).collect()
}

#[test]
fn a_project_records_each_samples_result_and_opens_without_remark_while_they_hold() {
    let mut session = Session::example();
    let text = session.saved_project();
    let project: Value = serde_json::from_str(&text).unwrap();
    let recorded = &project["runs"][2]["recorded"];
    assert_eq!(recorded["uncorrected"], json!(session.results_of("Broad").uncorrected.averages));
    assert!(recorded["program"] == PROGRAM && recorded["choices"]["kernel"]["sigma"].is_number());
    assert!(changed(&Session::with_file("project.json", &text)).is_empty());
}

#[test]
fn other_numbers_than_the_recorded_ones_are_shown_until_the_user_accepts_them() {
    let mut session = Session::with_file("project.json", &project_with_other_results());
    assert_eq!(changed(&session), ["Coupled (simulated)"]);
    let entry = session.bench.current().unwrap();
    let now = Choices::of(entry.prepared().unwrap(), entry.results().unwrap(), &session.bench.method(entry));
    let changes = changed_choices(&session.bench.sequences.changed_record(entry).unwrap().choices, &now);
    assert!(changes.iter().any(|change| change.starts_with("Limits: then 15.000 to")), "{changes:?}");

    // Saving, as the browser does unasked, must not lose the record.
    assert_eq!(changed(&Session::with_file("again.json", &session.saved_project())).len(), 1);
    session.bench.accept_changed_results();
    assert!(changed(&session).is_empty());
    assert!(changed(&Session::with_file("again.json", &session.saved_project())).is_empty());
}

#[test]
fn a_record_says_nothing_about_a_run_that_has_been_edited_since() {
    let mut session = Session::with_file("project.json", &project_with_other_results());
    session.bench.shown_mut().setup.calibration.settings.order = Some(1);
    session.settle();
    assert!(changed(&session).is_empty());
    session.bench.undo();
    session.settle();
    assert_eq!(changed(&session).len(), 1);
}

#[test]
fn the_command_says_so_too() {
    let folder = Folder::new();
    folder.write("project.json", project_with_other_results());
    let (succeeded, _, warnings) = folder.run("sequence project.json");
    assert!(succeeded && warnings.matches("recorded in the project").count() == 1, "{warnings}");
}
