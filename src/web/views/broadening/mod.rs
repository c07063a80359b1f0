//! The Broadening tab, and its views.

mod compare;
mod correction;
mod kernel;
mod reinjection;
mod single_peak;

use elugram::project::StudyKind;
use leptos::prelude::*;

use super::bound::{named, number, run_name, switcher};
use crate::bench::Bench;

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Kernel,
    Correction,
    Study(StudyKind),
}

const VIEWS: [(View, &str); 5] = [
    (View::Kernel, "Kernel"),
    (View::Study(StudyKind::SinglePeak), "From one peak"),
    (View::Correction, "Correction"),
    (View::Study(StudyKind::Comparison), "Compare"),
    (View::Study(StudyKind::Reinjection), "Reinjection"),
];

/// The views' own plots and panels.
struct Parts {
    plots: AnyView,
    panel: AnyView,
}

pub fn tab(bench: Bench, open: RwSignal<View>) -> AnyView {
    let shown = Memo::new(move |_| open.get());
    (move || {
        let Parts { plots, panel } = match shown.get() {
            View::Kernel => kernel::parts(bench),
            View::Correction => correction::parts(bench),
            View::Study(StudyKind::SinglePeak) => single_peak::parts(bench, move || open.set(View::Kernel)),
            View::Study(StudyKind::Comparison) => compare::parts(bench),
            View::Study(_) => reinjection::parts(bench),
        };
        view! {
            <div class="plots">{switcher(open, &VIEWS)}{plots}</div>
            <aside class="panel wide"><section aria-label="Broadening settings">{panel}</section></aside>
        }
    })
    .into_any()
}

/// A width in mL, or a dash.
fn width(value: Option<f64>) -> String {
    value.map_or("–".to_owned(), |value| format!("{value:.3}").replace('-', "−"))
}
