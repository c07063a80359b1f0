//! One requirement or piece of advice, set against what was found.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CheckOutcome {
    Pass,
    NotChecked,
    /// Advice is not followed, which is no failure.
    Differs,
    Fail,
}

impl CheckOutcome {
    pub fn of(passes: bool) -> Self {
        if passes { Self::Pass } else { Self::Fail }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::NotChecked => "not checked",
            Self::Differs => "differs",
            Self::Fail => "fail",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CheckKind {
    /// What the text says with "shall", "must" or "requires", or sets as its scope.
    #[default]
    Requirement,
    /// What it calls typical, preferred, recommended or advisable, or says in a note.
    Advice,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// Of ASTM D5296-19; empty for a user's own limit.
    pub clause: String,
    pub name: String,
    /// What was found, or what is lacking.
    pub value: String,
    pub limit: String,
    pub verdict: CheckOutcome,
    #[serde(default)]
    pub kind: CheckKind,
}

/// A value in words and whether it passes; or what is lacking.
pub(super) type Observed = Result<(String, bool), &'static str>;

impl Check {
    pub(super) fn new(clause: &str, name: &str, limit: &str, observed: Observed) -> Self {
        let (value, verdict) = match observed {
            Ok((value, passes)) => (value, CheckOutcome::of(passes)),
            Err(lack) => (lack.to_owned(), CheckOutcome::NotChecked),
        };
        let kind = CheckKind::Requirement;
        Self { clause: clause.to_owned(), name: name.to_owned(), value, limit: limit.to_owned(), verdict, kind }
    }

    #[must_use]
    pub(super) fn into_advice(mut self) -> Self {
        self.kind = CheckKind::Advice;
        if self.verdict == CheckOutcome::Fail {
            self.verdict = CheckOutcome::Differs;
        }
        self
    }
}
