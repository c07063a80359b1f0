//! How CSV is spelled.

use clap::Args;
use elugram::import::DecimalMark;
use elugram::text::csv_with_decimal_commas;

use super::values::decimal_mark;

#[derive(Args)]
pub struct CsvArguments {
    /// The decimal mark of the CSV that is written: point, or comma with semicolons between cells [default: point]
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    csv_decimal: Option<DecimalMark>,
}

impl CsvArguments {
    pub fn spelled(&self, csv: String) -> String {
        if self.csv_decimal == Some(DecimalMark::Comma) { csv_with_decimal_commas(&csv) } else { csv }
    }
}
