//! Links: what one carries is said before it is copied, and again when it is opened.

use elugram::saved::{Project, Stored, Target};
use elugram::workbench::{Carries, Link, Workbench};
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{button, copy_button, dialog, help, problem};

const LEFT_OUT_OF_DATA: &str =
    "It leaves out the other runs, the standards’ own traces, detectors that are not in use, and the library.";
const LEFT_OUT_OF_METHOD: &str = "It leaves out every run, any blank and any measured component.";

/// Tells the receiver of a link what has come.
pub fn explain_link(state: &mut Workbench, fragment: &str) {
    let Ok(Target::SavedFile(bytes)) = Target::of(fragment) else { return };
    let (carried, left_out) = if Project::is_claimed_by(&bytes) {
        ("these runs, with their calibration and settings", LEFT_OUT_OF_DATA)
    } else {
        ("a calibration and settings, which apply to the runs that you add", LEFT_OUT_OF_METHOD)
    };
    state
        .outbox
        .notify("The link", format!("It carries {carried}. {left_out} Any work of your own is listed under Project."));
}

pub fn control(store: Store, is_simulating: Signal<bool>) -> AnyView {
    let has_run = store.watch(|state| state.current().is_some() && !state.is_reading());
    let make = move || {
        store.edit(if is_simulating.get_untracked() { Workbench::make_simulator_link } else { Workbench::make_link })
    };
    let (link, is_open) =
        (store.watch(|state| state.outbox.link.clone()), store.watch(|state| state.outbox.link.is_some()));
    let shown = move || {
        let content = (move || link.get().map(|link| content(store, link))).into_any();
        dialog("Link".to_owned(), content, Callback::new(move |()| store.edit(|state| state.outbox.link = None)))
    };
    view! { {button("Share link", Signal::derive(move || has_run.get() || is_simulating.get()), make)}{move || is_open.get().then(shown)} }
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
    let copied = url.clone();
    let left_out = match carries {
        Carries::Data => Some(LEFT_OUT_OF_DATA),
        Carries::Method => Some(LEFT_OUT_OF_METHOD),
        Carries::NoData => None,
    };
    let holds = match carries {
        Carries::Data => {
            "This link contains your data: the shown run and those laid over it, with their names, the calibration and every setting. Anyone who gets it can read them."
        }
        Carries::Method => "This link contains the calibration and the settings.",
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
        {left_out.map(|text| view! { <p>{text}</p> })}
        <textarea readonly rows="3" aria-label="Address" prop:value=url on:focus=select></textarea>
        <div class="actions">{copy_button("Copy link", true.into(), Callback::new(move |()| copied.clone()))}</div>
        {help(size)}
        {others}
    }
    .into_any()
}
