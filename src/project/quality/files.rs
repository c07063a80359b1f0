//! A report's files, as both front ends write them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::detection::roles;
use crate::analysis::quality::Input;
use crate::analysis::{Method, Prepared, Results, analyze};
use crate::import::Export;
use crate::project::Stored;
use crate::report::{Record, Report, ReportedRun, html, is_report_csv, is_report_xlsx, report_csv, xlsx};

impl Stored for Record {
    const KIND: &'static str = "report";
    const VERSION: u64 = 1;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ReportFormat {
    Html,
    Xlsx,
    Csv,
    Json,
}

impl ReportFormat {
    pub const ALL: [Self; 4] = [Self::Html, Self::Xlsx, Self::Csv, Self::Json];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Html => "html",
            Self::Xlsx => "xlsx",
            Self::Csv => "csv",
            Self::Json => "json",
        }
    }
}

pub fn render(report: &Report, format: ReportFormat) -> Result<Vec<u8>, String> {
    match format {
        ReportFormat::Html => Ok(html(report, &Record::of(report).to_json()).into()),
        ReportFormat::Xlsx => xlsx(report),
        ReportFormat::Csv => Ok(report_csv(report).into()),
        ReportFormat::Json => Ok(Record::of(report).to_json().into()),
    }
}

/// Whether `bytes` are a report in any of its formats.
pub fn is_report(bytes: &[u8]) -> bool {
    super::open_report(bytes).is_ok() || is_report_csv(bytes) || is_report_xlsx(bytes)
}

/// Analyses the run, unless that was `done`.
pub fn reported_run(
    file: &str,
    export: &Export,
    method: Method,
    done: Option<(Arc<Prepared>, Arc<Results>)>,
) -> ReportedRun {
    let fresh = || analyze(export, &method).map(|(prepared, results)| (Arc::new(prepared), Arc::new(results)));
    let calibration = method.calibration.clone().or_else(|| Some(export.vendor.calibration.clone()?.into()));
    ReportedRun {
        name: export.name(file.rsplit(['/', '\\']).next().unwrap_or(file)),
        input: Input::new(file, export),
        format: export.format,
        layout: export.preview.as_ref().map(|preview| preview.layout.clone()),
        roles: roles(export, &method.detectors),
        calibration: calibration.filter(|_| !export.is_distribution()),
        blank: None,
        half: None,
        method_file: serde_json::from_str(&method.to_json()).unwrap_or_default(),
        note: None,
        analysis: done.map_or_else(fresh, Ok).map_err(|error| error.to_string()),
        method,
    }
}
