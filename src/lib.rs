//! The engine behind Elugram's page and its `elugram` command: size-exclusion chromatography
//! with band-broadening correction. It touches neither a browser nor the file system.
//!
//! **This library is not a public interface.** Its modules are visible only so that the two
//! front ends can use them, and they change without notice. Programs should use the command
//! line and its JSON, which are stable.
//!
//! Each module uses only those declared before it.

#[doc(hidden)]
pub mod numeric;

#[doc(hidden)]
pub mod text;

#[doc(hidden)]
pub mod trace;

#[doc(hidden)]
pub mod calibration;

#[doc(hidden)]
pub mod distribution;

#[doc(hidden)]
pub mod broadening;

#[doc(hidden)]
pub mod components;

#[doc(hidden)]
pub mod detectors;

#[doc(hidden)]
pub mod suitability;

#[doc(hidden)]
pub mod simulate;

#[doc(hidden)]
pub mod import;

#[doc(hidden)]
pub mod analysis;

#[doc(hidden)]
pub mod sequence;

#[doc(hidden)]
pub mod figure;

#[doc(hidden)]
pub mod saved;

#[doc(hidden)]
pub mod report;

#[doc(hidden)]
pub mod workbench;
