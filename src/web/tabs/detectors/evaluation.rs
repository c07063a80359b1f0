//! How the selected run is evaluated with several detectors.

use elugram::detectors::{AngularFit, Concentration, Evaluation, Measures, Remedy, Route, channel_key};
use elugram::text::Named;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::store::{Store, Value};
use crate::tabs::calibration::constants::mark_houwink;
use crate::widgets::{Field, button, choice, help, tick};

type Part<T> = fn(&mut Evaluation) -> &mut T;

fn watch<T: Value + Default>(store: Store, part: Part<T>) -> Memo<T> {
    store.watch_current(move |entry| part(&mut entry.method.evaluation.clone()).clone())
}

fn set<T>(store: Store, part: Part<T>, value: T) {
    store.edit_current(|entry| *part(&mut entry.method.evaluation) = value);
}

/// A number among the selected run's own settings.
pub fn own(store: Store, label: &'static str, part: Part<Option<f64>>) -> AnyView {
    Field::new(label).any_number(watch(store, part), move |value| set(store, part, value))
}

fn one_of<T: Named + Value + Default>(
    store: Store,
    label: &'static str,
    options: impl Iterator<Item = T>,
    part: Part<T>,
) -> AnyView {
    choice(
        Field::new(label),
        options.map(|option| (option, option.title())).collect(),
        watch(store, part),
        move |value| set(store, part, value),
    )
}

pub fn injection(store: Store) -> [AnyView; 2] {
    let (concentration, volume) = (
        store.watch_current(|entry| entry.method.conditions.concentration),
        store.watch_current(|entry| entry.method.conditions.injection_volume),
    );
    [
        Field::new("Injected (mg/mL)").any_number(concentration, move |value| {
            store.edit_current(|entry| entry.method.conditions.concentration = value)
        }),
        Field::new("Injection (µL)").any_number(volume, move |value| {
            store.edit_current(|entry| entry.method.conditions.injection_volume = value)
        }),
    ]
}

pub fn route(store: Store) -> AnyView {
    let is_absorbance =
        store.watch(|state| state.channels().is_some_and(|channels| channels[0].role == Measures::Absorbance));
    view! {
        <div class="row">
            {one_of(store, "Route", Route::all(), |own| &mut own.route)}
            {one_of(store, "Concentration from", Concentration::all(), |own| &mut own.concentration)}
        </div>
        <div class="row">{own(store, "dn/dc (mL/g)", |own| &mut own.dn_dc)}{injection(store)}</div>
        {move || is_absorbance.get().then(|| own(store, "Absorptivity (mL/(g·cm))", |own| &mut own.absorptivity))}
    }
    .into_any()
}

pub fn settings(store: Store) -> AnyView {
    let (route, remedy) = (watch(store, |own| &mut own.route), watch(store, |own| &mut own.remedy));
    let shifts = move || {
        let route = route.get();
        view! {
            <div class="row">
                {route.scatters().then(|| own(store, "LS earlier by (mL)", |own| &mut own.shifts.scattering))}
                {route.has_viscometer().then(|| own(store, "Viscometer earlier by (mL)", |own| &mut own.shifts.viscometer))}
                {own(store, "RI later by (mL)", |own| &mut own.shifts.concentration)}
            </div>
        }
    };
    let standards = move || {
        let value = store.watch(|state| state.method(state.current()?).conversion.standards);
        let commit = Callback::new(move |pair| store.edit(|state| state.set_standards_constants(pair)));
        mark_houwink("the standards", value, commit)
    };
    let by_route = move || {
        let route = route.get();
        (route != Route::Conventional).then(|| view! {
            {(route == Route::Viscometry).then(standards)}
            {one_of(store, "Broadening correction", route.remedies(), |own| &mut own.remedy)}
            {move || help(remedy.get().help())}
            {move || (remedy.get() == Remedy::ShiftByHand).then(shifts)}
            {route.scatters().then(|| view! {
                <div class="row">{own(store, "A₂ (mol·mL/g²)", |own| &mut own.a2)}{one_of(store, "Fit over the angles", AngularFit::all(), |own| &mut own.angular_fit)}</div>
            })}
            <details>
                <summary>"Branching"</summary>
                {mark_houwink("the linear polymer", watch(store, |own| &mut own.branching.viscosity), Callback::new(move |pair| set(store, |own| &mut own.branching.viscosity, pair)))}
                <div class="row">
                    {own(store, "Its K of Rg (nm)", |own| &mut own.branching.radius[0])}
                    {own(store, "Its ν", |own| &mut own.branching.radius[1])}
                    {own(store, "ε in g′ = g^ε", |own| &mut own.branching.exponent)}
                </div>
                {help("g′ compares [η], and g compares Rg², with a linear polymer of the same mass. Without Rg, g follows from ε.")}
            </details>
        })
    };
    view! {
        {by_route}
        {copolymer(store)}
        <div class="actions">
            {button("Apply to all samples", true, move || store.edit(Workbench::apply_to_samples))}
            {button("Detector slices CSV", store.watch(|state| super::detected(state).is_some()), move || store.edit(Workbench::save_detector_slices))}
        </div>
    }
    .into_any()
}

fn copolymer(store: Store) -> AnyView {
    let responses = watch(store, |own| &mut own.copolymer);
    let is_on = Memo::new(move |_| responses.read().is_some());
    let suitable = store.watch(|state| {
        let all = state
            .channels()
            .unwrap_or_default()
            .iter()
            .filter(|own| matches!(own.role, Measures::RefractiveIndex | Measures::Absorbance));
        all.take(2).map(|own| (channel_key(&own.name).to_owned(), own.role)).collect::<Vec<_>>()
    });
    let row = move |(name, role): (String, Measures)| {
        let field = |unit: usize| {
            let what = if role == Measures::Absorbance { "absorptivity" } else { "dn/dc" };
            let (label, key) = (format!("{name}: {what} of unit {}", ["A", "B"][unit]), StoredValue::new(name.clone()));
            let value = Memo::new(move |_| responses.read().as_ref()?.get(&key.get_value())?[unit]);
            Field::new(label).any_number(value, move |number| {
                store.edit_current(|entry| {
                    entry.method.evaluation.copolymer.get_or_insert_default().entry(key.get_value()).or_default()
                        [unit] = number
                });
            })
        };
        view! { <div class="row">{field(0)}{field(1)}</div> }
    };
    let toggle = move |on: bool| set(store, |own| &mut own.copolymer, on.then(Default::default));
    let is_offered = Memo::new(move |_| is_on.get() || suitable.read().len() == 2);
    view! {
        {move || is_offered.get().then(|| tick(Field::new("Copolymer of two units"), is_on, toggle))}
        {move || is_on.get().then(|| suitable.get().into_iter().map(row).collect_view())}
    }
    .into_any()
}
