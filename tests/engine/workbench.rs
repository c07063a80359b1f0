//! The page's state, driven without a browser.

use elugram::analysis::{RoleRemark, Span};
use elugram::import::Layout;
use elugram::sequence::{CalibrationSource, KernelSource, Role};
use elugram::simulate::example_files;
use elugram::text::natural_order;
use elugram::workbench::{End, Freshness, Job, SpanKind, StudyResult};

use crate::support::{Session, assert_within};

#[test]
fn the_example_gives_back_its_truth() {
    let mut session = Session::example();
    assert_eq!(session.bench.with_role(Role::Standard).count(), 8);
    for (name, mn, dispersity) in [("Narrow", 20e3, 1.05), ("Broad", 45e3, 1.8)] {
        session.select(name);
        let averages = session.bench.current().unwrap().results().unwrap().corrected.as_ref().unwrap().outcome.averages;
        assert_within(averages.mn, mn, 2.0, name);
        assert_within(averages.dispersity - 1.0, dispersity - 1.0, 10.0, name);
    }
}

#[test]
fn edits_made_during_a_job_are_answered_once_and_the_old_answer_is_stale() {
    let mut session = Session::example();
    session.bench.selection.is_dragging = true;
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 18.0);
    let job = session.bench.next_job().unwrap();
    assert!(matches!(job, Job::Analyze { correct: false, .. }));
    for volume in [17.9, 17.8, 17.7] {
        session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, volume);
        assert!(session.bench.next_job().is_none());
    }
    session.bench.accept(session.engine.answer(job));
    assert_eq!(session.bench.sequences.freshness(session.bench.current().unwrap()), Freshness::Stale);
    assert_eq!(session.settle(), 1);
    assert_eq!(session.bench.sequences.freshness(session.bench.current().unwrap()), Freshness::Uncorrected);
    session.bench.selection.is_dragging = false;
    assert_eq!(session.settle(), 1);
    assert_eq!(session.bench.sequences.freshness(session.bench.current().unwrap()), Freshness::Current);
    assert_eq!(session.bench.current().unwrap().prepared().unwrap().limits.to, 17.7);
}

#[test]
fn a_real_file_replaces_the_example_but_a_bad_one_does_not() {
    let mut session = Session::example();
    session.add(&[("notes.txt".into(), "no numbers".into())]);
    assert!(session.bench.is_example() && session.bench.outbox.notices[0].file == "notes.txt");
    session.add(&[("mine.csv".into(), example_files()[0].1.clone())]);
    assert_eq!((session.bench.entries().count(), session.bench.is_example(), session.bench.column()), (1, false, None));
}

#[test]
fn impossible_limits_keep_the_trace_and_can_be_undone() {
    let mut session = Session::example();
    let before = session.corrected_mn();
    session.bench.current_mut().unwrap().method.integration.limits = Span::Between([90.0, 95.0].into());
    session.settle();
    assert!(session.bench.current().unwrap().prepared().is_some() && session.corrected_mn().is_none());
    session.bench.current_mut().unwrap().type_in(SpanKind::Limits, End::From, None);
    session.settle();
    assert_eq!(session.corrected_mn(), before);
}

#[test]
fn a_saved_method_gives_the_same_numbers_without_the_standards() {
    let mut first = Session::example();
    first.bench.current_mut().unwrap().drag(SpanKind::Limits, End::From, 15.5);
    first.settle();
    first.bench.save_method();
    let mut second = Session::default();
    second.add(&[
        ("method.json".into(), String::from_utf8(first.bench.outbox.downloads.remove(0).bytes).unwrap()),
        example_files().remove(0),
    ]);
    assert_eq!(second.bench.shown().setup.calibration.source, CalibrationSource::Saved);
    assert!(second.corrected_mn().is_some() && second.corrected_mn() == first.corrected_mn());
}

#[test]
fn turning_the_kernel_off_removes_the_correction() {
    let mut session = Session::example();
    session.bench.shown_mut().setup.correction.source = KernelSource::Off;
    session.settle();
    assert!(session.bench.current().unwrap().results().is_some() && session.corrected_mn().is_none());
}

#[test]
fn a_standard_of_another_polymer_is_taken_for_a_sample() {
    let mut files = example_files();
    files[0].0 = "PMMA 38k.csv".into();
    let mut session = Session::default();
    session.add(&files);
    let entry = session.bench.entries().next().unwrap();
    assert!(entry.role == Role::Sample && entry.remark == Some(RoleRemark::OtherPolymer));
}

#[test]
fn files_sort_as_people_number_them() {
    let mut names = ["Run10.csv", "run2.csv", "blank.csv"];
    names.sort_by_key(|name| natural_order(name));
    assert_eq!(names, ["blank.csv", "run2.csv", "Run10.csv"]);
}

#[test]
fn intervals_advance_in_steps_yield_to_edits_and_can_be_cancelled() {
    let mut session = Session::example();
    session.bench.studies.skips_intervals = false;
    for done in 1..=3 {
        let job = session.bench.next_job().unwrap();
        assert!(session.bench.is_settled());
        session.bench.accept(session.engine.answer(job));
        assert_eq!(session.bench.intervals(), Some(&StudyResult::Progress(done)));
    }
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 18.0);
    let job = session.bench.next_job().unwrap();
    assert!(matches!(job, Job::Analyze { .. }) && session.bench.intervals().is_none());
    session.bench.accept(session.engine.answer(job));
    session.bench.studies.skips_intervals = true;
    assert_eq!(session.settle(), 1);
}

#[test]
fn volumes_set_by_hand_follow_a_change_of_flow() {
    let mut session = Session::default();
    session.add(
        &example_files()
            .into_iter()
            .map(|(name, text)| (name, text.replace("Volume (mL)", "Time (min)")))
            .collect::<Vec<_>>(),
    );
    session.bench.current_mut().unwrap().drag(SpanKind::Limits, End::From, 15.0);
    let standard = session.bench.with_role(Role::Standard).next().unwrap().id;
    session.bench.entry_mut(standard).unwrap().standards[0].volume = Some(11.2);
    session.settle();
    let before = session.corrected_mn().unwrap();
    session.bench.shown_mut().set_flow(None, Some(0.5));
    session.settle();
    assert_within(session.corrected_mn().unwrap(), before, 0.1, "Mn");
}

#[test]
fn a_file_added_twice_stays_one_run_and_clearing_forgets_the_kernel() {
    let (mut session, files) = (Session::default(), example_files());
    session.add(&files[..1]);
    session.add(&files[..1]);
    assert!(session.bench.entries().count() == 1 && session.bench.outbox.notices[0].text.contains("already open"));
    session.bench.shown_mut().setup.correction.source = KernelSource::Preset;
    session.bench.clear();
    assert_eq!(session.bench.shown().setup.correction.source, KernelSource::Standards);
}

#[test]
fn the_thousand_and_first_run_is_refused() {
    let text: String = (0..12).map(|i| format!("{i}.5,1\n")).collect();
    let mut session = Session::default();
    session.add(&(0..1001).map(|i| (format!("PS 20k {i:04}.csv"), text.clone())).collect::<Vec<_>>());
    assert!(session.bench.entries().count() == 1000 && session.bench.outbox.notices[0].text.contains("1,000 runs"));
}

#[test]
fn a_run_follows_its_table_even_if_the_preview_is_then_dismissed() {
    let (mut session, files) = (Session::default(), example_files());
    session.add(&[("two.csv".into(), format!("{}\n{}", files[0].1, files[1].1))]);
    let layout = session.bench.table_question().unwrap().preview.layout.clone();
    session.bench.answer_table(Layout { table: Some(0), ..layout });
    session.settle();
    let first = session.bench.current().unwrap().prepared().unwrap().limits;
    session.bench.review_columns();
    session.bench.answer_table(Layout { table: Some(1), ..Layout::default() });
    session.settle();
    session.bench.dismiss_table();
    session.settle();
    let entry = session.bench.current().unwrap();
    assert!(
        entry.summary.preview.as_ref().unwrap().layout.table == Some(1) && entry.prepared().unwrap().limits != first
    );
}
