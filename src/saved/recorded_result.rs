//! A run's result as a project records it, so that a later release can show how it has changed.

use serde::{Deserialize, Serialize};

use super::PROGRAM;
use crate::analysis::{Choices, Finding, Method, Prepared, Results};
use crate::distribution::Averages;

/// Averages that differ by less than this share are the same. Four digits are shown, and another processor or the
/// packing of a link changes only the seventh.
const SAME_AVERAGES: f64 = 1e-4;

/// A run's result, as a project holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedResult {
    pub program: String,
    pub choices: Choices,
    pub uncorrected: Averages,
    pub corrected: Option<Averages>,
}

impl RecordedResult {
    pub fn of(prepared: &Prepared, results: &Results, method: &Method) -> Self {
        Self {
            program: PROGRAM.to_owned(),
            choices: Choices::of(prepared, results, method),
            uncorrected: results.uncorrected.averages,
            corrected: results.corrected.as_ref().map(|corrected| corrected.outcome.averages),
        }
    }

    /// For a run whose results are others now.
    pub fn as_finding(&self) -> Finding {
        Finding::RecordDiffers { program: self.program.clone(), mn: self.uncorrected.mn, mw: self.uncorrected.mw }
    }

    pub fn agrees_with(&self, results: &Results) -> bool {
        let corrected_agree = match (&self.corrected, &results.corrected) {
            (Some(then), Some(now)) => are_same(then, &now.outcome.averages),
            (then, now) => then.is_none() && now.is_none(),
        };
        corrected_agree && are_same(&self.uncorrected, &results.uncorrected.averages)
    }
}

fn are_same(then: &Averages, now: &Averages) -> bool {
    then.values().into_iter().zip(now.values()).all(|pair| match pair {
        (Some(then), Some(now)) => (now / then - 1.0).abs() < SAME_AVERAGES,
        (then, now) => then == now,
    })
}
