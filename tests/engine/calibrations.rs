//! Conversions, broad standards, weights and splines.

use elugram::analysis::{
    Analyser, Broadening, CalibrationSettings, IntervalStudy, KernelChoice, Known, Method, Supplied, calibrate_broad,
    calibrate_table,
};
use elugram::calibration::ViscosityUnit::{DecilitresPerGram, MillilitresPerGram};
use elugram::calibration::{Calibration, CalibrationPoint, Certified, Conversion, Form, MarkHouwink};
use elugram::import::read_cumulative_table;
use elugram::saved::Library;
use elugram::saved::Stored;
use elugram::simulate::{Polymer, as_export};

use crate::command::{Folder, number};
use crate::support::{
    MEDIAN, SPREAD, assert_shown, assert_within, exported, gaussians, line, log_normal, read_measured, results,
    whole_peak, worn_column,
};

const STANDARDS: MarkHouwink = MarkHouwink { k: 1.016e-4, unit: DecilitresPerGram, a: 0.722 };
const SAMPLE: MarkHouwink = MarkHouwink { k: 5e-4, unit: DecilitresPerGram, a: 0.6 };

fn converting(method: Method, standards: MarkHouwink, sample: MarkHouwink) -> Method {
    Method { conversion: Conversion { standards: Some(standards), sample: Some(sample) }, ..method }
}

/// On `curve`, at each mL from 11 to 20, off by `misses` in turn.
fn points(curve: &Calibration, misses: &[f64]) -> Vec<CalibrationPoint> {
    (11..=20)
        .map(f64::from)
        .zip(misses.iter().cycle())
        .map(|(volume, miss)| CalibrationPoint::new(curve.mass(volume) * miss, volume))
        .collect()
}

#[test]
fn a_conversion_matches_its_closed_form_in_either_unit() {
    let in_millilitres = |pair: MarkHouwink| MarkHouwink { k: 100.0 * pair.k, unit: MillilitresPerGram, ..pair };
    let median = (STANDARDS.k / SAMPLE.k * MEDIAN.powf(1.722)).powf(1.0 / 1.6);
    let variance = (SPREAD * 1.722 / 1.6).powi(2);
    for standards in [STANDARDS, in_millilitres(STANDARDS)] {
        for sample in [SAMPLE, in_millilitres(SAMPLE)] {
            let results = results(&log_normal(), &converting(whole_peak(), standards, sample));
            let (averages, shares) = (results.uncorrected.averages, results.assessment.uncorrected);
            for (found, power) in
                [(averages.mn, -0.5), (averages.mp, 0.0), (shares.mv.unwrap(), 0.3), (averages.mw, 0.5)]
            {
                assert_within(found, median * (power * variance).exp(), 0.01, "an average");
            }
            assert_within(
                shares.intrinsic_viscosity.unwrap(),
                5e-4 * (median * (0.3 * variance).exp()).powf(0.6),
                0.01,
                "[η]",
            );
            assert!(
                results.basis.starts_with("universal")
                    && results.basis.contains(sample.unit.name())
                    && results.findings.is_empty()
            );
        }
    }
}

#[test]
fn one_pair_converts_nothing_and_a_wrong_unit_is_doubted() {
    for (standards, sample) in [(Some(STANDARDS), None), (None, Some(SAMPLE))] {
        assert_eq!(Conversion { standards, sample }.apply(&line()), Ok(None));
    }
    let mistaken = converting(whole_peak(), STANDARDS, MarkHouwink { unit: MillilitresPerGram, ..SAMPLE });
    assert!(results(&log_normal(), &mistaken).findings.iter().any(|finding| finding.code() == "unusual-constants"));
    assert!(converting(whole_peak(), STANDARDS, MarkHouwink { k: -1.0, ..SAMPLE }).conversion.apply(&line()).is_err());
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn polymer_chars_polystyrene_curve_converts_to_its_mv() {
    let export = read_measured("polymer-char/polypropylene.xlsx");
    let curve = Calibration::from_coefficients(&[15.670_98, -0.687_383, 0.008_617_67, -5.7726e-5], None).unwrap();
    let pair = |polymer: &str| {
        Library::default()
            .constants
            .iter()
            .find(|entry| entry.polymer == polymer && entry.temperature == 160.0)
            .unwrap()
            .constants
    };
    let results = results(
        &export,
        &converting(Method { supplied: Supplied::of(curve), ..Method::default() }, pair("PS"), pair("PP")),
    );
    let shares = results.assessment.uncorrected;
    println!("Mv {:?}, [η] {:?}", shares.mv, shares.intrinsic_viscosity);
    assert_within(results.uncorrected.averages.mw, 140_724.0, 0.15, "Mw");
    assert_within(shares.mv.unwrap(), 120_780.0, 0.1, "Mv");
    assert_shown(shares.mv.unwrap(), "120682");
    assert_within(shares.intrinsic_viscosity.unwrap(), 0.9192, 0.15, "[η]");
    assert_shown(shares.intrinsic_viscosity.unwrap(), "0.9182");
}

#[test]
fn a_conversion_stretches_an_interval_only_by_its_exponent() {
    let column = calibrate_table(&points(&line(), &[1.03, 0.97]), &CalibrationSettings::default())
        .calibration
        .ok()
        .map(Into::into);
    let plain = Method { supplied: Supplied { calibration: column, ..Supplied::default() }, ..whole_peak() };
    let width = |method: &Method| {
        let [low, high] = IntervalStudy::new(&log_normal(), method, &Analyser::default())
            .unwrap()
            .finish()
            .unwrap()
            .uncorrected
            .mw
            .ends();
        (high / low).ln()
    };
    assert_within(
        width(&converting(plain.clone(), STANDARDS, SAMPLE)),
        width(&plain) * 1.722 / 1.6,
        3.0,
        "the interval's width",
    );
}

#[test]
fn a_broad_standard_gives_back_its_line_with_the_kernel() {
    let column = worn_column();
    let export = exported(&column.inject(&Polymer::LogNormal { mn: 40e3, dispersity: 2.0 }, 1));
    let (median, spread) = (40e3 * 2f64.sqrt(), 2f64.ln().sqrt());
    let shares = [(-1.644_854, 0.05), (-0.841_621, 0.2), (0.0, 0.5), (0.841_621, 0.8), (1.644_854, 0.95)];
    let cumulative =
        Known::Cumulative(shares.map(|(z, below): (f64, f64)| [median * (z * spread).exp(), below]).to_vec());
    for (known, slope) in [(Known::Averages { mn: 40e3, mw: 80e3 }, "-0.3499"), (cumulative, "-0.3498")] {
        let method = Method {
            broadening: Broadening { kernel: KernelChoice::Given(column.kernel.clone()), ..Broadening::default() },
            ..Method::default()
        };
        let found = calibrate_broad("", &export, &method, &known, &CalibrationSettings::default()).calibration.unwrap();
        let misses = [14.0, 15.5, 17.0].map(|volume| 100.0 * (found.curve.mass(volume) / line().mass(volume) - 1.0));
        println!("slope {:.4}, masses off by {misses:.2?} %", found.curve.slope(15.5));
        assert_within(found.curve.slope(15.5), -0.35, 0.33, "the slope");
        assert_shown(found.curve.slope(15.5), slope);
        assert!(misses.iter().all(|miss| miss.abs() < 0.45) && found.kernel.is_some());
    }
}

#[test]
fn without_the_kernel_the_line_is_rotated_by_the_broadening() {
    let folder = Folder::new();
    let averages = [-0.5, 0.5].map(|power| MEDIAN * (power * SPREAD.powi(2)).exp());
    let broad = format!(
        "calibrate-broad run.csv --averages {},{} --baseline 8,22 --limits 8,22 --output line.json",
        averages[0], averages[1]
    );
    // A sharp SD of 0.8 mL, by itself and with a kernel of 0.6 mL.
    for (sd, kernel, slope) in [(0.8, "", -0.35), (1.0, " --sigma 0.6", -0.35), (1.0, "", -0.28)] {
        folder.write("run.csv", as_export(&gaussians(&[[15.0, sd, 100.0]])));
        let coefficients = &folder.json(&format!("{broad}{kernel}"))["coefficients"];
        assert_within(number(&coefficients[1]), slope, 0.1, "the slope");
        assert_within(number(&coefficients[0]), 4.95 - 15.0 * slope, 0.1, "the intercept");
    }
    let twice = folder.json("analyze run.csv --calibration line.json --baseline 8,22 --limits 8,22 --sigma 0.6 --json");
    assert_within(number(&twice["uncorrected"]["mn"]), averages[0], 1e-6, "the standard's own Mn");
    assert!(twice["cautions"][0].as_str().unwrap().contains("twice"));
    assert!(
        folder
            .run("calibrate-broad run.csv --averages 90000,40000 --output line.json")
            .2
            .contains("at least 1.05 times Mn")
    );
}

#[test]
fn a_cumulative_table_is_read_from_either_end_and_in_fractions() {
    for text in ["M\t%\n1000\t0\n5000\t25 %\n20k\t75\n90000\t100", "75 5000\n25 20000", "20000;0,75\n5000;0,25"] {
        assert_eq!(read_cumulative_table(text.as_bytes()).unwrap(), [[5e3, 0.25], [2e4, 0.75]], "{text}");
    }
    assert!(
        read_cumulative_table(b"1000 10\n2000 50\n3000 40").is_err()
            && read_cumulative_table(b"1000 10\n2000 150").is_err()
    );
}

#[test]
fn a_weight_of_two_counts_a_point_twice() {
    let once = points(&line(), &[1.1, 1.0, 0.95]);
    let certificates = vec![Certified { mp: once[0].mp, weight: Some(2.0), dispersity: None }];
    let weighted =
        calibrate_table(&once, &CalibrationSettings { certificates, order: Some(3), ..CalibrationSettings::default() });
    let twice = Calibration::fit(&[&once[..], &once[..1]].concat(), 3).unwrap();
    assert_within(weighted.calibration.unwrap().curve.mass(12.0), twice.mass(12.0), 1e-9, "the mass");
    assert!((Calibration::fit(&once, 3).unwrap().mass(12.0) / twice.mass(12.0) - 1.0).abs() > 1e-3);
}

#[test]
fn leaving_one_out_shows_a_stray_standard_and_advises_the_true_order() {
    let mut stray = points(&line(), &[1.0]);
    stray[9].mp *= 1.25;
    let row =
        &calibrate_table(&stray, &CalibrationSettings { order: Some(1), ..CalibrationSettings::default() }).rows[9];
    assert!((row.left_out.unwrap() + 20.0).abs() < 1e-6 && row.residual.unwrap() > -15.0);

    let cubic = Calibration::from_coefficients(&[22.0, -2.8, 0.155, -0.0033], None).unwrap();
    for (curve, order) in [(line(), 1), (cubic, 3)] {
        let advice = calibrate_table(&points(&curve, &[1.02, 0.98]), &CalibrationSettings::default()).advice.unwrap();
        assert_eq!(advice.order, order, "{}", advice.describe());
    }
}

#[test]
fn a_spline_meets_every_point_and_falls_where_a_polynomial_turns() {
    let step = [(10.0, 6.5), (10.3, 5.6), (14.0, 5.5), (15.0, 4.0), (19.0, 3.9), (19.4, 2.5)];
    let mut points = step.map(|(volume, log_mass)| CalibrationPoint::new(10f64.powf(log_mass), volume));
    assert!(Calibration::fit(&points, 5).is_err());
    let spline = Calibration::fit_as(&points, Form::Spline).unwrap();
    assert!(points.iter().all(|point| spline.residual(point).abs() < 1e-9));
    for volume in (0..1200).map(|i| 9.005 + f64::from(i) / 100.0) {
        let secant = (spline.log_mass(volume + 1e-5) - spline.log_mass(volume - 1e-5)) / 2e-5;
        assert!(secant < 0.0 && (spline.slope(volume) - secant).abs() < 1e-6);
    }
    let column = elugram::analysis::ColumnCalibration::from(spline);
    assert_eq!(Stored::from_json(column.to_json().as_bytes()), Ok(column));
    points[2].volume = 15.5;
    assert!(Calibration::fit_as(&points, Form::Spline).is_err());
}
