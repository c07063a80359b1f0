//! What this browser remembers apart from any project. Where storage is blocked, that lasts for one visit.

use elugram::saved::{Stored, StoredError};
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::store::{Store, Value};

/// Keeps a part of the workbench in step with the browser's storage, and so with every other tab.
pub fn remember<T: Stored + Value>(store: Store, get: fn(&Workbench) -> &T, set: fn(&mut Workbench, T)) {
    let Ok(Some(storage)) = window().local_storage() else { return };
    let key = || format!("elugram-{}", T::KIND);
    let read = move |storage: &web_sys::Storage| Some(T::from_json(storage.get_item(&key()).ok()??.as_bytes()));
    let shared = storage.clone();
    let load = move || read(&shared).and_then(Result::ok).map(|value| store.edit(|state| set(state, value)));
    load();
    window_event_listener_untyped("storage", move |_| load().unwrap_or_default());
    let value = store.watch(move |state| get(state).clone());
    let store = move |value: &T| match read(&storage) {
        // What a newer version stored must not be overwritten.
        Some(Err(StoredError::Newer { .. })) => {}
        _ => drop(storage.set_item(&key(), &value.to_json())),
    };
    Effect::watch(move || value.get(), move |value, _, _| store(value), false);
}
