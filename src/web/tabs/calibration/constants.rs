//! Mark-Houwink constants: their fields, the conversion, and the library that keeps them.

use elugram::analysis::Finding;
use elugram::calibration::{Constants, Conversion, MarkHouwink, ViscosityUnit};
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{Field, button, choice, help, problem};

/// Fields for one polymer's constants, labelled "K of {whose}" and "a of {whose}". `commit` gets
/// `None` until both are given.
pub fn mark_houwink(
    whose: &'static str,
    value: Memo<Option<MarkHouwink>>,
    commit: Callback<Option<MarkHouwink>>,
) -> AnyView {
    let typed = RwSignal::new(([None; 2], ViscosityUnit::DecilitresPerGram));
    let whole = move || {
        let ([k, a], unit) = typed.get_untracked();
        k.zip(a).map(|(k, a)| MarkHouwink { k, unit, a })
    };
    Effect::new(move || match value.get() {
        Some(MarkHouwink { k, unit, a }) => typed.set(([Some(k), Some(a)], unit)),
        None if whole().is_some() => typed.update(|typed| typed.0 = [None; 2]),
        None => {}
    });
    let field = |i: usize, name: &str| {
        Field::new(format!("{name} of {whose}")).any_number(Memo::new(move |_| typed.get().0[i]), move |number| {
            typed.update(|typed| typed.0[i] = number);
            commit.run(whole());
        })
    };
    let units = ViscosityUnit::ALL.map(|unit| (unit, unit.name())).to_vec();
    let unit = choice(
        Field::new(format!("Unit of K of {whose}")).caption("Unit of K"),
        units,
        Memo::new(move |_| typed.get().1),
        move |unit| {
            typed.update(|typed| typed.1 = unit);
            commit.run(whole());
        },
    );
    let known = expect_context::<Store>().watch(|state| state.library.constants.clone());
    let entry = Memo::new(move |_| known.read().iter().position(|entry| Some(entry.constants) == value.get()));
    let library = move || {
        let titles = known.get().into_iter().enumerate().map(|(i, entry)| (Some(i), entry.title()));
        let options = std::iter::once((None, "None, or as typed".to_owned())).chain(titles).collect();
        let pick = move |i: Option<usize>| commit.run(i.and_then(|i| Some(known.get_untracked().get(i)?.constants)));
        choice(Field::new(format!("Constants of {whose}")), options, entry, pick)
    };
    let remark = move || {
        let constants = value.get()?;
        let unusual =
            constants.is_unusual().then(|| Finding::UnusualConstants { constants, converts: true }.to_string());
        let doubt = constants.check().err().map(|error| error.to_string()).or(unusual);
        doubt.map(problem).or_else(|| Some(help(format!("Source: {}.", known.read().get(entry.get()?)?.source))))
    };
    view! { {library}<div class="row constants">{field(0, "K")}{unit}{field(1, "a")}</div>{remark} }.into_any()
}

pub fn conversion(store: Store) -> AnyView {
    let standards = Callback::new(move |pair| store.edit(|state| state.shown_mut().setup.conversion.standards = pair));
    let sample = Callback::new(move |pair| store.edit(|state| state.shown_mut().setup.conversion.sample = pair));
    let mismatch = store.watch(|state| {
        let Conversion { standards, sample } = &state.shown().setup.conversion;
        let known = |pair: &Option<MarkHouwink>| state.library.constants.iter().find(|entry| Some(entry.constants) == *pair);
        let (a, b) = (&known(standards)?.solvent, &known(sample)?.solvent);
        (!a.eq_ignore_ascii_case(b)).then(|| format!("These constants are for different solvents, {a} and {b}, so the converted masses are wrong. Choose both for your eluent."))
    });
    view! {
        {mark_houwink("the standards", store.watch(|state| state.shown().setup.conversion.standards), standards)}
        {mark_houwink("the sample", store.watch(|state| state.shown().setup.conversion.sample), sample)}
        {move || mismatch.get().map(problem)}
        {help("With both, every run’s masses are converted so that [η]·M is equal at equal volume. Both must be for your solvent and temperature. The sample’s alone give Mv and convert nothing.")}
    }
    .into_any()
}

/// The entries, and a form that adds or replaces one.
pub fn library(store: Store) -> AnyView {
    let known = store.watch(|state| state.library.constants.clone());
    let (texts, temperature) = (RwSignal::new([const { String::new() }; 3]), RwSignal::new(None));
    let pair = RwSignal::new(None::<MarkHouwink>);
    let item = move |(i, entry): (usize, Constants)| {
        let text = format!("{}: {}. {}.", entry.title(), entry.constants, entry.source);
        let edit = move || {
            texts.set([entry.polymer.clone(), entry.solvent.clone(), entry.source.clone()]);
            temperature.set(Some(entry.temperature));
            pair.set(Some(entry.constants));
        };
        let remove = move || store.edit(|state| drop(state.library.constants.remove(i)));
        view! { <li><span>{text}</span>{button("Edit", true, edit)}{button("Remove", true, remove)}</li> }
    };
    let text = |i: usize, label: &str| {
        Field::new(label).text(Memo::new(move |_| texts.read()[i].clone()), move |text| {
            texts.update(|texts| text.clone_into(&mut texts[i]));
            Ok(())
        })
    };
    let draft = Memo::new(move |_| {
        let [polymer, solvent, source] = Some(texts.get()).filter(|texts| texts.iter().all(|text| !text.is_empty()))?;
        let constants = pair.get().filter(|pair| pair.check().is_ok())?;
        Some(Constants { polymer, solvent, temperature: temperature.get()?, constants, source })
    });
    let keep = move || {
        if let Some(constants) = draft.get_untracked() {
            store.edit(|state| state.library.keep_constants(constants));
        }
    };
    view! {
        <ul class="listed" aria-label="Library of constants">{move || known.get().into_iter().enumerate().map(item).collect_view()}</ul>
        <div class="row">
            {text(0, "Polymer")}{text(1, "Solvent")}
            {Field::new("Measured at (°C)").any_number(Memo::new(move |_| temperature.get()), move |value| temperature.set(value))}
        </div>
        {mark_houwink("the entry", Memo::new(move |_| pair.get()), Callback::new(move |value| pair.set(value)))}
        {text(2, "Source")}
        <div class="actions">{button("Keep these constants", Memo::new(move |_| draft.read().is_some()), keep)}</div>
        {help("Every field is needed. An entry replaces one for the same polymer, solvent and temperature.")}
        {super::certificates::library_file(store)}
    }
    .into_any()
}
