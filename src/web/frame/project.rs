//! Undo, and the project: its file, and what this browser keeps.

use elugram::workbench::Workbench;
use leptos::ev;
use leptos::prelude::*;

use crate::autosave::{Autosave, Earlier};
use crate::javascript;
use crate::store::Store;
use crate::widgets::{button, dialog_button, help};

const ARROW: &str =
    r#"<svg viewBox="0 0 16 16" aria-hidden="true"><path d="M5.5 2.5 2 6l3.5 3.5M2 6h8a4 4 0 0 1 0 8H7"/></svg>"#;

pub fn history(store: Store) -> AnyView {
    window_event_listener(ev::keydown, move |event| {
        let is_modal = document().query_selector("dialog[open]").is_ok_and(|dialog| dialog.is_some());
        if !(event.ctrl_key() || event.meta_key()) || event.alt_key() || is_modal || super::intake::is_typing(&event) {
            return;
        }
        let step = match (event.key().as_str(), event.shift_key()) {
            ("z" | "Z", false) => Workbench::undo,
            ("z" | "Z", true) | ("y" | "Y", false) => Workbench::redo,
            _ => return,
        };
        event.prevent_default();
        store.edit(step);
    });
    let control = move |name: &'static str,
                        keys: &str,
                        is_possible: fn(&Workbench) -> bool,
                        step: fn(&mut Workbench)| {
        let is_possible = store.watch(is_possible);
        view! {
            <button type="button" class=format!("step {name}") aria-label=name title=format!("{name} ({keys})") disabled=move || !is_possible.get() on:click=move |_| store.edit(step)>
                <span inner_html=ARROW></span>
            </button>
        }
    };
    let undo = control("Undo", "Ctrl+Z", Workbench::can_undo, Workbench::undo);
    [undo, control("Redo", "Ctrl+Y", Workbench::can_redo, Workbench::redo)].into_any()
}

/// Stands while runs give other numbers than the opened project recorded for them.
pub fn changed_results(store: Store) -> AnyView {
    /// A longer list would fill the screen.
    const MOST_NAMED: usize = 5;
    let text = store.watch_unless(
        |state| state.selection.is_dragging,
        |state| {
            let changed: Vec<_> =
                state.entries().filter_map(|entry| Some((entry, state.sequences.changed_record(entry)?))).collect();
            let (_, first) = changed.first()?;
            let mut names: Vec<&str> = changed.iter().take(MOST_NAMED).map(|(entry, _)| entry.name()).collect();
            if changed.len() > MOST_NAMED {
                names.push("…");
            }
            let runs =
                if changed.len() == 1 { "1 run gives".to_owned() } else { format!("{} runs give", changed.len()) };
            let (program, names) = (&first.program, names.join(", "));
            Some(format!(
                "{runs} other numbers than {program} recorded in this project: {names}. Each run's results show both."
            ))
        },
    );
    let accept = move || button("Accept the new numbers", true, move || store.edit(Workbench::accept_changed_results));
    let show = move |text| view! { <div class="notices" role="alert"><p>{text}</p>{accept()}</div> };
    (move || text.get().map(show)).into_any()
}

fn save(store: Store) -> AnyView {
    let has_work = store.watch(|state| !state.is_reading() && !state.is_blank());
    button("Save project", has_work, move || store.edit(Workbench::save_project))
}

/// Stands while the work is not being kept.
pub fn warning(store: Store, autosave: Autosave) -> AnyView {
    let retry = move || button("Try again", true, move || autosave.retry());
    let show =
        move |text| view! { <div class="notices storage" role="alert"><p>{text}</p>{retry()}{save(store)}</div> };
    (move || autosave.problem.get().map(show)).into_any()
}

fn confirm(question: &str) -> bool {
    window().confirm_with_message(question).unwrap_or(false)
}

pub fn menu(store: Store, autosave: Autosave, pick_files: Callback<()>) -> AnyView {
    let content = move |()| {
        let clear = || {
            let question = "Delete this project, all earlier work, the library and the choices for tables from this browser? Your files stay untouched.";
            if confirm(question) {
                javascript::clear_storage();
            }
        };
        let open = move || {
            super::close_dialog();
            pick_files.run(());
        };
        let is_hosted = document().query_selector("link[rel=manifest]").is_ok_and(|link| link.is_some());
        view! {
            <div class="actions">{save(store)}{button("Open a project", true, open)}{button("New project", true, || javascript::open_work(None))}</div>
            {help("A project file holds the raw data and every setting. This browser also keeps your work as you go, for each tab apart, and a new project leaves the old one listed here. A browser may clear what it keeps, so save a file of whatever must last.")}
            {earlier(autosave)}
            <div class="actions">{button("Clear stored data", true, clear)}</div>
            {is_hosted.then(|| view! { <p><a href="elugram.html" download>"Download Elugram as one file"</a>", for a PC without a network."</p> })}
        }
        .into_any()
    };
    dialog_button("Project", "Project".to_owned(), true.into(), Callback::new(content))
}

pub fn earlier(autosave: Autosave) -> AnyView {
    autosave.list_earlier();
    let item = move |Earlier { id, gist, saved }| {
        let (own, question) = (id.clone(), format!("Delete “{gist}” from this browser?"));
        view! {
            <li>
                <span>{gist}</span><span class="help">{saved}</span>
                {button("Open", true, move || javascript::open_work(Some(&own)))}
                {button("Delete", true, move || if confirm(&question) { autosave.delete(&id) })}
            </li>
        }
    };
    let list = move |works: Vec<Earlier>| {
        view! { <section class="earlier" aria-label="Earlier work"><h3>"Earlier work in this browser"</h3><ul>{works.into_iter().map(item).collect_view()}</ul></section> }
    };
    (move || Some(autosave.earlier.get()).filter(|works| !works.is_empty()).map(list)).into_any()
}
