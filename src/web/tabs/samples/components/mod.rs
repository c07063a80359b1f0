//! The selected run resolved into components.

mod constraints;
mod series;

use elugram::components::{ComponentSettings, ComponentShape, Composition, MOST_COMPONENTS};
use elugram::figure::{components, components_residual};
use elugram::report::components::table;
use elugram::text::Named;
use elugram::workbench::{ComponentEdit, Entry, Workbench};
use leptos::prelude::*;

use super::{results, verdict};
use crate::controls::{action, actions, sheet};
use crate::store::Store;
use crate::widgets::{Field, Handle, HandleShape, Plot, choice, help, problem};

const HANDLES: [&str; MOST_COMPONENTS] = [
    "Top of component 1",
    "Top of component 2",
    "Top of component 3",
    "Top of component 4",
    "Top of component 5",
    "Top of component 6",
    "Top of component 7",
    "Top of component 8",
];

fn composition(entry: &Entry) -> Option<&Composition> {
    entry.results()?.composition.as_ref().filter(|_| entry.method.components.is_some())
}

fn settings(state: &Workbench) -> Option<&ComponentSettings> {
    state.current()?.method.components.as_ref()
}

fn set_settings(state: &mut Workbench, settings: Option<ComponentSettings>) {
    if let Some(entry) = state.current_mut() {
        entry.method.components = settings;
    }
}

/// Each shape, after the choice that leaves it open.
fn shapes(open: &'static str) -> Vec<(Option<ComponentShape>, &'static str)> {
    std::iter::once((None, open)).chain(ComponentShape::all().map(|shape| (Some(shape), shape.title()))).collect()
}

pub fn view(store: Store) -> AnyView {
    let subject = store.watch(|state| state.selection.run);
    let fit = store.watch_current(|entry| composition(entry).map(components));
    let residual = store.watch_current(|entry| composition(entry).map(components_residual));
    let shares = store.watch_unless(Workbench::is_in_batch, Workbench::shares_figure);
    let is_asked_for = store.watch(|state| settings(state).is_some());
    let is_outdated = store.watch(|state| state.current().is_some_and(|entry| !state.sequences.is_current(entry)));
    let failure = store.watch_current(|entry| entry.failure().map(ToString::to_string));
    view! {
        <div class="plots">
            <section class="composition" class:stale=is_outdated aria-label="Composition" tabindex="0" hidden=move || fit.read().is_none()>
                {sheet(store, |state| Some(table(state.current()?.results()?)).filter(|_| settings(state).is_some()))}
            </section>
            {Plot::new("Components", fit)
                .reset_with(subject)
                .absent("The trace and its components appear here once they are found.")
                .handles(HANDLES.into_iter().enumerate().map(|(rank, label)| handle(store, rank, label)).collect())
                .view()}
            {Plot::when_present(residual, move || Plot::new("Residual", residual).reset_with(subject))}
            {Plot::when_present(shares, move || Plot::new("Shares", shares))}
        </div>
        <aside class="panel">
            <section class="results" aria-label="Fit">
                {results::heading(store)}
                {move || failure.get().map(problem)}
                {move || if is_asked_for.get() { controls(store) } else { invitation(store) }}
                {verdict::view(store)}
            </section>
            {constraints::section(store)}
            {series::section(store)}
        </aside>
    }
    .into_any()
}

fn invitation(store: Store) -> AnyView {
    let has_result = |state: &Workbench| state.current().and_then(Entry::results).is_some();
    let find = |state: &mut Workbench| set_settings(state, Some(ComponentSettings::default()));
    view! {
        {help("How much of this sample is dead chains, coupled product or one site of a catalyst? Distributions are fitted through the column’s kernel, so its tail is not taken for a component.")}
        {actions(vec![action(store, "Find components", has_result, find)])}
    }
    .into_any()
}

fn controls(store: Store) -> AnyView {
    let edit = move |change: &dyn Fn(&mut ComponentSettings)| {
        store.edit_current(|entry| change(entry.method.components.get_or_insert_default()));
    };
    let numbers = (1..=MOST_COMPONENTS).map(|count| (Some(count), count.to_string()));
    let counts = std::iter::once((None, "Fewest that fit".to_owned())).chain(numbers).collect();
    // What was said of single components may not suit another number of them, or another shape.
    let set_count = move |count| {
        edit(&|settings| {
            settings.given.retain(|given| given.measured.is_some());
            settings.count = count;
        })
    };
    let set_shape = move |shape| {
        edit(&|settings| {
            settings.given.iter_mut().for_each(|given| given.shape = None);
            settings.shape = shape;
        })
    };
    let has_room = |state: &Workbench| {
        state.current().and_then(composition).is_some_and(|found| found.components.len() < MOST_COMPONENTS)
    };
    let buttons = vec![
        action(store, "Add a component", has_room, |state| _ = state.current_mut().map(Entry::add_component)),
        action(store, "Start again", |_| true, |state| set_settings(state, Some(ComponentSettings::default()))),
        action(store, "No components", |_| true, |state| set_settings(state, None)),
        action(store, "Results CSV", Workbench::is_settled, Workbench::save_results),
    ];
    view! {
        <div class="row">
            {choice(Field::new("Number of components"), counts, store.watch(|state| settings(state)?.count), set_count)}
            {choice(Field::new("Shape"), shapes("Best fitting"), store.watch(|state| settings(state)?.shape), set_shape)}
        </div>
        {actions(buttons)}
    }
    .into_any()
}

/// On the top of the fitted component of that rank, if there is one.
fn handle(store: Store, rank: usize, label: &'static str) -> Handle {
    // A held handle keeps to its component, even when that is dragged past another.
    let held_place = RwSignal::new(None::<usize>);
    let find = move |entry: &Entry, held_place: Option<usize>| {
        let components = &composition(entry)?.components;
        let found = match held_place {
            Some(place) => components.iter().find(|component| component.place == place),
            None => components.get(rank),
        };
        found.filter(|component| component.shape.is_some()).map(|component| (component.place, component.apex()))
    };
    let found = store.watch_current(move |entry| find(entry, held_place.get()));
    let place = move || found.get_untracked().map(|(place, _)| place);
    let move_to = move |volume| {
        if let Some(place) = place() {
            store.edit_current(|entry| entry.edit_component(place, ComponentEdit::MoveTo(volume)));
        }
    };
    let hold = move |is_held: bool| {
        held_place.set(place().filter(|_| is_held));
        store.edit(|state| state.selection.is_dragging = is_held);
    };
    let at = Memo::new(move |_| found.get().map(|(_, top)| top));
    Handle { label, shape: HandleShape::Point, at, moved: Callback::new(move_to), held: Callback::new(hold) }
}
