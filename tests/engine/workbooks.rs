//! Excel workbooks for the tests, written from text.

use std::io::Write;

/// An archive whose members are stored as they are, so that a damaged byte lands in their content.
pub fn zipped(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in members {
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet is a name and its tab-separated rows. A cell that is a number is stored as one.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let (mut members, mut listed, mut relations) = (Vec::new(), String::new(), String::new());
    for (number, (name, text)) in (1..).zip(sheets) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#);
        let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet";
        relations += &format!(r#"<Relationship Id="r{number}" Type="{kind}" Target="worksheets/sheet{number}.xml"/>"#);
        let rows: String = (1..).zip(text.split('\n')).map(|(row, line)| row_xml(row, line)).collect();
        members.push((
            format!("xl/worksheets/sheet{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let root = format!(r#"<Relationship Id="r" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>"#);
    members.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    members.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{kind}"><sheets>{listed}</sheets></workbook>"#),
    ));
    members.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{relations}</Relationships>")));
    zipped(&members.into_iter().map(|(name, xml)| (name, xml.into_bytes())).collect::<Vec<_>>())
}

fn row_xml(row: usize, line: &str) -> String {
    let cell = |(column, text): (char, &str)| match text.parse::<f64>() {
        _ if text.is_empty() => String::new(),
        Ok(value) if value.is_finite() => format!(r#"<c r="{column}{row}"><v>{value}</v></c>"#),
        _ => {
            let text = text.replace('&', "&amp;").replace('<', "&lt;");
            format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#)
        }
    };
    format!(r#"<row r="{row}">{}</row>"#, ('A'..='Z').zip(line.split('\t')).map(cell).collect::<String>())
}
