//! The workbench's heavy work: the jobs, the engine that does them, and the order in which they are handed out.

mod answers;
mod engine;
mod ledger;
mod on_demand;
mod protocol;
mod recovery;
mod schedule;
mod thinning;

pub use engine::Engine;
pub use ledger::Jobs;
pub(super) use ledger::Outstanding;
pub use protocol::{Answer, Job};
