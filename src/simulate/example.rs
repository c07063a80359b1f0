//! The simulated sequence behind "Try an example".

use super::{Instrument, Polymer, SolventPeak, as_export};
use crate::broadening::Kernel;
use crate::calibration::Calibration;
use crate::numeric::{Interval, Line};

const STANDARDS: [(&str, f64); 8] = [
    ("1090k", 1.09e6),
    ("420k", 420e3),
    ("152k", 152e3),
    ("61.5k", 61.5e3),
    ("24.8k", 24.8e3),
    ("9.6k", 9.6e3),
    ("3.9k", 3.9e3),
    ("1.5k", 1.5e3),
];

const ENDING: &str = " (simulated).csv";

pub fn is_example_file(name: &str) -> bool {
    name.ends_with(ENDING)
}

/// The names and texts of three samples' exports and eight polystyrene standards'.
pub fn example_files() -> Vec<(String, String)> {
    let Ok(calibration) = Calibration::from_coefficients(&[13.3, -0.95, 0.0366, -0.000_74], None) else {
        return Vec::new();
    };
    let instrument = Instrument {
        calibration,
        kernel: Kernel::emg(Line::new(0.25, -0.005), Line::new(0.34, -0.008)),
        volumes: Interval::new(8.0, 26.0),
        step: 1.0 / 60.0,
        noise: 0.0015,
        noise_correlation: 0.7,
        drift: 0.05,
        solvent: vec![
            SolventPeak { volume: 23.2, sd: 0.15, height: -0.6 },
            SolventPeak { volume: 24.0, sd: 0.16, height: 1.5 },
        ],
    };
    let living = |mn: f64| Polymer::Schulz { mn, dispersity: 1.03 };
    let samples = [
        ("Coupled", Polymer::Blend(vec![(0.82, living(38e3)), (0.18, living(78e3))])),
        ("Narrow", Polymer::LogNormal { mn: 20e3, dispersity: 1.05 }),
        ("Broad", Polymer::LogNormal { mn: 45e3, dispersity: 1.8 }),
    ];
    let samples = samples.into_iter().map(|(name, polymer)| (name.to_owned(), polymer));
    let standards = STANDARDS.into_iter().map(|(label, mp)| (format!("PS {label}"), Polymer::Poisson { mp }));
    let file = |((name, polymer), seed)| (format!("{name}{ENDING}"), as_export(&instrument.inject(&polymer, seed)));
    samples.chain(standards).zip(1..).map(file).collect()
}
