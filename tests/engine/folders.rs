//! A laboratory's folder as it is: channels, instruments' names and certificates, in the workbench and the command.

use std::path::Path;

use elugram::analysis::RoleRemark;
use elugram::sequence::Role;
use elugram::simulate::as_export;
use elugram::trace::Trace;
use serde_json::{Value, json};

use crate::command::{Folder, number};
use crate::sequence::{Files, assert_same_sequence, folder_of, id_of, session_of};
use crate::support::{Session, assert_within, gaussians, measured};

const HIGH: [(&str, [f64; 3]); 3] =
    [("Red", [2e6, 150e3, 10e3]), ("Green", [800e3, 60e3, 4e3]), ("Blue", [300e3, 30e3, 1800.0])];
const LOW: [(&str, [f64; 3]); 3] =
    [("Red", [100e3, 13e3, 1400.0]), ("Green", [45e3, 5e3, 900.0]), ("Blue", [21e3, 3500.0, 600.0])];
/// The median of the sample's distribution, and its SD in mL.
const SAMPLE: (f64, f64) = (40e3, 0.7);

/// On log M = 10.5 − 0.4 V.
fn volume_of(mass: f64) -> f64 {
    (10.5 - mass.log10()) / 0.4
}

/// With a solvent's peak at 22 mL.
fn run_of(masses: &[f64], width: f64) -> Trace {
    let mut peaks: Vec<[f64; 3]> = masses.iter().map(|mass| [volume_of(*mass), width, 10.0]).collect();
    peaks.push([22.0, 0.1, 8.0]);
    gaussians(&peaks)
}

fn named_run(name: &str, masses: &[f64], width: f64) -> (String, String) {
    (format!("{name}.csv"), as_export(&run_of(masses, width)))
}

fn without_heading(trace: &Trace) -> String {
    as_export(trace).split_once('\n').unwrap().1.to_owned()
}

fn certificate(title: &str, vials: &[(&str, [f64; 3])], factor: f64) -> (String, String) {
    let rows =
        vials.iter().flat_map(|(vial, masses)| masses.map(|mass| format!("{vial},{}\n", (mass * factor).round())));
    (format!("{title}.csv"), format!("Vial,Mp (g/mol)\n{}", rows.collect::<String>()))
}

/// The standards of both kits, and a sample, under names that say nothing of the kit.
fn colour_runs() -> Files {
    let vials = HIGH.iter().chain(&LOW).enumerate();
    let mut files: Files =
        vials.map(|(i, (colour, masses))| named_run(&format!("{colour} {i}"), masses, 0.15)).collect();
    files.push(named_run("sample", &[SAMPLE.0], SAMPLE.1));
    files
}

fn certificates() -> Files {
    vec![certificate("Kit one", &HIGH, 1.0), certificate("Kit two", &LOW, 1.0)]
}

#[track_caller]
fn assert_sample_is_right(session: &Session) {
    let spread = SAMPLE.1 * 0.4 * std::f64::consts::LN_10;
    let mn = SAMPLE.0 * (-spread * spread / 2.0).exp();
    assert_within(session.results_of("sample").uncorrected.averages.mn, mn, 1.0, "Mn");
}

fn roles(session: &Session) -> Vec<(&str, Role)> {
    session.bench.entries().map(|entry| (entry.summary.name.as_str(), entry.role)).collect()
}

fn role_of(session: &Session, name: &str) -> Role {
    session.bench.entry(id_of(session, name)).unwrap().role
}

/// Every file within a folder, under its name alone.
fn files_in(folder: &Path) -> Files {
    let mut files = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(files_in(&path));
        } else {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            files.push((path.file_name().unwrap().to_str().unwrap().to_owned(), text));
        }
    }
    files
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_openlab_folder_gives_nine_injections_and_the_samples_true_averages() {
    let files = files_in(&measured("../inputs/openlab"));
    let (lines, session) = (folder_of(&files).json_lines("sequence . --json"), session_of(&files));
    assert_same_sequence(&lines, &session);
    assert_eq!(session.bench.outbox.notices, []);
    let standards = ["PS-U Red", "PS-U Green", "PS-U Blue", "PS-L Red", "PS-L Green", "PS-L Blue"];
    let mut expected = vec![("THF Blank", Role::Blank), ("Toluene", Role::Marker)];
    expected.extend(standards.map(|name| (name, Role::Standard)));
    expected.push(("7100000042", Role::Sample));
    assert_eq!(roles(&session), expected);
    assert_eq!((&lines[2]["masses"], &lines[7]["masses"]), (&json!([1.75e6, 141e3, 9820.0]), &json!([21e3, 2790.0])));

    let sample = &lines[8];
    assert_eq!((&sample["detector"], &sample["basis"]), (&json!("RID1A"), &json!("PS-equivalent")));
    for (kind, mn, mw) in [("uncorrected", 22_673.0, 29_788.0), ("corrected", 23_000.0, 29_900.0)] {
        assert_within(number(&sample[kind]["mn"]), mn, 2.0, kind);
        assert_within(number(&sample[kind]["mw"]), mw, 2.0, kind);
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_wide_peaks_of_a_short_column_are_still_standards() {
    let session = session_of(&files_in(&measured("waters")));
    assert_eq!(session.bench.with_role(Role::Standard).filter(|entry| entry.standards.len() == 1).count(), 9);
    for file in files_in(&measured("waters")).into_iter().filter(|(name, _)| name.starts_with("calib")) {
        assert_eq!(roles(&session_of(std::slice::from_ref(&file)))[0].1, Role::Standard, "{} alone", file.0);
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_polymer_with_a_marker_in_its_name_is_a_sample() {
    let files = files_in(&measured("wingpc"));
    assert!(files.iter().any(|(name, _)| name == "flow_marker.txt"));
    assert_eq!(session_of(&files).bench.with_role(Role::Sample).count(), files.len());
}

#[test]
fn a_sample_that_lacks_the_standards_refractometer_says_so() {
    let mut files: Files = [500e3, 50e3, 5e3].map(|mass| named_run(&format!("PS {mass}"), &[mass], 0.15)).into();
    let (_, text) = named_run("", &[SAMPLE.0], SAMPLE.1);
    files.extend([("A.csv".to_owned(), text.replace("RI", "UV")), ("B.csv".to_owned(), text)]);
    let session = session_of(&files);
    let note = |name: &str| session.bench.entry(id_of(&session, name)).unwrap().remark.map(|remark| remark.to_string());
    assert!(note("A").unwrap().contains("read by its absorbance") && note("B").is_none());
}

#[test]
fn channels_become_one_run_that_is_read_by_its_refractometer_and_outlives_a_project() {
    let (ri, uv) = (run_of(&[SAMPLE.0], SAMPLE.1), run_of(&[SAMPLE.0 / 2.0], SAMPLE.1));
    let namings = [
        ["20260312 130401_sample_009.dx_DAD1A.CSV", "20260312 130401_sample_009.dx_RID1A.CSV"],
        ["sample UV254.csv", "sample_RI.csv"],
        ["DAD_sample.txt", "RI_sample.txt"],
    ];
    for names in namings {
        let mut files: Files =
            names.iter().zip([&uv, &ri]).map(|(name, trace)| ((*name).to_owned(), without_heading(trace))).collect();
        files.extend([1e6, 1e5, 1e4].map(|mass| named_run(&format!("PS {mass}"), &[mass], 0.15)));
        let mut session = session_of(&files);
        assert_same_sequence(&folder_of(&files).json_lines("sequence . --json"), &session);
        assert_eq!(session.bench.entries().len(), 4, "{names:?}");
        assert_sample_is_right(&session);

        let (sample, by_ri) = (id_of(&session, "sample"), session.results_of("sample").uncorrected.averages.mw);
        session.bench.set_detector(sample, 1, &[sample]);
        session.settle();
        let reopened = Session::with_file("project.json", &session.saved_project());
        assert_within(reopened.results_of("sample").uncorrected.averages.mw, by_ri / 2.0, 1.0, "Mw by UV");
    }
}

#[test]
fn waters_channels_are_joined_by_their_headers_and_replicates_stay_apart() {
    let export = |number: u32, sample: &str, channel: &str| {
        let rows = without_heading(&run_of(&[f64::from(number)], 0.5)).replace(',', "\t");
        (
            format!("export{number}.arw"),
            format!("\"SampleName\"\t\"Vial\"\t\"Channel\"\n\"{sample}\"\t\"1\"\t\"{channel}\"\n{rows}"),
        )
    };
    let files = [
        (20_001, "A", "UV 254"),
        (20_002, "A", "RI"),
        (20_003, "A", "UV 254"),
        (20_004, "A", "RI"),
        (20_005, "B", "RI"),
    ];
    let session = session_of(&files.map(|(number, sample, channel)| export(number, sample, channel)));
    let runs: Vec<_> =
        session.bench.entries().map(|entry| (entry.file.as_str(), entry.summary.detectors.join(", "))).collect();
    let both = || "RI, UV 254".to_owned();
    assert_eq!(runs, [("export20002.arw", both()), ("export20004.arw", both()), ("export20005.arw", "RI".to_owned())]);
}

#[test]
fn folders_tell_injections_apart_whose_files_are_named_alike() {
    let mut session = Session::default();
    session.bench.expect_files(4);
    for name in ["DAD1A.CSV", "RID1A.CSV"] {
        for (folder, mass) in [("first.D", 1e4), ("second.D", 1e5)] {
            let bytes = without_heading(&run_of(&[mass], 0.5)).into_bytes();
            session.bench.add_file_at(&format!("day/{folder}/{name}"), name, Ok(bytes));
        }
    }
    session.settle();
    assert_eq!(roles(&session), [("first", Role::Sample), ("second", Role::Sample)]);
    assert!(session.bench.entries().all(|entry| entry.summary.detectors == ["RID1A", "DAD1A"]));
}

#[test]
fn a_damaged_channel_is_named_and_a_run_is_never_read_by_another_in_its_place() {
    let (good, bad) = (without_heading(&run_of(&[1e4], 0.5)), "no numbers".to_owned());
    let files = [("a_RI", &good), ("a_UV", &bad), ("b_RI", &bad), ("b_UV", &good)];
    let session = session_of(&files.map(|(name, text)| (format!("{name}.csv"), text.clone())));
    assert_eq!(roles(&session), [("a", Role::Sample)]);
    assert_eq!(session.bench.outbox.notices[0].file, "b_RI.csv");
    let warnings = &session.bench.current().unwrap().prepared().unwrap().acquisition.findings;
    assert!(warnings.iter().any(|warning| warning.to_string().contains("“a_UV.csv” was left out")), "{warnings:?}");
}

#[test]
fn a_report_on_channels_lists_every_file_and_verifies_from_the_first() {
    let channel = |name: &str, mass| (format!("sample_{name}.csv"), without_heading(&run_of(&[mass], 0.5)));
    let mut files = vec![channel("RI", 4e4), channel("UV", 2e4)];
    files.extend([1e6, 1e5, 1e4].map(|mass| named_run(&format!("PS {mass}"), &[mass], 0.15)));
    let (folder, mut session) = (folder_of(&files), session_of(&files));
    let sample = id_of(&session, "sample");
    session.bench.set_detector(sample, 1, &[sample]);
    session.settle();
    session.bench.save_report(elugram::report::ReportFormat::Json, 0.0);
    let report = session.downloaded();
    let inputs = &serde_json::from_str::<Value>(&report).unwrap()["inputs"];
    assert_eq!([&inputs[0]["name"], &inputs[1]["name"]], ["sample_RI.csv", "sample_UV.csv"]);
    folder.write("report.json", report);
    let (succeeded, text, errors) = folder.run("verify report.json");
    assert!(succeeded && errors.is_empty(), "{text}{errors}");
}

#[test]
fn kits_of_the_same_colours_are_told_apart_by_the_curve_however_their_certificates_come() {
    let (runs, kits) = (colour_runs(), certificates());
    let together = session_of(&[runs.clone(), kits.clone()].concat());
    assert_sample_is_right(&together);
    assert!(together.bench.outbox.notices.is_empty() && together.bench.selection.shows_injections);
    let row = together.bench.injection_row(id_of(&together, "Green 4")).unwrap();
    assert_eq!((row.masses.as_str(), row.vial.as_deref()), ("45,000; 5,000; 900", Some("Kit two, Green")));

    let folder = folder_of(&runs);
    folder.write(".one.csv", &kits[0].1);
    folder.write(".two.csv", &kits[1].1);
    assert_same_sequence(
        &folder.json_lines("sequence . --certificate .one.csv --certificate .two.csv --json"),
        &together,
    );

    let mut later = session_of(&runs);
    later.add(&kits[1..]);
    later.bench.paste(&kits[0].1);
    later.settle();
    assert_eq!(later.results_of("sample").uncorrected.averages, together.results_of("sample").uncorrected.averages);
    assert_eq!(later.bench.current().unwrap().summary.name, "sample");
}

#[test]
fn a_remembered_kit_serves_the_next_sequence_and_says_so() {
    let mut session = session_of(&certificates());
    assert!(session.bench.outbox.notices[0].text.contains("now in the library"));
    session.add(&colour_runs());
    assert_sample_is_right(&session);
    assert_eq!(
        session.bench.outbox.notices.iter().filter(|notice| notice.text.contains("from the library fits 3")).count(),
        2
    );
    session.bench.undo();
    assert_eq!(session.bench.entries().len(), 0, "the drop is one step");

    session.add(&[named_run("Nile red copolymer", &[SAMPLE.0], SAMPLE.1)]);
    assert_eq!((roles(&session)[0].1, session.bench.outbox.notices.len()), (Role::Sample, 0));
}

#[test]
fn two_lots_that_fit_equally_are_asked_about_and_give_no_number_meanwhile() {
    let mut files = colour_runs();
    files.drain(3..6);
    files.extend([certificate("Old lot", &HIGH, 1.1), certificate("New lot", &HIGH, 1.0)]);
    let mut session = session_of(&files);
    assert!(session.bench.current().unwrap().results().is_none());
    let ways: Vec<String> =
        session.bench.open_assignments().iter().map(|way| session.bench.sequences.describe(way)).collect();
    assert_eq!(ways.len(), 2, "{ways:?}");
    session.bench.choose_assignment(ways.iter().position(|way| way == "“New lot” for Blue 2, Green 1, Red 0").unwrap());
    session.settle();
    assert_sample_is_right(&session);

    let (succeeded, _, errors) = folder_of(&files).run("sequence .");
    assert!(!succeeded && errors.contains("The kits fit the runs in 2 ways"), "{errors}");
}

#[test]
fn vials_that_no_name_fits_are_taken_in_order_of_elution_or_reported() {
    let runs = [("std x", &HIGH[2]), ("std y", &HIGH[0]), ("std z", &HIGH[1])];
    let mut files: Files = runs.iter().map(|(name, (_, masses))| named_run(name, masses, 0.15)).collect();
    files.extend([named_run("sample", &[SAMPLE.0], SAMPLE.1), certificate("Kit", &HIGH, 1.0)]);
    let session = session_of(&files);
    assert_sample_is_right(&session);
    assert!(session.bench.outbox.notices[0].text.contains("in order of elution"));

    let session = session_of(&files[1..]);
    assert!(session.bench.outbox.notices[0].text.contains("No run fits one of its vials (Red, Green, Blue)"));
    assert!(Folder::new().run("sequence . --certificate none.csv").2.contains("none.csv: Cannot read it"));
}

#[test]
fn a_calibration_table_among_the_files_serves_unless_there_are_standards() {
    let rows = [1e6, 1e5, 1e4, 1e3].map(|mass| format!("{},{mass}\n", volume_of(mass)));
    let table = ("curve.csv".to_owned(), format!("Volume (mL),Mp\n{}", rows.concat()));
    let mut files = vec![table, named_run("sample", &[SAMPLE.0], SAMPLE.1)];
    let session = session_of(&files);
    assert_sample_is_right(&session);
    assert_same_sequence(&folder_of(&files).json_lines("sequence . --json"), &session);

    files.extend([1e6, 1e5, 1e4].map(|mass| named_run(&format!("PS {mass}"), &[mass], 0.15)));
    let session = session_of(&files);
    assert!(session.corrected_mn().is_some() && session.bench.outbox.notices[0].text.contains("is not used"));
}

#[test]
fn a_name_alone_does_not_make_a_broad_peak_a_standard() {
    let broad = |name: &str| named_run(name, &[SAMPLE.0], SAMPLE.1);
    // The lightest standards are the broadest, as real ones are.
    let series = [(1e6, 0.15), (1e5, 0.15), (1e4, 0.2), (580.0, 0.45)];
    let mut files: Files =
        series.iter().map(|(mass, width)| named_run(&format!("PS {mass}"), &[*mass], *width)).collect();
    files.extend([broad("PS_40k"), broad("ATRP standard conditions")]);
    let session = session_of(&files);
    assert_eq!(session.bench.with_role(Role::Standard).count(), 4);
    assert!(session.bench.entry(id_of(&session, "PS_40k")).unwrap().remark == Some(RoleRemark::TooBroad));
    assert_same_sequence(&folder_of(&files).json_lines("sequence . --json"), &session);

    assert_eq!(role_of(&session_of(&[broad("PS_40k")]), "PS"), Role::Sample);
    let samples = [20e3, 40e3, 80e3].map(|mass| named_run(&format!("PS {mass}"), &[mass], SAMPLE.1));
    assert_eq!(session_of(&samples).bench.with_role(Role::Sample).count(), 3);
}

#[test]
fn a_marker_that_was_injected_alone_corrects_no_flow() {
    let mut files: Files = [1e6, 1e5, 1e4].map(|mass| named_run(&format!("PS {mass}"), &[mass], 0.15)).into();
    files.push(named_run("sample", &[SAMPLE.0], SAMPLE.1));
    files.push(("Toluene.csv".to_owned(), as_export(&gaussians(&[[22.0, 0.1, 8.0], [22.7, 0.1, 300.0]]))));
    let session = session_of(&files);
    assert_eq!((role_of(&session, "Toluene"), session.bench.shown().marker()), (Role::Marker, None));
    assert_sample_is_right(&session);
    assert!(session.bench.injection_row(id_of(&session, "Toluene")).unwrap().note.unwrap().contains("lack its peak"));
}

#[test]
fn typing_or_pasting_masses_makes_standards() {
    let mut files: Files =
        [("a", 1e6), ("b", 1e5), ("c", 1e4)].map(|(name, mass)| named_run(name, &[mass], 0.15)).into();
    files.push(named_run("sample", &[SAMPLE.0], SAMPLE.1));
    let mut session = session_of(&files);
    let (first, second) = (id_of(&session, "a"), id_of(&session, "b"));
    assert!(session.bench.set_masses(&[first], "heavy").is_err());
    session.bench.fill_masses(second, "100k\nlight\n");
    assert_eq!((session.bench.with_role(Role::Standard).count(), session.bench.outbox.notices.len()), (0, 1));
    session.bench.set_masses(&[first], "1M").unwrap();
    session.bench.fill_masses(second, "100k\r\n10,000\r\n");
    session.settle();
    assert_eq!(session.bench.sequences.count_of_roles(), "1 sample and 3 standards");
    assert_sample_is_right(&session);
}
