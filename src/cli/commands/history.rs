//! `elugram history`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::History;
use elugram::report::column;
use serde_json::json;

use crate::Outcome;
use crate::files::read_stored;
use crate::output::print;

#[derive(Args)]
pub struct Arguments {
    /// Saved calibrations of one column
    #[arg(required = true, value_name = "CAL")]
    calibrations: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let named = arguments.calibrations.iter().map(|file| Ok((file.to_string_lossy().into_owned(), read_stored(file)?)));
    let history = History::of(&named.collect::<Outcome<Vec<_>>>()?);
    print(&if arguments.json { format!("{:#}\n", json!(history)) } else { column::history(&history).text() })
}
