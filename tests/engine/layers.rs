//! The source tree: the order of its modules, and the names of its files.

use std::path::{Path, PathBuf};

/// A module uses only those before it. The last two are the front ends, which use the library from outside.
const LAYERS: [&str; 19] = [
    "numeric",
    "text",
    "trace",
    "calibration",
    "distribution",
    "broadening",
    "components",
    "detectors",
    "suitability",
    "simulate",
    "import",
    "analysis",
    "sequence",
    "figure",
    "saved",
    "report",
    "workbench",
    "cli",
    "web",
];

/// A file or folder of such a name could hold anything.
const VAGUE_NAMES: [&str; 16] = [
    "bench", "bound", "common", "core", "details", "extra", "helpers", "misc", "other", "papers", "parts", "quality",
    "shared", "studies", "util", "utils",
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file and folder within a folder.
fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            paths.extend(paths_in(&path));
        }
        paths.push(path);
    }
    paths
}

fn rust_files_in(folder: &Path) -> Vec<(PathBuf, String)> {
    let files = paths_in(folder).into_iter().filter(|path| path.extension().is_some_and(|ending| ending == "rs"));
    files.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// What a file's `text` does wrong, if it lies `depth` modules below the library's root in the layer of that `rank`.
fn breach(text: &str, rank: usize, depth: usize) -> Option<String> {
    if text.contains("crate::{") || text.contains("crate::*") {
        return Some("must name each module in a `use` of its own".to_owned());
    }
    let (code, _tests) = text.split_once("#[cfg(test)]").unwrap_or((text, ""));
    if code.contains(&"super::".repeat(depth)) {
        return Some("must reach other modules through `crate::`".to_owned());
    }
    let later = LAYERS[rank + 1..].iter().find(|later| text.contains(&format!("crate::{later}")))?;
    Some(format!("uses {later}"))
}

#[test]
fn the_source_holds_the_layers_and_the_library_declares_them_in_order() {
    let folders = std::fs::read_dir(root().join("src")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut found: Vec<String> =
        folders.map(|name| name.into_string().unwrap()).filter(|name| name != "lib.rs").collect();
    found.sort_by_key(|name| LAYERS.iter().position(|layer| layer == name));
    assert_eq!(found, LAYERS);

    let library = std::fs::read_to_string(root().join("src/lib.rs")).unwrap();
    let declared: Vec<&str> =
        library.lines().filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';')).collect();
    assert_eq!(declared, LAYERS[..LAYERS.len() - 2]);
}

#[test]
fn each_module_uses_only_those_before_it() {
    for (rank, layer) in LAYERS[..LAYERS.len() - 2].iter().enumerate() {
        for (path, text) in rust_files_in(&root().join("src").join(layer)) {
            let parts = path.strip_prefix(root().join("src")).unwrap().components().count();
            let depth = parts - usize::from(path.ends_with("mod.rs"));
            assert_eq!(breach(&text, rank, depth), None, "{}", path.display());
        }
    }
}

#[test]
fn the_check_finds_each_way_to_a_later_module() {
    assert_eq!(breach("use crate::numeric::mean;\nuse super::Trace;", 2, 2), None);
    for text in ["use crate::report::Grid;", "use crate::{report::Grid};", "use super::super::report::Grid;"] {
        assert!(breach(text, 2, 2).is_some(), "{text}");
    }
}

#[test]
fn every_file_and_folder_is_named_for_what_it_holds_and_every_rust_file_says_what_that_is() {
    for folder in ["src", "style", "tests/engine", "tests/browser"].map(|folder| root().join(folder)) {
        for path in paths_in(&folder) {
            let name = path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
            assert!(!VAGUE_NAMES.contains(&name), "{} needs a name that says what it holds", path.display());
        }
        for (path, text) in rust_files_in(&folder) {
            assert!(text.starts_with("//! "), "{} must begin by saying what it holds", path.display());
        }
    }
}
