//! A drop is sorted into sequences, and no run is evaluated on another's curve without a review.
//!
//! The fixtures are simulated. Their expected masses are the polymers' own. The columns add 2 % to them, and the
//! other sequence's curve would add or take 20 % or more.

use std::path::Path;

use elugram::analysis::{Finding, Verdict};
use elugram::report::ReportFormat;
use elugram::sequence::{Role, RunId, drop_order};
use elugram::simulate::as_export;
use serde_json::Value;

use crate::command::{Folder, number};
use crate::projects::link;
use crate::sequence::{Files, assert_same_sequence, folder_of, id_of, session_of};
use crate::support::{Session, assert_within, gaussians, measured};

/// Each file under `folder`, by its path from there.
fn files_under(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let mut files = Vec::new();
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(files_under(&entry.path()).into_iter().map(|(path, bytes)| (format!("{name}/{path}"), bytes)));
        } else {
            files.push((name, std::fs::read(entry.path()).unwrap()));
        }
    }
    files.sort_by_key(|(name, _)| drop_order(name));
    files
}

pub fn fixture(name: &str) -> Files {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sequences").join(name));
    files.into_iter().map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap())).collect()
}

/// Those whose path has `part`.
pub fn only(files: &Files, part: &str) -> Files {
    files.iter().filter(|(name, _)| name.contains(part)).cloned().collect()
}

fn renamed(files: &Files, rename: impl Fn(&str) -> String) -> Files {
    files.iter().map(|(name, text)| (rename(name), text.clone())).collect()
}

pub fn names(session: &Session) -> Vec<&str> {
    session.bench.sequences.all().iter().map(|sequence| sequence.name()).collect()
}

fn run_with(session: &Session, part: &str) -> RunId {
    session.bench.entries().find(|entry| entry.name().contains(part)).unwrap().id
}

pub fn mw(session: &Session, part: &str) -> f64 {
    session.bench.entry(run_with(session, part)).unwrap().results().unwrap().uncorrected.averages.mw
}

pub fn findings(session: &Session, part: &str) -> (Verdict, Vec<Finding>) {
    let judgement = session.bench.sequences.judgement(session.bench.entry(run_with(session, part)).unwrap()).unwrap();
    (judgement.verdict, judgement.findings)
}

#[track_caller]
fn assert_fit(session: &Session, expected: [f64; 2]) {
    for (lot, expected) in ["lot 41", "lot 42"].into_iter().zip(expected) {
        assert_within(mw(session, lot), expected, 3.0, lot);
        let (verdict, findings) = findings(session, lot);
        assert_eq!(verdict, Verdict::Fit, "{lot}: {findings:?}");
    }
}

const OF_TWO_INSTRUMENTS: [f64; 2] = [47_100.0, 36_200.0];
const OF_TWO_DATES: [f64; 2] = [39_600.0, 44_300.0];

fn line<'a>(lines: &'a [Value], part: &str) -> &'a Value {
    lines.iter().find(|line| line["file"].as_str().unwrap().contains(part)).unwrap()
}

fn codes(line: &Value) -> Vec<&str> {
    line["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

#[test]
fn two_instruments_and_two_dates_are_two_sequences_in_the_page_and_the_command() {
    for (folder, expected, sequences) in [
        ("two-instruments", OF_TWO_INSTRUMENTS, ["THF", "DMF"]),
        ("two-dates", OF_TWO_DATES, ["2026-03-02", "2026-09-14"]),
    ] {
        let files = fixture(folder);
        let (lines, session) = (folder_of(&files).json_lines("sequence . --json"), session_of(&files));
        assert_same_sequence(&lines, &session);
        assert_fit(&session, expected);
        for (lot, sequence) in ["lot 41", "lot 42"].into_iter().zip(sequences) {
            let line = line(&lines, lot);
            assert!(line["sequence"] == sequence && line["calibration"]["name"] == sequence, "{line}");
            assert_eq!(line["calibration"]["date"].as_str(), (folder == "two-dates").then_some(sequence));
            assert_eq!(line["verdict"], "fit");
        }
    }
}

#[test]
fn the_traces_decide_where_names_and_folders_say_nothing() {
    let files = fixture("two-instruments");
    let in_one_folder = renamed(&files, |name| match name.split_once('/').unwrap() {
        ("DMF", name) => name.replace(".csv", " (2).csv"),
        (_, name) => name.to_owned(),
    });
    let session = session_of(&in_one_folder);
    assert_eq!(names(&session).len(), 2);
    assert_fit(&session, OF_TWO_INSTRUMENTS);
}

#[test]
fn the_order_of_the_drops_changes_no_result() {
    for (folder, [first, second], expected) in [
        ("two-instruments", ["THF", "DMF"], OF_TWO_INSTRUMENTS),
        ("two-instruments", ["lot", "PS"], OF_TWO_INSTRUMENTS),
        ("two-instruments", ["PS", "lot"], OF_TWO_INSTRUMENTS),
        ("two-dates", ["09-14", "03-02"], OF_TWO_DATES),
        ("two-dates", ["lot", "PS"], OF_TWO_DATES),
        ("two-dates", ["PS", "lot"], OF_TWO_DATES),
    ] {
        let files = fixture(folder);
        let mut session = session_of(&only(&files, first));
        session.add(&only(&files, second));
        assert_eq!(names(&session).len(), 2, "{folder}, {first} first");
        assert_fit(&session, expected);
    }
}

#[test]
fn replicates_that_agree_are_one_sequence() {
    let march = only(&fixture("two-dates"), "03-02");
    // The same traces with another offset, so that they are other files.
    let again = |(name, text): &(String, String)| (name.replace("03-02", "03-09"), format!("{text}\n"));
    let replicates: Files = only(&march, "PS").iter().map(again).collect();
    let together = session_of(&[march.clone(), replicates.clone()].concat());
    let mut in_turn = session_of(&march);
    in_turn.add(&replicates);
    for session in [together, in_turn] {
        assert_eq!((names(&session).len(), session.bench.column().unwrap().points.len()), (1, 12));
        assert_within(mw(&session, "lot 41"), OF_TWO_DATES[0], 3.0, "Mw");
    }
}

#[test]
fn a_run_of_another_instrument_is_marked_and_told_what_differs() {
    let files = fixture("stray");
    let lines = folder_of(&files).json_lines("sequence . --json");
    assert_eq!(
        (&line(&lines, "lot 41")["verdict"], &line(&lines, "lot 77")["verdict"]),
        (&"fit".into(), &"review".into())
    );
    assert!(codes(line(&lines, "lot 77")).contains(&"foreign-run"));

    let mut later = session_of(&[only(&files, "PS"), only(&files, "41")].concat());
    later.add(&only(&files, "77"));
    for session in [session_of(&files), later] {
        let found = findings(&session, "lot 77").1.into_iter().find(|found| found.code() == "foreign-run").unwrap();
        assert!(
            ["the run's length is", "its solvent elutes at"].iter().all(|part| found.to_string().contains(part)),
            "{found}"
        );
        assert_eq!(findings(&session, "lot 41").0, Verdict::Fit);
    }
}

#[test]
fn a_stranger_moves_to_its_own_standards_when_they_come() {
    let files = fixture("two-instruments");
    let mut session = session_of(&[only(&files, "THF"), only(&files, "lot 42")].concat());
    assert_eq!(findings(&session, "lot 42").0, Verdict::Review);
    session.add(&only(&files, "DMF/PS"));
    assert_fit(&session, OF_TWO_INSTRUMENTS);
}

#[test]
fn a_sample_on_an_old_calibration_moves_to_the_standards_of_its_own_day() {
    let files = fixture("two-dates");
    let mut session = session_of(&[only(&files, "03-02"), only(&files, "lot 42")].concat());
    assert!(findings(&session, "lot 42").1.contains(&Finding::OldCalibration { days: 196 }));
    session.add(&only(&files, "09-14 PS"));
    assert_fit(&session, OF_TWO_DATES);
}

#[test]
fn a_later_sample_joins_the_nearest_date_and_an_old_calibration_is_a_note() {
    let files = fixture("two-dates");
    let standards = only(&files, "PS");
    for (date, age) in [("2026-09-20", None), ("2026-12-13", Some(90))] {
        let sample = renamed(&only(&files, "lot 42"), |name| name.replace("2026-09-14", date));
        let session = session_of(&[standards.clone(), sample].concat());
        assert_within(mw(&session, "lot 42"), OF_TWO_DATES[1], 3.0, date);
        let (verdict, findings) = findings(&session, "lot 42");
        let days = findings
            .iter()
            .find_map(|found| if let Finding::OldCalibration { days } = found { Some(*days) } else { None });
        assert_eq!((verdict, days), (Verdict::Fit, age));
    }
}

#[test]
fn a_sample_that_fits_two_sequences_is_marked_until_it_is_placed() {
    let run = |name: String, apex: f64, sd: f64| (name, as_export(&gaussians(&[[apex, sd, 1.0], [24.0, 0.1, 1.0]])));
    let standards = |(folder, shift): (&'static str, f64)| {
        [(1e6, 12.0), (1e5, 15.0), (1e4, 18.0)]
            .map(|(mass, apex)| run(format!("{folder}/PS {mass}.csv"), apex + shift, 0.15))
    };
    let mut session = session_of(&[("old", 0.0), ("new", 0.5)].map(standards).concat());
    session.add(&[run("lot 42.csv".to_owned(), 15.5, 0.3)]);
    let is_unsure =
        |session: &Session| findings(session, "lot 42").1.iter().any(|found| found.code() == "unsure-sequence");
    assert!(is_unsure(&session) && is_unsure(&Session::with_file("project.json", &session.saved_project())));
    let place = names(&session).iter().position(|name| *name == "new");
    session.bench.move_runs(&[id_of(&session, "lot 42")], place);
    session.settle();
    assert_eq!(findings(&session, "lot 42").0, Verdict::Fit);
    let log_normal = 1e5 * (0.5 * (0.1 * std::f64::consts::LN_10).powi(2)).exp();
    assert_within(mw(&session, "lot 42"), log_normal, 0.5, "Mw");
}

#[test]
fn merging_splitting_and_renaming_are_undone_and_saved() {
    let mut session = session_of(&fixture("two-dates"));
    session.bench.merge_sequences(1, 0);
    session.settle();
    assert_eq!((names(&session), session.bench.column().unwrap().points.len()), (vec!["2026-03-02"], 12));

    let later: Vec<RunId> =
        session.bench.entries().filter(|run| run.file.contains("09-14")).map(|run| run.id).collect();
    session.bench.move_runs(&later, None);
    session.settle();
    session.bench.rename_sequence(1, "New column");
    session.settle();
    assert_fit(&session, OF_TWO_DATES);
    let opened = Session::with_file("project.json", &session.saved_project());
    assert_eq!(names(&opened), ["2026-03-02", "New column"]);
    assert_eq!([mw(&opened, "lot 41"), mw(&opened, "lot 42")], [mw(&session, "lot 41"), mw(&session, "lot 42")]);
    let folder = Folder::new();
    folder.write("project.json", session.saved_project());
    assert_same_sequence(&folder.json_lines("sequence project.json --json"), &session);

    for count in [2, 1, 2] {
        session.bench.undo();
        session.settle();
        assert_eq!(names(&session).len(), count);
    }
    assert_eq!(names(&session), ["2026-03-02", "2026-09-14"]);
    assert_fit(&session, OF_TWO_DATES);
}

#[test]
fn a_link_carries_the_calibration_of_each_of_its_runs() {
    let mut session = session_of(&fixture("two-instruments"));
    for entry in session.bench.sequences.runs_mut().filter(|run| run.role == Role::Sample) {
        entry.state.overlay = true;
    }
    let opened = Session::with_link(&link(&mut session).unwrap());
    assert_eq!(names(&opened), names(&session));
    assert_fit(&opened, OF_TWO_INSTRUMENTS);
}

#[test]
fn every_export_names_the_calibration_and_its_date() {
    let files = fixture("two-dates");
    let mut session = session_of(&files);
    session.bench.rename_sequence(1, "New column");
    session.settle();
    session.bench.save_results();
    let table = session.downloaded();
    assert!(table.lines().next().unwrap().contains("sequence,calibration,calibration_date"));
    assert!(
        table.lines().any(|row| row.contains("lot 42") && row.contains("New column,New column,2026-09-14")),
        "{table}"
    );

    session.bench.save_report(ReportFormat::Html, 1.798e9);
    let report = session.downloaded();
    assert!(report.contains("calibration: New column, 2026-09-14") && report.contains("calibration: 2026-03-02"));
    let folder = folder_of(&files);
    folder.write("report.html", report);
    let (succeeded, text, errors) = folder.run("verify report.html");
    assert!(succeeded, "{text}{errors}");
}

fn measured_lines(folders: &[&str]) -> Vec<Value> {
    let paths: Vec<String> = folders.iter().map(|name| measured(name).display().to_string()).collect();
    Folder::new().json_lines(&format!("sequence {} --json", paths.join(" ")))
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn two_measured_folders_together_give_what_each_gives_alone() {
    let together = measured_lines(&["waters", "tosoh-sequence"]);
    let alone = [measured_lines(&["waters"]), measured_lines(&["tosoh-sequence"])].concat();
    assert_eq!(together.len(), alone.len());
    for expected in &alone {
        assert_eq!(line(&together, expected["file"].as_str().unwrap()), expected);
    }
    assert!(number(&line(&together, "sample2")["uncorrected"]["mw"]) > 1e3);
    let is_foreign = |line: &&Value| codes(line).contains(&"foreign-run");
    assert_eq!(together.iter().filter(is_foreign).collect::<Vec<_>>(), [line(&together, "sample5")]);
    let stranger = line(&together, "sample5");
    assert!(stranger["note"].as_str().unwrap().contains("another sequence") && stranger["verdict"] == "review");
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_laboratorys_folder_is_one_sequence_with_no_stranger() {
    for folder in
        ["anionic", "dead-chains", "kinetics-a", "milled", "packaging", "polyesters-a", "polyesters-b", "shelf"]
    {
        let curve = if ["anionic", "shelf"].contains(&folder) { "standards" } else { "calibration.csv" };
        let lines =
            measured_lines(&[&format!("laboratories/{folder}/runs"), &format!("laboratories/{folder}/{curve}")]);
        for line in &lines {
            assert_eq!(line["sequence"], lines[0]["sequence"], "{}", line["file"]);
            assert!(line["role"] != "sample" || !codes(line).contains(&"foreign-run"), "{}", line["file"]);
        }
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_folders_of_several_laboratories_in_one_drop_keep_their_own_tables() {
    const TABLE: &str = "calibration.csv";
    let folders = [("anionic", "standards"), ("dead-chains", TABLE), ("kinetics-a", TABLE), ("milled", TABLE)]
        .map(|(name, calibration)| ["runs", calibration].map(|part| format!("laboratories/{name}/{part}")));
    let together = measured_lines(&folders.iter().flatten().map(String::as_str).collect::<Vec<_>>());
    for [runs, calibration] in &folders {
        for alone in measured_lines(&[runs, calibration]).iter().filter(|line| line["role"] == "sample") {
            let file = alone["file"].as_str().unwrap();
            assert_eq!(line(&together, file)["uncorrected"], alone["uncorrected"], "{file}");
        }
    }
}

#[test]
fn standards_that_come_one_at_a_time_found_their_own_sequence() {
    for (folder, first, second, expected) in [
        ("two-dates", "2026-03-02", "2026-09-14", [39_600.0, 44_300.0]),
        ("two-instruments", "THF", "DMF", [47_100.0, 36_200.0]),
    ] {
        let files = fixture(folder);
        let mut session = session_of(&only(&files, first));
        let later = only(&files, second);
        for file in only(&later, "PS ").into_iter().chain(only(&later, "lot")) {
            session.add(&[file]);
        }
        assert_eq!(names(&session).len(), 2, "{folder}");
        assert_eq!(session.bench.with_role(Role::Standard).count(), 12, "{folder}");
        assert_fit(&session, expected);
    }
}

#[test]
fn two_sets_of_standards_that_are_merged_although_they_disagree_need_review() {
    let mut session = session_of(&fixture("two-dates"));
    session.bench.sequences.merge(1, 0);
    session.settle();
    let (verdict, findings) = findings(&session, "lot 41");
    assert!(
        verdict == Verdict::Review && findings.iter().any(|found| found.code() == "standards-disagree"),
        "{findings:?}"
    );
}

#[test]
fn fresh_standards_overrule_the_calibration_of_a_method_that_comes_with_them() {
    let files = fixture("two-dates");
    let mut earlier = session_of(&only(&files, "2026-03-02"));
    earlier.bench.save_method();
    let method = ("method.json".to_owned(), earlier.downloaded());
    let session = session_of(&[only(&files, "2026-09-14"), vec![method]].concat());
    assert_within(mw(&session, "lot 42"), 44_300.0, 3.0, "Mw");
    assert!(format!("{:?}", session.bench.outbox.notices).contains("Its calibration is not used"));
}

#[test]
fn a_calibration_has_the_date_of_its_standards() {
    let files = only(&fixture("two-dates"), "2026-03-02 PS");
    let folder = Folder::new();
    let mut standards = Vec::new();
    for (name, text) in &files {
        let mass = name.trim_end_matches(".csv").rsplit(' ').next().unwrap();
        folder.write(&name.replace(' ', "_"), text);
        standards.push(format!("--standard {}={mass}", name.replace(' ', "_")));
    }
    folder.json(&format!("calibrate {} --output column.json", standards.join(" ")));
    let line = folder.json(&format!("analyze {} --calibration column.json --json", files[0].0.replace(' ', "_")));
    assert_eq!(line["calibration"]["date"], "2026-03-02");
}
