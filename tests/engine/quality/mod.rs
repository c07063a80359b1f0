//! Column tests, every kind of calibration, and reports.

mod calibrations;
mod checks;
mod plates;
mod reports;
mod routes;
mod shares;

use elugram::analysis::{Method, Results, analyze};
use elugram::import::Export;
use elugram::trace::Trace;

use crate::support::{exported, line};

/// A simulated run of Gaussian peaks, each given by its volume, SD and height.
fn gaussians(peaks: &[[f64; 3]]) -> Trace {
    let bell = |volume: f64, [at, sd, height]: [f64; 3]| height * (-0.5 * ((volume - at) / sd).powi(2)).exp();
    Trace::sample(5.0, 1.0 / 60.0, 1321, |volume| peaks.iter().map(|peak| bell(volume, *peak)).sum())
}

/// On `line`, it is log-normal about `MEDIAN`, with an SD of `SPREAD` in ln M.
fn log_normal() -> Export {
    exported(&gaussians(&[[15.0, 0.8, 100.0]]))
}

const MEDIAN: f64 = 89_125.093_8;
const SPREAD: f64 = 0.8 * 0.35 * std::f64::consts::LN_10;

/// On `line`, with limits that lose nothing of `log_normal`.
fn whole_peak() -> Method {
    let span = elugram::analysis::Span::Between([9.0, 21.0]);
    Method { calibration: Some(line().into()), baseline: span, limits: span, ..Method::default() }
}

fn results(export: &Export, method: &Method) -> Results {
    analyze(export, method).unwrap().1
}
