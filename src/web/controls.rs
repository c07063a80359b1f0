//! Controls that are bound to the workbench. They take plain functions, so that each is compiled once.

use elugram::import::{GREATEST_FILE_SIZE, ImportError};
use elugram::report::Grid;
use elugram::sequence::RunName;
use elugram::text::Named;
use elugram::workbench::{FileError, Workbench};
use js_sys::Uint8Array;
use leptos::html::Input;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use crate::store::{Store, Value};
use crate::widgets::{Field, button, choice, tick, unguarded_button};

/// In seconds since 1970.
pub fn now() -> f64 {
    js_sys::Date::now() / 1000.0
}

/// A table, which escapes its own text.
pub fn sheet(store: Store, grid: fn(&Workbench) -> Option<Grid>) -> AnyView {
    markup(store.watch(move |state| grid(state).map(|grid| grid.html()).unwrap_or_default()))
}

pub fn markup(html: Memo<String>) -> AnyView {
    view! { <div class="markup" inner_html=html></div> }.into_any()
}

/// Its content is made, and kept up to date, only while it is open.
pub fn fold(store: Store, summary: &'static str, content: fn(Store) -> AnyView) -> AnyView {
    let is_open = RwSignal::new(false);
    let toggled = move |event| is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! { <details on:toggle=toggled><summary>{summary}</summary>{move || is_open.get().then(|| content(store))}</details> }.into_any()
}

pub fn row(fields: Vec<AnyView>) -> AnyView {
    view! { <div class="row">{fields}</div> }.into_any()
}

pub fn actions(buttons: Vec<AnyView>) -> AnyView {
    view! { <div class="actions">{buttons}</div> }.into_any()
}

pub fn action(
    store: Store,
    text: &'static str,
    is_possible: fn(&Workbench) -> bool,
    act: fn(&mut Workbench),
) -> AnyView {
    button(text, store.watch(is_possible), move || store.edit(act))
}

/// Texts, each with a button that removes it.
pub fn removable(
    store: Store,
    label: &'static str,
    items: fn(&Workbench) -> Vec<String>,
    remove: fn(&mut Workbench, usize),
) -> AnyView {
    let items = store.watch(items);
    let item = move |(i, text): (usize, String)| {
        view! { <li><span>{text}</span>{unguarded_button("Remove", move || store.edit(|state| remove(state, i)))}</li> }
    };
    view! { <ul class="listed" aria-label=label>{move || items.get().into_iter().enumerate().map(item).collect_view()}</ul> }.into_any()
}

pub fn text(
    store: Store,
    field: Field,
    get: fn(&Workbench) -> Option<String>,
    set: fn(&mut Workbench, &str) -> Result<(), String>,
) -> AnyView {
    field.text(store.watch(move |state| get(state).unwrap_or_default()), move |text| {
        store.edit(|state| set(state, text))
    })
}

/// Sets a text that may be empty.
pub fn optional(setting: &mut Option<String>, text: &str) -> Result<(), String> {
    *setting = Some(text.to_owned()).filter(|text| !text.is_empty());
    Ok(())
}

pub fn switch(
    store: Store,
    label: &'static str,
    get: fn(&Workbench) -> bool,
    set: fn(&mut Workbench, bool),
) -> AnyView {
    tick(Field::new(label), store.watch(get), move |on| store.edit(|state| set(state, on)))
}

/// A drop-down list whose options are known by their places.
pub fn pick(
    store: Store,
    label: &'static str,
    options: &[&str],
    get: fn(&Workbench) -> usize,
    set: fn(&mut Workbench, usize),
) -> AnyView {
    let options = options.iter().map(|&option| option.to_owned()).enumerate().collect();
    indexed(Field::new(label), options, store.watch(get), Box::new(move |i| store.edit(|state| set(state, i))))
}

pub fn indexed(field: Field, options: Vec<(usize, String)>, value: Memo<usize>, commit: Box<dyn Fn(usize)>) -> AnyView {
    choice(field, options, value, commit)
}

/// A drop-down list of the runs.
pub fn run_choice(
    store: Store,
    label: &'static str,
    get: fn(&Workbench) -> Option<RunName>,
    set: fn(&mut Workbench, Option<RunName>),
) -> AnyView {
    let names = store.watch(|state| state.entries().map(|entry| entry.name().to_owned()).collect::<Vec<_>>());
    let chosen = store.watch(move |state| {
        let id = get(state).and_then(|name| Some(state.sequences.named(&name)?.id));
        state.entries().position(|entry| Some(entry.id) == id).map_or(0, |place| place + 1)
    });
    let commit = move |i: usize| {
        store.edit(|state| set(state, i.checked_sub(1).and_then(|i| state.entries().nth(i)).map(RunName::of)))
    };
    let options = move || std::iter::once("None".to_owned()).chain(names.get()).enumerate().collect();
    (move || indexed(Field::new(label), options(), chosen, Box::new(commit))).into_any()
}

/// A button that asks for files and hands each to `open`, with its name.
pub fn opener(store: Store, text: &'static str, open: fn(&mut Workbench, &str, &[u8])) -> AnyView {
    let input = NodeRef::<Input>::new();
    let chosen = move |_| {
        let Some(input) = input.get_untracked() else { return };
        let files = crate::files::listed(input.files());
        input.set_value("");
        spawn_local(async move {
            for file in files {
                let is_large = file.size() > GREATEST_FILE_SIZE as f64;
                let buffer = if is_large { None } else { JsFuture::from(file.array_buffer()).await.ok() };
                let error = if is_large { ImportError::TooLarge.into() } else { FileError::Unreadable };
                store.edit(|state| match buffer {
                    Some(buffer) => open(state, &file.name(), &Uint8Array::new(&buffer).to_vec()),
                    None => state.outbox.notify(&file.name(), error),
                });
            }
        });
    };
    view! {
        <input type="file" multiple hidden node_ref=input aria-label=format!("{text}: files") on:change=chosen />
        {button(text, true, move || drop(input.get_untracked().inspect(|input| input.click())))}
    }
    .into_any()
}

/// A drop-down list of every `T`.
pub fn named<T: Named + Value>(
    store: Store,
    label: &'static str,
    get: fn(&Workbench) -> T,
    set: fn(&mut Workbench, T),
) -> AnyView {
    choice(
        Field::new(label),
        T::all().map(|option| (option, option.title())).collect(),
        store.watch(get),
        move |option| store.edit(|state| set(state, option)),
    )
}

pub fn number(
    store: Store,
    field: Field,
    get: fn(&Workbench) -> Option<f64>,
    set: fn(&mut Workbench, Option<f64>),
) -> AnyView {
    field.any_number(store.watch(get), move |value| store.edit(|state| set(state, value)))
}

/// The choice of how saved and copied tables spell their numbers.
pub fn decimal_commas(store: Store) -> AnyView {
    let is_chosen = store.watch(|state| state.preferences.decimal_commas);
    tick(Field::new("Decimal commas in CSV"), is_chosen, move |on| {
        store.edit(|state| state.preferences.decimal_commas = on)
    })
}

pub fn run_name(store: Store) -> AnyView {
    view! { <h2>{store.watch(|state| state.current().map_or("No run is selected".to_owned(), |entry| entry.name().to_owned()))}</h2> }.into_any()
}

/// A row of buttons, one for each view of a tab.
pub fn switcher<T: Value + Copy>(open: RwSignal<T>, views: &[(T, &'static str)]) -> AnyView {
    let switch = move |&(own, title): &(T, &'static str)| {
        view! { <button type="button" aria-pressed=move || (open.get() == own).to_string() on:click=move |_| open.set(own)>{title}</button> }
    };
    view! { <div class="views" role="group" aria-label="Views">{views.iter().map(switch).collect_view()}</div> }
        .into_any()
}
