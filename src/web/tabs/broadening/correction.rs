//! The inversion's settings, and how well its solution explains the selected run.

use elugram::broadening::{Correction, Inversion, Rule, Solution, Weight};
use elugram::figure::{refit, residual};
use elugram::text::{Named, NumberKind, significant};
use elugram::workbench::Workbench;
use leptos::prelude::*;

use super::{Parts, named, number};
use crate::store::Store;
use crate::tabs::samples::results;
use crate::widgets::{Field, Plot, button, choice, help, tick};

fn solution(state: &Workbench) -> Option<&Solution> {
    Some(&state.current()?.results()?.corrected.as_ref()?.solution).filter(|solution| solution.refit.count() > 1)
}

pub fn parts(store: Store) -> Parts {
    let selected = store.watch(|state| state.selection.run);
    let (upper, lower) =
        (store.watch(|state| solution(state).map(refit)), store.watch(|state| solution(state).map(residual)));
    let plots = view! {
        {Plot::new("Refit", upper).reset_with(selected).absent("Select a run that has a corrected result: it needs a calibration and a kernel.").view()}
        {Plot::when_present(lower, move || Plot::new("Residual", lower).reset_with(selected))}
    };

    let inversion = store.watch(|state| state.shown().setup.correction.settings.inversion);
    let choose: fn(&mut Workbench, Inversion) = |state, inversion| {
        // One inversion's weight means nothing to another.
        state.shown_mut().setup.correction.settings =
            Correction { inversion, weight: Weight::Auto, ..state.shown().setup.correction.settings };
    };
    let fit = store.watch(|state| {
        let solution = solution(state)?;
        let [misfit, noise] = [solution.misfit, solution.noise].map(|share| significant(100.0 * share, 2));
        Some(format!(
            "The residual is {} times the noise ({misfit} against {noise} % of the peak’s height). Neighbouring noise has a correlation of {:.2}.",
            significant(solution.misfit / solution.noise, 2),
            solution.noise_correlation
        ))
    });
    let response = Field::new("Response coefficient k (per unit of signal)").placeholder("0, a linear detector");
    let uncertainty = Field::new("Typed or preset kernel: ± (%)");
    let panel = view! {
        {named(store, "Inversion", |state| state.shown().setup.correction.settings.inversion, choose)}
        <p class="help">{move || inversion.get().help()}</p>
        {move || own_settings(store, inversion.get())}
        <details>
            <summary>"More settings"</summary>
            {number(store, response, |state| Some(state.shown().setup.correction.settings.response).filter(|k| *k != 0.0), |state, k| state.shown_mut().setup.correction.settings.response = k.unwrap_or(0.0))}
            {help("For a detector whose response falls with concentration, as 1/(1 + k·signal).")}
            <div class="row">
                {number(store, uncertainty, |state| Some(state.shown().setup.correction.uncertainty.kernel_percent), |state, percent| state.shown_mut().setup.correction.uncertainty.kernel_percent = percent.unwrap_or(0.0))}
                {number(store, Field::new("Seed").kind(NumberKind::Count), |state| Some(state.shown().setup.correction.uncertainty.seed.into()), |state, seed| state.shown_mut().setup.correction.uncertainty.seed = seed.unwrap_or(1.0) as u32)}
            </div>
            {help("Both are for the 95 % intervals. The same seed gives the same intervals.")}
            <div class="actions">{button("All detectors, corrected, as CSV", store.watch(Workbench::is_corrected), move || store.edit(Workbench::save_traces))}</div>
        </details>
        <p>{fit}</p>
        {results::section(store)}
    };
    Parts { plots: plots.into_any(), panel: panel.into_any() }
}

fn own_settings(store: Store, inversion: Inversion) -> AnyView {
    let passes = store.watch(|state| state.shown().setup.correction.settings.tung().0.to_string());
    let damping = store.watch(|state| significant(state.shown().setup.correction.settings.tung().1, 3));
    let tung = move || {
        view! {
            <div class="row">
                {number(store, Field::new("Passes").kind(NumberKind::Count).placeholder(passes), |state| state.shown().setup.correction.settings.passes.map(f64::from), |state, count| state.shown_mut().setup.correction.settings.passes = count.map(|count| count as u32))}
                {number(store, Field::new("Damping").placeholder(damping), |state| state.shown().setup.correction.settings.damping, |state, damping| state.shown_mut().setup.correction.settings.damping = damping)}
            </div>
            {help("Passes × damping must be 0.5; leave one empty and it follows the other.")}
        }
    };
    let filter = move || {
        view! {
            {named(store, "Filter", |state| state.shown().setup.correction.settings.filter, |state, filter| state.shown_mut().setup.correction.settings.filter = filter)}
            {help("Heaviside keeps each detail wholly or not at all; zero-order fades the weak ones out.")}
        }
    };
    let bound = move || {
        let set = move |on| store.edit(|state| state.shown_mut().setup.correction.settings.non_negative = on);
        tick(
            Field::new("No negative values"),
            store.watch(|state| state.shown().setup.correction.settings.non_negative),
            set,
        )
    };
    view! {
        {(inversion != Inversion::Auto).then(|| weight(store, inversion))}
        {(inversion == Inversion::Tung).then(tung)}
        {(inversion == Inversion::Svf).then(filter)}
        {inversion.can_be_bounded().then(bound)}
    }
    .into_any()
}

fn weight(store: Store, inversion: Inversion) -> AnyView {
    let rule = store.watch(move |state| match state.shown().setup.correction.settings.weight {
        Weight::Auto => Some(inversion.usual_rule()),
        Weight::Rule(rule) => Some(rule),
        Weight::Fixed(_) => None,
    });
    let rules = Rule::all().filter(|rule| *rule != Rule::Evidence || inversion.has_evidence());
    let options =
        rules.map(|rule| (Some(rule), format!("By {}", rule.title()))).chain([(None, "By hand".to_owned())]).collect();
    let in_use = |state: &Workbench| match state.shown().setup.correction.settings.weight {
        Weight::Fixed(weight) => Some(weight),
        _ => solution(state).and_then(|solution| format!("{:.2e}", solution.weight).parse().ok()),
    };
    let choose = move |rule: Option<Rule>| {
        store.edit(|state| {
            state.shown_mut().setup.correction.settings.weight =
                rule.map_or(Weight::Fixed(in_use(state).unwrap_or(1.0)), Weight::Rule)
        });
    };
    let value = Field::new(format!("Weight: {}", inversion.weight_name()));
    view! {
        <div class="row uneven">
            {choice(Field::new("Weight"), options, rule, choose)}
            {number(store, value, in_use, |state, weight| state.shown_mut().setup.correction.settings.weight = weight.map_or(Weight::Auto, Weight::Fixed))}
        </div>
        <p class="help">{move || rule.get().map_or("Too weak a smoothing leaves ripples, and too strong a one leaves the peak broad.", Rule::help)}</p>
    }
    .into_any()
}
