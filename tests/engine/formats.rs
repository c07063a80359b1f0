//! Each vendor's format, on measured and on simulated files.

use elugram::analysis::{Method, Supplied, analyze};
use elugram::import::{Column, DecimalMark, ImportError, Layout, import, import_file, unpack};
use elugram::trace::{AxisUnit, DetectorRole};

use crate::command::{Folder, number};
use crate::support::{assert_within, read_measured};

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/simulated-{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The counts and last times are those that the files state, or their rows show.
#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn measured_files_open_with_their_points_and_units() {
    use AxisUnit::{Minutes, Seconds};
    let cases = [
        ("andi/hydrolysate.cdf", "andi", Some(Seconds), 1, 7201, 3600.4),
        ("chromeleon/chromeleon_comma.txt", "chromeleon", Some(Minutes), 1, 3241, 54.0),
        ("omnisec/triple.txt", "omnisec", Some(Minutes), 5, 7165, 23.880),
        ("astra/protein.csv", "astra", Some(Minutes), 4, 2849, 44.646),
        ("polymer-char/polypropylene.xlsx", "polymer-char", Some(Minutes), 2, 1920, 31.983),
        ("shimadzu/multichannel_chrom.txt", "shimadzu", Some(Minutes), 9, 3360, 28.002),
        ("tosoh/ps_standard_3.txt", "tosoh", Some(Minutes), 1, 18_001, 30.0),
        ("tosoh/sample_gpc_data.txt", "tosoh", Some(Minutes), 1, 18_001, 30.0),
        ("tosoh/three_pmma_runs.csv", "delimited", None, 3, 18_001, 30.0),
    ];
    for (file, format, unit, detectors, points, end) in cases {
        let export = read_measured(file);
        let first = export.usual_detector().unwrap();
        assert_eq!(
            (export.format, export.run.unit, export.run.detectors.len(), first.axis.len()),
            (format, unit, detectors, points),
            "{file}"
        );
        assert_within(*first.axis.last().unwrap(), end, 0.01, file);
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn signals_have_the_extremes_that_their_files_state() {
    let export = read_measured("chromeleon/chromeleon_comma.txt");
    let (low, high) = export.run.detectors[0].extremes();
    assert!((low + 0.7749).abs() < 1e-6 && (high - 210.061_603).abs() < 1e-6);
    // Its peak table gives 187,219 µV above a baseline near zero.
    let shimadzu = read_measured("shimadzu/multichannel_chrom.txt");
    let channel = shimadzu.run.detector_named("Detector A-Ch2").unwrap();
    assert_within(channel.signal[channel.axis.partition_point(|time| *time < 15.361)], 187.219, 2.0, "mV");
}

#[test]
fn simulated_workbooks_and_netcdf_hold_their_peak() {
    for (name, format, apex) in
        [("sheet.xlsx", "spreadsheet", 15.0), ("andi.cdf", "andi", 900.0), ("polymer-char.xls", "polymer-char", 15.0)]
    {
        let export = import(&fixture(name)).unwrap();
        let detector = export.usual_detector().unwrap();
        assert_eq!(
            (export.format, detector.axis.len(), detector.axis[70], detector.signal[70]),
            (format, 141, apex, detector.extremes().1)
        );
    }
}

#[test]
fn an_old_polymer_char_workbook_is_converted_by_mark_houwink_despite_a_faulty_container() {
    let mut bytes = fixture("polymer-char.xls");
    // The root entry now claims the workbook's sectors too, and the last sector is short.
    let root = bytes.windows(6).position(|window| window == b"R\0o\0o\0").unwrap();
    bytes[root + 116..root + 124].copy_from_slice(&[0, 0, 0, 0, 0, 2, 0, 0]);
    bytes.truncate(bytes.len() - 100);
    let export = import(&bytes).unwrap();
    let (_, results) = analyze(&export, &Method::default()).unwrap();
    assert_within(results.uncorrected.averages.mp, 10f64.powf(4.75) * 0.5f64.powf(1.0 / 1.7), 0.01, "Mp");
    assert!(results.basis.contains("Mark-Houwink") && export.run.sample_name.unwrap() == "Simulated PP");
}

#[test]
fn a_vendors_binary_file_is_refused_with_what_to_export() {
    let compound = [&b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"[..], &[0; 600]].concat();
    let cases = [
        ("a.lcd", &compound[..], "LabSolutions"),
        ("a.AFE8", b"\x1f\x8b\x08\0\0", "ASTRA"),
        ("a.dat", b"\0\x01\x02\x03", "EZChrom"),
        ("a.txt", &compound, ".lcd"),
        ("a", b"%PDF-1.7\n", "PDF"),
    ];
    for (name, bytes, word) in cases {
        let message = import_file(name, bytes, &|_| Layout::default()).unwrap_err().to_string();
        assert!(message.contains(word) && message.contains("export"), "{message}");
    }
}

fn rows(row: impl Fn(u32) -> String) -> String {
    (1..=30).map(|i| row(i) + "\n").collect()
}

#[test]
fn tosoh_chromatograms_side_by_side_keep_their_own_axes_and_names() {
    // The second is sampled half as often, and so ends halfway down.
    let table = rows(|i| {
        let second = if i <= 15 { format!("{:.2}\t-{i}.5", f64::from(i) / 5.0) } else { "\t".to_owned() };
        format!("{:.2}\t{i}.25\t{second}", f64::from(i) / 10.0)
    });
    for (second_run, names) in [("RSLT0001", ["RI", "UV"]), ("RSLT0002", ["RSLT0001 RI", "RSLT0002 UV"])] {
        let text = format!("RSLT0001 (Chromatogram RI)\t\t{second_run} (Chromatogram UV)\t\nX:\tY:\tX:\tY:\n{table}");
        let export = import(text.as_bytes()).unwrap();
        assert_eq!((export.format, export.run.unit, &export.notices[..]), ("tosoh", Some(AxisUnit::Minutes), &[][..]));
        let found =
            export.run.detectors.iter().map(|own| (&*own.name, own.role, own.axis.len(), own.axis[9], own.signal[9]));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [
                (names[0], DetectorRole::RefractiveIndex, 30, 1.0, 10.25),
                (names[1], DetectorRole::Ultraviolet, 15, 2.0, -10.5)
            ]
        );
    }
}

#[test]
fn what_is_truly_ambiguous_is_asked_and_then_read() {
    let signal = Column::Signal(DetectorRole::Unknown);
    let plain = rows(|i| format!("{i}.5\t{}", 1000 + i));
    let cases = [
        (
            rows(|i| format!("{i};1,{:03}", i)),
            "decimal mark",
            Layout { decimal: Some(DecimalMark::Point), ..Layout::default() },
        ),
        (
            rows(|i| format!("{i},{i}.5,{}", 1000 + i)),
            "which column",
            Layout { columns: vec![Column::Skip, Column::Axis, signal], ..Layout::default() },
        ),
        (
            format!("t\tfirst\n{}t\tother\n{plain}", rows(|i| format!("{i}.5\t7"))),
            "2 table",
            Layout { table: Some(1), ..Layout::default() },
        ),
    ];
    for (text, words, layout) in cases {
        assert!(
            matches!(import(text.as_bytes()), Err(ImportError::Ambiguous { cause, .. }) if cause.contains(words)),
            "{words}"
        );
        assert_eq!(import_file("", text.as_bytes(), &|_| layout.clone()).unwrap().run.detectors[0].signal[0], 1001.0);
    }
}

#[test]
fn gaps_repeats_uneven_steps_and_a_cut_get_a_notice() {
    let cases = [
        (rows(|i| format!("{}.5,1", if i > 15 { i + 9 } else { i })), "gap"),
        (rows(|i| format!("{}.5,1", i.min(29))), "repeat"),
        (rows(|i| format!("{},1", f64::from(i).powf(1.5))), "uneven"),
        (rows(|i| format!("{i}.5,1")) + "31.", "cut short"),
        (rows(|i| format!("{i}.5,0.1234")) + "31.5,0.1", "cut short"),
        (crate::spellings::plain(1, &[1.0; 40]).lines().take(35).collect::<Vec<_>>().join("\n"), "of 40 points"),
    ];
    for (text, word) in cases {
        assert!(import(text.as_bytes()).unwrap().notices.concat().contains(word), "{word}");
    }
}

#[test]
fn a_distribution_is_recognised_and_gives_its_averages() {
    let log_normal = |i: u32| (2.0 + f64::from(i) / 6.0, (-0.5 * ((f64::from(i) / 6.0 - 2.5) / 0.3).powi(2)).exp());
    let variance = (0.3 * 10f64.ln()).powi(2);
    for (heading, mass) in [("log M", (|log| log) as fn(f64) -> f64), ("Molar mass (g/mol)", |log| 10f64.powf(log))] {
        let export = import(
            format!("{heading},dw/dlogM\n{}", rows(|i| format!("{},{}", mass(log_normal(i).0), log_normal(i).1)))
                .as_bytes(),
        )
        .unwrap();
        let method = Method { supplied: Supplied::of(crate::support::line()), ..Method::default() };
        assert_eq!(export.format, "distribution");
        assert_within(
            analyze(&export, &method).unwrap().1.uncorrected.averages.mw,
            10f64.powf(4.5) * (variance / 2.0).exp(),
            0.01,
            heading,
        );
    }
}

#[test]
fn limits_of_size_are_refused() {
    assert_eq!(import(&vec![b' '; 100_000_001]), Err(ImportError::TooLarge));
    assert_eq!(import("1,2\n".repeat(2_000_001).as_bytes()), Err(ImportError::TooManyPoints));
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("big.csv", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut archive, &vec![0; 100_000_001]).unwrap();
    assert_eq!(unpack("big.zip", archive.finish().unwrap().get_ref()), Some(Err(ImportError::TooLarge)));
}

#[test]
fn the_command_reads_folders_and_archives_and_names_an_ambiguity() {
    let folder = Folder::new();
    folder.write("runs.zip", fixture("runs.zip"));
    folder.write("counted.csv", rows(|i| format!("{i},{i}.5,{}", i % 7)));
    let (succeeded, output, errors) = folder.run("analyze . --coefficients 10,-0.35 --json");
    assert!(
        !succeeded
            && errors.contains("raw.lcd: This is a Shimadzu")
            && errors.contains("--columns")
            && errors.contains("2 of 4"),
        "{errors}"
    );
    let samples: Vec<serde_json::Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(samples.iter().map(|line| line["sample"].as_str().unwrap()).collect::<Vec<_>>(), ["b2", "b10"]);
    assert_eq!(number(&folder.json("inspect counted.csv --columns skip,axis,uv")["detectors"][0]["start"]), 1.5);
}

#[test]
fn labsolutions_averages_are_those_of_its_largest_peak() {
    let table = "[Average Molecular Weight Table(Detector A)]\n# of Peaks\t2\nPeak#\tMn\tMw\t%\n\
                 Total\t900\t30000\t100\n1\t21000\t42000\t75\n2\t150\t160\t25\n";
    let export = import((crate::spellings::plain(1, &[1.0; 20]) + table).as_bytes()).unwrap();
    let results = &export.vendor.results[0];
    assert_eq!((results.detector.as_str(), results.mn, results.mw), ("Detector A-Ch1", Some(21e3), Some(42e3)));
}
