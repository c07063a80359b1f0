//! The Report tab.

use elugram::report::ReportFormat;
use elugram::saved::Paper;
use elugram::workbench::{Progress, Workbench};
use leptos::html::Iframe;
use leptos::prelude::*;

use crate::controls::{action, actions, markup, now, opener, pick, row, switch, text};
use crate::store::Store;
use crate::widgets::{Field, button, help};

fn is_ready(state: &Workbench) -> bool {
    state.preview().is_some()
}

/// Whether the preview shows the results as they now are.
fn is_printable(state: &Workbench) -> bool {
    let Progress { done, all } = state.report_progress();
    is_ready(state) && state.is_settled() && !state.is_reading() && done == all
}

/// Stands while the report waits for its runs' intervals.
fn progress(store: Store) -> AnyView {
    let counts = store.watch(Workbench::report_progress);
    view! {
        <div class="progress" hidden=move || counts.with(|counts| counts.done == counts.all)>
            <span>{move || counts.with(|Progress { done, all }| format!("Intervals: {done} of {all}"))}</span>
            <progress aria-label="Runs with intervals" max=move || counts.get().all value=move || counts.get().done></progress>
            {button("Leave them out", true, move || store.edit(|state| state.studies.skips_intervals = true))}
        </div>
    }
    .into_any()
}

pub fn tab(store: Store) -> AnyView {
    fn set(setting: &mut String, text: &str) -> Result<(), String> {
        text.clone_into(setting);
        Ok(())
    }
    // The report is made only while it is looked at.
    Effect::new(move || store.edit(|state| state.report.opened = Some(now())));
    on_cleanup(move || queue_microtask(move || store.edit(|state| state.report.opened = None)));

    let html = store.watch(|state| state.preview().unwrap_or_default().to_owned());
    let has_runs = store.watch(|state| state.reported().next().is_some());
    let frame = NodeRef::<Iframe>::new();
    let print =
        move || drop(frame.get_untracked().and_then(|frame| frame.content_window()).map(|window| window.print()));
    let preview = move || match has_runs.get() {
        true => view! { <iframe title="The report" node_ref=frame srcdoc=html></iframe> }.into_any(),
        false => help("Add samples, and the report appears here."),
    };
    let is_outdated = store.watch(|state| !is_printable(state));
    let settings = vec![
        progress(store),
        text(
            store,
            Field::new("Title"),
            |state| Some(state.report.heading.title.clone()),
            |state, text| set(&mut state.report.heading.title, text),
        ),
        text(
            store,
            Field::new("Analyst"),
            |state| Some(state.report.heading.analyst.clone()),
            |state, text| set(&mut state.report.heading.analyst, text),
        ),
        text(
            store,
            Field::new("Note"),
            |state| Some(state.report.heading.note.clone()),
            |state, text| set(&mut state.report.heading.note, text),
        ),
        row(vec![
            pick(
                store,
                "Report on",
                &["Every sample", "The selected run"],
                |state| state.report.reports_one.into(),
                |state, i| state.report.reports_one = i == 1,
            ),
            pick(
                store,
                "Paper",
                &["A4", "Letter"],
                |state| state.report.heading.paper as usize,
                |state, i| state.report.heading.paper = [Paper::A4, Paper::Letter][i],
            ),
        ]),
        help(
            "Conditions and the plate count are set under Suitability; fractions, limits and replicates under Samples.",
        ),
        actions(vec![button("Print or save as PDF", store.watch(is_printable), print)]),
        actions(vec![
            action(store, "Save HTML", is_ready, |state| state.save_report(ReportFormat::Html, now())),
            action(store, "Save xlsx", is_ready, |state| state.save_report(ReportFormat::Xlsx, now())),
            action(store, "Save CSV", is_ready, |state| state.save_report(ReportFormat::Csv, now())),
            action(store, "Save JSON", is_ready, |state| state.save_report(ReportFormat::Json, now())),
        ]),
        switch(
            store,
            "95 % intervals",
            |state| !state.studies.skips_intervals,
            |state, on| state.studies.skips_intervals = !on,
        ),
        crate::controls::decimal_commas(store),
    ];
    let audit = vec![
        actions(vec![opener(store, "Verify a report", Workbench::verify_report)]),
        help(
            "Add a report’s sample files, then choose its HTML or JSON file here. They are found by their SHA-256, and computed again with the report’s own method.",
        ),
        markup(store.watch(|state| state.report.verified.clone().unwrap_or_default())),
    ];
    view! {
        <div class="plots paper" class:outdated=is_outdated>{preview}</div>
        <aside class="panel"><section aria-label="Report settings">{settings}</section><section aria-label="Audit">{audit}</section></aside>
    }
    .into_any()
}
