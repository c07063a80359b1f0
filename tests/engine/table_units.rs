//! The units of a plain table's axis, the kinds of distribution, and the decimal mark of the CSV that is written.

use std::f64::consts::LN_10;

use elugram::analysis::{Method, Supplied, analyze};
use elugram::distribution::Averages;
use elugram::import::{ImportError, import};
use proptest::prelude::*;

use crate::command::Folder;
use crate::import::seeded;
use crate::support::{MEDIAN, SPREAD, assert_within, whole_peak};

fn averages(text: &str, method: &Method) -> Averages {
    analyze(&import(text.as_bytes()).unwrap(), method).unwrap().1.uncorrected.averages
}

/// The peak of `support::log_normal`, every so many seconds. `axis` spells them.
pub fn run_text(heading: &str, step: usize, axis: impl Fn(u32) -> String) -> String {
    let height = |seconds: u32| 100.0 * (-0.5 * ((f64::from(seconds) / 60.0 - 15.0) / 0.8).powi(2)).exp();
    let rows: String =
        (300..1500).step_by(step).map(|seconds| format!("{};{:.4}\n", axis(seconds), height(seconds))).collect();
    format!("{heading}\n{rows}")
}

pub fn clock(seconds: u32) -> String {
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

#[test]
fn an_axis_in_any_unit_gives_the_same_masses() {
    let texts = [
        run_text("Time;RI", 3, clock),
        run_text("Time;RI", 3, clock).replace(';', ","),
        run_text("Time (h:mm:ss);RI", 3, |seconds| clock(seconds) + ",00"),
        run_text("", 3, |seconds| format!("{}:{:02}.0", seconds / 60, seconds % 60)),
        run_text("Started at 9:30:00 by AB\nTime;Remark;RI", 3, |seconds| clock(seconds) + ";checked"),
        run_text("Time (ms);RI", 3, |seconds| (1000 * seconds).to_string()),
        run_text("t;RI\nms;mV", 3, |seconds| (1000 * seconds).to_string()),
        run_text("Time [h];RI", 3, |seconds| (f64::from(seconds) / 3600.0).to_string()),
        run_text("Volume (µL);RI", 3, |seconds| (seconds * 50 / 3).to_string()),
        run_text("Clock;Time (s);RI", 3, |seconds| format!("{};{seconds}", clock(40_000 + seconds))),
    ];
    for text in texts {
        assert_within(averages(&text, &whole_peak()).mw, MEDIAN * (SPREAD * SPREAD / 2.0).exp(), 0.01, &text[..40]);
    }
}

#[test]
fn a_time_of_day_counts_from_its_first_row_and_says_so() {
    let export = import(run_text("Time;RI", 3, |seconds| clock(50_100 + seconds)).as_bytes()).unwrap();
    assert_eq!((export.run.detectors[0].axis[0], export.run.detectors[0].axis[20]), (0.0, 1.0));
    assert!(export.notices.len() == 1 && export.notices[0].contains("14:00:00"));
}

#[test]
fn a_table_of_slices_is_a_run_that_brings_its_curve() {
    let text = run_text("RT (min);LogM;Response", 3, |seconds| {
        let minutes = f64::from(seconds) / 60.0;
        format!("{minutes};{:.4}", 10.2 - 0.35 * minutes)
    });
    for method in [whole_peak(), Method { supplied: Supplied::default(), ..whole_peak() }] {
        assert_within(averages(&text, &method).mw, MEDIAN * (SPREAD * SPREAD / 2.0).exp(), 0.01, "Mw");
    }
    let without_signal: String = text.lines().map(|line| line.rsplit_once(';').unwrap().0.to_owned() + "\n").collect();
    assert_eq!(import(without_signal.as_bytes()), Err(ImportError::OnlyCalibration));
}

/// The headings; and a row's cells from M, dw/dlog M and the slice's width in decades.
type Spelling = (&'static str, fn(f64, f64, f64) -> Vec<f64>);

const DISTRIBUTIONS: [Spelling; 11] = [
    ("M (g/mol),dwt/dM", |mass, density, _| vec![mass, density / mass]),
    ("Mw(g/mol),dW/d(log M)", |mass, density, _| vec![mass, density]),
    ("ln M,dw/dlnM", |mass, density, _| vec![mass.ln(), density / LN_10]),
    ("M,W(log M)\nkDa,-", |mass, density, _| vec![mass / 1e3, density]),
    ("log M,Weight fraction", |mass, density, width| vec![mass.log10(), density * width]),
    ("log M,Weight fraction", |mass, density, _| vec![mass.log10(), density]),
    ("Molar mass,wt %", |mass, density, width| vec![mass, 100.0 * density * width]),
    ("M,w(M)", |mass, density, _| vec![mass, density / mass / LN_10]),
    ("M,dn/dlogM", |mass, density, _| vec![mass, density / mass]),
    ("RT (min),MW,dW/dLogM", |mass, density, _| vec![30.0 - 3.0 * mass.log10(), mass, density]),
    ("Height,MW,Cumulative %,dW/dLogM", |mass, density, width| vec![density * width, mass, mass.log10(), density]),
];

/// A log-normal about 10⁵ g/mol with that SD in decades, on so many slices, whose widths grow by `bend`.
pub fn distribution_text(spelling: usize, sd: f64, bend: f64, count: u32) -> String {
    let (heading, cells) = DISTRIBUTIONS[spelling];
    let row = |i: u32| {
        let x = 2.0 * f64::from(i) / f64::from(count) - 1.0;
        let (z, width) = (8.0 * (x + bend * x * x), 16.0 * sd * (1.0 + 2.0 * bend * x) / f64::from(count));
        let density = (-0.5 * z * z).exp() / (sd * std::f64::consts::TAU.sqrt());
        cells(10f64.powf(5.0 + sd * z), density, width)
            .iter()
            .map(|cell| format!("{cell:.7e}"))
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    format!("{heading}\n{}", (0..=count).map(row).collect::<String>())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_kind_of_distribution_gives_its_averages(spelling in 0..DISTRIBUTIONS.len(), sd in 0.1..0.35_f64, bend in 0.1..0.25_f64) {
        let found = averages(&distribution_text(spelling, sd, bend, 400), &Method::default());
        let factor = ((sd * LN_10).powi(2) / 2.0).exp();
        assert_within(found.mn, 1e5 / factor, 0.05, DISTRIBUTIONS[spelling].0);
        assert_within(found.mw, 1e5 * factor, 0.05, DISTRIBUTIONS[spelling].0);
    }
}

#[test]
fn the_command_writes_csv_with_decimal_commas() {
    let folder = Folder::new();
    folder.write("run.csv", run_text("Time;RI", 3, clock));
    for command in ["analyze run.csv --coefficients 10.2,-0.35 --csv", "deconvolve run.csv --sigma 0.1"] {
        let (points, commas) = (folder.run(command).1, folder.run(&format!("{command} --csv-decimal comma")).1);
        let numbers = |csv: &str, delimiter: u8, mark: char| -> Vec<f64> {
            let rows = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(csv.as_bytes()).into_records();
            let cells = rows.flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>());
            cells.filter(|cell| cell.contains(mark)).filter_map(|cell| cell.replace(mark, ".").parse().ok()).collect()
        };
        assert!(numbers(&points, b',', '.').len() > 5 && numbers(&commas, b';', '.').is_empty(), "{commas}");
        assert_eq!(numbers(&commas, b';', ','), numbers(&points, b',', '.'));
    }
    // The second replaces the first, which it knows for a report.
    for _ in 0..2 {
        assert!(folder.run("report run.csv --coefficients 10.2,-0.35 --output report.csv --csv-decimal comma").0);
    }
}
