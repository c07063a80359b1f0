//! Tests of the engine and the command, as one binary so that they link once.

mod calibrations;
mod command;
mod detectors;
mod formats;
mod fractions;
mod frozen;
mod import;
mod intervals;
mod inversions;
mod kernels;
mod layers;
mod measured;
mod multidetector_reports;
mod plates;
mod preparation;
mod projects;
mod recomputing;
mod records;
mod reports;
mod sequence;
mod simulated;
mod spellings;
mod suitability;
mod support;
mod workbench;
