//! `elugram verify`

use std::path::PathBuf;

use clap::Args;
use elugram::import::{Export, Layout};
use elugram::report::{Verified, verified_grid, verify};
use elugram::saved::Record;
use elugram::suitability::Verdict;

use crate::Outcome;
use crate::batch::files_of_drop;
use crate::channels::{other_channels, with_channels_joined};
use crate::files::{about, export_of, read};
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
    let mut files = files.clone();
    if files.is_empty() {
        for file in record.runs.iter().map(|run| PathBuf::from(&run.input.name)).filter(|file| file.is_file()) {
            files.extend(other_channels(&file));
            files.push(file);
        }
    }
    let mut verified: Vec<Verified> = record.runs.iter().map(|run| verify(&record, run, None)).collect();
    // The page joins the channels of an injection, and `report` takes each file by itself.
    let inputs = files_of_drop(&files);
    let joined = with_channels_joined(inputs.clone());
    let bundles = joined.iter().filter(|input| !inputs.contains(input));
    for (file, bytes) in bundles.chain(&inputs) {
        // Other files in a folder may well be unreadable. One that is needed shows as missing.
        let Ok(bytes) = bytes else { continue };
        let mut exports: Vec<(&Option<Layout>, Option<Export>)> = Vec::new();
        for (run, outcome) in
            record.runs.iter().zip(&mut verified).filter(|(_, outcome)| outcome.verdict != Verdict::Pass)
        {
            if exports.iter().all(|(layout, _)| **layout != run.layout) {
                exports.push((&run.layout, export_of(file, bytes, &run.layout.clone().unwrap_or_default()).ok()));
            }
            let export =
                exports.iter().find(|(layout, _)| **layout == run.layout).and_then(|(_, export)| export.as_ref());
            if export.is_some_and(|export| export.sha256 == run.input.sha256) {
                *outcome = verify(&record, run, export);
            }
        }
    }
    print(&verified_grid(&report.to_string_lossy(), &record, &verified).text())?;
    match verified.iter().filter(|run| run.verdict != Verdict::Pass).count() {
        0 if !verified.is_empty() => Ok(()),
        count => Err(format!("{count} of {} runs were not reproduced.", verified.len())),
    }
}
