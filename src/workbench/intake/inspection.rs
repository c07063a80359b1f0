//! The end of a drop: its certificates, the look at its traces, and the question that may remain.

use crate::import::base_name;
use crate::sequence::{Assignment, Inspected, KitRemark, RunId, StandardsFile, StandardsFileError};
use crate::workbench::Workbench;

impl Workbench {
    /// Either kind takes effect when the drop is complete. The library keeps a kit.
    pub(in crate::workbench) fn accept_standards_file(
        &mut self,
        id: RunId,
        file: &str,
        content: Result<StandardsFile, StandardsFileError>,
    ) {
        match content {
            Ok(StandardsFile::Certificate { kit, notices }) => {
                for notice in notices {
                    self.outbox.notify(file, notice);
                }
                let kit = self.intake.drop.arrivals.add_kit(kit);
                self.library.keep_set(kit);
            }
            Ok(StandardsFile::Calibration(text)) => {
                let folder = self.intake.folders.remove(&id).filter(|folder| !folder.is_empty());
                let path = folder.map_or(file.to_owned(), |folder| format!("{folder}/{}", base_name(file)));
                self.intake.drop.arrivals.tables.push((path, text));
            }
            Err(error) => self.outbox.notify(file, error),
        }
        self.arrived();
    }

    /// Gives the runs the masses of one of the library's kits, as if its certificate had been added.
    pub fn apply_set(&mut self, index: usize) {
        let Some(kit) = self.library.sets.get(index).cloned() else { return };
        self.expect_files(1);
        self.intake.drop.arrivals.add_kit(kit);
        self.arrived();
    }

    pub(in crate::workbench) fn accept_inspection(&mut self, inspected: Inspected) {
        let conclusion = self.sequences.conclude(inspected);
        self.remark_on_kits(conclusion.remarks);
        if !conclusion.open.is_empty() {
            self.intake.assignments = conclusion.open;
        }
        self.arrived();
    }

    /// The ways in which the kits fit the runs, while the user has yet to choose one.
    pub fn open_assignments(&self) -> &[Assignment] {
        let mut matches = self.intake.assignments.iter().flat_map(|assignment| &assignment.matches);
        let is_void = matches.any(|found| self.entry(found.run).is_none());
        if is_void { &[] } else { &self.intake.assignments }
    }

    pub fn choose_assignment(&mut self, index: usize) {
        let Some(assignment) = self.open_assignments().get(index).cloned() else { return };
        self.intake.assignments.clear();
        let remarks = self.sequences.apply_assignment(&assignment);
        self.remark_on_kits(remarks);
    }

    fn remark_on_kits(&mut self, remarks: Vec<(String, KitRemark)>) {
        for (kit, remark) in remarks {
            self.outbox.notify(&kit, remark);
        }
    }
}
