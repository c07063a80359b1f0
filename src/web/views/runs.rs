//! The list of runs.

use elugram::project::{Entry, Role, RunId, Workbench};
use elugram::text::significant;
use leptos::prelude::*;

use crate::bench::Bench;
use crate::widgets::{Field, button, choice, tick};

pub fn list(bench: Bench) -> AnyView {
    let ids = bench.watch(|state| {
        let mut entries: Vec<&Entry> = state.entries().collect();
        entries.sort_by_key(|entry| entry.role as u8);
        entries.into_iter().map(|entry| entry.id).collect::<Vec<_>>()
    });
    let is_example = bench.watch(Workbench::is_example);
    view! {
        <nav class="runs" aria-label="Runs">
            {progress(bench)}
            {move || is_example.get().then(|| view! { <p class="badge" title="Your own files replace it">"Simulated example"</p> })}
            <header><h2>"Runs"</h2>{button("Remove all", true, move || bench.edit(Workbench::clear))}<span>"Overlay"</span></header>
            <ul><For each=move || ids.get() key=|id| *id children=move |id| row(bench, id) /></ul>
            <p class="help">"Mn and Đ in this list are uncorrected."</p>
        </nav>
    }
    .into_any()
}

/// Stands while a batch is long enough to be waited for, or was cancelled.
fn progress(bench: Bench) -> AnyView {
    const LEAST: usize = 12;
    let counts = bench.watch(|state| match (state.arriving(), state.progress()) {
        (0, [done, all]) => (if state.is_cancelled() { "Stopped" } else { "Analysing" }, done, all),
        (left, _) => ("Reading", state.entries().count(), state.entries().count() + left),
    });
    let is_cancelled = bench.watch(Workbench::is_cancelled);
    let is_dragging = bench.watch(|state| state.dragging);
    let is_shown = Memo::new(move |was_shown: Option<&bool>| {
        let (_, done, all) = counts.get();
        done < all && !is_dragging.get() && (all - done >= LEAST || is_cancelled.get() || was_shown == Some(&true))
    });
    let text = move || counts.with(|(stage, done, all)| format!("{stage}: {done} of {all}"));
    let toggle = move |_| bench.edit(|state| state.set_cancelled(!state.is_cancelled()));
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
fn gist(entry: &Entry) -> String {
    match (entry.role, entry.results(), &entry.standards[..]) {
        (Role::Sample, Some(results), _) => {
            let averages = results.uncorrected.averages;
            let doubt = if entry.note.is_some() { "⚠ " } else { "" };
            format!("{doubt}Mn {} · Đ {}", significant(averages.mn, 4), significant(averages.dispersity, 3))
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
    gist: String,
}

fn row(bench: Bench, id: RunId) -> AnyView {
    let names = bench.peek(|state| state.entry(id).map(|entry| (entry.summary.name.clone(), entry.file.clone())));
    let (name, file) = names.unwrap_or_default();
    // One watcher for the row, because an edit costs the square of their number.
    let own = bench.watch(move |state| {
        let entry @ &Entry { role, colour, overlay, .. } = state.entry(id)?;
        Some(Row { is_selected: state.selected == Some(id), role, colour, overlay, gist: gist(entry) })
    });
    let is_selected = Memo::new(move |_| own.get().is_some_and(|row| row.is_selected));
    let role = Memo::new(move |_| own.get().map_or(Role::Sample, |row| row.role));
    let roles =
        vec![(Role::Sample, "Sample"), (Role::Standard, "Standard"), (Role::Blank, "Blank"), (Role::Marker, "Marker")];
    let set_role = move |role| bench.edit_run(id, |entry| (entry.role, entry.note) = (role, None));
    let colour = Memo::new(move |_| {
        let [red, green, blue] = own.get().map(|row| row.colour).unwrap_or_default();
        format!("#{red:02x}{green:02x}{blue:02x}")
    });
    let set_colour = move |event| {
        if let Ok(value) = u32::from_str_radix(event_target_value(&event).trim_start_matches('#'), 16) {
            let [_, colour @ ..] = value.to_be_bytes();
            bench.edit_run(id, |entry| entry.colour = colour);
        }
    };
    let overlay = Memo::new(move |_| own.get().is_some_and(|row| row.overlay));
    view! {
        <li class:selected=is_selected>
            <input type="color" aria-label=format!("Colour of {name}") prop:value=colour on:change=set_colour />
            <button
                type="button" class="name" title=format!("{name} ({file})") aria-current=move || is_selected.get().to_string()
                on:click=move |_| bench.edit(|state| state.selected = Some(id))
            >{name.clone()}</button>
            <button type="button" class="remove" aria-label=format!("Remove {name}") title="Remove" on:click=move |_| bench.edit(|state| state.remove(&[id]))>"×"</button>
            {tick(Field::new(format!("Overlay {name}")).caption(""), overlay, move |on| bench.edit_run(id, |entry| entry.overlay = on))}
            <div class="detail">
                {choice(Field::new(format!("Role of {name}")).caption(""), roles, role, set_role)}
                <span title=move || (role.get() == Role::Sample).then_some("Uncorrected")>{move || own.get().map(|row| row.gist)}</span>
            </div>
        </li>
    }
    .into_any()
}
