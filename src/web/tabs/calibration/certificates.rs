//! What the standards' certificates say: weights and dispersities, and the sets that the library keeps.

use elugram::calibration::{Certified, StandardSet, Vial};
use elugram::report::Cell;
use elugram::sequence::Role;
use elugram::text::grouped;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{action, actions, opener};
use crate::store::Store;
use crate::widgets::{Field, button, help};

/// A row for each mass.
pub fn weights(store: Store) -> AnyView {
    let masses = store.watch(|state| {
        let mut masses: Vec<f64> =
            state.calibrated().iter().flat_map(|done| &done.report.rows).map(|row| row.point.mp).collect();
        masses.sort_by(|a, b| b.total_cmp(a));
        masses.dedup();
        masses
    });
    let line = move |mp: f64| {
        let field = |name: &str, setting: fn(&mut Certified) -> &mut Option<f64>, usual: &'static str| {
            let value = store.watch(move |state| *setting(&mut state.shown().setup.calibration.settings.certified(mp)));
            Field::new(format!("{name} of {}", grouped(mp))).caption("").placeholder(usual).number(
                value,
                move |value| {
                    let mut certified = store.peek(|state| state.shown().setup.calibration.settings.certified(mp));
                    *setting(&mut certified) = value;
                    store
                        .edit(|state| state.shown_mut().setup.calibration.settings.certify(certified))
                        .map_err(|error| error.to_string())
                },
            )
        };
        let left_out = store.watch(move |state| {
            let own = state.calibrated().and_then(|done| done.report.rows.iter().find(|row| row.point.mp == mp));
            Cell::Decimals(own.and_then(|row| row.left_out), 1).shown()
        });
        view! {
            <tr>
                <th scope="row">{grouped(mp)}</th>
                <td>{field("Đ", |own| &mut own.dispersity, "")}</td>
                <td>{field("Weight", |own| &mut own.weight, "1")}</td>
                <td>{left_out}</td>
            </tr>
        }
    };
    view! {
        <table class="grid weights" aria-label="Weights">
            <thead><tr><th>"Mp (g/mol)"</th><th>"Certified Đ"</th><th>"Weight"</th><th>"Leave-one-out (%)"</th></tr></thead>
            <tbody>{move || masses.get().into_iter().map(line).collect_view()}</tbody>
        </table>
        {help("A weight of 2 counts a standard twice. The last column is its residual against the curve of the others.")}
    }
    .into_any()
}

pub fn sets(store: Store) -> AnyView {
    let sets = store.watch(|state| state.library.sets.clone());
    let item = move |(i, set): (usize, StandardSet)| {
        let masses = |vial: &Vial| vial.standards.iter().map(|own| grouped(own.mp)).collect::<Vec<_>>().join(" + ");
        let text = format!("{}: {}", set.name, set.vials.iter().map(masses).collect::<Vec<_>>().join("; "));
        let remove = move || store.edit(|state| drop(state.library.sets.remove(i)));
        view! { <li><span>{text}</span>{button("Apply", true, move || store.edit(|state| state.apply_set(i)))}{button("Remove", true, remove)}</li> }
    };
    let name = RwSignal::new(String::new());
    let can_keep = store.watch(move |state| {
        !name.read().is_empty() && state.shown().with_role(Role::Standard).any(|entry| !entry.standards.is_empty())
    });
    view! {
        <ul class="listed" aria-label="Sets of standards">{move || sets.get().into_iter().enumerate().map(item).collect_view()}</ul>
        <label class="field">
            <span class="caption">"Name of the set"</span>
            <input type="text" placeholder="kit and lot" on:input=move |event| name.set(event_target_value(&event).trim().to_owned()) />
        </label>
        {actions(vec![button("Keep these standards as a set", can_keep, move || store.edit(|state| state.keep_set(&name.get_untracked())))])}
        {library_file(store)}
    }
    .into_any()
}

pub fn library_file(store: Store) -> AnyView {
    vec![
        actions(vec![
            action(store, "Save library", |_| true, Workbench::save_library),
            opener(store, "Open a library", Workbench::open_library),
        ]),
        help("This browser remembers the sets and constants. Save the library to keep them safe, or to share them."),
    ]
    .into_any()
}
