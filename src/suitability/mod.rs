//! The column tests and limits of ASTM D5296.
