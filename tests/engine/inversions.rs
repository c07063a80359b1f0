//! One contract for every inversion.

use elugram::analysis::{AnalysisError, Broadening, Finding, KernelChoice, Method, Supplied, analyze, deconvolve};
use elugram::broadening::{BroadeningError, Correction, Filter, Inversion, Kernel, Rule, Shape, Weight, invert};
use elugram::numeric::{Interval, Line, Random};
use elugram::text::Named;
use elugram::trace::Trace;

use crate::support::{assert_shown, assert_within, exported, line, read_measured};

/// Gaussian peaks, each an area, a position and an SD.
fn peaks(peaks: &[(f64, f64, f64)]) -> Trace {
    Trace::sample(8.0, 1.0 / 60.0, 1024, |v| {
        peaks.iter().map(|(area, at, sd)| area / sd * (-0.5 * ((v - at) / sd).powi(2)).exp()).sum()
    })
}

fn emg() -> Kernel {
    Kernel::emg(Line::constant(0.15), Line::constant(0.2))
}

fn noisy(clean: &Trace, level: f64, correlation: f64, seed: u64) -> Trace {
    let (height, mut random) = (clean.height(), Random::new(seed));
    let mut noise = random.correlated(correlation);
    clean.map(|_, y| y + level * height * noise())
}

fn record(sharp: &Trace, kernel: &Kernel) -> Trace {
    noisy(&kernel.broaden(sharp, sharp), 0.001, 0.0, 7)
}

fn corrected(run: &Trace, kernel: &Kernel, settings: Correction) -> Trace {
    invert(run, Interval::new(run.start, run.end()), kernel, &settings)
        .unwrap_or_else(|error| panic!("{settings:?}: {error}"))
        .sharp
}

/// Half the area between the two, once each is of unit area, in %.
fn misplaced(trace: &Trace, truth: &Trace) -> f64 {
    let (area, true_area) = (trace.area(), truth.area());
    50.0 * truth.map(|volume, y| (trace.at(volume) / area - y / true_area).abs()).area()
}

fn every_inversion() -> impl Iterator<Item = Correction> {
    let usual = |inversion| Correction { inversion, ..Correction::default() };
    let variants = [
        Correction { non_negative: true, ..usual(Inversion::Reg2) },
        Correction { filter: Filter::ZeroOrder, ..usual(Inversion::Svf) },
    ];
    Inversion::all().map(usual).chain(variants)
}

#[test]
fn each_halves_the_misplaced_mass_and_keeps_the_area() {
    let shapes =
        [&[(1.0, 15.0, 0.16)][..], &[(0.88, 16.0, 0.26), (0.12, 15.15, 0.19)], &[(0.8, 15.0, 0.2), (0.2, 15.8, 0.6)]];
    let egh = Kernel::Linear { shape: Shape::Egh, sigma: Line::constant(0.17), tau: Line::constant(0.12) };
    for kernel in [
        Kernel::emg(Line::constant(0.2), Line::ZERO),
        Kernel::emg(Line::new(0.26, -0.006), Line::new(0.4, -0.012)),
        egh,
    ] {
        for truth in shapes.map(peaks) {
            let run = record(&truth, &kernel);
            for settings in every_inversion() {
                let sharp = corrected(&run, &kernel, settings);
                assert!(
                    misplaced(&sharp, &truth) < 0.5 * misplaced(&kernel.broaden(&truth, &truth), &truth),
                    "{settings:?}"
                );
                assert_within(sharp.area(), truth.area(), 1.0, settings.inversion.name());
            }
        }
    }
}

#[test]
fn each_is_repeatable_and_free_of_scale() {
    let run = record(&peaks(&[(1.0, 15.0, 0.3)]), &emg());
    for settings in every_inversion() {
        let sharp = corrected(&run, &emg(), settings);
        assert_eq!(sharp, corrected(&run, &emg(), settings));
        assert!(misplaced(&corrected(&run.map(|_, y| 1e-9 * y), &emg(), settings), &sharp) < 1e-3, "{settings:?}");
    }
}

#[test]
fn every_rule_improves_on_a_trace_with_correlated_noise() {
    let truth = peaks(&[(0.7, 15.0, 0.2), (0.3, 15.8, 0.3)]);
    let run = noisy(&emg().broaden(&truth, &truth), 0.003, 0.9, 3);
    for usual in every_inversion() {
        for rule in Rule::all().filter(|rule| *rule != Rule::Evidence || usual.inversion.suits_evidence()) {
            let solution =
                invert(&run, Interval::new(13.5, 18.5), &emg(), &Correction { weight: Weight::Rule(rule), ..usual })
                    .unwrap();
            let errors =
                [&solution.sharp, &run.crop([13.5, 18.5])].map(|trace| misplaced(&trace.on_grid_of(&truth), &truth));
            assert!(errors[0] < 0.6 * errors[1], "{}: {errors:?}", solution.description);
            assert_within(solution.noise, 0.003, 30.0, "noise");
        }
    }
}

#[test]
fn a_heavier_weight_by_hand_leaves_a_lower_peak() {
    let run = record(&peaks(&[(0.5, 15.0, 0.1), (0.5, 15.6, 0.1)]), &emg());
    for usual in every_inversion() {
        let [light, heavy] = match usual.inversion {
            Inversion::Tung => [0.12, 0.3],
            Inversion::Auto | Inversion::LogSmooth => [1.0, 1e6],
            inversion if inversion.counts_passes() => [20.0, 2.0],
            Inversion::LocalReg2 | Inversion::LocalMem => [1e-4, 300.0],
            _ => [1e-4, 0.3],
        };
        let height = |weight| corrected(&run, &emg(), Correction { weight: Weight::Fixed(weight), ..usual }).height();
        assert!(height(light) > 1.05 * height(heavy), "{usual:?}");
    }
}

#[test]
fn auto_resolves_a_doublet_and_a_ladder_and_says_how() {
    let ladder = [(0.8, 16.5, 0.7), (0.07, 19.0, 0.05), (0.056, 19.55, 0.05), (0.045, 20.1, 0.05)];
    for (shape, choice) in
        [(&[(0.55, 15.0, 0.09), (0.45, 15.55, 0.09)][..], "a sum of 2 peaks"), (&ladder, "a sum of 4 peaks")]
    {
        let truth = peaks(shape);
        let solution =
            invert(&record(&truth, &emg()), Interval::new(8.0, 25.0), &emg(), &Correction::default()).unwrap();
        assert!(
            misplaced(&solution.sharp, &truth) < 0.9 && solution.description.contains(choice),
            "{}",
            solution.description
        );
    }
}

#[test]
fn a_small_peak_far_from_a_narrow_one_is_not_lost() {
    let truth = peaks(&[(0.97, 14.0, 0.04), (0.03, 17.0, 0.3)]);
    for inversion in [Inversion::Auto, Inversion::LogSmooth] {
        let sharp = corrected(&record(&truth, &emg()), &emg(), Correction { inversion, ..Correction::default() });
        assert_within(sharp.crop([15.5, 19.0]).area() / sharp.area(), 0.03, 10.0, inversion.name());
    }
}

#[test]
fn a_falling_response_is_undone() {
    let truth = peaks(&[(1.0, 15.0, 0.3)]);
    let response = 0.2 / truth.height();
    let run = record(&truth.map(|_, x| x / (1.0 + response * x)), &emg());
    let sharp = corrected(&run, &emg(), Correction { response, ..Correction::default() });
    assert_within(sharp.height(), truth.height(), 1.0, "height");
    assert_within(sharp.area(), truth.area(), 0.5, "area");
}

/// The mass misplaced in a measured trace's `span` once it is broadened further, and at worst once that
/// is corrected with noise in it. In %.
fn broadened_further(file: &str, span: [f64; 2]) -> [f64; 2] {
    let export = read_measured(file);
    let detector = export.usual_detector().unwrap();
    let scale = export.run.unit.map_or(1.0, |unit| unit.millilitres(1.0));
    let whole = Trace::from_points(&detector.axis, &detector.signal).stretched(scale);
    let level = whole.at(span[0]);
    let truth = whole.map(|volume, y| if (span[0]..span[1]).contains(&volume) { (y - level).max(0.0) } else { 0.0 });
    let broad = emg().broaden(&truth, &truth);
    let error = |seed| misplaced(&corrected(&noisy(&broad, 0.002, 0.9, seed), &emg(), Correction::default()), &truth);
    let errors = [misplaced(&broad, &truth), (0..3).map(error).fold(0.0, f64::max)];
    println!("{file}: from {:.1} to {:.1} % misplaced", errors[0], errors[1]);
    errors
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn measured_peaks_broadened_further_come_back() {
    let cases = [
        ("waters/calib_all.arw", [5.0, 9.7]),
        ("waters/sample2.arw", [6.0, 9.65]),
        ("wingpc/light_scattering.txt", [13.0, 23.0]),
        ("wingpc/extrapolated.txt", [19.0, 24.5]),
        ("astra/protein.csv", [16.0, 26.0]),
        ("omnisec/triple.txt", [5.8, 10.9]),
    ];
    for (file, span) in cases {
        let [before, after] = broadened_further(file, span);
        assert!((4.5..16.5).contains(&before) && (0.95..1.75).contains(&after), "{file}: from {before} to {after}");
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn measured_peaks_far_narrower_than_the_kernel_come_back_in_part() {
    let [before, after] = broadened_further("andi/hydrolysate.cdf", [5.5, 14.5]);
    assert_shown(before, "21");
    assert_shown(after, "5.6");
}

fn method(kernel: Kernel, correction: Correction) -> Method {
    Method {
        broadening: Broadening { kernel: KernelChoice::Given(kernel), correction, ..Broadening::default() },
        supplied: Supplied::of(line()),
        ..Method::default()
    }
}

#[test]
fn flat_and_pure_noise_traces_are_refused() {
    let flat = [0.0, 3.0, -2.0].map(|level| peaks(&[]).map(|_, _| level));
    let noises = (0..60).map(|seed| {
        noisy(&flat[1], 0.1, [0.0, 0.9, 0.97][seed % 3], seed as u64).map(|_, y| y - 3.0 * (seed % 2) as f64)
    });
    for run in flat.iter().cloned().chain(noises) {
        assert_eq!(
            invert(&run, Interval::new(8.0, 25.0), &emg(), &Correction::default()).map(|solution| solution.description),
            Err(BroadeningError::NoPeak)
        );
    }
}

#[test]
fn a_kernel_wider_than_the_peak_is_refused_or_flagged_and_splits_nothing() {
    let export = exported(&noisy(&peaks(&[(1.0, 15.0, 0.2)]), 0.002, 0.5, 1));
    let gaussian = |sigma: f64| Kernel::emg(Line::constant(sigma), Line::ZERO);
    for sigma in [0.4, 3.0, 40.0] {
        let error = deconvolve(&export, &method(gaussian(sigma), Correction::default())).unwrap_err();
        assert!(matches!(error, AnalysisError::Broadening(BroadeningError::TooWide { .. })), "{error}");
        let (_, results) = analyze(&export, &method(gaussian(sigma), Correction::default())).unwrap();
        assert!(
            results.corrected.is_none()
                && results.findings.iter().any(|warning| warning.to_string().contains("wider than the peak"))
        );
    }
    for settings in every_inversion() {
        let result = deconvolve(&export, &method(gaussian(0.23), settings)).unwrap();
        assert!(result.findings.contains(&Finding::NarrowerThanKernel));
        assert_eq!(maxima(&result.corrected, 0.15), 1, "{settings:?}");
    }
}

/// How many peaks rise above a share of the tallest.
fn maxima(values: &[f64], share: f64) -> usize {
    let least = share * values.iter().copied().fold(0.0, f64::max);
    let mut count = 0;
    let (mut extreme, mut is_rising) = (0.0_f64, true);
    for &value in values.iter().chain([&0.0]) {
        extreme = if is_rising { extreme.max(value) } else { extreme.min(value) };
        if (value - extreme).abs() > least {
            count += usize::from(is_rising && extreme > least);
            (extreme, is_rising) = (value, !is_rising);
        }
    }
    count
}

#[test]
fn a_peak_cut_off_by_the_end_of_the_run_is_flagged_and_gains_no_structure() {
    let truth = peaks(&[(1.0, 15.0, 0.5)]);
    for end in [14.8, 15.3, 15.9] {
        let export = exported(&record(&truth, &emg()).crop([8.0, end]));
        for settings in every_inversion() {
            let result = deconvolve(&export, &method(emg(), settings)).unwrap();
            assert!(result.findings.iter().any(|warning| warning.code() == "cut-off"));
            assert_eq!(maxima(&result.corrected, 0.05), 1, "{end}: {settings:?}");
            let worst = result
                .volumes
                .iter()
                .zip(&result.corrected)
                .map(|(volume, x)| x - truth.at(*volume))
                .fold(0.0, f64::max);
            assert!(worst < 0.15 * truth.height(), "{end}: {settings:?} {worst}");
        }
        let outcome = analyze(&export, &method(emg(), Correction::default()));
        let message = outcome.map_or_else(
            |error| error.to_string(),
            |(_, results)| format!("{:?}", results.findings.iter().map(ToString::to_string).collect::<Vec<_>>()),
        );
        assert!(message.contains("The peak is cut off at"), "{end}: {message}");
    }
}

#[test]
fn a_negative_solvent_peak_does_not_spoil_the_rest() {
    let truth = peaks(&[(0.55, 15.0, 0.12), (0.45, 15.6, 0.12)]);
    let solvent = peaks(&[(-3.0, 19.0, 0.1), (0.2, 22.0, 0.1)]);
    let dip = emg().broaden(&solvent, &solvent);
    let run = record(&truth, &emg()).map(|volume, y| y + dip.at(volume));
    let sharp = corrected(&run, &emg(), Correction::default());
    assert!(misplaced(&sharp.crop([13.0, 17.5]), &truth) < 2.0);
}
