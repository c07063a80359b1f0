//! The Report tab.

use elugram::project::Workbench;
use elugram::project::quality::ReportFormat;
use elugram::report::Paper;
use leptos::html::Iframe;
use leptos::prelude::*;

use crate::bench::Bench;
use crate::views::bound::{action, actions, markup, now, opener, pick, row, text};
use crate::widgets::{Field, button, help};

pub fn report(bench: Bench) -> AnyView {
    fn set(setting: &mut String, text: &str) -> Result<(), String> {
        text.clone_into(setting);
        Ok(())
    }
    fn is_ready(state: &Workbench) -> bool {
        state.preview().is_some()
    }
    // The report is made only while it is looked at.
    Effect::new(move || bench.edit(|state| state.quality_state.report_opened = Some(now())));
    on_cleanup(move || queue_microtask(move || bench.edit(|state| state.quality_state.report_opened = None)));

    let html = bench.watch(|state| state.preview().unwrap_or_default().to_owned());
    let has_runs = bench.watch(|state| state.reported().next().is_some());
    let frame = NodeRef::<Iframe>::new();
    let print =
        move || drop(frame.get_untracked().and_then(|frame| frame.content_window()).map(|window| window.print()));
    let preview = move || match has_runs.get() {
        true => view! { <iframe title="The report" node_ref=frame srcdoc=html></iframe> }.into_any(),
        false => help("Add samples, and the report appears here."),
    };
    let settings = vec![
        text(
            bench,
            Field::new("Title"),
            |state| Some(state.quality.heading.title.clone()),
            |state, text| set(&mut state.quality.heading.title, text),
        ),
        text(
            bench,
            Field::new("Analyst"),
            |state| Some(state.quality.heading.analyst.clone()),
            |state, text| set(&mut state.quality.heading.analyst, text),
        ),
        text(
            bench,
            Field::new("Note"),
            |state| Some(state.quality.heading.note.clone()),
            |state, text| set(&mut state.quality.heading.note, text),
        ),
        row(vec![
            pick(
                bench,
                "Report on",
                &["Every sample", "The selected run"],
                |state| state.quality.reports_one.into(),
                |state, i| state.quality.reports_one = i == 1,
            ),
            pick(
                bench,
                "Paper",
                &["A4", "Letter"],
                |state| state.quality.heading.paper as usize,
                |state, i| state.quality.heading.paper = [Paper::A4, Paper::Letter][i],
            ),
        ]),
        help(
            "Conditions and the plate count are set under Suitability; fractions, limits and replicates under Samples.",
        ),
        actions(vec![button(
            "Print or save as PDF",
            bench.watch(|state| is_ready(state) && state.is_settled()),
            print,
        )]),
        actions(vec![
            action(bench, "Save HTML", is_ready, |state| state.save_report(ReportFormat::Html, now())),
            action(bench, "Save xlsx", is_ready, |state| state.save_report(ReportFormat::Xlsx, now())),
            action(bench, "Save CSV", is_ready, |state| state.save_report(ReportFormat::Csv, now())),
            action(bench, "Save JSON", is_ready, |state| state.save_report(ReportFormat::Json, now())),
        ]),
    ];
    let audit = vec![
        actions(vec![opener(bench, "Verify a report", Workbench::verify_report)]),
        help(
            "Add a report’s sample files, then choose its HTML or JSON file here. They are found by their SHA-256, and computed again with the report’s own method.",
        ),
        markup(bench.watch(|state| state.quality_state.verified.clone().unwrap_or_default())),
    ];
    view! {
        <div class="plots paper">{preview}</div>
        <aside class="panel"><section aria-label="Report settings">{settings}</section><section aria-label="Audit">{audit}</section></aside>
    }
    .into_any()
}
