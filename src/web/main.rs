//! The page. `scripts/boot.js` starts this module in the window, where it shows the workbench,
//! and in each worker, where it runs the engine.

mod autosave;
mod bench;
mod files;
mod script;
mod storage;
mod views;
mod widgets;

use std::cell::{Cell, RefCell};

use elugram::project::{Engine, is_for_simulator};
use wasm_bindgen::prelude::*;

use bench::Bench;

thread_local!(static BENCH: Cell<Option<Bench>> = const { Cell::new(None) });

fn main() {
    std::panic::set_hook(Box::new(|info| {
        web_sys::console::error_1(&info.to_string().into());
        script::report_failure(&info.to_string());
    }));
}

/// `project` is the work that was kept for this address, and `problem` why none can be.
#[wasm_bindgen(js_name = showPage)]
pub fn show_page(fragment: String, project: Option<String>, problem: Option<String>) {
    leptos::mount::mount_to_body(move || {
        let bench = Bench::new();
        BENCH.set(Some(bench));
        storage::remember(bench, |state| &state.layouts, |state, layouts| state.layouts = layouts);
        storage::remember(bench, |state| &state.quality_state.library, |state, own| state.quality_state.library = own);
        leptos::context::provide_context(bench);
        bench.edit(|state| match project {
            Some(project) => state.resume(project.into_bytes()),
            None => state.open_link(&fragment),
        });
        views::app(bench, autosave::Autosave::start(bench, problem), is_for_simulator(&fragment))
    });
}

#[wasm_bindgen(js_name = refusalOfLink)]
pub fn refusal_of_link(fragment: &str) -> Option<String> {
    elugram::project::refusal_of_link(fragment)
}

#[wasm_bindgen]
pub fn notify(subject: &str, text: &str) {
    BENCH.get().inspect(|bench| bench.notify(subject, text));
}

#[wasm_bindgen(js_name = acceptAnswer)]
pub fn accept_answer(lane: usize, answer: JsValue) {
    match serde_wasm_bindgen::from_value(answer) {
        Ok(answer) => BENCH.get().into_iter().zip([answer]).for_each(|(bench, answer)| bench.accept(lane, answer)),
        Err(error) => accept_loss(lane, &error.to_string()),
    }
}

#[wasm_bindgen(js_name = acceptLoss)]
pub fn accept_loss(lane: usize, cause: &str) {
    BENCH.get().inspect(|bench| bench.edit(|state| state.accept_loss(lane, cause)));
}

/// # Errors
/// If `job` is not one that the page sent.
#[wasm_bindgen]
pub fn answer(job: JsValue) -> Result<JsValue, JsValue> {
    thread_local!(static ENGINE: RefCell<Engine> = RefCell::default());
    let job = serde_wasm_bindgen::from_value(job)?;
    Ok(serde_wasm_bindgen::to_value(&ENGINE.with_borrow_mut(|engine| engine.answer(job)))?)
}
