//! The files of results and methods that the user saves.

use serde::{Deserialize, Serialize};

use super::{Download, Workbench};
use crate::report::{RunResults, results_csv};
use crate::saved::Stored;
use crate::sequence::Role;
use crate::text::{csv_with_decimal_commas, tabbed_with_decimal_commas};
use crate::workbench::Job;

/// A table that needs every slice, and so is made by the engine.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Table {
    Slices,
    /// Every detector, measured and corrected.
    Traces,
    Detectors,
}

impl Workbench {
    /// The files that wait to be saved, with any CSV spelled as the user prefers.
    pub fn take_downloads(&mut self) -> Vec<Download> {
        let mut files = std::mem::take(&mut self.outbox.downloads);
        for file in files.iter_mut().filter(|file| self.preferences.decimal_commas && file.name.ends_with(".csv")) {
            file.bytes = csv_with_decimal_commas(&String::from_utf8_lossy(&file.bytes)).into_bytes();
        }
        files
    }

    /// A tab-separated table, spelled as the user prefers.
    pub fn for_clipboard(&self, table: String) -> String {
        if self.preferences.decimal_commas { tabbed_with_decimal_commas(&table) } else { table }
    }

    /// One row for each sample, and for the selected run.
    pub fn save_results(&mut self) {
        let runs = self.entries().filter(|entry| entry.role == Role::Sample || Some(entry.id) == self.selection.run);
        let rows = runs.filter_map(|entry| {
            let (judgement, results) = (self.sequences.judgement(entry)?, entry.prepared().zip(entry.results()));
            let intervals = self.intervals_of(entry).filter(|_| Some(entry.id) == self.selection.run);
            Some(RunResults {
                name: entry.name(),
                file: &entry.file,
                results,
                intervals,
                judgement,
                sequence: self.sequences.of(entry.id).name(),
                calibration: self.method(entry).calibration_label(),
            })
        });
        let text = format!("\u{feff}{}", results_csv(rows));
        self.outbox.save("elugram-results.csv", text);
    }

    pub fn save_slices(&mut self) {
        self.save_table(Table::Slices, "slices");
    }

    pub fn save_detector_slices(&mut self) {
        self.save_table(Table::Detectors, "detector slices");
    }

    pub fn save_traces(&mut self) {
        self.save_table(Table::Traces, "corrected");
    }

    fn save_table(&mut self, table: Table, suffix: &str) {
        let Some(entry) = self.current() else { return };
        let file = format!("{} {suffix}.csv", entry.summary.name);
        let job = Job::Table { id: entry.id, method: Box::new(self.method(entry)), table, file };
        self.jobs.request(job);
    }

    pub fn save_method(&mut self) {
        if let Some(entry) = self.current() {
            let mut file = self.sequences.method_file(entry);
            // That doubt is about this run, and the method will serve others.
            file.method.supplied.rival = None;
            self.outbox.save("elugram-method.json", file.to_json());
        }
    }

    pub fn save_library(&mut self) {
        self.outbox.save("elugram-library.json", self.library.to_json());
    }
}
