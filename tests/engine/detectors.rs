//! Several detectors, against Jackson 1999, Baumgarten 2002, closed forms and vendors' results.

use elugram::analysis::multidetector::{KnownStandard, compare_remedies, fit_detectors};
use elugram::analysis::{
    BaselineKind, Finding, Integration, KernelChoice, Method, Paper, Results, Span, Splits, analyze, prepare,
    simulated_run,
};
use elugram::calibration::{MarkHouwink, ViscosityUnit};
use elugram::detectors::{AngularFit, Concentration, Detectors, Properties, Remedy, Route, Shifts};
use elugram::distribution::Averages;
use elugram::import::Export;
use elugram::numeric::Line;
use elugram::simulate::{Component, Family, Scenario};

use crate::command::{Folder, number};
use crate::support::{assert_shown, assert_within, measured, percent_off, read_measured};

fn results(export: &Export, method: &Method) -> Results {
    analyze(export, method).unwrap().1
}

fn run(scenario: &Scenario, adjust: impl FnOnce(&mut Method)) -> (Averages, Results) {
    let (run, export, mut method) = simulated_run(scenario).unwrap();
    adjust(&mut method);
    (run.averages, results(&export, &method))
}

fn corrected(results: &Results) -> Averages {
    results.corrected.as_ref().unwrap().outcome.averages
}

/// Uncorrected, then corrected.
fn properties(results: &Results) -> [Properties; 2] {
    let detected = results.detected.as_ref().unwrap();
    [detected.uncorrected.properties, detected.corrected.as_ref().map(|own| own.properties).unwrap_or_default()]
}

/// Of Mn, Mw and Mz, in %.
fn errors(found: Averages, truth: Averages) -> [f64; 3] {
    [found.mn / truth.mn, found.mw / truth.mw, found.mz.unwrap() / truth.mz.unwrap()].map(|ratio| 100.0 * (ratio - 1.0))
}

/// Checks a row of the manual.
#[track_caller]
fn assert_all_shown<const N: usize>(found: [f64; N], shown: [&str; N]) {
    for (value, shown) in found.into_iter().zip(shown) {
        assert_shown(value, shown);
    }
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    println!("{found:.4?} against {expected:?}");
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?} against {expected:?}");
}

fn jackson(sigma: f64, route: Route) -> Scenario {
    Scenario { sigma: Line::constant(sigma), route, ..Paper::Jackson.scenario() }
}

/// Light scattering's error in Mn, in %, summed straight from his model: chains of x units of 100 g/mol hold the
/// share x·0.99ˣ of the mass, and elute as Gaussians about V = −ln(x)/0.9.
fn jacksons_error_in_mn(sigma: f64) -> f64 {
    let (mut mass, mut chains) = (0.0, 0.0);
    for volume in (-600..120).map(|slice| f64::from(slice) / 60.0) {
        let height = |x: f64| x * 0.99_f64.powf(x) * (-0.5 * ((volume + x.ln() / 0.9) / sigma).powi(2)).exp();
        let lengths = || (1..=4000).map(f64::from);
        let (concentration, scattering) =
            (lengths().map(height).sum::<f64>(), lengths().map(|x| 100.0 * x * height(x)).sum::<f64>());
        mass += concentration;
        chains += concentration * concentration / scattering;
    }
    percent_off(mass / chains, 10_000.0)
}

/// In slices of 1/60 mL.
fn shifted(scenario: &Scenario, slices: [f64; 3]) -> (Averages, Results) {
    let [scattering, viscometer, concentration] = slices.map(|slices| Some(slices / 60.0));
    run(scenario, |method| {
        (method.evaluation.remedy, method.evaluation.shifts) =
            (Remedy::ShiftByHand, Shifts { scattering, viscometer, concentration });
    })
}

#[test]
fn jacksons_errors_by_light_scattering_and_his_best_shifts() {
    let (truth, wide) = shifted(&jackson(0.4, Route::LightScattering), [4.0, 0.0, 0.0]);
    assert_near([truth.mn, truth.mw, truth.mz.unwrap()], [10_000.0, 19_900.0, 29_850.0], 1.0);
    assert_near(errors(wide.uncorrected.averages, truth), [12.0, 0.0, -9.0], 0.5);
    assert_all_shown(errors(wide.uncorrected.averages, truth), ["12.1", "0.0", "-8.6"]);
    assert_near(errors(corrected(&wide), truth), [0.0; 3], 1.0);
    for (sigma, best) in [(0.2, 1.0), (0.3, 2.0), (0.4, 4.0)] {
        let scenario = jackson(sigma, Route::LightScattering);
        let series = &Paper::Jackson.charts(&scenario).unwrap()[0].series;
        let miss = |k: &usize| series[0].1[*k].1.abs() + series[2].1[*k].1.abs();
        assert_eq!((0..9).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap() as f64, best);
        if sigma == 0.2 {
            assert_near([series[2].1[0].1], [-3.0], 0.5);
            assert_near([series[0].1[0].1], [jacksons_error_in_mn(sigma)], 0.05);
            assert_shown(series[0].1[0].1, "3.2");
        }
        let (_, by_equation) = run(&scenario, |method| method.evaluation.remedy = Remedy::Shift);
        assert_near(errors(corrected(&by_equation), truth), [0.0; 3], 1.5);
    }
}

#[test]
fn jacksons_errors_by_viscometry_and_his_split_shift() {
    let scenario = jackson(0.4, Route::Viscometry);
    let (truth, ten) = shifted(&scenario, [0.0, 10.0, 0.0]);
    assert_near(errors(ten.uncorrected.averages, truth), [-17.0, 15.0, 62.0], 1.0);
    assert_all_shown(errors(ten.uncorrected.averages, truth), ["-17.2", "15.3", "62.9"]);
    // He gives about +10 % for each.
    assert_near(errors(corrected(&ten), truth), [10.0; 3], 3.2);
    assert_all_shown(errors(corrected(&ten), truth), ["6.9", "9.1", "11.9"]);
    let printed = Averages { mn: 9900.0, mw: 20_000.0, mz: Some(30_400.0), ..truth };
    assert_near(errors(corrected(&shifted(&scenario, [0.0, 7.0, 3.0]).1), printed), [0.0; 3], 1.7);
    let (_, split) = run(&scenario, |method| method.evaluation.remedy = Remedy::SplitShift);
    assert_near(errors(corrected(&split), truth), [0.0; 3], 4.0);
    assert!(split.findings.contains(&Finding::SplitShift));

    for (sigma, slices, printed, ours) in [
        (0.2, 1.0, [(0.014, 0.65), (0.010, 0.70)], ["0.66", "0.69"]),
        (0.4, 4.0, [(0.034, 0.56), (0.013, 0.66)], ["0.56", "0.65"]),
    ] {
        let laws = properties(&shifted(&jackson(sigma, Route::Viscometry), [0.0, slices, 0.0]).1)
            .map(|own| own.mark_houwink.unwrap());
        assert_all_shown(laws.map(|law| law.exponent), ours);
        for ((law, (k, a)), tolerance) in laws.into_iter().zip(printed).zip([0.02, 0.01]) {
            assert_within(100.0 * law.k, k, 10.0, "K");
            assert_near([law.exponent], [a], tolerance);
        }
    }
}

#[test]
fn deconvolving_each_detector_recovers_jacksons_polymer() {
    for (sigma, route, remedy) in [
        (0.2, Route::LightScattering, Remedy::Deconvolution),
        (0.4, Route::Triple, Remedy::VegaMeira),
        (0.4, Route::Viscometry, Remedy::Deconvolution),
        (0.3, Route::Viscometry, Remedy::VegaMeira),
    ] {
        let (truth, done) = run(&jackson(sigma, route), |method| method.evaluation.remedy = remedy);
        assert_near(errors(corrected(&done), truth), [0.0; 3], 0.3);
        if let Some(law) = properties(&done)[1].mark_houwink {
            assert_within(law.k, 9e-5, 2.0, "K");
            assert_within(law.exponent, 0.71, 2.0, "a");
        }
    }
}

#[test]
fn a_noisy_sample_on_a_tailing_column_is_corrected() {
    for (family, seed) in
        [Family::LogNormal, Family::FlorySchulz].into_iter().flat_map(|family| (1..=5).map(move |seed| (family, seed)))
    {
        let components = vec![Component { family, dispersity: 1.25, ..Component::default() }];
        let scenario = Scenario {
            components,
            sigma: Line::constant(0.25),
            tau: Line::constant(0.3),
            noise: 0.3,
            correlation: 0.7,
            seed,
            ..Scenario::default()
        };
        for (route, tolerance) in [(Route::LightScattering, 0.7), (Route::Viscometry, 0.6)] {
            let (truth, done) = run(&Scenario { route, ..scenario.clone() }, |method| {
                (method.integration.baseline, method.integration.limits) = (BaselineKind::Auto, Span::Auto)
            });
            let [mn, mw, _] = errors(corrected(&done), truth);
            assert_near([mn, mw], [0.0; 2], tolerance);
            if route == Route::Viscometry {
                assert_near([properties(&done)[1].mark_houwink.unwrap().exponent], [0.71], 0.013);
            }
        }
    }
}

#[test]
fn the_stand_in_for_baumgartens_table_5_comes_back_without_a_calibration() {
    let components = vec![Component { mn: 182e3, dispersity: 242.0 / 182.0, ..Component::default() }];
    let scenario = Scenario {
        components,
        sigma: Line::constant(0.1231),
        tau: Line::constant(0.2508),
        noise: 0.0,
        ..Scenario::default()
    };
    let raw = run(&scenario, |method| method.broadening.kernel = KernelChoice::Off).1.uncorrected.averages;
    assert_within(raw.mn, 160e3, 0.1, "raw Mn");
    assert_within(raw.mw, 224e3, 0.1, "raw Mw");
    let noisy = Scenario { noise: 0.5, correlation: 0.0, route: Route::LightScattering, ..scenario };
    let (truth, done) = run(&noisy, |method| method.supplied.calibration = None);
    assert_near([errors(corrected(&done), truth)[0], errors(corrected(&done), truth)[1]], [0.0; 2], 1.5);
}

#[test]
fn baumgartens_figures_match_their_closed_forms() {
    let charts = |paper: Paper| paper.charts(&paper.scenario()).unwrap();
    let (spreads, constants) = (charts(Paper::Dispersity), charts(Paper::MarkHouwink));
    for (k, ratio) in [(0, 0.1), (6, 1.0), (12, 10.0)] {
        // A Gaussian of variance v has U = exp(B²v) − 1. The calibration sees the sum of the sample's variance and the
        // kernel's, and light scattering sees the sample's times its share of that sum.
        let kernel = (0.1 * std::f64::consts::LN_10 * 0.424_661).powi(2);
        let [dr, ls] = [1.0 + ratio, ratio * ratio / (1.0 + ratio)]
            .map(|seen: f64| (seen * kernel).exp_m1() / (ratio * kernel).exp_m1());
        assert_near(std::array::from_fn(|i| spreads[0].series[i].1[k].1), [dr, ls, (dr * ls).sqrt()], 1e-4);
        assert_near([0, 1].map(|i| constants[0].series[i].1[k].1), [ratio / (1.0 + ratio), 1.0], 1e-3);
    }
    let worst = |series: &(String, Vec<(f64, f64)>)| series.1.iter().map(|point| point.1.abs()).fold(0.0, f64::max);
    let random = &charts(Paper::MonteCarlo)[0].series;
    println!("worst Mn errors {:?}", random.iter().map(worst).collect::<Vec<_>>());
    assert_shown(worst(&random[2]), "0.36");
    assert!(worst(&random[0]) > 1.0 && random[1].1.iter().all(|point| point.1 > 0.0));
}

#[test]
fn equation_14_and_the_slope_need_no_kernel() {
    let steepness = 0.15 * std::f64::consts::LN_10;
    let components = vec![Component { mn: 30e3, dispersity: (steepness * 0.5).powi(2).exp(), ..Component::default() }];
    for (tau, expected) in [(0.0, -0.007), (0.5, -0.102), (-0.5, -0.194)] {
        let scenario = Scenario {
            components: components.clone(),
            tau: Line::constant(tau),
            route: Route::LightScattering,
            ..Paper::MonteCarlo.scenario()
        };
        let (_, export, mut method) = simulated_run(&scenario).unwrap();
        method.broadening.kernel = KernelChoice::Off;
        let compared = compare_remedies(&export, &prepare(&export, &method).unwrap(), &method).unwrap();
        assert_near([100.0 * (compared.rows.last().unwrap().mn.unwrap() / 30e3 - 1.0)], [expected], 0.003);
        if tau == 0.0 {
            assert_within(compared.sigma_from_slope.unwrap(), 0.42466, 0.1, "σ");
        }
    }
}

#[test]
fn several_angles_give_mass_size_and_branching() {
    let scenario = Scenario {
        components: vec![Component { mn: 300e3, ..Component::default() }],
        angles: vec![35.0, 50.0, 75.0, 90.0, 105.0, 130.0],
        sigma: Line::constant(0.03),
        tau: Line::ZERO,
        noise: 0.01,
        route: Route::Triple,
        ..Scenario::default()
    };
    // A log-normal's moments: the mean of M^s by mass is Mn^s·Đ^(s(s + 1)/2).
    let moment = |s: f64| 300e3_f64.powf(s) * 1.25_f64.powf(s * (s + 1.0) / 2.0);
    for fit in [AngularFit::Zimm, AngularFit::Debye, AngularFit::Berry] {
        let (truth, done) = run(&scenario, |method| {
            (method.broadening.kernel, method.evaluation.angular_fit) = (KernelChoice::Off, fit);
            method.evaluation.branching.viscosity =
                Some(MarkHouwink { k: 1.8e-4, unit: ViscosityUnit::DecilitresPerGram, a: 0.71 });
            method.evaluation.branching.radius = [Some(0.015), Some(0.6)];
        });
        let found = properties(&done)[0];
        assert_within(done.uncorrected.averages.mw, truth.mw, 1.0, "Mw");
        assert_within(found.radius_of_gyration.unwrap(), 0.012 * (moment(2.2) / moment(1.0)).sqrt(), 5.0, "Rg");
        assert_near(
            [found.conformation.unwrap().exponent, found.g_prime.unwrap(), found.g.unwrap()],
            [0.6, 0.5, 0.64],
            0.05,
        );
        assert_within(found.intrinsic_viscosity.unwrap(), 9e-5 * moment(0.71), 0.3, "[η]");
        let radius = 1e7 * (3.0 * 0.009 / (10.0 * std::f64::consts::PI * 6.022e23)).cbrt() * moment(0.57);
        assert_within(found.hydrodynamic_radius.unwrap(), radius, 0.5, "Rh");
        assert_within(found.recovery.unwrap(), 100.0, 0.1, "recovery");
    }
}

#[test]
fn the_second_virial_coefficient_raises_each_slices_mass() {
    let scenario = Scenario {
        components: vec![Component { mn: 1e6, dispersity: 1.0001, ..Component::default() }],
        tau: Line::ZERO,
        noise: 0.0,
        route: Route::LightScattering,
        ..Scenario::default()
    };
    let (_, done) =
        run(&scenario, |method| (method.broadening.kernel, method.evaluation.a2) = (KernelChoice::Off, Some(3e-4)));
    let apex = 1e-4 / (0.25 * (2.0 * std::f64::consts::PI).sqrt());
    assert_within(done.uncorrected.averages.mp, 1.0 / (1e-6 - 2.0 * 3e-4 * apex), 0.3, "M at the apex");
}

#[test]
fn an_osmometer_gives_mn_and_two_detectors_a_copolymers_composition() {
    let (truth, done) = run(&Scenario { osmometer: true, noise: 0.05, ..Scenario::default() }, |_| ());
    assert_within(properties(&done)[0].osmotic_mn.unwrap(), truth.mn, 0.5, "Mn");

    let part = |mn, parts, percent_a| Component { mn, dispersity: 1.1, parts, percent_a, ..Component::default() };
    let scenario = Scenario {
        components: vec![part(200e3, 1.0, 80.0), part(30e3, 3.0, 20.0)],
        ultraviolet: true,
        noise: 0.05,
        ..Scenario::default()
    };
    let detected = run(&scenario, |_| ()).1.detected.unwrap();
    for view in [detected.uncorrected, detected.corrected.unwrap()] {
        let composition = view.composition.unwrap();
        let at = |volume: f64| composition.share_a[composition.total.slice_at(volume)].unwrap();
        assert_near([at(13.9), at(16.4), view.properties.percent_a.unwrap() / 100.0], [0.8, 0.2, 0.35], 0.01);
        assert_within(view.properties.eluted_mass.unwrap(), 0.1, 0.5, "mass");
        assert_eq!(composition.share_a[0], None);
    }
}

#[test]
fn one_narrow_standard_gives_delays_broadening_and_constants() {
    let components = vec![Component { mn: 30e3, dispersity: 1.03, ..Component::default() }];
    let scenario = Scenario { components, delays: [-0.12, 0.2], noise: 0.05, ..Scenario::default() };
    let (truth, mut export, mut method) = simulated_run(&scenario).unwrap();
    // The RI of a column that is broader by σ = 0.1 mL.
    let wider = simulated_run(&Scenario { sigma: Line::constant(0.25_f64.hypot(0.1)), ..scenario.clone() }).unwrap().0;
    let moved = wider.kernel.at(16.0).mean() - truth.kernel.at(16.0).mean();
    let refractometer = &mut export.run.detectors[0];
    refractometer.signal = refractometer.axis.iter().map(|volume| wider.traces[0].1.at(volume + moved)).collect();
    let channels = [("IP".to_owned(), truth.detectors.channel("IP"))].into();
    method.detectors = Detectors { channels, ..method.detectors };
    let viscosity = 9e-5 * 30e3_f64.powf(0.71) * 1.03_f64.powf(0.71 * 1.71 / 2.0);
    let known = KnownStandard {
        mw: Some(30_900.0),
        dispersity: Some(1.03),
        intrinsic_viscosity: Some(viscosity),
        constants_only: false,
    };
    let (fitted, _) = fit_detectors(&export, &method, &known).unwrap();
    for name in ["RI", "LS", "DP"] {
        let (found, given) = (fitted.channel(name), truth.detectors.channel(name));
        assert_within(found.constant.unwrap(), given.constant.unwrap(), 0.5, name);
        let extra = found.sigma.unwrap_or(0.0).hypot(found.tau.unwrap_or(0.0));
        assert_near(
            [found.delay.unwrap_or(0.0), extra],
            [given.delay.unwrap_or(0.0), if name == "RI" { 0.0 } else { 0.1 }],
            0.006,
        );
    }
}

#[test]
fn missing_constants_are_named_and_noise_gives_no_ratio() {
    let (_, mut export, method) = simulated_run(&Scenario { route: Route::Triple, ..Scenario::default() }).unwrap();
    let mut bare = Method { detectors: Detectors::default(), ..method.clone() };
    (bare.evaluation.dn_dc, bare.evaluation.concentration) = (None, Concentration::Response);
    let asked = analyze(&export, &bare).unwrap_err().to_string();
    for name in ["“RI”", "“LS”", "“DP”", "“IP”", "dn/dc", "wavelength", "refractive index"] {
        assert!(asked.contains(name), "{asked}");
    }

    let slices = results(&export, &method).detected.unwrap().uncorrected.slices;
    let (mass, height) = (slices.mass.unwrap(), slices.concentration.height());
    let faint: Vec<usize> = (0..mass.log.len()).filter(|&i| slices.concentration.signal[i] < 0.02 * height).collect();
    assert!(faint.len() > 20 && faint.iter().all(|&i| !mass.is_measured(i)));

    let mut random = elugram::numeric::Random::new(3);
    export.run.detectors[1].signal.iter_mut().for_each(|y| *y = random.normal());
    assert!(analyze(&export, &method).unwrap_err().to_string().contains("clear of their noise"));
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn omnisec_matches_its_vendor() {
    let file = measured("omnisec/triple.txt");
    let folder = Folder::new();
    folder.write("triple.txt", std::fs::read(file).unwrap());
    let line = folder.json(
        "analyze triple.txt --json --route triple --baseline 5.4,11.1 --limits 6.3,8.6 --dn-dc 0.05342 --solvent-index 1.446 \
         --wavelength 670 --channel RI:constant=13695773 --channel RALS:constant=3.2909e-8,delay=0.0833 \
         --channel DP:constant=1,delay=0.1833 --channel IP:constant=1000,delay=0.1833",
    );
    println!("{} {}", line["uncorrected"], line["detectors"]);
    for (key, vendor, shown) in [("mw", 335_597.0, "-0.7"), ("mn", 272_654.0, "0.9"), ("mz", 438_773.0, "-1.8")] {
        assert_shown(percent_off(number(&line["uncorrected"][key]), vendor), shown);
    }
    let property = |key: &str| number(&line["detectors"]["uncorrected"][key]);
    assert_shown(percent_off(property("intrinsic_viscosity"), 0.2669), "0.1");
    assert_shown(percent_off(property("hydrodynamic_radius"), 11.011), "-0.1");
    assert_within(property("eluted_mass"), 0.04606, 3.0, "the eluted mass");
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn astras_dimer_follows_from_one_factor_fitted_on_the_monomer() {
    let export = read_measured("astra/protein.csv");
    let mut method = Method {
        integration: Integration {
            baseline: BaselineKind::Zero,
            limits: Span::Between([22.33, 23.455].into()),
            ..Integration::default()
        },
        ..Method::default()
    };
    let known = KnownStandard { mw: Some(22_320.0), constants_only: true, ..KnownStandard::default() };
    method.detectors = fit_detectors(&export, &method, &known).unwrap().0;
    (method.evaluation.route, method.integration.limits) =
        (Route::LightScattering, Span::Between([18.825, 23.455].into()));
    method.integration.splits = Splits::At(vec![19.56, 22.325]);
    let parts = results(&export, &method).parts;
    let [dimer, monomer] = [0, 2].map(|k| parts[k].uncorrected.unwrap().averages.mw);
    println!("monomer {monomer}, dimer {dimer}");
    assert_shown(percent_off(dimer, 45_842.0), "-0.4");
    assert_within(monomer, 22_320.0, 2.0, "monomer");
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn without_a_calibration_the_scattered_light_says_where_the_polymer_is() {
    let export = read_measured("astra/protein.csv");
    let [from, to] = prepare(&export, &Method::default()).unwrap().limits.ends();
    assert!((13.0..19.0).contains(&from) && (23.4..27.0).contains(&to), "{from} to {to}");
}

#[test]
fn a_wrong_delay_gives_an_exponent_that_is_doubted() {
    let components = vec![Component { dispersity: 1.1, ..Component::default() }];
    let scenario = Scenario { components, route: Route::Triple, ..Scenario::default() };
    for (delay, is_doubted) in [(0.0, false), (-0.3, true)] {
        let (_, done) = run(&scenario, |method| method.detectors.channel_mut("DP").delay = Some(delay));
        assert_eq!(done.findings.iter().any(|warning| warning.code() == "unlikely-exponent"), is_doubted);
    }
}

#[test]
fn the_command_simulates_a_run_and_analyses_it() {
    let folder = Folder::new();
    let simulated = folder
        .json("simulate --polymer flory-schulz:50000,1.5 --route viscometry --output run.csv --output-method m.json");
    let line = folder.json("analyze run.csv --method m.json --json");
    let row = |name: &str| simulated["results"].as_array().unwrap().iter().find(|row| row["method"] == name).unwrap();
    assert_eq!(line["corrected"]["mw"], row("viscometry-corrected")["mw"]);
    assert_within(number(&line["corrected"]["mw"]), 75e3, 3.0, "Mw");
    assert!(folder.run("compare run.csv --method m.json").1.contains("split-shift"));
    assert!(folder.run("analyze run.csv --method m.json --intervals").2.contains("conventional route"));
    assert!(folder.run("simulate --output run.csv").2.contains("not overwritten"));

    folder.json("fit-detectors run.csv --mw 75000 --constants-only --output factor.json");
    let by_factor = folder.json("analyze run.csv --method factor.json --route light-scattering --json");
    assert_within(number(&by_factor["uncorrected"]["mw"]), 75e3, 1.0, "Mw");
    assert!(by_factor["corrected"].is_null() && by_factor["basis"] == "absolute (LS)");
    assert!(folder.run("analyze run.csv --route light-scattering").2.contains("light-scattering factor"));
}
