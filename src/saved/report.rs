//! A report's JSON: all that is needed to compute it again, and the numbers to expect.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Stored, StoredError};
use crate::analysis::{Acceptance, Affected, Choices, Finding, Input, Kind, Scope, Severity, Verdict};
use crate::import::Layout;
use crate::suitability::Check;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Paper {
    #[default]
    A4,
    Letter,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Heading {
    pub title: String,
    pub analyst: String,
    pub note: String,
    pub paper: Paper,
}

impl Heading {
    pub fn title(&self) -> &str {
        if self.title.is_empty() { "Molar mass by size-exclusion chromatography" } else { &self.title }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub program: String,
    pub made: String,
    pub title: String,
    pub analyst: String,
    pub note: String,
    /// What the checks do not say.
    pub scope: String,
    pub inputs: Value,
    pub plates: Value,
    pub replicates: Value,
    pub runs: Vec<RecordedRun>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedRun {
    pub sample: String,
    #[serde(default)]
    pub sequence: Option<String>,
    pub input: Input,
    pub layout: Option<Layout>,
    /// Null if there is a `problem`.
    pub results: Value,
    /// Absent without results, and from the reports of version 0.1.0.
    #[serde(default)]
    pub choices: Option<Choices>,
    /// This and `findings` are absent from the reports of versions before 0.3.0.
    #[serde(default)]
    pub verdict: Option<Verdict>,
    #[serde(default)]
    pub findings: Vec<RecordedFinding>,
    /// It stands only where it holds.
    #[serde(default)]
    pub acceptance: Option<Acceptance>,
    pub problem: Option<String>,
    pub warnings: Vec<String>,
    pub checks: Vec<Check>,
    /// The standards' residuals and their resolution.
    pub calibration: Value,
    pub method: Value,
}

/// A finding as all JSON gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedFinding {
    pub code: String,
    pub severity: Severity,
    pub affects: Vec<Affected>,
    pub scope: Scope,
    pub text: String,
}

impl RecordedFinding {
    pub fn of(finding: &Finding) -> Self {
        let Kind { code, severity, affects, scope } = finding.kind();
        Self { code: code.to_owned(), severity, affects: affects.to_vec(), scope, text: finding.to_string() }
    }
}

impl Stored for Record {
    const KIND: &'static str = "report";
    const VERSION: u64 = 1;
}

impl Record {
    /// What opens the JSON within a report's HTML.
    pub const HTML_TAG: &'static str = "<script type=\"application/json\" id=\"elugram-report\">";

    /// From a report's HTML or its JSON.
    pub fn open(bytes: &[u8]) -> Result<Self, StoredError> {
        let file = String::from_utf8_lossy(bytes);
        let embedded = file.rsplit_once(Self::HTML_TAG).and_then(|(_, rest)| rest.split("</script>").next());
        Self::from_json(embedded.unwrap_or(&file).as_bytes())
    }
}
