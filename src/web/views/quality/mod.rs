//! The Suitability and Report tabs, and what they add to the Samples tab.

pub mod constants;

use leptos::prelude::*;

use crate::bench::Bench;
#[allow(unused_imports)]
pub use constants::mark_houwink;

/// Runs once, when the page starts.
pub fn start(bench: Bench) {
    provide_context(bench);
}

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
