//! Against simulated runs, whose truth is known.

use elugram::analysis::{
    BaselineCourse, BaselineKind, Broadening, CalibrationSettings, ColumnCalibration, Finding, Integration,
    KernelChoice, Marker, Method, NegativeSlices, Reading, Span, Supplied, analyze,
};
use elugram::calibration::Calibration;
use elugram::simulate::{Instrument, Polymer, SolventPeak};
use elugram::trace::Trace;

use crate::support::{assert_within, calibrated, exported, line, sharp_column, worn_column};

const MASSES: [f64; 8] = [900e3, 380e3, 150e3, 62e3, 25e3, 10e3, 4500.0, 2000.0];

pub fn calibrate_column(column: &Instrument, seed: u64) -> ColumnCalibration {
    let runs: Vec<_> = (100 * seed..)
        .zip(MASSES)
        .map(|(seed, mp)| (exported(&column.inject(&Polymer::Poisson { mp }, seed)), vec![mp]))
        .collect();
    calibrated(&runs, &CalibrationSettings::default()).calibration.unwrap()
}

#[test]
fn two_columns_agree_on_one_sample_once_corrected() {
    let sample = Polymer::LogNormal { mn: 30e3, dispersity: 1.05 };
    for column in [sharp_column(), worn_column()] {
        for seed in 1..=10 {
            let method = Method { supplied: Supplied::of(calibrate_column(&column, seed)), ..Method::default() };
            let (_, results) = analyze(&exported(&column.inject(&sample, seed)), &method).unwrap();
            let averages = results.corrected.unwrap().outcome.averages;
            println!("Mn {:.0}, Mw {:.0}, Đ {:.4}", averages.mn, averages.mw, averages.dispersity);
            assert_within(averages.mn, 30e3, 0.3, "Mn");
            assert_within(averages.mw, 31.5e3, 0.3, "Mw");
            assert_within(averages.dispersity - 1.0, 0.05, 3.0, "Đ − 1");
            assert!(results.uncorrected.averages.dispersity > 1.06);
        }
    }
}

#[test]
fn cocktail_apexes_are_matched_down_to_one_beside_the_solvent() {
    let cocktails = [[900e3, 150e3, 25e3, 2000.0], [380e3, 62e3, 10e3, 1100.0], [1.5e6, 220e3, 4500.0, 800.0]];
    for (seed, mut column) in (0..8).zip([sharp_column(), worn_column()].into_iter().cycle()) {
        // The lightest standard elutes at 20.85 mL. The solvent's first peak points either way.
        let first = if seed % 4 < 2 { 5.0 } else { -3.0 };
        column.solvent = vec![
            SolventPeak { volume: 22.0, sd: 0.14, height: first },
            SolventPeak { volume: 22.8, sd: 0.15, height: 8.0 },
        ];
        let clean = Instrument { noise: 0.0, drift: 0.0, solvent: Vec::new(), step: 0.004, ..column.clone() };
        let blend = |masses: &[f64]| Polymer::Blend(masses.iter().map(|&mp| (1.0, Polymer::Poisson { mp })).collect());
        let runs: Vec<_> = (10 * seed..)
            .zip(cocktails)
            .map(|(seed, masses)| (exported(&column.inject(&blend(&masses), seed)), masses.to_vec()))
            .collect();
        // Alone, a run has no others with which to compare its solvent peaks.
        for runs in [&runs[..], &runs[2..]] {
            let report = calibrated(runs, &CalibrationSettings::default());
            assert_eq!(report.rows.len(), 4 * runs.len(), "{:?}", report.problems);
            for row in &report.rows {
                let alone = clean.inject(&Polymer::Poisson { mp: row.point.mp }, 0);
                let apex = alone.points().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
                assert!((row.point.volume - apex).abs() <= 0.04, "seed {seed}: {:?} against {apex}", row.point);
            }
        }
    }
}

#[test]
fn the_distribution_integrates_to_one_and_gives_back_the_averages() {
    let curved = Calibration::from_coefficients(&[13.3, -0.95, 0.0366, -0.000_74], None).unwrap();
    for calibration in [line(), curved] {
        let column = Instrument { calibration: calibration.clone(), ..worn_column() };
        let method = Method {
            broadening: Broadening { kernel: KernelChoice::Given(column.kernel.clone()), ..Broadening::default() },
            supplied: Supplied::of(calibration),
            ..Method::default()
        };
        let (_, results) =
            analyze(&exported(&column.inject(&Polymer::Schulz { mn: 60e3, dispersity: 1.6 }, 3)), &method).unwrap();
        for outcome in [results.uncorrected, results.corrected.unwrap().outcome] {
            let curve = &outcome.distribution;
            let moment = |power: f64| {
                let value = |i: usize| curve.density[i] * 10f64.powf(power * curve.log_mass[i]);
                (1..curve.density.len())
                    .map(|i| value(i).midpoint(value(i - 1)) * (curve.log_mass[i] - curve.log_mass[i - 1]))
                    .sum::<f64>()
            };
            assert_within(moment(0.0), 1.0, 0.02, "area");
            assert_within(1.0 / moment(-1.0), outcome.averages.mn, 0.2, "Mn");
            assert_within(moment(1.0), outcome.averages.mw, 0.1, "Mw");
            assert_within(moment(2.0) / moment(1.0), outcome.averages.mz.unwrap(), 0.2, "Mz");
            assert_within(*curve.cumulative.last().unwrap(), 1.0, 0.02, "cumulative");
        }
    }
}

#[test]
fn a_flow_marker_undoes_a_slow_pump() {
    let column = Instrument {
        solvent: vec![SolventPeak { volume: 24.0, sd: 0.12, height: 2.0 }],
        noise: 2e-4,
        ..sharp_column()
    };
    let run = column.inject(&Polymer::LogNormal { mn: 30e3, dispersity: 1.3 }, 1);
    let slow = Trace { start: 1.02 * run.start, step: 1.02 * run.step, ..run.clone() };
    let mw = |trace: &Trace, marker| {
        let method = Method {
            reading: Reading { marker, ..Reading::default() },
            supplied: Supplied::of(line()),
            ..Method::default()
        };
        analyze(&exported(trace), &method).unwrap().1.uncorrected.averages.mw
    };
    assert_within(mw(&slow, Marker::Near(24.0)), mw(&run, Marker::Off), 0.2, "Mw");
    assert!(mw(&slow, Marker::Off) < 0.8 * mw(&run, Marker::Off));
}

#[test]
fn negative_slices_are_kept_or_zeroed() {
    let bell = |volume: f64, centre: f64| (-0.5 * ((volume - centre) / 0.2_f64).powi(2)).exp();
    let export = exported(&Trace::sample(10.0, 0.01, 1000, |volume| bell(volume, 14.0) - 0.002 * bell(volume, 16.0)));
    let mw = |choice| {
        let span = Span::Between([11.0, 19.0].into());
        let method = Method {
            integration: Integration {
                baseline: BaselineKind::with_ends(span, BaselineCourse::Straight),
                limits: span,
                negative_slices: Some(choice),
                ..Integration::default()
            },
            supplied: Supplied::of(line()),
            ..Method::default()
        };
        analyze(&export, &method).unwrap().1.uncorrected.averages.mw
    };
    let of_peak = |centre: f64| line().mass(centre) * ((0.35 * 10f64.ln() * 0.2).powi(2) / 2.0).exp();
    assert_within(mw(NegativeSlices::Zero), of_peak(14.0), 0.001, "zeroed");
    assert_within(mw(NegativeSlices::Keep), (of_peak(14.0) - 0.002 * of_peak(16.0)) / 0.998, 0.001, "kept");
}

#[test]
fn moving_the_limits_leaves_the_automatic_baseline_and_the_reverse() {
    let export = exported(&worn_column().inject(&Polymer::LogNormal { mn: 30e3, dispersity: 1.3 }, 1));
    let prepared = |baseline, limits| {
        analyze(
            &export,
            &Method {
                integration: Integration {
                    baseline: BaselineKind::with_ends(baseline, BaselineCourse::Straight),
                    limits,
                    ..Integration::default()
                },
                supplied: Supplied::of(line()),
                ..Method::default()
            },
        )
        .unwrap()
        .0
    };
    let automatic = prepared(Span::Auto, Span::Auto);
    assert_eq!(prepared(Span::Auto, Span::Between([15.0, 17.0].into())).baseline, automatic.baseline);
    assert_eq!(prepared(Span::Between([10.0, 21.0].into()), Span::Auto).limits, automatic.limits);
}

#[test]
fn two_standards_give_a_curve_and_say_why_there_is_no_kernel() {
    let column = worn_column();
    let runs = [380e3, 10e3].map(|mp| (exported(&column.inject(&Polymer::Poisson { mp }, 1)), vec![mp]));
    let method = Method {
        supplied: Supplied::of(calibrated(&runs, &CalibrationSettings::default()).calibration.unwrap()),
        ..Method::default()
    };
    let (_, results) =
        analyze(&exported(&column.inject(&Polymer::LogNormal { mn: 50e3, dispersity: 1.1 }, 2)), &method).unwrap();
    assert!(results.corrected.is_none());
    assert!(results.findings.iter().any(
        |warning| matches!(warning, Finding::NotCorrected(reason) if reason.to_string().contains("three standards"))
    ));
}

#[test]
fn broad_standards_do_not_widen_the_kernel() {
    let column = worn_column();
    let run = |(seed, mp): (u64, f64)| {
        let polymer = if seed % 3 == 1 {
            Polymer::LogNormal { mn: mp / 1.03, dispersity: 1.06 }
        } else {
            Polymer::Poisson { mp }
        };
        (exported(&column.inject(&polymer, seed)), vec![mp])
    };
    let runs: Vec<_> = (0..).zip(MASSES).map(run).collect();
    let kernel = calibrated(&runs, &CalibrationSettings::default()).calibration.unwrap().kernel.unwrap();
    for volume in [13.0, 16.0, 18.0] {
        assert_within(kernel.widths(volume).0, column.kernel.widths(volume).0, 4.0, "σ");
        assert_within(kernel.widths(volume).1, column.kernel.widths(volume).1, 4.0, "τ");
    }
}
