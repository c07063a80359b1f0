//! The selected run's averages.

use elugram::analysis::AnalysisError;
use elugram::report::ResultsTable;
use elugram::sequence::KernelSource;
use elugram::trace::MarkerVolumes;
use elugram::workbench::{Entry, Freshness, Workbench};
use leptos::prelude::*;

use super::{intervals, recorded, regions, verdict};
use crate::store::Store;
use crate::widgets::{Field, button, help, problem};

/// What the corrected column is, or what it lacks.
fn correction(state: &Workbench) -> Option<String> {
    let entry = state.current()?;
    Some(match (&entry.results()?.corrected, state.shown().setup.correction.source) {
        (Some(corrected), _) => format!(
            "Corrected for band broadening: {}.",
            corrected.description.replace(" %", "\u{a0}%").replace("σ ", "σ\u{a0}").replace("τ ", "τ\u{a0}")
        ),
        _ if !state.sequences.is_current(entry) => "Correcting…".to_owned(),
        (None, KernelSource::Off) => "The correction is turned off under Broadening.".to_owned(),
        (None, _) if state.is_corrected() || entry.summary.is_distribution => return None,
        (None, _) => {
            "To correct for band broadening, calibrate with narrow standards, or type a kernel under Broadening."
                .to_owned()
        }
    })
}

/// The file, its detector, and what was done to its trace that the plot does not show.
fn source(state: &Workbench) -> String {
    let Some(entry) = state.current() else { return String::new() };
    let mut text = entry.file.clone();
    let Some(acquisition) = entry.prepared().map(|run| &run.acquisition) else { return text };
    if entry.summary.detectors.len() > 1 {
        text += &format!(" · {}", acquisition.detector);
    }
    if acquisition.marker.is_some() {
        let percent = 100.0 * (MarkerVolumes::correction(acquisition.marker) - 1.0);
        text += &format!(" · flow corrected by {percent:+.2} %").replace('-', "−");
    }
    if entry.results().is_some() && !entry.summary.is_distribution {
        text += &format!(" · calibration: {}", state.method(entry).calibration_label());
    }
    if let Some(blank) = &acquisition.blank {
        text += &format!(" · less a blank, {blank}");
    }
    text
}

fn failure(state: &Workbench) -> Option<String> {
    let reason = state.current()?.failure()?;
    if *reason != AnalysisError::NoCalibration {
        return Some(reason.to_string());
    }
    Some(match state.calibrated().and_then(|calibrated| calibrated.report.calibration.as_ref().err()) {
        Some(cause) => format!("The calibration is not usable; see the Calibration tab. {cause}"),
        None => {
            "There is no calibration yet. Add runs of narrow standards, or enter one in the Calibration tab.".to_owned()
        }
    })
}

/// The run's name, which the user can change, and a mark while its numbers are out of date.
pub fn heading(store: Store) -> AnyView {
    let (name, is_renaming) = (store.watch_current(|entry| entry.name().to_owned()), RwSignal::new(false));
    let is_outdated = store.watch(|state| state.current().is_some_and(|entry| !state.sequences.is_current(entry)));
    let field = move || {
        let own_name = store.watch_current(|entry| entry.summary.name.clone());
        Field::new("Name of the run").placeholder(own_name).text(name, move |text| {
            store.edit_current(|entry| entry.rename(text));
            Ok(())
        })
    };
    view! {
        <header class="run-heading">
            <h2>{name}</h2>
            <span class="updating">{move || is_outdated.get().then_some("Updating…")}</span>
            <button type="button" aria-pressed=move || is_renaming.get().to_string() on:click=move |_| is_renaming.update(|on| *on ^= true)>"Rename"</button>
        </header>
        {move || is_renaming.get().then(field)}
    }
    .into_any()
}

pub fn section(store: Store) -> AnyView {
    let table = store.watch(|state| {
        let (results, judgement) =
            state.current().and_then(|entry| entry.results().zip(state.sequences.judgement(entry)))?;
        Some((results.basis.clone(), ResultsTable::judged(results, &judgement)))
    });
    let freshness =
        store.watch(|state| state.current().map_or(Freshness::Current, |entry| state.sequences.freshness(entry)));
    let (correction, failure) = (store.watch(correction), store.watch(failure));
    let counted = store.watch_current(|entry| entry.results()?.counted_down_to());
    let can_save = store.watch(|state| state.is_settled() && state.entries().any(|entry| entry.results().is_some()));
    let can_save_run = store.watch(|state| state.is_settled() && state.current().and_then(Entry::results).is_some());
    view! {
        <section class="results" class:stale=move || freshness.get() == Freshness::Stale class:correcting=move || freshness.get() != Freshness::Current aria-label="Results">
            {heading(store)}
            <p class="source">{store.watch(source)}</p>
            {move || failure.get().map(problem)}
            {move || table.get().map(|(basis, table)| averages("averages", format!("Masses in g/mol, {basis}"), table))}
            {move || counted.get().map(|text| view! { <p class="help counted">{text}</p> })}
            {recorded::comparison(store)}
            {crate::tabs::detectors::properties(store)}
            {verdict::view(store)}
            {crate::tabs::calibration::kept::offers(store)}
            {move || correction.get().map(help)}
            {intervals::view(store)}
            {regions::list(store)}
            <div class="actions">
                {intervals::switch(store)}
                {button("Results CSV", can_save, move || store.edit(Workbench::save_results))}
                {button("Slices CSV", can_save_run, move || store.edit(Workbench::save_slices))}
                {crate::controls::decimal_commas(store)}
            </div>
        </section>
    }
    .into_any()
}

pub fn averages(class: &'static str, caption: String, table: ResultsTable) -> AnyView {
    let doubted = table.doubted;
    let row = |(row, (quantity, cells)): (usize, (&'static str, Vec<String>))| {
        let (symbol, subscript) = quantity.split_at_checked(1).unwrap_or((quantity, ""));
        let cell = |(column, text): (usize, String)| {
            let is_doubted = doubted.contains(&(row, column));
            view! { <td class:doubted=is_doubted title=is_doubted.then_some("In doubt")>{text}</td> }
        };
        let cells = cells.into_iter().enumerate().map(cell).collect_view();
        view! { <tr><th scope="row" aria-label=quantity><i>{symbol}</i><sub>{subscript}</sub></th>{cells}</tr> }
    };
    view! {
        <table class=format!("quantities {class}")>
            <caption>{caption}</caption>
            <thead><tr><td></td>{table.headings.into_iter().map(|text| view! { <th scope="col">{text}</th> }).collect_view()}</tr></thead>
            <tbody>{table.rows.into_iter().enumerate().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
