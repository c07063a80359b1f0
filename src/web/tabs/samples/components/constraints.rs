//! What the user knows of each component: a mass, a dispersity, a shape, a tie, or a measured run.

use elugram::components::{GivenComponent, MassRule};
use elugram::sequence::RunId;
use elugram::text::NumberKind;
use elugram::workbench::{ComponentEdit, Entry};
use leptos::prelude::*;

use super::{composition, shapes};
use crate::store::Store;
use crate::widgets::{Field, button, choice, help};

/// A coupled product has twice the mass of the chains that it came from.
const COUPLING: f64 = 2.0;

#[derive(Clone, PartialEq)]
struct Listed {
    /// As the table and the plot count them, heaviest first.
    number: usize,
    place: usize,
    /// The name of the run, if it is a measured one.
    run: Option<String>,
}

fn listed(entry: &Entry) -> Vec<Listed> {
    let components = composition(entry).into_iter().flat_map(|composition| &composition.components);
    (1..).zip(components).map(|(number, own)| Listed { number, place: own.place, run: own.name.clone() }).collect()
}

pub fn section(store: Store) -> AnyView {
    let all = store.watch_current(listed);
    let cards = move || {
        let all = all.get();
        all.iter().map(|own| card(store, own, &all)).collect_view()
    };
    view! {
        <section aria-label="What is known">
            <h2>"What is known"</h2>
            {help("Drag a component’s top to fix its mass, or type it. An empty field is left to the fit.")}
            {cards}
            {measured(store)}
        </section>
    }
    .into_any()
}

fn card(store: Store, &Listed { number, place, ref run }: &Listed, all: &[Listed]) -> AnyView {
    let edit = move |edit| store.edit_current(|entry| entry.edit_component(place, edit));
    let remove = view! { <button type="button" aria-label=format!("Remove component {number}") on:click=move |_| edit(ComponentEdit::Remove)>"Remove"</button> };
    if let Some(run) = run {
        return view! { <div class="card"><header><h3>{format!("{number}. The run “{run}”")}</h3>{remove}</header></div> }.into_any();
    }
    let given: Memo<GivenComponent> = store.watch_current(move |entry| {
        entry.method.components.as_ref().and_then(|settings| settings.given.get(place).cloned()).unwrap_or_default()
    });
    let field = |what: &str, caption| Field::new(format!("{what} of component {number}")).caption(caption);
    let free = || "free".to_owned();

    let tie = Memo::new(move |_| if let MassRule::Tied { to, .. } = given.read().mass { Some(to) } else { None });
    let others = all.iter().filter(|other| other.place != place && other.run.is_none());
    let partners = others.map(|other| (Some(other.place), format!("Component {}", other.number)));
    let partners = std::iter::once((None, "None".to_owned())).chain(partners).collect();
    let heavier: Vec<usize> = all.iter().filter(|other| other.number < number).map(|other| other.place).collect();
    let set_tie = move |partner: Option<usize>| {
        let tied = |to| MassRule::Tied { to, factor: if heavier.contains(&to) { 1.0 / COUPLING } else { COUPLING } };
        edit(ComponentEdit::Mass(partner.map_or(MassRule::Free, tied)));
    };
    let value = Memo::new(move |_| match given.read().mass {
        MassRule::Fixed(value) | MassRule::Tied { factor: value, .. } => Some(value),
        MassRule::Free | MassRule::Near(_) => None,
    });
    let mass = move || {
        let (what, caption) = if tie.get().is_some() { ("Factor", "Times its Mn") } else { ("Mn", "Mn") };
        let field = Field::new(format!("{what} of component {number}")).caption(caption).placeholder(free());
        let kind = if tie.get().is_some() { NumberKind::Decimal } else { NumberKind::Mass };
        field.kind(kind).any_number(value, move |value| {
            edit(ComponentEdit::Mass(match (tie.get_untracked(), value) {
                (_, None) => MassRule::Free,
                (Some(to), Some(factor)) => MassRule::Tied { to, factor },
                (None, Some(mn)) => MassRule::Fixed(mn),
            }));
        })
    };
    let (dispersity, shape) = (Memo::new(move |_| given.read().dispersity), Memo::new(move |_| given.read().shape));
    view! {
        <div class="card">
            <header><h3>{format!("Component {number}")}</h3>{remove}</header>
            <div class="row known">
                {choice(field("Tie", "Tied to"), partners, tie, set_tie)}
                {mass}
                {field("Đ", "Đ").placeholder(free()).any_number(dispersity, move |value| edit(ComponentEdit::Dispersity(value)))}
                {choice(field("Shape", "Shape"), shapes("As set above"), shape, move |shape| edit(ComponentEdit::Shape(shape)))}
            </div>
        </div>
    }
    .into_any()
}

/// Another run, such as the macroinitiator, as a component that is only scaled.
fn measured(store: Store) -> AnyView {
    let runs = store.watch(|state| {
        let others = state.entries().filter(|entry| Some(entry.id) != state.selection.run && entry.results().is_some());
        others.map(|entry| (Some(entry.id), entry.legend().to_owned())).collect::<Vec<_>>()
    });
    let chosen = RwSignal::new(None::<RunId>);
    let list = move || {
        let options = std::iter::once((None, "Choose a run".to_owned())).chain(runs.get()).collect();
        choice(Field::new("A measured run as a component"), options, Memo::new(move |_| chosen.get()), move |id| {
            chosen.set(id)
        })
    };
    let add = move || {
        if let Some(id) = chosen.get_untracked() {
            store.edit(|state| state.add_measured_component(id));
            chosen.set(None);
        }
    };
    view! { <div class="row with-button">{list}{button("Add the run", Signal::derive(move || chosen.read().is_some()), add)}</div> }.into_any()
}
