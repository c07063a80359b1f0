//! The selected run's settings.

use elugram::analysis::{Marker, NegativeSlices, Span};
use elugram::project::{CalibrationSource, Entry, Role, SpanKind, Summary, Workbench};
use elugram::trace::AxisUnit;
use leptos::prelude::*;

use super::preparation;
use crate::bench::Bench;
use crate::widgets::{Field, button, choice, help};

pub fn section(bench: Bench) -> AnyView {
    let run = bench.watch(|state| {
        state.current().filter(|entry| !entry.summary.is_distribution).map(|entry| (entry.id, entry.summary.clone()))
    });
    let is_open = RwSignal::new(false);
    let content = move |summary: Summary| {
        let (is_time, lacks_flow) = (bench.watch_current(Entry::is_timed), bench.watch_current(Entry::lacks_flow));
        view! {
            {span(bench, SpanKind::Baseline, summary.has_baseline)}
            {span(bench, SpanKind::Limits, summary.has_limits)}
            {preparation::peaks(bench)}
            <div class="actions">
                {button("Apply to all samples", bench.watch(|state| state.with_role(Role::Sample).count() > 1), move || bench.edit(Workbench::apply_to_samples))}
                {summary.preview.is_some().then(|| button("Columns", true, move || bench.edit(Workbench::review_columns)))}
            </div>
            {(summary.detectors.len() > 1).then(|| detector(bench, &summary))}
            {(summary.has_calibration || bench.peek(|state| state.current().is_some_and(|entry| entry.is_simulated))).then(|| calibration(bench))}
            {move || lacks_flow.get().then(|| shared_flow(bench))}
            {summary.unit.is_none().then(|| unit(bench))}
            <details open=is_open.get_untracked() on:toggle=move |event| is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))>
                <summary>"More settings"</summary>
                {preparation::cleaning(bench)}
                {negative_slices(bench)}
                {summary.unit.is_some().then(|| unit(bench))}
                {move || is_time.get().then(|| own_flow(bench))}
                {marker(bench)}
                <div class="actions">{button("Save method", true, move || bench.edit(Workbench::save_method))}</div>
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
    Zero,
}

fn span(bench: Bench, kind: SpanKind, file_has_one: bool) -> AnyView {
    let name = format!("{kind:?}");
    let mut options =
        vec![(Origin::File, "From the file"), (Origin::Automatic, "Automatic"), (Origin::Manual, "By hand")];
    options.retain(|(origin, _)| file_has_one || *origin != Origin::File);
    let is_baseline = kind == SpanKind::Baseline;
    options.extend(is_baseline.then_some((Origin::Zero, "At zero")));
    let origin = bench.watch(move |state| match state.current().map(|entry| entry.setting(kind)) {
        _ if is_baseline && state.current().is_some_and(|entry| entry.method.integration.zero_baseline) => Origin::Zero,
        Some(Span::Between(_)) => Origin::Manual,
        Some(Span::File) if file_has_one => Origin::File,
        _ => Origin::Automatic,
    });
    let choose = move |origin| {
        bench.edit_current(|entry| {
            if is_baseline {
                entry.method.integration.zero_baseline = origin == Origin::Zero;
            }
            *entry.setting_mut(kind) = match origin {
                Origin::File | Origin::Zero => Span::File,
                Origin::Automatic => Span::Auto,
                Origin::Manual => entry.span(kind).map_or(Span::Auto, Span::Between),
            };
        });
    };
    let end = |end: usize, word: &str, caption| {
        let value = bench.watch_current(move |entry| {
            Some(entry.span(kind).filter(|_| !(is_baseline && entry.method.integration.zero_baseline))?[end])
        });
        let commit = move |volume| bench.edit_current(|entry| entry.type_in(kind, end, volume));
        Field::new(format!("{name} {word} (mL)")).caption(caption).any_number(value, commit)
    };
    view! { <div class="row span">{choice(Field::new(&name), options, origin, choose)}{end(0, "from", "from (mL)")}{end(1, "to", "to (mL)")}</div> }.into_any()
}

fn detector(bench: Bench, summary: &Summary) -> AnyView {
    let options = summary.detectors.iter().map(|name| (Some(name.clone()), name.clone())).collect();
    let used = bench.watch_current(|entry| {
        entry.method.reading.detector.clone().or_else(|| Some(entry.prepared()?.acquisition.detector.clone()))
    });
    choice(Field::new("Detector"), options, used, move |name| {
        bench.edit_current(|entry| entry.method.reading.detector = name)
    })
}

fn calibration(bench: Bench) -> AnyView {
    let own = bench.watch(|state| state.current().is_some_and(|entry| state.uses_own_calibration(entry)));
    let options = vec![(true, "From the file"), (false, "From the Calibration tab")];
    choice(Field::new("Calibration curve"), options, own, move |own| {
        bench.edit_current(|entry| entry.own_calibration = Some(own))
    })
}

fn check_flow(flow: Option<f64>) -> Result<Option<f64>, String> {
    flow.map(elugram::analysis::check_flow).transpose().map_err(|error| error.to_string())
}

pub fn shared_flow(bench: Bench) -> AnyView {
    let assumed = bench.watch(|state| {
        state
            .column()
            .filter(|_| state.calibration.source == CalibrationSource::Saved)
            .and_then(|column| column.flow)
            .map_or("1, assumed".to_owned(), |flow| flow.to_string())
    });
    let field =
        Field::new("Flow (mL/min)").caption("Flow (mL/min), for all runs whose files give none").placeholder(assumed);
    field.number(bench.watch(|state| state.flow), move |flow| {
        check_flow(flow).map(|flow| bench.edit(|state| state.set_flow(None, flow)))
    })
}

fn own_flow(bench: Bench) -> AnyView {
    let used = bench.watch_current(|entry| {
        entry.prepared().and_then(|run| run.acquisition.flow).map(|flow| flow.to_string()).unwrap_or_default()
    });
    let commit = move |flow| check_flow(flow).map(|flow| bench.edit(|state| state.set_flow(state.selected, flow)));
    Field::new("Flow of this run (mL/min)")
        .placeholder(used)
        .number(bench.watch_current(|entry| entry.method.reading.flow), commit)
}

fn unit(bench: Bench) -> AnyView {
    let options =
        [AxisUnit::Minutes, AxisUnit::Seconds, AxisUnit::Millilitres].map(|unit| (Some(unit), unit.name())).to_vec();
    let used =
        bench.watch_current(|entry| entry.method.reading.unit.or(entry.summary.unit).or(Some(AxisUnit::Minutes)));
    choice(Field::new("The file’s axis is in"), options, used, move |unit| {
        bench.edit_current(|entry| entry.method.reading.unit = unit)
    })
}

fn negative_slices(bench: Bench) -> AnyView {
    let options = vec![(Some(NegativeSlices::Keep), "Keep"), (Some(NegativeSlices::Zero), "Set to zero")];
    let used = bench.watch_current(|entry| {
        entry.method.integration.negative_slices.or(entry.prepared().map(|run| run.negative_slices))
    });
    view! {
        {choice(Field::new("Negative slices"), options, used, move |choice| bench.edit_current(|entry| entry.method.integration.negative_slices = choice))}
        {help("Kept, noise averages out; zeroed, as WinGPC does, it counts as a little polymer.")}
    }
    .into_any()
}

fn marker(bench: Bench) -> AnyView {
    let setting = bench.watch_current(|entry| entry.method.reading.marker);
    let used = bench.watch_current(|entry| entry.prepared()?.acquisition.marker);
    let is_on = Memo::new(move |_| setting.get() != Marker::Off);
    let typed = Memo::new(move |_| match setting.get() {
        Marker::Auto | Marker::Off => [None, None],
        Marker::Near(reference) => [Some(reference), None],
        Marker::Given { reference, observed } => [Some(reference), Some(observed)],
    });
    let set = move |marker| bench.edit_current(|entry| entry.method.reading.marker = marker);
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
