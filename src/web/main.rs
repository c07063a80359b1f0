//! The page. `scripts/boot.js` starts this module in the window, where it shows the workbench,
//! and in each worker, where it runs the engine.

mod autosave;
mod controls;
mod files;
mod frame;
mod javascript;
mod local_storage;
mod store;
mod tabs;
mod widgets;

use std::cell::{Cell, RefCell};

use elugram::saved::{Target, is_for_simulator};
use elugram::workbench::Engine;
use wasm_bindgen::prelude::*;

use store::Store;

thread_local!(static STORE: Cell<Option<Store>> = const { Cell::new(None) });

fn main() {
    std::panic::set_hook(Box::new(|info| {
        web_sys::console::error_1(&info.to_string().into());
        javascript::report_failure(&info.to_string());
    }));
}

/// `project` is the work that was kept for this address, and `problem` why none can be.
#[wasm_bindgen(js_name = showPage)]
pub fn show_page(fragment: String, project: Option<String>, problem: Option<String>) {
    leptos::mount::mount_to_body(move || {
        let store = Store::new();
        STORE.set(Some(store));
        local_storage::remember(store, |state| &state.layouts, |state, layouts| state.layouts = layouts);
        local_storage::remember(store, |state| &state.library, |state, library| state.library = library);
        local_storage::remember(store, |state| &state.preferences, |state, chosen| state.preferences = chosen);
        leptos::context::provide_context(store);
        store.edit(|state| match project {
            Some(project) => state.resume(project.into_bytes()),
            None => {
                state.open_link(&fragment);
                frame::explain_link(state, &fragment);
            }
        });
        frame::app(store, autosave::Autosave::start(store, problem), is_for_simulator(&fragment))
    });
}

#[wasm_bindgen(js_name = refusalOfLink)]
pub fn refusal_of_link(fragment: &str) -> Option<String> {
    Target::of(fragment).err().map(|error| error.to_string())
}

#[wasm_bindgen]
pub fn notify(subject: &str, text: &str) {
    if let Some(store) = STORE.get() {
        store.notify(subject, text);
    }
}

/// The report as HTML, for the browser's own Print. There is none without a sample.
#[wasm_bindgen(js_name = reportToPrint)]
pub fn report_to_print() -> Option<String> {
    STORE.get()?.edit(|state| state.report_at_once(controls::now()))
}

#[wasm_bindgen(js_name = acceptAnswer)]
pub fn accept_answer(lane: usize, answer: JsValue) {
    match serde_wasm_bindgen::from_value(answer) {
        Ok(answer) => {
            if let Some(store) = STORE.get() {
                store.accept(lane, answer);
            }
        }
        Err(error) => accept_loss(lane, &error.to_string()),
    }
}

#[wasm_bindgen(js_name = acceptLoss)]
pub fn accept_loss(lane: usize, cause: &str) {
    if let Some(store) = STORE.get() {
        store.edit(|state| state.accept_loss(lane, cause));
    }
}

/// # Errors
/// If `job` is not one that the page sent.
#[wasm_bindgen]
pub fn answer(job: JsValue) -> Result<JsValue, JsValue> {
    thread_local!(static ENGINE: RefCell<Engine> = RefCell::default());
    let job = serde_wasm_bindgen::from_value(job)?;
    Ok(serde_wasm_bindgen::to_value(&ENGINE.with_borrow_mut(|engine| engine.answer(job)))?)
}
