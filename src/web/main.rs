//! The page. `boot.js` starts this module twice: in the window, where it shows the workbench,
//! and in a worker, where it runs the engine.

mod bench;
mod files;
mod storage;
mod views;
mod widgets;

use std::cell::RefCell;

use elugram::project::Engine;
use wasm_bindgen::prelude::*;

fn main() {
    std::panic::set_hook(Box::new(|info| {
        web_sys::console::error_1(&info.to_string().into());
        report_failure(&info.to_string());
    }));
}

#[wasm_bindgen]
extern "C" {
    /// Tells the user, without any help from this module. See `boot.js`.
    #[wasm_bindgen(js_name = reportFailure)]
    fn report_failure(cause: &str);
}

#[wasm_bindgen(js_name = showPage)]
pub fn show_page(worker: web_sys::Worker) {
    leptos::mount::mount_to_body(move || views::app(bench::Bench::new(worker)));
}

/// # Errors
/// If `job` is not one that the page sent.
#[wasm_bindgen]
pub fn answer(job: JsValue) -> Result<JsValue, JsValue> {
    thread_local!(static ENGINE: RefCell<Engine> = RefCell::default());
    let job = serde_wasm_bindgen::from_value(job)?;
    Ok(serde_wasm_bindgen::to_value(&ENGINE.with_borrow_mut(|engine| engine.answer(job)))?)
}
