//! One requirement, set against what was found.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Pass,
    NotChecked,
    Fail,
}

impl Verdict {
    pub fn of(passes: bool) -> Self {
        if passes { Self::Pass } else { Self::Fail }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::NotChecked => "not checked",
            Self::Fail => "fail",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// Of ASTM D5296-19; empty for a user's own limit.
    pub clause: String,
    pub name: String,
    /// What was found, or what is lacking.
    pub value: String,
    pub limit: String,
    pub verdict: Verdict,
}

/// A value in words and whether it passes; or what is lacking.
pub(super) type Finding = Result<(String, bool), &'static str>;

impl Check {
    pub(super) fn new(clause: &str, name: &str, limit: &str, finding: Finding) -> Self {
        let (value, verdict) = match finding {
            Ok((value, passes)) => (value, Verdict::of(passes)),
            Err(lack) => (lack.to_owned(), Verdict::NotChecked),
        };
        Self { clause: clause.to_owned(), name: name.to_owned(), value, limit: limit.to_owned(), verdict }
    }
}
