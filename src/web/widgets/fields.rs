//! Labelled inputs. A typed value counts when the field is left or Enter is pressed; one that is
//! refused stays in the field, above the reason, and holds back the buttons of its panel.

use elugram::text::NumberKind;
use leptos::prelude::*;

use super::guard;
use crate::store::Value;

pub struct Field {
    label: String,
    /// Shown in place of `label`, which then only names the field to assistive software.
    caption: Option<&'static str>,
    placeholder: Signal<String>,
    kind: NumberKind,
}

impl Field {
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), caption: None, placeholder: Signal::default(), kind: NumberKind::Decimal }
    }

    pub fn caption(self, caption: &'static str) -> Self {
        Self { caption: Some(caption), ..self }
    }

    pub fn placeholder(self, placeholder: impl Into<Signal<String>>) -> Self {
        Self { placeholder: placeholder.into(), ..self }
    }

    /// How its numbers are read and shown, if not as decimals.
    pub fn kind(self, kind: NumberKind) -> Self {
        Self { kind, ..self }
    }

    pub fn text(self, value: Memo<String>, commit: impl Fn(&str) -> Result<(), String> + 'static) -> AnyView {
        let (refusal, input) = (RwSignal::new(None::<String>), NodeRef::<leptos::html::Input>::new());
        let accepted = Trigger::new();
        let set_refusal = move |reason: Option<String>| {
            if let Some(input) = input.get_untracked() {
                guard::mark(&input, reason.is_some());
            }
            refusal.set(reason);
        };
        Effect::new(move || {
            accepted.track();
            input.get().inspect(|input| input.set_value(&value.get()));
            set_refusal(None);
        });
        let change = move |event| {
            let outcome = commit(event_target_value(&event).trim());
            if outcome.is_ok() {
                accepted.notify();
            }
            set_refusal(outcome.err());
        };
        let give_up = move |event: web_sys::KeyboardEvent| {
            if event.key() == "Escape" {
                accepted.notify();
            }
        };
        let caption = self.caption.map_or(self.label.clone(), String::from);
        view! {
            <label class="field">
                <span class="caption">{caption}</span>
                <input
                    type="text" autocomplete="off" spellcheck="false" node_ref=input aria-label=self.label
                    aria-invalid="false" placeholder=self.placeholder on:change=change on:keydown=give_up
                />
                {move || refusal.get().map(|reason| view! { <span class="refusal" role="alert">{reason}</span> })}
            </label>
        }
        .into_any()
    }

    /// An empty field is `None`.
    pub fn number(
        self,
        value: Memo<Option<f64>>,
        commit: impl Fn(Option<f64>) -> Result<(), String> + 'static,
    ) -> AnyView {
        let kind = self.kind;
        self.text(Memo::new(move |_| value.get().map(|value| kind.write(value)).unwrap_or_default()), move |text| {
            commit(if text.is_empty() { None } else { Some(kind.read(text).map_err(|error| error.to_string())?) })
        })
    }

    /// Any count of numbers.
    pub fn list(self, values: Memo<Vec<f64>>, commit: impl Fn(Vec<f64>) -> Result<(), String> + 'static) -> AnyView {
        let kind = self.kind;
        self.text(Memo::new(move |_| kind.write_list(&values.read())), move |text| {
            commit(kind.read_list(text).map_err(|error| error.to_string())?)
        })
    }

    /// As `number`, for a setting that any number suits.
    pub fn any_number(self, value: Memo<Option<f64>>, commit: impl Fn(Option<f64>) + 'static) -> AnyView {
        self.number(value, move |number| {
            commit(number);
            Ok(())
        })
    }
}

/// A drop-down list. `field` gives its label.
pub fn choice<T: Value>(
    field: Field,
    options: Vec<(T, impl Into<String>)>,
    value: Memo<T>,
    commit: impl Fn(T) + 'static,
) -> AnyView {
    let (values, texts): (Vec<T>, Vec<String>) = options.into_iter().map(|(value, text)| (value, text.into())).unzip();
    let option = |(own, text): (T, String)| view! { <option prop:selected=move || value.get() == own>{text}</option> };
    let options = values.clone().into_iter().zip(texts).map(option).collect_view();
    let change = move |event| {
        let index = event_target::<web_sys::HtmlSelectElement>(&event).selected_index();
        usize::try_from(index).ok().and_then(|index| values.get(index)).cloned().map(&commit);
    };
    let caption = field.caption.map_or(field.label.clone(), String::from);
    view! {
        <label class="field">
            <span class="caption">{caption}</span>
            <select aria-label=field.label on:change=change>{options}</select>
        </label>
    }
    .into_any()
}

pub fn tick(field: Field, value: impl Into<Signal<bool>>, commit: impl Fn(bool) + 'static) -> AnyView {
    let caption = field.caption.map_or(field.label.clone(), String::from);
    view! {
        <label class="tick">
            <input type="checkbox" aria-label=field.label prop:checked=value.into() on:change=move |event| commit(event_target_checked(&event)) />
            <span class="caption">{caption}</span>
        </label>
    }
    .into_any()
}

/// It does not act while a field of its panel is refused.
pub fn button(text: &'static str, enabled: impl Into<Signal<bool>>, action: impl Fn() + 'static) -> AnyView {
    let enabled = enabled.into();
    let click = move |event| {
        // Letting the click through may commit a field, which in turn may disable the button.
        if guard::lets_through(&event) && enabled.get_untracked() {
            action();
        }
    };
    view! { <button type="button" disabled=move || !enabled.get() on:mousedown=guard::hold_still on:click=click>{text}</button> }
        .into_any()
}

/// A button that cancels or removes, and so needs no field to be right.
pub fn unguarded_button(text: &'static str, action: impl Fn() + 'static) -> AnyView {
    view! { <button type="button" on:click=move |_| action()>{text}</button> }.into_any()
}

pub fn help(text: impl Into<String>) -> AnyView {
    view! { <p class="help">{text.into()}</p> }.into_any()
}

/// An error that stands where a result would.
pub fn problem(error: impl ToString) -> AnyView {
    let text = error.to_string();
    view! { <p class="problem" role="alert">{text}</p> }.into_any()
}
