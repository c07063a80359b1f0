//! The controls by which sequences are renamed, merged and split.

use elugram::sequence::RunId;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::indexed;
use crate::store::Store;
use crate::widgets::{Field, button, help};

fn names(state: &Workbench) -> Vec<String> {
    state.sequences.all().iter().map(|sequence| sequence.name().to_owned()).collect()
}

/// A sequence's name in the list of runs. It unfolds to its settings.
pub fn heading(store: Store, place: usize) -> AnyView {
    let all = store.watch(names);
    let name = Memo::new(move |_| all.read().get(place).cloned().unwrap_or_default());
    let is_shown = store.watch(move |state| state.sequences.place_of(state.selection.run) == place);
    let rename = move |text: &str| {
        store.edit(|state| state.rename_sequence(place, text));
        Ok(())
    };
    let merge = move |(other, name): (usize, String)| {
        view! { <button type="button" on:click=move |_| store.edit(|state| state.merge_sequences(place, other))>{format!("Merge into {name}")}</button> }
    };
    let merges =
        move || all.get().into_iter().enumerate().filter(|(other, _)| *other != place).map(merge).collect_view();
    view! {
        <details class="sequence" class:shown=is_shown>
            <summary>{name}</summary>
            {Field::new("Name of the sequence").text(name, rename)}
            {merges}
            {help("To split it or to move runs, press Edit all.")}
        </details>
    }
    .into_any()
}

/// A list that moves the `targets` to another sequence. It shows that of the run `id`.
pub fn mover(
    store: Store,
    id: RunId,
    label: String,
    targets: impl Fn() -> Vec<RunId> + Copy + Send + 'static,
) -> AnyView {
    let (all, own) = (store.watch(names), store.watch(move |state| state.sequences.place_of(Some(id))));
    let list = move || {
        let commit = move |place: usize| store.edit(|state| state.move_runs(&targets(), Some(place)));
        indexed(
            Field::new(label.clone()).caption(""),
            all.get().into_iter().enumerate().collect(),
            own,
            Box::new(commit),
        )
    };
    list.into_any()
}

pub fn splitter(store: Store, ticked: Memo<Vec<RunId>>) -> AnyView {
    let is_possible = store.watch(move |state| (1..state.entries().len()).contains(&ticked.read().len()));
    button("Move to a new sequence", is_possible, move || {
        store.edit(|state| state.move_runs(&ticked.get_untracked(), None))
    })
}
