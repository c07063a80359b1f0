//! The `elugram` command, as a script would use it.

use std::process::Command;

use elugram::numeric::Random;
use elugram::simulate::{Instrument, Polymer, as_export};
use elugram::trace::Trace;
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{assert_within, gaussians, worn_column};

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    /// Whether it succeeded, and its standard output and error.
    pub fn run(&self, arguments: &str) -> (bool, String, String) {
        let output = Command::new(env!("CARGO_BIN_EXE_elugram"))
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn json_lines(&self, arguments: &str) -> Vec<Value> {
        let (succeeded, output, errors) = self.run(arguments);
        assert!(succeeded, "{errors}");
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn json(&self, arguments: &str) -> Value {
        let (succeeded, output, errors) = self.run(arguments);
        assert!(succeeded, "{errors}");
        serde_json::from_str(&output).unwrap()
    }
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A Gaussian at 15 mL with an SD of 0.5 mL.
pub fn gaussian() -> Trace {
    Trace::sample(8.0, 0.02, 701, |volume| (-0.5 * ((volume - 15.0) / 0.5_f64).powi(2)).exp())
}

#[test]
fn calibrate_takes_the_markers_volume_or_finds_it() {
    let folder = Folder::new();
    let mut standards = String::new();
    for (mass, volume) in [(1e6, 12.0), (1e5, 15.0), (1e4, 18.0)] {
        folder.write(&format!("{mass}.csv"), as_export(&gaussians(&[[volume, 0.2, 1.0], [23.0, 0.1, 1.0]])));
        standards += &format!("--standard {mass}.csv={mass} ");
    }
    for marker in ["23", "auto"] {
        let calibration = folder.json(&format!("calibrate {standards}--marker {marker} --output column.json"));
        assert_within(number(&calibration["marker"]), 23.0, 0.01, marker);
    }
}

#[test]
fn inspect_reports_the_points_as_imported() {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussian()));
    let detector = &folder.json("inspect run.csv")["detectors"][0];
    assert_eq!(
        (detector["name"].as_str(), detector["points"].as_u64(), number(&detector["max"])),
        (Some("RI"), Some(701), 1.0)
    );
}

#[test]
fn calibrate_then_analyze() {
    let (folder, column) = (Folder::new(), worn_column());
    let mut arguments = "calibrate --output column.json".to_owned();
    for (seed, masses) in (0..).zip([[900e3, 62e3, 4500.0], [380e3, 25e3, 2000.0]]) {
        let cocktail = Polymer::Blend(masses.map(|mp| (1.0, Polymer::Poisson { mp })).to_vec());
        folder.write(&format!("{seed}.csv"), as_export(&column.inject(&cocktail, seed)));
        arguments += &format!(" --standard {seed}.csv={},{},{}", masses[2], masses[0], masses[1]);
    }
    let points = folder.json(&arguments)["points"].as_array().unwrap().clone();
    assert!(points.len() == 6 && points.iter().all(|point| number(&point["residual"]).abs() < 2.0));

    folder.write("sample.csv", as_export(&column.inject(&Polymer::LogNormal { mn: 40e3, dispersity: 1.1 }, 5)));
    let result = folder.json("analyze sample.csv --calibration column.json --json");
    assert_within(number(&result["corrected"]["mw"]), 44e3, 2.0, "Mw");
    assert!(folder.run("analyze sample.csv --calibration column.json").1.contains("Uncorrected"));
}

#[test]
fn minutes_seconds_and_millilitres_give_the_closed_form() {
    let folder = Folder::new();
    let variance = (0.35 * 10f64.ln() * 0.5).powi(2);
    for (heading, per_millilitre) in [("Volume (mL)", 1.0), ("Time (min)", 2.0), ("Time (s)", 120.0)] {
        let rows: String =
            gaussian().points().map(|(volume, y)| format!("{},{y}\n", volume * per_millilitre)).collect();
        folder.write("run.csv", format!("{heading},RI\n{rows}"));
        let result =
            folder.json("analyze run.csv --coefficients 10,-0.35 --flow 0.5 --baseline 9,21 --limits 10,20 --json");
        assert_within(number(&result["uncorrected"]["mw"]), 10f64.powf(4.75) * (variance / 2.0).exp(), 0.001, heading);
        assert!(result["corrected"].is_null());
    }
}

#[test]
fn deconvolve_takes_the_kernels_variance_out() {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussian()));
    let (_, output, _) = folder.run("deconvolve run.csv --sigma 0.3");
    assert!(output.starts_with("volume,measured,corrected\n8,0,0\n"));
    let sharp = gaussian()
        .with_signal(output.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect());
    assert_within(sharp.area(), gaussian().area(), 0.05, "area");
    assert_within(sharp.moments().1, 0.25 - 0.09, 0.5, "variance");
}

#[test]
fn refusals_name_the_cause_and_fail() {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussian()));
    folder.write("table.txt", "10 1e6\n12 1e5\n14 2e5\n16 1e3\n");
    let noise = Instrument { noise: 1e3, solvent: Vec::new(), ..worn_column() };
    folder.write("noise.csv", as_export(&noise.inject(&Polymer::Poisson { mp: 1e4 }, 1)));
    let cases = [
        ("analyze run.csv", "no calibration"),
        ("analyze gone.csv --coefficients 10,-0.35", "gone.csv: Cannot read it"),
        ("analyze run.csv --coefficients 1,0.35", "not monotonic"),
        ("analyze run.csv --coefficients 10,-0.35 --limits 40,50", "within the run"),
        ("analyze run.csv --calibration run.csv", "not an Elugram calibration"),
        ("analyze noise.csv --coefficients 10,-0.35", "No peak"),
        ("deconvolve run.csv", "no kernel"),
        ("deconvolve run.csv --sigma 0.2 --inversion tung --weight evidence", "no evidence"),
        ("deconvolve run.csv --sigma 0.2 --passes 2", "for --inversion tung"),
        ("deconvolve run.csv --preset mixed-b", "from 21 to 30 mL"),
        ("deconvolve run.csv --sigma -0.1", "positive"),
        ("calibrate --table table.txt --order 3 --output c.json", "not monotonic"),
        ("calibrate --table table.txt --order 1 --output run.csv", "not overwritten"),
        ("calibrate --standard run.csv=1000,2000 --output c.json", "1 of 2 peaks"),
    ];
    for (arguments, cause) in cases {
        let (succeeded, output, errors) = folder.run(arguments);
        assert!(!succeeded && output.is_empty() && errors.contains(cause), "{arguments}: {errors}");
    }
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussian()));
    let (succeeded, output, errors) = folder.run("analyze gone.csv run.csv --coefficients 10,-0.35 --json");
    assert!(!succeeded && output.lines().count() == 1 && errors.contains("gone.csv"));
}

#[test]
fn tung_corrects_several_detectors_with_a_kernel_taken_from_a_peak() {
    let folder = Folder::new();
    let rows: String = gaussian().points().map(|(volume, y)| format!("{volume},{y},{},0\n", 5.0 * y)).collect();
    folder.write("run.csv", format!("Volume (mL),RI,UV,LS\n{rows}"));
    folder.write(
        "narrow.csv",
        as_export(&gaussian().map(|volume, _| (-0.5 * ((volume - 14.0) / 0.2_f64).powi(2)).exp())),
    );
    let (succeeded, output, errors) =
        folder.run("deconvolve run.csv --kernel-from narrow.csv --shape gaussian --inversion tung --all-detectors");
    assert!(succeeded && errors.contains("LS: Left out"), "{errors}");
    assert!(output.starts_with("RI volume,RI measured,RI corrected,UV volume,UV measured,UV corrected\n"));
    for (column, area) in [(2, 1.0), (5, 5.0)] {
        let sharp = gaussian().with_signal(
            output.lines().skip(1).map(|row| row.split(',').nth(column).unwrap().parse().unwrap()).collect(),
        );
        assert_within(sharp.area(), area * gaussian().area(), 0.01, "area");
        assert_within(sharp.moments().1, 0.21, 0.3, "variance");
    }
    assert!(
        folder
            .run("deconvolve run.csv --sigma 0.2 --inversion tung --passes 2 --damping 0.5")
            .2
            .contains("remove 200 %")
    );
}

#[test]
fn compare_kernel_reinject_and_intervals_print_their_json() {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussian()));
    let common = "run.csv --coefficients 10,-0.35 --baseline 9,21 --limits 11,19 --sigma 0.3";
    let truth = ((0.35 * 10f64.ln()).powi(2) * 0.16).exp();
    let (_, output, _) = folder.run(&format!("compare {common} --json"));
    assert_eq!(output.lines().count(), 15);
    for row in output.lines().skip(1).map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        assert_within(number(&row["dispersity"]), truth, 0.5, row["method"].as_str().unwrap());
    }

    let estimates = folder.json(&format!("kernel {common} --dispersity {truth}"));
    assert_within(number(&estimates["gaussian-fit"]["sigma"]), 0.5, 0.1, "the whole peak");
    assert_within(number(&estimates["known-dispersity"]["sigma"]), 0.3, 0.1, "known dispersity");

    // A thin cut holds a Gaussian of variance 0.16 × 0.09 / 0.25, which is then broadened.
    let check = folder.json(&format!("reinject {common} --cut 14.99,15.01"));
    assert_within(number(&check["predicted"]["sd"]), (0.0576_f64 + 0.09).sqrt(), 0.3, "SD");

    // The seed draws only what a run leaves open, so this one has noise.
    let mut random = Random::new(1);
    folder.write("run.csv", as_export(&gaussian().map(|_, y| y + 0.002 * random.normal())));
    let intervals = |seed: u32| {
        folder.json(&format!("analyze {common} --intervals --seed {seed} --json"))["intervals"]["corrected"]["dispersity"].clone()
    };
    assert!(number(&intervals(1)[0]) < truth && truth < number(&intervals(1)[1]));
    assert!(intervals(1) == intervals(1) && intervals(1) != intervals(2));
}
