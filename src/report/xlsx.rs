//! The report as a workbook. Text is stored as inline strings, which a spreadsheet never evaluates.

use std::fmt::Write as _;
use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::grid::escaped;
use super::{Cell, Grid, Report, batch, column, detectors, replicates_grid, run};
use crate::saved::PROGRAM;

const COMMENT: &str = "elugram-report";
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
/// Within Excel's 1,048,576 rows, and its 32,767 UTF-16 units in a cell.
const MOST_SLICES: usize = 1_000_000;
const MOST_CHARACTERS: usize = 16_000;

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, thiserror::Error)]
#[error("The workbook could not be written: {0}. Save the CSV instead.")]
pub struct WorkbookError(String);

pub fn xlsx(report: &Report) -> Result<Vec<u8>, WorkbookError> {
    package(&sheets(report)).map_err(|error| WorkbookError(error.to_string()))
}

/// A spreadsheet drops the archive's comment on saving, so a workbook that was edited is not taken for one.
pub fn is_report_xlsx(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK") && bytes.ends_with(COMMENT.as_bytes())
}

fn sheets(report: &Report) -> Vec<(String, Vec<Grid>)> {
    let list = |title: &str, lines: Vec<String>| {
        Grid::new(title, &[], lines.into_iter().map(|line| vec![line.into()]).collect())
    };
    let heading = &report.heading;
    let about = [
        ("Title", heading.title()),
        ("Analyst", &heading.analyst),
        ("Note", &heading.note),
        ("Made", &report.made),
        ("Program", PROGRAM),
    ];
    let about = Grid::new("Report", &[], about.map(|(name, value)| vec![name.into(), value.into()]).to_vec());
    let mut columns: Vec<Grid> = report.plates.iter().map(|plates| column::plates(&plates.test)).collect();
    for (calibration, names) in report.calibrations() {
        let facts = Grid { title: format!("Calibration of {}", names.join(", ")), ..column::facts(calibration) };
        columns.extend([facts, column::standards(calibration), column::resolution(calibration)]);
        columns.extend(calibration.plates.as_ref().map(column::plates));
    }
    let mut sheets = vec![
        ("Results".to_owned(), vec![Grid { title: String::new(), ..batch::wide(report) }]),
        ("Replicates".to_owned(), report.replicates().iter().map(replicates_grid).collect()),
        ("Calibration".to_owned(), columns),
        ("Inputs".to_owned(), vec![about, batch::inputs(report)]),
    ];
    for (number, run) in (1..).zip(&report.runs) {
        let Ok((prepared, results)) = &run.analysis else { continue };
        let method: Vec<char> = run.method_file.to_string().chars().collect();
        let grids = vec![
            Grid { title: run.name.clone(), ..run::conditions(run, prepared, results) },
            run::all_results(results),
            super::components::table(results),
            detectors::properties(results),
            detectors::constants(run, results),
            detectors::channels(run, results),
            run::limits(results),
            run::peaks(results),
            run::regions(results),
            list("Warnings", run.judgement.texts()),
            run::checks(None, report.checks(run)),
            list("Method", method.chunks(MOST_CHARACTERS).map(String::from_iter).collect()),
        ];
        let cut = if results.slices.count() > MOST_SLICES {
            "A sheet holds no more slices. The slices CSV has them all."
        } else {
            ""
        };
        let slices =
            Grid { title: format!("Slices of {}", run.name), ..run::slices(results, 0..MOST_SLICES) }.noting(cut);
        sheets.extend([(format!("Sample {number}"), grids), (format!("Slices {number}"), vec![slices])]);
        let mut detected = detectors::slices(results);
        detected.rows.truncate(MOST_SLICES);
        sheets.push((format!("Detectors {number}"), vec![detected]));
    }
    sheets.retain(|(_, grids)| grids.iter().any(|grid| !grid.rows.is_empty()));
    sheets
}

fn column_name(index: usize) -> String {
    let before = index.checked_sub(26).map_or(String::new(), |_| column_name(index / 26 - 1));
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// The grids, one below the other.
fn worksheet(grids: &[Grid]) -> String {
    let (mut data, mut line, mut widths) = (String::new(), 0, Vec::<usize>::new());
    let mut write = |cells: &[Cell], is_bold: bool| {
        line += 1;
        let _ = write!(data, "<row r=\"{line}\">");
        for (index, cell) in cells.iter().enumerate() {
            let start = format!("<c r=\"{}{line}\" s=\"{}\"", column_name(index), u8::from(is_bold));
            let text: String =
                if cell.is_numeric() { String::new() } else { cell.shown().chars().take(MOST_CHARACTERS).collect() };
            widths.resize(widths.len().max(index + 1), 12);
            widths[index] = widths[index].max(if cells.len() > 1 { (text.chars().count() + 2).min(48) } else { 0 });
            if let Some(value) = cell.value() {
                let _ = write!(data, "{start}><v>{value:e}</v></c>");
            } else if !text.is_empty() {
                // The format reads _x0041_ as "A", unless its underscore is written in the same way.
                let text = escaped(&text).replace("_x", "_x005F_x");
                let _ = write!(data, "{start} t=\"inlineStr\"><is><t xml:space=\"preserve\">{text}</t></is></c>");
            }
        }
        data += "</row>";
    };
    for grid in grids.iter().filter(|grid| !grid.rows.is_empty()) {
        let title = Vec::from_iter(Some(&grid.title).filter(|title| !title.is_empty()).map(Cell::from));
        for bold in [title, grid.headings.iter().map(Cell::from).collect()].iter().filter(|cells| !cells.is_empty()) {
            write(bold, true);
        }
        grid.rows.iter().for_each(|row| write(row, false));
        if !grid.note.is_empty() {
            write(&[grid.note.as_str().into()], false);
        }
        write(&[], false);
    }
    let columns: String = (1..)
        .zip(&widths)
        .map(|(i, width)| format!("<col min=\"{i}\" max=\"{i}\" width=\"{width}\" customWidth=\"1\"/>"))
        .collect();
    format!(
        "<worksheet xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"><cols>{columns}</cols><sheetData>{data}</sheetData></worksheet>"
    )
}

fn package(sheets: &[(String, Vec<Grid>)]) -> zip::result::ZipResult<Vec<u8>> {
    let each = |entry: &dyn Fn(usize, &str) -> String| {
        (1..).zip(sheets).map(|(i, (name, _))| entry(i, name)).collect::<String>()
    };
    let content = |part: &str, kind: &str| {
        format!(
            "<Override PartName=\"/xl/{part}.xml\" ContentType=\"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml\"/>"
        )
    };
    let link = |id: usize, kind: &str, target: &str| {
        format!(
            "<Relationship Id=\"rId{id}\" Type=\"{SCHEMAS}/officeDocument/2006/relationships/{kind}\" Target=\"{target}.xml\"/>"
        )
    };
    let links = |links: String| {
        format!("<Relationships xmlns=\"{SCHEMAS}/package/2006/relationships\">{links}</Relationships>")
    };
    let types = format!(
        "<Types xmlns=\"{SCHEMAS}/package/2006/content-types\"><Default Extension=\"xml\" ContentType=\"application/xml\"/>\
         <Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>{}{}{}</Types>",
        content("workbook", "sheet.main"),
        content("styles", "styles"),
        each(&|i, _| content(&format!("worksheets/sheet{i}"), "worksheet")),
    );
    let workbook = format!(
        "<workbook xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\" xmlns:r=\"{SCHEMAS}/officeDocument/2006/relationships\"><sheets>{}</sheets></workbook>",
        each(&|i, name| format!("<sheet name=\"{name}\" sheetId=\"{i}\" r:id=\"rId{i}\"/>")),
    );
    let font = "<sz val=\"11\"/><name val=\"Calibri\"/>";
    let styles = format!(
        "<styleSheet xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"><fonts><font>{font}</font><font><b/>{font}</font></fonts>\
         <fills><fill><patternFill patternType=\"none\"/></fill><fill><patternFill patternType=\"gray125\"/></fill></fills>\
         <borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf xfId=\"0\"/><xf xfId=\"0\" fontId=\"1\" applyFont=\"1\"/></cellXfs>\
         <cellStyles><cellStyle name=\"Normal\" xfId=\"0\" builtinId=\"0\"/></cellStyles></styleSheet>"
    );
    let sheet_links = each(&|i, _| link(i, "worksheet", &format!("worksheets/sheet{i}")));

    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| -> zip::result::ZipResult<()> {
        archive.start_file(name, SimpleFileOptions::default())?;
        Ok(write!(archive, "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{xml}")?)
    };
    add("[Content_Types].xml", types)?;
    add("_rels/.rels", links(link(1, "officeDocument", "xl/workbook")))?;
    add("xl/workbook.xml", workbook)?;
    add("xl/_rels/workbook.xml.rels", links(sheet_links + &link(sheets.len() + 1, "styles", "styles")))?;
    add("xl/styles.xml", styles)?;
    (1..).zip(sheets).try_for_each(|(i, (_, grids))| add(&format!("xl/worksheets/sheet{i}.xml"), worksheet(grids)))?;
    archive.set_comment(COMMENT)?;
    Ok(archive.finish()?.into_inner())
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_are_lettered() {
        assert_eq!([0, 25, 26, 27, 701, 702].map(super::column_name), ["A", "Z", "AA", "AB", "ZZ", "AAA"]);
    }
}
