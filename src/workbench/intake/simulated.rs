//! Adding simulated runs: the example's, and the simulator's.

use crate::analysis::Method;
use crate::simulate::is_example_file;
use crate::workbench::{Job, Workbench};

impl Workbench {
    pub fn load_example(&mut self) {
        self.expect_files(1);
        self.jobs.request(Job::Example);
    }

    pub(in crate::workbench) fn accept_example(&mut self, files: Vec<(String, String)>) {
        if !self.intake.is_example {
            self.intake.specification_before_example = self.sequences.specification_of(None);
        }
        self.expect_files(files.len());
        let first = self.sequences.new_id();
        for (file, text) in files {
            self.add_file(&file, Ok(text.into_bytes()));
        }
        self.intake.drop.example_runs = Some(first..self.sequences.new_id());
        self.arrived();
    }

    /// What was tried on the example must not judge the user's files, nor pass for their column's history.
    pub(in crate::workbench) fn forget_example(&mut self) {
        let before = std::mem::take(&mut self.intake.specification_before_example);
        let of_method = self.shown().setup.template.as_ref().map(|method| method.reporting.specification());
        self.sequences.share_specification(of_method.unwrap_or(before));
        self.column_tests.history.retain(|(_, column)| !column.inputs.iter().any(|input| is_example_file(&input.name)));
    }

    pub(in crate::workbench) fn is_untouched_example(&self) -> bool {
        let Some(example) = self.intake.example.as_ref().filter(|_| self.intake.is_example) else { return false };
        let (mut shared, mut present) = (example.shared.clone(), self.project_without_results());
        // A low-mass end is proposed after the example has arrived, and is no edit.
        for (end, now) in shared.low_mass_ends().zip(present.shared.low_mass_ends()) {
            end.take_proposal_of(now);
        }
        shared == present.shared && example.runs == present.runs
    }

    pub(in crate::workbench) fn add_simulated_run(&mut self, text: String, method: Method) {
        let id = self.sequences.new_id();
        let number = self.entries().filter(|entry| entry.is_simulated).count() + 1;
        self.intake.simulated_methods.insert(id, method);
        self.expect_files(1);
        self.queue_import(id, &format!("Simulated run {number}.csv"), text.into_bytes());
    }
}
