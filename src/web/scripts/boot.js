// Compiles the Wasm once and starts it in the window and in the workers. The hosted site links the
// bindings and the Wasm; the single file holds both, because a page opened from disk may fetch nothing.
/* global engines, isBrowserFit, keeper */
"use strict";

const RESTARTED = "elugram-restarted";
/** A second failure within so many ms is left to the user, so that the page cannot reload for ever. */
const RELAPSE = 60_000;
let hasFailed = false;

/**
 * @param {string} id
 * @param {string} text
 * @param {Record<string, () => unknown>} actions By their buttons' texts.
 */
function showBanner(id, text, actions) {
  const banner = /** @type {HTMLElement} */ (document.getElementById(id));
  const buttons = Object.entries(actions).map(([textContent, onclick]) =>
    Object.assign(document.createElement("button"), { textContent, onclick }),
  );
  banner.replaceChildren(Object.assign(document.createElement("span"), { textContent: text }), ...buttons);
  banner.hidden = false;
}

/**
 * The window's own Wasm cannot go on. The page restarts by itself if that loses nothing.
 * @param {string} cause
 */
async function reportFailure(cause) {
  if (hasFailed) return;
  hasFailed = true;
  const isRelapse = Date.now() - Number(keeper.session(RESTARTED)) < RELAPSE;
  const isSafe = await keeper.isSafe();
  if (isSafe && !isRelapse && keeper.session(RESTARTED, String(Date.now()))) {
    keeper.session("elugram-cause", cause);
    return location.reload();
  }
  const advice = isSafe ? "Your work is kept." : "Save the project before you restart.";
  showBanner("failure", `Elugram has stopped, and what it shows may be out of date. ${advice} Cause: ${cause}`, {
    "Save project": keeper.saveFile,
    Restart: () => location.reload(),
    "Start empty": () => keeper.open(),
  });
}

/** Keeps the hosted site for use offline. A new version waits until the user asks for it. */
async function serveOffline() {
  const registration = await navigator.serviceWorker.register("service-worker.js");
  const offer = () => {
    const { waiting, active } = registration;
    if (!waiting || !active) return;
    showBanner("update", "A new version of Elugram is ready. Your work carries over.", {
      "Update now": async () => {
        await keeper.isSafe();
        // Another tab may have let it in already.
        if (waiting.state !== "installed") return location.reload();
        navigator.serviceWorker.oncontrollerchange = () => location.reload();
        waiting.postMessage("activate");
      },
      Later: () => document.getElementById("update")?.toggleAttribute("hidden", true),
    });
  };
  const follow = () => registration.installing?.addEventListener("statechange", offer);
  registration.onupdatefound = follow;
  follow();
  offer();
}

/** @param {HTMLScriptElement} bindings */
async function wasmBytes(bindings) {
  if (bindings.dataset.wasm) return (await fetch(bindings.dataset.wasm)).arrayBuffer();
  const text = atob(document.getElementById("wasm")?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new window["xz-decompress"].XzReadableStream(new Blob([bytes]).stream())).arrayBuffer();
}

/** Takes a link that cannot be opened out of the address, and returns why it cannot. */
function checkLink(previous = location.href.split("#")[0]) {
  const refusal = wasm_bindgen.refusalOfLink(location.hash.slice(1));
  if (refusal) history.replaceState(null, "", previous);
  return refusal;
}

/**
 * A link that comes while there is work on the page is opened only if the user agrees.
 * @param {HashChangeEvent} event
 */
async function followLink({ oldURL, newURL }) {
  const refusal = checkLink(oldURL);
  if (refusal) return wasm_bindgen.notify("The link", refusal);
  const isSafe = await keeper.isSafe();
  if (!keeper.hasWork() || (isSafe && !location.hash)) return location.reload();
  history.replaceState(null, "", oldURL);
  const fate = isSafe
    ? "Your work stays in this browser, and is listed under Project."
    : "This browser is not keeping your work, so save it first.";
  showBanner("link", `Open the link in place of what is shown? ${fate}`, {
    "Open the link": () => {
      history.replaceState(null, "", newURL);
      location.reload();
    },
    ...(isSafe ? {} : { "Save project": keeper.saveFile }),
    "Stay here": () => document.getElementById("link")?.toggleAttribute("hidden", true),
  });
}

async function start() {
  const bindings = /** @type {HTMLScriptElement} */ (document.getElementById("bindings"));
  const [module, source] = await Promise.all([
    wasmBytes(bindings).then((bytes) => WebAssembly.compile(bytes)),
    bindings.src ? fetch(bindings.src).then((response) => response.text()) : bindings.text,
  ]);
  engines.prepare(source, module);
  await wasm_bindgen({ module_or_path: module });
  const refusal = checkLink();
  const fragment = location.hash.slice(1);
  const kept = await keeper.begin(fragment);
  document.getElementById("loading")?.remove();
  addEventListener("error", ({ error }) => error instanceof WebAssembly.RuntimeError && reportFailure(String(error)));
  wasm_bindgen.showPage(fragment, kept.project, kept.problem);

  const cause = keeper.session("elugram-cause");
  keeper.session("elugram-cause", null);
  if (cause) wasm_bindgen.notify("Elugram", `It stopped (${cause}) and was started again. Your work is kept.`);
  if (refusal) wasm_bindgen.notify("The link", refusal);
  addEventListener("hashchange", followLink);
  // Only a finished site has a manifest. Where service workers are refused, it needs its host.
  if (document.querySelector("link[rel=manifest]")) serveOffline().catch(() => {});
}

addEventListener("DOMContentLoaded", () => {
  if (!isBrowserFit) return;
  start().catch((cause) => {
    const text = `Elugram cannot start (${cause}). It needs a current Chrome, Edge, Firefox or Safari.`;
    if (!hasFailed) showBanner("failure", text, {});
  });
});
