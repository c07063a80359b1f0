//! Naming the files that cannot be read, and what to export instead.

use crate::import::ImportError;

const LABSOLUTIONS: &str = "In LabSolutions, export it as ASCII with the chromatogram included";
const ASTRA: &str = "In ASTRA, export the graph's data as CSV";
const AGILENT: &str = "In the Agilent software, export the signal as CSV or AIA";
const SAVE: &str = "Save it as .xlsx or CSV";
const UNPACK: &str = "Unpack it, and add the exports in it";
const TRACE: &str = "In the instrument's software, export the raw trace as text, CSV or AIA/ANDI netCDF";

/// Extensions, what such a file is, and the remedy.
const BY_NAME: [(&[&str], &str, &str); 9] = [
    (&["lcd", "gcd", "lcb", "lcm"], "a Shimadzu LabSolutions file (.lcd)", LABSOLUTIONS),
    (&["afe8", "afe7", "afe6", "afe5", "vaf"], "a Wyatt ASTRA experiment (.afe8)", ASTRA),
    (&["ch", "uv", "dx", "sirslt", "rx"], "an Agilent ChemStation or OpenLab data file", AGILENT),
    (&["cmbx", "cmb"], "a Chromeleon archive (.cmbx)", "In Chromeleon, export the raw data as text"),
    (
        &["ldx", "fsx", "inx", "mdx", "sax"],
        "a PSS WinGPC project file",
        "In WinGPC, export it as ASCII with the raw data",
    ),
    (&["vdt"], "a Malvern OMNISEC data file (.vdt)", TRACE),
    (&["rdf"], "a Polymer Char run file (.rdf)", "In GPC One, export it to Excel"),
    (
        &["dat", "raw", "chd", "mdb"],
        "an instrument's own binary data file (such as Empower's or EZChrom's .dat)",
        TRACE,
    ),
    (&["ods", "xlsb", "numbers"], "a spreadsheet of another kind", SAVE),
];

const BY_CONTENT: [(&[u8], &str, &str); 13] = [
    (b"%PDF", "a PDF document", TRACE),
    (b"\x89PNG", "a picture", TRACE),
    (b"\xff\xd8\xff", "a picture", TRACE),
    (b"\x89HDF", "an HDF5 or netCDF-4 file", "Export it as AIA/ANDI netCDF (version 3), or as text"),
    (b"\xd0\xcf\x11\xe0", "a compound binary file, such as Shimadzu's .lcd", TRACE),
    (b"SQLite format", "a database, such as a Wyatt ASTRA experiment", TRACE),
    (b"\x09\x00\x04\x00", "a worksheet older than Excel 95", SAVE),
    (b"\x09\x02\x06\x00", "a worksheet older than Excel 95", SAVE),
    (b"\x09\x04\x06\x00", "a worksheet older than Excel 95", SAVE),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"\x1f\x8b\x08", "a gzip file", UNPACK),
    (b"PK\x03\x04", "an archive of several files", UNPACK),
];

/// What the file's name or first bytes say that it is, if it is no text.
pub fn refusal(name: &str, bytes: &[u8]) -> Option<ImportError> {
    let is_text = std::str::from_utf8(&bytes[..bytes.len().min(64)]).is_ok_and(|head| !head.contains('\0'));
    let by_content = BY_CONTENT.iter().find(|(magic, ..)| bytes.starts_with(magic)).map(|row| (row.1, row.2));
    let (kind, remedy) = by_name(name)
        .filter(|_| !is_text || crate::import::text::decode(bytes) == Err(ImportError::Binary))
        .or(by_content)?;
    Some(ImportError::Foreign { kind: kind.into(), remedy: remedy.into() })
}

pub fn by_name(name: &str) -> Option<(&'static str, &'static str)> {
    let extension = name.rsplit_once('.')?.1.to_lowercase();
    BY_NAME.iter().find(|(extensions, ..)| extensions.contains(&extension.as_str())).map(|row| (row.1, row.2))
}
