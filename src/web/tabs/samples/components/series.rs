//! Several runs fitted together, with components in common.

use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{action, actions, fold};
use crate::store::Store;
use crate::tabs::samples::figure::values;
use crate::widgets::help;

pub fn section(store: Store) -> AnyView {
    let count = store.watch(|state| state.sequences.overlaid().count());
    let explanation = move || {
        help(format!(
            "The runs that are ticked under Overlay, or else all samples, get the same components, each with its own shares. There are {} now.",
            count.get()
        ))
    };
    let is_possible = |state: &Workbench| state.sequences.overlaid().count() > 1 && state.is_settled();
    view! {
        <section aria-label="Series">
            <h2>"Series"</h2>
            {explanation}
            {actions(vec![action(store, "Fit the series", is_possible, Workbench::fit_series)])}
            {fold(store, "Runs and their times", values)}
        </section>
    }
    .into_any()
}
