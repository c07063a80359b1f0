//! A figure on a canvas, with its legend, zoom, pan and cursor.

use elugram::figure::{Figure, Frame, Mark};
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::{Handle, button, canvas, data_button};
use crate::store::Value;

type Point = (f64, f64);
/// The ranges of x and y.
type View = [[f64; 2]; 2];

pub struct Plot {
    title: &'static str,
    figure: Memo<Option<Figure>>,
    /// `None` shows the figure's own ranges.
    view: RwSignal<Option<View>>,
    absent: &'static str,
    readout: Option<Callback<Point, String>>,
    handles: Vec<Handle>,
    tools: Option<AnyView>,
}

#[derive(Clone, Copy)]
struct Drag {
    from: Point,
    frame: Frame,
    pans: bool,
}

impl Plot {
    pub fn new(title: &'static str, figure: Memo<Option<Figure>>) -> Self {
        Self { title, figure, view: RwSignal::new(None), absent: "", readout: None, handles: Vec::new(), tools: None }
    }

    /// What to say while there is no figure.
    pub fn absent(self, absent: &'static str) -> Self {
        Self { absent, ..self }
    }

    /// Undoes any zoom when `subject` changes.
    pub fn reset_with(self, subject: Memo<impl Value>) -> Self {
        let view = self.view;
        Effect::new(move || {
            // A memo that is only tracked is never computed, and so never notifies.
            subject.with(|_| ());
            view.set(None);
        });
        self
    }

    /// What the cursor reads, in place of its x and y.
    pub fn readout(self, readout: impl Fn(Point) -> String + Send + Sync + 'static) -> Self {
        Self { readout: Some(Callback::new(readout)), ..self }
    }

    pub fn handles(self, handles: Vec<Handle>) -> Self {
        Self { handles, ..self }
    }

    pub fn tools(self, tools: AnyView) -> Self {
        Self { tools: Some(tools), ..self }
    }

    pub fn with_whole_run(self) -> Self {
        let (figure, view) = (self.figure, self.view);
        self.tools(button("Whole run", true, move || view.set(figure.read_untracked().as_ref().map(Figure::whole))))
    }

    /// Takes no room while there is no `figure`.
    pub fn when_present(figure: Memo<Option<Figure>>, plot: impl Fn() -> Self + Send + 'static) -> AnyView {
        let is_present = Memo::new(move |_| figure.read().is_some());
        (move || is_present.get().then(|| plot().view())).into_any()
    }

    pub fn view(self) -> AnyView {
        let Self { title, figure, view, absent, readout, handles, tools } = self;
        let (canvas, theme) = (NodeRef::new(), canvas::theme());
        let size = canvas::size_of(canvas);
        let frame = Memo::new(move |_| {
            let frame = Frame::new(figure.read().as_ref()?, size.get());
            Some(view.get().map_or(frame, |[x, y]| Frame { x, y, ..frame }))
        });
        let mut painter = canvas::Painter::default();
        Effect::new(move || {
            size.track();
            let (Some(canvas), frame) = (canvas.get(), frame.get()) else { return };
            if let Err(error) = painter.paint(&canvas, figure.read().as_ref().zip(frame.as_ref()), theme.get()) {
                crate::javascript::report_failure(&format!("{error:?}"));
            }
        });

        let (pointer, drag, pans) = (RwSignal::new(None::<Point>), RwSignal::new(None::<Drag>), RwSignal::new(false));
        let show = move |frame: &Frame, a: Point, b: Point| view.set(frame.between(a, b).or(view.get_untracked()));
        let press = move |event: PointerEvent| {
            let Some(frame) = frame.get_untracked().filter(|_| event.button() == 0) else { return };
            let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
            let from = position(&event);
            pointer.set(Some(from));
            drag.set(Some(Drag {
                from,
                frame,
                pans: pans.get_untracked() || event.shift_key() || !frame.contains(from),
            }));
        };
        let moved = move |event: PointerEvent| {
            let to = position(&event);
            pointer.set(Some(to));
            if let Some(Drag { from, frame, pans: true }) = drag.get_untracked() {
                let (across, down) = (from.0 - to.0, from.1 - to.1);
                show(&frame, (frame.left + across, frame.top + down), (frame.right + across, frame.bottom + down));
            }
        };
        let release = move |event: PointerEvent| {
            if let Some(Drag { from, frame, pans: false }) = drag.get_untracked() {
                let to = frame.nearest_inside(position(&event));
                // A flat stroke zooms x alone.
                let [top, bottom] =
                    if (to.1 - from.1).abs() < 10.0 { [frame.top, frame.bottom] } else { [from.1, to.1] };
                if (to.0 - from.0).abs() >= 6.0 {
                    show(&frame, (from.0, top), (to.0, bottom));
                }
            }
        };
        let wheel = move |event: WheelEvent| {
            let (centre, factor) = (position(&event), 1.15_f64.powf((event.delta_y() / 50.0).clamp(-1.0, 1.0)));
            // Where the page itself scrolls, the plain wheel is left to it.
            let page_scrolls =
                document().document_element().is_some_and(|page| page.scroll_height() > page.client_height());
            if let Some(frame) =
                frame.get_untracked().filter(|frame| frame.contains(centre) && (event.ctrl_key() || !page_scrolls))
            {
                event.prevent_default();
                let away = |(x, y): Point| (centre.0 + factor * (x - centre.0), centre.1 + factor * (y - centre.1));
                show(&frame, away((frame.left, frame.top)), away((frame.right, frame.bottom)));
            }
        };

        let key = move |event: KeyboardEvent| {
            let Some(frame) =
                frame.get_untracked().filter(|_| !(event.ctrl_key() || event.meta_key() || event.alt_key()))
            else {
                return;
            };
            // How far each edge moves, in tenths of the plot: left, top, right, bottom.
            let [left, top, right, bottom] = match event.key().as_str() {
                "+" | "=" => [1.0, 0.0, -1.0, 0.0],
                "-" => [-1.25, 0.0, 1.25, 0.0],
                "ArrowLeft" => [-1.0, 0.0, -1.0, 0.0],
                "ArrowRight" => [1.0, 0.0, 1.0, 0.0],
                "ArrowUp" => [0.0, -1.0, 0.0, -1.0],
                "ArrowDown" => [0.0, 1.0, 0.0, 1.0],
                "0" => return view.set(None),
                _ => return,
            };
            event.prevent_default();
            let (across, down) = ((frame.right - frame.left) / 10.0, (frame.bottom - frame.top) / 10.0);
            show(
                &frame,
                (frame.left + left * across, frame.top + top * down),
                (frame.right + right * across, frame.bottom + bottom * down),
            );
        };

        let cursor = Memo::new(move |_| pointer.get().zip(frame.get()).filter(|(point, frame)| frame.contains(*point)));
        let reading = move || {
            let value = cursor.get().map(|(point, frame)| frame.value(point))?;
            let text = readout.map_or_else(
                || figure.read().as_ref().map(|figure| figure.describe(value)),
                |readout| Some(readout.run(value)),
            );
            Some(view! { <output class="reading">{text}</output> })
        };
        let marquee = move || {
            let (Drag { from, frame, .. }, to) = drag.get().filter(|drag| !drag.pans).zip(pointer.get())?;
            let to = frame.nearest_inside(to);
            let (left, top, width, height) =
                (from.0.min(to.0), from.1.min(to.1), (to.0 - from.0).abs(), (to.1 - from.1).abs());
            Some(
                view! { <div class="marquee" style=format!("left:{left}px;top:{top}px;width:{width}px;height:{height}px")></div> },
            )
        };
        let hairline = move || match cursor.get() {
            Some(((x, _), frame)) => format!("left:{x}px;top:{}px;height:{}px", frame.top, frame.bottom - frame.top),
            None => "display:none".to_owned(),
        };
        let freeze = move || view.set(frame.get_untracked().map(|frame| [frame.x, frame.y]));
        let is_absent = Memo::new(move |_| figure.read().is_none());
        view! {
            <section class="plot" class:absent=is_absent aria-label=title>
                <header>
                    <h2>{title}</h2>
                    {legend(figure)}
                    <div class="tools">
                        {tools}
                        <button
                            type="button" aria-pressed=move || pans.get().to_string() on:click=move |_| pans.update(|pans| *pans = !*pans)
                            title="Dragging pans instead of zooming; so does Shift, or dragging an axis"
                        >"Pan"</button>
                        {button("Reset", Signal::derive(move || view.read().is_some()), move || view.set(None))}
                        {data_button(title, figure)}
                    </div>
                </header>
                <div class="surface" class:pans=pans>
                    <canvas
                        node_ref=canvas role="img" aria-label=format!("{title} plot") on:pointerdown=press on:pointermove=moved on:pointerup=release
                        on:lostpointercapture=move |_| drag.set(None) on:pointerleave=move |_| pointer.set(None) on:wheel=wheel
                        tabindex="0" on:keydown=key on:dblclick=move |_| view.set(None)
                    ></canvas>
                    <div class="hairline" style=hairline></div>
                    {marquee}
                    {handles.into_iter().map(|handle| handle.view(frame, freeze)).collect_view()}
                    {reading}
                    {move || is_absent.get().then(|| view! { <p class="hint">{absent}</p> })}
                </div>
            </section>
        }
        .into_any()
    }
}

fn position(event: &MouseEvent) -> Point {
    let bounds = event_target::<Element>(event).get_bounding_client_rect();
    (f64::from(event.client_x()) - bounds.left(), f64::from(event.client_y()) - bounds.top())
}

fn legend(figure: Memo<Option<Figure>>) -> impl IntoView {
    let theme = canvas::theme();
    let items = Memo::new(move |_| {
        let figure = figure.read();
        let labelled = figure.iter().flat_map(|figure| &figure.series).filter(|series| !series.label.is_empty());
        labelled.map(|series| (series.label.clone(), theme.get().colour(series.ink), series.mark)).collect::<Vec<_>>()
    });
    let item = |(label, [red, green, blue], mark): (String, [u8; 3], Mark)| {
        let class = format!("{mark:?}").to_lowercase();
        view! { <li><i class=class style=format!("color:rgb({red} {green} {blue})")></i>{label}</li> }
    };
    view! { <ul class="legend" tabindex=move || (items.read().len() > 6).then_some("0")>{move || items.get().into_iter().map(item).collect_view()}</ul> }
}
