//! Files in from the picker or a drop.

use std::time::Duration;

use elugram::import::{GREATEST_FILE_SIZE, ImportError, is_clutter, large_injections};
use elugram::sequence::drop_order;
use elugram::text::natural_order;
use elugram::workbench::FileError;
use js_sys::{Array, Promise, Reflect, Uint8Array};
use leptos::prelude::set_timeout;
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
    let sizes: Vec<(String, f64)> = files.iter().map(|file| (path_of(file), file.size())).collect();
    let large = large_injections(&sizes);
    let is_put_off = |place: &usize| large.iter().any(|injection| injection[1..].contains(place));
    let first: Vec<&File> = (0..files.len()).filter(|place| !is_put_off(place)).map(|place| &files[place]).collect();
    store.edit(|state| {
        state.expect_files(first.len() + failures.len());
        state.expect_further_channels(large.len());
        for name in &failures {
            state.add_file(name, Err(FileError::UnreadableFolder));
        }
    });
    for file in first {
        let bytes = if store.peek(|state| state.jobs.is_cancelled()) { Ok(Vec::new()) } else { read(file).await };
        store.advance(|state| state.add_file_at(&path_of(file), &file.name(), bytes));
    }
    for injection in large {
        first_results(store).await;
        let channels = read_channels(store, injection.iter().map(|place| &files[*place]).collect()).await;
        store.advance(|state| state.add_further_channels(channels));
    }
}

async fn read(file: &File) -> Result<Vec<u8>, FileError> {
    // A project holds many files.
    let most = GREATEST_FILE_SIZE * if file.name().ends_with(".json") { 4 } else { 1 };
    if file.size() > most as f64 {
        return Err(ImportError::TooLarge.into());
    }
    let buffer = JsFuture::from(file.array_buffer()).await.map_err(|_| FileError::Unreadable)?;
    Ok(Uint8Array::new(&buffer).to_vec())
}

async fn read_channels(store: Store, files: Vec<&File>) -> Result<Vec<(String, Vec<u8>)>, FileError> {
    let mut channels = Vec::new();
    for file in files {
        if store.peek(|state| state.jobs.is_cancelled()) {
            return Err(FileError::Cancelled);
        }
        channels.push((path_of(file), read(file).await?));
    }
    Ok(channels)
}

/// Returns once the results that the user is waiting for are there, so that further channels do not delay them.
async fn first_results(store: Store) {
    const PAUSE: Duration = Duration::from_millis(50);
    while store.peek(|state| state.is_busy() && !state.is_settled() && !state.jobs.is_cancelled()) {
        let pause = Promise::new(&mut |resolve, _| set_timeout(move || drop(resolve.call0(&JsValue::NULL)), PAUSE));
        let _ = JsFuture::from(pause).await;
    }
}
