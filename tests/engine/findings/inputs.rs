//! The simulated files that the table of findings names. Runs are 100 high, and last from 8 to 25 mL.

use elugram::numeric::{Interval, Random};
use elugram::simulate::as_export;
use elugram::trace::Trace;
use serde_json::json;

use crate::command::Folder;

/// Gaussian peaks, each a volume, an SD and a height, with white noise of SD `noise`.
fn run(peaks: &[(f64, f64, f64)], noise: f64) -> Trace {
    let mut random = Random::new(1);
    let clean = Trace::sample(8.0, 1.0 / 60.0, 1021, |volume| {
        peaks.iter().map(|(at, sd, height)| height * (-0.5 * ((volume - at) / sd).powi(2)).exp()).sum()
    });
    clean.map(|_, y| y + noise * random.normal())
}

fn write_runs(folder: &Folder) {
    let peak = (15.0, 0.4, 100.0);
    let plain = run(&[peak], 0.1);
    let traces = [
        ("early", run(&[(11.5, 0.4, 100.0)], 0.1)),
        ("late", run(&[(19.0, 0.4, 100.0)], 0.1)),
        ("narrow", run(&[(15.0, 0.2, 100.0)], 0.1)),
        ("noisy", run(&[peak], 2.0)),
        ("weak", run(&[peak], 7.0)),
        ("clipped", plain.map(|_, y| y.min(70.0))),
        ("coarse", plain.bin(10)),
        ("cut", plain.crop(Interval::new(8.0, 15.6))),
        ("negative", plain.map(|_, y| -y)),
        ("spike", plain.map(|volume, y| if (volume - 15.5).abs() < 0.005 { y + 30.0 } else { y })),
        ("marker", run(&[peak, (23.0, 0.1, 60.0)], 0.1)),
        ("dip", run(&[peak, (16.6, 0.2, -9.0)], 0.1)),
        ("early-dip", run(&[peak, (12.5, 0.2, -1.0)], 0.01)),
        ("additive", run(&[peak, (21.5, 0.15, 30.0)], 0.1)),
        ("resin", run(&[(21.5, 1.0, 100.0), (23.8, 0.1, 100.0)], 0.1)),
        ("small-peak", run(&[peak, (10.5, 0.2, 8.0)], 0.1)),
        ("faint-peak", run(&[peak, (10.5, 0.2, 0.7)], 0.01)),
        ("monomer", run(&[(21.0, 0.15, 100.0)], 0.1)),
        ("negative-marker", run(&[peak, (23.0, 0.1, -60.0)], 0.1)),
        ("peak-and-dip", run(&[peak, (11.5, 0.4, -200.0)], 0.1)),
        ("wander", run(&[(17.0, 1.0, 100.0)], 0.1).map(|volume, y| y + 15.0 * (0.9 * volume).sin())),
        ("shelf", run(&[peak, (18.0, 1.5, 5.0), (21.0, 0.15, 100.0)], 0.1)),
        ("tall-spike", plain.map(|volume, y| if (volume - 13.8).abs() < 0.005 { y + 400.0 } else { y })),
        ("sharp-rider", run(&[peak, (15.3, 0.06, 80.0)], 0.1)),
        ("two-modes", run(&[peak, (13.4, 0.3, 40.0)], 0.1)),
        ("blank", run(&[], 0.01)),
        ("short-blank", run(&[], 0.01).crop(Interval::new(8.0, 22.0))),
    ];
    for (name, trace) in traces {
        folder.write(&format!("{name}.csv"), as_export(&trace));
    }
    let text = as_export(&plain);
    folder.write("plain.csv", &text);
    folder.write("timed.csv", text.replace("Volume (mL)", "Time (min)"));
    folder.write("unitless.csv", text.replace("Volume (mL)", "x"));
    folder.write("uv-blank.csv", as_export(&run(&[], 0.01)).replace("RI", "UV"));
    let end_group = |(volume, y): (f64, f64)| {
        format!("{volume},{y},{}\n", y * 10f64.powf(0.35 * (volume.clamp(13.5, 16.5) - 15.0)))
    };
    folder
        .write("end-group.csv", "Volume (mL),RI,UV\n".to_owned() + &plain.points().map(end_group).collect::<String>());
    let rows: Vec<&str> = text.lines().collect();
    folder.write("holed.csv", [&rows[..380], &rows[410..]].concat().join("\n"));
    folder.write("gap.csv", [&rows[..100], &rows[130..]].concat().join("\n"));
}

/// The standards lie on log₁₀M = 10.2 − 0.35·V.
fn write_calibrations(folder: &Folder) {
    let mass = |volume: f64| 10f64.powf(10.2 - 0.35 * volume).round();
    let mut standards = Vec::new();
    for volume in [13.0, 14.0, 15.0, 16.0] {
        let text = as_export(&run(&[(volume, 0.2, 100.0)], 0.1)).replace("Volume (mL)", "Time (min)");
        folder.write(&format!("{volume}.csv"), text);
        standards.push(format!("--standard {volume}.csv={}", mass(volume)));
    }
    folder.json(&format!("calibrate {} --flow 1 --output column.json", standards.join(" ")));

    for (name, slip) in [("table", 1.0), ("mistyped", 1.6)] {
        let row = |k: u8| format!("{k} {}\n", mass(f64::from(k)) * if k == 15 { slip } else { 1.0 });
        folder.write("table.txt", (11..20).map(row).collect::<String>());
        folder.json(&format!("calibrate --table table.txt --order 1 --output {name}.json"));
    }
}

/// The blank of each has one peak, as high and as wide as that of the plain run.
fn write_methods(folder: &Folder) {
    for (name, apex) in [("like-blank", 15.0), ("unlike-blank", 19.0)] {
        let peak = json!({"apex": apex, "width": 0.94, "height": 100.0});
        let method = json!({"format": "elugram-method", "version": 2, "blank_peaks": [peak]});
        folder.write(&format!("{name}.json"), method.to_string());
    }
}

/// Each has light scattering and a viscometer, and is saved with the method that analyses it.
fn write_runs_of_several_detectors(folder: &Folder) {
    for (name, options) in [
        ("triple", "--noise 0.05"),
        ("triple-broad", "--noise 0.05 --polymer flory-schulz:50000,2"),
        ("triple-narrow", "--noise 0.05 --polymer log-normal:80000,1.1"),
        ("triple-noisy", "--noise 3 --polymer log-normal:80000,2"),
        ("copolymer", "--noise 0.05 --uv --polymer log-normal:80000,1.25,1,50"),
    ] {
        folder.json(&format!("simulate {options} --output {name}.csv --output-method {name}.json"));
    }
}

pub fn folder() -> Folder {
    let folder = Folder::new();
    write_runs(&folder);
    write_calibrations(&folder);
    write_methods(&folder);
    write_runs_of_several_detectors(&folder);
    folder
}
