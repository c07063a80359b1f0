//! Runs that stand side by side in one table.

use elugram::import::{Export, import};
use proptest::prelude::*;

use crate::command::{Folder, number};
use crate::import::seeded;
use crate::support::{Session, assert_within, read_measured};
use crate::workbooks::xlsx;

/// The rows above the data, where `#` is each run's name; what follows each run's two cells; whether names are given.
const LAYOUTS: [(&str, &str, bool); 8] = [
    ("Time\tIntensity", "", false),
    ("", "", false),
    ("#\t\t\nTime (min)\tRI\t", "\t", true),
    ("#\t\t", "\t", true),
    ("Sample:\t#\nVial\t#7\nx\ty", "", true),
    ("Time (min)\t#", "", true),
    ("#\t\nmin\tmV", "", true),
    ("Time (min)\t# RI (mV)", "", true),
];
const NAMES: [&str; 4] = ["lot 7", "crude", "after 2 days", "film"];

/// The i-th run has so many points from 5 to 25 min, and a peak at 13 + i min. Shorter runs end in `padding`.
pub fn table(layout: usize, counts: &[u32], padding: &str) -> String {
    let (above, gap, _) = LAYOUTS[layout];
    let heading = |line: &str| {
        NAMES[..counts.len()].iter().map(|name| line.replace('#', name)).collect::<Vec<_>>().join("\t") + "\n"
    };
    let row = |row: u32| {
        let cells = |(run, &count): (u8, &u32)| {
            let minutes = 5.0 + 20.0 * f64::from(row) / f64::from(count);
            let height = 100.0 * (-2.0 * (minutes - 13.0 - f64::from(run)).powi(2)).exp();
            if row < count { format!("{minutes:.5}\t{height:.4}{gap}") } else { format!("{padding}\t{padding}{gap}") }
        };
        (0..).zip(counts).map(cells).collect::<Vec<_>>().join("\t") + "\n"
    };
    above.lines().map(heading).chain((0..*counts.iter().max().unwrap()).map(row)).collect()
}

fn runs(bytes: &[u8]) -> Vec<Export> {
    let runs = import(bytes).unwrap().runs_side_by_side("folder/day 1.csv").unwrap_or_default();
    runs.iter().map(|(_, bytes)| import(bytes).unwrap()).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn each_run_comes_back_with_its_name_and_without_its_padding(
        layout in 0..LAYOUTS.len(),
        counts in prop::collection::vec(40..90_u32, 2..=4),
        padding in prop::sample::select(vec!["", "0", "0.0", "#N/A"]),
        container in 0..4,
    ) {
        let text = table(layout, &counts, padding);
        let bytes = match container {
            0 => xlsx(&[("Runs", &text)]),
            1 => text.replace('\t', ",").into_bytes(),
            2 => text.replace('\t', ";").replace('.', ",").into_bytes(),
            _ => text.into_bytes(),
        };
        let runs = runs(&bytes);
        prop_assert_eq!(runs.len(), counts.len());
        for (i, (run, count)) in runs.iter().zip(counts).enumerate() {
            let name = if LAYOUTS[layout].2 { NAMES[i].to_owned() } else { format!("day 1 run {}", i + 1) };
            let [detector] = &run.run.detectors[..] else { panic!("one detector") };
            prop_assert_eq!((run.name(""), detector.axis.len(), &run.notices[..]), (name, count as usize, &[][..]));
            let centre = detector.axis.iter().zip(&detector.signal).map(|(x, y)| x * y).sum::<f64>() / detector.signal.iter().sum::<f64>();
            prop_assert!((centre - 13.0 - i as f64).abs() < 1e-3);
        }
    }
}

#[test]
fn the_channels_of_one_run_stay_together() {
    let data = table(1, &[40; 4], "");
    let detectors = |heading: &str| -> Vec<usize> {
        runs(format!("{heading}\n{data}").as_bytes()).iter().map(|run| run.run.detectors.len()).collect()
    };
    assert_eq!(detectors("Time\tRI\tTime\tUV 254\tTime\tUV 280\tTime\tLS"), [0; 0]);
    assert_eq!(detectors("RI\t\tUV\t\tLS\t\tDP\t\nTime\tSignal\tTime\tSignal\tTime\tSignal\tTime\tSignal"), [0; 0]);
    assert_eq!(detectors("Time\tRI\tTime\tUV\tTime\tRI\tTime\tUV"), [2, 2]);
    assert_eq!(detectors("A\t\t\t\t\t\tB\t\nTime\tRI\tTime\tUV\tTime\tLS\tTime\tRI"), [3, 1]);
}

/// On log M = 10 − 0.35 V, the peak mass of the i-th run.
fn peak_mass(run: usize) -> f64 {
    10f64.powf(10.0 - 0.35 * (13.0 + run as f64))
}

#[test]
fn the_commands_give_each_run_a_line_and_verify_its_report() {
    let folder = Folder::new();
    folder.write("runs.txt", table(2, &[400, 300], "0"));
    let lines = |command: &str| -> Vec<serde_json::Value> {
        folder.run(command).1.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    for command in ["sequence runs.txt --json", "analyze runs.txt --coefficients 10,-0.35 --json"] {
        assert_eq!(lines(command).iter().map(|line| line["sample"].clone()).collect::<Vec<_>>(), ["crude", "lot 7"]);
    }
    // A path leads to one run, and a detector is still chosen among all the file's columns.
    for (file, run) in [("runs.txt/crude", 1), ("runs.txt --detector RI", 0)] {
        let result = folder.json(&format!("analyze {file} --coefficients 10,-0.35 --json"));
        assert_within(number(&result["uncorrected"]["mp"]), peak_mass(run), 0.1, file);
    }
    assert!(folder.run("analyze runs.txt/film --coefficients 10,-0.35").2.contains("holds no such run"));
    assert!(folder.run("report runs.txt --coefficients 10,-0.35 --output report.json").0);
    assert!(folder.run("verify report.json").0 && folder.run("verify report.json runs.txt").0);
}

#[test]
fn each_run_is_an_entry_of_the_page_and_of_its_project() {
    let mut session = Session::with_file("runs.txt", &table(2, &[400, 300], ""));
    let setup = &mut session.bench.shown_mut().setup.calibration;
    (setup.source, setup.coefficients) = (elugram::sequence::CalibrationSource::Coefficients, "10, -0.35".to_owned());
    session.settle();
    let mut reopened = Session::with_file("project.json", &session.saved_project());
    for (run, name) in NAMES[..2].iter().enumerate() {
        reopened.select(name);
        assert_within(reopened.results_of(name).uncorrected.averages.mp, peak_mass(run), 0.1, name);
    }
    assert_eq!(reopened.bench.entries().len(), 2);
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_measured_sheet_of_standards_gives_its_runs_and_its_table() {
    let runs = read_measured("side-by-side/standards.xlsx").runs_side_by_side("standards.xlsx").unwrap();
    assert_eq!((runs.len(), &*runs[28].0), (29, "standards run 29"));
    assert!(runs.iter().all(|(_, bytes)| import(bytes).unwrap().run.detectors[0].axis.len() == 800));
    for file in ["standards.xlsx", "apex_times.csv"] {
        let bytes = std::fs::read(crate::support::measured("side-by-side").join(file)).unwrap();
        let points = elugram::import::read_calibration_table(&bytes, None).unwrap().points(1.0);
        assert_eq!((points.len(), points[2].mp, points[2].volume), (8, 9720.0, 172.8325), "{file}");
    }
}
