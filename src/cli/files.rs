//! Reading and writing files, with errors that name them.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use elugram::import::{
    Export, GREATEST_FILE_SIZE, ImportError, Layout, Member, TableError, import, import_file, unpack,
};
use elugram::saved::Stored;
use elugram::text::natural_order;

use crate::Outcome;
use crate::output::warn;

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

/// The path may lead on into an archive, or to one of the runs that stand side by side in a table.
pub fn read(file: &Path) -> Outcome<Vec<u8>> {
    if let Some(holder) = file.ancestors().skip(1).find(|path| path.is_file()) {
        return within(holder, &read(holder)?, file);
    }
    let (limit, mut bytes) = (GREATEST_FILE_SIZE as u64, Vec::new());
    let opened = File::open(file).map_err(|error| unreadable(file, &error))?;
    if opened.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(about(file, ImportError::TooLarge));
    }
    opened.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(file, &error))?;
    Ok(bytes)
}

/// Each of the runs that stand side by side in a file, with the path that leads to it, in the order of their names.
pub fn runs_within(file: &Path, export: &Export) -> Option<Vec<(PathBuf, Vec<u8>)>> {
    let mut runs = export.runs_side_by_side(&file.to_string_lossy())?;
    runs.sort_by_cached_key(|(name, _)| natural_order(name));
    Some(runs.into_iter().map(|(name, bytes)| (file.join(name), bytes)).collect())
}

/// The bytes that the path `wanted` leads to within the file `holder`.
fn within(holder: &Path, bytes: &[u8], wanted: &Path) -> Outcome<Vec<u8>> {
    let members: Vec<(PathBuf, Outcome<Vec<u8>>)> = match unpack(&holder.to_string_lossy(), bytes) {
        Some(members) => {
            let named = |(name, bytes): Member| {
                (holder.join(name.trim_start_matches('/')), bytes.map_err(|error| about(wanted, error)))
            };
            members.map_err(|error| about(holder, error))?.into_iter().map(named).collect()
        }
        None => {
            let runs = runs_within(holder, &export_of(holder, bytes, &Layout::default())?).unwrap_or_default();
            runs.into_iter().map(|(path, bytes)| (path, Ok(bytes))).collect()
        }
    };
    match members
        .into_iter()
        .filter(|(path, _)| wanted.starts_with(path) && path != holder)
        .min_by_key(|(path, _)| path != wanted)
    {
        Some((path, bytes)) if path == wanted => bytes,
        Some((path, bytes)) if holder.is_file() => within(&path, &bytes?, wanted),
        _ => Err(about(
            wanted,
            format!("{} holds no such run. `elugram sequence` lists those that it has.", holder.display()),
        )),
    }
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
    let export = export_of(file, &read(file)?, layout)?;
    if let Some([(first, _), others @ ..]) = runs_within(file, &export).as_deref().filter(|_| layout.columns.is_empty())
    {
        let (count, first) = (others.len() + 1, first.display());
        warn(
            file,
            &[format!("It holds {count} runs, which are read as the detectors of one. Name one run as in “{first}”.")],
        );
    }
    Ok(export)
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
