//! Tables for a spreadsheet that writes 1,5 for one and a half. It takes `1.5` for a text or a date.

/// A name such as `2.10` is no number, and stays as it is in these columns.
const NAME_HEADINGS: [&str; 3] = ["sample", "file", "name"];

/// A comma-separated table with semicolons between its cells, and decimal commas in its numbers.
pub fn csv_with_decimal_commas(csv: &str) -> String {
    let table = csv.trim_start_matches('\u{feff}');
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(table.as_bytes());
    let mut writer = csv::WriterBuilder::new().delimiter(b';').flexible(true).from_writer(Vec::new());
    let mut headings: Option<csv::StringRecord> = None;
    for row in reader.records().flatten() {
        let headings = headings.get_or_insert_with(|| row.clone());
        let cells = row.iter().enumerate().map(|(column, cell)| respelled(cell, headings.get(column)));
        // Writing to memory cannot fail.
        let _ = writer.write_record(cells);
    }
    let byte_order_mark = &csv[..csv.len() - table.len()];
    byte_order_mark.to_owned() + &String::from_utf8_lossy(&writer.into_inner().unwrap_or_default())
}

/// A tab-separated table with decimal commas in its numbers.
pub fn tabbed_with_decimal_commas(table: &str) -> String {
    let headings: Vec<&str> = table.lines().next().unwrap_or_default().split('\t').collect();
    let row = |line: &str| {
        let cells = line.split('\t').enumerate().map(|(column, cell)| respelled(cell, headings.get(column).copied()));
        cells.collect::<Vec<_>>().join("\t") + "\n"
    };
    table.lines().map(row).collect()
}

fn respelled(cell: &str, heading: Option<&str>) -> String {
    let is_name = heading.is_some_and(|heading| NAME_HEADINGS.iter().any(|name| name.eq_ignore_ascii_case(heading)));
    if !is_name && cell.parse::<f64>().is_ok() { cell.replace('.', ",") } else { cell.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_get_commas_and_texts_keep_their_points() {
        let csv = "\u{feff}sample,mn,note\n2.10,-1.5e-7,\"Low, at 1.5 mL; check\"\n";
        assert_eq!(csv_with_decimal_commas(csv), "\u{feff}sample;mn;note\n2.10;-1,5e-7;\"Low, at 1.5 mL; check\"\n");
        assert_eq!(tabbed_with_decimal_commas("Sample\tĐ\n2.10\t1.05\n"), "Sample\tĐ\n2.10\t1,05\n");
    }
}
