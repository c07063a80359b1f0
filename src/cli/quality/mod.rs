//! The commands and options of column tests and reports.

use clap::{Args, Subcommand};
use elugram::analysis::{Method, Results};
use serde_json::{Map, Value};

use crate::Outcome;

#[derive(Subcommand)]
pub enum Command {}

pub fn run(command: &Command) -> Outcome {
    match *command {}
}

/// Those that every analysis takes.
#[derive(Args)]
pub struct Options {}

impl Options {
    pub fn apply(&self, method: Method) -> Outcome<Method> {
        Ok(method)
    }
}

/// Further fields for a line of `analyze --json`.
pub fn json_fields(_results: &Results) -> Map<String, Value> {
    Map::new()
}

/// Further lines for the table of `analyze`.
pub fn text(_results: &Results) -> String {
    String::new()
}
