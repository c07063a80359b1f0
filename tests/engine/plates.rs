//! Plates and resolution, against closed forms and a vendor.

use calamine::{DataType, Reader, Xlsx, open_workbook};
use elugram::analysis::{CalibrationSettings, PlateSettings, test_plates};
use elugram::broadening::Kernel;
use elugram::numeric::{Interval, Line, Random};
use elugram::simulate::as_export;
use elugram::suitability::{PlateCount, decades, plate_number, resolution, slope_resolution};
use elugram::trace::Trace;

use crate::command::{Folder, number};
use crate::support::{assert_shown, assert_within, calibrated, exported, gaussians, line, measured, percent_off};

fn count(trace: &Trace, near: Option<f64>) -> Result<PlateCount, String> {
    test_plates("", &exported(trace), &Default::default(), PlateSettings { near, column_length: None })
        .map(|run| run.test.count)
        .map_err(|error| error.to_string())
}

#[test]
fn equations_1_to_4_give_the_test_vectors() {
    assert_eq!(plate_number(20.0, 0.5), 25_600.0);
    let clean = PlateCount { column_length: Some(600.0), ..count(&gaussians(&[[20.0, 0.125, 100.0]]), None).unwrap() };
    assert_within(clean.plates(), 25_600.0, 0.05, "Eq 1");
    assert_within(clean.per_metre().unwrap(), 25_600.0 / 0.6, 0.05, "Eq 2");
    assert_within(clean.half_height_plates(), 25_600.0, 0.05, "half height");
    assert_within(clean.peak.asymmetry.unwrap(), 1.0, 0.2, "asymmetry");
    assert!((resolution([12.0, 15.0], [0.8, 0.9], [1e5, 1e4]) - 3.529_41).abs() < 1e-5);
    assert!((slope_resolution(-1.0 / 3.0, [0.8, 0.9]) - 3.529_41).abs() < 1e-5);
}

#[test]
fn plates_are_within_1_percent_on_a_noisy_drifting_gaussian() {
    // Each case has its SD in mL, its sampling rate in Hz, and the noise in % of the height with its correlation.
    for (sd, rate, noise, correlation) in
        [(0.125, 1, 0.5, 0.0), (0.125, 1, 0.2, 0.7), (0.06, 1, 0.3, 0.0), (0.125, 10, 1.0, 0.0), (0.25, 2, 0.5, 0.5)]
    {
        let mut worst: f64 = 0.0;
        for seed in 1..=20 {
            let mut random = Random::new(seed);
            let mut error = random.correlated(correlation);
            let trace = Trace::sample(0.0, 1.0 / f64::from(60 * rate), 1800 * rate as usize, |volume| {
                100.0 * (-0.5 * ((volume - 20.0) / sd).powi(2)).exp()
                    + noise * error()
                    + 7.0
                    + volume
                    + 0.02 * volume * volume
            });
            let (found, expected) = (count(&trace, None).unwrap().plates(), (20.0 / sd).powi(2));
            worst = worst.max(100.0 * (found / expected - 1.0).abs());
        }
        println!("SD {sd} mL, {rate} Hz, noise {noise} % with correlation {correlation}: at worst {worst:.2} %");
        assert!(worst < 1.0, "{worst}");
    }
}

#[test]
fn a_tailing_peak_has_the_tangents_of_its_own_derivative() {
    for tau in [0.05, 0.15, 0.3] {
        let profile = Kernel::emg(Line::constant(0.1), Line::constant(tau)).at(20.0);
        let height = |volume: f64| profile.density(volume - 20.0);
        let slope = |volume: f64| (height(volume + 1e-3) - height(volume - 1e-3)) / 2e-3;
        let side = |sign: f64| (1..2000).map(move |i| 20.0 + sign * f64::from(i) * 1e-3);
        let [front, back] = [-1.0, 1.0].map(|sign| {
            let steepest = side(sign).max_by(|a, b| slope(*a).abs().total_cmp(&slope(*b).abs())).unwrap();
            steepest - height(steepest) / slope(steepest)
        });
        let tenth = |sign: f64| (side(sign).find(|&volume| height(volume) < 0.1 * height(20.0)).unwrap() - 20.0).abs();
        let found = count(&Trace::sample(5.0, 1.0 / 60.0, 1500, |volume| 100.0 * height(volume)), None).unwrap();
        assert_within(found.peak.width(), back - front, 1.0, "the width");
        assert_within(found.peak.asymmetry.unwrap(), tenth(1.0) / tenth(-1.0), 3.0, "the asymmetry");
    }
}

/// The vendor measures the trace that it has smoothed, which its workbook holds beside the raw one. Its
/// plates are those at half height.
#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_flow_marker_gives_polymer_chars_plate_count() {
    let path = measured("polymer-char/polypropylene.xlsx");
    let sheet = open_workbook::<Xlsx<_>, _>(path).unwrap().worksheet_range("Data").unwrap();
    let column = sheet[0].iter().position(|heading| heading == "Concentration Smoothed ").unwrap();
    let signal: Vec<f64> = sheet.rows().filter_map(|row| Some(1e3 * row[column].get_float()?)).collect();
    let count = count(&Trace { start: 0.0, step: 1.0 / 60.0, signal }, Some(28.06)).unwrap();
    let plates = count.half_height_plates();
    println!("tangents {:.0}, half height {plates:.0}", count.plates());
    assert_shown(plates, "22758");
    assert_shown(percent_off(plates, 22_445.0), "1.4");
}

#[test]
fn a_peak_without_tangents_is_refused() {
    let two = gaussians(&[[15.0, 0.3, 100.0], [20.0, 0.1, 30.0]]);
    assert_within(count(&two, Some(20.3)).unwrap().plates(), 40_000.0, 0.1, "the chosen peak");
    let refusal = |trace: &Trace, near| count(trace, near).unwrap_err();
    assert!(refusal(&two, Some(10.0)).contains("No peak elutes within"));
    assert!(refusal(&two.map(|_, y| y.min(60.0)), None).contains("cut flat"));
    assert!(refusal(&gaussians(&[[20.0, 0.1, 100.0], [20.3, 0.1, 90.0]]), None).contains("runs into a neighbour"));
    assert!(refusal(&gaussians(&[[20.0, 0.02, 100.0]]), None).contains("Fewer than four points"));
}

#[test]
fn a_cocktail_gives_each_decades_resolution_and_its_valleys() {
    let masses = vec![1e6, 1e5, 1e4, 1e3];
    for (sd, valley) in [(0.2, 0.0), (0.6, 200.0 * (-0.5 * (0.5 / 0.35 / 0.6_f64).powi(2)).exp())] {
        let peaks: Vec<[f64; 3]> =
            masses.iter().map(|mass| [line().volume_of(*mass, Interval::new(5.0, 27.0)).unwrap(), sd, 100.0]).collect();
        let column = calibrated(&[(exported(&gaussians(&peaks)), masses.clone())], &CalibrationSettings::default())
            .calibration
            .unwrap();
        let found = decades(&column.points, &column.curve);
        assert_eq!(found.iter().map(|decade| decade.masses[1]).collect::<Vec<_>>(), masses[1..]);
        for decade in found {
            assert_within(decade.from_peaks, 1.0 / (4.0 * sd * 0.35), 1.0, "Eq 3");
            assert_within(decade.from_slope, 1.0 / (4.0 * sd * 0.35), 1.0, "Eq 4");
        }
        assert!(
            column.valleys.len() == 3 && column.valleys.iter().all(|own| (own.percent - valley).abs() < 0.3),
            "{:?}",
            column.valleys
        );
    }
}

#[test]
fn the_command_prints_plates_and_follows_a_column() {
    let folder = Folder::new();
    for (name, sd, date) in [("old", 0.2, "2026-03-01"), ("new", 0.1, "2026-01-30")] {
        folder.write("solute.csv", as_export(&gaussians(&[[20.0, sd, 100.0]])));
        folder.write("mix.csv", as_export(&gaussians(&[[12.0, sd, 100.0], [15.0, sd, 100.0], [18.0, sd, 100.0]])));
        // These peaks have no width of their own, which is nearly true of chains of very many units.
        folder.json(&format!("calibrate --standard mix.csv=5e6,5e5,5e4 --repeat-unit 10 --shape gaussian --plates solute.csv --column-length 500 --date {date} --output {name}.json"));
    }
    let printed = folder.json("plates solute.csv --column-length 300");
    assert_within(number(&printed["plates"]), 40_000.0, 0.1, "plates");
    assert_within(number(&printed["plates_per_metre"]), 40_000.0 / 0.3, 0.1, "per metre");
    assert_eq!(printed["check"]["verdict"], "pass");
    assert!(folder.run("plates solute.csv --column-length 0.3").2.contains("10 to 10,000 mm"));

    let states = &folder.json("history old.json new.json --json")["states"];
    assert_eq!((&states[0]["name"], &states[1]["days"]), (&"new.json".into(), &30.into()));
    for (state, sd) in [(&states[0], 0.1), (&states[1], 0.2)] {
        assert_within(number(&state["plates_per_metre"]), 2.0 * (20.0_f64 / sd).powi(2), 0.1, "plates");
        assert_within(number(&state["resolution"]), 3.0 / (4.0 * sd), 0.5, "resolution");
        assert_within(number(&state["sigma"]), sd, 3.0, "σ");
    }
}
