//! `elugram verify`

use std::path::PathBuf;

use clap::Args;
use elugram::import::{Export, Layout};
use elugram::report::{Verified, verified_grid, verify};
use elugram::saved::Record;
use elugram::suitability::Verdict;

use crate::Outcome;
use crate::batch::for_all;
use crate::files::{about, read};
use crate::output::print;

#[derive(Args)]
pub struct Arguments {
    /// A report, as HTML or JSON
    report: PathBuf,
    /// The samples' files, or folders or zip archives that hold them [default: the names in the report]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(Arguments { report, files }: &Arguments) -> Outcome {
    let record = Record::open(&read(report)?).map_err(|error| about(report, error))?;
    let named = || record.runs.iter().map(|run| PathBuf::from(&run.input.name)).filter(|file| file.is_file()).collect();
    let files: Vec<PathBuf> = if files.is_empty() { named() } else { files.clone() };
    let mut exports: Vec<(&Option<Layout>, Vec<Export>)> = Vec::new();
    let mut verified: Vec<Verified> = Vec::new();
    for run in &record.runs {
        if exports.iter().all(|(layout, _)| **layout != run.layout) {
            let mut found = Vec::new();
            // Other files in a folder may well be unreadable. One that is needed shows as missing.
            let _ = for_all(&files, &run.layout.clone().unwrap_or_default(), |_, export| {
                if record.runs.iter().any(|run| run.input.sha256 == export.sha256) {
                    found.push(export);
                }
                Ok(())
            });
            exports.push((&run.layout, found));
        }
        let mut read_alike = exports.iter().filter(|(layout, _)| **layout == run.layout).flat_map(|(_, found)| found);
        verified.push(verify(&record, run, read_alike.find(|export| export.sha256 == run.input.sha256)));
    }
    print(&verified_grid(&report.to_string_lossy(), &record, &verified).text())?;
    match verified.iter().filter(|run| run.verdict != Verdict::Pass).count() {
        0 if !verified.is_empty() => Ok(()),
        count => Err(format!("{count} of {} runs were not reproduced.", verified.len())),
    }
}
