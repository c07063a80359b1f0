//! The library of constants, kits of standards and specifications.

use crate::saved::{Library, Stored};
use crate::workbench::Workbench;

impl Workbench {
    pub fn open_library(&mut self, file: &str, bytes: &[u8]) {
        match Library::from_json(bytes) {
            Ok(library) => self.merge_library(file, library),
            Err(error) => self.outbox.notify(file, error),
        }
    }

    pub(in crate::workbench) fn merge_library(&mut self, file: &str, library: Library) {
        let (constants, sets) = (library.constants.len(), library.sets.len());
        let specifications = match library.specifications.len() {
            0 => String::new(),
            count => format!(", specifications {count}"),
        };
        let calibrations = match library.calibrations.len() {
            0 => String::new(),
            count => format!(", calibrations {count}"),
        };
        self.library.merge(library);
        self.outbox.notify(
            file,
            format!(
                "Added to the library: constants {constants}, sets of standards {sets}{specifications}{calibrations}."
            ),
        );
    }

    /// Keeps the standards' runs as a set, with their masses and dispersities.
    pub fn keep_set(&mut self, name: &str) {
        self.library.keep_set(self.shown().standards_as_kit(name));
    }
}
