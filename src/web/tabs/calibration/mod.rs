//! The Calibration tab.

mod broad_standard;
pub mod certificates;
pub mod constants;
pub mod kept;
pub mod logbook;
mod standards;
mod table;

use elugram::calibration::{Advice, GREATEST_ORDER};
use elugram::figure::{calibration_overlay, calibration_residuals, standard_run};
use elugram::report::column::equation;
use elugram::sequence::{CalibrationSource, Role};
use elugram::text::NumberKind;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{fold, indexed, now};
use crate::store::Store;
use crate::tabs::samples::settings;
use crate::widgets::{Field, Plot, button, choice, help, problem, tick};

pub fn tab(store: Store, pick_file: impl Fn() + Copy + Send + 'static) -> AnyView {
    let source = store.watch(|state| state.shown().setup.calibration.source);
    let sources = vec![
        (CalibrationSource::Standards, "Runs of narrow standards"),
        (CalibrationSource::Table, "A table of volumes and masses"),
        (CalibrationSource::Broad, "A broad standard"),
        (CalibrationSource::Coefficients, "Coefficients"),
        (CalibrationSource::Saved, "A saved calibration"),
    ];
    let inputs = move || match source.get() {
        CalibrationSource::Standards => view! { {standards::of_runs(store)}{order(store)} }.into_any(),
        CalibrationSource::Table => {
            view! { {table::inputs(store)}{standards::of_points(store, true)}{order(store)} }.into_any()
        }
        CalibrationSource::Broad => broad_standard::inputs(store),
        CalibrationSource::Coefficients => coefficients(store),
        CalibrationSource::Saved => view! {
            <p>{store.watch(|state| state.shown().setup.calibration.saved.as_ref().map(|(file, _)| file.clone()))}</p>
            <div class="actions">{button("Open a calibration", true, pick_file)}</div>
            {standards::of_points(store, false)}
        }
        .into_any(),
    };
    let failure = store.watch(|state| match &state.calibrated()?.report.calibration {
        Ok(calibration) => calibration.findings().first().map(ToString::to_string),
        Err(cause) => Some(cause.to_string()),
    });
    let equation = store.watch(|state| Some(equation(&state.column()?.curve)));
    view! {
        {plots(store)}
        <aside class="panel wide">
            <section aria-label="Calibration settings">
                {choice(Field::new("Calibrate from"), sources, source, move |source| store.edit(|state| state.shown_mut().setup.calibration.source = source))}
                {move || failure.get().map(problem)}
                {inputs}
                {move || equation.get().map(|text| view! { <p class="equation">{text}</p> })}
                {move || (source.get() != CalibrationSource::Saved).then(|| conditions(store))}
                <div class="actions">
                    {button("Save calibration", store.watch(|state| state.column().is_some() && state.is_settled()), move || store.edit(|state| state.save_column(now())))}
                </div>
            </section>
            <section class="further" aria-label="More about the calibration">
                {[
                    fold(store, "Mark-Houwink conversion", constants::conversion),
                    fold(store, "Library of constants", constants::library),
                    fold(store, "Sets of standards", certificates::sets),
                    fold(store, "Calibrations in the library", kept::library),
                    fold(store, "Date and conditions", logbook::fields),
                    fold(store, "Compare with other calibrations", logbook::others),
                ]}
            </section>
        </aside>
    }
    .into_any()
}

fn plots(store: Store) -> AnyView {
    let curve = store
        .watch(|state| calibration_overlay(state.calibrated().map(|done| &done.report), &state.column_tests.history));
    let left_out = RwSignal::new(false);
    let switch = move || tick(Field::new("Leave-one-out"), left_out, move |on| left_out.set(on));
    let residuals = store.watch(move |state| calibration_residuals(&state.calibrated()?.report, left_out.get()));
    let run = store.watch(|state| {
        let entry = state.current().filter(|entry| entry.role == Role::Standard)?;
        Some(standard_run(&entry.prepared()?.trace, state.calibrated()?.rows_of(entry.id)))
    });
    let subject = store.watch(|state| {
        (
            state.sequences.place_of(state.selection.run),
            state.shown().setup.calibration.source,
            state.shown().setup.flow,
        )
    });
    view! {
        <div class="plots">
            {Plot::new("Calibration curve", curve)
                .reset_with(subject)
                .absent("The curve appears here once its source is complete: runs of narrow standards, each with its Mp, or another source from the list.")
                .view()}
            {Plot::when_present(residuals, move || Plot::new("Residuals", residuals).reset_with(subject).tools(switch()))}
            {Plot::when_present(run, move || Plot::new("Selected standard", run).reset_with(store.watch(|state| state.selection.run)).with_whole_run())}
        </div>
    }
    .into_any()
}

pub fn order(store: Store) -> AnyView {
    const SPLINE: usize = GREATEST_ORDER + 1;
    let chosen = store.watch(|state| {
        if state.shown().setup.calibration.settings.spline {
            SPLINE
        } else {
            state.shown().setup.calibration.settings.order.unwrap_or(0)
        }
    });
    let orders = (1..=GREATEST_ORDER).map(|order| order.to_string());
    let options = ["Automatic".to_owned()].into_iter().chain(orders).chain(["None: a monotonic spline".to_owned()]);
    let commit = move |choice: usize| {
        store.edit(|state| {
            let settings = &mut state.shown_mut().setup.calibration.settings;
            (settings.order, settings.spline) =
                (Some(choice).filter(|order| (1..SPLINE).contains(order)), choice == SPLINE);
        });
    };
    let advice = store.watch(move |state| {
        // The last fit's advice says nothing of standards that have been edited since.
        let report = &state.calibrated().filter(|_| state.shown().is_resolved())?.report;
        let settings = &state.shown().setup.calibration.settings;
        let Some(advice) = &report.advice else {
            return Some("There are too few standards to advise an order. The automatic curve is a line.".to_owned());
        };
        let is_automatic = settings.order.is_none() && !settings.spline;
        Some(Advice::describe(advice) + if is_automatic { " The automatic order follows it." } else { "" })
    });
    vec![
        indexed(Field::new("Order of the polynomial"), options.enumerate().collect(), chosen, Box::new(commit)),
        (move || advice.get().map(help)).into_any(),
        fold(store, "Weights, dispersities and leave-one-out", certificates::weights),
    ]
    .into_any()
}

pub fn typed_table(
    store: Store,
    caption: &'static str,
    example: &'static str,
    get: fn(&Workbench) -> String,
    set: fn(&mut Workbench, String),
) -> AnyView {
    view! {
        <label class="field">
            <span class="caption">{caption}</span>
            <textarea
                rows="6" spellcheck="false" placeholder=example prop:value=store.watch(get)
                on:input=move |event| store.edit(|state| set(state, event_target_value(&event)))
            ></textarea>
        </label>
    }
    .into_any()
}

fn coefficients(store: Store) -> AnyView {
    let commit = move |text: &str| {
        let values = NumberKind::Coefficient.read_list(text).map_err(|error| error.to_string())?;
        store.edit(|state| {
            state.shown_mut().setup.calibration.coefficients = NumberKind::Coefficient.write_list(&values)
        });
        Ok(())
    };
    let end = move |i: usize, label: &'static str| {
        let commit = move |volume| store.edit(|state| state.shown_mut().setup.calibration.range[i] = volume);
        Field::new(label)
            .placeholder("optional")
            .any_number(store.watch(move |state| state.shown().setup.calibration.range[i]), commit)
    };
    view! {
        {Field::new("Coefficients").placeholder("10.2, -0.35").text(store.watch(|state| state.shown().setup.calibration.coefficients.clone()), commit)}
        {help("Of log₁₀M in ascending powers of V, in mL: the constant first.")}
        <div class="row">{end(0, "Valid from (mL)")}{end(1, "Valid to (mL)")}</div>
    }
    .into_any()
}

fn conditions(store: Store) -> AnyView {
    let material = store.watch(|state| state.shown().setup.calibration.settings.material.clone().unwrap_or_default());
    let set_material = move |text: &str| {
        store.edit(|state| {
            state.shown_mut().setup.calibration.settings.material =
                Some(text.to_owned()).filter(|text| !text.is_empty())
        });
        Ok(())
    };
    let named = store
        .watch(|state| state.column().and_then(|column| column.material.clone()).unwrap_or("not known".to_owned()));
    let measured = store.watch(|state| {
        state
            .column()
            .and_then(|column| column.marker)
            .or(state.shown().marker())
            .map_or("none".to_owned(), |volume| format!("{volume:.3}"))
    });
    let set_marker = move |volume| store.edit(|state| state.shown_mut().setup.calibration.settings.marker = volume);
    let detects = store.watch(|state| state.shown().setup.calibration.settings.detect_marker);
    let from_runs = store.watch(|state| state.shown().setup.calibration.source == CalibrationSource::Standards);
    let needs_flow = store.watch(|state| {
        // A table asks for the flow itself.
        state.shown().setup.calibration.source != CalibrationSource::Table
            && state.shown().with_role(Role::Standard).any(elugram::workbench::Entry::lacks_flow)
    });
    view! {
        <div class="row">
            {Field::new("Standards’ polymer").placeholder(named).text(material, set_material)}
            {Field::new("Flow marker (mL)").placeholder(measured).any_number(store.watch(|state| state.shown().setup.calibration.settings.marker), set_marker)}
        </div>
        {move || from_runs.get().then(|| tick(Field::new("Find the flow marker in the standards"), detects, move |on| store.edit(|state| state.shown_mut().setup.calibration.settings.detect_marker = on)))}
        {help("With a marker’s volume, typed, found or from a run in that role, every run is corrected for its flow.")}
        {move || needs_flow.get().then(|| settings::shared_flow(store))}
    }
    .into_any()
}
