//! Results with no baseline or limits given, on simulated runs: right, or marked for review.

use std::io::{Cursor, read_to_string};

use elugram::analysis::{
    Acceptance, Analyser, AnalysisError, CalibrationSettings, Finding, Integration, Judgement, Marker, Method,
    Prepared, Reading, Results, Span, Supplied, Verdict, analyze,
};
use elugram::calibration::Calibration;
use elugram::import::{Export, import};
use elugram::saved::{MethodFile, Stored};
use elugram::sequence::Role;
use elugram::simulate::{Instrument, Polymer, SolventPeak, as_export};
use elugram::trace::{Region, RegionKind, Trace};

use crate::support::{Session, assert_within, calibrated, exported, line, sharp_column};

const CONTROL: (f64, f64) = (40_533.0, 61_678.0);

/// The text of a simulated run on log M = 10.5 − 0.4·V, whose solvent elutes at 21.0 and 21.7 mL.
fn awkward_text(name: &str) -> String {
    let mut archive = zip::ZipArchive::new(Cursor::new(include_bytes!("../fixtures/awkward_runs.zip"))).unwrap();
    read_to_string(archive.by_name(&format!("{name}.csv")).unwrap()).unwrap()
}

fn awkward(name: &str) -> Export {
    import(awkward_text(name).as_bytes()).unwrap()
}

fn on_their_curve() -> Method {
    let curve = Calibration::from_coefficients(&[10.5, -0.4], Some([10.057, 19.341].into())).unwrap();
    Method { supplied: Supplied::of(curve), ..Method::default() }
}

fn results(name: &str, method: &Method) -> Results {
    analyze(&awkward(name), method).unwrap().1
}

fn review_codes(results: &Results) -> Vec<&'static str> {
    results.findings.iter().filter(|warning| warning.is_review()).map(Finding::code).collect()
}

#[track_caller]
fn assert_right(results: &Results, (mn, mw): (f64, f64), what: &str) {
    assert_within(results.uncorrected.averages.mn, mn, 2.0, what);
    assert_within(results.uncorrected.averages.mw, mw, 2.0, what);
    assert_eq!(crate::support::reviews(results), [""; 0], "{what}");
}

fn region_at(prepared: &Prepared, volume: f64) -> Region {
    *prepared.regions.iter().rfind(|region| region.stretch.contains(volume)).unwrap()
}

fn bell(volume: f64, centre: f64, sd: f64) -> f64 {
    (-0.5 * ((volume - centre) / sd).powi(2)).exp()
}

/// The control, with `added` in shares of its height.
fn control_with(added: impl Fn(f64) -> f64) -> Export {
    run_with("plain", added)
}

/// Any run, with `added` in shares of the control's height.
fn run_with(name: &str, added: impl Fn(f64) -> f64) -> Export {
    let trace = |name: &str| {
        let detector = &awkward(name).run.detectors[0];
        Trace::from_points(&detector.axis, &detector.signal)
    };
    let height = trace("plain").crop([12.0, 17.0]).height();
    exported(&trace(name).map(|volume, y| y + height * added(volume)))
}

#[test]
fn awkward_runs_are_right_and_not_marked() {
    for (name, truth) in [
        ("plain", CONTROL),
        ("broad_plus_oligomer", (3574.0, 86_074.0)),
        ("high_mode_4pc", (19_883.0, 61_438.0)),
        ("high_mode_6pc", (20_296.0, 81_690.0)),
        ("low_mode_6pc", (55_926.0, 197_105.0)),
        ("ten_peaks", (12_645.0, 178_043.0)),
        ("monomer_450", (18_127.0, 22_067.0)),
        ("wander_1pc_3", CONTROL),
        ("wander_3pc_2", CONTROL),
        ("bubble", CONTROL),
        ("dip_before", (26_124.0, 34_451.0)),
    ] {
        assert_right(&results(name, &on_their_curve()), truth, name);
    }
}

#[test]
fn a_run_that_starts_on_the_peak_is_marked_and_a_blank_has_no_result() {
    assert_eq!(review_codes(&results("late_start", &on_their_curve())), ["cut-off"]);
    let stop = analyze(&awkward("blank_only"), &on_their_curve()).unwrap_err();
    assert!(matches!(stop, AnalysisError::NoPolymerMass { volume, .. } if (volume - 21.0).abs() < 0.05), "{stop}");
}

#[test]
fn a_uv_trace_of_an_end_group_is_marked_with_the_refractometers_value() {
    let by = |name: &str| {
        let reading = Reading { detector: Some(name.into()), ..Reading::default() };
        results("uv_then_ri", &Method { reading, ..on_their_curve() })
    };
    assert_right(&results("uv_then_ri", &on_their_curve()), CONTROL, "the refractometer, which is the second column");
    assert_eq!(review_codes(&by("UV")), ["detectors-disagree"]);
    assert!(crate::support::reviews(&by("UV"))[0].contains(" and 61,"), "{:?}", crate::support::reviews(&by("UV")));
}

fn with_marker() -> Method {
    let kits = [
        ("kitn_a", [3e6, 280e3, 19.8e3, 1320.0]),
        ("kitn_b", [1.07e6, 120e3, 9.6e3, 945.0]),
        ("kitn_c", [490e3, 49e3, 4.9e3, 580.0]),
    ];
    let runs = kits.map(|(name, masses)| (awkward(name), masses.to_vec()));
    let report = calibrated(&runs, &CalibrationSettings { detect_marker: true, ..CalibrationSettings::default() });
    Method { supplied: Supplied::of(report.calibration.unwrap()), ..Method::default() }
}

/// As it would be with its flow that much slower.
fn slowed(name: &str, factor: f64) -> Export {
    let detector = &awkward(name).run.detectors[0];
    exported(&Trace::from_points(&detector.axis, &detector.signal).stretched(factor))
}

#[test]
fn the_marker_is_found_beside_a_dip_whatever_the_flow() {
    let method = with_marker();
    for factor in [0.92, 0.96, 0.98, 1.0, 1.02, 1.04, 1.06, 1.08] {
        let (prepared, results) = analyze(&slowed("near_marker_slow_20", factor / 1.02), &method).unwrap();
        assert_right(&results, CONTROL, &format!("flow × {factor}"));
        assert_eq!(region_at(&prepared, 22.25).kind, RegionKind::Marker);
    }
}

#[test]
fn no_other_peak_is_taken_for_a_missing_marker() {
    let method = with_marker();
    for factor in [0.98, 1.0, 1.02] {
        let (prepared, results) = analyze(&slowed("marker_missing", factor), &method).unwrap();
        assert_eq!((prepared.acquisition.marker, review_codes(&results)), (None, vec!["marker-missing"]), "{factor}");
    }
    // With no standards' runs to compare it with, a dip can be the marker, but is in doubt away from its place.
    let near = |volume: f64| Method {
        reading: Reading { marker: Marker::Near(volume), ..Reading::default() },
        ..on_their_curve()
    };
    assert_eq!(review_codes(&results("marker_missing", &near(22.25))), ["doubtful-marker"]);
    assert_right(&results("marker_missing", &near(21.7)), CONTROL, "a negative marker");
}

#[test]
fn a_peak_of_the_solvent_that_a_slow_flow_brings_near_the_markers_place_is_not_taken_for_it() {
    let inject = |polymer: &Polymer, factor: f64, marker: f64| {
        let peak = |volume: f64, height: f64| SolventPeak { volume, sd: 0.1, height };
        let solvent = vec![peak(21.0, -0.3), peak(21.7, 0.4), peak(23.0, marker)];
        exported(&Instrument { solvent, ..sharp_column() }.inject(polymer, 1).stretched(factor))
    };
    let runs = [500e3, 120e3, 30e3, 8e3].map(|mp| (inject(&Polymer::Poisson { mp }, 1.0, 0.6), vec![mp]));
    let settings = CalibrationSettings { marker: Some(23.0), ..CalibrationSettings::default() };
    let method =
        Method { supplied: Supplied::of(calibrated(&runs, &settings).calibration.unwrap()), ..Method::default() };
    let sample = Polymer::LogNormal { mn: 50e3, dispersity: 1.3 };
    let found = |factor: f64, marker: f64| analyze(&inject(&sample, factor, marker), &method).unwrap().1;
    for factor in [1.05, 1.06, 1.08] {
        assert_within(found(factor, 0.6).uncorrected.averages.mw, found(1.0, 0.6).uncorrected.averages.mw, 1.0, "Mw");
    }
    for factor in [1.02, 1.04] {
        assert_eq!(review_codes(&found(factor, 0.0)), ["marker-missing"], "{factor}");
    }
}

#[test]
fn a_review_gives_both_values_and_ends_when_the_region_is_decided() {
    let export = control_with(|volume| 0.007 * bell(volume, 10.6, 0.35));
    let mut method = on_their_curve();
    let (prepared, with) = analyze(&export, &method).unwrap();
    let review = &crate::support::reviews(&with)[0];
    assert!(
        review.starts_with("Mw is 6") && review.contains("with a part of the faint peak at 10.6 mL and 68,"),
        "{review}"
    );
    assert_eq!(review_codes(&with), ["doubtful-peak"]);

    method.integration.choose(&region_at(&prepared, 10.6), false);
    let (prepared, without) = analyze(&export, &method).unwrap();
    assert_right(&without, CONTROL, "dropped");
    method.integration.choose(&region_at(&prepared, 10.6), true);
    let again = analyze(&export, &method).unwrap().1;
    // A faint peak counts in part until it is counted. All of it adds 0.4 % of the mass, at 1,820,000 g/mol.
    let [part, whole] = [&with, &again].map(|found| found.uncorrected.averages.mw);
    assert!(CONTROL.1 < part && part < whole && !crate::support::needs_review(&again), "{part}, {whole}");
}

#[test]
fn a_doubt_that_moves_the_averages_little_needs_no_review() {
    let codes = |volume: f64| {
        review_codes(&analyze(&control_with(|at| 0.007 * bell(at, volume, 0.15)), &on_their_curve()).unwrap().1)
    };
    // Mn moves by 5 and by 12 %, and Mw by 3 %.
    assert_eq!([codes(18.0), codes(11.2)], [[""; 0]; 2]);
    let light = analyze(&control_with(|at| 0.009 * bell(at, 18.55, 0.3)), &on_their_curve()).unwrap().1;
    assert!(crate::support::reviews(&light)[0].starts_with("Mn is "), "{:?}", crate::support::reviews(&light));
}

#[test]
fn an_acceptance_lapses_when_the_values_change() {
    let export = control_with(|volume| 0.007 * bell(volume, 10.6, 0.35));
    let mut method = on_their_curve();
    let acceptance = Acceptance::of(&analyze(&export, &method).unwrap().1);
    let verdict = |method: &Method| {
        Judgement::of(Ok(&analyze(&export, method).unwrap().1), Vec::new(), Some(&acceptance)).verdict
    };
    assert_eq!(verdict(&method), Verdict::Accepted);
    method.supplied.calibration = Some(Calibration::from_coefficients(&[10.49, -0.4], None).unwrap().into());
    assert_eq!(verdict(&method), Verdict::Review);
}

#[test]
fn regions_have_shares_and_averages_and_one_can_be_counted_beyond_given_limits() {
    let (prepared, found) = analyze(&awkward("high_mode_4pc"), &on_their_curve()).unwrap();
    let kinds: Vec<RegionKind> = prepared.regions.iter().map(|region| region.kind).collect();
    assert_eq!(kinds, [RegionKind::Polymer, RegionKind::Polymer, RegionKind::Solvent]);
    assert_within(found.regions[0].share, 4.0, 2.5, "the minor mode's share");
    assert_within(found.regions[1].averages.unwrap().mw, 20_934.0, 1.0, "the main mode's Mw");
    assert_eq!(found.regions[2].averages, None);

    let mut method = on_their_curve();
    method.integration.limits = Span::Between([14.0, 17.0].into());
    let (prepared, narrow) = analyze(&awkward("high_mode_4pc"), &method).unwrap();
    assert_eq!(prepared.limits, [14.0, 17.0].into());
    assert_within(narrow.uncorrected.averages.mw, 20_934.0, 1.0, "between given limits");
    method.integration.choose(&prepared.regions[0], true);
    assert_right(&results("high_mode_4pc", &method), (19_883.0, 61_438.0), "counted");
}

#[test]
fn a_bubble_on_the_peak_is_left_out_unless_limits_are_given_and_stays_out_when_they_are_pinned() {
    let export = control_with(|volume| bell(volume, 13.0, 0.025));
    let (prepared, automatic) = analyze(&export, &on_their_curve()).unwrap();
    assert_right(&automatic, CONTROL, "bridged");
    let mw =
        |integration| analyze(&export, &Method { integration, ..on_their_curve() }).unwrap().1.uncorrected.averages.mw;
    assert!(mw(Integration { limits: Span::Between(prepared.limits), ..Integration::default() }) > 1.05 * CONTROL.1);
    assert_eq!(mw(Integration::default().pinned(&prepared)), automatic.uncorrected.averages.mw);
}

#[test]
fn dragging_a_limit_or_a_baseline_point_explains_the_run_only_once() {
    let (analyser, export, mut method) = (Analyser::default(), awkward("plain"), on_their_curve());
    for step in 0..5 {
        let end = 17.0 + 0.1 * f64::from(step);
        method.integration = Integration::between([11.0, end + 1.0], [12.0, end]);
        analyser.analyze(&export, &method).unwrap();
    }
    assert_eq!(analyser.effort().explanations, 1);
}

const MASSES: [f64; 4] = [500e3, 100e3, 40e3, 5e3];

/// The worst residual, in %, of the standards against the true curve.
fn worst_standard(column: &Instrument, polymer: impl Fn(f64) -> Polymer) -> (f64, Method) {
    let runs: Vec<_> =
        (1..).zip(MASSES).map(|(seed, mp)| (exported(&column.inject(&polymer(mp), seed)), vec![mp])).collect();
    let report = calibrated(&runs, &CalibrationSettings::default());
    assert_eq!(report.rows.len(), MASSES.len(), "{:?}", report.problems);
    let misses = report.rows.iter().map(|row| 100.0 * (line().mass(row.point.volume) / row.point.mp - 1.0).abs());
    (misses.fold(0.0, f64::max), Method { supplied: Supplied::of(report.calibration.unwrap()), ..Method::default() })
}

#[test]
fn a_peak_that_all_standards_share_is_neither_a_standard_nor_polymer() {
    let mut column = sharp_column();
    column.solvent.push(SolventPeak { volume: 17.2, sd: 0.13, height: 0.8 });
    let (worst, method) = worst_standard(&column, |mp| Polymer::Poisson { mp });
    assert!(worst < 10.0, "{worst}");
    let sample = Polymer::LogNormal { mn: 150e3, dispersity: 1.1 };
    let mn = |column: &Instrument| {
        analyze(&exported(&column.inject(&sample, 9)), &method).unwrap().1.uncorrected.averages.mn
    };
    assert_within(mn(&column), mn(&sharp_column()), 1.0, "Mn");
}

#[test]
fn a_peak_of_the_sequences_blank_is_no_polymer_and_the_method_holds_that_evidence() {
    let stray = |volume: f64| 0.2 * bell(volume, 18.0, 0.13);
    let text = |export: Export| {
        let detector = &export.run.detectors[0];
        as_export(&Trace::from_points(&detector.axis, &detector.signal))
    };
    let sample = ("sample.csv".to_owned(), text(control_with(stray)));
    let blank = ("blank.csv".to_owned(), text(run_with("blank_only", stray)));
    let mut session = Session::default();
    let curve = Calibration::from_coefficients(&[10.5, -0.4], None).unwrap();
    session.bench.shown_mut().adopt_calibration("column.json", curve.into());
    session.add(&[sample]);
    assert!(session.results_of("sample").uncorrected.averages.mn < 0.7 * CONTROL.0);
    session.add(&[blank]);
    assert_right(session.results_of("sample"), CONTROL, "beside a blank");

    let sequence = &session.bench.sequences;
    let saved = MethodFile::from(sequence.method(sequence.with_role(Role::Sample).next().unwrap())).to_json();
    let method = MethodFile::from_json(saved.as_bytes()).unwrap().method;
    assert_right(&analyze(&control_with(stray), &method).unwrap().1, CONTROL, "by its saved method");
}

#[test]
fn a_bubble_is_no_standard_and_a_broad_standard_is_found() {
    let mut column = sharp_column();
    column.solvent.push(SolventPeak { volume: 10.0, sd: 0.025, height: 1.0 });
    let run = (exported(&column.inject(&Polymer::Poisson { mp: 100e3 }, 1)), vec![100e3]);
    assert_within(
        line().mass(calibrated(&[run], &CalibrationSettings::default()).rows[0].point.volume),
        100e3,
        10.0,
        "Mp",
    );

    // The apex of a log-normal distribution lies at Mn·√Đ.
    let broad = Polymer::LogNormal { mn: 300e3 / 6f64.sqrt(), dispersity: 6.0 };
    let run = (exported(&sharp_column().inject(&broad, 1)), vec![300e3]);
    assert_within(
        line().mass(calibrated(&[run], &CalibrationSettings::default()).rows[0].point.volume),
        300e3,
        12.0,
        "Mp",
    );
}
