//! The Suitability tab.

use elugram::figure::{column_history, plate_tangents};
use elugram::project::Workbench;
use elugram::project::quality::RunName;
use elugram::report::{column, run};
use elugram::suitability::check_column_length;
use leptos::prelude::*;

use super::certificates::{injection, logbook, others};
use crate::bench::Bench;
use crate::views::bound::{action, actions, now, row, run_choice, sheet};
use crate::views::{bound, problem};
use crate::widgets::{Field, Plot, help};

pub fn suitability(bench: Bench) -> AnyView {
    let tangents = bench.watch(|state| state.plates()?.ok().map(plate_tangents));
    let trend = bench.watch(|state| column_history(&state.history(now())));
    let checks =
        |state: &Workbench| Some(run::checks(state.current().map(|entry| entry.summary.name.as_str()), state.checks()));
    let shown = vec![
        sheet(bench, checks),
        Plot::when_present(tangents, move || {
            Plot::new("Tangents", tangents)
                .reset_with(bench.watch(|state| (state.quality.plate_run.clone(), state.quality.plates.near)))
        }),
        sheet(bench, |state| Some(column::resolution(state.column()?))),
        sheet(bench, |state| (!state.quality.history.is_empty()).then(|| column::history(&state.history(now())))),
        Plot::when_present(trend, move || Plot::new("Column history", trend)),
    ];
    let section = |title: &'static str, content: Vec<AnyView>| view! { <section aria-label=title><h2>{title}</h2>{content}</section> };
    view! {
        <div class="plots checks" tabindex="0" role="group" aria-label="Checks">{shown}</div>
        <aside class="panel">
            {[
                section("Plate count", plates(bench)),
                section("The selected run", conditions(bench)),
                section("The calibration", vec![logbook(bench)]),
                section("Earlier calibrations", vec![others(bench)]),
            ]}
        </aside>
    }
    .into_any()
}

fn plates(bench: Bench) -> Vec<AnyView> {
    let remark =
        bench.watch(|state| state.plates().map(|run| run.map_or_else(Clone::clone, |run| run.warnings.join(" "))));
    let set_length = move |length: Option<f64>| {
        let length = length.map(check_column_length).transpose().map_err(|error| error.to_string())?;
        bench.edit(|state| state.quality.plates.column_length = length);
        Ok(())
    };
    vec![
        run_choice(
            bench,
            "Run of the test solute",
            |state| state.plate_run().map(RunName::of),
            |state, run| state.quality.plate_run = run,
        ),
        row(vec![
            Field::new("Column length (mm)")
                .number(bench.watch(|state| state.quality.plates.column_length), set_length),
            bound::number(
                bench,
                Field::new("Its peak near (mL)").placeholder("marker or tallest"),
                |state| state.quality.plates.near,
                |state, value| state.quality.plates.near = value,
            ),
        ]),
        help(
            "A small molecule, such as o-dichlorobenzene or the flow marker. The length is that of all columns together.",
        ),
        (move || remark.get().filter(|text| !text.is_empty()).map(problem)).into_any(),
        sheet(bench, |state| {
            Some(column::plates(
                state
                    .plates()
                    .map_or(state.column().and_then(|column| column.plates.as_ref()), |run| Some(&run.ok()?.test))?,
            ))
        }),
    ]
}

fn conditions(bench: Bench) -> Vec<AnyView> {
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
        injection(bench, "the run", get, set),
        actions(vec![action(
            bench,
            "Use for all samples",
            |state| state.current().is_some(),
            Workbench::share_conditions,
        )]),
        run_choice(
            bench,
            "Its run at half concentration",
            |state| state.half_of(state.current()?).map(RunName::of),
            Workbench::set_half,
        ),
    ]
}
