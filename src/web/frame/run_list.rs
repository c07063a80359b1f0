//! The list of runs.

use elugram::analysis::Verdict;
use elugram::sequence::{Role, RunId};
use elugram::text::{Named, significant};
use elugram::workbench::{Entry, Freshness, Progress, Workbench};
use leptos::prelude::*;

use super::sequences;
use crate::store::Store;
use crate::tabs::samples::verdict::badge;
use crate::widgets::{Field, button, choice, tick};

/// In CSS pixels, as in `style/phone.css`.
const PHONE_WIDTH: f64 = 640.0;

pub fn list(store: Store) -> AnyView {
    let count = store.watch(|state| state.sequences.all().len());
    let is_example = store.watch(Workbench::is_example);
    view! {
        <nav class="runs" aria-label="Runs">
            {progress(store)}
            {move || is_example.get().then(|| view! { <p class="badge" title="Your own files replace it">"Simulated example"</p> })}
            <header><h2>"Runs"</h2>{button("Edit all", true, move || store.edit(|state| state.selection.shows_injections ^= true))}{button("Remove all", true, move || store.edit(Workbench::clear))}<span>"Overlay"</span></header>
            <For each=move || 0..count.get() key=|place| *place children=move |place| group(store, place, count) />
            <p class="help">"Mn and Đ in this list are uncorrected."</p>
        </nav>
    }
    .into_any()
}

/// The runs of the sequence at that `place`, under its heading if there are several.
fn group(store: Store, place: usize, count: Memo<usize>) -> AnyView {
    let ids = store.watch(move |state| {
        let mut entries: Vec<&Entry> =
            state.sequences.all().get(place).into_iter().flat_map(|own| own.runs()).collect();
        entries.sort_by_key(|entry| entry.role as u8);
        entries.into_iter().map(|entry| entry.id).collect::<Vec<_>>()
    });
    let has_several = Memo::new(move |_| count.get() > 1);
    view! {
        {move || has_several.get().then(|| sequences::heading(store, place))}
        <ul><For each=move || ids.get() key=|id| *id children=move |id| row(store, id) /></ul>
    }
    .into_any()
}

/// On a phone the list stands below the results, and this above them.
pub fn picker(store: Store) -> AnyView {
    let is_narrow = RwSignal::new(false);
    let measure =
        move || is_narrow.set(window().inner_width().ok().and_then(|width| width.as_f64()) <= Some(PHONE_WIDTH));
    measure();
    window_event_listener(leptos::ev::resize, move |_| measure());
    let options = store.watch(move |state| {
        let mut entries: Vec<&Entry> = state.entries().filter(|_| is_narrow.get()).collect();
        entries.sort_by_key(|entry| entry.role as u8);
        entries.into_iter().map(|entry| (Some(entry.id), entry.figure_name().to_owned())).collect::<Vec<_>>()
    });
    let selected = store.watch(|state| state.selection.run);
    let shown = move |options: Vec<(Option<RunId>, String)>| {
        let list =
            choice(Field::new("Shown run"), options, selected, move |id| store.edit(|state| state.selection.run = id));
        view! { <div class="picker">{list}</div> }
    };
    (move || Some(options.get()).filter(|options| !options.is_empty()).map(shown)).into_any()
}

/// Stands while a batch is long enough to be waited for, or was cancelled.
fn progress(store: Store) -> AnyView {
    const LEAST: usize = 12;
    let counts = store.watch(|state| match (state.arriving(), state.sequences.progress()) {
        (0, Progress { done, all }) => (if state.jobs.is_cancelled() { "Stopped" } else { "Analysing" }, done, all),
        (left, _) => ("Reading", state.entries().count(), state.entries().count() + left),
    });
    let is_cancelled = store.watch(|state| state.jobs.is_cancelled());
    let is_dragging = store.watch(|state| state.selection.is_dragging);
    let is_shown = Memo::new(move |was_shown: Option<&bool>| {
        let (_, done, all) = counts.get();
        done < all && !is_dragging.get() && (all - done >= LEAST || is_cancelled.get() || was_shown == Some(&true))
    });
    let text = move || counts.with(|(stage, done, all)| format!("{stage}: {done} of {all}"));
    let toggle = move |_| store.edit(|state| state.set_cancelled(!state.jobs.is_cancelled()));
    view! {
        <div class="progress" hidden=move || !is_shown.get()>
            <span>{text}</span>
            <progress aria-label="Runs done" max=move || counts.get().2 value=move || counts.get().1></progress>
            <button type="button" on:click=toggle>{move || if is_cancelled.get() { "Go on" } else { "Cancel" }}</button>
        </div>
    }
    .into_any()
}

/// The run in a few words.
fn gist(state: &Workbench, entry: &Entry, verdict: Option<Verdict>) -> String {
    match (entry.role, entry.results(), &entry.standards[..]) {
        (Role::Sample, Some(results), _) => {
            let averages = results.uncorrected.averages;
            let mn = significant(averages.mn, 4);
            // A longer mark leaves no room for the dispersity.
            if verdict != Some(Verdict::Fit) {
                return format!("Mn {mn}");
            }
            let doubt =
                if entry.remark.is_some() || state.sequences.changed_record(entry).is_some() { "⚠ " } else { "" };
            format!("{doubt}Mn {mn} · Đ {}", significant(averages.dispersity, 3))
        }
        (Role::Standard, _, []) => "needs its Mp".to_owned(),
        (Role::Standard, _, [standard]) => format!("Mp {}", significant(standard.mp, 4)),
        (Role::Standard, _, standards) => format!("{} masses", standards.len()),
        _ => String::new(),
    }
}

#[derive(Clone, PartialEq)]
struct Row {
    is_selected: bool,
    role: Role,
    colour: [u8; 3],
    overlay: bool,
    verdict: Option<Verdict>,
    is_stale: bool,
    is_current: bool,
    gist: String,
    name: String,
    short_name: String,
}

fn row(store: Store, id: RunId) -> AnyView {
    let names = store.peek(|state| state.entry(id).map(|entry| (entry.summary.name.clone(), entry.file.clone())));
    let (name, file) = names.unwrap_or_default();
    // One watcher for the row, because an edit costs the square of their number.
    let shown = store.watch(move |state| {
        let entry = state.entry(id)?;
        let (role, colour, overlay) = (entry.role, entry.state.colour, entry.state.overlay);
        let verdict = state.sequences.judgement(entry).filter(|_| role == Role::Sample).map(|judged| judged.verdict);
        Some(Row {
            is_selected: state.selection.run == Some(id),
            role,
            colour,
            overlay,
            verdict,
            gist: gist(state, entry, verdict),
            name: entry.name().to_owned(),
            short_name: entry.legend().to_owned(),
            is_current: state.sequences.is_current(entry),
            is_stale: role == Role::Sample && state.sequences.freshness(entry) == Freshness::Stale,
        })
    });
    let is_selected = Memo::new(move |_| shown.get().is_some_and(|row| row.is_selected));
    let role = Memo::new(move |_| shown.get().map_or(Role::Sample, |row| row.role));
    let roles = Role::all().map(|role| (role, role.title())).collect();
    let set_role = move |role| store.edit(|state| state.set_role(id, role));
    let colour = Memo::new(move |_| {
        let [red, green, blue] = shown.get().map(|row| row.colour).unwrap_or_default();
        format!("#{red:02x}{green:02x}{blue:02x}")
    });
    let set_colour = move |event| {
        if let Ok(value) = u32::from_str_radix(event_target_value(&event).trim_start_matches('#'), 16) {
            let [_, colour @ ..] = value.to_be_bytes();
            store.edit_run(id, |entry| entry.state.colour = colour);
        }
    };
    let verdict = Memo::new(move |_| shown.get()?.verdict);
    let overlay = Memo::new(move |_| shown.get().is_some_and(|row| row.overlay));
    view! {
        <li class:selected=is_selected>
            <input type="color" aria-label=format!("Colour of {name}") prop:value=colour on:change=set_colour />
            <button
                type="button" class="name" title=format!("{name} ({file})") aria-current=move || is_selected.get().to_string()
                aria-label=move || shown.get().map(|row| row.name) on:click=move |_| store.edit(|state| state.selection.run = Some(id))
            >{move || shown.get().map(|row| row.short_name)}</button>
            <button type="button" class="remove" aria-label=format!("Remove {name}") title="Remove" on:click=move |_| store.edit(|state| state.remove(&[id]))>"×"</button>
            {tick(Field::new(format!("Overlay {name}")).caption(""), overlay, move |on| store.edit_run(id, |entry| entry.state.overlay = on))}
            <div class="detail">
                {choice(Field::new(format!("Role of {name}")).caption(""), roles, role, set_role)}
                <div class:outdated=move || shown.get().is_some_and(|row| !row.is_current)>{move || verdict.get().map(badge)}</div>
                <span class:outdated=move || shown.get().is_some_and(|row| row.is_stale) title=move || (role.get() == Role::Sample).then_some("Uncorrected")>{move || shown.get().map(|row| row.gist)}</span>
            </div>
        </li>
    }
    .into_any()
}
