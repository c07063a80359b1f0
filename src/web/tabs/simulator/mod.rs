//! The Simulator tab.

use elugram::analysis::Paper;
use elugram::figure::{chart, detector_traces, simulated_distributions};
use elugram::saved::SimulatorSetup;
use elugram::simulate::{Component, Family, Scenario};
use elugram::text::{Named, NumberKind};
use elugram::workbench::{Destination, Workbench};
use leptos::prelude::*;

use super::detectors;
use crate::controls::named;
use crate::store::Store;
use crate::tabs::calibration::constants::mark_houwink;
use crate::widgets::{Field, Plot, button, choice, help, problem, tick};

fn edit(store: Store, change: impl FnOnce(&mut Scenario)) {
    store.edit(|state| change(&mut state.simulator.scenario));
}

/// An empty field is zero.
fn field(
    store: Store,
    field: Field,
    part: impl Fn(&mut Scenario) -> Option<&mut f64> + Copy + Send + Sync + 'static,
) -> AnyView {
    let value = store.watch(move |state| part(&mut state.simulator.scenario.clone()).copied());
    field.any_number(value, move |number| {
        edit(store, |scenario| {
            if let Some(value) = part(scenario) {
                *value = number.unwrap_or(0.0);
            }
        })
    })
}

fn number(store: Store, label: &'static str, part: fn(&mut Scenario) -> &mut f64) -> AnyView {
    field(store, Field::new(label), move |scenario| Some(part(scenario)))
}

fn numbers(store: Store, field: Field, part: fn(&mut Scenario) -> &mut Vec<f64>) -> AnyView {
    field.list(store.watch(move |state| part(&mut state.simulator.scenario.clone()).clone()), move |values| {
        edit(store, |scenario| *part(scenario) = values);
        Ok(())
    })
}

fn switch(store: Store, label: &'static str, part: fn(&mut Scenario) -> &mut bool) -> AnyView {
    tick(Field::new(label), store.watch(move |state| *part(&mut state.simulator.scenario.clone())), move |on| {
        edit(store, |scenario| *part(scenario) = on)
    })
}

pub fn tab(store: Store, show_run: impl Fn() + Copy + Send + 'static) -> AnyView {
    let paper = store.watch(|state| state.simulator.paper);
    let load = move |(own, title): (Option<Paper>, &'static str)| {
        let setup = move || own.map(SimulatorSetup::of).unwrap_or_default();
        view! { <button type="button" aria-pressed=move || (paper.get() == own).to_string() on:click=move |_| store.edit(|state| state.simulator = setup())>{title}</button> }
    };
    let presets = std::iter::once((None, "Your own")).chain(Paper::all().map(|paper| (Some(paper), paper.title())));
    let rows = store.watch(|state| {
        Some(state.simulated()?.0.simulation.as_ref().map(|done| done.rows.clone()).map_err(Clone::clone))
    });
    let failure =
        store.watch(|state| state.simulated().filter(|(done, _)| done.simulation.is_ok())?.0.charts.clone().err());
    let is_ready =
        store.watch(|state| state.simulated().is_some_and(|(done, is_current)| is_current && done.simulation.is_ok()));
    let send = move |destination| move || store.edit(|state| state.send_simulated_run(destination));
    let analyse = move || {
        send(Destination::Workbench)();
        show_run();
    };
    view! {
        <div class="plots">
            <div class="views" role="group" aria-label="Studies">{presets.map(load).collect_view()}</div>
            {move || plots(store, paper.get())}
        </div>
        <aside class="panel wide">
            <section aria-label="Simulated results" class:stale=move || !is_ready.get()>
                <h2>"Simulated results"</h2>
                {move || paper.get().map(|paper| help(paper.caption()))}
                {move || failure.get().map(problem)}
                {move || rows.get().map(|rows| rows.map_or_else(problem, |rows| detectors::table("Simulated averages", rows)))}
                <div class="actions">
                    {button("Analyse as a run", is_ready, analyse)}
                    {button("Save run", is_ready, send(Destination::RunFile))}
                    {button("Save its method", is_ready, send(Destination::MethodFile))}
                </div>
            </section>
            <section aria-label="Scenario">{scenario(store)}</section>
        </aside>
    }
    .into_any()
}

fn plots(store: Store, paper: Option<Paper>) -> AnyView {
    let simulation = |state: &Workbench| state.simulated()?.0.simulation.clone().ok();
    let subject = store.watch(|state| state.simulator.clone());
    let traces = store.watch(move |state| {
        simulation(state)
            .map(|done| detector_traces(done.traces.iter().map(|(name, trace)| (name.as_str(), trace)), done.limits))
    });
    let distributions = store.watch(move |state| simulated_distributions(&simulation(state)?));
    let figure = move |k: usize| store.watch(move |state| state.simulated()?.0.charts.as_ref().ok()?.get(k).map(chart));
    let plots = match paper {
        None => vec![("Simulated detectors", traces), ("Simulated distribution", distributions)],
        Some(Paper::Jackson) => vec![("Light scattering", figure(0)), ("Viscometry", figure(1))],
        Some(Paper::MarkHouwink) => vec![("Exponent a", figure(0)), ("Factor K", figure(1))],
        Some(paper) => vec![(paper.title(), figure(0)), ("Simulated distribution", distributions)],
    };
    plots
        .into_iter()
        .map(|(title, figure)| Plot::new(title, figure).reset_with(subject).view())
        .collect_view()
        .into_any()
}

fn component(store: Store, k: usize) -> AnyView {
    let labelled = move |label: &str, caption| Field::new(format!("{label} of component {}", k + 1)).caption(caption);
    let own = move |label, caption, part: fn(&mut Component) -> &mut f64| {
        field(store, labelled(label, caption), move |scenario| scenario.components.get_mut(k).map(part))
    };
    let family =
        store.watch(move |state| state.simulator.scenario.components.get(k).map(|own| own.family).unwrap_or_default());
    let set_family = move |family| {
        edit(store, |scenario| {
            if let Some(component) = scenario.components.get_mut(k) {
                component.family = family;
            }
        })
    };
    view! {
        <div class="row component">
            {choice(labelled("Distribution", "Distribution"), Family::all().map(|family| (family, family.title())).collect(), family, set_family)}
            {field(store, labelled("Mn", "Mn (g/mol)").kind(NumberKind::Mass), move |scenario| Some(&mut scenario.components.get_mut(k)?.mn))}
            {move || if family.get() == Family::Poisson { view! { <span></span> }.into_any() } else { own("Đ", "Đ", |own| &mut own.dispersity) }}
            {own("Parts", "Parts", |own| &mut own.parts)}
            {own("Unit A", "% A", |own| &mut own.percent_a)}
        </div>
    }
    .into_any()
}

fn scenario(store: Store) -> AnyView {
    let count = store.watch(|state| state.simulator.scenario.components.len());
    let add = move || {
        edit(store, |scenario| {
            scenario.components.push(Component {
                mn: 2.0 * scenario.components.last().map_or(4e4, |own| own.mn),
                ..Component::default()
            })
        })
    };
    let constants = store.watch(|state| Some(state.simulator.scenario.mark_houwink));
    let set_constants = Callback::new(move |pair: Option<_>| {
        edit(store, |scenario| scenario.mark_houwink = pair.unwrap_or(scenario.mark_houwink))
    });
    let seed = store.watch(|state| Some(f64::from(state.simulator.scenario.seed)));
    view! {
        <h3>"Polymer"</h3>
        <For each=move || 0..count.get() key=|k| *k children=move |k| component(store, k) />
        <div class="actions">
            {button("Add a component", Signal::derive(move || count.get() < 8), add)}
            {button("Remove the last", Signal::derive(move || count.get() > 1), move || edit(store, |scenario| scenario.components.truncate(count.get_untracked() - 1)))}
        </div>
        <h3>"Column"</h3>
        <div class="row">
            {numbers(store, Field::new("Calibration coefficients").kind(NumberKind::Coefficient), |own| &mut own.coefficients)}
            {named(store, "Kernel’s shape", |state| state.simulator.scenario.shape, |state, shape| state.simulator.scenario.shape = shape)}
        </div>
        <div class="row">
            {number(store, "σ (mL)", |own| &mut own.sigma.intercept)}{number(store, "σ per mL", |own| &mut own.sigma.slope)}
            {number(store, "τ (mL)", |own| &mut own.tau.intercept)}{number(store, "τ per mL", |own| &mut own.tau.slope)}
        </div>
        <h3>"Detectors"</h3>
        <div class="row">
            {numbers(store, Field::new("Scattering angles (°)").placeholder("no light scattering"), |own| &mut own.angles)}
            {named(store, "Route to plot", |state| state.simulator.scenario.route, |state, route| state.simulator.scenario.route = route)}
        </div>
        <div class="row">{switch(store, "Viscometer", |own| &mut own.viscometer)}{switch(store, "UV", |own| &mut own.ultraviolet)}{switch(store, "Osmometer", |own| &mut own.osmometer)}</div>
        <div class="row">
            {number(store, "Noise (%)", |own| &mut own.noise)}{number(store, "Its correlation", |own| &mut own.correlation)}{number(store, "Drift (%)", |own| &mut own.drift)}
            {Field::new("Seed").kind(NumberKind::Count).any_number(seed, move |seed| edit(store, |scenario| scenario.seed = seed.unwrap_or(1.0) as u32))}
        </div>
        <details>
            <summary>"Delays and the polymer’s constants"</summary>
            <div class="row">{number(store, "LS delay (mL)", |own| &mut own.delays[0])}{number(store, "Viscometer delay (mL)", |own| &mut own.delays[1])}</div>
            {mark_houwink("the polymer", constants, set_constants)}
            <div class="row">
                {number(store, "K of Rg (nm)", |own| &mut own.radius[0])}{number(store, "ν of Rg", |own| &mut own.radius[1])}
                {number(store, "Repeat unit (g/mol)", |own| &mut own.repeat_unit)}
            </div>
        </details>
    }
    .into_any()
}
