//! CSV exports.

use super::table::values;
use crate::analysis::{Deconvolution, Results};

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
fn text(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    format!("{}{cell}", if is_formula { "'" } else { "" })
}

/// To nine significant digits, without an exponent where that is short.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

fn write(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing rows of one length to memory cannot fail.
    let _ = std::iter::once(header).chain(rows).try_for_each(|row| writer.write_record(row));
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}

/// One row for each run: its name, its file's name, and its results or why it has none.
pub fn results_csv<'a>(runs: impl Iterator<Item = (&'a str, &'a str, Result<&'a Results, &'a str>)>) -> String {
    let mut header = strings(&["sample", "file", "basis"]);
    for kind in ["uncorrected", "corrected"] {
        header.extend(["mn", "mw", "mz", "mz_plus_1", "mp", "dispersity"].map(|quantity| format!("{kind}_{quantity}")));
    }
    header.extend(strings(&["correction", "warnings"]));
    let width = header.len();
    let row = |(name, file, results): (&str, &str, Result<&Results, &str>)| {
        let mut row = vec![text(name), text(file)];
        match results {
            Ok(results) => {
                let corrected = results.corrected.as_ref();
                let numbers = [
                    values(&results.uncorrected.averages),
                    corrected.map_or([None; 6], |c| values(&c.outcome.averages)),
                ];
                row.push(text(&results.basis));
                row.extend(numbers.into_iter().flatten().map(|value| value.map(number).unwrap_or_default()));
                row.push(corrected.map(|corrected| corrected.description.clone()).unwrap_or_default());
                row.push(text(&results.warnings.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")));
            }
            Err(reason) => {
                row.resize(width - 1, String::new());
                row.push(text(reason));
            }
        }
        row
    };
    write(header, runs.map(row))
}

/// The chromatogram and the distribution between the limits, in order of elution.
pub fn slices_csv(results: &Results) -> String {
    let mut header = strings(&["volume_ml", "molar_mass"]);
    let mut sets = vec![("uncorrected", &results.slices, &results.uncorrected.distribution)];
    sets.extend(results.corrected.iter().map(|c| ("corrected", &c.solution.sharp, &c.outcome.distribution)));
    for (kind, ..) in &sets {
        header.extend(["signal", "dw_dlogm", "cumulative"].map(|quantity| format!("{kind}_{quantity}")));
    }
    let count = results.slices.count();
    let row = |slice: usize| {
        let (volume, rank) = (results.slices.volume(slice), count - 1 - slice);
        let columns = sets
            .iter()
            .flat_map(|(_, trace, curve)| [trace.signal[slice], curve.density[rank], curve.cumulative[rank]]);
        [volume, results.curve.mass(volume)].into_iter().chain(columns).map(number).collect()
    };
    write(header, (0..count).map(row))
}

/// With several detectors, each has its three columns, headed by its name.
pub fn deconvolution_csv(detectors: &[Deconvolution]) -> String {
    let headings = |one: &Deconvolution| {
        ["volume", "measured", "corrected"]
            .map(|name| if detectors.len() > 1 { text(&format!("{} {name}", one.detector)) } else { name.to_owned() })
    };
    let cells = |one: &Deconvolution, i: usize| {
        [&one.volumes, &one.measured, &one.corrected]
            .map(|column| column.get(i).copied().map(number).unwrap_or_default())
    };
    let count = detectors.iter().map(|one| one.volumes.len()).max().unwrap_or(0);
    write(
        detectors.iter().flat_map(headings).collect(),
        (0..count).map(|i| detectors.iter().flat_map(|one| cells(one, i)).collect()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let csv = results_csv([("=1+1", "a,\"b\".csv", Err("@reason"))].into_iter());
        let row = csv.lines().nth(1).unwrap();
        assert!(row.starts_with("'=1+1,\"a,\"\"b\"\".csv\",") && row.ends_with(",'@reason"), "{row}");
    }
}
