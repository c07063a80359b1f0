//! The figure of several runs, as it is exported.

use std::collections::BTreeSet;

use elugram::figure::{Content, Figure, with_resolution};
use elugram::sequence::{Role, RunId};
use elugram::text::NumberKind;
use elugram::workbench::Workbench;
use js_sys::Uint8Array;
use leptos::prelude::*;

use super::table::value_field;
use crate::controls::{decimal_commas, named, number};
use crate::javascript;
use crate::store::Store;
use crate::widgets::{Field, button, data_button, help, tick};

fn as_url(svg: &str) -> String {
    format!("data:image/svg+xml,{}", String::from(js_sys::encode_uri_component(svg)))
}

pub fn view(store: Store) -> AnyView {
    // While a batch runs, the last figure stays.
    let figure: Memo<Option<Figure>> = store.watch_unless(Workbench::is_in_batch, Workbench::overlay_figure);
    let setup = store.watch(|state| state.overlay.clone());
    let svg = Memo::new(move |_| figure.read().as_ref().map(|figure| setup.read().svg(figure)));
    let is_trend = Memo::new(move |_| setup.read().content.is_against_value());
    let is_settled = store.watch(Workbench::is_settled);
    let is_ready = Signal::derive(move || is_settled.get() && svg.read().is_some());
    let save = move |extension: &str, bytes: Vec<u8>| {
        store.edit(|state| state.outbox.save(format!("elugram-figure.{extension}"), bytes))
    };
    let save_png = move || {
        let (setup, figure) = (setup.get_untracked(), figure.get_untracked());
        let Some(figure) = figure else { return };
        let [width, height] = setup.pixels(&figure);
        javascript::after(javascript::rasterise(&as_url(&setup.svg(&figure)), width, height), move |png| {
            match png.is_object() {
                true => save("png", with_resolution(&Uint8Array::new(&png).to_vec(), setup.dpi)),
                false => store.notify(
                    "The figure",
                    "The browser cannot make a picture this large. Lower the dpi, or save it as SVG.",
                ),
            }
        });
    };
    let picture = move || {
        match svg.read().as_deref() {
        Some(svg) => view! { <img class:outdated=move || !is_settled.get() alt="The figure, as it is exported" src=as_url(svg) /> }.into_any(),
        None if matches!(setup.read().content, Content::Components | Content::Shares) => {
            help("Find components, or fit a series, in the Components view first.")
        }
        None if is_trend.get() => {
            help("Type a value, such as a time or a conversion, for each sample that has a result.")
        }
        None => help("No run has such a curve yet. Distributions need a calibration, and corrected curves a kernel."),
    }
    };
    let switch = move |label, part: fn(&mut Workbench) -> &mut bool, value: fn(&Workbench) -> bool| {
        tick(Field::new(label), store.watch(value), move |on| store.edit(|state| *part(state) = on))
    };
    let measure = move |label, [least, most]: [f64; 2], get: fn(&Workbench) -> f64, set: fn(&mut Workbench, f64)| {
        Field::new(label).number(store.watch(move |state| Some(get(state))), move |value| {
            let value =
                value.filter(|value| (least..=most).contains(value)).ok_or(format!("Type {least} to {most}."))?;
            store.edit(|state| set(state, value));
            Ok(())
        })
    };
    let options = move || {
        match is_trend.get() {
        true => Field::new("What the values are").text(Memo::new(move |_| setup.read().value_title.clone()), move |text| {
            store.edit(|state| text.clone_into(&mut state.overlay.value_title));
            Ok(())
        }),
        false => view! {
            {named(store, "Scaling", |state| state.overlay.scaling, |state, own| state.overlay.scaling = own)}
            <div class="actions">
                {switch("Stacked", |state| &mut state.overlay.stacked, |state| state.overlay.stacked)}
                {switch("Solid lines only", |state| &mut state.overlay.is_solid, |state| state.overlay.is_solid)}
                {switch("Print Mn, Mw and Đ", |state| &mut state.overlay.prints_averages, |state| state.overlay.prints_averages)}
            </div>
        }
        .into_any(),
    }
    };
    let content = Memo::new(move |_| setup.read().content);
    let ends = move || {
        let (unit, kind) = match content.get() {
            Content::Distributions => (" (g/mol)", NumberKind::Mass),
            Content::Chromatograms | Content::Components => (" (mL)", NumberKind::Decimal),
            Content::Trend | Content::Shares => ("", NumberKind::Decimal),
        };
        let range = |end: &str| Field::new(format!("{end}{unit}")).kind(kind).placeholder("automatic".to_owned());
        [
            number(store, range("From"), |state| state.overlay.range[0], |state, end| state.overlay.range[0] = end),
            number(store, range("To"), |state| state.overlay.range[1], |state, end| state.overlay.range[1] = end),
        ]
    };
    view! {
        <div class="proof">{picture}</div>
        <aside class="panel" aria-label="Figure">
            <section>
                <h2>"Figure"</h2>
                <div class="actions">
                    {button("Save SVG", is_ready, move || save("svg", svg.get_untracked().unwrap_or_default().into_bytes()))}
                    {button("Save PNG", is_ready, save_png)}
                    {button("Save CSV", is_ready, move || store.edit(Workbench::save_figure_curves))}
                    {data_button("Figure", figure)}
                </div>
                <div class="row uneven">
                    {named(store, "Show", |state| state.overlay.content, |state, own| (state.overlay.content, state.overlay.range) = (own, [None; 2]))}
                    {named(store, "Curves", |state| state.overlay.curves, |state, own| state.overlay.curves = own)}
                </div>
                {options}
                <div class="row">{ends}</div>
                {named(store, "Size", |state| state.overlay.width(), |state, width| state.overlay.size = width.size())}
                <div class="row">
                    {measure("Width (cm)", [4.0, 40.0], |state| state.overlay.size[0], |state, cm| state.overlay.size[0] = cm)}
                    {measure("Height (cm)", [4.0, 40.0], |state| state.overlay.size[1], |state, cm| state.overlay.size[1] = cm)}
                    {measure("dpi", [72.0, 1200.0], |state| state.overlay.dpi, |state, dpi| state.overlay.dpi = dpi)}
                </div>
                {help("Type is set in 7 to 8 pt at this size. Journals ask for 300 or 600 dpi.")}
                {decimal_commas(store)}
            </section>
            <section>
                <h2>{move || if is_trend.get() { "Values" } else { "Legend" }}</h2>
                {help("Untick a run to leave it out. To add a standard, tick its Overlay box in the list of runs.")}
                {entries(store, is_trend)}
                <div class="actions" hidden=is_trend>{button("Colour as a series", true, move || store.edit(Workbench::colour_as_series))}</div>
            </section>
        </aside>
    }
    .into_any()
}

/// The samples, each with its tick and a field for its value.
pub fn values(store: Store) -> AnyView {
    entries(store, Memo::new(|_| true))
}

fn entries(store: Store, is_trend: Memo<bool>) -> AnyView {
    let drawn = store.watch(|state| state.sequences.overlaid().map(|entry| entry.id).collect::<BTreeSet<_>>());
    let ids = store.watch(|state| {
        let listed = state.entries().filter(|entry| entry.state.overlay || entry.role == Role::Sample);
        listed.map(|entry| entry.id).collect::<Vec<_>>()
    });
    view! { <For each=move || ids.get() key=|id| *id children=move |id| entry(store, id, drawn, is_trend) /> }
        .into_any()
}

fn entry(store: Store, id: RunId, drawn: Memo<BTreeSet<RunId>>, is_trend: Memo<bool>) -> AnyView {
    let name = store.watch_run(id, |entry| entry.summary.name.clone()).get_untracked();
    let is_drawn = Memo::new(move |_| drawn.read().contains(&id));
    let switch = view! {
        <input
            type="checkbox" aria-label=format!("Draw {name}") prop:checked=is_drawn disabled=move || is_drawn.get() && drawn.read().len() == 1
            on:change=move |event| store.edit(|state| state.sequences.set_overlaid(id, event_target_checked(&event)))
        />
    };
    let field = move || {
        if is_trend.get() {
            return view! { <div class="row uneven"><span>{store.watch_run(id, |entry| entry.figure_name().to_owned())}</span>{value_field(store, id, &name)}</div> }
                .into_any();
        }
        let field = Field::new(format!("Legend of {name}")).caption("").placeholder(name.clone());
        field.text(store.watch_run(id, |entry| entry.figure_name().to_owned()), move |text| {
            store.edit_run(id, |entry| entry.state.label = Some(text.to_owned()).filter(|text| !text.is_empty()));
            Ok(())
        })
    };
    view! { <div class="drawn">{switch}{field}</div> }.into_any()
}
