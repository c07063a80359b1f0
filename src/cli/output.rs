//! Data goes to standard output, and warnings to standard error.

use std::io::Write;
use std::path::Path;

use elugram::broadening::{Estimate, Profile};
use serde_json::{Value, json};

use crate::Outcome;
use crate::files::about;

/// Writes to standard output. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> Outcome {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("Cannot write the output: {error}."))
        }
        _ => Ok(()),
    }
}

pub fn warn(file: &Path, warnings: &[impl std::fmt::Display]) {
    for warning in warnings {
        eprintln!("warning: {}", about(file, warning));
    }
}

pub fn profile_json(profile: &Profile) -> Value {
    json!({ "sigma": profile.sigma, "tau": profile.tau, "variance": profile.variance(), "skew": profile.skew() })
}

pub fn widths_json(estimate: &Estimate) -> Value {
    estimate
        .as_ref()
        .map_or_else(|problem| json!({ "problem": problem.to_string() }), |widths| profile_json(&widths.profile()))
}
