//! Many files at once: on every core, with a progress bar, and reported in order.

use std::path::{Path, PathBuf};

use elugram::analysis::Reading;
use elugram::import::{Export, Layout, is_clutter, unpack};
use elugram::sequence::drop_order;
use elugram::text::natural_order;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::Outcome;
use crate::files::{about, export_of, read, runs_within, unreadable};

/// So many files, or bytes, are held at a time.
const MOST_HELD: (usize, usize) = (128, 200_000_000);

type Input = (PathBuf, Outcome<Vec<u8>>);

/// The file itself, or those in a folder to any depth; each with the reason if it cannot be listed.
fn listed(path: &Path) -> Vec<(PathBuf, Outcome)> {
    if !path.is_dir() {
        return vec![(path.to_owned(), Ok(()))];
    }
    let entries = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = match entries {
        Ok(files) => files,
        Err(error) => return vec![(path.to_owned(), Err(unreadable(path, &error)))],
    };
    // A linked folder could lead back here.
    files.retain(|file| !(is_clutter(&file.to_string_lossy()) || (file.is_symlink() && file.is_dir())));
    files.sort_by_cached_key(|file| natural_order(&file.to_string_lossy()));
    files.iter().flat_map(|file| listed(file)).collect()
}

/// The file's content, or each member's if it is a zip archive.
fn contents(path: PathBuf, bytes: Outcome<Vec<u8>>) -> Vec<Input> {
    match bytes.as_ref().ok().and_then(|bytes| unpack(&path.to_string_lossy(), bytes)) {
        None => vec![(path, bytes)],
        Some(Err(error)) => vec![(path.clone(), Err(about(&path, error)))],
        Some(Ok(mut members)) => {
            members.sort_by_cached_key(|(name, _)| natural_order(name));
            let member = |(name, bytes): elugram::import::Member| {
                let file = path.join(name.trim_start_matches(['/', '\\']));
                let bytes = bytes.map_err(|error| about(&file, error));
                (file, bytes)
            };
            members.into_iter().map(member).collect()
        }
    }
}

/// Every file in `paths`, in the order in which the page takes a drop: by name, and the members of archives last.
pub fn files_of_drop(paths: &[PathBuf]) -> Vec<Input> {
    let mut files: Vec<_> = paths.iter().flat_map(|path| listed(path)).collect();
    // A folder that cannot be listed is reported whatever its name.
    files.retain(|(path, listing)| listing.is_err() || !is_clutter(&path.to_string_lossy()));
    files.sort_by_cached_key(|(path, _)| drop_order(&path.to_string_lossy()));
    let (mut loose, mut members) = (Vec::new(), Vec::new());
    for (path, listing) in files {
        for input in contents(path.clone(), listing.and_then(|()| read(&path))) {
            if input.0 == path { loose.push(input) } else { members.push(input) }
        }
    }
    loose.append(&mut members);
    loose
}

/// What becomes of runs that stand side by side in one file.
#[derive(Clone, Copy, PartialEq)]
pub enum SideBySide {
    Apart,
    /// They are the detectors of one export.
    Together,
}

impl SideBySide {
    /// A choice of columns or of a detector is a choice among all those of the file.
    pub fn for_choices(layout: &Layout, reading: &Reading) -> Self {
        if layout.columns.is_empty() && reading.detector.is_none() { Self::Apart } else { Self::Together }
    }
}

/// Does `work` for every export in `paths`, and hands each result to `report`. One that fails does
/// not stop the rest, but the whole then fails.
pub fn in_parallel<T: Send>(
    paths: &[PathBuf],
    layout: &Layout,
    side_by_side: SideBySide,
    work: impl Fn(&Path, Export) -> Outcome<T> + Sync,
    mut report: impl FnMut(&Path, T) -> Outcome,
) -> Outcome {
    let files: Vec<_> = paths.iter().flat_map(|path| listed(path)).collect();
    // It is drawn only on a terminal.
    let bar = ProgressBar::new(files.len() as u64);
    bar.set_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left").unwrap_or(bar.style()));
    let mut inputs = files.into_iter().flat_map(|(path, listing)| {
        let bytes = listing.and_then(|()| read(&path));
        let inputs = contents(path, bytes);
        bar.inc_length((inputs.len() as u64).saturating_sub(1));
        inputs
    });
    let compute = |(file, bytes): Input| {
        let export = bytes.and_then(|bytes| export_of(&file, &bytes, layout));
        let apart = export.as_ref().ok().filter(|_| side_by_side == SideBySide::Apart);
        let one_run = |(file, bytes): (PathBuf, Vec<u8>)| {
            let outcome = export_of(&file, &bytes, layout).and_then(|export| work(&file, export));
            (file, outcome)
        };
        match apart.and_then(|export| runs_within(&file, export)) {
            Some(runs) => runs.into_par_iter().map(one_run).collect(),
            None => vec![(file.clone(), export.and_then(|export| work(&file, export)))],
        }
    };
    let (mut count, mut failures) = (0, 0);
    loop {
        let (mut held, mut size) = (Vec::new(), 0);
        while held.len() < MOST_HELD.0
            && size < MOST_HELD.1
            && let Some(input) = inputs.next()
        {
            size += input.1.as_ref().map_or(0, Vec::len);
            held.push(input);
        }
        let done: Vec<Vec<_>> = match held.len() {
            0 => break,
            1 => held.into_iter().map(compute).collect(),
            _ => held.into_par_iter().with_max_len(1).map(compute).inspect(|_| bar.inc(1)).collect(),
        };
        for (file, outcome) in done.into_iter().flatten() {
            count += 1;
            let mut finish = |outcome: Outcome<T>| outcome.and_then(|result| report(&file, result));
            if paths == [file.clone()] {
                return finish(outcome);
            }
            let failure = bar.suspend(|| finish(outcome).inspect_err(|reason| eprintln!("error: {reason}")));
            failures += usize::from(failure.is_err());
        }
    }
    bar.finish_and_clear();
    match (count, failures) {
        (0, _) => Err("The folder holds no files. Check the path.".to_owned()),
        (_, 0) => Ok(()),
        _ => Err(format!("{failures} of {count} files gave no result.")),
    }
}

/// As `in_parallel`, with each file whole, where only the reading is worth sharing out.
pub fn for_all(paths: &[PathBuf], layout: &Layout, work: impl FnMut(&Path, Export) -> Outcome) -> Outcome {
    in_parallel(paths, layout, SideBySide::Together, |_, export| Ok(export), work)
}
