//! What a project recorded for the selected run, where that is not what it gives now.

use elugram::analysis::Choices;
use elugram::report::{ResultsTable, changed_choices};
use leptos::prelude::*;

use super::results::averages;
use crate::store::Store;
use crate::widgets::help;

pub fn comparison(store: Store) -> AnyView {
    let recorded = store.watch(|state| {
        let entry = state.current()?;
        let recorded = state.sequences.changed_record(entry)?;
        let analysed = entry.prepared().zip(entry.results());
        let choices = analysed.map(|(prepared, results)| Choices::of(prepared, results, &state.method(entry)));
        let changes = choices.map(|now| changed_choices(&recorded.choices, &now)).unwrap_or_default();
        Some((
            recorded.program.clone(),
            ResultsTable::of_averages(&recorded.uncorrected, recorded.corrected.as_ref()),
            changes,
        ))
    });
    let show = |(program, table, changes): (String, ResultsTable, Vec<String>)| {
        view! {
            <div class="recorded" role="group" aria-label="Recorded results">
                {averages("part", format!("As {program} recorded them in this project"), table)}
                {changes.into_iter().map(help).collect_view()}
            </div>
        }
    };
    (move || recorded.get().map(show)).into_any()
}
