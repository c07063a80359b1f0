//! The Calibration tab.

use elugram::calibration::{Advice, GREATEST_ORDER};
use elugram::figure::{calibration_overlay, calibration_residuals, standard_run};
use elugram::project::{CalibrationSource, Role, Workbench};
use elugram::report::column::equation;
use leptos::prelude::*;

use super::bound::{fold, indexed, now};
use super::quality::{broad, certificates, constants};
use super::{problem, settings, standards};
use crate::bench::Bench;
use crate::widgets::{Field, Plot, button, choice, help, tick};

pub fn tab(bench: Bench, pick_file: impl Fn() + Copy + Send + 'static) -> AnyView {
    let source = bench.watch(|state| state.calibration.source);
    let sources = vec![
        (CalibrationSource::Standards, "Runs of narrow standards"),
        (CalibrationSource::Table, "A table of volumes and masses"),
        (CalibrationSource::Broad, "A broad standard"),
        (CalibrationSource::Coefficients, "Coefficients"),
        (CalibrationSource::Saved, "A saved calibration"),
    ];
    let inputs = move || match source.get() {
        CalibrationSource::Standards => view! { {standards::of_runs(bench)}{order(bench)} }.into_any(),
        CalibrationSource::Table => {
            let caption = "Volume (mL) and Mp (g/mol), a standard on each line";
            let table = typed_table(
                bench,
                caption,
                "12.41\t483000\n14.02\t128000\n15.77\t30300",
                |state| state.calibration.table.clone(),
                |state, text| state.calibration.table = text,
            );
            view! { {table}{standards::of_points(bench, true)}{order(bench)} }.into_any()
        }
        CalibrationSource::Broad => broad::inputs(bench),
        CalibrationSource::Coefficients => coefficients(bench),
        CalibrationSource::Saved => view! {
            <p>{bench.watch(|state| state.calibration.saved.as_ref().map(|(file, _)| file.clone()))}</p>
            <div class="actions">{button("Open a calibration", true, pick_file)}</div>
            {standards::of_points(bench, false)}
        }
        .into_any(),
    };
    let failure = bench.watch(|state| match &state.calibrated()?.report.calibration {
        Ok(calibration) => calibration.doubt().map(|doubt| doubt.to_string()),
        Err(cause) => Some(cause.clone()),
    });
    let equation = bench.watch(|state| Some(equation(&state.column()?.curve)));
    view! {
        {plots(bench)}
        <aside class="panel wide">
            <section aria-label="Calibration settings">
                {choice(Field::new("Calibrate from"), sources, source, move |source| bench.edit(|state| state.calibration.source = source))}
                {move || failure.get().map(problem)}
                {inputs}
                {move || equation.get().map(|text| view! { <p class="equation">{text}</p> })}
                {move || (source.get() != CalibrationSource::Saved).then(|| conditions(bench))}
                <div class="actions">
                    {button("Save calibration", bench.watch(|state| state.column().is_some() && state.is_settled()), move || bench.edit(|state| state.save_column(now())))}
                </div>
            </section>
            <section class="further" aria-label="More about the calibration">
                {[
                    fold(bench, "Mark-Houwink conversion", constants::conversion),
                    fold(bench, "Library of constants", constants::library),
                    fold(bench, "Sets of standards", certificates::sets),
                    fold(bench, "Date and conditions", certificates::logbook),
                    fold(bench, "Compare with other calibrations", certificates::others),
                ]}
            </section>
        </aside>
    }
    .into_any()
}

fn plots(bench: Bench) -> AnyView {
    let curve =
        bench.watch(|state| calibration_overlay(state.calibrated().map(|done| &done.report), &state.quality.history));
    let left_out = RwSignal::new(false);
    let switch = move || tick(Field::new("Leave-one-out"), left_out, move |on| left_out.set(on));
    let residuals = bench.watch(move |state| calibration_residuals(&state.calibrated()?.report, left_out.get()));
    let run = bench.watch(|state| {
        let entry = state.current().filter(|entry| entry.role == Role::Standard)?;
        Some(standard_run(&entry.prepared()?.trace, state.calibrated()?.rows_of(entry.id)))
    });
    let subject = bench.watch(|state| (state.calibration.source, state.flow));
    view! {
        <div class="plots">
            {Plot::new("Calibration curve", curve)
                .reset_with(subject)
                .absent("The curve appears here once its source is complete: runs of narrow standards, each with its Mp, or another source from the list.")
                .view()}
            {Plot::when_present(residuals, move || Plot::new("Residuals", residuals).reset_with(subject).tools(switch()))}
            {Plot::when_present(run, move || Plot::new("Selected standard", run).reset_with(bench.watch(|state| state.selected)).with_whole_run())}
        </div>
    }
    .into_any()
}

pub fn order(bench: Bench) -> AnyView {
    const SPLINE: usize = GREATEST_ORDER + 1;
    let chosen = bench.watch(|state| {
        if state.calibration.settings.spline { SPLINE } else { state.calibration.settings.order.unwrap_or(0) }
    });
    let orders = (1..=GREATEST_ORDER).map(|order| order.to_string());
    let options = ["Automatic".to_owned()].into_iter().chain(orders).chain(["None: a monotonic spline".to_owned()]);
    let commit = move |choice: usize| {
        bench.edit(|state| {
            let settings = &mut state.calibration.settings;
            (settings.order, settings.spline) =
                (Some(choice).filter(|order| (1..SPLINE).contains(order)), choice == SPLINE);
        });
    };
    let advice = bench.watch(|state| {
        state
            .calibrated()?
            .report
            .advice
            .as_ref()
            .map(|advice| Advice::describe(advice) + " Choose it above to follow the advice.")
    });
    vec![
        indexed(Field::new("Order of the polynomial"), options.enumerate().collect(), chosen, Box::new(commit)),
        help("Automatic takes a cubic for six or more masses, and otherwise a line."),
        (move || advice.get().map(help)).into_any(),
        fold(bench, "Weights, dispersities and leave-one-out", certificates::weights),
    ]
    .into_any()
}

pub fn typed_table(
    bench: Bench,
    caption: &'static str,
    example: &'static str,
    get: fn(&Workbench) -> String,
    set: fn(&mut Workbench, String),
) -> AnyView {
    view! {
        <label class="field">
            <span class="caption">{caption}</span>
            <textarea
                rows="6" spellcheck="false" placeholder=example prop:value=bench.watch(get)
                on:input=move |event| bench.edit(|state| set(state, event_target_value(&event)))
            ></textarea>
        </label>
    }
    .into_any()
}

fn coefficients(bench: Bench) -> AnyView {
    let commit = move |text: &str| {
        bench.edit(|state| text.clone_into(&mut state.calibration.coefficients));
        Ok(())
    };
    let end = move |i: usize, label: &'static str| {
        let commit = move |volume| bench.edit(|state| state.calibration.range[i] = volume);
        Field::new(label)
            .placeholder("optional")
            .any_number(bench.watch(move |state| state.calibration.range[i]), commit)
    };
    view! {
        {Field::new("Coefficients").placeholder("10.2, -0.35").text(bench.watch(|state| state.calibration.coefficients.clone()), commit)}
        {help("Of log₁₀M in ascending powers of V, in mL: the constant first.")}
        <div class="row">{end(0, "Valid from (mL)")}{end(1, "Valid to (mL)")}</div>
    }
    .into_any()
}

fn conditions(bench: Bench) -> AnyView {
    let material = bench.watch(|state| state.calibration.settings.material.clone().unwrap_or_default());
    let set_material = move |text: &str| {
        bench.edit(|state| state.calibration.settings.material = Some(text.to_owned()).filter(|text| !text.is_empty()));
        Ok(())
    };
    let named = bench
        .watch(|state| state.column().and_then(|column| column.material.clone()).unwrap_or("not known".to_owned()));
    let measured = bench.watch(|state| {
        state
            .column()
            .and_then(|column| column.marker)
            .or(state.marker())
            .map_or("none".to_owned(), |volume| format!("{volume:.3}"))
    });
    let set_marker = move |volume| bench.edit(|state| state.calibration.settings.marker = volume);
    let detects = bench.watch(|state| state.calibration.settings.detect_marker);
    let from_runs = bench.watch(|state| state.calibration.source == CalibrationSource::Standards);
    let needs_flow = bench.watch(|state| state.with_role(Role::Standard).any(elugram::project::Entry::lacks_flow));
    view! {
        <div class="row">
            {Field::new("Standards’ polymer").placeholder(named).text(material, set_material)}
            {Field::new("Flow marker (mL)").placeholder(measured).any_number(bench.watch(|state| state.calibration.settings.marker), set_marker)}
        </div>
        {move || from_runs.get().then(|| tick(Field::new("Find the flow marker in the standards"), detects, move |on| bench.edit(|state| state.calibration.settings.detect_marker = on)))}
        {help("With a marker’s volume, typed, found or from a run in that role, every run is corrected for its flow.")}
        {move || needs_flow.get().then(|| settings::shared_flow(bench))}
    }
    .into_any()
}
