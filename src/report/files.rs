//! A report's files, as both front ends write them.

use serde::{Deserialize, Serialize};

use super::batch::{is_report_csv, report_csv};
use super::xlsx::{is_report_xlsx, xlsx};
use super::{Report, WorkbookError, html};
use crate::saved::{Record, Stored};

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

pub fn render(report: &Report, format: ReportFormat) -> Result<Vec<u8>, WorkbookError> {
    match format {
        ReportFormat::Html => Ok(html(report, &Record::of(report).to_json()).into()),
        ReportFormat::Xlsx => xlsx(report),
        ReportFormat::Csv => Ok(report_csv(report).into()),
        ReportFormat::Json => Ok(Record::of(report).to_json().into()),
    }
}

/// Whether `bytes` are a report in any of its formats.
pub fn is_report(bytes: &[u8]) -> bool {
    Record::open(bytes).is_ok() || is_report_csv(bytes) || is_report_xlsx(bytes)
}
