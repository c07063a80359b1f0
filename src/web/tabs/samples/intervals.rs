//! The selected run's 95 % intervals.

use elugram::analysis::REPEATS;
use elugram::report::ResultsTable;
use elugram::workbench::StudyResult;
use leptos::prelude::*;

use super::results;
use crate::store::Store;
use crate::widgets::{help, problem, unguarded_button};

pub fn switch(store: Store) -> AnyView {
    let is_on = store.watch(|state| !state.studies.skips_intervals);
    let toggle = move |_| store.edit(|state| state.studies.skips_intervals ^= true);
    view! { <button type="button" aria-pressed=move || is_on.get().to_string() on:click=toggle>"95 % intervals"</button> }.into_any()
}

pub fn view(store: Store) -> AnyView {
    let done = store.watch(|state| if let Some(StudyResult::Progress(done)) = state.intervals() { *done } else { 0 });
    // The progress is apart, so that Cancel stays the same button while it is pressed.
    let result = store.watch(|state| {
        let is_wanted = state.current().is_some_and(|entry| state.wants_intervals(entry));
        is_wanted.then(|| state.intervals().filter(|result| !matches!(result, StudyResult::Progress(_))).cloned())
    });
    let show = move |result| match result {
        Some(StudyResult::Intervals(intervals)) => view! {
            {results::averages("intervals", "95 % intervals".to_owned(), ResultsTable::of_intervals(&intervals))}
            <details class="scope"><summary>"What the intervals cover"</summary>{help(intervals.scope)}</details>
        }
        .into_any(),
        Some(StudyResult::Failure(reason)) => problem(reason),
        _ => view! {
            <div class="progress">
                <span class="help">"Intervals"</span>
                <progress aria-label="Simulated repeats" max=REPEATS value=done></progress>
                {unguarded_button("Cancel", move || store.edit(|state| state.studies.skips_intervals = true))}
            </div>
        }
        .into_any(),
    };
    (move || result.get().map(show)).into_any()
}
