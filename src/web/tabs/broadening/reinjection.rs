//! The reinjection check.

use elugram::figure::{lone_peak, reinjection};
use elugram::workbench::{StudyResult, Workbench};
use leptos::prelude::*;

use super::{Parts, number, run_name, width};
use crate::store::Store;
use crate::widgets::{Field, Plot, choice, help, problem};

/// The mean and SD of each peak, and the verdict.
type Summary = ([Option<(f64, f64)>; 2], String);

fn summary(state: &Workbench) -> Option<Result<Summary, String>> {
    match state.study_result()? {
        StudyResult::Reinjection(check) => {
            let verdict = check.misplaced().map_or(String::new(), |share| {
                format!(" The two peaks differ in {:.1} % of their area.", 100.0 * share)
            });
            Some(Ok((
                check.moments(),
                format!("The cut holds {:.1} % of the sample.{verdict}", 100.0 * check.collected),
            )))
        }
        StudyResult::Failure(reason) => Some(Err(reason.to_string())),
        _ => None,
    }
}

pub fn parts(store: Store) -> Parts {
    let sample = store.watch(|state| {
        Some(lone_peak(state.current()?.prepared()?, None, state.studies.cut.into_iter().flatten().collect()))
    });
    let check = store.watch(|state| match state.study_result()? {
        StudyResult::Reinjection(check) => {
            Some(reinjection(check, state.studies.cut.map(Option::unwrap_or_default).into()))
        }
        _ => None,
    });
    let subject = store.watch(|state| (state.selection.run, state.studies.cut));
    let plots = view! {
        {Plot::new("Fraction", check).reset_with(subject).absent("Type the volumes between which the fraction was collected.").view()}
        {Plot::new("Sample and cut", sample).reset_with(subject).absent("Add the run of a broad sample, and select it.").view()}
    };

    let runs = store.watch(|state| {
        let runs = state.entries().map(|entry| (Some(entry.id), entry.name().to_owned()));
        std::iter::once((None, "None: predict only".to_owned())).chain(runs).collect::<Vec<_>>()
    });
    let fraction = store.watch(|state| state.studies.fraction);
    let table = |(moments, verdict): Summary| {
        let row = |(title, moments): (&'static str, Option<(f64, f64)>)| {
            view! { <tr><th scope="row" class="text">{title}</th><td>{width(moments.map(|m| m.0))}</td><td>{width(moments.map(|m| m.1))}</td></tr> }
        };
        view! {
            <table class="grid" aria-label="Fraction">
                <thead><tr><td></td><th>"Mean (mL)"</th><th>"SD (mL)"</th></tr></thead>
                <tbody>{["Predicted", "Measured"].into_iter().zip(moments).map(row).collect_view()}</tbody>
            </table>
            <p>{verdict}</p>
        }
        .into_any()
    };
    let summary = store.watch(summary);
    let panel = view! {
        {run_name(store)}
        {help("Collect a thin fraction of a broad sample, and inject it again. If the kernel is right, its peak matches the prediction. Select the broad sample on the left.")}
        <div class="row">
            {number(store, Field::new("Collected from (mL)"), |state| state.studies.cut[0], |state, volume| state.studies.cut[0] = volume)}
            {number(store, Field::new("Collected to (mL)"), |state| state.studies.cut[1], |state, volume| state.studies.cut[1] = volume)}
        </div>
        {help("As the detector saw them: take off the volume between it and the collector.")}
        {move || choice(Field::new("Run of the fraction"), runs.get(), fraction, move |id| store.edit(|state| state.studies.fraction = id))}
        {move || summary.get().map(|summary| summary.map_or_else(problem, table))}
    };
    Parts { plots: plots.into_any(), panel: panel.into_any() }
}
