//! The selected run's averages and warnings.

use elugram::analysis::AnalysisError;
use elugram::project::{Entry, KernelSource, Role, Workbench};
use elugram::report::ResultsTable;
use leptos::prelude::*;

use super::{intervals, problem};
use crate::bench::Bench;
use crate::widgets::{button, help};

/// What the corrected column is, or what it lacks.
fn correction(state: &Workbench) -> Option<String> {
    let entry = state.current()?;
    Some(match (&entry.results()?.corrected, state.correction.source) {
        (Some(corrected), _) => format!(
            "Corrected for band broadening: {}.",
            corrected.description.replace(" %", "\u{a0}%").replace("σ ", "σ\u{a0}").replace("τ ", "τ\u{a0}")
        ),
        _ if !state.is_current(entry)[1] => "Correcting…".to_owned(),
        (None, KernelSource::Off) => "The correction is turned off under Broadening.".to_owned(),
        (None, _) if state.is_corrected() || entry.summary.is_distribution => return None,
        (None, _) => {
            "To correct for band broadening, calibrate with narrow standards, or type a kernel under Broadening."
                .to_owned()
        }
    })
}

/// The file, and what was done to its trace that the plot does not show.
fn source(state: &Workbench) -> String {
    let Some(entry) = state.current() else { return String::new() };
    let marker = entry.prepared().and_then(|run| run.acquisition.marker);
    let flow = marker
        .map(|[reference, observed]| format!(" · flow corrected by {:+.2} %", 100.0 * (reference / observed - 1.0)));
    let blank = if state.is_less_a_blank(entry) { " · less a blank" } else { "" };
    format!("{}{}{blank}", entry.file, flow.unwrap_or_default())
}

fn failure(state: &Workbench) -> Option<String> {
    let reason = state.current()?.analysis.as_ref()?.results.as_ref().err()?;
    if *reason != AnalysisError::NoCalibration.to_string() {
        return Some(reason.clone());
    }
    Some(match state.calibrated().and_then(|calibrated| calibrated.report.calibration.as_ref().err()) {
        Some(cause) => format!("The calibration is not usable; see the Calibration tab. {cause}"),
        None => {
            "There is no calibration yet. Add runs of narrow standards, or enter one in the Calibration tab.".to_owned()
        }
    })
}

fn warnings(entry: &Entry) -> Vec<String> {
    let warnings =
        entry.results().map(|results| &results.warnings).or(entry.prepared().map(|prepared| &prepared.warnings));
    let role = match entry.role {
        Role::Blank => Some("This run is a blank: any averages describe no sample."),
        Role::Marker => Some("This run is the flow marker's: its tallest peak gives the reference volume."),
        Role::Sample | Role::Standard => None,
    };
    let notes = entry.note.clone().into_iter().chain(role.map(String::from));
    notes.chain(warnings.into_iter().flatten().map(ToString::to_string)).collect()
}

pub fn section(bench: Bench) -> AnyView {
    let table =
        bench.watch_current(|entry| entry.results().map(|results| (results.basis.clone(), ResultsTable::of(results))));
    let current = bench.watch(|state| state.current().map_or([true; 2], |entry| state.is_current(entry)));
    let (correction, failure, warnings) =
        (bench.watch(correction), bench.watch(failure), bench.watch_current(warnings));
    let can_save = bench.watch(|state| state.is_settled() && state.entries().any(|entry| entry.results().is_some()));
    let can_save_run = bench.watch(|state| state.is_settled() && state.current().and_then(Entry::results).is_some());
    let warning = |text: String| view! { <li>{text}</li> };
    view! {
        <section class="results" class:stale=move || !current.get()[0] class:correcting=move || !current.get()[1] aria-label="Results">
            <h2>{bench.watch_current(|entry| entry.summary.name.clone())}</h2>
            <p class="source">{bench.watch(source)}</p>
            {move || failure.get().map(problem)}
            {move || table.get().map(|(basis, table)| averages("averages", format!("Masses in g/mol, {basis}"), table))}
            {super::detectors::properties(bench)}
            {intervals::view(bench)}
            {move || correction.get().map(help)}
            <ul class="warnings" aria-label="Warnings">{move || warnings.get().into_iter().map(warning).collect_view()}</ul>
            <div class="actions">
                {intervals::switch(bench)}
                {button("Results CSV", can_save, move || bench.edit(Workbench::save_results))}
                {button("Slices CSV", can_save_run, move || bench.edit(Workbench::save_slices))}
            </div>
        </section>
    }
    .into_any()
}

pub fn averages(class: &'static str, caption: String, table: ResultsTable) -> AnyView {
    let row = |(quantity, cells): (&'static str, Vec<String>)| {
        let (symbol, subscript) = quantity.split_at_checked(1).unwrap_or((quantity, ""));
        let cells = cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view();
        view! { <tr><th scope="row" aria-label=quantity><i>{symbol}</i><sub>{subscript}</sub></th>{cells}</tr> }
    };
    view! {
        <table class=format!("quantities {class}")>
            <caption>{caption}</caption>
            <thead><tr><td></td>{table.headings.into_iter().map(|text| view! { <th scope="col">{text}</th> }).collect_view()}</tr></thead>
            <tbody>{table.rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
