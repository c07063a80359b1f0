//! Whether a run's numbers can be used. Every list, table, export and report takes its verdict from here.

use super::{Acceptance, Affected, Finding};
use crate::analysis::{AnalysisError, Results};
use crate::text::choices;

choices!(Verdict, "verdict":
    NoResult "no-result" "No result",
    Review "review" "Needs review",
    OutOfSpec "out-of-spec" "Outside its limits",
    Accepted "accepted" "Reviewed and accepted",
    Fit "fit" "Fit to use");

/// A verdict, with all that bears on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Judgement {
    pub verdict: Verdict,
    pub findings: Vec<Finding>,
    /// It is `None` unless one was given and still holds.
    pub acceptance: Option<Acceptance>,
}

impl Judgement {
    /// `known` are the findings that do not come from the analysis, such as those about the run's role.
    pub fn of(outcome: Result<&Results, &AnalysisError>, known: Vec<Finding>, acceptance: Option<&Acceptance>) -> Self {
        let mut judgement = Self { verdict: Verdict::NoResult, findings: known, acceptance: None };
        let results = match outcome {
            Ok(results) => results,
            Err(error) => {
                judgement.findings.push(Finding::NoResult(error.clone()));
                return judgement;
            }
        };
        judgement.findings.extend(results.findings.iter().cloned());
        judgement.acceptance = acceptance.filter(|given| given.covers(&judgement.findings, results)).cloned();

        // A limit that is missed by a number in doubt may yet be met.
        let assessment = &results.assessment;
        let is_sure = |&quantity: &Affected| {
            let moves_shares = quantity == Affected::Shares && judgement.doubts(Affected::Dispersity);
            !(judgement.doubts_value(quantity, assessment.judges_corrected) || moves_shares)
        };
        judgement.verdict = if assessment.failed.iter().any(is_sure) {
            Verdict::OutOfSpec
        } else if judgement.needs_review() {
            Verdict::Review
        } else if judgement.acceptance.is_some() {
            Verdict::Accepted
        } else {
            Verdict::Fit
        };
        judgement
    }

    /// The reasons why numbers may be wrong, whether or not they have been accepted.
    pub fn reviews(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_review())
    }

    pub fn needs_review(&self) -> bool {
        self.acceptance.is_none() && self.reviews().next().is_some()
    }

    /// Whether a review that has not been accepted affects `quantity`.
    pub fn doubts(&self, quantity: Affected) -> bool {
        self.acceptance.is_none() && self.reviews().any(|review| review.affects(quantity))
    }

    /// Such as "In doubt: Mn, Đ". It is `None` unless the run needs review.
    pub fn in_doubt(&self) -> Option<String> {
        let names = [
            (Affected::Mn, "Mn"),
            (Affected::Mw, "Mw"),
            (Affected::Mz, "Mz"),
            (Affected::Dispersity, "Đ"),
            (Affected::Shares, "shares"),
            (Affected::Corrected, "the corrected results"),
            (Affected::Components, "the components"),
        ];
        let doubted: Vec<&str> = names.into_iter().filter(|(own, _)| self.doubts(*own)).map(|(_, name)| name).collect();
        (!doubted.is_empty()).then(|| format!("In doubt: {}", doubted.join(", ")))
    }

    /// Whether one number is in doubt: the uncorrected or the corrected value of `quantity`.
    pub fn doubts_value(&self, quantity: Affected, is_corrected: bool) -> bool {
        self.doubts(quantity) || (is_corrected && self.doubts(Affected::Corrected))
    }

    pub fn texts(&self) -> Vec<String> {
        self.findings.iter().map(ToString::to_string).collect()
    }

    /// The content of the tables' `review` column.
    pub fn review_state(&self) -> &'static str {
        match &self.acceptance {
            Some(_) => "accepted",
            None if self.needs_review() => "needed",
            None => "",
        }
    }
}
