// Compiles the Wasm once and starts it in the window and in a worker. The hosted site links the
// bindings and the Wasm; the single file holds both, because a page opened from disk may fetch nothing.
"use strict";

/** @param {string} cause */
function reportFailure(cause) {
  const banner = document.getElementById("failure");
  if (!banner?.hidden) return;
  banner.textContent =
    "Elugram has stopped, and what it shows may be out of date. Your files are untouched. " +
    `Reload the page; if this happens again, report this cause: ${cause}`;
  banner.hidden = false;
}

/** The worker's whole program. It runs after the bindings, and sees nothing else of this file. */
function serveJobs() {
  /** @param {unknown} cause */
  const fail = (cause) => postMessage({ failure: String(cause) });
  Object.assign(self, { reportFailure: fail });
  /** @type {Promise<unknown>} */
  let started;
  onmessage = ({ data }) => {
    if (data instanceof WebAssembly.Module) started = wasm_bindgen({ module_or_path: data });
    else started.then(() => postMessage(wasm_bindgen.answer(data))).catch(fail);
  };
}

/**
 * @param {HTMLScriptElement} bindings
 * @returns {Promise<BufferSource>}
 */
async function wasmBytes(bindings) {
  if (bindings.dataset.wasm) return (await fetch(bindings.dataset.wasm)).arrayBuffer();
  const text = atob(document.getElementById("wasm")?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

async function start() {
  const bindings = /** @type {HTMLScriptElement} */ (document.getElementById("bindings"));
  const module = await WebAssembly.compile(await wasmBytes(bindings));
  const source = bindings.src ? `importScripts(${JSON.stringify(bindings.src)});` : bindings.text;
  const program = new Blob([source, `\n(${serveJobs})();`], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(program));
  worker.addEventListener("error", (event) => reportFailure(event.message));
  worker.addEventListener("message", (event) => {
    if (!event.data.failure) return;
    event.stopImmediatePropagation();
    reportFailure(event.data.failure);
  });
  worker.postMessage(module);
  await wasm_bindgen({ module_or_path: module });
  document.getElementById("loading")?.remove();
  wasm_bindgen.showPage(worker);
}

addEventListener("DOMContentLoaded", () => {
  start().catch((cause) => reportFailure(`${cause}. It needs a current Chrome, Edge, Firefox or Safari.`));
});
