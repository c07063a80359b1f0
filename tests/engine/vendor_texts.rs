//! The text exports of EZStart, UNICORN, RepTate and JCAMP-DX, and the headers of Empower, LabSolutions and Chromeleon.

use elugram::analysis::{Method, analyze};
use elugram::import::{Export, ImportError, import};
use elugram::trace::{AxisUnit, DetectorRole};
use proptest::prelude::*;

use crate::import::seeded;
use crate::support::{assert_within, read_measured};

fn read(text: &str) -> Export {
    import(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn channels(export: &Export) -> Vec<(&str, DetectorRole)> {
    export.run.detectors.iter().map(|detector| (detector.name.as_str(), detector.role)).collect()
}

pub fn ezstart_text(first: &[i32], second: &[i32]) -> String {
    let numbers: String = first.iter().chain(second).map(|count| format!("{count}\n")).collect();
    format!(
        "Version:\t3\nSample ID:\tlot 7\nAcquisition Date and Time:\t1/2/2026 9:00:00 AM\nSampling Rate:\t2.000000\t0.500000\tHz\n\
         Total Data Points:\t{}\t{}\tPts.\nX Axis Title:\tMinutes\tMinutes\nY Axis Title:\tmVolts\tmAU\n\
         X Axis Multiplier:\t0.016667\t0.016667\nY Axis Multiplier:\t0.25\t2\n{numbers}",
        first.len(),
        second.len()
    )
}

/// The conductivity is read half as often, and the fractions' labels look like numbers.
pub fn unicorn_text(signal: &[i32]) -> String {
    let row = |(i, value): (usize, &i32)| {
        let conductivity = if 2 * i < signal.len() { format!("{}\t19.5", i as f64 / 2.0) } else { "\t".to_owned() };
        format!("{}\t{value}\t{conductivity}\t{i}\t\"{i}\"\t{i}\t0\n", i as f64 / 4.0)
    };
    "Chrom.1\t\tChrom.1\t\tChrom.1\t\tChrom.1\t\nUV 1_280\t\tCond\t\tFraction\t\tUV 1_280@01,BASEM\t\nml\tmAU\tml\tmS/cm\tml\tFraction\tml\tmAU\n"
        .to_owned()
        + &signal.iter().enumerate().map(row).collect::<String>()
}

/// A log-normal about 10⁵ g/mol with an SD of 0.2 decades, whose masses are in units of `unit` g/mol.
pub fn reptate_text(unit: f64) -> String {
    let row =
        |i: i32| format!("{}\t{}\r", 10f64.powf(5.0 + f64::from(i) / 20.0) / unit, (-f64::from(i * i) / 32.0).exp());
    "Mn=90;Mw=111;PDI=1.24\r".to_owned() + &(-24..=24).map(row).collect::<String>()
}

/// A number with its sign and first digit as one of `letters`, which stand for 0 to 9 and then −1 to −9.
fn lettered(value: i32, letters: &str) -> String {
    let digits = value.abs().to_string();
    let first = usize::from(digits.as_bytes()[0] - b'0') + if value < 0 { 9 } else { 0 };
    format!("{}{}", &letters[first..=first], &digits[1..])
}

/// The signal as plain, packed, squeezed or differenced numbers, or as pairs.
pub fn jcamp_text(signal: &[i32], form: u8) -> String {
    let squeezed = |value: &i32| lettered(*value, "@ABCDEFGHIabcdefghi");
    let line = |start: usize| {
        let values = &signal[start..(start + 7).min(signal.len())];
        let numbers: String = match form {
            0 => values.iter().map(|value| format!(" {value}")).collect(),
            1 => values.iter().map(|value| format!("{value:+}")).collect(),
            2 => values.iter().map(squeezed).collect(),
            3 => {
                // The line runs on to the next one's first value, which that repeats as a check.
                let steps: Vec<i32> = signal[start..].windows(2).take(7).map(|pair| pair[1] - pair[0]).collect();
                let token = |equal: &[i32]| {
                    lettered(equal[0], "%JKLMNOPQRjklmnopqr") + ["", "", "T", "U", "V", "W", "X", "Y"][equal.len()]
                };
                squeezed(&values[0]) + &steps.chunk_by(|a, b| a == b).map(token).collect::<String>()
            }
            _ => {
                return (start..).zip(values).map(|(i, value)| format!("{}, {value}; ", 20 + i)).collect::<String>()
                    + "\n";
            }
        };
        format!("{}{numbers} $$ a comment\n", 20 + start)
    };
    let (count, rows) = (signal.len(), (0..signal.len()).step_by(7).map(line).collect::<String>());
    let table = if form < 4 { "##XYDATA= (X++(Y..Y))" } else { "##XYPOINTS= (XY..XY)" };
    format!(
        "##TITLE= lot 7\n##JCAMP-DX= 5.01\n##DATA TYPE= CHROMATOGRAM\n##XUNITS= MINUTES\n##YUNITS= nRIU\n##XFACTOR= 0.25\n\
         ##YFACTOR= 0.5\n##FIRSTX= 5\n##LASTX= {}\n##NPOINTS= {count}\n{table}\n{rows}##END=\n",
        (19 + count) as f64 / 4.0
    )
}

/// With stretches that are level, so that counts occur.
fn signals() -> impl Strategy<Value = Vec<i32>> {
    prop::collection::vec(prop_oneof![Just(0), -3..3, -900_000..900_000], 24..60)
}

fn scaled(signal: &[i32], factor: f64) -> Vec<f64> {
    signal.iter().map(|value| f64::from(*value) * factor).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn ezstarts_channels_read_back(first in signals(), second in signals(), delimiter in prop::sample::select(vec!["\t", ",", ";", " "])) {
        let export = read(&ezstart_text(&first, &second).replace('\t', delimiter));
        prop_assert_eq!((export.format, export.run.unit, export.run.sample_name.as_deref()), ("ezstart", Some(AxisUnit::Seconds), Some("lot 7")));
        let [a, b] = &export.run.detectors[..] else { panic!("two channels") };
        prop_assert_eq!((&a.signal, &b.signal), (&scaled(&first, 0.25), &scaled(&second, 2.0)));
        prop_assert_eq!((a.axis[10], b.axis[10], b.role), (5.0, 20.0, DetectorRole::Ultraviolet));
    }

    #[test]
    fn unicorns_curves_read_back(signal in signals(), has_commas: bool) {
        let text = unicorn_text(&signal);
        let export = read(&if has_commas { text.replace('\t', ";").replace('.', ",") } else { text });
        prop_assert_eq!((export.format, export.run.unit, &export.run.sample_name), ("unicorn", Some(AxisUnit::Millilitres), &None));
        let expected = [("UV 1_280", DetectorRole::Ultraviolet), ("Cond", DetectorRole::Auxiliary), ("UV 1_280@01,BASEM", DetectorRole::Auxiliary)];
        prop_assert_eq!(channels(&export), expected);
        prop_assert_eq!(&export.run.detectors[0].signal, &scaled(&signal, 1.0));
        prop_assert_eq!((export.run.detectors[1].axis.len(), export.notices.len()), (signal.len().div_ceil(2), 0));
    }

    #[test]
    fn jcamp_reads_back_in_every_form(signal in signals(), form in 0..5_u8) {
        let export = read(&jcamp_text(&signal, form));
        let detector = &export.run.detectors[0];
        prop_assert_eq!((export.format, export.run.unit, detector.role), ("jcamp-dx", Some(AxisUnit::Minutes), DetectorRole::RefractiveIndex));
        prop_assert_eq!(&detector.signal, &scaled(&signal, 0.5));
        prop_assert!((detector.axis[12] - 8.0).abs() < 1e-12 && export.notices.is_empty());
    }

    #[test]
    fn a_reptate_distribution_gives_its_averages_in_either_unit(is_in_kilograms: bool, delimiter in prop::sample::select(vec!["\t", " ", ","])) {
        let export = read(&reptate_text(if is_in_kilograms { 1e3 } else { 1.0 }).replace('\t', delimiter));
        let mw = analyze(&export, &Method::default()).unwrap().1.uncorrected.averages.mw;
        assert_within(mw, 1e5 * ((0.2 * 10f64.ln()).powi(2) / 2.0).exp(), 0.001, "Mw");
    }
}

#[test]
fn jcamp_pages_are_channels_and_a_spectrum_or_a_lost_line_is_refused() {
    let page =
        |name: &str| format!("##PAGE= {name}\n##DATA TABLE= (T++(A..A)), XYDATA\n0 1 2 3 4 5 6\n6 7 8 9 10 11\n");
    let header = "##TITLE= lot 7\n##JCAMP-DX= 5.01\n##NTUPLES= HPLC\n##SYMBOL= A, T\n##UNITS= mAU, SECONDS\n##VAR_DIM= 11, 11\n\
                  ##FIRST= 1, 0\n##LAST= 11, 20\n##FACTOR= 3, 2\n";
    let export = read(&format!("{header}{}{}##END=", page("254 nm"), page("280 nm")));
    assert_eq!(channels(&export), [("254 nm", DetectorRole::Ultraviolet), ("280 nm", DetectorRole::Ultraviolet)]);
    let detector = &export.run.detectors[1];
    assert_eq!((export.run.unit, detector.axis[4], detector.signal[4]), (Some(AxisUnit::Seconds), 8.0, 15.0));
    assert_eq!(export.runs_side_by_side(""), None);

    let text = jcamp_text(&(0..40).map(|i| i * i).collect::<Vec<_>>(), 3);
    let spectrum = text.replace("MINUTES", "1/CM").replace("CHROMATOGRAM", "INFRARED SPECTRUM");
    assert!(matches!(import(spectrum.as_bytes()), Err(ImportError::Foreign { .. })));
    let lacking: Vec<&str> = text.lines().filter(|line| !line.starts_with("27")).collect();
    assert!(import(lacking.join("\n").as_bytes()).unwrap_err().to_string().contains("line 13 does not continue"));
}

#[test]
fn an_ezstart_export_of_another_length_than_it_states_is_noticed() {
    let text = ezstart_text(&[1; 20], &[2; 20]);
    assert_eq!(
        read(text.strip_suffix("2\n2\n").unwrap()).notices,
        ["Channel 2 has 18 of 20 points: the file may be cut short."]
    );
    assert!(import((text + "2\n").as_bytes()).unwrap_err().to_string().contains("more points than it states"));
}

fn rows(row: impl Fn(f64) -> String) -> String {
    (0..20).map(|i| row(f64::from(i) / 4.0) + "\n").collect()
}

#[test]
fn empowers_values_may_look_like_numbers_and_its_signals_be_wavelengths() {
    let data = rows(|time| format!("{time}\t7.5"));
    let headers = [
        ("\"SampleName\"\t\"Channel\"\n\"14\"\t\"410\"\n", "14"),
        ("\"SampleName\"\t\"Channel\"\n\"E1\"\t\"410 \"\n", "E1"),
        ("\"Channel\"\t\"Operator\"\t\"SampleName\"\n\"W2414\"\t\"\"\t\"1e5\"\n", "1e5"),
        ("\"SampleName\"\t\"14\"\n\"Channel\"\t\"410\"\n", "14"),
        ("\"Channel\"\t\"410\"\n\"SampleName\"\t\"Vial\"\n", "Vial"),
    ];
    for (header, name) in headers {
        let export = read(&format!("{header}{data}"));
        let detector = &export.run.detectors[0];
        assert_eq!(
            (export.run.sample_name.as_deref(), detector.role, detector.axis.len()),
            (Some(name), DetectorRole::RefractiveIndex, 20),
            "{header}"
        );
    }
    assert_eq!(read(&format!("\"SampleName\"\n\"14\"\n{data}")).run.sample_name.unwrap(), "14");

    let data = rows(|time| format!("{time}\t1.5\t2.5"));
    let export =
        read(&format!("\"SampleName\"\t\"Channel\"\n\"lot 7\"\t\"2998\"\nWavelength\t254\t280.5\nTime\n{data}"));
    assert_eq!(channels(&export), [("254 nm", DetectorRole::Ultraviolet), ("280.5 nm", DetectorRole::Ultraviolet)]);
    assert_eq!(export.run.sample_name.unwrap(), "lot 7");
}

#[test]
fn labsolutions_opens_on_the_refractometer_and_shows_the_polymers_result() {
    let channel = |name: &str, more: &str| {
        format!(
            "[LC Chromatogram(Detector {name}-Ch1)]\n{more}R.Time (min)\tIntensity\n{}\n",
            rows(|time| format!("{time}\t7"))
        )
    };
    let table = |name: &str| {
        format!(
            "[Average Molecular Weight Table(Detector {name})]\nPeak#\tMn\tMw\t%\n1\t30000\t45000\t40\n2\t203\t211\t60\n\n"
        )
    };
    let channels_text = channel("A", "Wavelength(nm)\t270nm\n") + &channel("B", "");
    let export = read(&(table("A") + &table("B") + &channels_text));
    assert_eq!(
        channels(&export),
        [("Detector A-Ch1", DetectorRole::Ultraviolet), ("Detector B-Ch1", DetectorRole::RefractiveIndex)]
    );
    assert_eq!(export.usual_detector().unwrap().name, "Detector B-Ch1");
    assert_eq!(export.vendor.results[0].mw, Some(45e3));
    assert_eq!(read(&(table("A") + &channels_text)).usual_detector().unwrap().name, "Detector A-Ch1");
}

#[test]
fn chromeleon_names_its_sample_by_several_keys_and_its_detector_by_its_unit() {
    let data = rows(|time| format!("{time}\t15\t7"));
    for key in ["Name", "Injection", "Sample Name"] {
        let export = read(&format!(
            "Channel\tChannel_1\n{key}\tlot 7\nChromatogram Data:\nTime (min)\tStep (s)\tValue (µRIU)\n{data}"
        ));
        assert_eq!(
            (export.run.sample_name.as_deref(), channels(&export)),
            (Some("lot 7"), vec![("Channel_1", DetectorRole::RefractiveIndex)])
        );
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn measured_ezstart_unicorn_and_reptate_files_hold_what_their_rows_show() {
    let ezstart = read_measured("ezstart/two_channels.asc");
    for (detector, greatest) in ezstart.run.detectors.iter().zip([45.257, 0.883]) {
        assert_eq!((detector.axis.len(), detector.axis[6000]), (6001, 3000.0));
        assert_within(detector.extremes().1, greatest, 1e-9, "maximum");
    }
    let unicorn = read_measured("unicorn/curves.csv");
    assert_eq!((ezstart.run.detectors.len(), &*unicorn.usual_detector().unwrap().name), (2, "UV"));
    for (name, count) in [("UV", 27_197), ("Cond", 13_599)] {
        let axis = &unicorn.run.detector_named(name).unwrap().axis;
        assert_eq!((axis.len(), (10.0 * axis[axis.len() - 1]).round()), (count, 226.0));
    }
    // The exact integrals of straight lines between its 41 rows, by NumPy. The trapezoid rule gives 162,261 and 255,324.
    let averages =
        analyze(&read_measured("reptate/polystyrene.gpc"), &Method::default()).unwrap().1.uncorrected.averages;
    assert_within(averages.mn, 161_710.0, 0.05, "Mn");
    assert_within(averages.mw, 255_222.0, 0.05, "Mw");
}
