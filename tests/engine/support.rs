//! What the tests share.

use std::path::{Path, PathBuf};

use elugram::analysis::{
    CalibrationReport, CalibrationSettings, Integration, Judgement, Method, Results, Standard, StandardRun, Supplied,
    analyze, calibrate,
};
use elugram::broadening::Kernel;
use elugram::calibration::Calibration;
use elugram::import::{Export, import};
use elugram::numeric::{Interval, Line};
use elugram::simulate::{Instrument, SolventPeak, as_export};
use elugram::trace::Trace;
use elugram::workbench::{Engine, Workbench};

/// The path of a measured file. A test that calls this must be ignored without them, as `build.rs` describes.
pub fn measured(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    assert!(folder.is_dir(), "../shared/data is missing");
    folder.join(name)
}

pub fn read_measured(name: &str) -> Export {
    import(&std::fs::read(measured(name)).unwrap()).unwrap()
}

/// Checks a figure of the manual: `value` must round to `shown`.
#[track_caller]
pub fn assert_shown(value: f64, shown: &str) {
    let decimals = shown.split_once('.').map_or(0, |(_, digits)| digits.len());
    let rounded: f64 = format!("{value:.decimals$}").parse().unwrap();
    assert_eq!(rounded, shown.parse::<f64>().unwrap(), "{value} is not the manual's {shown}");
}

/// The error of `actual`, in %.
pub fn percent_off(actual: f64, expected: f64) -> f64 {
    100.0 * (actual / expected - 1.0)
}

#[track_caller]
pub fn assert_within(actual: f64, expected: f64, percent: f64, what: &str) {
    let error = percent_off(actual, expected);
    assert!(error.abs() <= percent, "{what}: {actual} is {error:.2} % from {expected}");
}

pub fn exported(trace: &Trace) -> Export {
    import(as_export(trace).as_bytes()).unwrap()
}

pub fn line() -> Calibration {
    Calibration::from_coefficients(&[10.2, -0.35], None).unwrap()
}

/// A simulated column with drift, correlated noise, and solvent peaks taller than the polymer's.
pub fn column(sigma: Line, tau: Line) -> Instrument {
    Instrument {
        calibration: line(),
        kernel: Kernel::emg(sigma, tau),
        volumes: Interval::new(6.0, 28.0),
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
    column(Line::new(0.15, -0.0025), Line::new(0.148, -0.003))
}

/// σ ≈ 0.19 and τ ≈ 0.24 mL at 16 mL.
pub fn worn_column() -> Instrument {
    column(Line::new(0.27, -0.005), Line::new(0.368, -0.008))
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
        .map(|((export, _), standards)| StandardRun { file: "standard.csv", export, method: &method, standards })
        .collect();
    calibrate(&runs, settings)
}

/// A simulated run of Gaussian peaks, each given by its volume, SD and height.
pub fn gaussians(peaks: &[[f64; 3]]) -> Trace {
    let bell = |volume: f64, [at, sd, height]: [f64; 3]| height * (-0.5 * ((volume - at) / sd).powi(2)).exp();
    Trace::sample(5.0, 1.0 / 60.0, 1321, |volume| peaks.iter().map(|peak| bell(volume, *peak)).sum())
}

/// On `line`, it is log-normal about `MEDIAN`, with an SD of `SPREAD` in ln M.
pub fn log_normal() -> Export {
    exported(&gaussians(&[[15.0, 0.8, 100.0]]))
}

pub const MEDIAN: f64 = 89_125.093_8;
pub const SPREAD: f64 = 0.8 * 0.35 * std::f64::consts::LN_10;

/// On `line`, with limits that lose nothing of `log_normal`.
pub fn whole_peak() -> Method {
    Method {
        integration: Integration::between([9.0, 21.0], [9.0, 21.0]),
        supplied: Supplied::of(line()),
        ..Method::default()
    }
}

pub fn results(export: &Export, method: &Method) -> Results {
    analyze(export, method).unwrap().1
}

/// The sentences of the findings that are reviews.
pub fn reviews(results: &Results) -> Vec<String> {
    results.findings.iter().filter(|finding| finding.is_review()).map(ToString::to_string).collect()
}

pub fn needs_review(results: &Results) -> bool {
    Judgement::of(Ok(results), Vec::new(), None).needs_review()
}

/// The page's state and its engine, without a browser.
pub struct Session {
    pub bench: Workbench,
    pub engine: Engine,
}

impl Default for Session {
    /// Without intervals, which would take most of every test's time.
    fn default() -> Self {
        let mut bench = Workbench::default();
        bench.studies.skips_intervals = true;
        Self { bench, engine: Engine::default() }
    }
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
        self.bench.selection.run = Some(id);
        self.settle();
    }

    /// The text of the file that was last saved.
    pub fn downloaded(&mut self) -> String {
        self.settle();
        String::from_utf8(self.bench.outbox.downloads.pop().unwrap().bytes).unwrap()
    }

    pub fn saved_project(&mut self) -> String {
        self.bench.save_project();
        self.downloaded()
    }

    pub fn results_of(&self, name: &str) -> &Results {
        self.bench.entries().find(|entry| entry.summary.name.starts_with(name)).unwrap().results().unwrap()
    }

    pub fn corrected_mn(&self) -> Option<f64> {
        Some(self.bench.current()?.results()?.corrected.as_ref()?.outcome.averages.mn)
    }
}
