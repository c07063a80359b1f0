//! Files saved by released versions, which must open for good. Never edit those in `tests/frozen`.

use elugram::analysis::{ColumnCalibration, Finding, Judgement, RoleRemark, Verdict};
use elugram::import::{Layouts, import};
use elugram::report::{Audit, verify};
use elugram::saved::{Library, MethodFile, Preferences, Record, Stored, StoredError};
use elugram::simulate::as_export;
use elugram::suitability::CheckOutcome;
use elugram::trace::Trace;
use serde_json::Value;

use crate::sorting::{mw, names};
use crate::support::{Session, assert_within};

const CALIBRATION: &str = include_str!("../frozen/calibration-1.json");
const METHOD: &str = include_str!("../frozen/method-1.json");

/// Whether every value in `old` stands unchanged in `new`.
fn is_kept(old: &Value, new: &Value) -> bool {
    match old {
        Value::Array(items) => new
            .as_array()
            .is_some_and(|new| new.len() == items.len() && items.iter().zip(new).all(|(a, b)| is_kept(a, b))),
        Value::Object(fields) => fields.iter().all(|(key, value)| key == "version" || is_kept(value, &new[key])),
        _ => old == new,
    }
}

fn assert_opens_whole<T: Stored>(text: &str) {
    let saved_again = T::from_json(text.as_bytes()).unwrap().to_json();
    assert!(is_kept(&serde_json::from_str(text).unwrap(), &serde_json::from_str(&saved_again).unwrap()));
}

/// The `session` was opened from the project's `text`.
fn assert_is_saved_whole(session: &mut Session, text: &str) {
    let mut stored: Value = serde_json::from_str(text).unwrap();
    for run in stored["runs"].as_array_mut().unwrap() {
        // A record that still holds is renewed.
        run.as_object_mut().unwrap().remove("recorded");
    }
    assert!(is_kept(&stored, &serde_json::from_str(&session.saved_project()).unwrap()));
}

#[test]
fn version_1_opens_whole() {
    assert_opens_whole::<ColumnCalibration>(CALIBRATION);
    assert_opens_whole::<MethodFile>(METHOD);
    assert_opens_whole::<Layouts>(include_str!("../frozen/layouts-1.json"));
}

/// The samples' run is a Gaussian at 15 mL with an SD of 0.5 mL, and their standards lie on log M = 10 − 0.35·V.
fn assert_shows_the_sample(session: &Session) {
    assert_eq!(session.bench.outbox.notices, []);
    let mn = 10f64.powf(4.75) * (-0.5 * (0.5 * 0.35 * std::f64::consts::LN_10).powi(2)).exp();
    assert_within(session.bench.current().unwrap().results().unwrap().uncorrected.averages.mn, mn, 0.2, "Mn");
    assert!(session.corrected_mn().unwrap() > 1.005 * mn);
}

#[test]
fn a_project_of_version_1_opens_whole() {
    let text = include_str!("../frozen/project-1.json");
    let mut session = Session::with_file("project.json", text);
    assert_shows_the_sample(&session);
    session.bench.save_project();
    let saved_again = serde_json::from_slice(&session.bench.outbox.downloads[0].bytes).unwrap();
    assert!(is_kept(&serde_json::from_str(text).unwrap(), &saved_again));
}

#[test]
fn links_of_version_1_open() {
    let links: Value = serde_json::from_str(include_str!("../frozen/links-1.json")).unwrap();
    let open = |kind: &str| Session::with_link(links[kind].as_str().unwrap());
    let data = open("data");
    assert_shows_the_sample(&data);
    assert_eq!(data.bench.entries().map(|entry| entry.legend()).collect::<Vec<_>>(), ["simulated A", "Probe ü 試料"]);

    let mut method = open("method");
    let run = Trace::sample(8.0, 0.04, 401, |volume| (-2.0 * (volume - 15.0).powi(2)).exp());
    method.add(&[("run.csv".to_owned(), as_export(&run))]);
    assert_shows_the_sample(&method);
    assert_eq!(open("simulator").bench.simulator.scenario.seed, 7);
}

#[test]
fn version_2_opens_whole() {
    assert_opens_whole::<ColumnCalibration>(include_str!("../frozen/calibration-2.json"));
    assert_opens_whole::<MethodFile>(include_str!("../frozen/method-2.json"));
    assert_opens_whole::<Preferences>(include_str!("../frozen/preferences-1.json"));
}

/// Its sample is that of version 1, in a file for each of two channels. A small molecule at 20.5 mL, which has a
/// fiftieth of its area, was counted. Its other samples stood side by side in one table.
fn assert_shows_the_folder(session: &Session) {
    assert_eq!(session.bench.outbox.notices, []);
    let polymer = 10f64.powf(4.75) * (-0.5 * (0.5 * 0.35 * std::f64::consts::LN_10).powi(2)).exp();
    let mn = 1.02 / (1.0 / polymer + 0.02 / 10f64.powf(10.0 - 0.35 * 20.5));
    assert_within(session.results_of("simulated").uncorrected.averages.mn, mn, 2.0, "Mn");
    assert_eq!(session.bench.current().unwrap().prepared().unwrap().acquisition.detector, "RI");
}

#[test]
fn a_project_of_version_2_opens_whole() {
    let text = include_str!("../frozen/project-2.json");
    let mut session = Session::with_file("project.json", text);
    assert_shows_the_folder(&session);
    assert_eq!(session.bench.current().unwrap().summary.detectors.len(), 2);
    assert_within(session.results_of("left").uncorrected.averages.mp, 10f64.powf(10.0 - 0.35 * 14.0), 1.0, "Mp");
    assert_is_saved_whole(&mut session, text);
}

#[test]
fn a_link_to_such_a_project_opens() {
    let links: Value = serde_json::from_str(include_str!("../frozen/links-2.json")).unwrap();
    assert_shows_the_folder(&Session::with_link(links["data"].as_str().unwrap()));
}

#[test]
fn version_3_opens_whole() {
    assert_opens_whole::<ColumnCalibration>(include_str!("../frozen/calibration-3.json"));
    assert_opens_whole::<MethodFile>(include_str!("../frozen/method-3.json"));
}

/// Its standards and its sample trail a slow tail. A fifth of the sample's mass has twice the molar mass of the rest,
/// and is tied to that.
#[test]
fn a_project_of_version_3_opens_whole() {
    let text = include_str!("../frozen/project-3.json");
    let mut session = Session::with_file("project.json", text);
    assert_eq!(session.bench.outbox.notices, []);
    assert!(session.bench.column().unwrap().kernel.as_ref().unwrap().tail().is_some());
    let components = &session.results_of("coupled").composition.as_ref().unwrap().components;
    assert_within(components[0].share, 20.0, 5.0, "the share");
    assert_within(components[0].mn / components[1].mn, 2.0, 1e-6, "the tie");
    assert_is_saved_whole(&mut session, text);
}

/// The verdict of the sample whose name starts so.
fn judgement_of(session: &Session, name: &str) -> Judgement {
    session
        .bench
        .sequences
        .judgement(session.bench.entries().find(|entry| entry.name().starts_with(name)).unwrap())
        .unwrap()
}

/// Version 3 stored an acceptance, and the remark on a run's role, as sentences.
#[test]
fn an_acceptance_in_a_project_of_version_3_survives() {
    let mut session = Session::with_file("project.json", include_str!("../frozen/project-3-accepted.json"));
    for session in [Session::with_file("again.json", &session.saved_project()), session] {
        assert_eq!(session.bench.outbox.notices, []);
        let clipped = judgement_of(&session, "simulated-clipped");
        assert_eq!(clipped.reviews().map(Finding::code).collect::<Vec<_>>(), ["saturated"]);
        assert_eq!(clipped.verdict, Verdict::Accepted);
        assert!(judgement_of(&session, "PMMA").findings.contains(&Finding::Role(RoleRemark::OtherPolymer)));
    }
}

#[test]
fn version_4_opens_whole() {
    assert_opens_whole::<MethodFile>(include_str!("../frozen/method-4.json"));
    assert_opens_whole::<Library>(include_str!("../frozen/library-2.json"));
    let text = include_str!("../frozen/project-4.json");
    let mut session = Session::with_file("project.json", text);
    assert_eq!(judgement_of(&session, "simulated-clipped").acceptance.unwrap().reason, "Only a rough mass is needed.");
    assert_eq!(judgement_of(&session, "PMMA").verdict, Verdict::OutOfSpec);
    assert_is_saved_whole(&mut session, text);
}

/// They were made from `tests/fixtures/sequences/two-instruments`.
#[test]
fn sequences_and_kept_calibrations_open_whole() {
    assert_opens_whole::<ColumnCalibration>(include_str!("../frozen/calibration-4.json"));
    assert_opens_whole::<Library>(include_str!("../frozen/library-2-calibrations.json"));
    let text = include_str!("../frozen/project-4-sequences.json");
    let mut session = Session::with_file("project.json", text);
    assert_eq!(names(&session), ["THF", "DMF"]);
    assert_within(mw(&session, "lot 41"), 47_100.0, 3.0, "lot 41");
    assert_within(mw(&session, "lot 42"), 36_200.0, 3.0, "lot 42");
    assert_is_saved_whole(&mut session, text);
}

#[test]
fn a_report_with_a_verdict_verifies() {
    let audit = Audit::open(include_bytes!("../frozen/report-1-printed/report-with-verdict.html")).unwrap();
    let export = import(include_bytes!("../frozen/report-1-printed/simulated-clipped.csv")).unwrap();
    let verified = audit.verify(0, Some(&export));
    assert!(
        audit.record.runs[0].verdict == Some(Verdict::Accepted) && verified.outcome == CheckOutcome::Pass,
        "{verified:?}"
    );
}

#[test]
fn a_report_with_recorded_choices_verifies() {
    let record = Record::open(include_bytes!("../frozen/report-1-choices.json")).unwrap();
    let export = import(include_bytes!("../frozen/report-1-automatic/simulated-curved.csv")).unwrap();
    let verified = verify(&record, &record.runs[0], Some(&export));
    assert!(record.runs[0].choices.is_some() && verified.outcome == CheckOutcome::Pass, "{verified:?}");
}

#[test]
fn a_newer_or_damaged_file_is_refused() {
    let open = |text: &str| ColumnCalibration::from_json(text.as_bytes()).unwrap_err();
    assert!(matches!(
        open(&CALIBRATION.replace("\"version\": 1", "\"version\": 99")),
        StoredError::Newer { version: 99, .. }
    ));
    assert!(matches!(open(&CALIBRATION[..300]), StoredError::Damaged { .. }));
    assert_eq!(open(METHOD), StoredError::OtherFormat("calibration".into()));
}
