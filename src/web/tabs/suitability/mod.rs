//! The Suitability tab.

use elugram::figure::{column_history, plate_tangents};
use elugram::report::{column, run};
use elugram::sequence::RunName;
use elugram::suitability::check_column_length;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{action, actions, now, number, row, run_choice, sheet};
use crate::store::Store;
use crate::tabs::calibration::logbook;
use crate::widgets::{Field, Plot, help, problem};

pub fn tab(store: Store) -> AnyView {
    let tangents = store.watch(|state| state.plates()?.ok().map(plate_tangents));
    let trend = store.watch(|state| column_history(&state.history(now())));
    let checks = |state: &Workbench| Some(run::checks(state.current().map(|entry| entry.name()), state.checks()));
    let shown = vec![
        sheet(store, checks),
        Plot::when_present(tangents, move || {
            Plot::new("Tangents", tangents)
                .reset_with(store.watch(|state| (state.column_tests.plate_run.clone(), state.column_tests.plates.near)))
        }),
        sheet(store, |state| Some(column::resolution(state.column()?))),
        sheet(store, |state| (!state.column_tests.history.is_empty()).then(|| column::history(&state.history(now())))),
        Plot::when_present(trend, move || Plot::new("Column history", trend)),
    ];
    let section = |title: &'static str, content: Vec<AnyView>| view! { <section aria-label=title><h2>{title}</h2>{content}</section> };
    view! {
        <div class="plots checks" tabindex="0" role="group" aria-label="Checks">{shown}</div>
        <aside class="panel">
            {[
                section("Plate count", plates(store)),
                section("The selected run", conditions(store)),
                section("The calibration", vec![logbook::fields(store)]),
                section("Earlier calibrations", vec![logbook::others(store)]),
            ]}
        </aside>
    }
    .into_any()
}

fn plates(store: Store) -> Vec<AnyView> {
    let remark = store.watch(|state| {
        state.plates().map(|run| {
            run.map_or_else(ToString::to_string, |run| {
                run.findings.iter().map(|finding| format!("{finding} ")).collect()
            })
        })
    });
    let set_length = move |length: Option<f64>| {
        let length = length.map(check_column_length).transpose().map_err(|error| error.to_string())?;
        store.edit(|state| state.column_tests.plates.column_length = length);
        Ok(())
    };
    vec![
        run_choice(
            store,
            "Run of the test solute",
            |state| state.plate_run().map(RunName::of),
            |state, run| state.column_tests.plate_run = run,
        ),
        row(vec![
            Field::new("Column length (mm)")
                .number(store.watch(|state| state.column_tests.plates.column_length), set_length),
            number(
                store,
                Field::new("Its peak near (mL)").placeholder("marker or tallest"),
                |state| state.column_tests.plates.near,
                |state, value| state.column_tests.plates.near = value,
            ),
        ]),
        help(
            "A small molecule, such as o-dichlorobenzene or the flow marker. The length is that of all columns together.",
        ),
        (move || remark.get().filter(|text| !text.is_empty()).map(problem)).into_any(),
        sheet(store, |state| {
            Some(column::plates(
                state
                    .plates()
                    .map_or(state.column().and_then(|column| column.plates.as_ref()), |run| Some(&run.ok()?.test))?,
            ))
        }),
    ]
}

fn conditions(store: Store) -> Vec<AnyView> {
    let get = |state: &Workbench| {
        let own = state.current().map(|entry| &entry.method.conditions);
        own.map_or([None; 3], |own| [own.temperature, own.concentration, own.injection_volume])
    };
    let set = |state: &mut Workbench, values: [Option<f64>; 3]| {
        if let Some(own) = state.current_mut().map(|entry| &mut entry.method.conditions) {
            [own.temperature, own.concentration, own.injection_volume] = values;
        }
    };
    vec![
        logbook::injection(store, "the run", get, set),
        actions(vec![action(
            store,
            "Use for all samples",
            |state| state.current().is_some(),
            Workbench::share_conditions,
        )]),
        run_choice(
            store,
            "Its run at half concentration",
            |state| state.half_of(state.current()?).map(RunName::of),
            Workbench::set_half,
        ),
    ]
}
