//! The numbers behind a plot, as a table.

use elugram::figure::Figure;
use elugram::report::Grid;
use leptos::prelude::*;

use super::{Field, choice, copy_button, dialog_button};
use crate::store::Store;

pub fn data_button(title: &str, figure: Memo<Option<Figure>>) -> AnyView {
    let store = expect_context::<Store>();
    // Numbers that are being worked out again must not be copied.
    let is_current = store.watch(|state| state.current().is_none_or(|entry| state.sequences.is_current(entry)));
    dialog_button("Data", format!("{title}: data"), is_current.into(), Callback::new(move |()| tables(store, figure)))
}

fn tables(store: Store, figure: Memo<Option<Figure>>) -> AnyView {
    let listings = figure.read_untracked().as_ref().map(Figure::listings).unwrap_or_default();
    let names: Vec<(usize, String)> = listings.iter().map(|listing| listing.headings[0].clone()).enumerate().collect();
    let chosen = RwSignal::new(0);
    let grid = Memo::new(move |_| listings.get(chosen.get()).map(Grid::of_listing).unwrap_or_default());
    let copied = move |()| store.peek(|state| state.for_clipboard(grid.read_untracked().tab_separated()));
    view! {
        <div class="actions">
            {choice(Field::new("Series").caption(""), names, Memo::new(move |_| chosen.get()), move |i| chosen.set(i))}
            {copy_button("Copy", true.into(), Callback::new(copied))}
        </div>
        <div class="listing" role="region" aria-label="Numbers" tabindex="0" inner_html=move || grid.read().html()></div>
    }
    .into_any()
}
