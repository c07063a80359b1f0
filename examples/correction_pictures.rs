//! Draws the manual's pictures of a kernel, of intervals and of components, from a simulated column with a slow tail:
//!
//!     cargo run --example correction_pictures docs

use std::error::Error;
use std::path::PathBuf;

use elugram::analysis::{
    Analyser, CalibrationSettings, IntervalStudy, Method, Standard, StandardRun, Supplied, calibrate,
};
use elugram::broadening::Kernel;
use elugram::calibration::Calibration;
use elugram::components::ComponentSettings;
use elugram::figure::{Figure, Shown, components, distribution, run_colour, standards_on_apex, svg::svg};
use elugram::import::{Export, ImportError, import};
use elugram::numeric::Line;
use elugram::report::components::table;
use elugram::simulate::{Instrument, Polymer, as_export};

/// This share of every peak is held up, by so many mL on average.
const TAIL_SHARE: f64 = 0.15;
const TAIL_LENGTH: f64 = 0.8;

fn inject(column: &Instrument, polymer: &Polymer, seed: u64) -> Result<Export, ImportError> {
    let trace = column.inject(polymer, seed);
    let (keeps, mut held) = ((-trace.step / TAIL_LENGTH).exp(), trace.signal[0]);
    let trailing = trace.map(|_, y| {
        held = keeps * held + (1.0 - keeps) * y;
        (1.0 - TAIL_SHARE) * y + TAIL_SHARE * held
    });
    import(as_export(&trailing).as_bytes())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("Name the folder for the pictures.")?);
    let save = |name: &str, figure: Option<Figure>| -> Result<(), Box<dyn Error>> {
        Ok(std::fs::write(folder.join(name), svg(&figure.ok_or("There is nothing to draw.")?, [700.0, 320.0]))?)
    };
    let column = Instrument {
        calibration: Calibration::from_coefficients(&[10.2, -0.35], None)?,
        kernel: Kernel::emg(Line::constant(0.15), Line::constant(0.12)),
        volumes: [6.0, 28.0].into(),
        step: 1.0 / 60.0,
        noise: 0.001,
        noise_correlation: 0.7,
        drift: 0.03,
        solvent: Vec::new(),
    };

    let mut standards = Vec::new();
    for (seed, mp) in (1..).zip([900e3, 400e3, 150e3, 60e3, 25e3, 10e3, 4e3]) {
        standards.push((inject(&column, &Polymer::Poisson { mp }, seed)?, [Standard { mp, volume: None, used: true }]));
    }
    let method = Method::default();
    let runs: Vec<StandardRun> = standards
        .iter()
        .map(|(export, standards)| StandardRun { file: "standard", export, method: &method, standards })
        .collect();
    let report = calibrate(&runs, &CalibrationSettings::default());
    let calibration = report.calibration?;
    save("kernel.svg", calibration.kernel.as_ref().and_then(|kernel| standards_on_apex(kernel, &report.rows, false)))?;

    let mode = |mn| Polymer::Schulz { mn, dispersity: 1.04 };
    let sample = inject(&column, &Polymer::Blend(vec![(0.2, mode(60e3)), (0.8, mode(30e3))]), 20)?;
    let settings = Some(ComponentSettings::default());
    let method = Method { supplied: Supplied::of(calibration), components: settings, ..Method::default() };
    let analyser = Analyser::default();
    let (prepared, results) = analyser.analyze(&sample, &method)?;
    let intervals = IntervalStudy::new(&sample, &method, &analyser)?.finish()?;
    let shown = Shown { name: "Simulated", colour: run_colour(0), prepared: &prepared, results: Some(&results) };
    save("intervals.svg", distribution(&[shown], false, Some(&intervals)))?;
    save("components.svg", results.composition.as_ref().map(components))?;
    print!("{}", table(&results).text());
    Ok(())
}
