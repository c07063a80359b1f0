//! Reading and writing files, with errors that name them.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use elugram::import::{Export, GREATEST_FILE_SIZE, ImportError, Layout, import, import_file, is_clutter, unpack};
use elugram::project::{Stored, natural_order};

use crate::Outcome;

pub fn about(file: &Path, message: impl Display) -> String {
    format!("{}: {message}", file.display())
}

fn unreadable(file: &Path, error: &std::io::Error) -> String {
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

fn export_of(file: &Path, bytes: &[u8], layout: &Layout) -> Outcome<Export> {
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

/// Visits a file, or each file in a folder or a zip archive, with its path and what it holds.
fn each_export(path: &Path, layout: &Layout, visit: &mut dyn FnMut(&Path, Outcome<Export>) -> Outcome) -> Outcome {
    if path.is_dir() {
        let listed = std::fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>, _>>());
        let mut files = match listed {
            Ok(files) => files,
            Err(error) => return visit(path, Err(unreadable(path, &error))),
        };
        // A linked folder could lead back here.
        files.retain(|file| !(is_clutter(&file.to_string_lossy()) || (file.is_symlink() && file.is_dir())));
        files.sort_by_cached_key(|file| natural_order(&file.to_string_lossy()));
        return files.iter().try_for_each(|file| each_export(file, layout, visit));
    }
    let bytes = match read(path) {
        Ok(bytes) => bytes,
        Err(reason) => return visit(path, Err(reason)),
    };
    match unpack(&path.to_string_lossy(), &bytes) {
        None => visit(path, export_of(path, &bytes, layout)),
        Some(Err(error)) => visit(path, Err(about(path, error))),
        Some(Ok(mut members)) => {
            members.sort_by_cached_key(|(name, _)| natural_order(name));
            members.into_iter().try_for_each(|(name, bytes)| {
                let file = path.join(name.trim_start_matches(['/', '\\']));
                visit(
                    &file,
                    bytes.map_err(|error| about(&file, error)).and_then(|bytes| export_of(&file, &bytes, layout)),
                )
            })
        }
    }
}

/// Does `work` for every export in `paths`. One that fails does not stop the rest, but the
/// whole then fails.
pub fn for_all(paths: &[PathBuf], layout: &Layout, mut work: impl FnMut(&Path, Export) -> Outcome) -> Outcome {
    let (mut count, mut failures) = (0, 0);
    for path in paths {
        each_export(path, layout, &mut |file, export| {
            count += 1;
            match export.and_then(|export| work(file, export)) {
                Err(reason) if paths.len() == 1 && file == path => return Err(reason),
                Err(reason) => eprintln!("error: {reason}"),
                Ok(()) => return Ok(()),
            }
            failures += 1;
            Ok(())
        })?;
    }
    match (count, failures) {
        (0, _) => Err("The folder holds no files. Check the path.".to_owned()),
        (_, 0) => Ok(()),
        _ => Err(format!("{failures} of {count} files gave no result.")),
    }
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
