//! A file that a result rests on.

use serde::{Deserialize, Serialize};

use crate::import::Export;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub name: String,
    pub sha256: String,
}

impl Input {
    pub fn new(name: &str, export: &Export) -> Self {
        Self { name: name.to_owned(), sha256: export.sha256.clone() }
    }
}
