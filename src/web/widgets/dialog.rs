//! A modal dialog, and a button that copies.

use std::time::Duration;

use leptos::html::Dialog;
use leptos::prelude::*;

use super::button;
use crate::javascript;

/// It opens when it is mounted. `closed` must unmount it.
pub fn dialog(title: String, content: AnyView, closed: Callback<()>) -> AnyView {
    let element = NodeRef::<Dialog>::new();
    element.on_load(|dialog| drop(dialog.show_modal()));
    // Closing it first gives the focus back to what opened it.
    let close = move || drop(element.get_untracked().inspect(|dialog| dialog.close()));
    view! {
        <dialog node_ref=element aria-label=title.clone() on:close=move |_: web_sys::Event| closed.run(())>
            <header><h2>{title.clone()}</h2>{button("Close", true, close)}</header>
            {content}
        </dialog>
    }
    .into_any()
}

/// A button that opens a dialog.
pub fn dialog_button(
    text: &'static str,
    title: String,
    enabled: Signal<bool>,
    content: Callback<(), AnyView>,
) -> AnyView {
    let is_open = RwSignal::new(false);
    let shown = move || untrack(|| dialog(title.clone(), content.run(()), Callback::new(move |()| is_open.set(false))));
    view! { {button(text, enabled, move || is_open.set(true))}{move || is_open.get().then(&shown)} }.into_any()
}

/// Copies `text`, and says for a while whether that worked.
fn copy(text: &str, status: RwSignal<&'static str>) {
    javascript::after(javascript::copy_text(text), move |is_copied| {
        status.try_set(if is_copied.is_truthy() { "Copied." } else { "The browser refused to copy." });
        set_timeout(move || status.try_set("").map_or((), drop), Duration::from_secs(6));
    });
}

pub fn copy_button(label: &'static str, enabled: Signal<bool>, text: Callback<(), String>) -> AnyView {
    let status = RwSignal::new("");
    view! { {button(label, enabled, move || copy(&text.run(()), status))}<span class="help copied" role="status">{status}</span> }
        .into_any()
}
