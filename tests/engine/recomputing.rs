//! An analysis does each slow step once, and an edit repeats only those that it touches.

use elugram::analysis::{Analyser, Effort, Marker, Method, Supplied};
use elugram::sequence::Role;
use elugram::simulate::Polymer;
use elugram::workbench::{End, Job, SpanKind, Workbench};

use crate::support::{Session, exported, line, sharp_column};

#[test]
fn a_run_is_surveyed_once_for_its_marker_its_polarity_and_its_limits() {
    let trace = sharp_column().inject(&Polymer::LogNormal { mn: 40e3, dispersity: 1.5 }, 1);
    let mut method = Method { supplied: Supplied::of(line()), ..Method::default() };
    method.reading.marker = Marker::Near(24.0);
    for sign in [1.0, -1.0] {
        let analyser = Analyser::default();
        let (prepared, _) = analyser.analyze(&exported(&trace.map(|_, y| sign * y)), &method).unwrap();
        assert!(prepared.acquisition.marker.is_some() && prepared.acquisition.is_turned_over == (sign < 0.0));
        assert_eq!(analyser.effort(), Effort { surveys: 1, explanations: 1, inversions: 0 });
    }
}

#[derive(Debug, Default, PartialEq)]
struct Work {
    calibrations: usize,
    /// How many runs were analysed again.
    runs: usize,
    surveys: usize,
    inversions: usize,
}

/// What the example's three samples and eight standards need after an edit.
fn work_after(edit: impl FnOnce(&mut Workbench)) -> Work {
    let mut session = Session::example();
    let before = session.engine.effort();
    edit(&mut session.bench);
    let (mut calibrations, mut runs) = (0, std::collections::BTreeSet::new());
    while let Some(job) = session.bench.next_job() {
        match job {
            Job::Step(_) => calibrations += 1,
            Job::Analyze { id, .. } => drop(runs.insert(id)),
            _ => {}
        }
        session.bench.accept(session.engine.answer(job));
    }
    let after = session.engine.effort();
    Work {
        calibrations,
        runs: runs.len(),
        surveys: after.surveys - before.surveys,
        inversions: after.inversions - before.inversions,
    }
}

#[test]
fn an_edit_that_changes_no_result_computes_nothing() {
    let edits: [fn(&mut Workbench); 4] = [
        |bench| bench.shown_mut().setup.calibration.settings.logbook.date = Some("2026-03-31".to_owned()),
        |bench| bench.shown_mut().setup.correction.uncertainty.seed = 5,
        |bench| bench.current_mut().unwrap().method.conditions.group = Some("A".to_owned()),
        |bench| bench.shown_mut().setup.calibration.coefficients = "10, -0.3".to_owned(),
    ];
    for edit in edits {
        assert_eq!(work_after(edit), Work::default());
    }
}

#[test]
fn moving_a_limit_inverts_that_run_alone_and_surveys_none() {
    let work = work_after(|bench| bench.current_mut().unwrap().drag(SpanKind::Limits, End::To, 17.5));
    assert_eq!(work, Work { runs: 1, inversions: 1, ..Work::default() });
}

#[test]
fn new_figures_to_report_need_no_inversion_and_no_calibration() {
    let expected = Work { runs: 3, ..Work::default() };
    assert_eq!(work_after(|bench| bench.sequences.reporting.cuts = vec![2000.0]), expected);
    assert_eq!(
        work_after(|bench| bench.shown_mut().setup.calibration.settings.logbook.temperature = Some(35.0)),
        expected
    );
}

#[test]
fn a_run_on_its_own_calibration_is_left_alone_when_a_standard_changes() {
    let mut session = Session::example();
    session.bench.send_simulated_run(elugram::workbench::Destination::Workbench);
    session.settle();
    let simulated = session.bench.entries().find(|entry| entry.is_simulated).unwrap().id;
    let standard = session.bench.with_role(Role::Standard).next().unwrap().id;
    session.bench.entry_mut(standard).unwrap().standards[0].used = false;
    let mut analysed = Vec::new();
    while let Some(job) = session.bench.next_job() {
        if let Job::Analyze { id, .. } = job {
            analysed.push(id);
        }
        session.bench.accept(session.engine.answer(job));
    }
    assert!(!analysed.is_empty() && !analysed.contains(&simulated));
}
