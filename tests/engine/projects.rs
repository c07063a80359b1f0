//! Projects, undo, links, and engines that die.

use std::io::Write;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine as _};
use elugram::analysis::{ColumnCalibration, Paper};
use elugram::saved::{SimulatorSetup, Stored, Target};
use elugram::sequence::Role;
use elugram::simulate::as_export;
use elugram::workbench::{Carries, End, Engine, SpanKind};
use flate2::Compression;
use flate2::write::DeflateEncoder;

use crate::support::{Session, assert_within, gaussians, line, measured};

fn edited() -> Session {
    let mut session = Session::example();
    session.select("Broad");
    let entry = session.bench.current_mut().unwrap();
    entry.drag(SpanKind::Limits, End::To, 18.0);
    (entry.state.label, entry.state.value) = (Some("=Probe ü 試料".to_owned()), Some(2.5));
    session.bench.overlay.stacked = true;
    session.settle();
    session
}

fn state(session: &Session) -> String {
    session.bench.project_without_results().to_json()
}

pub fn link(session: &mut Session) -> Option<String> {
    session.bench.make_link();
    session.settle();
    session.bench.outbox.link.take().unwrap().fragment
}

#[test]
fn a_project_opens_whole_and_gives_the_same_results() {
    let mut session = edited();
    let opened = Session::with_file("project.json", &session.saved_project());
    assert_eq!(opened.bench.outbox.notices, []);
    assert_eq!(state(&opened), state(&session));
    for (new, old) in opened.bench.with_role(Role::Sample).zip(session.bench.with_role(Role::Sample)) {
        assert_eq!(new.results().unwrap(), old.results().unwrap());
    }
}

#[test]
fn what_is_added_while_a_project_opens_joins_it() {
    let mut session = edited();
    let project = session.saved_project();
    let rows =
        (0..600).map(|i| 10.0 + f64::from(i) / 60.0).map(|v| format!("{v},{}\n", (-(v - 15.0_f64).powi(2)).exp()));
    let run = format!("Volume (mL),RI\n{}", rows.collect::<String>());
    let add = |session: &mut Session| {
        session.bench.paste(&run);
        session.add(&[("late.csv".to_owned(), run.clone())]);
    };
    // The example would give way to a user's run.
    let project = project.replace("\"is_example\": true", "\"is_example\": false");
    let mut patient = Session::with_file("project.json", &project);
    let (before, count) = (state(&patient), patient.bench.entries().count());
    add(&mut patient);
    assert_eq!(patient.bench.entries().count(), count + 1);

    let mut resumed = Session::default();
    resumed.bench.resume(project.clone().into_bytes());
    let mut dropped = Session::default();
    dropped.bench.expect_files(1);
    dropped.bench.add_file("project.json", Ok(project.into_bytes()));
    for hasty in [&mut resumed, &mut dropped] {
        add(hasty);
        assert_eq!(state(hasty), state(&patient));
        assert_eq!(hasty.bench.table_question(), patient.bench.table_question());
    }
    resumed.bench.undo();
    assert_eq!((state(&resumed), resumed.bench.can_undo(), resumed.bench.can_redo()), (before, false, true));
}

#[test]
fn runs_that_are_dropped_with_a_project_join_it_wherever_they_stand() {
    let project = edited().saved_project().replace("\"is_example\": true", "\"is_example\": false");
    let run = |name: &str, volume: f64| (name.to_owned(), as_export(&gaussians(&[[volume, 0.6, 100.0]])));
    let ambiguous = ("b two tables.csv".to_owned(), format!("{}\n{}", run("", 15.0).1, run("", 16.0).1));
    let others = [run("a early.csv", 15.0), ambiguous, run("z late.csv", 16.0)];
    let mut one_by_one = Session::with_file("project.json", &project);
    one_by_one.add(&others);

    for place in 0..=others.len() {
        let mut files = others.to_vec();
        files.insert(place, ("project.json".to_owned(), project.clone()));
        let mut session = Session::default();
        session.add(&files);
        assert_eq!(session.bench.outbox.notices, []);
        assert_eq!(session.bench.entries().len(), 13);
        assert_eq!(session.bench.table_question().unwrap().file, "b two tables.csv");
        for name in ["a early", "z late", "Broad"] {
            assert_eq!(session.results_of(name), one_by_one.results_of(name), "{name}");
        }
    }
}

#[test]
fn a_calibration_that_is_dropped_with_a_project_holds_and_a_second_project_is_refused() {
    let project = edited().saved_project();
    let mut session = Session::default();
    session.add(&[
        ("a.json".to_owned(), ColumnCalibration::from(line()).to_json()),
        ("b.json".to_owned(), project.clone()),
        ("c.json".to_owned(), project),
    ]);
    assert_eq!(session.bench.column().unwrap().curve, line());
    assert!(
        session.bench.outbox.notices[0].file == "c.json"
            && session.bench.outbox.notices[0].text.contains("Only one project")
    );
}

#[test]
fn a_damaged_or_newer_project_leaves_the_open_one_untouched() {
    let mut session = edited();
    let (text, before, mn) = (session.saved_project(), state(&session), session.corrected_mn());
    let mut altered = text.clone();
    let at = text.len() - 200;
    altered.replace_range(at..at + 4, "AAAA");
    for (bad, words) in [
        (text[..text.len() / 2].to_owned(), "damaged"),
        (altered, "missing or altered"),
        (text.replacen("\"version\": 4", "\"version\": 99", 1), "newer Elugram"),
        (text.replacen("\"role\"", "\"part\"", 1), "damaged"),
    ] {
        session.add(&[("bad.json".to_owned(), bad)]);
        assert!(session.bench.outbox.notices[0].text.contains(words), "{:?}", session.bench.outbox.notices);
        assert_eq!((state(&session), session.corrected_mn()), (before.clone(), mn));
    }
}

#[test]
fn every_edit_is_undone_and_redone_with_its_results() {
    let mut session = Session::example();
    let edits: [fn(&mut Session); 6] = [
        |session| session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 18.0),
        |session| session.bench.shown_mut().setup.calibration.settings.material = Some("PS".to_owned()),
        |session| {
            let standard = session.bench.with_role(Role::Standard).nth(3).unwrap().id;
            session.bench.remove(&[standard]);
        },
        |session| session.bench.remove(&[session.bench.selection.run.unwrap()]),
        |session| session.bench.colour_as_series(),
        |session| session.bench.clear(),
    ];
    let seen = |session: &Session| (state(session), session.corrected_mn());
    let mut steps = vec![seen(&session)];
    for edit in edits {
        edit(&mut session);
        session.settle();
        assert_ne!(steps.last(), Some(&seen(&session)));
        steps.push(seen(&session));
    }
    for step in steps.iter().rev().skip(1) {
        session.bench.undo();
        session.settle();
        assert_eq!(*step, seen(&session));
    }
    for step in &steps[1..] {
        session.bench.redo();
        session.settle();
        assert_eq!(*step, seen(&session));
    }
    assert!(session.bench.can_undo() && !session.bench.can_redo());
}

#[test]
fn a_drag_is_one_step_and_opening_a_project_is_another() {
    let mut session = Session::example();
    let before = state(&session);
    session.bench.selection.is_dragging = true;
    for volume in [18.0, 17.9, 17.8] {
        session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, volume);
        session.settle();
    }
    session.bench.selection.is_dragging = false;
    session.settle();
    let (dragged, mn) = (state(&session), session.corrected_mn());
    session.add(&[("other.json".to_owned(), edited().saved_project())]);
    assert_eq!(session.bench.generation(), 1);
    session.bench.undo();
    session.settle();
    assert_eq!((state(&session), session.corrected_mn()), (dragged, mn));
    session.bench.undo();
    assert_eq!(state(&session), before);
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn links_to_measured_runs_give_the_same_averages() {
    let folder = measured("wingpc");
    let mut count = 0;
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let mut session = Session::default();
        session.bench.expect_files(1);
        session.bench.add_file("run", Ok(std::fs::read(&file).unwrap()));
        session.settle();
        let Some(sent) = session.bench.current().and_then(|entry| entry.results()).cloned() else { continue };
        let Some(fragment) = link(&mut session) else { continue };
        let opened = Session::with_link(&fragment);
        let (sent, received) = (sent.uncorrected.averages, opened.bench.current().unwrap().results().unwrap());
        assert_within(received.uncorrected.averages.mn, sent.mn, 1e-4, &file.to_string_lossy());
        assert_within(received.uncorrected.averages.mw, sent.mw, 1e-4, &file.to_string_lossy());
        count += 1;
    }
    assert!(count >= 5, "only {count} runs fit into links");
}

#[test]
fn the_example_and_the_papers_have_short_links() {
    assert_eq!(link(&mut Session::example()).unwrap(), "example");
    assert_eq!(Session::with_link("example").corrected_mn(), Session::example().corrected_mn());

    let mut session = Session::default();
    session.bench.simulator = SimulatorSetup::of(Paper::Jackson);
    for longest in [20, 700] {
        session.bench.make_simulator_link();
        let fragment = session.bench.outbox.link.take().unwrap().fragment.unwrap();
        assert!(fragment.len() < longest, "{fragment}");
        assert_eq!(Session::with_link(&fragment).bench.simulator, session.bench.simulator);
        session.bench.simulator.paper = None;
    }
}

#[test]
fn a_method_link_holds_no_run_and_applies_to_the_receivers() {
    let mut session = edited();
    session.bench.make_method_link();
    let link = session.bench.outbox.link.take().unwrap();
    assert_eq!(link.carries, Carries::Method);
    let mut opened = Session::with_link(&link.fragment.unwrap());
    assert_eq!(opened.bench.entries().count(), 0);
    let mut files = elugram::simulate::example_files();
    files.retain(|(name, _)| name.starts_with("Broad"));
    opened.add(&files);
    assert_eq!(opened.corrected_mn().unwrap(), session.corrected_mn().unwrap());
}

#[test]
fn a_link_that_is_cut_short_or_unpacks_without_end_is_refused() {
    let fragment = link(&mut edited()).unwrap();
    assert!(Target::of(&fragment).is_ok());
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    let project = Session::default().bench.project().to_compact_json();
    encoder.write_all(format!("{project}{}", " ".repeat(20_000_000)).as_bytes()).unwrap();
    let bomb = format!("d={}", BASE64_URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()));
    for bad in [&fragment[..fragment.len() - 40], &fragment[..9], "d=", "d=%%%", "other", &bomb] {
        assert!(Target::of(bad).unwrap_err().to_string().contains("cut short"));
        let opened = Session::with_link(bad);
        assert!(opened.bench.is_blank() && opened.bench.outbox.notices.len() == 1);
    }
}

#[test]
fn a_fresh_engine_takes_over_from_a_dead_one() {
    let (mut session, expected) = (edited(), edited().corrected_mn().unwrap());
    session.bench.undo();
    session.settle();
    session.bench.redo();
    assert!(session.bench.next_job().is_some());
    session.engine = Engine::default();
    session.bench.accept_loss(0, "killed");
    session.settle();
    assert!(session.bench.outbox.notices[0].text.contains("Your work is kept"));
    assert_eq!(session.corrected_mn(), Some(expected));
}

#[test]
fn engines_that_keep_dying_are_given_up_and_the_project_can_be_saved() {
    let mut session = edited();
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 17.5);
    let mut deaths = 0;
    while session.bench.next_job().is_some() {
        session.bench.accept_loss(0, "killed");
        deaths += 1;
        assert!(deaths < 20);
    }
    assert!(!session.bench.is_busy() && session.bench.outbox.notices[0].text.contains("Save the project"));
    assert_eq!(state(&Session::with_file("kept.json", &session.saved_project())), state(&session));
}
