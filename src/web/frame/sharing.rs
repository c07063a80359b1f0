//! "Copy link".

use elugram::workbench::{Carries, Link, Workbench};
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{button, copy, dialog, help, problem};

pub fn control(store: Store, is_simulating: Signal<bool>) -> AnyView {
    let has_run = store.watch(|state| state.current().is_some() && state.arriving() == 0);
    let make = move || {
        store.edit(if is_simulating.get_untracked() { Workbench::make_simulator_link } else { Workbench::make_link })
    };
    let (link, is_open) = (store.watch(|state| state.link.clone()), store.watch(|state| state.link.is_some()));
    let shown = move || {
        let content = (move || link.get().map(|link| content(store, link))).into_any();
        dialog("Link".to_owned(), content, Callback::new(move |()| store.edit(|state| state.link = None)))
    };
    view! { {button("Copy link", Signal::derive(move || has_run.get() || is_simulating.get()), make)}{move || is_open.get().then(shown)} }
        .into_any()
}

fn content(store: Store, Link { fragment, carries }: Link) -> AnyView {
    let others = view! {
        <div class="actions">
            {(carries == Carries::Data).then(|| button("Link to the method alone", true, move || store.edit(Workbench::make_method_link)))}
            {(carries != Carries::NoData).then(|| button("Save project", true, move || store.edit(Workbench::save_project)))}
        </div>
    };
    let Some(fragment) = fragment else {
        let text = match carries {
            Carries::Data => {
                "This is too much data for a link. Overlay fewer runs, share the method alone, or send the project as a file."
            }
            _ => "These settings are too long for a link. Send the project as a file.",
        };
        return view! { {problem(text.to_owned())}{others} }.into_any();
    };
    let address = document().url().unwrap_or_default();
    let url = format!("{}#{fragment}", address.split('#').next().unwrap_or_default());
    let status = RwSignal::new("");
    copy(&url, status);
    let holds = match carries {
        Carries::Data => {
            "This link contains your data: the shown run and those laid over it, with their names, the calibration and every setting. Anyone who gets it can read them."
        }
        Carries::Method => "This link contains the calibration and the settings, but no run.",
        Carries::NoData => "This link contains no measured data.",
    };
    let hint = if address.starts_with("file:") {
        "It points to a file on this computer. On another, open Elugram and paste the link into the page."
    } else {
        "All of it stands after the #, which no server is sent."
    };
    let select = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlTextAreaElement>(&event).select();
    let size = format!("{hint} It has {} characters.", elugram::text::grouped(url.len() as f64));
    view! {
        <p class="privacy">{holds}</p>
        <textarea readonly rows="3" aria-label="Address" prop:value=url on:focus=select></textarea>
        <p role="status">{status}</p>
        {help(size)}
        {others}
    }
    .into_any()
}
