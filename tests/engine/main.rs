//! Tests of the engine and the command, as one binary so that they link once.

mod command;
mod frozen;
mod import;
mod intervals;
mod inversions;
mod kernels;
mod measured;
mod simulated;
mod support;
mod workbench;
