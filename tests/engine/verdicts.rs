//! What "fit to use" must exclude, on simulated runs. Their curve is log₁₀M = 10.5 − 0.4·V.

use elugram::analysis::{Affected, Finding, Verdict};
use elugram::simulate::as_export;
use elugram::workbench::{End, SpanKind};
use serde_json::{Value, json};

use crate::command::Folder;
use crate::support::{Session, gaussians};

const PLAIN: &str = include_str!("../fixtures/verdicts/plain.csv");

/// The runs, with their calibration in `column.json`.
pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("curve.csv", include_str!("../fixtures/verdicts/curve.csv"));
    folder.write("plain.csv", PLAIN);
    folder.write("excluded.csv", include_str!("../fixtures/verdicts/excluded.csv"));
    folder.write("ends_early.csv", include_str!("../fixtures/verdicts/ends_early.csv"));
    folder.write("gap.csv", include_str!("../fixtures/verdicts/gap.csv"));
    // A faint peak of short chains, which weighs much in Mn and next to nothing in Mw.
    let faint = gaussians(&[[14.0, 0.4, 100.0], [18.3, 0.35, 0.7], [21.0, 0.15, 100.0]]);
    folder.write("faint.csv", as_export(&faint));
    folder.json("calibrate --table curve.csv --output column.json");
    folder
}

fn analyze(folder: &Folder, arguments: &str) -> Value {
    folder.json(&format!("analyze {arguments} --calibration column.json --json"))
}

/// The code of each review or stop, with what it affects.
fn reviews(line: &Value) -> Vec<(&str, &Value)> {
    let findings = line["findings"].as_array().unwrap().iter().filter(|finding| finding["severity"] != "note");
    findings.map(|finding| (finding["code"].as_str().unwrap(), &finding["affects"])).collect()
}

#[track_caller]
fn assert_review(line: &Value, code: &str, affected: &str) {
    let is_it =
        |(own, affects): &(&str, &Value)| *own == code && affects.as_array().unwrap().contains(&json!(affected));
    assert!(line["verdict"] == "review" && line["needs_review"] == true, "{}", line["verdict"]);
    assert!(reviews(line).iter().any(is_it), "{}", line["findings"]);
}

#[test]
fn a_plain_run_is_fit_with_and_without_a_correction() {
    let folder = folder();
    for line in
        [folder.json("sequence plain.csv curve.csv --json"), analyze(&folder, "plain.csv --sigma 0.13 --tau 0.12")]
    {
        assert!(line["verdict"] == "fit" && line["needs_review"] == false && reviews(&line).is_empty(), "{line}");
    }
}

#[test]
fn a_result_that_has_not_earned_it_is_not_fit() {
    let folder = folder();
    let wrong_unit = "plain.csv --standards-constants 1.41e-4,dL/g,0.7 --sample-constants 7.56e-5,mL/g,0.731";
    for (arguments, code, affected) in [
        ("excluded.csv", "outside-calibration", "mw"),
        ("gap.csv", "gap", "mw"),
        ("ends_early.csv", "cut-off", "mn"),
        ("ends_early.csv --baseline 8,12 --limits 13,15.4", "cut-off", "mn"),
        ("ends_early.csv --baseline 8,12 --limits 13,15.2", "cut-off", "mn"),
        ("plain.csv --require dispersity=..1.1 --require-of-corrected", "limit-not-checked", "corrected"),
        ("plain.csv --require mv=..1e6", "limit-not-checked", "shares"),
        ("plain.csv --sigma 0.6", "misfit", "corrected"),
        ("plain.csv --sigma 0.19 --inversion mem --weight 1e-12", "not-converged", "corrected"),
        (wrong_unit, "unusual-constants", "mw"),
    ] {
        assert_review(&analyze(&folder, arguments), code, affected);
    }
    let converted = analyze(&folder, wrong_unit);
    assert!(["warnings", "cautions", "review"].iter().all(|key| converted[key].to_string().contains("Check the unit")));
    for coefficients in ["1,-0.4", "16,-0.4"] {
        let line = folder.json(&format!("analyze plain.csv --coefficients {coefficients} --limits 13.7,17.5 --json"));
        assert_review(&line, "impossible-mass", "mn");
    }
}

#[test]
fn rows_that_were_dropped_count_as_missing_only_within_the_peak() {
    let folder = folder();
    let spoiled = |from: f64, to: f64| {
        let row = |row: &str| match row.split_once(',') {
            Some((volume, _)) if volume.parse().is_ok_and(|volume: f64| (from..to).contains(&volume)) => {
                format!("{volume},NaN\n")
            }
            _ => format!("{row}\n"),
        };
        folder.write("spoiled.csv", PLAIN.lines().map(row).collect::<String>());
        analyze(&folder, "spoiled.csv")
    };
    assert_review(&spoiled(14.9, 15.4), "gap", "mw");
    assert_eq!(spoiled(5.0, 5.5)["verdict"], "fit");
    assert_eq!(spoiled(15.0, 15.02)["verdict"], "fit");
}

#[test]
fn a_stop_names_its_cause() {
    let folder = folder();
    let in_seconds = |row: &str| {
        let (minutes, signal) = row.split_once(',').unwrap();
        format!("{},{signal}\n", 60.0 * minutes.parse::<f64>().unwrap())
    };
    folder.write("seconds.csv", PLAIN.lines().skip(1).map(in_seconds).collect::<String>());
    let stopped = folder.json("sequence seconds.csv curve.csv --json");
    assert!(stopped["verdict"] == "no-result" && reviews(&stopped)[0].0 == "axis-in-seconds", "{stopped}");
    assert!(stopped["problem"].as_str().unwrap().contains("seconds") && stopped["findings"][0]["severity"] == "stop");
    assert_eq!(analyze(&folder, "seconds.csv --unit s")["verdict"], "fit");
    for (coefficients, cause) in [("10.5,0.4", "slope"), ("-1.7,0.4", "slope"), ("4,-0.4", "not taken for polymer")] {
        let (succeeded, _, error) = folder.run(&format!("analyze plain.csv --coefficients {coefficients}"));
        assert!(!succeeded && !error.contains("noise") && error.contains(cause), "{coefficients}: {error}");
    }
}

#[test]
fn a_doubt_about_mn_leaves_mw_standing() {
    let folder = folder();
    let line = analyze(&folder, "faint.csv");
    assert_eq!(reviews(&line), [("doubtful-peak", &json!(["mn", "dispersity"]))]);
    // So a limit on Mw that is missed is surely missed, and one on Mn may yet be met.
    assert_eq!(analyze(&folder, "faint.csv --require mw=..1000")["verdict"], "out-of-spec");
    assert_eq!(analyze(&folder, "faint.csv --require mn=..1000")["verdict"], "review");
}

fn with_faint_peak() -> Session {
    let (folder, mut session) = (folder(), Session::default());
    session.add(&["faint.csv", "curve.csv"].map(|name| (name.to_owned(), folder.read(name))));
    session
}

fn verdict(session: &mut Session) -> Verdict {
    session.settle();
    session.bench.sequences.judgement(session.bench.current().unwrap()).unwrap().verdict
}

#[test]
fn only_the_handle_that_a_doubt_is_about_settles_it() {
    for (kind, end, shift, expected) in [
        (SpanKind::Limits, End::From, -0.5, Verdict::Review),
        (SpanKind::Baseline, End::From, -1.0, Verdict::Review),
        (SpanKind::Limits, End::To, -2.5, Verdict::Fit),
    ] {
        let mut session = with_faint_peak();
        let entry = session.bench.current_mut().unwrap();
        entry.drag(kind, end, end.of(entry.span(kind).unwrap()) + shift);
        assert_eq!(verdict(&mut session), expected, "{kind:?} {end:?}");
    }
}

#[test]
fn an_acceptance_says_who_when_and_why_and_holds_until_there_is_something_new() {
    let mut session = with_faint_peak();
    assert!(session.bench.current_mut().unwrap().accept_reviews("A. Analyst", " ", 1e9).is_err());
    assert_eq!(verdict(&mut session), Verdict::Review);
    session.bench.current_mut().unwrap().accept_reviews("A. Analyst", "The tail is an additive.", 1e9).unwrap();
    assert_eq!(session.settle(), 0, "accepting analyses nothing");

    let project = session.saved_project();
    let stored = &serde_json::from_str::<Value>(&project).unwrap()["runs"][0]["method"]["acceptance"];
    assert_eq!(stored["codes"], json!(["doubtful-peak"]));
    let mut session = Session::with_file("project.json", &project);
    assert_eq!(verdict(&mut session), Verdict::Accepted);
    let sentence = "Accepted by A. Analyst on 2001-09-09 01:46 UTC: The tail is an additive.";
    assert!(session.bench.report_at_once(1e9).unwrap().contains(sentence));
    session.bench.save_results();
    assert!(session.downloaded().contains(&format!("accepted,accepted,,,{sentence}")));

    let folder = Folder::new();
    folder.write("project.json", project);
    let line = folder.json("sequence project.json --json");
    assert!(line["verdict"] == "accepted" && line["needs_review"] == false && line["acceptance"]["by"] == "A. Analyst");

    session.bench.shown_mut().setup.correction.adopt(elugram::broadening::Widths {
        shape: Default::default(),
        sigma: 0.46,
        tau: 0.0,
    });
    assert_eq!(verdict(&mut session), Verdict::Review);
    let findings = &session.bench.current().unwrap().results().unwrap().findings;
    assert!(findings.iter().any(|found: &Finding| found.is_review() && found.affects(Affected::Corrected)));
    session.bench.undo();
    assert_eq!(verdict(&mut session), Verdict::Accepted);
}

#[test]
fn every_output_has_the_same_verdicts() {
    let folder = folder();
    let (files, expected) = ("excluded.csv plain.csv", ["review", "fit"]);
    let column = |csv: &str, heading: &str| -> Vec<String> {
        let mut reader = csv::Reader::from_reader(csv.as_bytes());
        let place = reader.headers().unwrap().iter().position(|own| own == heading).unwrap();
        reader.records().map(|row| row.unwrap()[place].to_owned()).collect()
    };
    for command in [format!("sequence {files} curve.csv"), format!("analyze {files} --calibration column.json")] {
        let lines = folder.json_lines(&format!("{command} --json"));
        assert_eq!(lines.iter().map(|line| line["verdict"].as_str().unwrap()).collect::<Vec<_>>(), expected);
        assert_eq!(column(&folder.run(&format!("{command} --csv")).1, "verdict"), expected);
    }
    assert!(folder.run(&format!("report {files} --calibration column.json --output r.json --output r.csv")).0);
    assert_eq!(column(&folder.read("r.csv"), "Verdict"), expected);
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    assert_eq!([&report["runs"][0]["verdict"], &report["runs"][1]["verdict"]], expected);
}

#[test]
fn what_holds_for_the_whole_sequence_is_said_once() {
    let folder = folder();
    folder.write("curve.csv", folder.read("curve.csv").replace("257663", "457663"));
    let (_, lines, warnings) = folder.run("sequence plain.csv faint.csv curve.csv --json");
    assert_eq!(warnings.matches("misses the standard").count(), 1, "{warnings}");
    for line in lines.lines() {
        assert_review(&serde_json::from_str(line).unwrap(), "standard-misses", "mw");
        assert!(line.contains("\"scope\":\"sequence\""));
    }
}
