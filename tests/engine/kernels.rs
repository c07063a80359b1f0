//! Estimating kernels, and checking them.

use elugram::analysis::{
    Broadening, CalibrationSettings, Finding, KernelChoice, Method, PeakFacts, Supplied, analyze, estimate_from_peak,
    prepare, reinject,
};
use elugram::broadening::{Estimated, Estimator, Kernel, Preset, Shape, Variation};
use elugram::numeric::{Interval, Line};
use elugram::simulate::{Instrument, Polymer};

use crate::support::{assert_within, calibrated, column, exported, line, worn_column};

fn kernel_of(column: &Instrument, masses: &[f64], settings: CalibrationSettings) -> Kernel {
    let runs: Vec<_> = (0..)
        .zip(masses)
        .map(|(seed, &mp)| (exported(&column.inject(&Polymer::Poisson { mp }, seed)), vec![mp]))
        .collect();
    let calibration = calibrated(&runs, &settings).calibration.unwrap();
    calibration.kernel.unwrap_or_else(|| panic!("{settings:?}: {:?}", calibration.kernel_problem))
}

const MASSES: [f64; 7] = [1.5e6, 700e3, 300e3, 150e3, 62e3, 25e3, 12e3];

#[test]
fn standards_give_back_a_kernel_of_each_shape() {
    for (shape, tau) in [(Shape::Gaussian, 0.0), (Shape::Emg, 0.2), (Shape::Egh, 0.15)] {
        let column = Instrument {
            kernel: Kernel::Linear { shape, sigma: Line::constant(0.17), tau: Line::constant(tau) },
            ..worn_column()
        };
        let kernel = kernel_of(
            &column,
            &MASSES,
            CalibrationSettings { shape, variation: Variation::Constant, ..CalibrationSettings::default() },
        );
        let (found_sigma, found_tau) = kernel.widths(12.0);
        assert!(
            (found_sigma - 0.17).abs() < 0.003 && (found_tau - tau).abs() < 0.003,
            "{shape:?}: {found_sigma} {found_tau}"
        );
        assert_eq!((kernel.shape(), kernel.widths(17.0)), (shape, kernel.widths(12.0)));
    }
}

#[test]
fn a_column_without_a_tail_gives_a_kernel_of_the_default_shape() {
    for noise in [0.0, 0.0005, 0.002] {
        let column = Instrument { noise, ..column(Line::constant(0.17), Line::ZERO) };
        for masses in MASSES.windows(3) {
            let profile = kernel_of(&column, masses, CalibrationSettings::default()).at(14.0);
            assert_within(profile.sd(), 0.17, 3.0, &format!("the width from {masses:?}"));
        }
    }
}

#[test]
fn a_smooth_kernel_follows_a_tail_that_grows_towards_exclusion() {
    let volumes: Vec<f64> = (0..=40).map(|k| 10.0 + f64::from(k) / 4.0).collect();
    let tail = |volume: f64| 0.15 + 0.008 * (volume - 17.0).powi(2);
    let table = Estimated {
        shape: Shape::Emg,
        sigma: vec![0.16; 41],
        tau: volumes.iter().copied().map(tail).collect(),
        apex: vec![0.0; 41],
        sigma_error: vec![0.0; 41],
        tau_error: vec![0.0; 41],
        correlation: 0.0,
        misfit: 0.0,
        tail: None,
        volumes,
    };
    let column = Instrument { kernel: Kernel::Estimated(Box::new(table)), ..worn_column() };
    let kernel = kernel_of(
        &column,
        &MASSES,
        CalibrationSettings { variation: Variation::Smooth, ..CalibrationSettings::default() },
    );
    for volume in [11.6, 14.0, 17.0] {
        assert_within(kernel.widths(volume).1, tail(volume), 3.0, "τ");
    }
}

/// Methods 1 and 3 are unbiased near τ/σ = 0.65.
#[test]
fn every_estimator_gives_a_kernel_from_noisy_standards() {
    let column = column(Line::constant(0.2), Line::constant(0.13));
    for estimator in [Estimator::UltraNarrow, Estimator::Method1, Estimator::Method2, Estimator::Method3] {
        let profile =
            kernel_of(&column, &MASSES[..5], CalibrationSettings { estimator, ..CalibrationSettings::default() })
                .at(13.0);
        assert_within(profile.sd(), 0.2_f64.hypot(0.13), 5.0, &format!("{estimator:?}"));
    }
}

#[test]
fn one_noisy_peak_gives_the_kernel() {
    let export =
        exported(&column(Line::constant(0.18), Line::constant(0.15)).inject(&Polymer::Poisson { mp: 900e3 }, 1));
    let method = Method { supplied: Supplied::of(line()), ..Method::default() };
    let estimates =
        estimate_from_peak(&export, &method, &PeakFacts::default(), &CalibrationSettings::default()).unwrap();
    for (name, percent) in [
        ("direct-fit", 1.0),
        ("emg-fit", 1.0),
        ("egh-fit", 6.0),
        ("moments", 4.0),
        ("method-2", 4.0),
        ("gaussian-fit", 10.0),
    ] {
        let widths = estimates.iter().find(|estimate| estimate.name == name).unwrap().widths.unwrap();
        assert_within(widths.profile().sd(), 0.18_f64.hypot(0.15), percent, name);
    }
}

#[test]
fn presets_are_the_published_lines_and_hold_only_in_their_range() {
    let published = [
        (Preset::Jordi, 20.0, 0.139, 0.120),
        (Preset::MixedC, 11.5, 0.142, 0.14275),
        (Preset::MixedB, 21.0, 0.292, 0.145),
    ];
    for (preset, volume, sigma, tau) in published {
        let widths = Kernel::Preset(preset).widths(volume);
        assert!((widths.0 - sigma).abs() < 1e-12 && (widths.1 - tau).abs() < 1e-12);
    }
    let method = Method {
        broadening: Broadening { kernel: KernelChoice::Given(Kernel::Preset(Preset::MixedC)), ..Broadening::default() },
        supplied: Supplied::of(line()),
        ..Method::default()
    };
    let codes = |mn: f64| {
        let (_, results) =
            analyze(&exported(&worn_column().inject(&Polymer::LogNormal { mn, dispersity: 1.5 }, 1)), &method).unwrap();
        results.findings.iter().map(Finding::code).collect::<Vec<_>>()
    };
    assert_eq!((codes(5e4), codes(8e5), codes(4e6)), (vec![], vec!["near-exclusion"], vec!["not-corrected"]));
}

#[test]
fn a_reinjected_fraction_matches_only_the_right_kernel() {
    let column = column(Line::constant(0.2), Line::ZERO);
    let sample = Polymer::LogNormal { mn: 40e3, dispersity: 3.0 };
    let sharp = column.sharp(&sample);
    let held = sharp.map(|volume, x| x * (-0.5 * ((volume - 15.3) / 0.2_f64).powi(2)).exp());
    let fraction = exported(&column.kernel.broaden(&held, &sharp.bin(8)));
    let check = |sigma: f64| {
        let method = Method {
            broadening: Broadening {
                kernel: KernelChoice::Given(Kernel::emg(Line::constant(sigma), Line::ZERO)),
                ..Broadening::default()
            },
            supplied: Supplied::of(line()),
            ..Method::default()
        };
        let [sample, fraction] =
            [&exported(&column.inject(&sample, 1)), &fraction].map(|export| prepare(export, &method).unwrap());
        reinject(&sample, &method, Interval::new(15.29, 15.31), Some(&fraction)).unwrap()
    };
    // The fraction is the product of the sample's Gaussian and the kernel's, so it comes back about √2·σ wide.
    let sample_variance = 3f64.ln() / (0.35 * 10f64.ln()).powi(2);
    let variance = 1.0 / (1.0 / sample_variance + 1.0 / 0.04) + 0.04;
    assert_within(check(0.2).moments()[0].unwrap().1, variance.sqrt(), 0.5, "SD");
    assert!(check(0.2).misplaced().unwrap() < 0.005 && check(0.15).misplaced().unwrap() > 0.1);
}
