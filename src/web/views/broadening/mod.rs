//! The Broadening tab, and its views.

mod compare;
mod correction;
mod kernel;
mod reinjection;
mod single_peak;

use elugram::broadening::Named;
use elugram::project::{StudyKind, Workbench};
use leptos::prelude::*;

use crate::bench::{Bench, Value};
use crate::widgets::{Field, choice};

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Kernel,
    Correction,
    Study(StudyKind),
}

const VIEWS: [(View, &str); 5] = [
    (View::Kernel, "Kernel"),
    (View::Study(StudyKind::SinglePeak), "From one peak"),
    (View::Correction, "Correction"),
    (View::Study(StudyKind::Comparison), "Compare"),
    (View::Study(StudyKind::Reinjection), "Reinjection"),
];

/// The views' own plots and panels.
struct Parts {
    plots: AnyView,
    panel: AnyView,
}

pub fn tab(bench: Bench, open: RwSignal<View>) -> AnyView {
    let switch = move |(own, title): (View, &'static str)| {
        view! { <button type="button" aria-pressed=move || (open.get() == own).to_string() on:click=move |_| open.set(own)>{title}</button> }
    };
    let shown = Memo::new(move |_| open.get());
    (move || {
        let Parts { plots, panel } = match shown.get() {
            View::Kernel => kernel::parts(bench),
            View::Correction => correction::parts(bench),
            View::Study(StudyKind::SinglePeak) => single_peak::parts(bench, move || open.set(View::Kernel)),
            View::Study(StudyKind::Comparison) => compare::parts(bench),
            View::Study(StudyKind::Reinjection) => reinjection::parts(bench),
        };
        view! {
            <div class="plots"><div class="views" role="group" aria-label="Views">{VIEWS.map(switch)}</div>{plots}</div>
            <aside class="panel wide"><section aria-label="Broadening settings">{panel}</section></aside>
        }
    })
    .into_any()
}

/// A drop-down list of every `T`, bound to one setting.
fn named<T: Named + Value>(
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

/// A number field, bound to one setting.
fn number(
    bench: Bench,
    field: Field,
    get: fn(&Workbench) -> Option<f64>,
    set: fn(&mut Workbench, Option<f64>),
) -> AnyView {
    field.any_number(bench.watch(get), move |value| bench.edit(|state| set(state, value)))
}

fn run_name(bench: Bench) -> AnyView {
    view! { <h2>{bench.watch(|state| state.current().map_or("No run is selected".to_owned(), |entry| entry.summary.name.clone()))}</h2> }.into_any()
}

/// A width in mL, or a dash.
fn width(value: Option<f64>) -> String {
    value.map_or("–".to_owned(), |value| format!("{value:.3}").replace('-', "−"))
}
