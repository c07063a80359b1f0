//! Holds a button back while a field of its panel is refused, since it would act on a value other than the one in sight.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, MouseEvent};

/// The mark is set at once, and not by an effect, because the click that commits a field also asks for it.
pub fn mark(field: &Element, is_refused: bool) {
    _ = field.set_attribute("aria-invalid", &is_refused.to_string());
}

fn closest(element: &Element, selector: &str) -> Option<Element> {
    element.closest(selector).ok().flatten()
}

fn refused_field(button: &Element) -> Option<HtmlElement> {
    let panel = closest(button, "dialog, aside").or_else(|| closest(button, "section"))?;
    panel.query_selector("[aria-invalid=true]").ok()??.dyn_into().ok()
}

/// Keeps the focus in a refused field until the click is complete. Otherwise its corrected value would
/// take its message away, and the button would move from under the pointer.
pub fn hold_still(press: MouseEvent) {
    if refused_field(&event_target(&press)).is_some() {
        press.prevent_default();
    }
}

/// Whether the clicked button may act. If not, the refused field is brought into sight and gets the focus.
pub fn lets_through(click: &MouseEvent) -> bool {
    let button: HtmlElement = event_target(click);
    if refused_field(&button).is_some() {
        // This commits a correction that is still being typed.
        _ = button.focus();
    }
    let Some(field) = refused_field(&button) else { return true };
    while let Some(fold) = closest(&field, "details:not([open])") {
        _ = fold.set_attribute("open", "");
    }
    _ = field.focus();
    false
}
