//! Controls that are bound to the workbench. They take plain functions, so that each is compiled once.

use elugram::import::{GREATEST_FILE_SIZE, ImportError};
use elugram::project::quality::RunName;
use elugram::project::{Notice, Workbench};
use elugram::report::Grid;
use elugram::text::Named;
use js_sys::Uint8Array;
use leptos::html::Input;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use crate::bench::{Bench, Value};
use crate::widgets::{Field, button, choice, tick};

/// In seconds since 1970.
pub fn now() -> f64 {
    js_sys::Date::now() / 1000.0
}

/// A table, which escapes its own text.
pub fn sheet(bench: Bench, grid: fn(&Workbench) -> Option<Grid>) -> AnyView {
    markup(bench.watch(move |state| grid(state).map(|grid| grid.html()).unwrap_or_default()))
}

pub fn markup(html: Memo<String>) -> AnyView {
    view! { <div class="markup" inner_html=html></div> }.into_any()
}

/// Its content is made, and kept up to date, only while it is open.
pub fn fold(bench: Bench, summary: &'static str, content: fn(Bench) -> AnyView) -> AnyView {
    let is_open = RwSignal::new(false);
    let toggled = move |event| is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! { <details on:toggle=toggled><summary>{summary}</summary>{move || is_open.get().then(|| content(bench))}</details> }.into_any()
}

pub fn row(fields: Vec<AnyView>) -> AnyView {
    view! { <div class="row">{fields}</div> }.into_any()
}

pub fn actions(buttons: Vec<AnyView>) -> AnyView {
    view! { <div class="actions">{buttons}</div> }.into_any()
}

pub fn action(
    bench: Bench,
    text: &'static str,
    is_possible: fn(&Workbench) -> bool,
    act: fn(&mut Workbench),
) -> AnyView {
    button(text, bench.watch(is_possible), move || bench.edit(act))
}

/// Texts, each with a button that removes it.
pub fn removable(
    bench: Bench,
    label: &'static str,
    items: fn(&Workbench) -> Vec<String>,
    remove: fn(&mut Workbench, usize),
) -> AnyView {
    let items = bench.watch(items);
    let item = move |(i, text): (usize, String)| {
        view! { <li><span>{text}</span>{button("Remove", true, move || bench.edit(|state| remove(state, i)))}</li> }
    };
    view! { <ul class="listed" aria-label=label>{move || items.get().into_iter().enumerate().map(item).collect_view()}</ul> }.into_any()
}

pub fn text(
    bench: Bench,
    field: Field,
    get: fn(&Workbench) -> Option<String>,
    set: fn(&mut Workbench, &str) -> Result<(), String>,
) -> AnyView {
    field.text(bench.watch(move |state| get(state).unwrap_or_default()), move |text| {
        bench.edit(|state| set(state, text))
    })
}

/// Sets a text that may be empty.
pub fn optional(setting: &mut Option<String>, text: &str) -> Result<(), String> {
    *setting = Some(text.to_owned()).filter(|text| !text.is_empty());
    Ok(())
}

pub fn switch(
    bench: Bench,
    label: &'static str,
    get: fn(&Workbench) -> bool,
    set: fn(&mut Workbench, bool),
) -> AnyView {
    tick(Field::new(label), bench.watch(get), move |on| bench.edit(|state| set(state, on)))
}

/// A drop-down list whose options are known by their places.
pub fn pick(
    bench: Bench,
    label: &'static str,
    options: &[&str],
    get: fn(&Workbench) -> usize,
    set: fn(&mut Workbench, usize),
) -> AnyView {
    let options = options.iter().map(|&option| option.to_owned()).enumerate().collect();
    indexed(Field::new(label), options, bench.watch(get), Box::new(move |i| bench.edit(|state| set(state, i))))
}

pub fn indexed(field: Field, options: Vec<(usize, String)>, value: Memo<usize>, commit: Box<dyn Fn(usize)>) -> AnyView {
    choice(field, options, value, commit)
}

/// A drop-down list of the runs.
pub fn run_choice(
    bench: Bench,
    label: &'static str,
    get: fn(&Workbench) -> Option<RunName>,
    set: fn(&mut Workbench, Option<RunName>),
) -> AnyView {
    let names = bench.watch(|state| state.entries().map(|entry| entry.summary.name.clone()).collect::<Vec<_>>());
    let chosen = bench.watch(move |state| {
        let id = get(state).and_then(|name| Some(state.named(&name)?.id));
        state.entries().position(|entry| Some(entry.id) == id).map_or(0, |place| place + 1)
    });
    let commit = move |i: usize| {
        bench.edit(|state| set(state, i.checked_sub(1).and_then(|i| state.entries().nth(i)).map(RunName::of)))
    };
    let options = move || std::iter::once("None".to_owned()).chain(names.get()).enumerate().collect();
    (move || indexed(Field::new(label), options(), chosen, Box::new(commit))).into_any()
}

/// A button that asks for files and hands each to `open`, with its name.
pub fn opener(bench: Bench, text: &'static str, open: fn(&mut Workbench, &str, &[u8])) -> AnyView {
    let input = NodeRef::<Input>::new();
    let chosen = move |_| {
        let Some(input) = input.get_untracked() else { return };
        let files: Vec<web_sys::File> =
            input.files().map_or(Vec::new(), |list| (0..list.length()).filter_map(|i| list.item(i)).collect());
        input.set_value("");
        spawn_local(async move {
            for file in files {
                let is_large = file.size() > GREATEST_FILE_SIZE as f64;
                let buffer = if is_large { None } else { JsFuture::from(file.array_buffer()).await.ok() };
                let text = if is_large {
                    ImportError::TooLarge.to_string()
                } else {
                    "The browser could not read it. Choose it again.".to_owned()
                };
                bench.edit(|state| match buffer {
                    Some(buffer) => open(state, &file.name(), &Uint8Array::new(&buffer).to_vec()),
                    None => state.notices.push(Notice { file: file.name(), text }),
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
    bench: Bench,
    label: &'static str,
    get: fn(&Workbench) -> T,
    set: fn(&mut Workbench, T),
) -> AnyView {
    choice(
        Field::new(label),
        T::all().map(|option| (option, option.title())).collect(),
        bench.watch(get),
        move |option| bench.edit(|state| set(state, option)),
    )
}

pub fn number(
    bench: Bench,
    field: Field,
    get: fn(&Workbench) -> Option<f64>,
    set: fn(&mut Workbench, Option<f64>),
) -> AnyView {
    field.any_number(bench.watch(get), move |value| bench.edit(|state| set(state, value)))
}

pub fn run_name(bench: Bench) -> AnyView {
    view! { <h2>{bench.watch(|state| state.current().map_or("No run is selected".to_owned(), |entry| entry.summary.name.clone()))}</h2> }.into_any()
}

/// A row of buttons, one for each view of a tab.
pub fn switcher<T: Value + Copy>(open: RwSignal<T>, views: &[(T, &'static str)]) -> AnyView {
    let switch = move |&(own, title): &(T, &'static str)| {
        view! { <button type="button" aria-pressed=move || (open.get() == own).to_string() on:click=move |_| open.set(own)>{title}</button> }
    };
    view! { <div class="views" role="group" aria-label="Views">{views.iter().map(switch).collect_view()}</div> }
        .into_any()
}
