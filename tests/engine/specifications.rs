//! Named specifications: in the library, for some samples or all, and gone with the example.

use elugram::analysis::Verdict;
use elugram::saved::{Library, Stored};
use elugram::sequence::Role;
use elugram::simulate::as_export;
use elugram::suitability::{Limit, Quantity, Specification};

use crate::support::{Session, gaussians};

/// The example's samples have an Mw of about 45,000, 21,000 and 81,000.
fn at_least(name: &str, mw: f64) -> Specification {
    let limits = vec![Limit::new(Quantity::Mw, Some(mw), None).unwrap()];
    Specification { name: name.to_owned(), limits, judge_corrected: false }
}

fn verdicts(session: &mut Session) -> Vec<Verdict> {
    session.settle();
    session
        .bench
        .with_role(Role::Sample)
        .map(|entry| session.bench.sequences.judgement(entry).unwrap().verdict)
        .collect()
}

#[test]
fn samples_of_one_project_are_judged_each_by_its_own_specification() {
    let mut session = Session::example();
    let ids: Vec<_> = session.bench.with_role(Role::Sample).map(|entry| entry.id).collect();
    session.bench.sequences.share_specification(at_least("Grade A", 30e3));
    assert_eq!(verdicts(&mut session), [Verdict::Fit, Verdict::OutOfSpec, Verdict::Fit]);
    session.bench.sequences.give_specification(&at_least("=Grade B", 10e3), &ids[1..]);
    assert_eq!(verdicts(&mut session), [Verdict::Fit; 3]);
    session.bench.sequences.edit_specification(Some(ids[1]), |own| own.limits[0].least = Some(200e3));
    let expected = [Verdict::Fit, Verdict::OutOfSpec, Verdict::OutOfSpec];
    assert_eq!(verdicts(&mut session), expected);
    assert_eq!(verdicts(&mut Session::with_file("project.json", &session.saved_project())), expected);

    session.bench.save_results();
    let csv = session.downloaded();
    assert!(csv.contains(",fit,Grade A,\"Mw ") && csv.contains("(≥ 30,000): pass\""), "{csv}");
    assert!(csv.contains(",out-of-spec,'=Grade B,") && csv.contains("(≥ 200,000): fail"), "{csv}");
    let report = session.bench.report_at_once(1e9).unwrap();
    let first_page = report.split("class=\"details").next().unwrap();
    assert!(first_page.contains("Specification “Grade A”") && first_page.contains("≥ 30,000"));
}

#[test]
fn the_library_keeps_one_specification_of_each_name() {
    let mut library = Library::default();
    assert!(library.to_json().contains("\"version\": 1"));
    library.keep_specification(at_least("Grade A", 30e3));
    library.keep_specification(at_least("Grade A", 35e3));
    let session = Session::with_file("library.json", &library.to_json());
    assert_eq!(session.bench.library.specifications, [at_least("Grade A", 35e3)]);
}

#[test]
fn what_was_tried_on_the_example_leaves_with_it() {
    let own = [("own.csv".to_owned(), as_export(&gaussians(&[[15.0, 0.5, 1.0]])))];
    let mut session = Session::default();
    session.bench.sequences.share_specification(at_least("From before", 1e3));
    session.bench.load_example();
    session.settle();
    session.bench.sequences.share_specification(at_least("A trial", 30e3));
    session.bench.keep_column(1e9);
    assert_eq!(session.bench.column_tests.history.len(), 1);
    let mut reloaded = Session::with_file("project.json", &session.saved_project());
    for (session, left) in [(&mut session, at_least("From before", 1e3)), (&mut reloaded, Specification::default())] {
        session.add(&own);
        assert_eq!(session.bench.sequences.specification_of(session.bench.current()), left);
        assert_eq!(session.bench.column_tests.history, []);
    }
}

#[test]
fn a_report_that_is_printed_just_after_an_edit_has_the_new_numbers() {
    let mut session = Session::example();
    session.bench.sequences.share_specification(at_least("Grade A", 30e3));
    session.bench.shown_mut().setup.calibration.settings.order = Some(1);
    let at_once = session.bench.report_at_once(1e9).unwrap();
    assert!(at_once.contains("Outside its limits"));
    session.bench.report.opened = Some(1e9);
    session.settle();
    assert!(session.bench.preview() == Some(at_once.as_str()));
}
