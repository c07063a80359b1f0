//! One path from a folder to its numbers: the workbench and the command give the same ones.

use elugram::analysis::{Polarity, Span, Splits};
use elugram::numeric::Interval;
use elugram::sequence::{Role, RunId};
use elugram::simulate::{Instrument, Polymer, as_export, example_files};
use elugram::trace::Trace;
use elugram::workbench::{End, SpanKind};
use serde_json::{Value, json};

use crate::command::{Folder, number};
use crate::support::{Session, assert_within, gaussians, sharp_column};

pub type Files = Vec<(String, String)>;

pub fn folder_of(files: &[(String, String)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        folder.write(name, text);
    }
    folder
}

/// As the page takes a drop.
pub fn session_of(files: &[(String, String)]) -> Session {
    let mut files = files.to_vec();
    files.sort_by_key(|(name, _)| elugram::sequence::drop_order(name));
    let mut session = Session::default();
    session.add(&files);
    session
}

pub fn id_of(session: &Session, name: &str) -> RunId {
    session.bench.entries().find(|entry| entry.summary.name.starts_with(name)).unwrap().id
}

/// To the last bit.
#[track_caller]
fn assert_same_results(line: &Value, session: &Session) {
    let name = line["sample"].as_str().unwrap();
    let results = session.results_of(name);
    assert_eq!(line["uncorrected"], json!(results.uncorrected.averages), "{name}");
    assert_eq!(line["corrected"], json!(results.corrected.as_ref().map(|done| done.outcome.averages)), "{name}");
}

#[track_caller]
pub fn assert_same_sequence(lines: &[Value], session: &Session) {
    assert_eq!(lines.len(), session.bench.entries().len());
    for (line, entry) in lines.iter().zip(session.bench.entries()) {
        assert_eq!((&line["sample"], &line["role"]), (&json!(entry.summary.name), &json!(entry.role)));
        if entry.role == Role::Sample {
            assert_same_results(line, session);
        }
    }
}

#[test]
fn the_command_gives_a_line_for_each_injection_with_the_pages_numbers() {
    let mut files = example_files();
    files.push(("marker toluene.csv".to_owned(), as_export(&gaussians(&[[24.1, 0.16, 100.0]]))));
    files.push(("blank THF.csv".to_owned(), as_export(&gaussians(&[[24.0, 0.16, 100.0]]))));
    files.push(("PMMA 38k.csv".to_owned(), files[0].1.clone()));
    let (lines, session) = (folder_of(&files).json_lines("sequence . --json"), session_of(&files));
    assert_same_sequence(&lines, &session);

    let line = |name: &str| lines.iter().find(|line| line["sample"].as_str().unwrap().starts_with(name)).unwrap();
    assert_eq!([&line("marker")["role"], &line("blank")["role"]], ["marker", "blank"]);
    assert_eq!((&line("PS 24.8k")["role"], &line("PS 24.8k")["masses"]), (&json!("standard"), &json!([24_800.0])));
    assert!(line("PMMA")["role"] == "sample" && line("PMMA")["note"].as_str().unwrap().contains("another polymer"));
    assert_within(number(&line("Broad")["corrected"]["mn"]), 45e3, 2.0, "the simulated truth");
    assert_within(session.bench.column().unwrap().marker.unwrap(), 24.1, 0.01, "the marker's reference");
}

#[test]
fn a_bad_file_fails_the_command_but_a_sample_without_a_result_does_not() {
    let folder = folder_of(&example_files()[..1]);
    let lines = folder.json_lines("sequence . --json");
    assert!(lines[0]["problem"].as_str().unwrap().contains("no calibration") && lines[0]["uncorrected"].is_null());

    folder.write("notes.txt", "no numbers");
    let (succeeded, table, errors) = folder.run("sequence .");
    assert!(!succeeded && table.contains("Coupled") && errors.contains("notes.txt: No chromatogram"), "{errors}");
    assert!(Folder::new().run("sequence .").2.contains("no run among these files"));
}

#[test]
fn a_certificate_gives_runs_their_masses_as_a_set_of_the_library_does() {
    let mut named = Session::example();
    for (number, entry) in named.bench.sequences.runs_mut().enumerate() {
        entry.summary.name = format!("vial {number:02}");
    }
    named.bench.keep_set("Kit");
    named.bench.save_library();
    let vials: Files =
        example_files().into_iter().enumerate().map(|(i, (_, text))| (format!("vial {i:02}.csv"), text)).collect();
    let (folder, library) = (folder_of(&vials), named.downloaded());

    let mut session = session_of(&vials);
    session.bench.open_library("kit.json", library.as_bytes());
    session.bench.apply_set(0);
    session.settle();
    folder.write(".kit.json", library);
    let lines = folder.json_lines("sequence . --certificate .kit.json --json");
    assert_same_sequence(&lines, &session);
    assert_within(number(&lines[2]["corrected"]["mn"]), 45e3, 2.0, "the simulated truth");
}

#[test]
fn the_polymer_is_read_from_a_files_name_by_the_command_too() {
    // Waters' exports carry a sample's name, which here says nothing.
    let waters =
        |text: &str| format!("\"SampleName\"\n\"vial\"\n{}", text.split_once('\n').unwrap().1.replace(',', "\t"));
    let files: Files = example_files()
        .iter()
        .map(|(name, text)| (name.replace("PS ", "PEG_").replace(" (simulated).csv", ".arw"), waters(text)))
        .collect();
    let (folder, mut session) = (folder_of(&files), session_of(&files));
    let standards = session
        .bench
        .with_role(Role::Standard)
        .map(|entry| format!("--standard {}={}", entry.file, entry.standards[0].mp));
    folder.json(&format!("calibrate {} --output column.json", standards.collect::<Vec<_>>().join(" ")));
    assert_eq!(serde_json::from_str::<Value>(&folder.read("column.json")).unwrap()["repeat_unit"], 44.05);

    let line = folder.json("analyze Narrow.arw --calibration column.json --json");
    let narrow = session.bench.entries().find(|entry| entry.file == "Narrow.arw").unwrap().id;
    session.bench.selection.run = Some(narrow);
    let results = session.bench.current().unwrap().results().unwrap();
    assert_eq!(line["basis"], "PEG-equivalent");
    assert_eq!(line["corrected"], json!(results.corrected.as_ref().unwrap().outcome.averages));
}

/// Of more points than the page plots. The blank has a hump beneath the polymer, and a spike of its own.
fn sample_and_blank() -> Files {
    let hump = |volume: f64| 8.0 * (-0.5 * ((volume - 18.0) / 0.5_f64).powi(2)).exp();
    let export = |signal: &dyn Fn(f64) -> f64, spike: usize| {
        let mut trace = Trace::sample(8.0, 0.001, 16_001, signal);
        trace.signal[spike] += 4000.0;
        as_export(&trace)
    };
    let polymer = |volume: f64| 100.0 * (-0.5 * ((volume - 15.0) / 0.8_f64).powi(2)).exp();
    vec![
        ("sample.csv".to_owned(), export(&|volume| polymer(volume) + hump(volume), 5000)),
        ("blank.csv".to_owned(), export(&hump, 9500)),
    ]
}

fn less_its_blank() -> Session {
    let mut session = session_of(&sample_and_blank());
    let calibration = &mut session.bench.shown_mut().setup.calibration;
    calibration.source = elugram::sequence::CalibrationSource::Coefficients;
    calibration.coefficients = "10.2, -0.35".to_owned();
    let blank = id_of(&session, "blank");
    let sample = session.bench.current_mut().unwrap();
    (sample.blank, sample.method.reading.despike) = (Some(blank), true);
    session.settle();
    session
}

#[test]
fn a_blank_is_despiked_with_its_sample_and_subtracted_whole_in_both_front_ends() {
    let mut session = less_its_blank();
    let folder = folder_of(&sample_and_blank());
    let line = folder.json("analyze sample.csv --coefficients 10.2,-0.35 --blank blank.csv --despike --json");
    assert_same_results(&line, &session);
    let spread: f64 = 0.8 * 0.35 * std::f64::consts::LN_10;
    assert_within(number(&line["uncorrected"]["mn"]), 10f64.powf(4.95) * (-spread * spread / 2.0).exp(), 0.3, "Mn");

    session.bench.save_method();
    folder.write("method.json", session.downloaded());
    assert_same_sequence(&folder.json_lines("sequence . --json"), &session);
    let project = folder_of(&[("project.json".to_owned(), session.saved_project())]);
    assert_same_sequence(&project.json_lines("sequence project.json --json"), &session);
}

#[test]
fn a_run_that_is_made_a_blank_later_is_subtracted_whole_too() {
    let (mut session, expected) = (less_its_blank(), less_its_blank());
    let blank = id_of(&session, "blank");
    session.bench.set_role(blank, Role::Sample);
    session.settle();
    session.bench.set_role(blank, Role::Blank);
    session.bench.current_mut().unwrap().blank = Some(blank);
    session.settle();
    assert_eq!(session.results_of("sample"), expected.results_of("sample"));
}

#[test]
fn a_blank_that_is_given_another_role_is_not_subtracted_and_not_said_to_be() {
    let subtracted = |session: &Session| session.bench.current().unwrap().prepared().unwrap().acquisition.blank.clone();
    let mut session = less_its_blank();
    // These limits take in the blank's hump.
    session.bench.current_mut().unwrap().method.integration.limits = Span::Between(Interval::new(11.0, 20.5));
    session.settle();
    assert_eq!(subtracted(&session).as_deref(), Some("blank"));
    let with_blank = session.results_of("sample").uncorrected.averages.mn;

    session.bench.set_role(id_of(&session, "blank"), Role::Sample);
    session.settle();
    assert_eq!(subtracted(&session), None);
    assert!(session.bench.outbox.notices[0].text.contains("no longer subtracted"));
    assert!(session.results_of("sample").uncorrected.averages.mn < 0.95 * with_blank);
    session.bench.undo();
    session.settle();
    assert_eq!(session.results_of("sample").uncorrected.averages.mn, with_blank);
}

#[test]
fn a_blank_that_gives_no_trace_is_an_error_and_is_never_passed_over() {
    let mut session = less_its_blank();
    let rows = (0..40).map(|i| format!("{},{}\n", 1000.0 * 1.2_f64.powi(i), 1 + i % 7));
    session.add(&[("table.csv".to_owned(), format!("Molar mass,dw/dlogM\n{}", rows.collect::<String>()))]);
    let table = id_of(&session, "table");
    session.bench.set_role(table, Role::Blank);
    session.select("sample");
    session.bench.current_mut().unwrap().blank = Some(table);
    session.settle();
    assert!(session.bench.current().unwrap().failure().unwrap().to_string().contains("“table” gives no trace"));
}

/// A simulated sample whose baseline curves by that many per cent of its height, with a UV trace before the RI's.
fn curved(name: &str, curvature: f64, polymer: &Polymer) -> (String, String) {
    let trace = Instrument { noise: 5e-4, ..sharp_column() }.inject(polymer, 1);
    let row = |(volume, y): (f64, f64)| {
        let bend = curvature * ((volume - 17.0) / 11.0).powi(2);
        format!("{volume:.5},{:.5},{:.5}\n", y * (1.0 + 0.2 * (volume - 15.0)).max(0.0), y + bend)
    };
    (format!("{name}.csv"), format!("Volume (mL),UV,RI\n{}", trace.points().map(row).collect::<String>()))
}

fn with_samples(samples: &[(String, String)]) -> Session {
    let mut session = Session::default();
    session.add(samples);
    let setup = &mut session.bench.shown_mut().setup;
    setup.calibration.source = elugram::sequence::CalibrationSource::Coefficients;
    setup.calibration.coefficients = "10.2, -0.35".to_owned();
    setup.correction.source = elugram::sequence::KernelSource::Typed;
    setup.correction.sigma = [Some(0.11), None];
    session.bench.current_mut().unwrap().method.reading.detector = Some("RI".to_owned());
    session.settle();
    session
}

const BROAD: Polymer = Polymer::LogNormal { mn: 40e3, dispersity: 1.5 };

#[test]
fn applying_to_all_keeps_the_baselines_curvature_and_the_detector() {
    let samples = [curved("first", 40.0, &BROAD), curved("twin", 40.0, &BROAD), curved("other", -15.0, &BROAD)];
    let mut session = with_samples(&samples);
    let before = session.results_of("first").clone();
    assert!(!session.bench.current().unwrap().prepared().unwrap().baseline.is_straight());
    session.bench.apply_to_samples();
    session.settle();

    for name in ["first", "twin"] {
        let after = session.results_of(name);
        assert_eq!((&after.uncorrected, &after.corrected), (&before.uncorrected, &before.corrected), "{name}");
    }
    // Each run's baseline curves as its own trace does.
    let dispersity = before.uncorrected.averages.dispersity;
    assert_within(session.results_of("other").uncorrected.averages.dispersity, dispersity, 1.5, "Đ");
    assert!(session.bench.entries().all(|entry| entry.prepared().unwrap().acquisition.detector == "RI"));

    session.bench.save_method();
    let folder = folder_of(&[&samples[..], &[("method.json".to_owned(), session.downloaded())]].concat());
    for line in folder.json_lines("sequence . --json") {
        assert_same_results(&line, &session);
    }
}

#[test]
fn the_exported_traces_have_the_baseline_that_the_page_shows() {
    let mut session = with_samples(&[curved("first", 40.0, &BROAD)]);
    session.bench.save_traces();
    let csv = session.downloaded();
    let first_of_ri = csv.lines().next().unwrap().split(',').position(|heading| heading == "RI volume").unwrap();
    let (net, sharp) =
        (session.bench.current().unwrap().prepared().unwrap().net(), &session.results_of("first").corrected);
    let sharp = &sharp.as_ref().unwrap().solution.sharp;
    for row in csv.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').skip(first_of_ri).map(|cell| cell.parse().unwrap()).collect();
        assert!((cells[1] - net.at(cells[0])).abs() < 0.05, "measured at {} mL", cells[0]);
        assert!(!sharp.span().contains(cells[0]) || (cells[2] - sharp.at(cells[0])).abs() < 1e-4, "at {} mL", cells[0]);
    }
}

#[test]
fn a_curved_baseline_stays_curved_while_it_is_dragged_and_a_typed_one_is_straight() {
    let mut session = with_samples(&[curved("first", 40.0, &BROAD)]);
    let before = session.results_of("first").uncorrected.averages.dispersity;
    let start = session.bench.current().unwrap().span(SpanKind::Baseline).unwrap().from;
    session.bench.current_mut().unwrap().drag(SpanKind::Baseline, End::From, start - 0.02);
    session.settle();
    assert_within(session.results_of("first").uncorrected.averages.dispersity, before, 0.3, "Đ");
    session.bench.current_mut().unwrap().type_in(SpanKind::Baseline, End::From, Some(start));
    session.settle();
    assert!(session.bench.current().unwrap().prepared().unwrap().baseline.is_straight());
}

#[test]
fn applying_to_all_gives_the_automatic_split_lines_and_waits_for_an_edit() {
    let mode = |mn: f64| Polymer::LogNormal { mn, dispersity: 1.05 };
    let blend = Polymer::Blend(vec![(0.5, mode(20e3)), (0.5, mode(90e3))]);
    let mut session = with_samples(&[curved("blend", 0.0, &blend), curved("single", 0.0, &BROAD)]);
    let method = &mut session.bench.current_mut().unwrap().method;
    (method.integration.splits, method.reading.polarity) = (Splits::Valleys, Polarity::Positive);
    method.integration.limits = Span::Between([13.0, 19.0].into());
    session.bench.apply_to_samples();
    session.settle();
    let between = |name| session.results_of(name).parts.iter().map(|part| part.between).collect::<Vec<_>>();
    assert_eq!(between("blend").len(), 2);
    assert_eq!(between("single"), between("blend"));
    assert_within(between("single")[1].to, 19.0, 0.05, "the limit that was just typed");
}
