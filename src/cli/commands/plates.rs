//! `elugram plates`

use std::path::PathBuf;

use clap::Args;
use elugram::report::plates_json;
use elugram::suitability::Evidence;
use serde_json::json;

use crate::Outcome;
use crate::options::{ReadingArguments, SoluteArguments};
use crate::output::print;

#[derive(Args)]
pub struct Arguments {
    /// The run of a small test solute
    file: PathBuf,
    #[command(flatten)]
    solute: SoluteArguments,
    #[command(flatten)]
    reading: ReadingArguments,
}

pub fn run(Arguments { file, solute, reading }: &Arguments) -> Outcome {
    let run = solute.test(file, &reading.method()?, &reading.table.layout())?;
    let evidence = Evidence { plates: Some(run.test.count), ..Default::default() };
    let mut summary = plates_json(&run.test);
    summary["check"] = json!(evidence.plates_check());
    print(&format!("{summary:#}\n"))
}
