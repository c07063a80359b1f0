//! The selected run's 95 % intervals.

use elugram::analysis::REPEATS;
use elugram::report::ResultsTable;
use elugram::workbench::{Entry, Finding};
use leptos::prelude::*;

use super::results;
use crate::store::Store;
use crate::widgets::{button, help, problem};

pub fn switch(store: Store) -> AnyView {
    let is_on = store.watch(|state| state.studies.wants_intervals);
    let toggle = move |_| store.edit(|state| state.studies.wants_intervals ^= true);
    view! { <button type="button" aria-pressed=move || is_on.get().to_string() on:click=toggle>"95 % intervals"</button> }.into_any()
}

pub fn view(store: Store) -> AnyView {
    let done = store.watch(|state| if let Some(Finding::Progress(done)) = state.intervals() { *done } else { 0 });
    // The progress is apart, so that Cancel stays the same button while it is pressed.
    let finding = store.watch(|state| {
        let is_wanted = state.studies.wants_intervals && state.current().and_then(Entry::results).is_some();
        is_wanted.then(|| state.intervals().filter(|finding| !matches!(finding, Finding::Progress(_))).cloned())
    });
    let show = move |finding| match finding {
        Some(Finding::Intervals(intervals)) => view! {
            {results::averages("intervals", "95 % intervals".to_owned(), ResultsTable::of_intervals(&intervals))}
            {help(intervals.scope)}
        }
        .into_any(),
        Some(Finding::Failure(reason)) => problem(reason),
        _ => view! {
            <div class="progress">
                <progress aria-label="Simulated repeats" max=REPEATS value=done></progress>
                {button("Cancel", true, move || store.edit(|state| state.studies.wants_intervals = false))}
            </div>
        }
        .into_any(),
    };
    (move || finding.get().map(show)).into_any()
}
