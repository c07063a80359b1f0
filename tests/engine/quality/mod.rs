//! Column tests, kinds of calibration, and reports.
