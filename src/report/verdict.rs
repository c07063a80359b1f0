//! What a reader needs to know first of a run: whether its numbers can be used.

use super::{Report, ReportedRun};
use crate::analysis::ReviewState;
use crate::suitability::{Check, CheckKind, Verdict};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fitness {
    Fit,
    Accepted,
    NeedsReview,
    OutsideLimits,
    NoResult,
}

impl Fitness {
    pub fn of(run: &ReportedRun) -> Self {
        let Some(results) = run.results() else { return Self::NoResult };
        match (results.review_state(), results.assessment.verdict()) {
            (ReviewState::Needed, _) => Self::NeedsReview,
            (_, Some(Verdict::Fail)) => Self::OutsideLimits,
            (ReviewState::Accepted, _) => Self::Accepted,
            (ReviewState::Clear, _) => Self::Fit,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Fit => "Fit to use",
            Self::Accepted => "Reviewed and accepted",
            Self::NeedsReview => "Needs review",
            Self::OutsideLimits => "Outside its limits",
            Self::NoResult => "No result",
        }
    }

    pub fn is_usable(self) -> bool {
        matches!(self, Self::Fit | Self::Accepted)
    }
}

/// The reviews, and the user's limits that are not met.
pub(super) fn reasons(run: &ReportedRun) -> Vec<String> {
    let results = match &run.analysis {
        Ok((_, results)) => results,
        Err(error) => return vec![error.to_string()],
    };
    let failed = results.assessment.limits.iter().filter(|check| check.verdict == Verdict::Fail);
    let failed = failed.map(|check| format!("{} is {}, and should be {}.", check.name, check.value, check.limit));
    results.reviews().into_iter().chain(failed).collect()
}

/// How the run stands to ASTM D5296, in one sentence.
pub(super) fn standing(report: &Report, run: &ReportedRun) -> String {
    let checks = report.checks(run);
    let required = |verdict: Verdict| {
        let is_so = move |check: &&Check| check.kind == CheckKind::Requirement && check.verdict == verdict;
        checks.iter().filter(is_so).map(|check| check.name.to_lowercase()).collect::<Vec<_>>()
    };
    let failed = required(Verdict::Fail);
    let names = if failed.is_empty() { String::new() } else { format!(" ({})", failed.join("; ")) };
    format!(
        "Of the requirements of ASTM D5296-19 that are checked below: {} met, {} not met{names}, {} not assessed.",
        required(Verdict::Pass).len(),
        failed.len(),
        required(Verdict::NotChecked).len()
    )
}
