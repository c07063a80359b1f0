//! Findings about a result, the rules that raise them, and the verdict that they lead to.

mod acceptance;
pub(super) mod doubts;
mod finding;
mod kinds;
pub(super) mod rules;
mod verdict;

pub use acceptance::Acceptance;
pub use doubts::{Cause, Doubt};
pub use finding::{Finding, RoleRemark};
pub use kinds::{Affected, Doubted, Kind, Scope, Severity};
pub use verdict::{Judgement, Verdict};
