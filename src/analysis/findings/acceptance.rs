//! A person's word that a result stands in spite of its reviews.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Affected, Finding};
use crate::analysis::Results;

/// A number is the one that was accepted if it lies within this share of it, which the fourth digit can hide.
const SAME_NUMBER: f64 = 5e-4;

/// It lapses when a review with another code arises or an accepted number changes, and so holds for no other run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Acceptance {
    /// Who gave it, when and why. Releases before 0.3.0 recorded none of these.
    pub by: String,
    pub at: String,
    pub reason: String,
    /// The code of each review.
    pub codes: Vec<String>,
    /// The uncorrected averages, in g/mol.
    pub mn: f64,
    pub mw: f64,
    /// These two are kept only if a review affects them.
    pub corrected_dispersity: Option<f64>,
    pub component_shares: Vec<f64>,
}

impl Acceptance {
    /// Of the reviews of `results` as they stand, with nobody's name on it yet.
    pub fn of(results: &Results) -> Self {
        let reviews = || results.findings.iter().filter(|finding| finding.is_review());
        let is_doubted = |quantity: Affected| reviews().any(|review| review.affects(quantity));
        let corrected = results.corrected.as_ref().filter(|_| is_doubted(Affected::Corrected));
        let composition = results.composition.iter().filter(|_| is_doubted(Affected::Components));
        Self {
            codes: reviews().map(|review| review.code().to_owned()).collect(),
            mn: results.uncorrected.averages.mn,
            mw: results.uncorrected.averages.mw,
            corrected_dispersity: corrected.map(|corrected| corrected.outcome.averages.dispersity),
            component_shares: composition.flat_map(|found| &found.components).map(|found| found.share).collect(),
            ..Self::default()
        }
    }

    /// Whether there are reviews among the `findings`, and it was given for all of them and for these `results`.
    pub(super) fn covers(&self, findings: &[Finding], results: &Results) -> bool {
        let raised: Vec<&str> = findings.iter().filter(|finding| finding.is_review()).map(Finding::code).collect();
        let is_accepted = |code: &&str| {
            self.codes.iter().filter(|own| own == code).count() >= raised.iter().filter(|other| *other == code).count()
        };
        let now = Self::of(results);
        let mut numbers = [(self.mn, now.mn), (self.mw, now.mw)]
            .into_iter()
            .chain(self.corrected_dispersity.zip(now.corrected_dispersity))
            .chain(self.component_shares.iter().copied().zip(now.component_shares));
        !raised.is_empty()
            && raised.iter().all(is_accepted)
            && numbers.all(|(then, now)| (now - then).abs() <= SAME_NUMBER * then.abs())
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.by.is_empty() {
            formatter.write_str("Accepted in an earlier release, which did not record by whom, when or why.")
        } else {
            write!(formatter, "Accepted by {} on {}: {}", self.by, self.at, self.reason)
        }
    }
}
