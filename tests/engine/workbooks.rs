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

/// An Excel 95 workbook of one sheet, with these headings over rows of numbers. It must be 4 to 60 kB long.
pub fn xls_95(headings: [&[u8]; 2], rows: &[[f64; 2]]) -> Vec<u8> {
    let record = |kind: u16, body: &[u8]| [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), body].concat();
    let cell = |row: u16, column: u16| [row.to_le_bytes(), column.to_le_bytes(), [0, 0]].concat();
    // The sheet begins after the three records of the book, which are 28 bytes long.
    let mut stream =
        [record(0x809, &[0, 5, 5, 0, 0, 0, 0, 0]), record(0x85, b"\x1c\0\0\0\0\0\x01A"), record(0x0A, &[])].concat();
    stream.extend(record(0x809, &[0, 5, 16, 0, 0, 0, 0, 0]));
    for (column, heading) in (0..).zip(headings) {
        stream.extend(record(0x204, &[&cell(0, column)[..], &[heading.len() as u8, 0], heading].concat()));
        for (row, values) in (1..).zip(rows) {
            stream
                .extend(record(0x203, &[&cell(row, column)[..], &values[usize::from(column)].to_le_bytes()].concat()));
        }
    }
    stream.extend(record(0x0A, &[]));

    // The header, then a sector that chains the others, one for the directory, and those of the stream.
    let mut file = vec![0xFF_u8; 1024];
    file.resize(1536, 0);
    let mut put = |at: usize, bytes: &[u8]| file[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1");
    put(30, &9_u16.to_le_bytes());
    put(48, &1_u32.to_le_bytes());
    put(76, &0_u32.to_le_bytes());
    for sector in 2..1 + stream.len().div_ceil(512) {
        put(512 + 4 * sector, &(sector as u32 + 1).to_le_bytes());
    }
    put(1152, b"B\0o\0o\0k\0");
    put(1152 + 116, &2_u32.to_le_bytes());
    put(1152 + 120, &(stream.len() as u32).to_le_bytes());
    [file, stream].concat()
}
