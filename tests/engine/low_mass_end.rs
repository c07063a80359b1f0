//! One low-mass end for a sequence, and the simulated runs of `tests/fixtures/reading`. Their expected values are those
//! of the polymer alone, without noise.

use std::path::Path;

use elugram::analysis::{EndPlace, Verdict};
use elugram::report::run::shares;
use elugram::sequence::Role;
use elugram::trace::RegionKind;
use elugram::workbench::{End, SpanKind};
use serde_json::Value;

use crate::command::{Folder, number};
use crate::projects::link;
use crate::sequence::{Files, session_of};
use crate::sorting::findings;
use crate::support::{Session, assert_within};

fn file(path: &str) -> (String, String) {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/reading").join(path));
    (path.rsplit('/').next().unwrap().to_owned(), text.unwrap())
}

fn growing(minutes: &[u32]) -> Files {
    minutes.iter().map(|minutes| file(&format!("growing/AB-7 {minutes} min.csv"))).collect()
}

const ALL: [u32; 7] = [15, 30, 45, 60, 75, 90, 105];

fn session_with(runs: Files) -> Session {
    session_of(&[runs, vec![file("curve.csv")]].concat())
}

/// The line that `analyze` prints for a run, with these `options`.
fn analysed(name: &str, options: &str) -> Value {
    let folder = Folder::new();
    for (name, text) in [file(name), file("curve.csv")] {
        folder.write(&name, text);
    }
    folder.json("calibrate --table curve.csv --output curve.json");
    folder.json(&format!("analyze {name} {options} --json"))
}

fn each_mn(session: &Session) -> Vec<f64> {
    session.bench.with_role(Role::Sample).map(|entry| entry.results().unwrap().uncorrected.averages.mn).collect()
}

fn ends(session: &Session) -> Vec<f64> {
    let mut ends: Vec<f64> =
        session.bench.with_role(Role::Sample).map(|entry| entry.results().unwrap().low_mass.end.unwrap()).collect();
    ends.dedup();
    ends
}

#[test]
fn a_purge_and_a_step_before_the_polymer_are_baseline() {
    for name in ["purge", "step"] {
        let session = session_with(vec![file(&format!("{name}.csv"))]);
        let averages = session.results_of(name).uncorrected.averages;
        assert_within(averages.mn, 27_900.0, 2.0, name);
        assert_within(averages.mw, 39_700.0, 2.0, name);
        assert_eq!(findings(&session, name).0, Verdict::Fit, "{name}");
    }
}

#[test]
fn a_polymer_that_elutes_after_the_solvent_is_marked_as_adsorbed() {
    let (verdict, findings) = findings(&session_with(vec![file("adsorbed.csv")]), "adsorbed");
    assert!(verdict == Verdict::Review && findings.iter().any(|found| found.code() == "adsorbed"), "{findings:?}");
}

#[test]
fn a_solvent_that_scatters_light_is_not_counted() {
    let line = analysed("scattering.csv", "--route light-scattering --ls-factor 20000");
    assert_within(number(&line["uncorrected"]["mw"]), 32_700.0, 2.0, "Mw");
    assert_eq!((&line["verdict"], &line["low_mass_end"]), (&"fit".into(), &Value::Null));
}

#[test]
fn a_series_has_one_end_between_its_tails_and_its_monomer() {
    let mut session = session_with(growing(&ALL));
    assert!(matches!(ends(&session)[..], [end] if (450.0..1000.0).contains(&end)), "{:?}", ends(&session));
    session.bench.shown_mut().setup.low_mass_end.set = Some(EndPlace::Mass(600.0));
    session.settle();
    let mn = each_mn(&session);
    assert!(mn.is_sorted() && ends(&session) == [600.0], "{mn:?}");
    assert_within(mn[0], 6930.0, 10.0, "the first Mn");
    assert_within(mn[6], 11_400.0, 10.0, "the last Mn");
    for minutes in ALL {
        assert_eq!(findings(&session, &format!(" {minutes} min")).0, Verdict::Fit, "{minutes} min");
    }
}

#[test]
fn the_command_proposes_and_sets_the_end_as_the_page_does() {
    let (folder, session) = (Folder::new(), session_with(growing(&[15])));
    for (name, text) in [growing(&[15]), vec![file("curve.csv")]].concat() {
        folder.write(&name.replace(' ', "_"), text);
    }
    let line = |options: &str| folder.json(format!("sequence AB-7_15_min.csv curve.csv --json {options}").trim());
    assert_eq!(number(&line("")["low_mass_end"]), ends(&session)[0]);
    assert_eq!(number(&line("")["uncorrected"]["mn"]), each_mn(&session)[0]);
    assert_eq!(line(&format!("--low-mass-end {}", ends(&session)[0]))["uncorrected"], line("")["uncorrected"]);

    // What is said beside Mn is what that end gives.
    let (heavier, mn) = session.results_of("AB-7").low_mass.other_ends[0];
    assert_within(number(&line(&format!("--low-mass-end {heavier}"))["uncorrected"]["mn"]), mn, 0.5, "Mn");
    assert!(mn > 1.01 * each_mn(&session)[0]);
}

#[test]
fn a_run_that_comes_or_goes_changes_no_other_result_until_an_end_is_proposed_again() {
    let mut session = session_with(growing(&[15, 30]));
    let (before, end) = (each_mn(&session), ends(&session));
    session.add(&[file("oligomers.csv"), file("step.csv")]);
    assert_eq!((&each_mn(&session)[..2], &ends(&session)), (&before[..], &end));
    let second = session.bench.with_role(Role::Sample).nth(1).unwrap().id;
    session.bench.sequences.remove(&[second]);
    session.settle();
    assert_eq!(each_mn(&session)[0], before[0]);

    // The resin's oligomers are a peak of their own, which the series' end cuts through.
    session.bench.propose_low_mass_end();
    session.settle();
    assert!(matches!(ends(&session)[..], [new] if new > end[0]), "{:?} after {end:?}", ends(&session));
    session.bench.undo();
    session.settle();
    assert_eq!(ends(&session), end);
}

#[test]
fn dragging_the_end_moves_every_run_but_one_with_its_own_limits_and_is_saved_and_undone() {
    let mut session = session_with(growing(&[15, 60, 105]));
    session.select("AB-7 105");
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 18.5);
    session.select("AB-7 15");
    let before = each_mn(&session);
    // log M = 10.5 − 0.4·17.5
    session.bench.drag_low_mass_end(17.5);
    session.settle();
    let after = each_mn(&session);
    assert_eq!(ends(&session)[0], 3160.0);
    assert!(after[0] > 1.1 * before[0] && after[1] > 1.1 * before[1], "{before:?} {after:?}");

    // The baseline is still the automatic one, which takes in what is faint before the sequence's end.
    assert_within(after[2], before[2], 0.5, "Mn between the run's own limits");

    let project = Session::with_file("project.json", &session.saved_project());
    assert_eq!(each_mn(&project), after);
    assert_within(each_mn(&Session::with_link(&link(&mut session).unwrap()))[0], after[0], 1e-3, "Mn in a link");
    session.bench.undo();
    session.settle();
    assert_eq!(each_mn(&session), before);
}

#[test]
fn a_limit_that_is_moved_after_a_region_was_counted_takes_effect() {
    let mut session = session_with(vec![file("oligomers.csv")]);
    let regions = session.bench.current().unwrap().prepared().unwrap().regions.clone();
    let oligomers = regions.iter().find(|region| region.kind == RegionKind::SmallMolecule).unwrap();
    let without = each_mn(&session)[0];
    session.bench.current_mut().unwrap().choose_region(oligomers, true);
    session.settle();
    assert!(each_mn(&session)[0] < 0.6 * without);
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 18.6);
    session.settle();
    assert_eq!(session.bench.current().unwrap().prepared().unwrap().limits.to, 18.6);
    assert_within(each_mn(&session)[0], without, 1.0, "Mn");
}

#[test]
fn a_limit_on_the_light_share_is_not_met_by_leaving_the_oligomers_out() {
    let line = |options: &str| analysed("oligomers.csv", &format!("--calibration curve.json {options}"));
    let open = line("--require below:500=..2");
    assert_eq!((&open["verdict"], &open["required"]["verdict"]), (&"review".into(), &"not-checked".into()));
    assert_eq!(line("--require below:500=..6")["verdict"], "fit");
    let counted = line("--require below:500=..2 --low-mass-end 200");
    assert_eq!(counted["verdict"], "out-of-spec");
    assert_within(
        number(&counted["shares"]["uncorrected"]["fractions"][0]["percent"]),
        4.3,
        15.0,
        "the share below 500",
    );

    let session = session_with(vec![file("oligomers.csv")]);
    let results = session.results_of("oligomers");
    assert_within(results.low_mass.with_uncounted(0.0, 500.0), 4.3, 15.0, "the share with what is not counted");
    assert!(shares(results).html().contains("The fractions leave out 7."));
}
