//! Keeping a canvas sharp at any size, pixel ratio and colour scheme.

use elugram::figure::{Figure, Frame, Layer, OVERSAMPLING, Theme, draw};
use leptos::html::Canvas;
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

/// The user's preference, as it changes.
pub fn theme() -> Signal<Theme> {
    thread_local!(static THEME: ArcRwSignal<Theme> = watch_theme());
    THEME.with(Clone::clone).into()
}

fn watch_theme() -> ArcRwSignal<Theme> {
    let theme = ArcRwSignal::new(Theme::Light);
    if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
        let (theme, watched) = (theme.clone(), query.clone());
        let update = move || theme.set(if watched.matches() { Theme::Dark } else { Theme::Light });
        update();
        query.set_onchange(Some(Closure::<dyn Fn()>::new(update).into_js_value().unchecked_ref()));
    }
    theme
}

/// The canvas's size in CSS pixels. It also notifies when the browser's zoom changes.
pub fn size_of(canvas: NodeRef<Canvas>) -> RwSignal<[f64; 2]> {
    let size = RwSignal::new([0.0; 2]);
    let observer = StoredValue::new_local(None::<(ResizeObserver, Closure<dyn Fn()>)>);
    canvas.on_load(move |canvas| {
        let measured = canvas.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            size.try_set([measured.client_width(), measured.client_height()].map(f64::from));
        });
        if let Ok(new) = ResizeObserver::new(measure.as_ref().unchecked_ref()) {
            new.observe(&canvas);
            observer.set_value(Some((new, measure)));
        }
    });
    on_cleanup(move || {
        observer.try_with_value(|held| held.as_ref().map(|(observer, _)| observer.disconnect()));
    });
    size
}

/// Paints figures on one canvas. It keeps a picture of the back layer, so that many overlays cost
/// nothing while only the shown run changes.
#[derive(Default)]
pub struct Painter {
    back: Option<((Figure, Frame, Theme, f64), HtmlCanvasElement)>,
}

impl Painter {
    /// `None` clears it.
    pub fn paint(
        &mut self,
        canvas: &HtmlCanvasElement,
        content: Option<(&Figure, &Frame)>,
        theme: Theme,
    ) -> Result<(), JsValue> {
        let Some((figure, frame)) = content.filter(|(_, frame)| frame.size.iter().all(|length| *length >= 4.0)) else {
            canvas.set_width(0);
            return Ok(());
        };
        let ratio = window().device_pixel_ratio();
        let wanted = (figure.backdrop(frame), *frame, theme, ratio);
        let back = match self.back.take() {
            Some((drawn, back)) if drawn == wanted => back,
            earlier => {
                let back = match earlier {
                    Some((_, back)) => back,
                    None => document().create_element("canvas")?.unchecked_into(),
                };
                paint_layer(&back, None, (figure, frame, theme, ratio))?;
                back
            }
        };
        paint_layer(canvas, Some(&self.back.insert((wanted, back)).1), (figure, frame, theme, ratio))
    }
}

/// The front layer over a picture of the `back` one; without a picture, the back layer.
fn paint_layer(
    canvas: &HtmlCanvasElement,
    back: Option<&HtmlCanvasElement>,
    (figure, frame, theme, ratio): (&Figure, &Frame, Theme, f64),
) -> Result<(), JsValue> {
    let [width, height] = frame.size.map(|length| (length * ratio).round() as u32);
    if [canvas.width(), canvas.height()] != [width, height] {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or("no canvas")?.unchecked_into();
    context.reset_transform()?;
    context.clear_rect(0.0, 0.0, width.into(), height.into());
    if let Some(back) = back {
        context.draw_image_with_html_canvas_element(back, 0.0, 0.0)?;
    }
    context.scale(ratio / OVERSAMPLING, ratio / OVERSAMPLING)?;
    // On lines this thin it looks like a round join, and is far quicker to draw.
    context.set_line_join("bevel");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or("no canvas")?;
    Ok(draw(figure, frame, if back.is_some() { Layer::Front } else { Layer::Back }, theme, &mut backend)?)
}
