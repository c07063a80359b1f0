//! `elugram verify`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::import::{Export, Layout};
use elugram::report::{Audit, Verified};

use elugram::suitability::CheckOutcome;

use crate::Outcome;
use crate::batch::files_of_drop;
use crate::channels::{other_channels, with_channels_joined};
use crate::files::{about, export_of, read, runs_within};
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
    let audit = Audit::open(&read(report)?).map_err(|error| about(report, error))?;
    let record = &audit.record;
    let mut files = files.clone();
    if files.is_empty() {
        // A run's name may lead on into an archive, or into a table of several runs.
        for file in
            record.runs.iter().filter_map(|run| Path::new(&run.input.name).ancestors().find(|path| path.is_file()))
        {
            files.extend(other_channels(file));
            files.push(file.to_owned());
        }
        files.dedup();
    }
    let mut verified: Vec<Verified> = (0..record.runs.len()).map(|place| audit.verify(place, None)).collect();
    // The page joins the channels of an injection, and `report` takes each file by itself.
    let inputs = files_of_drop(&files);
    let joined = with_channels_joined(inputs.clone());
    let bundles = joined.iter().filter(|input| !inputs.contains(input));
    for (file, bytes) in bundles.chain(&inputs) {
        // Other files in a folder may well be unreadable. One that is needed shows as missing.
        let Ok(bytes) = bytes else { continue };
        let mut exports: Vec<(&Option<Layout>, Vec<Export>)> = Vec::new();
        for ((place, run), found) in
            record.runs.iter().enumerate().zip(&mut verified).filter(|(_, found)| found.outcome != CheckOutcome::Pass)
        {
            if exports.iter().all(|(layout, _)| **layout != run.layout) {
                exports.push((&run.layout, exports_in(file, bytes, &run.layout.clone().unwrap_or_default())));
            }
            let mut read_alike =
                exports.iter().filter(|(layout, _)| **layout == run.layout).flat_map(|(_, found)| found);
            if let Some(export) = read_alike.find(|export| export.sha256 == run.input.sha256) {
                *found = audit.verify(place, Some(export));
            }
        }
    }
    print(&audit.grid(&report.to_string_lossy(), &verified).text())?;
    match verified.iter().filter(|run| run.outcome != CheckOutcome::Pass).count() {
        0 if !verified.is_empty() => Ok(()),
        count => Err(format!("{count} of {} runs were not reproduced.", verified.len())),
    }
}

/// The file as a whole, and each of the runs that stand side by side in it.
fn exports_in(file: &Path, bytes: &[u8], layout: &Layout) -> Vec<Export> {
    let Ok(whole) = export_of(file, bytes, layout) else { return Vec::new() };
    let within = runs_within(file, &whole).unwrap_or_default();
    within.iter().filter_map(|(file, bytes)| export_of(file, bytes, layout).ok()).chain([whole]).collect()
}
