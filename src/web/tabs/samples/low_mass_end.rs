//! The low-mass end of the selected run's sequence: its line on the chromatogram, and its field.

use elugram::analysis::EndPlace;
use elugram::sequence::Role;
use elugram::text::{NumberKind, significant};
use elugram::workbench::{Entry, Workbench};
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{Field, Handle, HandleShape, button};

pub fn handle(store: Store) -> Handle {
    Handle {
        label: "Low-mass end",
        shape: HandleShape::SharedRule,
        at: store.watch_current(|entry| {
            let volume = entry.low_mass_end()?.volume;
            Some((volume, entry.prepared()?.baseline.at(volume)))
        }),
        moved: Callback::new(move |volume| store.edit(|state| state.drag_low_mass_end(volume))),
        held: Callback::new(move |is_held| store.edit(|state| state.selection.is_dragging = is_held)),
    }
}

/// It shows for a run that is counted down to that end, and while one is set.
pub fn field(store: Store) -> AnyView {
    let set = store.watch(|state| state.shown().setup.low_mass_end.set);
    let used = store.watch_current(Entry::low_mass_end);
    let is_by_mass = Memo::new(move |_| match (set.get(), used.get()) {
        (Some(place), _) => Some(matches!(place, EndPlace::Mass(_))),
        (None, used) => used.map(|end| end.mass.is_some()),
    });
    let can_propose = store.watch(|state| state.shown().with_role(Role::Sample).next().is_some());
    let content = move |is_by_mass: bool| {
        let typed = Memo::new(move |_| set.get().map(|(EndPlace::Mass(value) | EndPlace::Volume(value))| value));
        let proposed = Signal::derive(move || match used.get() {
            Some(end) => {
                format!("{}, proposed", end.mass.map_or(format!("{:.2}", end.volume), |mass| significant(mass, 3)))
            }
            None => String::new(),
        });
        let commit = move |value: Option<f64>| {
            let place = value.map(if is_by_mass { EndPlace::Mass } else { EndPlace::Volume });
            let checked = place.map(EndPlace::check).transpose().map_err(|error| error.to_string())?;
            store.edit(|state| state.shown_mut().setup.low_mass_end.set = checked);
            Ok(())
        };
        let field = match is_by_mass {
            true => Field::new("Low-mass end of the sequence (g/mol)").kind(NumberKind::Mass),
            false => Field::new("Low-mass end of the sequence (mL)"),
        };
        view! {
            <div class="row with-button">
                {field.placeholder(proposed).number(typed, commit)}
                {button("Propose again", can_propose, move || store.edit(Workbench::propose_low_mass_end))}
            </div>
        }
    };
    (move || is_by_mass.get().map(content)).into_any()
}
