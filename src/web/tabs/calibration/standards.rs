//! The table of a calibration's standards.

use elugram::analysis::{CalibrationRow, Standard};
use elugram::sequence::{Role, RunId};
use elugram::text::{NumberKind, grouped, significant};
use elugram::trace::to_microlitre;
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{Field, help, problem, tick};

fn residual(row: &CalibrationRow) -> String {
    match row.residual {
        Some(percent) if percent.abs() < 1000.0 => format!("{percent:+.1}").replace('-', "−"),
        Some(percent) => significant(percent, 2),
        None => "–".to_owned(),
    }
}

/// Editable, with a row for each mass of each run.
pub fn of_runs(store: Store) -> AnyView {
    let runs = store.watch(|state| state.shown().with_role(Role::Standard).map(|entry| entry.id).collect::<Vec<_>>());
    let is_empty = Memo::new(move |_| runs.read().is_empty());
    let run = move |id: RunId| {
        let count = store.watch_run(id, |entry| entry.standards.len().max(1));
        let failure = store.watch(move |state| state.calibrated()?.problem_of(id).map(ToString::to_string));
        view! {
            <tbody class:selected=store.watch(move |state| state.selection.run == Some(id))>
                <For each=move || 0..count.get() key=|index| *index children=move |index| standard(store, id, index) />
                {move || failure.get().map(|text| view! { <tr><td></td><td colspan="4">{problem(text)}</td></tr> })}
            </tbody>
        }
    };
    let table = move || {
        view! {
            <table class="grid standards" aria-label="Standards">
                <thead><tr><th>"Use"</th><th class="text">"Run"</th><th>"Mp (g/mol)"</th><th>"Apex (mL)"</th><th>"Residual (%)"</th></tr></thead>
                <For each=move || runs.get() key=|id| *id children=run />
            </table>
            {help("For a cocktail, type all its masses in one field, with semicolons between. Click a run to see its apexes.")}
        }
    };
    (move || match is_empty.get() {
        true => {
            help("No run is a standard yet. Add the standards’ exports, or set a run’s role to Standard in the list.")
        }
        false => table().into_any(),
    })
    .into_any()
}

fn standard(store: Store, id: RunId, index: usize) -> AnyView {
    let name = store.watch_run(id, |entry| entry.name().to_owned()).get_untracked();
    let title = if index == 0 { name.clone() } else { format!("{name}, peak {}", index + 1) };
    let own = store.watch_run(id, move |entry| entry.standards.get(index).copied());
    let found = store.watch(move |state| {
        state.calibrated()?.rows_of(id).find(|row| row.standard == index).map(|row| (row.point.volume, residual(row)))
    });
    let edit = move |change: &dyn Fn(&mut Standard)| {
        store.edit_run(id, |entry| {
            if let Some(standard) = entry.standards.get_mut(index) {
                change(standard);
            }
        })
    };
    let set_masses = move |text: &str| {
        store
            .edit(|state| state.entry_mut(id).map_or(Ok(()), |entry| entry.set_masses(index, text)))
            .map_err(|error| error.to_string())
    };
    let is_used = Memo::new(move |_| own.get().is_some_and(|standard| standard.used));
    let mass = Memo::new(move |_| own.get().map(|standard| NumberKind::Mass.write(standard.mp)).unwrap_or_default());
    let apex = Memo::new(move |_| own.get()?.volume.or(found.get().map(|(volume, _)| to_microlitre(volume))));
    view! {
        <tr class:typed=move || own.get().is_some_and(|standard| standard.volume.is_some())>
            <td>{tick(Field::new(format!("Use {title}")).caption(""), is_used, move |used| edit(&|standard| standard.used = used))}</td>
            <th scope="row" class="text">
                {(index == 0).then(|| view! {
                    <button type="button" class="name" title=name.clone() on:click=move |_| store.edit(|state| state.selection.run = Some(id))>{name.clone()}</button>
                })}
            </th>
            <td>{Field::new(format!("Mp of {title}")).caption("").placeholder("type Mp").text(mass, set_masses)}</td>
            <td class="apex" title="Type a volume to replace the apex that was found; clear it to go back">
                {Field::new(format!("Apex of {title}")).caption("").any_number(apex, move |volume| edit(&|standard| standard.volume = volume))}
            </td>
            <td>{move || found.get().map(|(_, residual)| residual)}</td>
        </tr>
    }
    .into_any()
}

/// The points of a typed table, which `can_leave_out`, or of a saved calibration.
pub fn of_points(store: Store, can_leave_out: bool) -> AnyView {
    let rows =
        store.watch(|state| state.calibrated().map(|calibrated| calibrated.report.rows.clone()).unwrap_or_default());
    let has_rows = Memo::new(move |_| !rows.read().is_empty());
    let row = move |index: usize| {
        let own = Memo::new(move |_| rows.read().get(index).cloned());
        let cell =
            move |text: fn(&CalibrationRow) -> String| view! { <td>{move || own.read().as_ref().map(text)}</td> };
        let is_used = Memo::new(move |_| own.get().is_some_and(|row| row.point.used));
        let set_used = move |used: bool| {
            let Some(mass) = own.get_untracked().map(|row| row.point.mp) else { return };
            store.edit(|state| match used {
                true => state.shown_mut().setup.calibration.left_out.retain(|other| *other != mass),
                false => state.shown_mut().setup.calibration.left_out.push(mass),
            });
        };
        let used = match can_leave_out {
            true => tick(Field::new(format!("Use point {}", index + 1)).caption(""), is_used, set_used),
            false => (move || if is_used.get() { "yes" } else { "no" }).into_any(),
        };
        view! { <tr><td>{used}</td>{cell(|row| grouped(row.point.mp))}{cell(|row| format!("{:.3}", row.point.volume))}{cell(residual)}</tr> }
    };
    let table = move || {
        view! {
            <table class="grid" aria-label="Standards">
                <thead><tr><th>"Use"</th><th>"Mp (g/mol)"</th><th>"Volume (mL)"</th><th>"Residual (%)"</th></tr></thead>
                <tbody><For each=move || 0..rows.read().len() key=|index| *index children=row /></tbody>
            </table>
        }
    };
    (move || has_rows.get().then(table)).into_any()
}
