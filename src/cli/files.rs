//! Reading and writing files, with errors that name them.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use elugram::import::{Export, GREATEST_FILE_SIZE, import};
use elugram::project::Stored;

use crate::Outcome;

pub fn about(file: &Path, message: impl Display) -> String {
    format!("{}: {message}", file.display())
}

/// Up to one byte past the size limit, which the importer then refuses.
pub fn read(file: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let result = File::open(file).and_then(|opened| opened.take(GREATEST_FILE_SIZE as u64 + 1).read_to_end(&mut bytes));
    result.map_err(|error| about(file, format!("Cannot read it: {error}. Check the path.")))?;
    Ok(bytes)
}

pub fn read_export(file: &Path) -> Outcome<Export> {
    import(&read(file)?).map_err(|error| about(file, error))
}

pub fn read_stored<T: Stored>(file: &Path) -> Outcome<T> {
    T::from_json(&read(file)?).map_err(|error| about(file, error))
}

/// Never over an export, so that a slip cannot destroy a measurement.
pub fn write_stored<T: Stored>(file: &Path, value: &T) -> Outcome {
    if file.is_file() && import(&read(file)?).is_ok() {
        return Err(about(file, "This file holds a chromatogram, and is not overwritten. Choose another name."));
    }
    std::fs::write(file, value.to_json())
        .map_err(|error| about(file, format!("Cannot write it: {error}. Check the path.")))
}
