//! Reading and writing files, with errors that name them.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use elugram::import::{Export, GREATEST_FILE_SIZE, ImportError, Layout, TableError, import, import_file};
use elugram::saved::Stored;

use crate::Outcome;

pub fn about(file: &Path, message: impl Display) -> String {
    format!("{}: {message}", file.display())
}

/// With the option that settles a table's ambiguity.
pub fn about_table(file: &Path, error: &TableError) -> String {
    match error {
        TableError::DecimalMark { .. } => about(file, format!("{error} The option for that is --decimal.")),
        _ => about(file, error),
    }
}

pub fn unreadable(file: &Path, error: &std::io::Error) -> String {
    about(file, format!("Cannot read it: {error}. Check the path."))
}

pub fn read(file: &Path) -> Outcome<Vec<u8>> {
    let (limit, mut bytes) = (GREATEST_FILE_SIZE as u64, Vec::new());
    let opened = File::open(file).map_err(|error| unreadable(file, &error))?;
    if opened.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(about(file, ImportError::TooLarge));
    }
    opened.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(file, &error))?;
    Ok(bytes)
}

pub fn export_of(file: &Path, bytes: &[u8], layout: &Layout) -> Outcome<Export> {
    import_file(&file.to_string_lossy(), bytes, &|_| layout.clone()).map_err(|error| match error {
        ImportError::Ambiguous { cause, .. } => {
            about(file, format!("{cause} The options for that are --columns, --decimal and --table-number."))
        }
        _ => about(file, error),
    })
}

pub fn read_export(file: &Path, layout: &Layout) -> Outcome<Export> {
    export_of(file, &read(file)?, layout)
}

pub fn read_stored<T: Stored>(file: &Path) -> Outcome<T> {
    T::from_json(&read(file)?).map_err(|error| about(file, error))
}

pub fn write_stored<T: Stored>(file: &Path, value: &T) -> Outcome {
    write_new(file, &value.to_json())
}

/// Never over an export, so that a slip cannot destroy a measurement.
pub fn write_new(file: &Path, text: &str) -> Outcome {
    if file.is_file() && matches!(import(&read(file)?), Ok(_) | Err(ImportError::Ambiguous { .. })) {
        return Err(about(file, "This file holds a chromatogram, and is not overwritten. Choose another name."));
    }
    std::fs::write(file, text).map_err(|error| about(file, format!("Cannot write it: {error}. Check the path.")))
}
