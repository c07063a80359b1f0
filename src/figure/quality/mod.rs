//! The figures of the column tests and the report.
