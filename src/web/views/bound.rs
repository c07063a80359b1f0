//! Controls that are bound to one setting of the workbench.

use elugram::broadening::Named;
use elugram::project::Workbench;
use leptos::prelude::*;

use crate::bench::{Bench, Value};
use crate::widgets::{Field, choice};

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
