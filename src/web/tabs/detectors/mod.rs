//! The Detectors tab.

mod channels;
mod evaluation;

use elugram::analysis::multidetector::{Detected, RemedyRow};
use elugram::broadening::{Shape, Widths};
use elugram::figure::{SlicePlot, aligned_traces};
use elugram::text::{Named, significant};
use elugram::workbench::{StudyKind, StudyResult, Workbench};
use leptos::prelude::*;

use super::samples::results;
use crate::controls::{run_name, switcher};
use crate::store::Store;
use crate::widgets::{Field, Plot, button, choice, help, problem};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum View {
    #[default]
    Sample,
    Instrument,
    Compare,
}

impl View {
    pub fn study(self) -> StudyKind {
        if self == Self::Compare { StudyKind::Remedies } else { StudyKind::Channels }
    }
}

fn detected(state: &Workbench) -> Option<&Detected> {
    state.current()?.results()?.detected.as_deref()
}

pub fn tab(store: Store, open: RwSignal<View>) -> AnyView {
    let has_several = store.watch(|state| state.roles().len() > 1);
    let shown = Memo::new(move |_| open.get());
    let panel = move || match (has_several.get(), shown.get()) {
        (false, _) => help(
            "Select a run that has several detectors: light scattering, a viscometer, an osmometer, or UV beside RI. The Simulator tab can make one.",
        ),
        (_, View::Sample) => {
            view! { {evaluation::route(store)}{results::section(store)}{evaluation::settings(store)} }.into_any()
        }
        (_, View::Instrument) => channels::panel(store),
        (_, View::Compare) => comparison(store),
    };
    view! {
        <div class="plots">
            {switcher(open, &[(View::Sample, "Sample"), (View::Instrument, "Instrument"), (View::Compare, "Compare")])}
            {plots(store)}
        </div>
        <aside class="panel wide"><section aria-label="Detector settings">{panel}</section></aside>
    }
    .into_any()
}

fn plots(store: Store) -> AnyView {
    let traces = store.watch(|state| Some(aligned_traces(state.channels()?, state.current()?.prepared()?.limits)));
    let available = store.watch(|state| detected(state).map(SlicePlot::available).unwrap_or_default());
    let wanted = RwSignal::new(SlicePlot::Mass);
    let chosen = Memo::new(move |_| {
        let available = available.read();
        available.iter().find(|plot| **plot == wanted.get()).or(available.first()).copied().unwrap_or_default()
    });
    let slices = store.watch(move |state| chosen.get().figure(detected(state)?));
    let picker = move || {
        let options = available.get().into_iter().map(|plot| (plot, plot.title())).collect();
        choice(Field::new("Quantity").caption(""), options, chosen, move |plot| wanted.set(plot))
    };
    view! {
        {Plot::new("Aligned detectors", traces)
            .reset_with(store.watch(|state| state.selection.run))
            .absent("The selected run’s detectors appear here, less their baselines and delays.")
            .view()}
        {Plot::new("Slices", slices)
            .reset_with(store.watch(move |state| (state.selection.run, chosen.get())))
            .tools(picker.into_any())
            .absent("Choose a route and give its constants to see each slice’s mass, viscosity, size or composition.")
            .view()}
    }
    .into_any()
}

/// What further detectors show of the selected run.
pub fn properties(store: Store) -> AnyView {
    let found = store.watch(|state| detected(state).map(|detected| (detected.rows(), detected.description.clone())));
    let row = |(name, [uncorrected, corrected]): (&'static str, [String; 2])| view! { <tr><th scope="row">{name}</th><td>{uncorrected}</td><td>{corrected}</td></tr> };
    let table = move |(rows, description): (Vec<_>, String)| {
        view! {
            {(!rows.is_empty()).then(|| view! {
                <table class="quantities part" aria-label="Properties">
                    <thead><tr><td></td><th scope="col">"Uncorrected"</th><th scope="col">"Corrected"</th></tr></thead>
                    <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
                </table>
            })}
            {(!description.is_empty()).then(|| help(format!("Detectors: {description}.")))}
        }
    };
    (move || found.get().map(table)).into_any()
}

/// Averages by several methods, one to a row.
pub fn table(label: &'static str, rows: Vec<RemedyRow>) -> AnyView {
    let has_law = rows.iter().any(|row| row.mark_houwink.is_some());
    let row = move |row: RemedyRow| {
        let exponent = has_law.then(|| (row.mark_houwink.map(|law| law.exponent), 3));
        let values = [(row.mn, 4), (row.mw, 4), (row.mz, 4), (row.dispersity, 4)].into_iter().chain(exponent);
        let cell = |(value, digits): (Option<f64>, usize)| view! { <td>{value.map_or("–".to_owned(), |value| significant(value, digits))}</td> };
        let cells = match row.mn {
            Some(_) => values.map(cell).collect_view().into_any(),
            None => view! { <td colspan=4 + usize::from(has_law) class="verdict">{row.note.clone()}</td> }.into_any(),
        };
        view! { <tr title=row.note><th scope="row" class="text">{row.title}</th>{cells}</tr> }
    };
    view! {
        <table class="grid methods" aria-label=label>
            <thead><tr><th class="text">"Method"</th><th>"Mn"</th><th>"Mw"</th><th>"Mz"</th><th>"Đ"</th>{has_law.then(|| view! { <th>"a"</th> })}</tr></thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

fn comparison(store: Store) -> AnyView {
    let result = store.watch(|state| state.study_result().cloned());
    let show = move |result| match result {
        StudyResult::Remedies(compared) => {
            let notes = compared.rows.iter().filter(|row| row.mn.is_some() && !row.note.is_empty());
            let notes: Vec<AnyView> = notes
                .map(|row| {
                    help(if row.note.starts_with(&row.title) {
                        row.note.clone()
                    } else {
                        format!("{}: {}", row.title, row.note)
                    })
                })
                .collect();
            let slope = compared.sigma_from_slope.map(|sigma| {
                let adopt = move || store.edit(|state| state.shown_mut().setup.correction.adopt(Widths { shape: Shape::Gaussian, sigma, tau: 0.0 }));
                view! {
                    <p>{format!("The light-scattering slope gives σ = {sigma:.3} mL.")}</p>
                    <div class="actions">{button("Use as the kernel", true, adopt)}</div>
                    {help("It takes the calibration’s slope for this polymer’s. An error in the delay looks just like broadening.")}
                }
            });
            view! { {table("Corrections", compared.rows)}{help("Masses are in g/mol; a is the Mark-Houwink exponent.")}{slope}{(!notes.is_empty()).then(|| view! { <h3>"What was done"</h3> })}{notes} }.into_any()
        }
        StudyResult::Failure(reason) => problem(reason),
        _ => ().into_any(),
    };
    view! { {run_name(store)}{move || result.get().map(show)} }.into_any()
}
