//! Files in from the picker or a drop.

use elugram::import::{GREATEST_FILE_SIZE, ImportError, is_clutter};
use elugram::text::natural_order;
use js_sys::{Array, Uint8Array};
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList};

use crate::bench::Bench;
use crate::script::dropped_files;

const UNREADABLE: &str = "The browser could not read it. Check that it is not open elsewhere, and add it again.";

fn listed(list: Option<FileList>) -> Vec<File> {
    list.map_or(Vec::new(), |list| (0..list.length()).filter_map(|i| list.item(i)).collect())
}

pub fn open_chosen(bench: Bench, list: Option<FileList>) {
    spawn_local(open(bench, listed(list), Vec::new()));
}

pub fn open_dropped(bench: Bench, transfer: &DataTransfer) {
    let found = JsFuture::from(dropped_files(transfer));
    spawn_local(async move {
        let found = found.await.map_or(Array::new(), |found| Array::from(&found));
        let files = found.iter().filter_map(|item| item.dyn_into().ok()).collect();
        open(bench, files, found.iter().filter_map(|item| item.as_string()).collect()).await;
    });
}

/// `failures` names the folders that could not be opened.
async fn open(bench: Bench, mut files: Vec<File>, failures: Vec<String>) {
    files.retain(|file| !is_clutter(&file.name()));
    files.sort_by_cached_key(|file| natural_order(&file.name()));
    bench.edit(|state| {
        state.expect_files(files.len() + failures.len());
        failures.iter().for_each(|name| {
            state.add_file(name, Err("The browser could not open this folder. Use Add folder.".to_owned()))
        });
    });
    for file in files {
        // A project holds many files.
        let most = GREATEST_FILE_SIZE * if file.name().ends_with(".json") { 4 } else { 1 };
        let bytes = if bench.peek(elugram::project::Workbench::is_cancelled) {
            Ok(Vec::new())
        } else if file.size() > most as f64 {
            Err(ImportError::TooLarge.to_string())
        } else {
            let buffer = JsFuture::from(file.array_buffer()).await;
            buffer.map(|buffer| Uint8Array::new(&buffer).to_vec()).map_err(|_| UNREADABLE.to_owned())
        };
        bench.advance(|state| state.add_file(&file.name(), bytes));
    }
}
