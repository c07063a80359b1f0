//! The table of injections, which shows what was understood of a drop and lets the user correct it.

use std::collections::BTreeSet;

use elugram::sequence::{Role, RunId};
use elugram::text::Named;
use elugram::workbench::InjectionRow;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Event};

use super::sequences;
use crate::controls::indexed;
use crate::store::Store;
use crate::widgets::{Field, button, choice, tick};

/// So many rows are shown at first, and added by each click. Hundreds at once would stall the page.
const ROWS_AT_A_TIME: usize = 50;

/// The rows that an edit of one of them changes together.
type Ticked = RwSignal<BTreeSet<RunId>>;

pub fn panel(store: Store) -> AnyView {
    let ids = store.watch(|state| state.entries().map(|entry| entry.id).collect::<Vec<_>>());
    let ticked = Ticked::default();
    let are_all_ticked = Memo::new(move |_| ids.read().iter().all(|id| ticked.read().contains(id)));
    let tick_all = move |on: bool| ticked.set(ids.get_untracked().into_iter().filter(|_| on).collect());
    let chosen = Memo::new(move |_| ids.get().into_iter().filter(|id| ticked.read().contains(id)).collect::<Vec<_>>());
    let has_ticks = Memo::new(move |_| !chosen.read().is_empty());
    let has_several = store.watch(|state| state.sequences.all().len() > 1);
    let row_count = RwSignal::new(ROWS_AT_A_TIME);
    let listed = move || ids.read().iter().copied().take(row_count.get()).collect::<Vec<_>>();
    let are_all_listed = move || ids.read().len() <= row_count.get();
    view! {
        <section class="injections" aria-label="Injections">
            <header>
                <h2>{store.watch(|state| state.sequences.count_of_roles())}</h2>
                <p class="help">"Typing masses makes a run a standard. To change several runs at once, tick them first."</p>
                {move || has_ticks.get().then(|| sequences::splitter(store, chosen))}
                {button("Hide the table", true, move || store.edit(|state| state.selection.shows_injections = false))}
            </header>
            <div class="scroller">
                {question(store)}
                <table class="grid" aria-label="Injections">
                    <thead>
                        <tr>
                            <td>{tick(Field::new("Tick every injection").caption(""), are_all_ticked, tick_all)}</td>
                            <th>"Injection"</th><th>"Role"</th><th>"Masses (g/mol)"</th><th>"Detector"</th>{move || has_several.get().then(|| view! { <th>"Sequence"</th> })}<th>"Remark"</th>
                        </tr>
                    </thead>
                    <tbody><For each=listed key=|id| *id children=move |id| row(store, id, ticked, has_several) /></tbody>
                </table>
                <p hidden=are_all_listed>
                    {button("Show more injections", true, move || row_count.update(|count| *count += ROWS_AT_A_TIME))}
                </p>
            </div>
        </section>
    }
    .into_any()
}

fn question(store: Store) -> AnyView {
    let ways = store.watch(|state| {
        state.open_assignments().iter().map(|assignment| state.sequences.describe(assignment)).collect::<Vec<_>>()
    });
    let way = move |(index, text): (usize, String)| {
        let choose = move |_| store.edit(|state| state.choose_assignment(index));
        view! { <li><button type="button" aria-label=format!("Use {text}") on:click=choose>"Use"</button><span>{text.clone()}</span></li> }
    };
    let shown = move |ways: Vec<String>| {
        view! {
            <div class="question" role="group" aria-label="Which kit was injected?">
                <p><strong>"Which kit was injected? "</strong>"Each of these gives a smooth curve, and their results differ."</p>
                <ul>{ways.into_iter().enumerate().map(way).collect_view()}</ul>
            </div>
        }
    };
    (move || Some(ways.get()).filter(|ways| !ways.is_empty()).map(shown)).into_any()
}

fn row(store: Store, id: RunId, ticked: Ticked, has_several: Memo<bool>) -> AnyView {
    let names = store.peek(|state| state.entry(id).map(|entry| (entry.summary.name.clone(), entry.file.clone())));
    let (name, file) = names.unwrap_or_default();
    let shown = store.watch(move |state| state.injection_row(id));
    let part = move |text: fn(InjectionRow) -> Option<String>| {
        Memo::new(move |_| shown.get().and_then(text).unwrap_or_default())
    };
    let targets =
        move || ticked.with_untracked(|ids| if ids.contains(&id) { ids.iter().copied().collect() } else { vec![id] });
    let field = |what: &str| Field::new(format!("{name}: {what}")).caption("");

    let is_ticked = Memo::new(move |_| ticked.read().contains(&id));
    let set_ticked = move |on: bool| ticked.update(|ids| _ = if on { ids.insert(id) } else { ids.remove(&id) });
    let role = Memo::new(move |_| shown.get().map_or(Role::Sample, |row| row.role));
    let roles = Role::all().map(|role| (role, role.title())).collect();
    let set_role = move |role| store.edit(|state| state.set_roles(&targets(), role));
    let set_masses = move |text: &str| {
        store.edit(|state| state.type_masses(id, &targets(), text)).map_err(|error| error.to_string())
    };
    let placeholder = Signal::derive(move || if role.get() == Role::Standard { "type Mp" } else { "" }.to_owned());

    let detectors = Memo::new(move |_| shown.get().map(|row| row.detectors).unwrap_or_default());
    let chosen = Memo::new(move |_| shown.get().and_then(|row| row.detector).unwrap_or(0));
    let sequence_label = format!("{name}: sequence");
    let label = format!("{name}: detector");
    let detector = move || match &detectors.get()[..] {
        [only] => only.clone().into_any(),
        several => {
            let commit = move |index: usize| store.edit(|state| state.set_detector(id, index, &targets()));
            indexed(
                Field::new(label.clone()).caption(""),
                several.iter().cloned().enumerate().collect(),
                chosen,
                Box::new(commit),
            )
        }
    };
    view! {
        <tr class:selected=is_ticked>
            <td>{tick(field("tick"), is_ticked, set_ticked)}</td>
            <th scope="row" title=file>{name.clone()}</th>
            <td>{choice(field("role"), roles, role, set_role)}</td>
            <td on:paste=move |event| paste_column(store, id, &event)>
                {field("masses").placeholder(placeholder).text(part(|row| Some(row.masses)), set_masses)}
            </td>
            <td>{detector}</td>
            {move || has_several.get().then(|| view! { <td>{sequences::mover(store, id, sequence_label.clone(), targets)}</td> })}
            <td class="help">{part(|row| row.note.or(row.vial))}</td>
        </tr>
    }
    .into_any()
}

/// Several lines fill the masses of this row and of those below it.
fn paste_column(store: Store, id: RunId, event: &Event) {
    let text =
        event.unchecked_ref::<ClipboardEvent>().clipboard_data().and_then(|data| data.get_data("text/plain").ok());
    if let Some(text) = text.filter(|text| text.trim().contains('\n')) {
        event.prevent_default();
        store.edit(|state| state.fill_masses(id, &text));
    }
}
