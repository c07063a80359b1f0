//! What this browser remembers between visits. Where storage is blocked, that lasts for one visit.

use elugram::import::Layouts;
use elugram::project::Stored;
use leptos::prelude::*;

use crate::bench::Bench;

const KEY: &str = "elugram-layouts";

pub fn remember_layouts(bench: Bench) {
    let Ok(Some(storage)) = window().local_storage() else { return };
    match storage.get_item(KEY).ok().flatten().map(|text| Layouts::from_json(text.as_bytes())) {
        Some(Ok(layouts)) => bench.edit(|state| state.layouts = layouts),
        // What a newer version stored must not be overwritten.
        Some(Err(elugram::project::StoredError::Newer { .. })) => return,
        _ => {}
    }
    let layouts = bench.watch(|state| state.layouts.clone());
    Effect::watch(move || layouts.get(), move |layouts, _, _| drop(storage.set_item(KEY, &layouts.to_json())), false);
}
