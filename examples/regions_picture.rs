//! Draws the manual's picture of a simulated run's regions:
//!
//!     cargo run --example regions_picture > docs/regions.svg

use std::error::Error;

use elugram::analysis::{Marker, Method, Supplied, analyze};
use elugram::broadening::Kernel;
use elugram::calibration::Calibration;
use elugram::figure::{COLOURS, Shown, chromatogram, svg::svg};
use elugram::import::import;
use elugram::numeric::Line;
use elugram::simulate::{Instrument, Polymer, SolventPeak, as_export};

fn main() -> Result<(), Box<dyn Error>> {
    let curve = Calibration::from_coefficients(&[10.5, -0.4], Some([10.0, 19.4].into()))?;
    let peak = |volume, sd, height| SolventPeak { volume, sd, height };
    let (bubble, monomer, marker) = (peak(9.6, 0.025, 0.35), peak(19.5, 0.12, 0.45), peak(23.0, 0.13, 0.6));
    let column = Instrument {
        calibration: curve.clone(),
        kernel: Kernel::emg(Line::constant(0.12), Line::constant(0.1)),
        volumes: [0.0, 26.0].into(),
        step: 1.0 / 60.0,
        noise: 0.001,
        noise_correlation: 0.7,
        drift: 0.15,
        solvent: vec![bubble, monomer, peak(21.0, 0.13, 0.8), peak(21.7, 0.13, -0.3), marker],
    };
    let mode = |mn| Polymer::LogNormal { mn, dispersity: 1.12 };
    let sample = Polymer::Blend(vec![(0.07, mode(500e3)), (0.93, mode(20e3))]);
    let run = column.inject(&sample, 1).map(|volume, y| y + 2.5 * (0.5 * volume).sin());

    let mut method = Method { supplied: Supplied::of(curve), ..Method::default() };
    method.reading.marker = Marker::Near(marker.volume);
    let (prepared, _) = analyze(&import(as_export(&run).as_bytes())?, &method)?;
    let mut figure =
        chromatogram(Shown { name: "Simulated", colour: COLOURS[0], prepared: &prepared, results: None }, &[]);
    [figure.x.range, figure.y.range] = figure.whole();
    print!("{}", svg(&figure, [760.0, 340.0]));
    Ok(())
}
