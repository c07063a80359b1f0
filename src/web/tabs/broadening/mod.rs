//! The Broadening tab, and its views.

mod compare;
mod correction;
mod kernel;
mod reinjection;
mod single_peak;

use elugram::workbench::StudyKind;
use leptos::prelude::*;

use crate::controls::{named, number, run_name, switcher};
use crate::store::Store;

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

pub fn tab(store: Store, open: RwSignal<View>) -> AnyView {
    let shown = Memo::new(move |_| open.get());
    (move || {
        let Parts { plots, panel } = match shown.get() {
            View::Kernel => kernel::parts(store),
            View::Correction => correction::parts(store),
            View::Study(StudyKind::SinglePeak) => single_peak::parts(store, move || open.set(View::Kernel)),
            View::Study(StudyKind::Comparison) => compare::parts(store),
            View::Study(_) => reinjection::parts(store),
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
