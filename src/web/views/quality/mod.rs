//! The Suitability and Report tabs, and what they add to the Samples tab.

use elugram::calibration::{MarkHouwink, ViscosityUnit};
use leptos::prelude::*;

use crate::bench::Bench;
use crate::widgets::Field;

/// Runs once, when the page starts.
pub fn start(_bench: Bench) {}

pub fn suitability(_bench: Bench) -> AnyView {
    ().into_any()
}

pub fn report(_bench: Bench) -> AnyView {
    ().into_any()
}

/// Below the selected run's results.
pub fn details(_bench: Bench) -> AnyView {
    ().into_any()
}

/// Fields for one polymer's constants, labelled "K of {whose}" and "a of {whose}". `commit` gets
/// `None` until both are given.
pub fn mark_houwink(
    whose: &'static str,
    value: Memo<Option<MarkHouwink>>,
    commit: Callback<Option<MarkHouwink>>,
) -> AnyView {
    let typed = RwSignal::new(value.get_untracked().map_or([None; 2], |pair| [Some(pair.k), Some(pair.a)]));
    let field = |i: usize, name: &str| {
        Field::new(format!("{name} of {whose}")).any_number(Memo::new(move |_| typed.get()[i]), move |number| {
            typed.update(|typed| typed[i] = number);
            let [k, a] = typed.get_untracked();
            commit.run(k.zip(a).map(|(k, a)| MarkHouwink { k, unit: ViscosityUnit::DecilitresPerGram, a }));
        })
    };
    view! { <div class="row">{field(0, "K")}{field(1, "a")}</div> }.into_any()
}
