//! A report verifies only while all that a reader relies on is as it was made.

use serde_json::{Value, json};

use crate::command::Folder;

const RELEASED: &str = include_str!("../frozen/report-1-printed/report.html");

/// Its report has a run that needs review, and then one that misses its limit.
fn folder() -> Folder {
    let folder = crate::verdicts::folder();
    let options = "--calibration column.json --require mw=50000.. --output report.html --output report.json";
    assert!(folder.run(&format!("report excluded.csv plain.csv {options}")).0);
    folder
}

/// What `verify` prints about a report that it refuses.
#[track_caller]
fn refusal(folder: &Folder, report: &str) -> String {
    folder.write("altered", report);
    let (succeeded, text, _) = folder.run("verify altered");
    assert!(!succeeded && text.contains("fail"), "{text}");
    text
}

#[test]
fn a_change_of_the_json_is_found() {
    let folder = folder();
    let (succeeded, text, _) = folder.run("verify report.json");
    assert!(succeeded && text.contains("The verdict holds: outside its limits."), "{text}");
    let report: Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    for (place, value) in [
        ("/runs/1/results/required/checks/0/verdict", json!("pass")),
        ("/runs/1/results/required/verdict", json!("pass")),
        ("/runs/1/results/required/checks/0/limit", json!("≥ 5,000")),
        ("/runs/1/results/basis", json!("absolute (LS)")),
        ("/runs/1/verdict", json!("fit")),
        ("/runs/1/verdict", Value::Null),
        ("/runs/0/verdict", json!("accepted")),
        ("/runs/0/acceptance", json!({"by": "Nobody"})),
        ("/runs/0/findings", json!([])),
        ("/runs/0/findings/0/severity", json!("note")),
        ("/runs/0/findings/0/text", json!("All is well.")),
        ("/runs/0/warnings", json!([])),
        ("/runs/0/checks/0/verdict", json!("differs")),
    ] {
        let mut altered = report.clone();
        *altered.pointer_mut(place).unwrap() = value;
        assert_ne!(altered, report, "{place}");
        refusal(&folder, &altered.to_string());
    }
    // Claiming another version does not get round it.
    let mut altered = report;
    altered["program"] = json!("Elugram 0.2.0");
    altered["runs"][0]["verdict"] = json!("fit");
    assert!(refusal(&folder, &altered.to_string()).contains("contradicts"));
}

#[test]
fn a_change_of_the_printed_text_is_found() {
    let folder = folder();
    let report = folder.read("report.html");
    folder.write("mailed.html", report.replace('\n', "\r\n"));
    assert!(folder.run("verify report.html").0 && folder.run("verify mailed.html").0);
    let record: serde_json::Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    let mw = record["runs"][1]["results"]["uncorrected"]["mw"].as_f64().unwrap();
    let printed_mw = format!(">{}<", elugram::text::significant(mw, 4));
    for (old, new, fault) in [
        ("<h3>Outside its limits", "<h3>Fit to use", "differ in the verdict"),
        ("<td>Needs review", "<td>Fit to use", "has been changed"),
        (&printed_mw, ">56,920<", "has been changed"),
        ("% of the sample lies outside", "% of the sample lies inside", "differ in the finding"),
        ("</body>", "<p>Fit to use</p></body>", "has been changed"),
        ("id=\"elugram-text\"", "", "has been changed"),
    ] {
        assert!(report.contains(old), "{old}");
        let text = refusal(&folder, &report.replacen(old, new, 1));
        assert!(text.contains(fault), "{old}: {text}");
    }
}

/// Version 0.2.0 made it of a clipped run, which was accepted and has an Mw below its limit.
#[test]
fn a_released_report_verifies_unless_it_was_changed() {
    let folder = Folder::new();
    folder.write("simulated-clipped.csv", include_str!("../frozen/report-1-printed/simulated-clipped.csv"));
    folder.write("report.html", RELEASED);
    let (succeeded, text, _) = folder.run("verify report.html");
    assert!(succeeded, "{text}");
    for (old, new) in [
        ("<h3>Outside its limits", "<h3>Fit to use"),
        ("<h3>Outside its limits", "<h3>Reviewed and accepted"),
        ("≥ 200,000</td><td class=\"fail\">fail", "≥ 200,000</td><td class=\"pass\">pass"),
        ("\"fail\"", "\"pass\""),
        ("Mw (g/mol)</th><td class=\"number\">", "Mw (g/mol)</th><td class=\"number\">2"),
    ] {
        assert!(RELEASED.contains(old), "{old}");
        refusal(&folder, &RELEASED.replace(old, new));
    }
}
