//! The Samples tab, and its view of one run: chromatogram and distribution, beside the results and settings.

mod cleaning;
mod components;
mod figure;
mod further_results;
mod intervals;
mod kinetics;
mod low_mass_end;
mod recorded;
mod regions;
pub mod results;
pub mod settings;
mod specification;
mod table;
pub mod verdict;

use elugram::figure::{Figure, Shown, chromatogram, distribution};
use elugram::numeric::interpolate;
use elugram::text::significant;
use elugram::workbench::{End, Entry, ListKind, SpanKind, Workbench};
use leptos::prelude::*;

use crate::controls::switcher;
use crate::store::Store;
use crate::widgets::{Field, Handle, HandleShape, Plot, tick};

/// The selected run, then those laid over it.
fn shown(state: &Workbench, suits: fn(&Entry) -> bool) -> Vec<Shown<'_>> {
    fn show(entry: &Entry) -> Option<Shown<'_>> {
        Some(Shown {
            name: entry.figure_name(),
            colour: entry.state.colour,
            prepared: entry.prepared()?,
            results: entry.results(),
        })
    }
    let Some(selected) = state.current().filter(|entry| suits(entry)).and_then(show) else { return Vec::new() };
    let overlays =
        state.entries().filter(|entry| entry.state.overlay && suits(entry) && Some(entry.id) != state.selection.run);
    std::iter::once(selected).chain(overlays.filter_map(show)).collect()
}

/// The figure of the shown runs that `suit` it. While a handle is held the overlays stay as they
/// were, so all but one, which gives the figure its style, are left out of the work.
fn plotted(
    store: Store,
    suits: fn(&Entry) -> bool,
    make: impl Fn(&Workbench, &[Shown]) -> Option<Figure> + Send + Sync + 'static,
) -> Memo<Option<Figure>> {
    store.follow(move |state, last: Option<&Option<Figure>>| {
        let mut runs = shown(state, suits);
        let Some(last) = last.and_then(Option::as_ref).filter(|_| state.selection.is_dragging) else {
            return make(state, &runs);
        };
        let sample = runs.iter().skip(1).find(|run| run.results.is_some()).or(runs.get(1)).copied();
        runs.truncate(1);
        runs.extend(sample);
        Some(make(state, &runs)?.over(last))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Run,
    Components,
    Kinetics,
    Table,
    Figure,
}

pub const VIEWS: [(View, &str); 5] = [
    (View::Run, "Run"),
    (View::Components, "Components"),
    (View::Kinetics, "Kinetics"),
    (View::Table, "Table"),
    (View::Figure, "Figure"),
];

pub fn tab(store: Store, open: RwSignal<View>) -> AnyView {
    let shown = Memo::new(move |_| open.get());
    let content = move || match shown.get() {
        View::Run => run(store),
        View::Components => components::view(store),
        View::Kinetics => kinetics::view(store),
        View::Table => table::view(store, open),
        View::Figure => figure::view(store),
    };
    view! { <div class="samples">{switcher(open, &VIEWS)}{content}</div> }.into_any()
}

fn run(store: Store) -> AnyView {
    let subject = store.watch(|state| {
        (state.selection.run, state.current().and_then(Entry::prepared).map(|run| run.acquisition.clone()))
    });
    let cumulative = RwSignal::new(false);
    let upper = plotted(
        store,
        |entry| !entry.summary.is_distribution,
        |_, traces| traces.split_first().map(|(run, overlays)| chromatogram(*run, overlays)),
    );
    let lower = plotted(
        store,
        |_| true,
        move |state, runs| {
            let intervals = state.current().and_then(|entry| state.intervals_of(entry));
            distribution(runs, cumulative.get(), intervals)
        },
    );
    let ends = [SpanKind::Limits, SpanKind::Baseline].into_iter().flat_map(|kind| [(kind, End::From), (kind, End::To)]);
    let listed =
        (0..8).flat_map(|index| [ListKind::Splits, ListKind::Via].map(|kind| listed_handle(store, kind, index)));
    let handles = listed.chain(ends.map(|(kind, end)| handle(store, kind, end))).chain([low_mass_end::handle(store)]);
    view! {
        <div class="plots">
            {Plot::new("Chromatogram", upper)
                .reset_with(subject)
                .with_whole_run()
                .absent("This run has no chromatogram to show.")
                .handles(handles.collect())
                .readout(move |(volume, _)| store.peek(|state| read_chromatogram(state.current()?, volume)).unwrap_or_default())
                .view()}
            {Plot::new("Distribution", lower)
                .reset_with(subject)
                .absent("The molar mass distribution appears here once the run has a result.")
                .tools(tick(Field::new("Cumulative"), cumulative, move |on| cumulative.set(on)))
                .readout(move |(log_mass, _)| store.peek(|state| read_distribution(state.current()?, log_mass)).unwrap_or_default())
                .view()}
        </div>
        <aside class="panel">{results::section(store)}{further_results::section(store)}{settings::section(store)}</aside>
    }
    .into_any()
}

fn handle(store: Store, kind: SpanKind, end: End) -> Handle {
    let at = store.watch_current(move |entry| {
        let volume = end.of(entry.shown_span(kind)?);
        Some((volume, entry.prepared()?.baseline.at(volume)))
    });
    let (label, shape) = match (kind, end) {
        (SpanKind::Baseline, End::From) => ("Baseline start", HandleShape::Point),
        (SpanKind::Baseline, End::To) => ("Baseline end", HandleShape::Point),
        (SpanKind::Limits, End::From) => ("Limit start", HandleShape::Rule),
        (SpanKind::Limits, End::To) => ("Limit end", HandleShape::Rule),
    };
    Handle {
        label,
        shape,
        at,
        moved: Callback::new(move |volume| store.edit_current(|entry| entry.drag(kind, end, volume))),
        held: Callback::new(move |is_held| store.edit(|state| state.selection.is_dragging = is_held)),
    }
}

/// Hidden while the list is shorter.
fn listed_handle(store: Store, kind: ListKind, index: usize) -> Handle {
    let (label, shape) = if kind == ListKind::Splits {
        ("Split line", HandleShape::Rule)
    } else {
        ("Baseline point", HandleShape::Point)
    };
    Handle {
        label,
        shape,
        at: store.watch_current(move |entry| {
            entry.list(kind).get(index).and_then(|&volume| Some((volume, entry.prepared()?.baseline.at(volume))))
        }),
        moved: Callback::new(move |volume| store.edit_current(|entry| entry.drag_listed(kind, index, volume))),
        held: Callback::new(move |is_held| store.edit(|state| state.selection.is_dragging = is_held)),
    }
}

fn read_chromatogram(entry: &Entry, volume: f64) -> Option<String> {
    let mass = entry.results().map(|results| results.curve.mass(volume)).filter(|mass| (1.0..1e10).contains(mass));
    let mass = mass.map_or(String::new(), |mass| format!("M {} g/mol · ", significant(mass, 4)));
    Some(format!("V {volume:.3} mL · {mass}signal {}", significant(entry.prepared()?.trace.at(volume), 4)))
}

fn read_distribution(entry: &Entry, log_mass: f64) -> Option<String> {
    let curve = &entry.results()?.uncorrected.distribution;
    let below = 100.0 * interpolate(&curve.log_mass, &curve.cumulative, log_mass);
    Some(format!(
        "M {} g/mol · {below:.1} % of the mass lies below (uncorrected)",
        significant(10f64.powf(log_mass), 4)
    ))
}
