//! Calibrations and methods that were saved earlier, when new runs arrive.

use elugram::analysis::{KernelChoice, Verdict};
use elugram::saved::{MethodFile, Stored};
use serde_json::Value;

use crate::sequence::{assert_same_sequence, folder_of, session_of};
use crate::sorting::{findings, fixture, mw, names, only};
use crate::support::{Session, assert_within};

#[test]
fn standards_that_come_later_take_over_from_a_saved_calibration() {
    let files = fixture("two-dates");
    let march = ("march.json".to_owned(), session_of(&only(&files, "03-02")).bench.column().unwrap().to_json());
    let mut session = session_of(std::slice::from_ref(&march));
    session.add(&only(&files, "09-14"));
    assert_within(mw(&session, "lot 42"), 44_300.0, 3.0, "on its own standards");

    // A sample that was evaluated on the saved one stays on it.
    let mut session = session_of(&[vec![march], only(&files, "lot 41")].concat());
    session.add(&only(&files, "09-14"));
    assert_within(mw(&session, "lot 41"), 39_600.0, 3.0, "on the saved calibration");
    assert_within(mw(&session, "lot 42"), 44_300.0, 3.0, "on its own standards");
}

#[test]
fn a_saved_calibration_knows_a_run_of_another_instrument() {
    let files = fixture("stray");
    let lots: Vec<_> = only(&files, "lot").into_iter().map(|(name, text)| (name.replace(' ', "-"), text)).collect();
    let folder = folder_of(&lots);
    folder.write("column.json", session_of(&only(&files, "PS")).bench.column().unwrap().to_json());
    for command in ["sequence . --json", "analyze lot-41.csv lot-77.csv --calibration column.json --json"] {
        let verdicts: Vec<Value> = folder.json_lines(command).iter().map(|line| line["verdict"].clone()).collect();
        assert_eq!(verdicts, ["fit", "review"], "{command}");
    }
}

#[test]
fn the_library_offers_a_calibration_to_the_runs_that_fit_it() {
    let files = fixture("two-instruments");
    let mut last_week = session_of(&files);
    for lot in ["lot 41", "lot 42"] {
        last_week.select(lot);
        last_week.bench.keep_calibration(1.798e9);
    }
    last_week.bench.save_library();
    let mut session = Session::default();
    session.bench.open_library("library.json", last_week.downloaded().as_bytes());
    assert_eq!(session.bench.library.calibrations[0].logbook.date.as_deref(), Some("2026-12-23"));

    for (lot, place, expected) in [("lot 41", 0, 47_100.0), ("lot 42", 1, 36_200.0)] {
        session.add(&only(&files, lot));
        session.select(lot);
        assert_eq!(session.bench.offered_calibrations(), [place], "{lot}");
        session.bench.use_kept_calibration(place);
        session.settle();
        assert_within(mw(&session, lot), expected, 3.0, lot);
        assert_eq!((findings(&session, lot).0, session.bench.offered_calibrations()), (Verdict::Fit, vec![]));
    }
    assert_eq!(names(&session).len(), 2);
    assert_within(mw(&session, "lot 41"), 47_100.0, 3.0, "the first, afterwards");
}

#[test]
fn a_methods_fitted_kernel_is_kept_when_it_is_dropped_with_a_folder() {
    let files = only(&fixture("two-instruments"), "THF");
    let mut source = session_of(&files);
    source.bench.save_method();
    // The kernel is the method's own, and the curve is left to the folder.
    let mut saved = MethodFile::from_json(source.downloaded().as_bytes()).unwrap();
    let kernel = saved.method.supplied.calibration.take().unwrap().kernel.clone().unwrap();
    saved.method.broadening.kernel = KernelChoice::Given(kernel);
    let table = "Volume (mL),Mp\n11.25,1000000\n13.75,100000\n16.25,10000\n18.75,1000\n";
    let drop = [only(&files, "lot"), vec![("curve.csv".into(), table.into()), ("method.json".into(), saved.to_json())]]
        .concat();
    let mut session = session_of(&drop);
    assert_same_sequence(&folder_of(&drop).json_lines("sequence . --json"), &session);
    let kernel_of = |session: &Session| session.bench.method(session.bench.current().unwrap()).kernel().cloned();
    assert!(session.corrected_mn().is_some() && kernel_of(&session) == kernel_of(&source));
    assert_eq!(kernel_of(&Session::with_file("project.json", &session.saved_project())), kernel_of(&source));
}
