//! The instrument: each detector's role, constant, delay and baseline, and their fit to a standard.

use elugram::detectors::{Channel, Measures, channel_key};
use elugram::numeric::Interval;
use elugram::text::{Named, NumberKind};
use elugram::workbench::{End, StudyResult, Workbench};
use leptos::prelude::*;

use super::evaluation::{injection, own};
use crate::controls::number;
use crate::store::Store;
use crate::widgets::{Field, button, choice, help, problem, tick};

pub fn panel(store: Store) -> AnyView {
    let roles = store.watch(Workbench::roles);
    let names = Memo::new(move |_| roles.get().into_iter().map(|(name, _)| name).collect::<Vec<_>>());
    let failure = store.watch(|state| {
        if let Some(StudyResult::Failure(cause)) = state.study_result() { Some(cause.clone()) } else { None }
    });
    let known = |label, get, set| number(store, Field::new(label), get, set);
    let constants_only = store.watch(|state| state.studies.known.constants_only);
    view! {
        {move || failure.get().map(problem)}
        <div class="row">
            {number(store, Field::new("Solvent’s refractive index"), |state| state.detectors().solvent_index, |state, value| state.detectors_mut().solvent_index = value)}
            {number(store, Field::new("Wavelength (nm)"), |state| state.detectors().wavelength, |state, value| state.detectors_mut().wavelength = value)}
        </div>
        {number(store, Field::new("Light-scattering factor").placeholder("none: use the constants"), |state| state.detectors().ls_factor, |state, value| state.detectors_mut().ls_factor = value)}
        {help("With a factor K, M = K·LS/RI, and light scattering needs no other constant.")}
        {move || names.get().into_iter().enumerate().map(|(index, name)| channel(store, index, &name, roles)).collect_view()}
        {help("A delay is how much later than the concentration detector it sees a species. The extra σ and τ broaden its trace to match the broadest detector’s. All runs share these settings, except the baselines.")}
        <h3>"Fit to one narrow standard"</h3>
        <div class="row">
            {number(store, Field::new("Its Mw (g/mol)").kind(NumberKind::Mass), |state| state.studies.known.mw, |state, value| state.studies.known.mw = value)}
            {known("Its Đ", |state| state.studies.known.dispersity, |state, value| state.studies.known.dispersity = value)}
            {known("Its [η] (dL/g)", |state| state.studies.known.intrinsic_viscosity, |state, value| state.studies.known.intrinsic_viscosity = value)}
        </div>
        <div class="row">{own(store, "dn/dc (mL/g)", |own| &mut own.dn_dc)}{injection(store)}</div>
        {tick(Field::new("Keep the delays and the extra broadening"), constants_only, move |on| store.edit(|state| state.studies.known.constants_only = on))}
        <div class="actions">{button("Fit to the selected run", true, move || store.edit(Workbench::fit_detectors))}</div>
        {help("Set the limits around the standard’s peak first. What lacks a number is named, and left as it is.")}
    }
    .into_any()
}

fn channel(store: Store, index: usize, name: &str, roles: Memo<Vec<(String, Measures)>>) -> AnyView {
    let key = StoredValue::new(channel_key(name).to_owned());
    let role = Memo::new(move |_| roles.read().get(index).map_or(Measures::Nothing, |(_, role)| *role));
    let labelled = move |label: &str, caption| Field::new(format!("{label} of {}", key.get_value())).caption(caption);
    let field = move |label, caption, part: fn(&mut Channel) -> &mut Option<f64>| {
        let value = store.watch(move |state| *part(&mut state.detectors().channel(&key.get_value())));
        labelled(label, caption).any_number(value, move |number| {
            store.edit(|state| *part(state.detectors_mut().channel_mut(&key.get_value())) = number)
        })
    };
    let used =
        store.watch(move |state| Some(state.channels()?.iter().find(|own| own.name == key.get_value())?.baseline));
    let typed = store.watch_current(move |entry| entry.method.evaluation.baselines.get(&key.get_value()).copied());
    let end = move |end: End, label, caption| {
        let commit = move |volume: Option<f64>| {
            let ends = volume.map(|volume| {
                let ends = typed.get_untracked().or(used.get_untracked()).unwrap_or(Interval::new(volume, volume));
                end.moved(ends, volume)
            });
            store.edit_current(|entry| {
                entry.method.evaluation.baselines.remove(&key.get_value());
                entry.method.evaluation.baselines.extend(ends.map(|ends| (key.get_value(), ends)));
            });
        };
        let found = Signal::derive(move || used.get().map(|ends| format!("{:.3}", end.of(ends))).unwrap_or_default());
        labelled(label, caption).placeholder(found).any_number(Memo::new(move |_| Some(end.of(typed.get()?))), commit)
    };
    let is_concentration = store.watch_current(move |entry| {
        entry.prepared().is_some_and(|run| channel_key(&run.acquisition.detector) == key.get_value())
    });
    let numbers = move || {
        let (role, is_concentration) = (role.get(), is_concentration.get());
        (role != Measures::Nothing).then(|| view! {
            <div class="row">
                {field("Constant", "Constant K", |own| &mut own.constant)}
                {(!is_concentration).then(|| field("Delay", "Delay (mL)", |own| &mut own.delay))}
                {(role == Measures::Scattering).then(|| field("Angle", "Angle (°)", |own| &mut own.angle))}
            </div>
            {help(role.equation())}
            {(role != Measures::InletPressure).then(|| view! {
                <div class="row">
                    {field("Extra σ", "Extra σ (mL)", |own| &mut own.sigma)}
                    {field("Extra τ", "Extra τ (mL)", |own| &mut own.tau)}
                    {(!is_concentration).then(|| [end(End::From, "Baseline start", "Baseline from"), end(End::To, "Baseline end", "to (mL)")])}
                </div>
            })}
        })
    };
    let set_role =
        move |role| store.edit(|state| state.detectors_mut().channel_mut(&key.get_value()).role = Some(role));
    view! {
        <div class="card" role="group" aria-label=key.get_value()>
            <div class="row"><h3>{key.get_value()}</h3>{choice(labelled("Detector role", ""), Measures::all().map(|role| (role, role.title())).collect(), role, set_role)}</div>
            {numbers}
        </div>
    }
    .into_any()
}
