//! The selected run's regions, each of which one click counts or drops.

use elugram::report::Cell;
use elugram::trace::{Region, RegionKind};
use elugram::workbench::Entry;
use leptos::prelude::*;

use crate::store::Store;

#[derive(Clone, Copy, PartialEq)]
struct Row {
    region: Region,
    /// In % of all that counts.
    share: Option<f64>,
    mw: Option<f64>,
    can_reverse: bool,
}

fn rows(entry: &Entry) -> Vec<Row> {
    let row = |(index, &region): (usize, &Region)| {
        let found = entry.results().and_then(|results| results.regions.get(index));
        let mw = found.and_then(|found| Some(found.averages?.mw));
        let share = found.map(|found| found.share);
        let is_dip = !region.counted && share.is_some_and(|share| share < 0.0);
        // The area of the solvent's peaks and dips, beside the polymer's, tells nothing.
        let is_solvent = matches!(region.kind, RegionKind::Solvent | RegionKind::Marker);
        let share = share.filter(|_| region.counted || !(is_dip || is_solvent));
        Row { region, share, mw, can_reverse: entry.can_reverse(&region) && !is_dip }
    };
    entry.prepared().map(|prepared| prepared.regions.iter().enumerate().map(row).collect()).unwrap_or_default()
}

/// Which regions are left out, in a few words.
fn summary(rows: &[Row]) -> String {
    let left_out = || rows.iter().filter(|row| !row.region.counted);
    let is_of_sample = |row: &&Row| !matches!(row.region.kind, RegionKind::Solvent | RegionKind::Marker);
    match (left_out().filter(is_of_sample).count(), left_out().count()) {
        (_, 0) => "Regions: all counted".to_owned(),
        (0, _) => "Regions: all counted but the solvent’s".to_owned(),
        (count, _) => format!("Regions: {count} not counted, besides any solvent"),
    }
}

pub fn list(store: Store) -> AnyView {
    let rows = store.watch_current(rows);
    let count = Memo::new(move |_| rows.read().len());
    // Rows are kept by position, so that a button keeps the focus when its region is reversed.
    let body = move || {
        (0..count.get()).map(|index| row(store, Memo::new(move |_| rows.read().get(index).copied()))).collect_view()
    };
    let has_left_out = Memo::new(move |_| {
        rows.read().iter().any(|row| {
            (!row.region.counted || row.region.is_faint)
                && matches!(row.region.kind, RegionKind::Polymer | RegionKind::SmallMolecule)
        })
    });
    let is_open = Memo::new(move |was_open: Option<&bool>| has_left_out.get() || was_open == Some(&true));
    view! {
        <details class="regions" hidden=move || count.get() == 0 open=is_open>
            <summary>{move || summary(&rows.read())}</summary>
            <table class="grid" aria-label="Regions">
                <thead><tr><th scope="col" class="text">"mL"</th><th scope="col" class="text">"Kind"</th><th scope="col">"%"</th><th scope="col">"Mw"</th><td></td></tr></thead>
                <tbody>{body}</tbody>
            </table>
        </details>
    }
    .into_any()
}

fn row(store: Store, row: Memo<Option<Row>>) -> AnyView {
    let text = move |part: fn(Row) -> String| move || row.get().map(part);
    // A faint region counts in part, and so can be counted as well as dropped.
    let button = move |counts: fn(Row) -> bool, is_shown: fn(Row) -> bool| {
        let verb = move || if row.get().is_some_and(counts) { "Count" } else { "Drop" };
        let choose = move |_| {
            if let Some(row) = row.get_untracked() {
                store.edit_current(|entry| entry.choose_region(&row.region, counts(row)));
            }
        };
        let is_shown = Memo::new(move |_| row.get().is_some_and(is_shown));
        move || {
            is_shown.get().then(|| view! {
            <button
                type="button" on:click=choose
                disabled=move || !row.get().is_some_and(|row| row.can_reverse || (row.region.is_faint && counts(row)))
                aria-label=move || row.get().map(|row| format!("{} the region at {:.1} mL", verb(), row.region.apex))
            >{verb}</button>
        })
        }
    };
    view! {
        <tr class:uncounted=move || row.get().is_some_and(|row| !row.region.counted)>
            <th scope="row" class="text">{text(|row| format!("{:.1}–{:.1}", row.region.stretch.from, row.region.stretch.to))}</th>
            <td class="text">{text(|row| if row.region.is_faint { "faint, in part" } else { row.region.kind.name() }.to_owned())}</td>
            <td>{text(|row| Cell::Decimals(row.share, 1).shown())}</td>
            <td>{text(|row| Cell::Number(row.mw).shown())}</td>
            <td>{button(|_| true, |row| row.region.is_faint)}{button(|row| !row.region.counted, |_| true)}</td>
        </tr>
    }
    .into_any()
}
