//! The ways in: the empty page, dropping and pasting.

use elugram::saved::{Target, fragment_in};
use elugram::workbench::Workbench;
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, Element, Event};

use crate::autosave::Autosave;
use crate::files;
use crate::store::Store;
use crate::widgets::button;

/// Whether an event is a text field's own business.
pub fn is_typing(event: &Event) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target.is_some_and(|target| target.matches("input[type=text], textarea") == Ok(true))
}

/// Columns and links can be pasted anywhere but into a field.
pub fn accept_pastes(store: Store) {
    window_event_listener_untyped("paste", move |event| {
        let data = event.unchecked_ref::<web_sys::ClipboardEvent>().clipboard_data();
        let text = data.and_then(|data| data.get_data("text/plain").ok());
        let Some(text) = text.filter(|text| !is_typing(&event) && !text.is_empty()) else { return };
        match fragment_in(&text).map(|fragment| (fragment, Target::of(fragment))) {
            Some((_, Err(error))) => store.notify("The link", &error.to_string()),
            Some((fragment, Ok(_))) => drop(window().location().set_hash(fragment)),
            None => store.edit(|state| state.paste(&text)),
        }
    });
}

/// Files can be dropped anywhere. Returns whether some are being held over the page.
pub fn accept_drops(store: Store) -> RwSignal<bool> {
    let is_hovering = RwSignal::new(false);
    let with_files =
        |event: &DragEvent| event.data_transfer().filter(|transfer| transfer.types().includes(&"Files".into(), 0));
    window_event_listener(ev::dragover, move |event| {
        if with_files(&event).is_some() {
            event.prevent_default();
            is_hovering.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |event| {
        is_hovering.set(event.related_target().is_some() && is_hovering.get_untracked())
    });
    window_event_listener(ev::drop, move |event| {
        is_hovering.set(false);
        if let Some(transfer) = with_files(&event) {
            event.prevent_default();
            files::open_dropped(store, &transfer);
        }
    });
    is_hovering
}

pub fn welcome(store: Store, autosave: Autosave, pick_files: Callback<()>, pick_folder: Callback<()>) -> AnyView {
    let is_idle = store.watch(|state| state.arriving() == 0);
    view! {
        <div class="welcome">
            <svg viewBox="0 0 200 64" aria-hidden="true">
                <path d="M4 60C60 60 66 28 88 28S120 60 196 60" />
                <path class="sharp" d="M56 60C80 60 79 4 88 4S96 60 124 60" />
            </svg>
            <h2>"Drop SEC/GPC exports here"</h2>
            <p>"Standards and samples together, as files, a folder or a zip archive. You get the calibration, and Mn, Mw and Đ corrected for band broadening."</p>
            <div class="actions">
                {button("Choose files", true, move || pick_files.run(()))}
                {button("Choose a folder", true, move || pick_folder.run(()))}
                {button("Try an example", is_idle, move || store.edit(Workbench::load_example))}
            </div>
            <p class="help">"Reads exports from Agilent, Chromeleon, EZStart, OMNISEC, Polymer Char, RepTate, Shimadzu, Tosoh, UNICORN, Waters, WinGPC and Wyatt, netCDF, JCAMP-DX, and any CSV or Excel table. Columns can be pasted too. The example is simulated."</p>
            <p class="privacy">"Your data never leaves this computer."</p>
            {super::project::earlier(autosave)}
        </div>
    }
    .into_any()
}
