//! The selected run's settings.

use elugram::analysis::{BaselineCourse, BaselineKind, Marker, NegativeSlices, Span};
use elugram::sequence::{Role, Summary};
use elugram::trace::AxisUnit;
use elugram::workbench::{End, Entry, SpanKind, Workbench};
use leptos::prelude::*;

use super::{cleaning, low_mass_end};
use crate::store::Store;
use crate::widgets::{Field, button, choice, help};

pub fn section(store: Store) -> AnyView {
    let run = store.watch(|state| {
        state.current().filter(|entry| !entry.summary.is_distribution).map(|entry| (entry.id, entry.summary.clone()))
    });
    let is_open = RwSignal::new(false);
    let content = move |summary: Summary| {
        let (is_time, lacks_flow) = (store.watch_current(Entry::is_timed), store.watch_current(Entry::lacks_flow));
        view! {
            {span(store, SpanKind::Baseline, summary.has_baseline)}
            {span(store, SpanKind::Limits, summary.has_limits)}
            {low_mass_end::field(store)}
            {cleaning::peaks(store)}
            <div class="actions">
                {button("Apply to all samples", store.watch(|state| state.with_role(Role::Sample).count() > 1), move || store.edit(Workbench::apply_to_samples))}
                {summary.preview.is_some().then(|| button("Columns", true, move || store.edit(Workbench::review_columns)))}
            </div>
            {(summary.detectors.len() > 1).then(|| detector(store, &summary))}
            {(summary.has_calibration || store.peek(|state| state.current().is_some_and(|entry| entry.is_simulated))).then(|| calibration(store))}
            {move || lacks_flow.get().then(|| shared_flow(store))}
            {summary.unit.is_none().then(|| unit(store))}
            <details open=is_open.get_untracked() on:toggle=move |event| is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))>
                <summary>"More settings"</summary>
                {cleaning::cleaning(store)}
                {negative_slices(store)}
                {summary.unit.is_some().then(|| unit(store))}
                {move || is_time.get().then(|| own_flow(store))}
                {marker(store)}
                <div class="actions">{button("Save method", true, move || store.edit(Workbench::save_method))}</div>
                {help("A method holds every setting of this run. Add it like any file to apply it to all samples.")}
            </details>
        }
    };
    view! { <section aria-label="Settings"><h3>"Settings"</h3>{move || run.get().map(|(_, summary)| content(summary))}</section> }.into_any()
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    File,
    Automatic,
    Manual,
    /// The ends are set by hand, and the baseline curves between them as the automatic one does.
    Curved,
    Zero,
}

impl Origin {
    fn of(entry: &Entry, kind: SpanKind, file_has_one: bool) -> Self {
        match (kind, entry.method.integration.baseline, entry.setting(kind)) {
            (SpanKind::Baseline, BaselineKind::Zero, _) => Self::Zero,
            (SpanKind::Baseline, BaselineKind::Between(_, BaselineCourse::Automatic), _) => Self::Curved,
            (.., Span::Between(_)) => Self::Manual,
            (.., Span::File) if file_has_one => Self::File,
            _ => Self::Automatic,
        }
    }

    fn apply(self, entry: &mut Entry, kind: SpanKind) {
        let held = entry.span(kind).map_or(Span::Auto, Span::Between);
        match self {
            Self::File => entry.set_span(kind, Span::File),
            Self::Automatic => entry.set_span(kind, Span::Auto),
            Self::Manual => entry.set_span(kind, held),
            Self::Curved => {
                entry.method.integration.baseline = BaselineKind::with_ends(held, BaselineCourse::Automatic)
            }
            Self::Zero => entry.method.integration.baseline = BaselineKind::Zero,
        }
    }
}

fn span(store: Store, kind: SpanKind, file_has_one: bool) -> AnyView {
    let name = format!("{kind:?}");
    let mut options =
        vec![(Origin::File, "From the file"), (Origin::Automatic, "Automatic"), (Origin::Manual, "By hand")];
    options.retain(|(origin, _)| file_has_one || *origin != Origin::File);
    let is_baseline = kind == SpanKind::Baseline;
    if is_baseline {
        options.extend([(Origin::Curved, "By hand, curved"), (Origin::Zero, "At zero")]);
    }
    let origin = store
        .watch(move |state| state.current().map_or(Origin::Automatic, |entry| Origin::of(entry, kind, file_has_one)));
    let choose = move |origin: Origin| store.edit_current(|entry| origin.apply(entry, kind));
    let end = |end: End, word: &str, caption| {
        let value = store.watch_current(move |entry| Some(end.of(entry.shown_span(kind)?)));
        let commit = move |volume| store.edit_current(|entry| entry.type_in(kind, end, volume));
        Field::new(format!("{name} {word} (mL)")).caption(caption).any_number(value, commit)
    };
    view! { <div class="row span">{choice(Field::new(&name), options, origin, choose)}{end(End::From, "from", "from (mL)")}{end(End::To, "to", "to (mL)")}</div> }.into_any()
}

fn detector(store: Store, summary: &Summary) -> AnyView {
    let options = summary.detectors.iter().map(|name| (Some(name.clone()), name.clone())).collect();
    let used = store.watch_current(|entry| {
        entry.method.reading.detector.clone().or_else(|| Some(entry.prepared()?.acquisition.detector.clone()))
    });
    choice(Field::new("Detector"), options, used, move |name| {
        store.edit_current(|entry| entry.method.reading.detector = name)
    })
}

fn calibration(store: Store) -> AnyView {
    let own = store
        .watch(|state| state.current().is_some_and(|entry| state.sequences.of(entry.id).uses_own_calibration(entry)));
    let options = vec![(true, "From the file"), (false, "From the Calibration tab")];
    choice(Field::new("Calibration curve"), options, own, move |own| {
        store.edit_current(|entry| entry.own_calibration = Some(own))
    })
}

fn check_flow(flow: Option<f64>) -> Result<Option<f64>, String> {
    flow.map(elugram::analysis::check_flow).transpose().map_err(|error| error.to_string())
}

pub fn shared_flow(store: Store) -> AnyView {
    let assumed =
        store.watch(|state| state.shown().calibrated_flow().map_or("1, assumed".to_owned(), |flow| flow.to_string()));
    let field =
        Field::new("Flow (mL/min)").caption("Flow (mL/min), for all runs whose files give none").placeholder(assumed);
    field.number(store.watch(|state| state.shown().setup.flow), move |flow| {
        check_flow(flow).map(|flow| store.edit(|state| state.shown_mut().set_flow(None, flow)))
    })
}

fn own_flow(store: Store) -> AnyView {
    let used = store.watch_current(|entry| {
        entry.prepared().and_then(|run| run.acquisition.flow).map(|flow| flow.to_string()).unwrap_or_default()
    });
    let commit = move |flow| {
        check_flow(flow).map(|flow| {
            store.edit(|state| state.sequences.of_mut(state.selection.run).set_flow(state.selection.run, flow))
        })
    };
    Field::new("Flow of this run (mL/min)")
        .placeholder(used)
        .number(store.watch_current(|entry| entry.method.reading.flow), commit)
}

fn unit(store: Store) -> AnyView {
    let options =
        [AxisUnit::Minutes, AxisUnit::Seconds, AxisUnit::Millilitres].map(|unit| (Some(unit), unit.name())).to_vec();
    let used =
        store.watch_current(|entry| entry.method.reading.unit.or(entry.summary.unit).or(Some(AxisUnit::Minutes)));
    choice(Field::new("The file’s axis is in"), options, used, move |unit| {
        store.edit_current(|entry| entry.method.reading.unit = unit)
    })
}

fn negative_slices(store: Store) -> AnyView {
    let options = vec![(Some(NegativeSlices::Keep), "Keep"), (Some(NegativeSlices::Zero), "Set to zero")];
    let used = store.watch_current(|entry| {
        entry.method.integration.negative_slices.or(entry.prepared().map(|run| run.negative_slices))
    });
    view! {
        {choice(Field::new("Negative slices"), options, used, move |choice| store.edit_current(|entry| entry.method.integration.negative_slices = choice))}
        {help("Kept, noise averages out; zeroed, as WinGPC does, it counts as a little polymer.")}
    }
    .into_any()
}

fn marker(store: Store) -> AnyView {
    let setting = store.watch_current(|entry| entry.method.reading.marker);
    let used =
        store.watch_current(|entry| entry.prepared()?.acquisition.marker.map(|used| [used.reference, used.observed]));
    let is_on = Memo::new(move |_| setting.get() != Marker::Off);
    let typed = Memo::new(move |_| match setting.get() {
        Marker::Auto | Marker::Off => [None, None],
        Marker::Near(reference) => [Some(reference), None],
        Marker::Given { reference, observed } => [Some(reference), Some(observed)],
    });
    let set = move |marker| store.edit_current(|entry| entry.method.reading.marker = marker);
    let field = move |i: usize, label: &'static str| {
        let commit = move |volume| {
            let mut volumes = typed.get_untracked();
            volumes[i] = volume;
            set(match [volumes[0].or(used.get_untracked().filter(|_| i == 1).map(|used| used[0])), volumes[1]] {
                [Some(reference), Some(observed)] => Marker::Given { reference, observed },
                [Some(reference), None] if volumes[0].is_some() => Marker::Near(reference),
                [None, Some(_)] if i == 1 => return Err("Type the reference volume first.".to_owned()),
                _ => Marker::Auto,
            });
            Ok(())
        };
        let found =
            Signal::derive(move || used.get().map_or("none".to_owned(), |volumes| format!("{:.3}", volumes[i])));
        Field::new(label).placeholder(found).number(Memo::new(move |_| typed.get()[i]), commit)
    };
    view! {
        {choice(Field::new("Flow-marker correction"), vec![(true, "On, if there is a marker"), (false, "Off")], is_on, move |on| set(if on { Marker::Auto } else { Marker::Off }))}
        {move || is_on.get().then(|| view! { <div class="row">{field(0, "Marker reference (mL)")}{field(1, "Marker in this run (mL)")}</div> })}
        {help("Scales the volumes so that the marker elutes where it did in the calibration.")}
    }
    .into_any()
}
