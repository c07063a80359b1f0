//! The table of every sample's results.

use std::collections::{BTreeMap, BTreeSet};

use elugram::sequence::RunId;
use elugram::text::significant;
use elugram::workbench::{BatchRow, NUMBER_COLUMNS, Sorting, Workbench};
use leptos::prelude::*;

use super::verdict::badge;
use super::{View, specification};
use crate::store::Store;
use crate::widgets::{Field, button, copy_button, help, tick};

type Selection = RwSignal<BTreeSet<RunId>>;

/// Which of the columns stand that not every table needs.
#[derive(Clone, Copy)]
struct Columns {
    has_components: Memo<bool>,
    has_limits: Memo<bool>,
    has_several: Memo<bool>,
}

pub fn view(store: Store, open: RwSignal<View>) -> AnyView {
    let (sorting, ticked) = (RwSignal::new(Sorting::default()), Selection::default());
    let listed = store.watch(move |state| state.sequences.batch_rows(sorting.get()));
    let ids = Memo::new(move |_| listed.read().iter().map(|row| row.id).collect::<Vec<_>>());
    let rows = Memo::new(move |_| listed.get().into_iter().map(|row| (row.id, row)).collect::<BTreeMap<_, _>>());
    let chosen = Memo::new(move |_| ids.get().into_iter().filter(|id| ticked.read().contains(id)).collect::<Vec<_>>());
    let has_components = Memo::new(move |_| listed.read().iter().any(|row| !row.components.is_empty()));
    let has_limits = Memo::new(move |_| listed.read().iter().any(|row| !row.limits.is_empty()));
    let has_several = store.watch(|state| state.sequences.all().len() > 1);
    let has_chosen = Memo::new(move |_| !chosen.read().is_empty());
    let is_all = Memo::new(move |_| has_chosen.get() && chosen.read().len() == ids.read().len());
    let set_all = move |on: bool| ticked.set(ids.get_untracked().into_iter().filter(|_| on).collect());

    let heading = move |(column, text): (usize, &'static str)| {
        let way = move || Some(sorting.get()).filter(|own| own.column == Some(column)).map(|own| own.descending);
        let sort = move || sorting.set(Sorting { column: Some(column), descending: untrack(way) == Some(false) });
        let sorted = move || way().map(|is_descending| if is_descending { "descending" } else { "ascending" });
        view! { <th scope="col" aria-sort=sorted>{button(text, true, sort)}</th> }
    };
    let headings = std::iter::once("Sample").chain(NUMBER_COLUMNS).enumerate().map(heading).collect_view();
    let basis = move || {
        let bases: BTreeSet<String> =
            listed.read().iter().map(|row| row.basis.clone()).filter(|text| !text.is_empty()).collect();
        let bases = Vec::from_iter(bases).join("; ");
        if ids.read().is_empty() {
            "No run has the role Sample.".to_owned()
        } else if bases.is_empty() {
            "Masses in g/mol".to_owned()
        } else {
            format!("Masses in g/mol, {bases}")
        }
    };
    let source = store.watch_current(|entry| {
        format!("“Apply settings” gives the ticked samples the detector, baseline, limits, split lines, cleaning and route of “{}”. A value, such as a time or a conversion, can be plotted under Figure.", entry.name())
    });
    let overlay = move || {
        store.edit(|state| state.sequences.overlay_only(&chosen.get_untracked()));
        open.set(View::Figure);
    };
    let is_settled = store.watch(Workbench::is_settled);
    view! {
        <section class="batch" aria-label="All samples">
            <div class="actions">
                {button("Apply settings", has_chosen, move || store.edit(|state| state.apply_to(&chosen.get_untracked())))}
                {button("Overlay", has_chosen, overlay)}
                {button("Remove", has_chosen, move || store.edit(|state| state.remove(&chosen.get_untracked())))}
                {specification::giver(store, chosen)}
                <span class="gap"></span>
                {copy_button("Copy table", true.into(), Callback::new(move |()| store.peek(|state| state.for_clipboard(state.sequences.batch_text(sorting.get_untracked())))))}
                {button("Results CSV", is_settled, move || store.edit(Workbench::save_results))}
            </div>
            {move || help(source.get())}
            <div class="scroller">
                <table class="grid">
                    <caption>{basis}</caption>
                    <thead><tr><td>{tick(Field::new("Tick every sample").caption(""), is_all, set_all)}</td>{headings}{move || has_components.get().then(|| view! { <th scope="col">"Components (share at Mn)"</th> })}{move || has_several.get().then(|| view! { <th scope="col" class="sequence">"Sequence"</th> })}{move || has_limits.get().then(|| view! { <th scope="col" class="limits">"Limits"</th> })}<th scope="col">"Verdict"</th></tr></thead>
                    <tbody><For each=move || ids.get() key=|id| *id children=move |id| row(store, id, rows, ticked, Columns { has_components, has_limits, has_several }) /></tbody>
                </table>
            </div>
        </section>
    }
    .into_any()
}

fn row(
    store: Store,
    id: RunId,
    rows: Memo<BTreeMap<RunId, BatchRow>>,
    ticked: Selection,
    Columns { has_components, has_limits, has_several }: Columns,
) -> AnyView {
    let own = Memo::new(move |_| rows.read().get(&id).cloned());
    let name = own.get_untracked().map(|row| row.name).unwrap_or_default();
    let set = move |on: bool| ticked.update(|ticked| _ = if on { ticked.insert(id) } else { ticked.remove(&id) });
    let results = move |row: BatchRow| {
        let class = if row.is_current { "" } else { "outdated" };
        let mut texts: Vec<String> =
            row.numbers[1..].iter().map(|value| value.map_or("–".to_owned(), |value| significant(value, 4))).collect();
        if let Some((last, bound)) = texts.last_mut().zip(row.bound.clone()) {
            *last = bound;
        }
        texts.extend(has_components.get().then(|| row.components.replace("; ", "\n").replace(' ', "\u{a0}")));
        let cell = |(place, text): (usize, String)| {
            let is_doubted = row.is_doubted(place);
            view! { <td class=class class:doubted=is_doubted title=is_doubted.then_some("In doubt")>{text}</td> }
        };
        let cells = texts.into_iter().enumerate().map(cell).collect_view();
        let sequence = has_several.get().then(
            || view! { <td class="sequence" title=format!("{}. Calibration: {}", row.sequence, row.calibration)>{row.sequence.clone()}</td> },
        );
        let limits = has_limits.get().then(|| {
            view! { <td class=format!("limits {class}")><strong>{row.specification}</strong>{row.limits.join("\n")}</td> }
        });
        let (verdict, findings) = row.judgement.map(|judged| (judged.verdict, judged.texts())).unzip();
        let findings = findings.filter(|texts| !texts.is_empty()).map(|texts| {
            view! { <details><summary>{texts.len()}</summary>{texts.join("\n")}</details> }
        });
        view! { {cells}{sequence}{limits}<td class=format!("remarks {class}")>{verdict.map(badge)}{findings}</td> }
    };
    view! {
        <tr class:selected=store.watch(move |state| state.selection.run == Some(id))>
            <td>{tick(Field::new(format!("Tick {name}")).caption(""), Memo::new(move |_| ticked.read().contains(&id)), set)}</td>
            <th scope="row"><button type="button" class="name" title=move || own.get().map(|row| row.name) on:click=move |_| store.edit(|state| state.selection.run = Some(id))>{move || own.get().map(|row| row.short_name)}</button></th>
            <td>{value_field(store, id, &name)}</td>
            {move || own.get().map(results)}
        </tr>
    }
    .into_any()
}

pub fn value_field(store: Store, id: RunId, name: &str) -> AnyView {
    let field = Field::new(format!("Value of {name}")).caption("");
    field.any_number(store.watch_run(id, |entry| entry.state.value), move |value| {
        store.edit_run(id, |entry| entry.state.value = value)
    })
}
