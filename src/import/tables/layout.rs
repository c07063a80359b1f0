//! What the user says about a plain table, and what they are shown of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::import::DecimalMark;
use crate::trace::{AxisUnit, DetectorRole};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Column {
    /// Each signal runs along the nearest axis to its left.
    Axis,
    Signal(DetectorRole),
    Skip,
}

/// What is not said is worked out from the table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layout {
    /// Which of a file's tables, from 0.
    pub table: Option<usize>,
    /// One for each column that holds numbers.
    pub columns: Vec<Column>,
    pub unit: Option<AxisUnit>,
    pub decimal: Option<DecimalMark>,
}

/// The user's choices, by the shape of the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layouts {
    pub shapes: BTreeMap<String, Layout>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    /// Equal for files with the same headings and number of columns.
    pub shape: String,
    /// Where each of the file's tables is.
    pub tables: Vec<String>,
    pub headings: Vec<String>,
    /// The first few, as written.
    pub rows: Vec<Vec<String>>,
    /// As applied, or as proposed.
    pub layout: Layout,
}
