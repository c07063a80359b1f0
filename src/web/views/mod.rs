//! The page's frame: its header, tabs, notices and empty state.

mod bound;
mod broadening;
mod calibration;
mod columns;
mod detectors;
mod intervals;
mod preparation;
mod quality;
mod results;
mod runs;
mod samples;
mod settings;
mod simulator;
mod standards;

use elugram::project::{Notice, StudyKind};
use leptos::html::Input;
use leptos::prelude::*;
use leptos::{ev, tachys::view::any_view::AnyView};
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, Event, HtmlInputElement};

use crate::bench::Bench;
use crate::files;
use crate::widgets::button;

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

pub fn app(bench: Bench) -> AnyView {
    let tab = RwSignal::new(Tab::Samples);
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
        bench.edit(|state| state.studies.open = open);
    });
    let is_empty = bench.watch(|state| state.entries().next().is_none());
    let is_busy = bench.watch(elugram::project::Workbench::is_busy);
    let status = bench.watch(|state| match state.arriving() {
        0 => "Working…".to_owned(),
        count => format!("Reading files: {count} to go"),
    });
    let is_example = bench.watch(elugram::project::Workbench::is_example);

    let (files_input, folder_input) = (NodeRef::<Input>::new(), NodeRef::<Input>::new());
    folder_input.on_load(|input| input.set_webkitdirectory(true));
    let pick = |input: NodeRef<Input>| move || drop(input.get_untracked().inspect(|input| input.click()));
    let chosen = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        files::open_chosen(bench, input.files());
        input.set_value("");
    };
    let is_hovering = accept_drops(bench);
    accept_pastes(bench);
    crate::storage::remember_layouts(bench);
    quality::start(bench);
    Effect::watch(move || is_empty.get(), move |is_empty, _, _| is_empty.then(|| tab.set(Tab::Samples)), false);

    let tab_button = move |own: Tab| {
        let selected = move || (tab.get() == own).to_string();
        view! { <button type="button" role="tab" aria-selected=selected on:click=move |_| tab.set(own)>{format!("{own:?}")}</button> }
    };
    let shown = Memo::new(move |_| (tab.get(), tab.get() == Tab::Samples && is_empty.get()));
    let content = move || match shown.get() {
        (_, true) => welcome(bench, pick(files_input), pick(folder_input)),
        (Tab::Samples, _) => samples::tab(bench),
        (Tab::Calibration, _) => calibration::tab(bench, pick(files_input)),
        (Tab::Broadening, _) => broadening::tab(bench, broadening_view),
        (Tab::Detectors, _) => detectors::tab(bench, detectors_view),
        (Tab::Simulator, _) => simulator::tab(bench, move || tab.set(Tab::Samples)),
        (Tab::Suitability, _) => quality::suitability(bench),
        (Tab::Report, _) => quality::report(bench),
    };
    view! {
        <div class="app" class:hovering=is_hovering>
            <header class="masthead">
                <h1>"Elugram"</h1>
                <div role="tablist">{[Tab::Samples, Tab::Calibration, Tab::Broadening, Tab::Detectors, Tab::Suitability, Tab::Report, Tab::Simulator].map(tab_button)}</div>
                {move || is_example.get().then(|| view! { <span class="badge" title="Your own files replace it">"Simulated example"</span> })}
                <span class="status" class:busy=is_busy>{move || is_busy.get().then(|| status.get())}</span>
                <input type="file" multiple hidden node_ref=files_input aria-label="Files to add" on:change=chosen />
                <input type="file" hidden node_ref=folder_input aria-label="Folder to add" on:change=chosen />
                {button("Add files", true, pick(files_input))}
                {button("Add folder", true, pick(folder_input))}
            </header>
            {notices(bench)}
            {columns::dialog(bench)}
            <main aria-busy=move || is_busy.get().to_string()>
                {move || (!is_empty.get()).then(|| runs::list(bench))}
                <div class="tab" role="tabpanel" aria-label=move || format!("{:?}", tab.get())>{content}</div>
            </main>
        </div>
    }
    .into_any()
}

/// Files can be dropped anywhere. Returns whether some are being held over the page.
fn accept_drops(bench: Bench) -> RwSignal<bool> {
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
            files::open_dropped(bench, &transfer);
        }
    });
    is_hovering
}

/// Columns can be pasted anywhere but into a field.
fn accept_pastes(bench: Bench) {
    window_event_listener_untyped("paste", move |event| {
        let is_in_field = event
            .target()
            .and_then(|target| target.dyn_into::<web_sys::Element>().ok())
            .is_some_and(|target| target.matches("input[type=text], textarea") == Ok(true));
        let text = event
            .unchecked_ref::<web_sys::ClipboardEvent>()
            .clipboard_data()
            .and_then(|data| data.get_data("text/plain").ok());
        if let Some(text) = text.filter(|text| !is_in_field && !text.is_empty()) {
            bench.edit(|state| state.paste(&text));
        }
    });
}

fn notices(bench: Bench) -> impl IntoView {
    let notices = bench.watch(|state| state.notices.clone());
    let item = |Notice { file, text }| view! { <li><strong>{file}</strong>": "{text}</li> };
    move || {
        Some(notices.get()).filter(|notices| !notices.is_empty()).map(|notices| {
            view! {
                <div class="notices" role="alert">
                    <ul>{notices.into_iter().map(item).collect_view()}</ul>
                    {button("Dismiss", true, move || bench.edit(|state| state.notices.clear()))}
                </div>
            }
        })
    }
}

fn welcome(bench: Bench, pick_files: impl Fn() + 'static, pick_folder: impl Fn() + 'static) -> AnyView {
    let is_idle = bench.watch(|state| state.arriving() == 0);
    view! {
        <div class="welcome">
            <svg viewBox="0 0 200 64" aria-hidden="true">
                <path d="M4 60C60 60 66 28 88 28S120 60 196 60" />
                <path class="sharp" d="M56 60C80 60 79 4 88 4S96 60 124 60" />
            </svg>
            <h2>"Drop SEC/GPC exports here"</h2>
            <p>"Standards and samples together, as files, a folder or a zip archive. You get the calibration, and Mn, Mw and Đ corrected for band broadening."</p>
            <div class="actions">
                {button("Choose files", true, pick_files)}
                {button("Choose a folder", true, pick_folder)}
                {button("Try an example", is_idle, move || bench.edit(elugram::project::Workbench::load_example))}
            </div>
            <p class="help">"Reads exports from Agilent, Chromeleon, OMNISEC, Polymer Char, Shimadzu, Tosoh, Waters, WinGPC and Wyatt, netCDF, and any CSV or Excel table. Columns can be pasted too. The example is simulated."</p>
            <p class="privacy">"Your data never leaves this computer."</p>
        </div>
    }
    .into_any()
}

/// An error that stands where a result would.
fn problem(text: String) -> AnyView {
    view! { <p class="problem" role="alert">{text}</p> }.into_any()
}
