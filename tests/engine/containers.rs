//! Workbooks, netCDF files and archives, with what their formats allow and few programs write.

use elugram::analysis::{Integration, Method, Supplied, analyze};
use elugram::calibration::Calibration;
use elugram::import::{Export, ImportError, import, unpack};
use elugram::trace::AxisUnit;

use crate::formats::fixture;
use crate::support::assert_within;
use crate::workbooks::{xls_95, zipped};

/// Each fixture holds a Gaussian at 15 min with an SD of 0.8 min, and noise of 0.02 % of its height.
#[track_caller]
fn assert_holds_the_peak(export: &Export, name: &str) {
    let curve = Calibration::from_coefficients(&[10.0, -0.35], None).unwrap();
    let integration = Integration::between([10.0, 20.0], [11.0, 19.0]);
    let method = Method { supplied: Supplied::of(curve), integration, ..Method::default() };
    let averages = analyze(export, &method).unwrap().1.uncorrected.averages;
    let half_variance = (0.8 * 0.35 * 10f64.ln()).powi(2) / 2.0;
    assert_within(averages.mn, 10f64.powf(4.75) * (-half_variance).exp(), 0.5, name);
    assert_within(averages.mw, 10f64.powf(4.75) * half_variance.exp(), 0.5, name);
}

#[test]
fn charts_times_formulas_and_backslashes_leave_a_workbooks_run_as_it_is() {
    for name in ["xls-chart.xls", "xls-mmss.xls", "xlsx-mmss.xlsx", "xls-formula-axis.xls", "xlsx-backslash.xlsx"] {
        assert_eq!(unpack(name, &fixture(name)), None, "{name}");
        let export = import(&fixture(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(export.run.unit.is_some() && export.notices.is_empty(), "{name}: {:?}", export.notices);
        assert_holds_the_peak(&export, name);
    }
}

#[test]
fn an_excel_95_workbook_is_read_with_its_headings() {
    let row = |i: u32| [50.0 * f64::from(i), 100.0 * (-0.5 * ((f64::from(i) / 20.0 - 15.0) / 0.8).powi(2)).exp()];
    let export = import(&xls_95([b"Volume (\xb5L)", b"RI"], &(0..500).map(row).collect::<Vec<_>>())).unwrap();
    assert_eq!((export.run.unit, &*export.run.detectors[0].name), (Some(AxisUnit::Millilitres), "RI"));
    assert_holds_the_peak(&export, "Excel 95");
}

#[test]
fn netcdf_may_have_null_values_milliseconds_an_open_count_and_latin_names() {
    for name in ["andi-null-delay.cdf", "andi-ms.cdf", "andi-streaming.cdf", "andi-latin1.cdf"] {
        let export = import(&fixture(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!((export.run.unit, export.run.detectors[0].axis.len()), (Some(AxisUnit::Seconds), 500), "{name}");
        assert_holds_the_peak(&export, name);
    }
    let name = import(&fixture("andi-latin1.cdf")).unwrap().run.sample_name.unwrap();
    assert!(!name.is_ascii() && name.chars().all(|c| c <= 'ÿ'), "{name}");
}

fn names_in(archive: &[u8]) -> Vec<String> {
    unpack("runs.zip", archive).unwrap().unwrap().into_iter().map(|(name, _)| name).collect()
}

#[test]
fn an_archives_names_are_read_in_their_code_page() {
    assert_eq!(names_in(&fixture("zip-cp437.zip")), ["Lösung 5µL.csv", "Prüfung ä.csv", "Prüfung ö.csv"]);
    // The second byte of 表 is a backslash, which would leave the hidden file `.csv`.
    let (placeholder, name) = (b"NNNNNN.csv", encoding_rs::SHIFT_JIS.encode("試料表.csv").0);
    let mut archive = zipped(&[("NNNNNN.csv".to_owned(), vec![b'1'])]);
    while let Some(at) = archive.windows(placeholder.len()).position(|window| window == placeholder) {
        archive[at..at + name.len()].copy_from_slice(&name);
    }
    assert_eq!(names_in(&archive), ["試料表.csv"]);
}

#[test]
fn a_locked_file_is_refused_for_its_password() {
    assert_eq!(unpack("a.zip", &fixture("zip-password.zip")), Some(Err(ImportError::Password("zip archive".into()))));
    assert_eq!(import(&fixture("xlsx-password.xlsx")), Err(ImportError::Password("workbook".into())));
}
