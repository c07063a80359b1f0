//! What the files in `scripts/` do for the page. Each is explained there.

use js_sys::{Promise, Uint8Array};
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::DataTransfer;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = reportFailure)]
    pub fn report_failure(cause: &str);
    #[wasm_bindgen(js_name = droppedFiles)]
    pub fn dropped_files(transfer: &DataTransfer) -> Promise;
    pub fn download(name: &str, content: &Uint8Array);
    #[wasm_bindgen(js_name = copyText)]
    pub fn copy_text(text: &str) -> Promise;
    pub fn rasterise(url: &str, width: u32, height: u32) -> Promise;

    #[wasm_bindgen(js_namespace = engines, js_name = send, catch)]
    pub fn send_job(lane: usize, job: JsValue) -> Result<(), JsValue>;

    #[wasm_bindgen(js_namespace = keeper)]
    pub fn session(key: &str, value: Option<&str>) -> Option<String>;
    #[wasm_bindgen(js_namespace = keeper)]
    pub fn keep(state: JsValue) -> Promise;
    #[wasm_bindgen(js_namespace = keeper, js_name = retry)]
    pub fn retry_keeping() -> Promise;
    #[wasm_bindgen(js_namespace = keeper, js_name = earlier)]
    pub fn earlier_work() -> Promise;
    #[wasm_bindgen(js_namespace = keeper, js_name = open)]
    pub fn open_work(id: Option<&str>);
    #[wasm_bindgen(js_namespace = keeper, js_name = remove)]
    pub fn remove_work(id: &str) -> Promise;
    #[wasm_bindgen(js_namespace = keeper, js_name = clear)]
    pub fn clear_storage();
}

/// `then` gets `undefined` if the promise is broken.
pub fn after(promise: Promise, then: impl FnOnce(JsValue) + 'static) {
    let then: Box<dyn FnOnce(JsValue)> = Box::new(then);
    fn wait(promise: Promise, then: Box<dyn FnOnce(JsValue)>) {
        spawn_local(async move { then(JsFuture::from(promise).await.unwrap_or_default()) });
    }
    wait(promise, then);
}
