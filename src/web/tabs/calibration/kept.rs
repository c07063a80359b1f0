//! The calibrations that the library keeps.

use elugram::analysis::ColumnCalibration;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{action, actions, now};
use crate::store::Store;
use crate::widgets::{Field, help, unguarded_button};

/// Its name, its instrument and its date, each once.
fn title(calibration: &ColumnCalibration) -> String {
    let mut title = calibration.name.clone().unwrap_or("Unnamed".to_owned());
    let instrument = calibration.profile.as_ref().and_then(|profile| profile.origin.instrument.as_ref());
    for part in instrument.into_iter().chain(&calibration.logbook.date) {
        if !title.contains(part) {
            title += &format!(", {part}");
        }
    }
    title
}

fn titled(state: &Workbench, places: impl IntoIterator<Item = usize>) -> Vec<(usize, String)> {
    places.into_iter().map(|place| (place, title(&state.library.calibrations[place]))).collect()
}

fn use_button(store: Store, place: usize, title: &str) -> AnyView {
    let act = move |_| store.edit(|state| state.use_kept_calibration(place));
    view! { <button type="button" aria-label=format!("Use {title}") on:click=act>"Use"</button> }.into_any()
}

pub fn library(store: Store) -> AnyView {
    let kept = store.watch(|state| titled(state, 0..state.library.calibrations.len()));
    let item = move |(place, title): (usize, String)| {
        let delete = move || store.edit(|state| drop(state.library.calibrations.drain(place..=place)));
        view! { <li><span>{title.clone()}</span>{use_button(store, place, &title)}{unguarded_button("Delete", delete)}</li> }
    };
    let name = store.watch(|state| state.shown().name().to_owned());
    let rename = move |text: &str| {
        store.edit(|state| state.rename_sequence(state.sequences.place_of(state.selection.run), text));
        Ok(())
    };
    let can_keep = |state: &Workbench| state.column().is_some() && state.is_settled();
    view! {
        <ul class="listed" aria-label="Calibrations in the library">{move || kept.get().into_iter().map(item).collect_view()}</ul>
        {Field::new("Name of this sequence and its calibration").text(name, rename)}
        {actions(vec![action(store, "Keep this calibration", can_keep, |state| state.keep_calibration(now()))])}
        {help("A kept calibration is offered when samples arrive that fit it, and have no standards of their own.")}
    }
    .into_any()
}

/// Stands while the selected sample needs a calibration, and the library has some that it fits.
pub fn offers(store: Store) -> AnyView {
    /// More would push the results out of view. The Calibration tab lists all.
    const MOST_OFFERED: usize = 3;
    let offered = store.watch(|state| titled(state, state.offered_calibrations().into_iter().take(MOST_OFFERED)));
    let item = move |(place, title): (usize, String)| view! { <li><span>{title.clone()}</span>{use_button(store, place, &title)}</li> };
    let list = move |offered: Vec<(usize, String)>| {
        view! {
            <div role="group" aria-label="Calibrations that fit">
                <p>"This run fits a calibration from your library:"</p>
                <ul class="listed">{offered.into_iter().map(item).collect_view()}</ul>
            </div>
        }
    };
    (move || Some(offered.get()).filter(|offered| !offered.is_empty()).map(list)).into_any()
}
