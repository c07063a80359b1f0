//! Cleaning a trace, and finding its baseline, limits and peaks.

use elugram::analysis::{
    BaselineCourse, BaselineKind, Broadening, CalibrationSettings, Finding, Integration, Method, Polarity, Reading,
    Results, Span, Splits, Supplied, analyze, blank_of,
};
use elugram::numeric::Interval;
use elugram::simulate::{Instrument, Polymer, SolventPeak};
use elugram::trace::Trace;

use crate::support::{assert_within, calibrated, exported, line, sharp_column};

const SAMPLE: Polymer = Polymer::LogNormal { mn: 40e3, dispersity: 1.5 };

fn quiet() -> Instrument {
    Instrument { noise: 5e-4, ..sharp_column() }
}

fn results(run: &Trace, method: Method) -> Results {
    analyze(
        &exported(run),
        &Method { supplied: Supplied { calibration: Some(line().into()), ..method.supplied.clone() }, ..method },
    )
    .unwrap()
    .1
}

fn has(results: &Results, code: &str) -> bool {
    results.findings.iter().map(Finding::code).any(|other| other == code)
}

/// Against the same sample without noise, drift or solvent.
#[track_caller]
fn assert_as_if_clean(found: &Results, what: &str) {
    let clean = Instrument { noise: 0.0, drift: 0.0, solvent: Vec::new(), ..quiet() }.inject(&SAMPLE, 0);
    let span = Span::Between([11.0, 21.0].into());
    let truth = results(
        &clean,
        Method {
            integration: Integration {
                baseline: BaselineKind::with_ends(span, BaselineCourse::Straight),
                limits: span,
                ..Integration::default()
            },
            ..Method::default()
        },
    )
    .uncorrected
    .averages;
    assert_within(found.uncorrected.averages.mn, truth.mn, 1.5, what);
    assert_within(found.uncorrected.averages.mw, truth.mw, 1.0, what);
}

#[test]
fn automatic_limits_cope_with_drift_curvature_and_any_solvent_peak() {
    for seed in 0..5 {
        for (drift, curvature) in [(1.0, 0.0), (-0.5, 0.0), (0.1, 0.15), (0.0, -0.15), (-0.2, 0.4)] {
            for height in [-30.0, 2.0, 500.0] {
                let solvent = vec![SolventPeak { volume: 23.0, sd: 0.15, height }];
                let run = Instrument { drift, solvent, ..quiet() }
                    .inject(&SAMPLE, seed)
                    .map(|volume, y| (y + curvature * (volume - 14.0).powi(2)).min(5000.0));
                assert_as_if_clean(
                    &results(&run, Method::default()),
                    &format!("seed {seed}, drift {drift}, curvature {curvature}, solvent {height}"),
                );
            }
        }
    }
}

#[test]
fn a_baseline_runs_through_several_points() {
    let run = quiet().inject(&SAMPLE, 1).map(|volume, y| y + 2.0 * (volume - 12.5).abs());
    let method = Method {
        integration: Integration {
            baseline: BaselineKind::straight([8.0, 20.5]),
            baseline_via: vec![12.5],
            limits: Span::Between([12.0, 19.5].into()),
            ..Integration::default()
        },
        ..Method::default()
    };
    assert_as_if_clean(&results(&run, method), "a kink");
}

#[test]
fn a_blank_takes_out_what_the_solvent_adds() {
    let hump = |volume: f64| 30.0 * (-(volume - 17.0).powi(2)).exp();
    let run = quiet().inject(&SAMPLE, 1).map(|volume, y| y + hump(volume));
    let blank = blank_of("blank", &exported(&Trace::sample(6.0, 0.03, 735, hump)), &Reading::default(), None).unwrap();
    assert_as_if_clean(
        &results(
            &run,
            Method { supplied: Supplied { blank: Some(blank.into()), ..Supplied::default() }, ..Method::default() },
        ),
        "less the blank",
    );
}

#[test]
fn spikes_are_flagged_and_removed_and_a_clean_trace_is_left_alone() {
    let clean = quiet().inject(&SAMPLE, 1);
    let mut run = clean.clone();
    for (slice, size) in [(200, 300.0), (520, -80.0), (600, 200.0), (601, 150.0), (700, 90.0)] {
        run.signal[slice] += size;
    }
    let despike = Method { reading: Reading { despike: true, ..Reading::default() }, ..Method::default() };
    assert!(has(&results(&run, Method::default()), "spikes"));
    assert_as_if_clean(&results(&run, despike.clone()), "despiked");
    let narrow = quiet().inject(&Polymer::Poisson { mp: 5e5 }, 1).bin(3);
    for trace in [clean, narrow] {
        assert_eq!(results(&trace, despike.clone()), results(&trace, Method::default()));
    }
}

#[test]
fn a_peak_that_points_down_is_turned_over_with_a_warning() {
    let run = quiet().inject(&SAMPLE, 1);
    assert!(!has(&results(&run, Method::default()), "inverted"));
    for polarity in [Polarity::Auto, Polarity::Negative] {
        let found = results(
            &run.map(|_, y| -y),
            Method { reading: Reading { polarity, ..Reading::default() }, ..Method::default() },
        );
        assert_as_if_clean(&found, "turned over");
        assert_eq!(has(&found, "inverted"), polarity == Polarity::Auto);
    }
}

#[test]
fn an_excluded_impurity_does_not_count() {
    let solvent = vec![SolventPeak { volume: 17.6, sd: 0.04, height: 0.5 }];
    let run = Instrument { solvent, ..quiet() }.inject(&SAMPLE, 1);
    assert_as_if_clean(
        &results(
            &run,
            Method {
                reading: Reading { excluded: vec![Interval::new(17.42, 17.78)], ..Reading::default() },
                ..Method::default()
            },
        ),
        "bridged",
    );
}

#[test]
fn a_blend_is_split_at_its_valley() {
    let part = |mn: f64| Polymer::LogNormal { mn, dispersity: 1.1 };
    let run = quiet().inject(&Polymer::Blend(vec![(0.3, part(200e3)), (0.7, part(15e3))]), 1);
    let kernel = elugram::analysis::KernelChoice::Given(quiet().kernel);
    let parts = results(
        &run,
        Method {
            integration: Integration { splits: Splits::Valleys, ..Integration::default() },
            broadening: Broadening { kernel, ..Broadening::default() },
            ..Method::default()
        },
    )
    .parts;
    assert_eq!(parts.len(), 2);
    for (part, (share, mn)) in parts.iter().zip([(30.0, 200e3), (70.0, 15e3)]) {
        assert_within(part.corrected.unwrap().share, share, 1.0, "share");
        assert_within(part.corrected.unwrap().averages.mn, mn, 1.0, "Mn");
    }
}

#[test]
fn the_flow_marker_is_found_in_the_standards() {
    let run = |(seed, (mp, pump)): (u64, (f64, f64))| {
        let trace = quiet().inject(&Polymer::Poisson { mp }, seed);
        (exported(&Trace { start: pump * trace.start, step: pump * trace.step, ..trace }), vec![mp])
    };
    let runs: Vec<_> =
        (0..).zip([(500e3, 1.0), (120e3, 1.01), (40e3, 0.99), (15e3, 1.008), (5e3, 0.995)]).map(run).collect();
    let report = calibrated(&runs, &CalibrationSettings { detect_marker: true, ..CalibrationSettings::default() });
    assert_within(report.calibration.unwrap().marker.unwrap(), 23.9, 0.05, "marker");
    assert!(report.rows.iter().all(|row| row.residual.unwrap().abs() < 1.5));
}

#[test]
fn a_mistyped_standard_is_flagged_on_every_result() {
    let standard = |(mp, typed): (f64, f64)| (exported(&quiet().inject(&Polymer::Poisson { mp }, 1)), vec![typed]);
    let runs = [(500e3, 500e3), (120e3, 120e3), (40e3, 400e3), (15e3, 15e3), (5e3, 5e3)].map(standard);
    let method = Method {
        supplied: Supplied::of(calibrated(&runs, &CalibrationSettings::default()).calibration.unwrap()),
        ..Method::default()
    };
    let (_, results) = analyze(&exported(&quiet().inject(&SAMPLE, 1)), &method).unwrap();
    assert!(results.findings.iter().any(|warning| warning.to_string().contains("the standard of 400,000")));
}
