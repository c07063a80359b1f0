//! The exports that bring their own calibration over time: Agilent's workbooks and Tosoh's text.

use elugram::analysis::{BaselineCourse, BaselineKind, Method, Reading, Supplied, analyze};
use elugram::distribution::Averages;
use elugram::import::{Export, compact, import};
use elugram::trace::DetectorRole;
use proptest::prelude::*;

use crate::import::seeded;
use crate::support::{MEDIAN, SPREAD, assert_within, line, read_measured, whole_peak};
use crate::workbooks::xlsx;

fn averages(export: &Export, method: &Method) -> Averages {
    analyze(export, method).unwrap().1.uncorrected.averages
}

fn at_flow(flow: f64) -> Method {
    Reading { flow: Some(flow), ..Reading::default() }.into()
}

/// The peak of `support::log_normal`, over minutes.
fn peak(minutes: f64) -> f64 {
    100.0 * (-0.5 * ((minutes - 15.0) / 0.8).powi(2)).exp()
}

/// The run is slow by `correction`, drifts, and has a marker at 24 min that the software also evaluated.
pub fn agilent_sheets(flow: f64, correction: f64, step: f64) -> [(&'static str, String); 3] {
    let details = format!("Sample Information\nSample name\tlot 7\n\nSet flow rate (mL/min)\t{flow}\n");
    let mut raw = "Sample Channel Information\nChannel ID\tDetector type\n1\tUV 254nm\n2\tRI\n\nRaw Data\n\
                   RT (mins)\tResponse Trace 1\tResponse Trace 2\n"
        .to_owned();
    for minutes in (0..(26.0 / step) as u32).map(|i| f64::from(i) * step) {
        raw += &format!("{minutes}\t{}\t{}\n", peak(minutes - 1.0), 5.0 + 0.3 * minutes + peak(minutes * correction));
    }
    raw += "26\t0\n";
    let results = format!(
        "MW Averages\nPeaks\tMp (g/mol)\tMn (g/mol)\tMw (g/mol)\tPD\nPeak 1\t90\t80\t95\t1.2\nPeak 2\t89000\t72000\t110000\t1.5\n\n\
         Concentration Detector Used in Analysis\tRI\n\n\
         Baseline regions\tStart (mins)\tEnd (mins)\nBaseline region 1\t2\t5\nBaseline region 2\t24\t25\n\n\
         Peaks\tStart (mins)\tEnd (mins)\nPeak 1\t23\t24\n\tRI\t23.5\t900\nPeak 2\t9\t21\n\tRI\t15\t200\n\n\
         Peaks\tStart (mins)\tEnd (mins)\n\nFRM RT (mins)\t23.5\nFRCF\t{correction}\n\n\
         High Limit RT (mins)\t10\nLow Limit RT (mins)\t20\nCoeff a\t10.2\nCoeff b\t-0.35\nCoeff c\t0\n"
    );
    [("Sample Details", details), ("Raw Data", raw), ("MW Results", results)]
}

pub fn workbook_of(sheets: &[(&str, String)]) -> Vec<u8> {
    xlsx(&sheets.iter().map(|(name, text)| (*name, text.as_str())).collect::<Vec<_>>())
}

/// The curve is clamped at 9 and at 0, and rounded to three decimals.
pub fn tosoh_text(titles: &str, step: f64, log_mass: impl Fn(f64) -> f64) -> String {
    let row = |minutes: f64| {
        format!("{minutes:.5}\t{:.3}\t{minutes:.5}\t{:.3}\r\n", peak(minutes), log_mass(minutes).clamp(0.0, 9.0))
    };
    let rows: String = (0..(32.0 / step) as u32).map(|i| row(f64::from(i) * step)).collect();
    format!("{titles}X:\tY:\tX:\tY:\r\n{rows}")
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn agilents_results_are_reproduced_from_the_raw_trace() {
    let printed = [
        ("t0", 43_602.0, 56_801.0),
        ("t4=60 min", 38_995.0, 52_997.0),
        ("t8=180 min", 34_946.0, 45_358.0),
        ("t11=300 min", 32_534.0, 40_840.0),
        ("t14=480 min", 29_701.0, 36_711.0),
    ];
    for (name, mn, mw) in printed {
        let export = read_measured(&format!("agilent-gpc/series {name}.xlsx"));
        let (prepared, results) = analyze(&export, &Method::default()).unwrap();
        assert_within(results.uncorrected.averages.mn, mn, 0.01, name);
        assert_within(results.uncorrected.averages.mw, mw, 0.01, name);
        let vendor = results.vendor.unwrap();
        assert_eq!((&*prepared.acquisition.detector, vendor.mn, vendor.mw), ("RI", Some(mn), Some(mw)));
        assert_eq!((export.format, export.run.detectors.len(), export.notices.len()), ("agilent-gpc", 2, 0));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The software's slices weigh each height with the mean of two masses, which is cosh(b/2)·exp(b/2) times its own.
    #[test]
    fn an_agilent_workbook_gives_its_softwares_averages_at_any_flow(flow in 0.3..1.5, correction in 0.97..1.03_f64) {
        let step = 0.05;
        let export = import(&workbook_of(&agilent_sheets(flow, correction, step))).unwrap();
        let bias = 1.0_f64.midpoint(10f64.powf(0.35 * step * correction));
        let mw = MEDIAN * (SPREAD * SPREAD / 2.0).exp();
        let linked = import(&compact(&export, |_| true)).unwrap();
        for (export, method) in [(&export, Method::default()), (&export, at_flow(0.5)), (&linked, at_flow(0.5))] {
            assert_within(averages(export, &method).mw, mw * bias, 0.01, "Mw");
        }
        // Another calibration brings no such convention.
        let method = Method { supplied: Supplied::of(line()), ..at_flow(1.0) };
        assert_within(averages(&export, &method).mw, mw, 0.01, "Mw");
        prop_assert_eq!(export.run.sample_name.as_deref(), Some("lot 7"));
        prop_assert_eq!(export.vendor.results[0].mw, Some(110_000.0));
        prop_assert_eq!(export.run.detectors[1].role, DetectorRole::Ultraviolet);
        prop_assert!(export.notices.len() == 1 && export.notices[0].contains("“Peak 2”"));
    }

    #[test]
    fn tosohs_curve_is_recovered_from_its_rounded_and_clamped_rows(slope in 0.3..0.6_f64, bend in 0.0..1e-3_f64, kink in 0..2_u8) {
        let log_mass = |minutes: f64| {
            let x = minutes - 15.0;
            4.95 - slope * x - bend * x.powi(3) - 0.1 * f64::from(kink) * x.abs()
        };
        let export = import(tosoh_text("Chromatogram RI\t\tCalibration Curve RI\t\r\n", 0.01, log_mass).as_bytes()).unwrap();
        let curve = export.vendor.calibration.unwrap();
        for minutes in [11.0, 13.3, 15.5, 19.0] {
            prop_assert!((curve.log_mass(minutes) - log_mass(minutes)).abs() < 7e-4);
        }
        prop_assert_eq!(curve.coefficients().is_some(), kink == 0);
    }
}

#[test]
fn an_agilent_workbook_that_was_not_evaluated_gives_its_traces() {
    let export = import(&workbook_of(&agilent_sheets(1.0, 1.0, 0.1)[..2])).unwrap();
    assert_eq!(export.usual_detector().unwrap().name, "RI");
    assert!(export.vendor.calibration.is_none() && export.vendor.limits.is_none() && export.notices.is_empty());
}

#[test]
fn a_tosoh_run_is_read_on_its_curve_whatever_its_titles_and_its_flow() {
    let titles = [
        ("Chromatogram RI\t\tCalibration Curve RI\t\r\n", None),
        ("RSLT0007 (Chromatogram RI)\t\tRSLT0007 (Calibration Curve RI)\t\r\n", None),
        ("lot 7 (Chromatogram RI)\t\t\t\r\n", Some("lot 7")),
        ("lot 7\t\t\t\r\n", Some("lot 7")),
        ("", None),
    ];
    for (titles, name) in titles {
        let export = import(tosoh_text(titles, 0.02, |minutes| 10.2 - 0.35 * minutes).as_bytes()).unwrap();
        assert_eq!((export.format, export.run.sample_name.as_deref(), export.run.detectors.len()), ("tosoh", name, 1));
        for flow in [1.0, 0.35] {
            let span = elugram::analysis::Span::Between([9.0 * flow, 21.0 * flow].into());
            let mut method = Method { supplied: Supplied::default(), reading: at_flow(flow).reading, ..whole_peak() };
            (method.integration.baseline, method.integration.limits) =
                (BaselineKind::with_ends(span, BaselineCourse::Straight), span);
            assert_within(averages(&export, &method).mw, MEDIAN * (SPREAD * SPREAD / 2.0).exp(), 0.02, titles);
        }
    }
}

/// The file lists log M = 4.108 at 7.495 min, and 3.716 at 7.995.
#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_measured_tosoh_run_gives_a_result_on_its_own_curve() {
    let export = read_measured("tosoh-sequence/2025_02_11_PS_Tosoh_F1.txt");
    let curve = export.vendor.calibration.as_ref().unwrap();
    assert!((curve.log_mass(7.495) - 4.108).abs() < 6e-4 && (curve.log_mass(7.995) - 3.716).abs() < 6e-4);
    // Its owners label it 10,000 g/mol.
    assert_within(averages(&export, &Method::default()).mp, 10_000.0, 5.0, "Mp");
}
