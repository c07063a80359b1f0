//! The page's frame: its header, tabs and notices.

mod injections;
mod intake;
mod project;
mod run_list;
mod sequences;
mod sharing;
mod table_preview;

use elugram::workbench::{Notice, Progress, StudyKind, Workbench};
use leptos::html::Input;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlDialogElement, HtmlElement, HtmlInputElement, KeyboardEvent};

use crate::autosave::Autosave;
use crate::store::Store;
use crate::tabs::{broadening, calibration, detectors, report, samples, simulator, suitability};
use crate::widgets::{button, dialog_button};
use crate::{files, javascript};

pub use sharing::explain_link;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tab {
    Samples,
    Calibration,
    Broadening,
    Detectors,
    Suitability,
    Report,
    Simulator,
}

const TABS: [Tab; 7] =
    [Tab::Samples, Tab::Calibration, Tab::Broadening, Tab::Detectors, Tab::Suitability, Tab::Report, Tab::Simulator];

/// The tab and the view of the samples, which outlast a reload.
fn remembered(first: Tab) -> (RwSignal<Tab>, RwSignal<samples::View>) {
    const KEY: &str = "elugram-view";
    let place =
        |tab: Tab, view: samples::View| format!("{tab:?} {view:?} {}", window().location().hash().unwrap_or_default());
    let (stored, views) = (javascript::session(KEY, None), samples::VIEWS.map(|(view, _)| view));
    let mut pairs = TABS.into_iter().flat_map(|tab| views.map(|view| (tab, view)));
    let (tab, view) = pairs.find(|&(tab, view)| Some(place(tab, view)) == stored).unwrap_or((first, views[0]));
    let (tab, view) = (RwSignal::new(tab), RwSignal::new(view));
    Effect::new(move || drop(javascript::session(KEY, Some(&place(tab.get(), view.get())))));
    (tab, view)
}

pub fn app(store: Store, autosave: Autosave, starts_in_simulator: bool) -> AnyView {
    let (tab, samples_view) = remembered(if starts_in_simulator { Tab::Simulator } else { Tab::Samples });
    let broadening_view = RwSignal::new(broadening::View::Kernel);
    let detectors_view = RwSignal::new(detectors::View::default());
    // A study runs only while it is looked at.
    Effect::new(move || {
        let open = match (tab.get(), broadening_view.get()) {
            (Tab::Broadening, broadening::View::Study(kind)) => Some(kind),
            (Tab::Detectors, _) => Some(detectors_view.get().study()),
            (Tab::Simulator, _) => Some(StudyKind::Simulator),
            _ => None,
        };
        store.edit(|state| state.studies.open = open);
    });
    let is_empty = store.watch(|state| state.entries().next().is_none());
    let is_busy = store.watch(Workbench::is_busy);
    let status = store.watch(|state| match (state.arriving(), state.sequences.progress()) {
        (0, Progress { done, all }) if state.is_in_batch() && done < all => format!("{done} of {all}"),
        (0, _) if state.further_channels() > 0 => format!("{} to read", state.further_channels()),
        (0, _) => "Working…".to_owned(),
        (count, _) => format!("{count} to read"),
    });

    let (files_input, folder_input) = (NodeRef::<Input>::new(), NodeRef::<Input>::new());
    folder_input.on_load(|input| input.set_webkitdirectory(true));
    let [pick_files, pick_folder] = [files_input, folder_input]
        .map(|input| Callback::new(move |()| drop(input.get_untracked().inspect(|input| input.click()))));
    let chosen = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        files::open_chosen(store, input.files());
        input.set_value("");
    };
    let is_hovering = intake::accept_drops(store);
    intake::accept_pastes(store);
    let start_again = move || (tab.set(Tab::Samples), samples_view.set(samples::View::Run));
    Effect::watch(move || is_empty.get(), move |is_empty, _, _| is_empty.then(start_again), false);

    let shown_view = Memo::new(move |_| (tab.get(), samples_view.get()));

    // A view may take a run's name for fixed, so all are made anew when another run takes its id.
    let replacements = store.watch(Workbench::replacements);
    let shown = Memo::new(move |_| (tab.get(), tab.get() == Tab::Samples && is_empty.get(), replacements.get()));
    let content = move || match shown.get() {
        (_, true, _) => intake::welcome(store, autosave, pick_files, pick_folder),
        (Tab::Samples, ..) => samples::tab(store, samples_view),
        (Tab::Calibration, ..) => calibration::tab(store, move || pick_files.run(())),
        (Tab::Broadening, ..) => broadening::tab(store, broadening_view),
        (Tab::Detectors, ..) => detectors::tab(store, detectors_view),
        (Tab::Simulator, ..) => simulator::tab(store, move || _ = start_again()),
        (Tab::Suitability, ..) => suitability::tab(store),
        (Tab::Report, ..) => report::tab(store),
    };
    let list = move || {
        replacements.get();
        (!is_empty.get()).then(|| run_list::list(store))
    };
    let shows_injections = store.watch(|state| state.selection.shows_injections && state.entries().len() > 0);
    let injections = move || {
        replacements.get();
        shows_injections.get().then(|| injections::panel(store))
    };
    // The table belongs to the moment after a drop, and makes room for whatever the user turns to next.
    let hide_injections =
        move || store.edit(|state| state.selection.shows_injections &= !state.open_assignments().is_empty());
    Effect::watch(move || shown_view.get(), move |_, _, _| hide_injections(), false);
    let manual = |()| view! { <div class="contents" inner_html=include_str!("help.html")></div> }.into_any();
    view! {
        <div class="app" class:hovering=is_hovering>
            <header class="masthead">
                <h1>"Elugram"</h1>
                {tabs(tab)}
                <span class="status" class:busy=is_busy>{move || is_busy.get().then(|| status.get())}</span>
                <input type="file" multiple hidden node_ref=files_input aria-label="Files to add" on:change=chosen />
                <input type="file" hidden node_ref=folder_input aria-label="Folder to add" on:change=chosen />
                <div class="commands">
                    {project::history(store)}
                    {button("Add files", true, move || pick_files.run(()))}
                    {button("Add folder", true, move || pick_folder.run(()))}
                    {sharing::control(store, Signal::derive(move || tab.get() == Tab::Simulator))}
                    {project::menu(store, autosave, pick_files)}
                    {dialog_button("Help", concat!("Elugram ", env!("CARGO_PKG_VERSION"), ": help").to_owned(), true.into(), Callback::new(manual))}
                </div>
            </header>
            {project::warning(store, autosave)}
            {project::changed_results(store)}
            {notices(store)}
            {table_preview::dialog(store)}
            <main aria-busy=move || (is_busy.get() || autosave.is_writing()).to_string()>
                {list}
                <div class="workspace">
                    {run_list::picker(store)}
                    {injections}
                    <div class="tab" role="tabpanel" aria-label=move || format!("{:?}", tab.get())>{content}</div>
                </div>
            </main>
        </div>
    }
    .into_any()
}

fn tabs(tab: RwSignal<Tab>) -> AnyView {
    let control = move |own: Tab| {
        let selected = move || (tab.get() == own).to_string();
        view! { <button type="button" role="tab" aria-selected=selected on:click=move |_| tab.set(own)>{format!("{own:?}")}</button> }
    };
    let step = move |event: KeyboardEvent| {
        let (focused, list) = (event_target::<HtmlElement>(&event), |own: HtmlElement| own.parent_element());
        let next = match event.key().as_str() {
            "ArrowRight" => focused.next_element_sibling().or_else(|| list(focused)?.first_element_child()),
            "ArrowLeft" => focused.previous_element_sibling().or_else(|| list(focused)?.last_element_child()),
            _ => None,
        };
        if let Some(next) = next.map(JsCast::unchecked_into::<HtmlElement>) {
            let _ = next.focus();
            next.click();
        }
    };
    view! { <div role="tablist" on:keydown=step>{TABS.map(control)}</div> }.into_any()
}

fn close_dialog() {
    if let Ok(Some(dialog)) = document().query_selector("dialog[open]") {
        dialog.unchecked_into::<HtmlDialogElement>().close();
    }
}

fn notices(store: Store) -> impl IntoView {
    let notices = store.watch(|state| state.outbox.notices.clone());
    let item = |Notice { file, text }| view! { <li><strong>{file}</strong>": "{text}</li> };
    move || {
        Some(notices.get()).filter(|notices| !notices.is_empty()).map(|notices| {
            view! {
                <div class="notices" role="alert">
                    <ul>{notices.into_iter().map(item).collect_view()}</ul>
                    {button("Dismiss", true, move || store.edit(|state| state.outbox.notices.clear()))}
                </div>
            }
        })
    }
}
