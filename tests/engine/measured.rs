//! Against measured files and their vendors' results.

use elugram::analysis::{
    CalibrationSettings, EndPlace, Finding, Integration, LowMassEnd, Method, Reading, Results, Supplied, analyze,
};
use elugram::broadening::Estimator;
use elugram::calibration::Calibration;
use elugram::import::Export;
use elugram::numeric::interpolate;

use crate::support::{assert_shown, assert_within, calibrated, measured, percent_off, read_measured};

/// As printed in each file by WinGPC.
pub const WINGPC: [(&str, f64, f64); 8] = [
    ("linear", 19_510.0, 44_890.0),
    ("linear_small_peak", 43_310.0, 75_300.0),
    ("quintic_drift", 112_800.0, 478_000.0),
    ("flow_marker", 28_480.0, 59_450.0),
    ("ri_and_negative_uv", 16_000.0, 22_620.0),
    ("extrapolated", 147.0, 177.1),
    ("no_coefficients", 4_696.0, 4_764.0),
    ("baseline_past_end", 75_400.0, 121_800.0),
];

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn wingpc_results_are_reproduced_from_the_raw_trace() {
    for (name, mn, mw) in WINGPC {
        let export = read_measured(&format!("wingpc/{name}.txt"));
        let (_, results) = analyze(&export, &Method::default()).unwrap();
        assert_within(results.uncorrected.averages.mn, mn, 0.2, name);
        assert_within(results.uncorrected.averages.mw, mw, 0.1, name);
        let vendor = results.vendor.unwrap();
        assert_within(vendor.mw.unwrap(), mw, 0.05, name);
        assert_within(results.uncorrected.averages.mp, vendor.mp.unwrap(), 3.0, name);
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn so_are_those_of_a_second_detector() {
    let export = read_measured("wingpc/ri_and_negative_uv.txt");
    let (_, results) = analyze(
        &export,
        &Method { reading: Reading { detector: Some("UV".into()), ..Reading::default() }, ..Method::default() },
    )
    .unwrap();
    assert_within(results.uncorrected.averages.mn, 26_930.0, 0.2, "Mn");
    assert_within(results.uncorrected.averages.mw, 30_940.0, 0.1, "Mw");
}

/// Uncorrected, with neither the file's baseline nor its limits.
fn unattended(mut export: Export) -> Results {
    (export.vendor.baseline, export.vendor.limits) = (None, None);
    analyze(&export, &Method::default()).unwrap().1
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn automatic_limits_agree_with_the_operators() {
    let mut errors = [Vec::new(), Vec::new()];
    for (name, mn, mw) in WINGPC {
        let export = read_measured(&format!("wingpc/{name}.txt"));
        // Mn depends on where the tail is ended, so the low-mass end is set to the operator's.
        let end = analyze(&export, &Method::default()).unwrap().1.low_mass.end.unwrap();
        let supplied = Supplied { low_mass_end: Some(LowMassEnd::Set(EndPlace::Mass(end))), ..Supplied::default() };
        let results =
            analyze(&export, &Method { integration: Integration::automatic(), supplied, ..Method::default() })
                .unwrap()
                .1;
        let averages = results.uncorrected.averages;
        let alone = unattended(export);
        println!("{name}: {averages:?}, and by itself {:?}", alone.uncorrected.averages);
        let is_marked = crate::support::needs_review(&alone);
        assert!(
            is_marked || name == "baseline_past_end" || (alone.uncorrected.averages.mw / mw - 1.0).abs() < 0.05,
            "{name}"
        );
        // This operator's baseline runs above the trace for 6 mL, and so cuts off the front of the peak.
        assert_within(averages.mw, mw, if name == "baseline_past_end" { 12.0 } else { 6.0 }, name);
        assert_within(averages.mn, mn, if crate::support::needs_review(&results) { 50.0 } else { 20.0 }, name);
        errors[0].push(100.0 * (averages.mn / mn - 1.0).abs());
        errors[1].push(100.0 * (averages.mw / mw - 1.0).abs());
    }
    let [mn, mw] = errors.map(|mut errors| {
        errors.sort_by(f64::total_cmp);
        (errors[3].midpoint(errors[4]), errors[7])
    });
    for ((median, worst), shown) in [(mn, ["5", "16"]), (mw, ["1.5", "12"])] {
        assert_shown(median, shown[0]);
        assert_shown(worst, shown[1]);
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_small_molecules_of_the_agilent_series_stay_out_and_its_mn_falls_steadily() {
    let mut last = f64::MAX;
    for (name, mn, mw) in [
        ("t0", 43_602.0, 56_801.0),
        ("t4=60 min", 38_995.0, 52_997.0),
        ("t8=180 min", 34_946.0, 45_358.0),
        ("t11=300 min", 32_534.0, 40_840.0),
        ("t14=480 min", 29_701.0, 36_711.0),
    ] {
        let results = unattended(read_measured(&format!("agilent-gpc/series {name}.xlsx")));
        assert!(results.uncorrected.averages.mn < last, "{name}");
        last = results.uncorrected.averages.mn;
        assert_within(last, mn, 6.0, name);
        assert_within(results.uncorrected.averages.mw, mw, 4.0, name);
        assert!(
            results.slices.end() < 17.5 && !crate::support::needs_review(&results),
            "{name}: {:?}",
            crate::support::reviews(&results)
        );
    }
}

/// On the line through the five standards of the Tosoh sequence.
fn on_tosohs_line() -> Method {
    let read = |name: &str| read_measured(&format!("tosoh-sequence/2025_02_{name}.txt"));
    let standards = [("F10", 110e3), ("F4", 40.4e3), ("F2", 19.6e3), ("F1", 10e3), ("A1000", 1120.0)];
    let runs = standards.map(|(name, mp)| (read(&format!("11_PS_Tosoh_{name}")), vec![mp]));
    let line = calibrated(&runs, &CalibrationSettings { order: Some(1), ..CalibrationSettings::default() });
    Method { supplied: Supplied::of(line.calibration.unwrap()), ..Method::default() }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_marked_runs_of_each_folder_are_as_many_as_the_manual_says() {
    let waters = calibrated(&waters_standards(), &pmma()).calibration.unwrap();
    let mut counts = Vec::new();
    for (folder, method, marked) in [
        ("wingpc", Method::default(), 3),
        ("polymer-char", Method::default(), 0),
        ("agilent-gpc", Method::default(), 0),
        ("tosoh-sequence", on_tosohs_line(), 7),
        ("tosoh-repeats", on_tosohs_line(), 0),
        ("waters", Method { supplied: Supplied::of(waters), ..Method::default() }, 4),
    ] {
        let method = Method { integration: Integration::automatic(), ..method };
        let needs_review = |file: &std::fs::DirEntry| {
            let export = read_measured(&format!("{folder}/{}", file.file_name().display()));
            crate::support::needs_review(&analyze(&export, &method).unwrap().1)
        };
        let files = measured(folder).read_dir().unwrap().map(Result::unwrap);
        counts.push((folder, files.filter(needs_review).count(), marked));
    }
    assert!(counts.iter().all(|(_, found, marked)| found == marked), "{counts:?}");
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_crude_product_keeps_its_long_shoulder() {
    let export = read_measured("tosoh-sequence/2025_02_13_005f-I3-crude.txt");
    let (method, detector) = (on_tosohs_line(), &export.run.detectors[0]);
    // Σ h·M/Σ h over the file's own rows from 4.1 to 8 min, above the line through the trace at 3.5 and 8.5 min.
    let [start, end] = [3.5, 8.5].map(|time| interpolate(&detector.axis, &detector.signal, time));
    let rows = detector.axis.iter().zip(&detector.signal).filter(|(time, _)| (4.1..=8.0).contains(*time));
    let (mut area, mut moment) = (0.0, 0.0);
    for (&time, signal) in rows {
        let height = signal - start - (end - start) * (time - 3.5) / 5.0;
        area += height;
        moment += height * method.supplied.calibration.as_ref().unwrap().curve.mass(time);
    }
    assert_within(analyze(&export, &method).unwrap().1.uncorrected.averages.mw, moment / area, 5.0, "Mw");
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn polymer_chars_results_are_reproduced_from_the_raw_signal() {
    let export = read_measured("polymer-char/polypropylene.xlsx");
    let averages = analyze(&export, &Method::default()).unwrap().1.uncorrected.averages;
    assert_shown(percent_off(averages.mn, 27_612.0), "-0.45");
    assert_shown(percent_off(averages.mw, 140_724.0), "-0.14");
    assert_shown(percent_off(averages.mz.unwrap(), 393_532.0), "-1.1");
}

fn waters_standards() -> Vec<(Export, Vec<f64>)> {
    let masses = [459e3, 217e3, 88.5e3, 41.4e3, 22.8e3, 12.8e3, 5980.0, 1930.0, 1100.0];
    (1..).zip(masses).map(|(i, mass)| (read_measured(&format!("waters/calib{i}.arw")), vec![mass])).collect()
}

fn pmma() -> CalibrationSettings {
    CalibrationSettings { material: Some("PMMA".into()), ..CalibrationSettings::default() }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn waters_apexes_are_the_tallest_points_before_the_solvent() {
    let runs = waters_standards();
    let report = calibrated(&runs, &pmma());
    assert_eq!(report.rows.len(), 9);
    for (row, (export, _)) in report.rows.iter().zip(&runs) {
        let detector = &export.run.detectors[0];
        let early = detector.axis.iter().zip(&detector.signal).filter(|(time, _)| (6.0..9.8).contains(*time));
        let tallest = early.max_by(|a, b| a.1.total_cmp(b.1)).unwrap().0;
        assert!((row.point.volume - tallest).abs() < 0.025, "{} against {tallest}", row.point.volume);
    }
    let by_envelope = calibrated(&runs, &CalibrationSettings { estimator: Estimator::DirectFit, ..pmma() });
    assert!(!by_envelope.rows[0].on_envelope, "the standard near total exclusion is an outlier");
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_waters_standard_left_out_comes_back_narrow_with_its_mp_kept() {
    let runs = waters_standards();
    for middle in 2..=6 {
        let mut others = runs.clone();
        let (export, _) = others.remove(middle);
        let method =
            Method { supplied: Supplied::of(calibrated(&others, &pmma()).calibration.unwrap()), ..Method::default() };
        let (_, results) = analyze(&export, &method).unwrap();
        let (before, after) = (results.uncorrected.averages, results.corrected.unwrap().outcome.averages);
        assert!(after.dispersity - 1.0 < (before.dispersity - 1.0) / 3.0, "{before:?} {after:?}");
        // A kernel with the wrong anchor would move it by 30 %.
        assert_within(after.mp, before.mp, 11.0, "Mp");
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_waters_samples_are_corrected_with_warnings() {
    let runs = waters_standards();
    let method =
        Method { supplied: Supplied::of(calibrated(&runs, &pmma()).calibration.unwrap()), ..Method::default() };
    for name in ["waters/sample2.arw", "waters/sample3.arw"] {
        let (_, results) = analyze(&read_measured(name), &method).unwrap();
        let codes: Vec<&str> = results.findings.iter().map(Finding::code).collect();
        assert!(
            codes.contains(&"width-changed") && codes.contains(&"limit-on-peak") && !codes.contains(&"saturated"),
            "{codes:?}"
        );
        assert_eq!(results.basis, "PMMA-equivalent");
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn both_waters_header_layouts_are_read() {
    for (file, sample) in [("waters/sample2.arw", "pHPA7"), ("waters/sample5.arw", "PMMA62.2K")] {
        let export = read_measured(file);
        assert_eq!((export.format, export.run.sample_name.as_deref()), ("waters-arw", Some(sample)));
    }
}

/// The calibrations are rough, and only say where polymer can elute.
#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn automatic_limits_pass_over_a_hump_and_through_crowded_peaks() {
    let cases = [("astra/protein.csv", [8.0, -0.17], [19.2, 22.9]), ("andi/hydrolysate.cdf", [7.5, -0.45], [7.1, 9.7])];
    for (file, coefficients, apexes) in cases {
        let export = read_measured(file);
        let curve = Calibration::from_coefficients(&coefficients, None).unwrap();
        let [from, to] =
            analyze(&export, &Method { supplied: Supplied::of(curve), ..Method::default() }).unwrap().0.limits.ends();
        assert!(from > 0.6 * apexes[0] && from < apexes[0] && apexes[1] < to, "{file}: {from} to {to}");
    }
}
