//! Files in from the picker or a drop, and files out.

use std::time::Duration;

use elugram::import::{GREATEST_FILE_SIZE, ImportError, is_clutter};
use elugram::project::{Download, natural_order};
use js_sys::{Array, Promise, Uint8Array};
use leptos::prelude::{document, set_timeout};
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, DataTransfer, File, FileList, HtmlAnchorElement, Url};

use crate::bench::Bench;

const UNREADABLE: &str = "The browser could not read it. Check that it is not open elsewhere, and add it again.";

fn listed(list: Option<FileList>) -> Vec<File> {
    list.map_or(Vec::new(), |list| (0..list.length()).filter_map(|i| list.item(i)).collect())
}

pub fn open_chosen(bench: Bench, list: Option<FileList>) {
    spawn_local(open(bench, listed(list), Vec::new()));
}

#[wasm_bindgen]
extern "C" {
    /// See `drop.js`.
    #[wasm_bindgen(js_name = droppedFiles)]
    fn dropped_files(transfer: &DataTransfer) -> Promise;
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
    let blob =
        Blob::new_with_u8_array_sequence_and_options(&Array::of1(&Uint8Array::from(&download.bytes[..])), &options)?;
    let url = Url::create_object_url_with_blob(&blob)?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(&download.name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
    Ok(())
}
