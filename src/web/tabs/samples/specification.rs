//! The specification that judges the selected run: its name, its limits, and those that the library keeps.

use elugram::sequence::RunId;
use elugram::suitability::{Limit, Quantity, Specification};
use elugram::text::NumberKind;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{action, actions, indexed, removable, row, switch, text};
use crate::store::Store;
use crate::widgets::{Field, button, help, problem, unguarded_button};

fn shown(state: &Workbench) -> Specification {
    state.sequences.specification_of(state.current())
}

fn edit(state: &mut Workbench, change: impl FnOnce(&mut Specification)) {
    state.sequences.edit_specification(state.selection.run, change);
}

fn limit_in_words(limit: &Limit) -> String {
    format!("{}: {}", limit.quantity, limit.range())
}

pub fn editor(store: Store) -> AnyView {
    fn rename(state: &mut Workbench, name: &str) -> Result<(), String> {
        edit(state, |specification| name.clone_into(&mut specification.name));
        Ok(())
    }
    fn is_new_to_library(state: &Workbench) -> bool {
        let shown = shown(state);
        !shown.name.is_empty() && !shown.limits.is_empty() && !state.library.specifications.contains(&shown)
    }
    let reach = store.watch(|state| match state.current().and_then(|entry| entry.specification.as_ref()) {
        Some(_) => "These limits judge only the samples that were given them.",
        None => {
            "These limits judge every sample that has not been given others. Name them to keep them in the library."
        }
    });
    vec![
        text(store, Field::new("Specification"), |state| Some(shown(state).name), rename),
        removable(
            store,
            "Limits set",
            |state| shown(state).limits.iter().map(limit_in_words).collect(),
            |state, place| edit(state, |specification| drop(specification.limits.drain(place..=place))),
        ),
        new_limit(store),
        switch(
            store,
            "Judge the corrected results",
            |state| shown(state).judge_corrected,
            |state, on| edit(state, |specification| specification.judge_corrected = on),
        ),
        (move || help(reach.get())).into_any(),
        actions(vec![action(store, "Keep in the library", is_new_to_library, |state| {
            state.library.keep_specification(shown(state))
        })]),
        library(store),
    ]
    .into_any()
}

fn new_limit(store: Store) -> AnyView {
    const NAMES: [&str; 9] =
        ["Mn", "Mw", "Mz", "Mp", "Mv", "Đ", "% below a mass", "% above a mass", "M at a percentile"];
    let (kind, numbers, refusal) = (RwSignal::new(0), RwSignal::new([None; 3]), RwSignal::new(None));
    let field = move |i: usize, label: &str, kind: NumberKind| {
        Field::new(label)
            .kind(kind)
            .any_number(Memo::new(move |_| numbers.get()[i]), move |value| numbers.update(|numbers| numbers[i] = value))
    };
    let quantity = move |at: f64| {
        use Quantity::{Above, Below, Dispersity, Mn, Mp, Mv, Mw, Mz, Percentile};
        [Mn, Mw, Mz, Mp, Mv, Dispersity, Below(at), Above(at), Percentile(at)][kind.get()]
    };
    let add = move || {
        let [at, least, greatest] = numbers.get_untracked();
        let added = Limit::new(untrack(|| quantity(at.unwrap_or_default())), least, greatest).map(|limit| {
            store.edit(|state| edit(state, |specification| specification.limits.push(limit)));
            numbers.set([None; 3]);
        });
        refusal.set(added.err().map(|error| error.to_string()));
    };
    let argument = move || match quantity(0.0) {
        Quantity::Below(_) | Quantity::Above(_) => Some(field(0, "Mass (g/mol)", NumberKind::Mass)),
        Quantity::Percentile(_) => Some(field(0, "Percentile (%)", NumberKind::Decimal)),
        _ => None,
    };
    let kind_of_ends = Memo::new(move |_| quantity(0.0).kind());
    let ends = move || row(vec![field(1, "At least", kind_of_ends.get()), field(2, "At most", kind_of_ends.get())]);
    let options = NAMES.map(String::from).into_iter().enumerate().collect();
    vec![
        row(vec![
            indexed(Field::new("Quantity"), options, Memo::new(move |_| kind.get()), Box::new(move |i| kind.set(i))),
            argument.into_any(),
        ]),
        ends.into_any(),
        (move || refusal.get().map(problem)).into_any(),
        actions(vec![button("Add limit", true, add)]),
    ]
    .into_any()
}

fn library(store: Store) -> AnyView {
    let kept = store.watch(|state| state.library.specifications.clone());
    let item = move |(place, specification): (usize, Specification)| {
        let limits = specification.limits.iter().map(limit_in_words).collect::<Vec<_>>().join("; ");
        let (name, specification) = (specification.name.clone(), StoredValue::new(specification));
        let give = move || {
            store.edit(|state| {
                state.sequences.give_specification(&specification.get_value(), state.selection.run.as_slice())
            })
        };
        let share = move || store.edit(|state| state.sequences.share_specification(specification.get_value()));
        let delete = move || store.edit(|state| drop(state.library.specifications.drain(place..=place)));
        view! {
            <li>
                <strong>{name}</strong>{help(limits)}
                {actions(vec![button("Use for this sample", true, give), button("Use for all", true, share), unguarded_button("Delete", delete)])}
            </li>
        }
    };
    view! { <ul class="specifications" aria-label="Specifications in the library">{move || kept.get().into_iter().enumerate().map(item).collect_view()}</ul> }
        .into_any()
}

/// A list of the library's specifications, which gives the one that is picked to the `targets`.
pub fn giver(store: Store, targets: Memo<Vec<RunId>>) -> AnyView {
    let names =
        store.watch(|state| state.library.specifications.iter().map(|kept| kept.name.clone()).collect::<Vec<_>>());
    let give = move |event| {
        let list = event_target::<web_sys::HtmlSelectElement>(&event);
        let place = usize::try_from(list.selected_index() - 1).ok();
        list.set_selected_index(0);
        store.edit(|state| {
            if let Some(picked) = place.and_then(|place| state.library.specifications.get(place)) {
                state.sequences.give_specification(picked, &targets.get_untracked());
            }
        });
    };
    view! {
        <select aria-label="Apply a specification" hidden=move || names.read().is_empty() disabled=move || targets.read().is_empty() on:change=give>
            <option>"Apply a specification…"</option>
            {move || names.get().into_iter().map(|name| view! { <option>{name}</option> }).collect_view()}
        </select>
    }
    .into_any()
}
