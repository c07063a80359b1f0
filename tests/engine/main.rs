//! Tests of the engine and the command, as one binary so that they link once.

mod command;
mod detectors;
mod formats;
mod frozen;
mod import;
mod intervals;
mod inversions;
mod keeping;
mod kernels;
mod layers;
mod measured;
mod preparation;
mod quality;
mod simulated;
mod spellings;
mod support;
mod workbench;
