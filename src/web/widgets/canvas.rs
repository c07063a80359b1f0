//! Keeping a canvas sharp at any size, pixel ratio and colour scheme.

use elugram::figure::{Figure, Frame, OVERSAMPLING, Theme, draw};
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

/// `None` clears it.
pub fn paint(canvas: &HtmlCanvasElement, content: Option<(&Figure, &Frame)>, theme: Theme) -> Result<(), JsValue> {
    let ratio = window().device_pixel_ratio();
    let [width, height] = content.map_or([0.0; 2], |(_, frame)| frame.size);
    canvas.set_width((width * ratio).round() as u32);
    canvas.set_height((height * ratio).round() as u32);
    let Some((figure, frame)) = content.filter(|_| width > 0.0) else { return Ok(()) };
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or("no canvas")?.unchecked_into();
    context.scale(ratio / OVERSAMPLING, ratio / OVERSAMPLING)?;
    context.set_line_join("round");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or("no canvas")?;
    Ok(draw(figure, frame, theme, &mut backend)?)
}
