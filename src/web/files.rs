//! Files in from the picker or a drop.

use elugram::import::{GREATEST_FILE_SIZE, ImportError, is_clutter};
use elugram::sequence::drop_order;
use elugram::text::natural_order;
use elugram::workbench::{FileError, Workbench};
use js_sys::{Array, Reflect, Uint8Array};
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList};

use crate::javascript::dropped_files;
use crate::store::Store;

pub fn listed(list: Option<FileList>) -> Vec<File> {
    list.map_or(Vec::new(), |list| (0..list.length()).filter_map(|i| list.item(i)).collect())
}

pub fn open_chosen(store: Store, list: Option<FileList>) {
    spawn_local(open(store, listed(list), Vec::new()));
}

pub fn open_dropped(store: Store, transfer: &DataTransfer) {
    let found = JsFuture::from(dropped_files(transfer));
    spawn_local(async move {
        let found = found.await.map_or(Array::new(), |found| Array::from(&found));
        let files = found.iter().filter_map(|item| item.dyn_into().ok()).collect();
        open(store, files, found.iter().filter_map(|item| item.as_string()).collect()).await;
    });
}

/// With the folders, if the file came in one.
fn path_of(file: &File) -> String {
    let path = Reflect::get(file, &"webkitRelativePath".into()).ok().and_then(|path| path.as_string());
    path.filter(|path| !path.is_empty()).unwrap_or_else(|| file.name())
}

/// `failures` names the folders that could not be opened.
async fn open(store: Store, mut files: Vec<File>, failures: Vec<String>) {
    files.retain(|file| !is_clutter(&file.name()));
    files.sort_by_cached_key(|file| (drop_order(&file.name()), natural_order(&path_of(file))));
    store.edit(|state| {
        state.expect_files(files.len() + failures.len());
        for name in &failures {
            state.add_file(name, Err(FileError::UnreadableFolder));
        }
    });
    for file in files {
        // A project holds many files.
        let most = GREATEST_FILE_SIZE * if file.name().ends_with(".json") { 4 } else { 1 };
        let bytes = if store.peek(Workbench::is_cancelled) {
            Ok(Vec::new())
        } else if file.size() > most as f64 {
            Err(ImportError::TooLarge.into())
        } else {
            let buffer = JsFuture::from(file.array_buffer()).await;
            buffer.map(|buffer| Uint8Array::new(&buffer).to_vec()).map_err(|_| FileError::Unreadable)
        };
        store.advance(|state| state.add_file_at(&path_of(&file), &file.name(), bytes));
    }
}
