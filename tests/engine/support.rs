//! What the tests share.

use std::path::{Path, PathBuf};

use elugram::analysis::{CalibrationReport, CalibrationSettings, Method, Standard, StandardRun, calibrate};
use elugram::broadening::Kernel;
use elugram::calibration::Calibration;
use elugram::import::{Export, import};
use elugram::project::{Engine, Workbench};
use elugram::simulate::{Instrument, SolventPeak, as_export};
use elugram::trace::Trace;

/// The path of a measured file. `None` skips the test, which CI must not do.
pub fn measured(name: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    if !folder.is_dir() {
        assert!(!std::env::var("CI").is_ok_and(|value| value == "true"), "../shared/data is missing");
        // Written directly, because the test runner hides what a passing test prints.
        let _ = std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("skipped: ../shared/data/{name} is missing\n").as_bytes(),
        );
        return None;
    }
    Some(folder.join(name))
}

pub fn read_measured(name: &str) -> Option<Export> {
    Some(import(&std::fs::read(measured(name)?).unwrap()).unwrap())
}

#[track_caller]
pub fn assert_within(actual: f64, expected: f64, percent: f64, what: &str) {
    let error = 100.0 * (actual / expected - 1.0);
    assert!(error.abs() <= percent, "{what}: {actual} is {error:.2} % from {expected}");
}

pub fn exported(trace: &Trace) -> Export {
    import(as_export(trace).as_bytes()).unwrap()
}

pub fn line() -> Calibration {
    Calibration::from_coefficients(&[10.2, -0.35], None).unwrap()
}

/// A simulated column with drift, correlated noise, and solvent peaks taller than the polymer's.
pub fn column(sigma: [f64; 2], tau: [f64; 2]) -> Instrument {
    Instrument {
        calibration: line(),
        kernel: Kernel::emg(sigma, tau),
        volumes: [6.0, 28.0],
        step: 1.0 / 60.0,
        noise: 0.002,
        noise_correlation: 0.7,
        drift: 0.04,
        solvent: vec![
            SolventPeak { volume: 23.0, sd: 0.15, height: -1.5 },
            SolventPeak { volume: 23.9, sd: 0.15, height: 4.0 },
        ],
    }
}

/// σ ≈ 0.11 and τ ≈ 0.10 mL at 16 mL.
pub fn sharp_column() -> Instrument {
    column([0.15, -0.0025], [0.148, -0.003])
}

/// σ ≈ 0.19 and τ ≈ 0.24 mL at 16 mL.
pub fn worn_column() -> Instrument {
    column([0.27, -0.005], [0.368, -0.008])
}

pub fn calibrated(runs: &[(Export, Vec<f64>)], settings: &CalibrationSettings) -> CalibrationReport {
    let method = Method::default();
    let standards: Vec<Vec<Standard>> = runs
        .iter()
        .map(|(_, masses)| masses.iter().map(|&mp| Standard { mp, volume: None, used: true }).collect())
        .collect();
    let runs: Vec<StandardRun> = runs
        .iter()
        .zip(&standards)
        .map(|((export, _), standards)| StandardRun { export, method: &method, standards })
        .collect();
    calibrate(&runs, settings)
}

/// The page's state and its engine, without a browser.
#[derive(Default)]
pub struct Session {
    pub bench: Workbench,
    pub engine: Engine,
}

impl Session {
    pub fn example() -> Self {
        let mut session = Self::default();
        session.bench.load_example();
        session.settle();
        session
    }

    pub fn with_file(name: &str, text: &str) -> Self {
        let mut session = Self::default();
        session.add(&[(name.to_owned(), text.to_owned())]);
        session
    }

    pub fn with_link(fragment: &str) -> Self {
        let mut session = Self::default();
        session.bench.open_link(fragment);
        session.settle();
        session
    }

    /// Returns how many jobs that took.
    pub fn settle(&mut self) -> usize {
        let mut count = 0;
        while let Some(job) = self.bench.next_job() {
            self.bench.accept(self.engine.answer(job));
            count += 1;
            assert!(count < 4000, "the workbench never settles");
        }
        count
    }

    pub fn add(&mut self, files: &[(String, String)]) {
        self.bench.expect_files(files.len());
        for (name, text) in files {
            self.bench.add_file(name, Ok(text.clone().into_bytes()));
        }
        self.settle();
    }

    pub fn select(&mut self, name: &str) {
        let id = self.bench.entries().find(|entry| entry.summary.name.starts_with(name)).unwrap().id;
        self.bench.selected = Some(id);
        self.settle();
    }

    pub fn corrected_mn(&self) -> Option<f64> {
        Some(self.bench.current()?.results()?.corrected.as_ref()?.outcome.averages.mn)
    }
}
