//! The Suitability tab.

use elugram::analysis::quality::{Conditions, check_amount, check_temperature};
use elugram::figure::quality::{column_history, plate_tangents};
use elugram::project::Workbench;
use elugram::project::quality::RunName;
use elugram::report::{Grid, column, run};
use elugram::suitability::check_column_length;
use leptos::prelude::*;

use super::certificates::{logbook, others};
use super::controls::{action, actions, now, number, row, run_choice, sheet};
use crate::bench::Bench;
use crate::views::problem;
use crate::widgets::{Field, Plot, help};

pub fn suitability(bench: Bench) -> AnyView {
    let tangents = bench.watch(|state| state.plates()?.ok().map(plate_tangents));
    let trend = bench.watch(|state| column_history(&state.history(now())));
    let checks = |state: &Workbench| {
        let grid = run::checks(state.checks());
        Some(Grid {
            title: state
                .current()
                .map_or(grid.title.clone(), |entry| format!("{}: {}", grid.title, entry.summary.name)),
            ..grid
        })
    };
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
    let length = |length| check_column_length(length).map_err(|error| error.to_string());
    vec![
        run_choice(
            bench,
            "Run of the test solute",
            |state| state.plate_run().map(RunName::of),
            |state, run| state.quality.plate_run = run,
        ),
        row(vec![
            number(
                bench,
                Field::new("Column length (mm)"),
                length,
                |state| state.quality.plates.column_length,
                |state, value| state.quality.plates.column_length = value,
            ),
            number(
                bench,
                Field::new("Its peak near (mL)").placeholder("marker or tallest"),
                Ok,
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
    fn own(state: &Workbench) -> Option<&Conditions> {
        Some(&state.current()?.method.conditions)
    }
    fn edit(state: &mut Workbench, setting: fn(&mut Conditions) -> &mut Option<f64>, value: Option<f64>) {
        state.current_mut().into_iter().for_each(|entry| *setting(&mut entry.method.conditions) = value);
    }
    vec![
        row(vec![
            number(
                bench,
                Field::new("Run’s temperature (°C)").caption("Column (°C)"),
                check_temperature,
                |state| own(state)?.temperature,
                |state, value| edit(state, |own| &mut own.temperature, value),
            ),
            number(
                bench,
                Field::new("Run’s concentration (mg/mL)").caption("Conc. (mg/mL)"),
                check_amount,
                |state| own(state)?.concentration,
                |state, value| edit(state, |own| &mut own.concentration, value),
            ),
            number(
                bench,
                Field::new("Run’s injected volume (µL)").caption("Injected (µL)"),
                check_amount,
                |state| own(state)?.injection_volume,
                |state, value| edit(state, |own| &mut own.injection_volume, value),
            ),
        ]),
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
