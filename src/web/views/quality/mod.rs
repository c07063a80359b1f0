//! The Suitability and Report tabs, and what they add to the Samples and Calibration tabs.

pub mod broad;
pub mod certificates;
pub mod constants;
pub mod controls;
mod details;
mod report;
mod suitability;

use elugram::calibration::Library;
use elugram::project::{Stored, StoredError};
use leptos::prelude::*;

use crate::bench::Bench;
pub use constants::mark_houwink;
pub use details::details;
pub use report::report;
pub use suitability::suitability;

const LIBRARY_KEY: &str = "elugram-library";

/// Runs once, when the page starts. Where storage is blocked, the library lasts for one visit.
pub fn start(bench: Bench) {
    provide_context(bench);
    let Ok(Some(storage)) = window().local_storage() else { return };
    let read = |text: Option<String>| text.map(|text| Library::from_json(text.as_bytes()));
    match read(storage.get_item(LIBRARY_KEY).ok().flatten()) {
        Some(Ok(library)) => bench.edit(|state| state.quality_state.library = library),
        // What a newer version stored must not be overwritten.
        Some(Err(StoredError::Newer { .. })) => return,
        _ => {}
    }
    // Nor what another window has stored since.
    let shared = storage.clone();
    window_event_listener_untyped("storage", move |_| {
        if let Some(Ok(library)) = read(shared.get_item(LIBRARY_KEY).ok().flatten()) {
            bench.edit(|state| state.quality_state.library = library);
        }
    });
    let library = bench.watch(|state| state.quality_state.library.clone());
    Effect::watch(
        move || library.get(),
        move |library, _, _| drop(storage.set_item(LIBRARY_KEY, &library.to_json())),
        false,
    );
}
