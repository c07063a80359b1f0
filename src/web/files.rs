//! Files in from the picker or a drop, and files out.

use std::time::Duration;

use elugram::import::{GREATEST_FILE_SIZE, ImportError};
use elugram::project::{Download, natural_order};
use js_sys::{Array, Promise, Uint8Array};
use leptos::prelude::{document, set_timeout};
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, DataTransfer, File, FileList, FileSystemDirectoryEntry, FileSystemEntry,
    FileSystemFileEntry, HtmlAnchorElement, Url,
};

use crate::bench::Bench;

const UNREADABLE: &str = "The browser could not read it. Check that it is not open elsewhere, and add it again.";

fn listed(list: Option<FileList>) -> Vec<File> {
    list.map_or(Vec::new(), |list| (0..list.length()).filter_map(|i| list.item(i)).collect())
}

pub fn open_chosen(bench: Bench, list: Option<FileList>) {
    spawn_local(open(bench, listed(list), Vec::new()));
}

/// Dropped folders are opened to any depth.
pub fn open_dropped(bench: Bench, transfer: &DataTransfer) {
    let items = transfer.items();
    // The items are gone once the event is over, so their entries are taken at once.
    let mut entries: Vec<FileSystemEntry> =
        (0..items.length()).filter_map(|i| items.get(i)?.webkit_get_as_entry().ok()?).collect();
    if !entries.iter().any(FileSystemEntry::is_directory) {
        return open_chosen(bench, transfer.files());
    }
    spawn_local(async move {
        let (mut files, mut failures) = (Vec::new(), Vec::new());
        while let Some(entry) = entries.pop() {
            let outcome = match entry.is_directory() {
                true => children(entry.unchecked_ref()).await.map(|found| entries.extend(found)),
                false => file_of(entry.unchecked_ref()).await.map(|file| files.push(file)),
            };
            failures.extend(outcome.err().map(|_| entry.name()));
        }
        open(bench, files, failures).await;
    });
}

async fn children(folder: &FileSystemDirectoryEntry) -> Result<Vec<FileSystemEntry>, JsValue> {
    let (reader, mut all) = (folder.create_reader(), Vec::new());
    // A reader hands over a hundred entries at a time, and then none.
    loop {
        let batch = JsFuture::from(Promise::new(&mut |resolve, reject| {
            let _ = reader
                .read_entries_with_callback_and_callback(&resolve, &reject)
                .map_err(|error| reject.call1(&JsValue::NULL, &error));
        }));
        let batch: Array = batch.await?.unchecked_into();
        if batch.length() == 0 {
            return Ok(all);
        }
        all.extend(batch.iter().map(JsCast::unchecked_into::<FileSystemEntry>));
    }
}

async fn file_of(entry: &FileSystemFileEntry) -> Result<File, JsValue> {
    let file = Promise::new(&mut |resolve, reject| entry.file_with_callback_and_callback(&resolve, &reject));
    Ok(JsFuture::from(file).await?.unchecked_into())
}

/// `failures` names what could not even be opened.
async fn open(bench: Bench, mut files: Vec<File>, failures: Vec<String>) {
    let is_clutter =
        |name: &str| name.starts_with('.') || ["thumbs.db", "desktop.ini"].contains(&name.to_lowercase().as_str());
    files.retain(|file| !is_clutter(&file.name()));
    files.sort_by_cached_key(|file| natural_order(&file.name()));
    bench.edit(|state| {
        state.expect_files(files.len() + failures.len());
        failures.iter().for_each(|name| state.add_file(name, Err(UNREADABLE.to_owned())));
    });
    for file in files {
        let bytes = if file.size() > GREATEST_FILE_SIZE as f64 {
            Err(ImportError::TooLarge.to_string())
        } else {
            let buffer = JsFuture::from(file.array_buffer()).await;
            buffer.map(|buffer| Uint8Array::new(&buffer).to_vec()).map_err(|_| UNREADABLE.to_owned())
        };
        bench.edit(|state| state.add_file(&file.name(), bytes));
    }
}

pub fn save(download: &Download) -> Result<(), JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type("application/octet-stream");
    let blob = Blob::new_with_str_sequence_and_options(&Array::of1(&download.text.as_str().into()), &options)?;
    let url = Url::create_object_url_with_blob(&blob)?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(&download.name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
    Ok(())
}
